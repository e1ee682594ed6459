"""The guarantees of an import. One resource is one transaction, and its bid is `price_1`."""

from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import YES_NO, Facts
from shadowbook.rules.guarantees.common import GROUP, make_whole
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import during
from shadowbook.rules.inputs.prices import da_lbmp, hours_long, rt_lbmp
from shadowbook.rules.inputs.schedules import base_point, das, dispatched
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Provision,
    Term,
    any_in,
    greatest,
    term,
    total,
    unless,
    where,
)


@charge("Day-Ahead import guarantee", "Att. C 3.3", Standing.TARIFF, Grain.DAY, GROUP, ("import",))
def da_import_bpcg(facts: Facts) -> Term:
    """What the day's decremental bids exceed its Day-Ahead revenue by."""
    cost = (guaranteed_da_bid(facts)["price_1"] * das(facts)).named("DA bid cost", "$")
    revenue = (da_lbmp(facts) * das(facts)).named("DA revenue", "$")
    return make_whole(cost - revenue, facts.days)


@charge("Real-time import guarantee", "Att. C 6.3", Standing.TARIFF, Grain.DAY, GROUP, ("import",))
def rt_import_bpcg(facts: Facts) -> Term:
    """What the bids for MW beyond the Day-Ahead schedule exceed their real-time revenue by.

    Intervals in which the interface is export constrained are left out.
    """
    extra = (greatest(base_point(facts) - das(facts), 0) * hours_long(facts)).named(
        "extra energy", "MWh"
    )
    cost = (guaranteed_rt_bid(facts)["price_1"] * extra).named("RT bid cost", "$")
    revenue = (rt_lbmp(facts) * extra).named("RT revenue", "$")
    return make_whole(where(during(facts, "export_constrained"), 0, cost - revenue), facts.days)


def _assumed(facts: Facts, condition: Term, why: str) -> Term:
    return condition.otherwise(term(1).citing(Provision(why, estimate=True), facts.intervals))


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
    cheap = guaranteed_rt_bid(facts)["price_1"] <= facts.setting("default_decremental_bid")
    eligible = (
        curtailed
        & _assumed(facts, offered, "no profile_mw is given, so the profile is taken to cover DAS")
        & _assumed(facts, cheap, "the real-time bid is taken to be at most default_decremental_bid")
    ).named("‹interval eligible›", YES_NO)
    margin = rt_lbmp(facts) - greatest(guaranteed_da_bid(facts)["price_1"], 0)
    lost = margin * greatest(das(facts) - base_point(facts), 0) * hours_long(facts)
    paid = total(
        make_whole(where(eligible, lost, 0), facts.hours, "margin lost in the hour"), facts.days
    )
    why = "not eligible: its profile was below DAS, or its bid above the default"
    paid = unless(~any_in(eligible, facts.days), why, paid, "MST 4.5.2.2")
    return unless(~any_in(curtailed, facts.days), none, paid)
