"""The guarantees of demand reductions, Special Case Resources and demand-side reserves."""

import numpy as np

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.demand import called_reduction, hourly_rt_lbmp, verified_reduction
from shadowbook.rules.guarantees.common import GROUP, da_net_revenue, make_whole, total_net_revenue
from shadowbook.rules.guarantees.starts import da_starts
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.prices import da_lbmp, hours_long
from shadowbook.rules.inputs.schedules import da_mw, das
from shadowbook.rules.reserves import RESERVES
from shadowbook.rules.unit import YES_NO, Unit
from shadowbook.terms.term import Label, Term, greatest, least, total, where, worked


@charge(
    "Demand reduction guarantee", "Att. C 8.2", Standing.INTERPRETED, Grain.DAY, GROUP,
    ("demand_reduction",),
)  # fmt: skip
def demand_reduction_bpcg(unit: Unit) -> Term:
    """The curtailment bids for the reduction delivered, less its Day-Ahead revenue.

    The initiation cost is the start-up bid, once for each start, or once a day if none is given.
    """
    bid, asked = guaranteed_da_bid(unit), das(unit)
    done = where(asked > 0, verified_reduction(unit), 0).named("reduction", "MWh")
    minimum = where(asked > 0, least(done / asked, 1) * bid["min_gen_cost"], 0)
    above = bid.area("curtailment cost", least(bid["min_gen_mw"], done).otherwise(done), done)
    cost = (minimum + greatest(above, 0)).named("DA bid cost", "$")
    revenue = (da_lbmp(unit) * done).named("DA revenue", "$")
    day_asked = total(asked, unit.days).named("MWh scheduled", "MWh")
    share = where(day_asked > 0, total(least(done, asked), unit.days) / day_asked, 0).named(
        "share delivered"
    )
    unstated = total(da_starts(unit), unit.days) <= 0
    first = _first_scheduled_hour(unit)
    initiations = total(bid["startup_cost"] * where(unstated, first, da_starts(unit)), unit.days)
    initiation = (initiations * share).named("initiation cost", "$")
    return make_whole(total(cost - revenue, unit.days) + initiation, unit.days)


def _first_scheduled_hour(unit: Unit) -> Term:
    scheduled, day = np.flatnonzero(das(unit).values > 0), unit.hours.within(unit.days)
    first = np.zeros(len(unit.hours))
    first[scheduled[np.unique(day[scheduled], return_index=True)[1]]] = 1
    return worked(Label("‹first scheduled hour›", YES_NO), unit.hours, first, das(unit))


@charge(
    "Special Case Resource guarantee",
    "Att. C 9.2",
    Standing.INTERPRETED,
    Grain.DAY,
    GROUP,
    ("scr",),
)
def scr_bpcg(unit: Unit) -> Term:
    """What the Minimum Payment Nomination (price_1) exceeds the LBMP revenue by.

    Capacity that was scheduled Day-Ahead has no nomination. The text nets over the call; we net
    over the day, like the other guarantees. A test earns no guarantee.
    """
    reduction = called_reduction(unit)
    held = da_mw(unit, "regulation")
    for product in RESERVES:
        held += da_mw(unit, product)
    cost = (guaranteed_rt_bid(unit)["price_1"] * greatest(reduction - held, 0)).named(
        "RT bid cost", "$"
    )
    return make_whole(cost - (hourly_rt_lbmp(unit) * reduction).named("RT revenue", "$"), unit.days)


@charge(
    "Day-Ahead demand-side guarantee", "Att. C 10.2", Standing.INTERPRETED, Grain.DAY, GROUP,
    ("demand_ancillary",),
)  # fmt: skip
def da_demand_ancillary_bpcg(unit: Unit) -> Term:
    """What the day's availability bids exceed its Day-Ahead ancillary revenue by."""
    return make_whole(-da_net_revenue(unit), unit.days)


@charge(
    "Real-time demand-side guarantee", "Att. C 11.2", Standing.INTERPRETED, Grain.DAY, GROUP,
    ("demand_ancillary",),
)  # fmt: skip
def rt_demand_ancillary_bpcg(unit: Unit) -> Term:
    """What real-time changes took from the day's net ancillary revenue."""
    return make_whole(
        (da_net_revenue(unit) - total_net_revenue(unit)) * hours_long(unit), unit.days
    )
