"""Regulation: capacity, movement and performance, in both editions."""

import numpy as np

from shadowbook.model.curves import Curves
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.rules.agc import performance
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import area_under, bid_from, rt_bid
from shadowbook.rules.inputs.events import during, events, in_pickup
from shadowbook.rules.inputs.output import actual, agc
from shadowbook.rules.inputs.prices import da_price, hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.readings import stray, straying
from shadowbook.rules.inputs.schedules import (
    base_point,
    da_mw,
    dispatched,
    provides,
    regulating,
    rt_mw,
)
from shadowbook.rules.reserves import SERVICE_PROVIDERS
from shadowbook.terms.ranges import between
from shadowbook.terms.term import (
    ZERO,
    Label,
    Provision,
    Term,
    clamp,
    greatest,
    least,
    term,
    unless,
    where,
    worked,
)

_CHECK_SECONDS = 30
#: The meter hides a historian's steady error from the energy lines, so this much is allowed for.
_CALIBRATION = 0.02
_ADJUSTED = (*GENERATORS, "der_aggregation")
_FIRST = Provision("The first edition applies, whose text we hold", "ASM 4.6", Standing.TARIFF)
_NO_MOVEMENT = "regulation movement (dispatch file, column movement_mw)"
_NOT_YET = "the first regulation edition has no such line"


def first_edition(facts: Facts) -> Term:
    return facts.chosen("regulation_edition", "first")


def given_index(facts: Facts) -> Term:
    return dispatched(facts, "performance_index", "index as given", "")


def _errors(facts: Facts) -> Term:
    """On its own readings, each half-minute's error may be out by as much as they stray."""
    errors, axis = telemetry.errors(facts), facts.intervals
    if not stray(facts):
        return errors
    checks = np.ceil((axis.ends - axis.starts) / _CHECK_SECONDS)
    slack = checks * stray(facts) * np.abs(telemetry.mean(facts, "actual_mw", "mean output").values)
    if facts.resource.stated_stray is None:
        # The month shows how far a mean strays, and one sample strays further than its mean.
        samples = np.maximum((axis.ends - axis.starts) / SCAN_SECONDS, 1)
        slack = slack * np.maximum(np.sqrt(samples), _CALIBRATION / stray(facts))
    bounds = np.maximum(errors.values - slack, 0), errors.values + slack
    return between(errors, lambda _: bounds, straying(facts, slack > 0))


@shared
def computed_index(facts: Facts) -> Term:
    """The performance index from telemetry; missing where there is too little."""
    if not telemetry.has_telemetry(facts):
        return term(np.nan)
    errors = _errors(facts)
    margin = (rt_mw(facts, "regulation") / 5 * hours_long(facts) * 60).named("URM", "MW")
    index = clamp((margin - errors) / margin + facts.setting("performance_grace"), 0, 1)
    rule = Provision(
        "The index is worked out from telemetry", "ASM Attachment C", Standing.INTERPRETED
    )
    return (index * _share_on_control(facts)).citing(rule).named("our index")


def _share_on_control(facts: Facts) -> Term:
    rows, axis = events(facts, "off_control"), facts.intervals
    off, reached = np.zeros(len(axis)), 0
    for start, end in zip(rows["start"].tolist(), rows["end"].tolist(), strict=True):
        off += np.maximum(
            np.minimum(axis.ends, end) - np.maximum(axis.starts, max(start, reached)), 0
        )
        reached = max(reached, end)
    label = Label("share on control", "", "The share of the interval's seconds not off control")
    return worked(label, axis, 1 - off / (axis.ends - axis.starts), during(facts, "off_control"))


@shared
def payment_factor(facts: Facts) -> Term:
    """K."""
    scaling = facts.setting("payment_scaling_factor")
    index = given_index(facts).otherwise(computed_index(facts)).named("PI", "", "Performance index")
    why = "there is no performance index and too little telemetry, so K is 1"
    supply = "the performance index (dispatch file, column performance_index; or a telemetry file)"
    assumed = term(1).assuming(why, supply, axis=facts.intervals)
    asked = base_point(facts)
    if not facts.describing:  # an interval with no dispatch row is missing, not perfect
        assumed = where(asked.known, assumed, asked)
    factor = clamp((index - scaling) / (1 - scaling), 0, 1).otherwise(assumed)
    factor = where(facts.is_a("limited_storage") & first_edition(facts), 1, factor)
    return factor.named("K", "", "Payment factor")


@shared
def movement(facts: Facts) -> Term:
    lack = "regulation movement (dispatch file, column movement_mw; or a telemetry file)"
    stated = dispatched(facts, "movement_mw", "movement as given", lack=lack)
    seen = stated
    unstated = np.isnan(stated.values) & regulating(facts).holds(facts.intervals)
    if facts.describing or (telemetry.has_telemetry(facts) and unstated.any()):
        sent = telemetry.signal(facts, "agc_mw")
        part = sent.values - telemetry.ramps(facts).at(sent.times)
        moved = performance.movement(sent.times, part, telemetry.interval_edges(facts))
        about = "The summed absolute change of AGC less the ramped base point"
        seen = telemetry.from_telemetry(facts, "agc_mw", Label("movement seen", "MW", about), moved)
        seen = seen.assuming("movement is estimated from telemetry", _NO_MOVEMENT)
    mw = stated.otherwise(where(regulating(facts), seen, 0))
    return where(in_pickup(facts), 0, mw).named("movement", "MW")


