"""What the guarantees share: the floor at zero, and net ancillary services revenue."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.market_time import clock
from shadowbook.model.money import cents_of, money
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.model.timeline import Axis
from shadowbook.model.words import listed
from shadowbook.rules.demand import below_threshold
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.output import reduction
from shadowbook.rules.inputs.prices import da_price, rt_price
from shadowbook.rules.inputs.schedules import da_mw, das, provides, rt_mw
from shadowbook.rules.services.voltage import hourly_voltage_pay, opportunity_rate
from shadowbook.rules.unit import Unit, shared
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


def naming_hours(unit: Unit, reason: str, hours: Term) -> Callable[[int], str]:
    """For a day, the reason with the hours in which a condition holds."""

    def text(day: int) -> str:
        marked = hours.holds(unit.hours) & (unit.hours.within(unit.days) == day)
        found = [str(clock(start).hour) for start in unit.hours.starts[np.flatnonzero(marked)]]
        return f"{reason} in hour{'s' * (len(found) > 1)} {listed(found, most=4)}"

    return text


def unguaranteed_reduction(unit: Unit) -> Term:
    """MST 4.5.7.2: a DER's demand reduction below the Net Benefit Threshold earns no guarantee."""
    if unit.resource.type != "der_aggregation":
        return FALSE
    return (reduction(unit) > 0) & below_threshold(unit)


def _net_revenue(unit: Unit, margin: Callable[[str], Term]) -> Term:
    def of(product: str) -> Term:
        return margin(product) if provides(unit, product) else ZERO

    revenue = ZERO
    if provides(unit, "regulation"):
        revenue = greatest(of("regulation"), 0)
    synchronized = (das(unit) > 0) | unit.is_a("demand_ancillary")
    revenue = revenue + of("spin") if revenue is not ZERO else of("spin")
    if provides(unit, "reserve30"):
        revenue += where(synchronized, of("reserve30"), 0)
    if (voltage := hourly_voltage_pay(unit)) is not ZERO:
        revenue += where(das(unit) > 0, voltage, 0)
    return revenue


@shared
def da_net_revenue(unit: Unit) -> Term:
    """NASR, in $/h."""
    bid = guaranteed_da_bid(unit)

    def margin(product: str) -> Term:
        return da_mw(unit, product) * (da_price(unit, product) - bid[f"{product}_price"])

    return _net_revenue(unit, margin).named("NASR", "$/h", "Day-Ahead net ancillary revenue")


@shared
def total_net_revenue(unit: Unit) -> Term:
    """NASR over both markets, in $/h. Real-time reserve bids are zero."""

    def margin(product: str) -> Term:
        ahead, now = da_mw(unit, product), rt_mw(unit, product)
        paid = ahead * da_price(unit, product) + (now - ahead) * rt_price(unit, product)
        cost = guaranteed_da_bid(unit)[f"{product}_price"] * least(ahead, now)
        if product == "regulation":
            cost += guaranteed_rt_bid(unit)["regulation_price"] * greatest(now - ahead, 0)
        return paid - cost

    revenue = _net_revenue(unit, margin) + opportunity_rate(unit)
    return revenue.named("NASR total", "$/h", "Net ancillary revenue over both markets")
