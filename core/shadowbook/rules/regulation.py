"""Regulation: capacity, movement and performance, in both editions."""

import numpy as np

from shadowbook.model.curves import Curves
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.rules.agc import performance
from shadowbook.rules.catalogue import charge
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import bid_from, rt_bid
from shadowbook.rules.inputs.events import during, events, in_pickup
from shadowbook.rules.inputs.output import actual, agc
from shadowbook.rules.inputs.prices import da_price, hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.schedules import (
    base_point,
    da_mw,
    dispatched,
    provides,
    regulating,
    rt_mw,
)
from shadowbook.rules.reserves import SERVICE_PROVIDERS
from shadowbook.rules.unit import Unit, shared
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

_ADJUSTED = (*GENERATORS, "der_aggregation")
_FIRST = Provision("The first edition applies, whose text we hold", "ASM 4.6", Standing.TARIFF)
_NOT_YET = "the first regulation edition has no such line"


def first_edition(unit: Unit) -> Term:
    return unit.chosen("regulation_edition", "first")


def given_index(unit: Unit) -> Term:
    return dispatched(unit, "performance_index", "index as given", "")


@shared
def computed_index(unit: Unit) -> Term:
    """The performance index from telemetry; missing where there is too little."""
    if not telemetry.has_telemetry(unit):
        return term(np.nan)
    errors = telemetry.errors(unit)
    margin = (rt_mw(unit, "regulation") / 5 * hours_long(unit) * 60).named("URM", "MW")
    index = clamp((margin - errors) / margin + unit.setting("performance_grace"), 0, 1)
    rule = Provision(
        "The index is worked out from telemetry", "ASM Attachment C", Standing.INTERPRETED
    )
    return (index * _share_on_control(unit)).citing(rule).named("our index")


def _share_on_control(unit: Unit) -> Term:
    rows, axis = events(unit, "off_control"), unit.intervals
    off, reached = np.zeros(len(axis)), 0
    for start, end in zip(rows["start"].tolist(), rows["end"].tolist(), strict=True):
        off += np.maximum(
            np.minimum(axis.ends, end) - np.maximum(axis.starts, max(start, reached)), 0
        )
        reached = max(reached, end)
    label = Label("share on control", "", "The share of the interval's seconds not off control")
    return worked(label, axis, 1 - off / (axis.ends - axis.starts), during(unit, "off_control"))


@shared
def payment_factor(unit: Unit) -> Term:
    """K."""
    scaling = unit.setting("payment_scaling_factor")
    index = given_index(unit).otherwise(computed_index(unit)).named("PI", "", "Performance index")
    why = "there is no performance index and too little telemetry, so K is 1"
    assumed = term(1).citing(Provision(why, estimate=True), unit.intervals)
    asked = base_point(unit)
    if not unit.describing:  # an interval with no dispatch row is missing, not perfect
        assumed = where(asked.known, assumed, asked)
    factor = clamp((index - scaling) / (1 - scaling), 0, 1).otherwise(assumed)
    factor = where(unit.is_a("limited_storage") & first_edition(unit), 1, factor)
    return factor.named("K", "", "Payment factor")


@shared
def movement(unit: Unit) -> Term:
    lack = "regulation movement (dispatch file, column movement_mw; or a telemetry file)"
    stated = dispatched(unit, "movement_mw", "movement as given", lack=lack)
    seen = stated
    unstated = np.isnan(stated.values) & regulating(unit).holds(unit.intervals)
    if unit.describing or (telemetry.has_telemetry(unit) and unstated.any()):
        sent = telemetry.signal(unit, "agc_mw")
        part = sent.values - telemetry.ramps(unit).at(sent.times)
        moved = performance.movement(sent.times, part, telemetry.interval_edges(unit))
        about = "The summed absolute change of AGC less the ramped base point"
        seen = telemetry.from_telemetry(unit, "agc_mw", Label("movement seen", "MW", about), moved)
        seen = seen.citing(Provision("movement is estimated from telemetry", estimate=True))
    mw = stated.otherwise(where(regulating(unit), seen, 0))
    return where(in_pickup(unit), 0, mw).named("movement", "MW")


def _awarded(unit: Unit) -> Term:
    return da_mw(unit, "regulation")


@charge(
    "Day-Ahead regulation", "ASM 4.5", Standing.TARIFF, Grain.HOUR, "Regulation", SERVICE_PROVIDERS,
    quantity=_awarded,
)  # fmt: skip
def da_regulation(unit: Unit) -> Term:
    """The Day-Ahead regulation award, at the Day-Ahead price."""
    return _awarded(unit) * da_price(unit, "regulation") if provides(unit, "regulation") else ZERO


