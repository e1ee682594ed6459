"""The guarantees of demand reductions, Special Case Resources and demand-side reserves."""

import numpy as np

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.demand import called_reduction, verified_reduction, zonal_rt_lbmp
from shadowbook.rules.facts import YES_NO, Facts
from shadowbook.rules.guarantees.common import GROUP, da_net_revenue, make_whole, total_net_revenue
from shadowbook.rules.guarantees.scheduled_starts import stated_starts
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.prices import da_lbmp, hours_long
from shadowbook.rules.inputs.schedules import da_mw, das
from shadowbook.rules.reserves import RESERVES
from shadowbook.terms.term import Label, Term, greatest, least, total, where, worked


@charge(
    "Demand reduction guarantee",
    "Att. C 8.2",
    Standing.INTERPRETED,
    Grain.DAY,
    GROUP,
    ("demand_reduction",),
)
def demand_reduction_bpcg(facts: Facts) -> Term:
    """The curtailment bids for the reduction delivered, less its Day-Ahead revenue.

    The initiation cost is the start-up bid, once for each start, or once a day if none is given.
    """
    bid, asked = guaranteed_da_bid(facts), das(facts)
    done = where(asked > 0, verified_reduction(facts), 0).named("reduction", "MWh")
    minimum = where(asked > 0, least(done / asked, 1) * bid["min_gen_cost"], 0)
    above = bid.area("curtailment cost", least(bid["min_gen_mw"], done).otherwise(done), done)
    cost = (minimum + greatest(above, 0)).named("DA bid cost", "$")
    revenue = (da_lbmp(facts) * done).named("DA revenue", "$")
    day_asked = total(asked, facts.days).named("MWh scheduled", "MWh")
    share = where(day_asked > 0, total(least(done, asked), facts.days) / day_asked, 0).named(
        "share delivered"
    )
    starts = stated_starts(facts).blank_as(0)
    unstated = total(starts, facts.days) <= 0
    first = _first_scheduled_hour(facts)
    initiations = total(bid["startup_cost"] * where(unstated, first, starts), facts.days)
    initiation = (initiations * share).named("initiation cost", "$")
    return make_whole(total(cost - revenue, facts.days) + initiation, facts.days)


def _first_scheduled_hour(facts: Facts) -> Term:
    scheduled, day = np.flatnonzero(das(facts).values > 0), facts.hours.within(facts.days)
    first = np.zeros(len(facts.hours))
    first[scheduled[np.unique(day[scheduled], return_index=True)[1]]] = 1
    return worked(Label("‹first scheduled hour›", YES_NO), facts.hours, first, das(facts))


@charge(
    "Special Case Resource guarantee",
    "Att. C 9.2",
    Standing.INTERPRETED,
    Grain.DAY,
    GROUP,
    ("scr",),
)
def scr_bpcg(facts: Facts) -> Term:
    """What the Minimum Payment Nomination (price_1) exceeds the LBMP revenue by.

    Capacity that was scheduled Day-Ahead has no nomination. The text nets over the call; we net
    over the day, like the other guarantees. A test earns no guarantee.
    """
    reduction = called_reduction(facts)
    held = da_mw(facts, "regulation")
    for product in RESERVES:
        held += da_mw(facts, product)
    cost = (guaranteed_rt_bid(facts)["price_1"] * greatest(reduction - held, 0)).named(
        "RT bid cost", "$"
    )
    return make_whole(
        cost - (zonal_rt_lbmp(facts) * reduction).named("RT revenue", "$"), facts.days
    )


@charge(
    "Day-Ahead demand-side guarantee",
    "Att. C 10.2",
    Standing.INTERPRETED,
    Grain.DAY,
    GROUP,
    ("demand_ancillary",),
)
def da_demand_ancillary_bpcg(facts: Facts) -> Term:
    """What the day's availability bids exceed its Day-Ahead ancillary revenue by.

    Non-synchronized reserve has no guarantee, and nor has a Local Generator's 30-minute reserve.
    """
    return make_whole(-da_net_revenue(facts), facts.days)


@charge(
    "Real-time demand-side guarantee",
    "Att. C 11.2",
    Standing.INTERPRETED,
    Grain.DAY,
    GROUP,
    ("demand_ancillary",),
)
def rt_demand_ancillary_bpcg(facts: Facts) -> Term:
    """What real-time changes took from the day's net ancillary revenue."""
    return make_whole(
        (da_net_revenue(facts) - total_net_revenue(facts)) * hours_long(facts), facts.days
    )
