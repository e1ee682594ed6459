"""Day-Ahead Margin Assurance (MST 25). We hold no text for it: it is reconstructed."""

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.ucap.outage_record import takes_capability
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.deviation import floor
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.guarantees.common import make_whole, unguaranteed_reduction
from shadowbook.rules.guarantees.generators import da_min_gen
from shadowbook.rules.inputs.bids import Bid, guaranteed_da_bid, guaranteed_rt_bid, uol
from shadowbook.rules.inputs.events import during, event_mw
from shadowbook.rules.inputs.output import (
    actual,
    agc,
    compensable,
    delivered,
    economic_point,
    reduction,
)
from shadowbook.rules.inputs.prices import PRODUCTS, hours_long, rt_lbmp, rt_price
from shadowbook.rules.inputs.schedules import base_point, da_mw, das, dispatched, provides
from shadowbook.rules.regulation import first_edition, movement
from shadowbook.rules.reserves import RESERVES, converted, held_mw
from shadowbook.rules.services.voltage import paid_once
from shadowbook.rules.unknowns import either_way, off_file
from shadowbook.terms.term import (
    COMPARED_DECIMALS,
    FALSE,
    ZERO,
    Label,
    Provision,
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


def _derate(facts: Facts, scheduled: Term) -> Term:
    """MST 4.5.2.3: an energy-limited unit keeps its margin if cut no lower than normal."""
    excess, reduced = greatest(scheduled - uol(facts), 0), during(facts, "energy_limited")
    if reduced is FALSE:
        return excess
    normal = guaranteed_da_bid(facts)["uol_normal_mw"]
    limit = event_mw(facts, "energy_limited", "reduced limit")
    granted = any_in(reduced & (limit >= normal), facts.hours).named("‹reduction granted›", YES_NO)
    text = "A reduction for an energy limit, down to the normal limit, is no derate"
    below = least(excess, greatest(normal - uol(facts), 0))
    return where(
        granted, below.citing(Provision(text, "MST 4.5.2.3", Standing.INTERPRETED)), excess
    )


def _schedules(facts: Facts) -> dict[str, Term]:
    """The Day-Ahead MW, lowered by any excess over the real-time limit."""
    ahead = {"energy": das(facts)}
    now = {"energy": agc(facts)}
    for product in (*RESERVES, "regulation"):
        if provides(facts, product):
            ahead[product], now[product] = da_mw(facts, product), held_mw(facts, product)
    scheduled = sum(ahead.values(), ZERO)
    excess = _derate(facts, scheduled).named("derate", "MW")
    if not ((excess > 0) & (scheduled > 0)).values.any() and not facts.describing:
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


def _if_not_derated(facts: Facts, paid: Term, products: list[str]) -> Term:
    """NYISO lowers the schedules to the limit that it holds, which the bid may not show."""
    hours, outages = facts.hours, facts.records.rows("outages", facts.reach, facts.resource.name)
    if not len(outages) and during(facts, "uol_reduced") is FALSE:
        return paid
    assured = least(sum((da_mw(facts, product) for product in products), das(facts)), uol(facts))
    lowered = (event_mw(facts, "uol_reduced", "lowered limit") < assured).blank_as(1)
    unsure = any_in(during(facts, "uol_reduced") & lowered, hours).holds(hours)
    out = np.zeros(len(hours))
    for row in outages.records():
        if takes_capability(row["outage_type"]):
            out += row["outage_mw"] * ((hours.ends > row["start"]) & (hours.starts < row["end"]))
    size = facts.resource.row.get("uol_mw") or guaranteed_da_bid(facts)["uol_normal_mw"].values
    unsure |= (out > 0) & (np.round(size - out - assured.on(hours), COMPARED_DECIMALS) < 0)
    why = "it was derated below its schedule, and its bid's limit does not show it"
    supply = "the limit that NYISO held (bids file, column uol_normal_mw of the real-time bid)"
    return paid.assuming(why, supply, unsure & (paid.values > 0))


def _cost(bid: Bid, name: str, start: Term, end: Term) -> Term:
    """The bid's integral, with output below minimum generation priced at MGC."""
    level = bid["min_gen_mw"].blank_as(0)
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
    now, price = held_mw(facts, product), rt_price(facts, product)
    gain = price
    if product == "regulation":
        gain = greatest(price - guaranteed_rt_bid(facts)["regulation_price"], 0)
    margin = where(now < ahead, price - guaranteed_da_bid(facts)[f"{product}_price"], gain)
    lost = (ahead - now) * margin
    if product != "regulation" and facts.resource.type == "demand_ancillary":
        lost *= _reserve_index(facts)
    return lost.named(f"{PRODUCTS[product]} margin lost", "$/h")


@shared
def _reserve_index(facts: Facts) -> Term:
    """The draft on demand-side resources names this index, and gives no formula."""
    asked, done = base_point(facts), actual(facts)
    share = where(done > 0, least(done / asked + facts.setting("reserve_index_allowance"), 1), 0)
    text = "The index is its reduction over that asked for, with an allowance; 1 if none was asked"
    ours = where(asked > 0, share, 1).citing(Provision(text, "DSR 2", Standing.RECONSTRUCTED))
    stated = dispatched(facts, "reserve_index", "index as given", "")
    return stated.otherwise(ours).named("RPI", "", "Reserve Performance Index")


def _movement_margin(facts: Facts) -> Term:
    if not provides(facts, "regulation"):
        return ZERO
    margin = greatest(rt_price(facts, "movement") - guaranteed_rt_bid(facts)["movement_price"], 0)
    return where(first_edition(facts), 0, movement(facts) * margin).named("movement margin", "$")


def _near_raised_bid(facts: Facts, paid: Term) -> Term:
    ahead, now = guaranteed_da_bid(facts), guaranteed_rt_bid(facts)

    def near(hours: Flags) -> Flags:
        return np.convolve(hours, np.ones(2 * _HOURS_AROUND_A_RAISED_BID + 1), "same") > 0

    unseen = off_file(facts) | ((das(facts).values > 0) & (ahead.positions < 0))
    unsure = near(unseen) & (paid.values > 0) & (facts.resource.type != "demand_ancillary")
    if (ahead.positions == now.positions).all() and not (unsure.any() or facts.describing):
        return FALSE
    raised = near(
        now.curves(facts.hours).above(
            ahead.curves(facts.hours), da_min_gen(facts).values, das(facts).values
        )
    )
    about = "The real-time curve is above the Day-Ahead one within the schedule, within two hours"
    label = Label("‹bid raised›", YES_NO, about)
    flag = worked(label, facts.hours, raised, now.curve.blank_as(0))
    why = "an hour within two of it is not on file, and is taken to have no raised bid"
    return either_way(
        flag, unsure & ~raised, why, "the neighbouring day's schedules and bids (bids file)"
    )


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

    An energy-limited unit keeps it when NYISO cuts it no lower than its normal limit (MST 4.5.2.3,
    interpreted). A demand-side resource's reserve margin is scaled by its Reserve Performance
    Index. We do not hold the formulas for storage or for SCRs, so their lines are taken as
    billed.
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
    left_out = lagging & ~demand_side
    lost = rate * hours_long(facts) - _movement_margin(facts)
    if (unguaranteed := unguaranteed_reduction(facts)) is not FALSE:
        injected = greatest(actual(facts), 0)
        share = (injected / (injected + reduction(facts))).named("share injected")
        text = "Below the Net Benefit Threshold, only its injections' share is assured"
        share = share.citing(Provision(text, "MST 4.5.7.2", Standing.INTERPRETED))
        lost *= where(unguaranteed, share, 1)
    lost = where(left_out.named("‹interval left out›", YES_NO), 0, lost).named("margin lost", "$")
    paid = make_whole(lost, facts.hours, "margin lost in the hour")
    paid = paid_once(facts, _if_not_derated(facts, paid, list(schedules)[1:]))
    if facts.resource.type == "demand_ancillary":
        why = "its real-time guarantee covers the same loss, which NYISO may pay only once"
        paid = paid.assuming(why, "NYISO's margin assurance detail", paid.values > 0)
    awarded = das(facts) > 0
    for product in list(schedules)[1:]:
        awarded |= da_mw(facts, product) > 0
    award = da_mw(facts, "regulation")
    offered_less = (award > 0) & (bid["regulation_mw"] < award)
    for stop, why in (
        (_near_raised_bid(facts, paid), "its real-time bid was raised within two hours"),
        (offered_less & ~converted(facts), "it offered less regulation than its award"),
        (any_in(during(facts, "min_level_raised"), facts.hours), "its minimum level was raised"),
        (~(bid.flexible | demand_side), "it was not bid flexible in real time"),
        (~awarded, "it had no Day-Ahead schedule"),
    ):
        paid = unless(stop, f"not eligible: {why}", paid)
    return paid
