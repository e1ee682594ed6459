"""What the unit was asked for and what it did: AGC, AE, AEI and the economic operating point."""

import numpy as np

from shadowbook.model.arrays import locate
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import STORES
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import guaranteed_rt_bid, lol, rt_bid, uol
from shadowbook.rules.inputs.events import AUTHORISED, during, event_mw
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, dispatched, regulating
from shadowbook.terms.term import (
    Label,
    Provision,
    Term,
    any_in,
    clamp,
    greatest,
    least,
    term,
    total,
    where,
    worked,
)

#: A meter value this many times the resource's size is in the wrong unit.
IMPOSSIBLE_MULTIPLE = 50
_NO_OUTPUT = "actual output (dispatch file, column actual_mw; or a telemetry or meter file)"


@shared
def agc(facts: Facts) -> Term:
    why = "a regulating interval has no AGC signal, so its base point is used"
    unsignalled = Provision(why, estimate=True, when=regulating(facts).holds(facts.intervals))
    fallback = base_point(facts).citing(unsignalled)
    if telemetry.has_telemetry(facts):
        stale = Provision(
            "an interval has no AGC samples, so the last signal is used", estimate=True
        )
        last = telemetry.last_signal(facts).otherwise(fallback)
        last = where(telemetry.last_signal(facts).known, last.citing(stale), last)
        fallback = telemetry.mean(facts, "agc_mw", "mean signal").otherwise(last)
    signal = dispatched(facts, "agc_mw", "AGC as given").otherwise(fallback)
    return signal.named("AGC", "MW", "The interval's mean AGC base point")


@shared
def telemetered(facts: Facts) -> Term:
    output = dispatched(facts, "actual_mw", "actual MW", lack=_NO_OUTPUT)
    if telemetry.has_telemetry(facts):
        output = output.otherwise(telemetry.mean(facts, "actual_mw", "mean output"))
        return output.named("telemetered MW", "MW")
    return output


@shared
def metered(facts: Facts, column: str) -> Term:
    rows = facts.own("meter")
    name = f"metered {column.removesuffix('_mwh')}"
    label = Label(name, "MWh", lack=f"the revenue meter value (meter file, column {column})")
    return from_rows(rows, column, locate(rows.times, facts.hours.starts), facts.hours, label)


def size_of(row: dict[str, float | None]) -> float:
    """A resource's largest flow in MW; infinite if its row does not say."""
    return max(abs(row.get(limit) or 0) for limit in ("uol_mw", "lower_limit_mw")) or np.inf


def _believable(facts: Facts, meter: Term) -> Term:
    """The importer refuses such values, unless the meter file came before the resource's size."""
    impossible = np.abs(meter.values) > IMPOSSIBLE_MULTIPLE * size_of(facts.resource.row)
    if not impossible.any():
        return meter
    lack = "a meter value in MWh: this one is far above the resource's size (meter file)"
    sound = worked(
        Label("‹meter is possible›", YES_NO, lack=lack),
        facts.hours,
        np.where(impossible, np.nan, 1.0),
        meter,
    )
    return meter * sound


def _channel(facts: Facts, flow: Term, meter: Term, name: str) -> Term:
    """One direction's MW, scaled to its revenue meter or, with no telemetry, spread evenly."""
    energy = total(flow * hours_long(facts), facts.hours).named(f"telemetered {name}", "MWh")
    value = _believable(facts, meter)
    scaled = where(energy.differs(0), flow * value / energy, value)
    rule = Provision("Output is scaled to the revenue meter", "ASM 5.3.1", Standing.INTERPRETED)
    return where(meter.known, scaled.citing(rule), flow).named(name, "MW")


