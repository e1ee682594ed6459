"""What the unit was asked for and what it did: AGC, AE, AEI and the economic operating point."""

from shadowbook.model.parameters import Standing
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import guaranteed_rt_bid, lol, rt_bid, uol
from shadowbook.rules.inputs.events import authorised, during, event_mw
from shadowbook.rules.inputs.meter import IMPOSSIBLE_MULTIPLE as IMPOSSIBLE_MULTIPLE
from shadowbook.rules.inputs.meter import believable, meter_channels, wholly_metered
from shadowbook.rules.inputs.meter import metered as metered
from shadowbook.rules.inputs.meter import size_of as size_of
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.rules.inputs.readings import doubted
from shadowbook.rules.inputs.schedules import (
    base_point,
    dispatched,
    likely_flows,
    not_dispatched,
    rebuilt,
    regulating,
)
from shadowbook.terms.term import (
    Label,
    Provision,
    Term,
    any_in,
    clamp,
    greatest,
    least,
    total,
    where,
    worked,
)

_NO_OUTPUT = "actual output (dispatch file, column actual_mw; or a telemetry or meter file)"
_NO_SIGNAL = "the AGC signal (telemetry file; or dispatch file, column agc_mw)"


@shared
def agc(facts: Facts) -> Term:
    why = "a regulating interval has no AGC signal, so its base point is used"
    unsignalled = regulating(facts).holds(facts.intervals) & ~rebuilt(facts)
    fallback = base_point(facts).assuming(why, _NO_SIGNAL, unsignalled)
    if telemetry.has_telemetry(facts):
        why = "an interval has no AGC samples, so the last signal is used"
        last = telemetry.last_signal(facts).assuming(why, _NO_SIGNAL)
        last = where(telemetry.last_signal(facts).known, last, fallback)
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
def meter_alone(facts: Facts) -> Term:
    """The hours that have a meter value and no other reading of the output."""
    alone = wholly_metered(facts) & ~any_in(telemetered(facts).known, facts.hours)
    return alone.named("‹meter alone›", YES_NO)


def _flow(facts: Facts, sign: int, name: str) -> Term:
    """One direction's MW, scaled to its revenue meter or, with no telemetry, spread evenly."""
    flow = (greatest if sign > 0 else least)(telemetered(facts), 0)
    meter, alone = meter_channels(facts)[sign < 0], meter_alone(facts)
    if alone.holds().any() or facts.describing:
        flow = where(alone, likely_flows(facts)[sign < 0] if rebuilt(facts).any() else 0, flow)
    if len(facts.own("meter")) or facts.describing:
        energy = total(flow * hours_long(facts), facts.hours).named(f"telemetered {name}", "MWh")
        value = believable(facts, meter)
        scaled = where(energy.differs(0), flow * value / energy, value)
        rule = Provision("Output is scaled to the revenue meter", "ASM 5.3.1", Standing.INTERPRETED)
        flow = where(meter.known, scaled.citing(rule), flow).named(name, "MW")
    return doubted(facts, flow, sign, meter, alone.holds(facts.hours))


@shared
def flows(facts: Facts) -> tuple[Term, ...]:
    """Injection, and withdrawal unless it is a load that has a meter."""
    injection = _flow(facts, 1, "injection")
    if facts.resource.type == "load" and len(facts.own("meter")):
        return (injection,)
    return injection, _flow(facts, -1, "withdrawal")


@shared
def actual(facts: Facts) -> Term:
    """AE."""
    injection, *withdrawal = flows(facts)
    return sum(withdrawal, injection).named("AE", "MW", "Actual energy")


@shared
def hourly_mwh(facts: Facts) -> Term:
    """The hour's AE, which its meter fixes however little is known of its intervals."""
    sums = [total(flow * hours_long(facts), facts.hours) for flow in flows(facts)]
    first, *rest = (
        where(meter.known, believable(facts, meter), seen)
        for meter, seen in zip(meter_channels(facts), sums, strict=False)
    )
    return sum(rest, first).named("the hour's energy", "MWh")


@shared
def produced(facts: Facts) -> Term:
    """Whether it made any energy in the hour."""
    seen = any_in(actual(facts) > 0, facts.hours)
    if not meter_alone(facts).holds().any():
        return seen
    return where(meter_alone(facts), meter_channels(facts)[0] > 0, seen)


@shared
def reduction(facts: Facts) -> Term:
    """A DER aggregation's actual demand reduction."""
    mw = dispatched(facts, "reduction_mw", "reduction as given").blank_as(0)
    unseen = not_dispatched(facts, "reduction_mw")
    if (mw.values > 0).any() or (unseen.any() and facts.is_billed("demand_reduction")):
        supply = "the demand reduction (dispatch file, column reduction_mw)"
        mw = mw.assuming(
            "no demand reduction is on file, so there is taken to be none", supply, unseen
        )
    return mw.named("ADR", "MW", "Actual demand reduction")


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
        why = "an out_of_merit event has no mw, so the usual allowance is used"
        supply = "the level of the out_of_merit event (events file, column mw)"
        directed = greatest(event_mw(facts, "out_of_merit", "directed level") - signal, 0)
        unstated = allowed.assuming(why, supply)
        allowed = where(during(facts, "out_of_merit"), directed.otherwise(unstated), allowed)
    allowed = where(during(facts, "uol_reduced"), 0, allowed)
    return signal + allowed.named(
        "allowed overgeneration", "MW", "Compensable Overgeneration (MST 2.3)"
    )


@shared
def compensable(facts: Facts, energy: Term) -> Term:
    """AEI, of `actual` or of `delivered`."""
    unlimited = (
        authorised(facts)
        | (facts.is_a("wind", "solar") & ~during(facts, "output_limit"))
        | (facts.is_a("run_of_river", "landfill_gas") & ~rt_bid(facts).flexible)
    ) & ~during(facts, "uol_reduced")
    paid = where(unlimited, energy, least(energy, compensable_limit(facts)))
    return paid.named(
        "compensable output", "MW", "Actual energy, up to the base point and its allowance"
    )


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
    return (
        dispatched(facts, "eop_mw", "EOP as given")
        .otherwise(ours)
        .named("EOP", "MW", "Economic operating point")
    )
