"""What the guarantees share: the floor at zero, and net ancillary services revenue."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.market_time import clock
from shadowbook.model.money import cents_of, money
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.model.timeline import Axis
from shadowbook.model.words import listed
from shadowbook.rules.demand import below_threshold
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.output import reduction
from shadowbook.rules.inputs.prices import da_price, rt_price
from shadowbook.rules.inputs.schedules import da_mw, das, provides, rt_mw
from shadowbook.rules.services.voltage import hourly_voltage_pay, opportunity_rate
from shadowbook.terms.term import FALSE, ZERO, Provision, Term, greatest, least, total, where

GROUP = "Guarantees"
GUARANTEED = (*GENERATORS, "der_aggregation")


def make_whole(net_cost: Term, axis: Axis, name: str = "net cost of the day") -> Term:
    """What cost exceeds revenue by over each period, and why that is nothing when it is."""
    net = total(net_cost, axis).named(name, "$")
    values = net.on(axis)

    def why(period: int) -> str:
        surplus = cents_of(-values[period])
        return (
            f"revenue exceeded cost by {money(surplus)}" if surplus else "no cost was left unpaid"
        )

    return greatest(net, 0).citing(Provision(why, when=values <= 0, stops=True), axis)


def naming_hours(facts: Facts, reason: str, hours: Term) -> Callable[[int], str]:
    """For a day, the reason with the hours in which a condition holds."""

    def text(day: int) -> str:
        marked = hours.holds(facts.hours) & (facts.hours.within(facts.days) == day)
        found = [str(clock(start).hour) for start in facts.hours.starts[np.flatnonzero(marked)]]
        return f"{reason} in hour{'s' * (len(found) > 1)} {listed(found, most=4)}"

    return text


def unguaranteed_reduction(facts: Facts) -> Term:
    """MST 4.5.7.2: a DER's demand reduction below the Net Benefit Threshold earns no guarantee."""
    if facts.resource.type != "der_aggregation":
        return FALSE
    return (reduction(facts) > 0) & below_threshold(facts)


def _net_revenue(facts: Facts, margin: Callable[[str], Term]) -> Term:
    def of(product: str) -> Term:
        return margin(product) if provides(facts, product) else ZERO

    revenue = ZERO
    if provides(facts, "regulation"):
        revenue = greatest(of("regulation"), 0)
    synchronized = (das(facts) > 0) | facts.is_a("demand_ancillary")
    revenue = revenue + of("spin") if revenue is not ZERO else of("spin")
    if provides(facts, "reserve30"):
        revenue += where(synchronized, of("reserve30"), 0)
    if (voltage := hourly_voltage_pay(facts)) is not ZERO:
        revenue += where(das(facts) > 0, voltage, 0)
    return revenue


@shared
def da_net_revenue(facts: Facts) -> Term:
    """NASR, in $/h."""
    bid = guaranteed_da_bid(facts)

    def margin(product: str) -> Term:
        return da_mw(facts, product) * (da_price(facts, product) - bid[f"{product}_price"])

    return _net_revenue(facts, margin).named("NASR", "$/h", "Day-Ahead net ancillary revenue")


@shared
def total_net_revenue(facts: Facts) -> Term:
    """NASR over both markets, in $/h. Real-time reserve bids are zero."""

    def margin(product: str) -> Term:
        ahead, now = da_mw(facts, product), rt_mw(facts, product)
        paid = ahead * da_price(facts, product) + (now - ahead) * rt_price(facts, product)
        cost = guaranteed_da_bid(facts)[f"{product}_price"] * least(ahead, now)
        if product == "regulation":
            cost += guaranteed_rt_bid(facts)["regulation_price"] * greatest(now - ahead, 0)
        return paid - cost

    revenue = _net_revenue(facts, margin) + opportunity_rate(facts)
    return revenue.named("NASR total", "$/h", "Net ancillary revenue over both markets")