def _awarded(facts: Facts) -> Term:
    return da_mw(facts, "regulation")


@charge(
    "Day-Ahead regulation",
    "ASM 4.5",
    Standing.TARIFF,
    Grain.HOUR,
    "Regulation",
    SERVICE_PROVIDERS,
    quantity=_awarded,
)
def da_regulation(facts: Facts) -> Term:
    """The Day-Ahead regulation award, at the Day-Ahead price."""
    return (
        _awarded(facts) * da_price(facts, "regulation") if provides(facts, "regulation") else ZERO
    )


@shared
def _balanced(facts: Facts) -> Term:
    if not provides(facts, "regulation"):
        return ZERO
    mw = rt_mw(facts, "regulation")
    credited = where(first_edition(facts), (mw * payment_factor(facts)).citing(_FIRST), mw)
    return (credited - _awarded(facts)) * hours_long(facts)


@charge(
    "Real-time regulation",
    "ASM 4.6; MST 15.3",
    Standing.RECONSTRUCTED,
    Grain.HOUR,
    "Regulation",
    SERVICE_PROVIDERS,
    quantity=_balanced,
)
def rt_regulation(facts: Facts) -> Term:
    """The change from the Day-Ahead award, at the real-time price.

    Before 26 June 2013 the real-time MW are first scaled by performance.
    """
    return (
        _balanced(facts) * rt_price(facts, "regulation") if provides(facts, "regulation") else ZERO
    )


@charge(
    "Regulation movement",
    "MST 15.3",
    Standing.RECONSTRUCTED,
    Grain.HOUR,
    "Regulation",
    SERVICE_PROVIDERS,
)
def regulation_movement(facts: Facts) -> Term:
    """The MW of movement asked for, at the movement price, scaled by performance."""
    if not provides(facts, "regulation"):
        return ZERO
    paid = movement(facts) * rt_price(facts, "movement") * payment_factor(facts)
    return unless(first_edition(facts), _NOT_YET, paid)


@charge(
    "Regulation performance",
    "MST 15.3",
    Standing.RECONSTRUCTED,
    Grain.HOUR,
    "Regulation",
    SERVICE_PROVIDERS,
)
def regulation_performance(facts: Facts) -> Term:
    """A charge for the share of regulation that was scheduled and not performed."""
    if not provides(facts, "regulation"):
        return ZERO
    mw, price = rt_mw(facts, "regulation"), rt_price(facts, "regulation")
    added = greatest(mw - _awarded(facts), 0).named("X", "MW", "Regulation added in real time")
    value = added * price + (mw - added) * greatest(da_price(facts, "regulation"), price)
    shortfall = (1 - payment_factor(facts)) * value.named("capacity value", "$/h")
    charged = -facts.setting("performance_multiple") * shortfall * hours_long(facts)
    return unless(first_edition(facts), _NOT_YET, charged)


def _limited_area(facts: Facts, start: Term, end: Term) -> Term:
    """The bid's integral, with the bid kept within a margin of the reference curve."""
    bid, reference = rt_bid(facts), bid_from(facts, "reference", "reference")
    if (reference.positions < 0).all():
        return bid.area("bid cost", start, end)
    axis, price, margin = facts.intervals, rt_lbmp(facts), facts.setting("reference_bid_margin")
    tops, bids, references = bid.curves(axis).on_common_steps(reference.curves(axis))
    lbmp, room = price.values[:, None], margin.on(axis)[:, None]
    rising = (end.values > start.values)[:, None]
    capped = np.where(rising & (bids > lbmp), np.fmin(bids, references + room), bids)
    floored = np.where(~rising & (bids < lbmp), np.fmax(bids, references - room), capped)
    about = "The area under the bid curve, kept within the margin of the reference curve"
    inputs = (bid.curve, reference.curve.blank_as(0), margin)
    return area_under(Curves(tops, floored), Label("bid cost", "$/h", about), start, end, *inputs)


@shared
def adjustment(facts: Facts) -> Term:
    """The regulation revenue adjustment of each interval, in dollars."""
    if not provides(facts, "regulation") or facts.resource.type not in _ADJUSTED:
        return ZERO
    start, signal, output = base_point(facts), agc(facts), actual(facts)
    raised, lowered = greatest(start, least(signal, output)), least(start, greatest(signal, output))
    end = where(signal > start, raised, lowered).named("MW reached", "MW")
    margin = _limited_area(facts, start, end) - rt_lbmp(facts) * (end - start)
    return where(regulating(facts), margin * hours_long(facts), 0).named(
        "regulation adjustment", "$"
    )


@charge(
    "Regulation revenue adjustment",
    "ASM 4.7.2, 4.7.3",
    Standing.INTERPRETED,
    Grain.HOUR,
    "Regulation",
    _ADJUSTED,
)
def regulation_adjustment(facts: Facts) -> Term:
    """Settles at the unit's bid, in place of the LBMP, the energy that AGC moved it by."""
    return adjustment(facts)