@shared
def _balanced(unit: Unit) -> Term:
    if not provides(unit, "regulation"):
        return ZERO
    mw = rt_mw(unit, "regulation")
    credited = where(first_edition(unit), (mw * payment_factor(unit)).citing(_FIRST), mw)
    return (credited - _awarded(unit)) * hours_long(unit)


@charge(
    "Real-time regulation", "ASM 4.6; MST 15.3", Standing.RECONSTRUCTED, Grain.HOUR, "Regulation",
    SERVICE_PROVIDERS, quantity=_balanced,
)  # fmt: skip
def rt_regulation(unit: Unit) -> Term:
    """The change from the Day-Ahead award, at the real-time price.

    Before 26 June 2013 the real-time MW are first scaled by performance.
    """
    return _balanced(unit) * rt_price(unit, "regulation") if provides(unit, "regulation") else ZERO


@charge(
    "Regulation movement", "MST 15.3", Standing.RECONSTRUCTED, Grain.HOUR, "Regulation",
    SERVICE_PROVIDERS,
)  # fmt: skip
def regulation_movement(unit: Unit) -> Term:
    """The MW of movement asked for, at the movement price, scaled by performance."""
    if not provides(unit, "regulation"):
        return ZERO
    paid = movement(unit) * rt_price(unit, "movement") * payment_factor(unit)
    return unless(first_edition(unit), _NOT_YET, paid)


@charge(
    "Regulation performance", "MST 15.3", Standing.RECONSTRUCTED, Grain.HOUR, "Regulation",
    SERVICE_PROVIDERS,
)  # fmt: skip
def regulation_performance(unit: Unit) -> Term:
    """A charge for the share of regulation that was scheduled and not performed."""
    if not provides(unit, "regulation"):
        return ZERO
    mw, price = rt_mw(unit, "regulation"), rt_price(unit, "regulation")
    added = greatest(mw - _awarded(unit), 0).named("X", "MW", "Regulation added in real time")
    value = added * price + (mw - added) * greatest(da_price(unit, "regulation"), price)
    shortfall = (1 - payment_factor(unit)) * value.named("capacity value", "$/h")
    charged = -unit.setting("performance_multiple") * shortfall * hours_long(unit)
    return unless(first_edition(unit), _NOT_YET, charged)


def _limited_area(unit: Unit, start: Term, end: Term) -> Term:
    """The bid's integral, with the bid kept within a margin of the reference curve."""
    bid, reference = rt_bid(unit), bid_from(unit, "reference", "reference")
    if (reference.positions < 0).all():
        return bid.area("bid cost", start, end)
    axis, price, margin = unit.intervals, rt_lbmp(unit), unit.setting("reference_bid_margin")
    tops, bids, references = bid.curves(axis).on_common_steps(reference.curves(axis))
    lbmp, room = price.values[:, None], margin.on(axis)[:, None]
    rising = (end.values > start.values)[:, None]
    capped = np.where(rising & (bids > lbmp), np.fmin(bids, references + room), bids)
    floored = np.where(~rising & (bids < lbmp), np.fmax(bids, references - room), capped)
    areas = Curves(tops, floored).integral(start.values, end.values)
    about = "The area under the bid curve, kept within the margin of the reference curve"
    inputs = (start, end, bid.curve, reference.curve.otherwise(0), margin)
    return worked(Label("bid cost", "$/h", about), axis, areas, *inputs)


@shared
def adjustment(unit: Unit) -> Term:
    """The regulation revenue adjustment of each interval, in dollars."""
    if not provides(unit, "regulation") or unit.resource.type not in _ADJUSTED:
        return ZERO
    start, signal, output = base_point(unit), agc(unit), actual(unit)
    raised, lowered = greatest(start, least(signal, output)), least(start, greatest(signal, output))
    end = where(signal > start, raised, lowered).named("MW reached", "MW")
    margin = _limited_area(unit, start, end) - rt_lbmp(unit) * (end - start)
    return where(regulating(unit), margin * hours_long(unit), 0).named("regulation adjustment", "$")


@charge(
    "Regulation revenue adjustment", "ASM 4.7.2, 4.7.3", Standing.INTERPRETED, Grain.HOUR,
    "Regulation", _ADJUSTED,
)  # fmt: skip
def regulation_adjustment(unit: Unit) -> Term:
    """Settles at the unit's bid, in place of the LBMP, the energy that AGC moved it by."""
    return adjustment(unit)