@shared
def actual(facts: Facts) -> Term:
    """AE."""
    output, about = telemetered(facts), "Actual energy"
    if not len(facts.own("meter")) and not facts.describing:
        return output.named("AE", "MW", about)
    injection, withdrawal = (metered(facts, c) for c in ("injection_mwh", "withdrawal_mwh"))
    stores = facts.is_a(*STORES)
    if facts.resource.type == "load":
        either = injection.known | withdrawal.known
        consumed = where(either, injection.blank_as(0) - withdrawal.blank_as(0), injection)
        injection = consumed.named("metered load", "MWh")
    whole_meter = injection.known & (withdrawal.known | ~stores)
    meter_alone = (whole_meter & ~any_in(output.known, facts.hours)).named("‹meter alone›", YES_NO)
    if meter_alone.holds().any() or facts.describing:
        why = "an hour has no telemetry, so its meter value is spread evenly"
        spread = (meter_alone * 0).citing(Provision(why, "ASM 5.3.1", estimate=True))
        output = where(meter_alone, spread, output).named("output", "MW")
    energy = _channel(facts, greatest(output, 0), injection, "injection")
    if facts.resource.type != "load":
        energy += _channel(facts, least(output, 0), withdrawal, "withdrawal")
    return energy.named("AE", "MW", about)


@shared
def reduction(facts: Facts) -> Term:
    """A DER aggregation's actual demand reduction."""
    return dispatched(facts, "reduction_mw", "reduction as given").otherwise(0).named("ADR", "MW")


@shared
def delivered(facts: Facts) -> Term:
    """AE, with a DER aggregation's demand reduction counted in."""
    if facts.resource.type != "der_aggregation":
        return actual(facts)
    return (actual(facts) + reduction(facts)).named("AE + ADR", "MW")


@shared
def compensable_limit(facts: Facts) -> Term:
    """AGC + CO, where CO is limited."""
    signal = agc(facts)
    allowed = facts.setting("compensable_overgeneration") * where(
        signal < 0, abs(lol(facts)), uol(facts)
    )
    if during(facts, "out_of_merit").op != "constant":
        why = "an out_of_merit event has no mw, so it allows no more output"
        unstated = term(0).citing(Provision(why, estimate=True), facts.intervals)
        directed = event_mw(facts, "out_of_merit", "directed level") - signal
        allowed = where(
            during(facts, "out_of_merit"), greatest(allowed, directed.otherwise(unstated)), allowed
        )
    allowed = where(during(facts, "uol_reduced"), 0, allowed)
    return signal + allowed.named("CO", "MW", "Compensable Overgeneration (MST 2.3)")


@shared
def compensable(facts: Facts, energy: Term) -> Term:
    """AEI, of `actual` or of `delivered`."""
    unlimited = (
        during(facts, *AUTHORISED)
        | (facts.is_a("wind", "solar") & ~during(facts, "output_limit"))
        | (facts.is_a("run_of_river", "landfill_gas") & ~rt_bid(facts).flexible)
    ) & ~during(facts, "uol_reduced")
    paid = where(unlimited, energy, least(energy, compensable_limit(facts)))
    return paid.named("AEI", "MW", "Actual energy, up to the base point and its allowance")


@shared
def economic_point(facts: Facts) -> Term:
    """EOP."""
    bid, axis = guaranteed_rt_bid(facts), facts.intervals
    price, signal = rt_lbmp(facts), agc(facts)
    floor = where(facts.is_a("storage"), lol(facts), bid["min_gen_mw"])
    points = bid.curves(axis).economic_point(price.values, signal.values, floor.on(axis))
    about = "The top of the highest step priced below the LBMP; on a tie, its point nearest AGC"
    point = worked(
        Label("economic MW", "MW", about),
        axis,
        points,
        price,
        signal,
        floor,
        bid.curve,
        minds_gaps=True,
    )
    rule = Provision("The economic operating point is worked out", "", Standing.RECONSTRUCTED)
    ours = where(floor >= uol(facts), uol(facts), clamp(point, floor, uol(facts))).citing(rule)
    return dispatched(facts, "eop_mw", "EOP as given").otherwise(ours).named("EOP", "MW")
