"""The guarantees of an import. One resource is one transaction."""

import numpy as np

from shadowbook.model.curves import Curves
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import YES_NO, Facts
from shadowbook.rules.guarantees.common import GROUP, make_whole
from shadowbook.rules.inputs.bids import area_under, guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import during, events
from shadowbook.rules.inputs.prices import da_lbmp, hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, das, dispatched
from shadowbook.rules.unknowns import either_way, hours_touched
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Label,
    Term,
    any_in,
    greatest,
    least,
    total,
    unless,
    where,
    worked,
)


def _unless_wheeled(facts: Facts, paid: Term) -> Term:
    why = "not eligible: it is a leg of a wheel through"
    return unless(facts.is_marked("wheel_through"), why, paid, "Att. C 4.10.3")


@charge("Day-Ahead import guarantee", "Att. C 3.3", Standing.TARIFF, Grain.DAY, GROUP, ("import",))
def da_import_bpcg(facts: Facts) -> Term:
    """What the day's decremental bids exceed its Day-Ahead revenue by. A wheel earns none."""
    cost = guaranteed_da_bid(facts).area("DA energy cost", 0, das(facts)).named("DA bid cost", "$")
    revenue = (da_lbmp(facts) * das(facts)).named("DA revenue", "$")
    return _unless_wheeled(facts, make_whole(cost - revenue, facts.days))


@charge("Real-time import guarantee", "Att. C 6.3", Standing.TARIFF, Grain.DAY, GROUP, ("import",))
def rt_import_bpcg(facts: Facts) -> Term:
    """What the bids for MW beyond the Day-Ahead schedule exceed their real-time revenue by.

    Hours in which the interface is export constrained are left out. A wheel earns none.
    """
    top = greatest(base_point(facts), das(facts)).named("to", "MW")
    area = guaranteed_rt_bid(facts).area("RT energy cost", das(facts), top)
    cost = (area * hours_long(facts)).named("RT bid cost", "$")
    revenue = (rt_lbmp(facts) * (top - das(facts)) * hours_long(facts)).named("RT revenue", "$")
    label = Label("‹export constrained›", YES_NO, "The hours that such an event touches")
    constrained = hours_touched(facts, events(facts, "export_constrained"), label)
    return _unless_wheeled(facts, make_whole(where(constrained, 0, cost - revenue), facts.days))


def _taken_as_met(facts: Facts, condition: Term, why: str, supply: str) -> Term:
    unknown = np.isnan(condition.on(facts.intervals))
    met = worked(Label("‹taken as met›", YES_NO), facts.intervals, np.ones(len(unknown)))
    return condition.otherwise(either_way(met, unknown, why, supply))


def _margin_curtailed(facts: Facts) -> Term:
    """In $/h. A bid below zero counts as zero."""
    bid, flow = guaranteed_da_bid(facts), least(base_point(facts), das(facts)).named("from", "MW")
    curves = bid.curves(facts.intervals)
    label = Label("bid cost saved", "$/h", "The area under the Day-Ahead bid, where it is above 0")
    floored = Curves(curves.tops, np.maximum(curves.prices, 0))
    saved = area_under(floored, label, flow, das(facts), bid.curve)
    return rt_lbmp(facts) * (das(facts) - flow) - saved


def _rt_bid_at_schedule(facts: Facts) -> Term:
    bid = guaranteed_rt_bid(facts)
    prices = bid.curves(facts.hours).price_at(das(facts).values)
    label = Label("RT bid at DAS", "$/MWh", "The price of the step that holds the schedule")
    return worked(label, facts.hours, prices, bid.curve, das(facts), minds_gaps=True)


@charge(
    "Import curtailment guarantee",
    "MST 4.5.2.2, 25",
    Standing.RECONSTRUCTED,
    Grain.DAY,
    "Margin assurance",
    ("import",),
)
def import_curtailment(facts: Facts) -> Term:
    """The Day-Ahead margin lost in each hour when NYISO curtailed the import."""
    curtailed, none = (
        during(facts, "curtailed"),
        "NYISO did not curtail it (events file, curtailed)",
    )
    if curtailed is FALSE:
        return unless(1, none, ZERO)
    offered = dispatched(facts, "profile_mw", "RT profile") >= das(facts)
    why = "no profile_mw is given, so the profile is taken to cover DAS"
    offered = _taken_as_met(facts, offered, why, "its profile (dispatch file, column profile_mw)")
    cheap = _rt_bid_at_schedule(facts) <= facts.setting("default_decremental_bid")
    why = "the real-time bid is taken to be at most default_decremental_bid"
    cheap = _taken_as_met(facts, cheap, why, "the setting default_decremental_bid (Rules page)")
    eligible = (curtailed & offered & cheap).named("‹interval eligible›", YES_NO)
    lost = where(eligible, _margin_curtailed(facts) * hours_long(facts), 0)
    paid = total(make_whole(lost, facts.hours, "margin lost in the hour"), facts.days)
    why = "not eligible: its profile was below DAS, or its bid above the default"
    paid = unless(~any_in(eligible, facts.days), why, paid, "MST 4.5.2.2")
    return _unless_wheeled(facts, unless(~any_in(curtailed, facts.days), none, paid))
