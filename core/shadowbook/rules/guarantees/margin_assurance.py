"""Day-Ahead Margin Assurance (MST 25). We hold no text for it: it is reconstructed."""

import numpy as np

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.deviation import floor
from shadowbook.rules.facts import YES_NO, Facts
from shadowbook.rules.guarantees.common import make_whole, unguaranteed_reduction
from shadowbook.rules.guarantees.generators import da_min_gen
from shadowbook.rules.inputs.bids import Bid, guaranteed_da_bid, guaranteed_rt_bid, uol
from shadowbook.rules.inputs.events import during
from shadowbook.rules.inputs.output import agc, compensable, delivered, economic_point
from shadowbook.rules.inputs.prices import PRODUCTS, hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.schedules import da_mw, das, provides, rt_mw
from shadowbook.rules.regulation import first_edition, movement
from shadowbook.rules.reserves import RESERVES
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Label,
    Term,
    any_in,
    greatest,
    least,
    unless,
    where,
    worked,
)

_TYPES = (
    "generator",
    "run_of_river",
    "landfill_gas",
    "demand_ancillary",
    "der_aggregation",
    "storage",
    "scr",
)
_HOURS_AROUND_A_RAISED_BID = 2


def _schedules(facts: Facts) -> dict[str, Term]:
    """The Day-Ahead MW, lowered by any excess over the real-time limit."""
    ahead = {"energy": das(facts)}
    now = {"energy": agc(facts)}
    for product in (*RESERVES, "regulation"):
        if provides(facts, product):
            ahead[product], now[product] = da_mw(facts, product), rt_mw(facts, product)
    excess = greatest(sum(ahead.values()) - uol(facts), 0).named("derate", "MW")
    if not (excess.values > 0).any() and not facts.describing:
        return ahead
    short = {product: greatest(ahead[product] - now[product], 0) for product in ahead}
    all_short = sum(short.values(), ZERO).named("MW not dispatched", "MW")
    cut = where((excess > 0) & (all_short > 0), excess / all_short, 0).named("derate share")
    return {
        product: (mw - cut * short[product]).named(
            f"{PRODUCTS.get(product, product)} assured", "MW"
        )
        for product, mw in ahead.items()
    }


def _cost(bid: Bid, name: str, start: Term, end: Term) -> Term:
    """The bid's integral, with output below minimum generation priced at MGC."""
    level = bid["min_gen_mw"].otherwise(0)
    below = bid.min_gen_price * (least(end, level) - least(start, level))
    return below + bid.area(name, greatest(start, level), greatest(end, level))


def _energy(facts: Facts, schedule: Term) -> Term:
    signal, point, paid = agc(facts), economic_point(facts), compensable(facts, delivered(facts))
    lower = where(
        signal < point,
        least(greatest(signal, least(paid, point)), schedule),
        least(least(signal, greatest(paid, point)), schedule),
    )
    lower = greatest(lower, 0).named("LL", "MW")
    upper = where(
        (signal >= point) & (point >= schedule),
        greatest(least(signal, greatest(paid, point)), schedule),
        greatest(greatest(signal, least(paid, point)), schedule),
    ).named("UL", "MW")
    price = rt_lbmp(facts)
    lost = (schedule - lower) * price - _cost(
        guaranteed_da_bid(facts), "DA energy cost", lower, schedule
    )
    gained = (schedule - upper) * price + _cost(
        guaranteed_rt_bid(facts), "RT energy cost", schedule, upper
    )
    return where(signal < schedule, lost, least(gained, 0)).named("energy margin lost", "$/h")


def _service(facts: Facts, product: str, ahead: Term) -> Term:
    now, price = rt_mw(facts, product), rt_price(facts, product)
    gain = price
    if product == "regulation":
        gain = greatest(price - guaranteed_rt_bid(facts)["regulation_price"], 0)
    margin = where(now < ahead, price - guaranteed_da_bid(facts)[f"{product}_price"], gain)
    return ((ahead - now) * margin).named(f"{PRODUCTS[product]} margin lost", "$/h")


def _movement_margin(facts: Facts) -> Term:
    if not provides(facts, "regulation"):
        return ZERO
    margin = greatest(rt_price(facts, "movement") - guaranteed_rt_bid(facts)["movement_price"], 0)
    return where(first_edition(facts), 0, movement(facts) * margin).named("movement margin", "$")


def _near_raised_bid(facts: Facts) -> Term:
    ahead, now = guaranteed_da_bid(facts), guaranteed_rt_bid(facts)
    if (ahead.positions == now.positions).all() and not facts.describing:
        return FALSE
    raised = now.curves(facts.hours).above(
        ahead.curves(facts.hours), da_min_gen(facts).values, das(facts).values
    )
    near = np.convolve(raised, np.ones(2 * _HOURS_AROUND_A_RAISED_BID + 1), "same") > 0
    about = "The real-time curve is above the Day-Ahead one within the schedule, within two hours"
    return worked(Label("‹bid raised›", YES_NO, about), facts.hours, near, now.curve.otherwise(0))


@charge(
    "Day-Ahead margin assurance",
    "MST 25",
    Standing.RECONSTRUCTED,
    Grain.HOUR,
    "Margin assurance",
    _TYPES,
)
def damap(facts: Facts) -> Term:
    """The Day-Ahead margin that a unit lost by following NYISO's real-time dispatch.

    We do not hold the formulas for storage or for SCRs, so their lines are taken as billed.
    """
    if facts.resource.type in ("storage", "scr"):
        raise AsBilled("we do not hold the margin assurance formulas of storage or of SCRs")
    schedules, output, bid = _schedules(facts), delivered(facts), guaranteed_rt_bid(facts)
    demand_side = facts.is_a("demand_ancillary")
    rate = where(demand_side, 0, _energy(facts, schedules["energy"]))
    for product in list(schedules)[1:]:
        rate += _service(facts, product, schedules[product])
    lagging = (output < floor(facts)) | (
        (output <= 0) & (das(facts) > 0) & ~during(facts, "decommitted")
    )
    left_out = (lagging & ~demand_side) | unguaranteed_reduction(facts)
    lost = rate * hours_long(facts) - _movement_margin(facts)
    lost = where(left_out.named("‹interval left out›", YES_NO), 0, lost).named("margin lost", "$")
    paid = make_whole(lost, facts.hours, "margin lost in the hour")
    awarded = das(facts) > 0
    for product in list(schedules)[1:]:
        awarded |= da_mw(facts, product) > 0
    award = da_mw(facts, "regulation")
    for stop, why in (
        (_near_raised_bid(facts), "its real-time bid was raised within two hours"),
        ((award > 0) & (bid["regulation_mw"] < award), "it offered less regulation than its award"),
        (any_in(during(facts, "min_level_raised"), facts.hours), "its minimum level was raised"),
        (~(bid.flexible | demand_side), "it was not bid flexible in real time"),
        (~awarded, "it had no Day-Ahead schedule"),
    ):
        paid = unless(stop, f"not eligible: {why}", paid)
    return paid
