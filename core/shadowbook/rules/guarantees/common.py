"""What the guarantees share: the floor at zero, and net ancillary services revenue."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import HOUR_SECONDS, clock
from shadowbook.model.money import cents_of, money
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.model.timeline import Axis
from shadowbook.model.words import listed
from shadowbook.rules.demand import below_threshold
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.rules.inputs.output import actual, reduction
from shadowbook.rules.inputs.prices import da_price, rt_price
from shadowbook.rules.inputs.schedules import da_mw, das, provides
from shadowbook.rules.reserves import held_mw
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


def unless_next_bid_differs(facts: Facts, figure: Term, counts: Flags) -> Term:
    """Att. C 4.3: the day's last minutes take the next day's bid, which may not be on file yet."""
    axis, hour = facts.intervals, facts.intervals.within(facts.hours)
    minutes = np.where(in_pickup(facts).holds(axis), 50, 55)
    late = axis.starts % HOUR_SECONDS >= minutes * 60
    unbid = ~facts.whole_days(facts.has_rows("bids"))
    unsure = counts & late & np.append(unbid[1:], False)[hour]
    why = "the next day's first bid is not on file, so the day's last minutes keep their own"
    return figure.assuming(why, "the next day's bids (bids file)", unsure, axis)


def _net_revenue(facts: Facts, margin: Callable[[str], Term], on_line: Term) -> Term:
    """30-minute reserve and voltage support count only while it is `on_line`."""

    def of(product: str) -> Term:
        return margin(product) if provides(facts, product) else ZERO

    revenue = ZERO
    if provides(facts, "regulation"):
        revenue = greatest(of("regulation"), 0)
    # A Local Generator's 30-minute reserve is not synchronized, and that has no guarantee.
    synchronized = where(
        facts.is_a("demand_ancillary"), ~facts.is_marked("local_generator"), on_line
    )
    revenue = revenue + of("spin") if revenue is not ZERO else of("spin")
    if provides(facts, "reserve30"):
        revenue += where(synchronized, of("reserve30"), 0)
    if (voltage := hourly_voltage_pay(facts)) is not ZERO:
        revenue += where(on_line, voltage, 0)
    return revenue


@shared
def da_net_revenue(facts: Facts) -> Term:
    """NASR, in $/h."""
    bid = guaranteed_da_bid(facts)

    def margin(product: str) -> Term:
        return da_mw(facts, product) * (da_price(facts, product) - bid[f"{product}_price"])

    revenue = _net_revenue(facts, margin, das(facts) > 0)
    return revenue.named("NASR", "$/h", "Day-Ahead net ancillary revenue")


@shared
def total_net_revenue(facts: Facts) -> Term:
    """NASR over both markets, in $/h. Real-time reserve bids are zero."""

    def margin(product: str) -> Term:
        ahead, now = da_mw(facts, product), held_mw(facts, product)
        paid = ahead * da_price(facts, product) + (now - ahead) * rt_price(facts, product)
        cost = guaranteed_da_bid(facts)[f"{product}_price"] * least(ahead, now)
        if product == "regulation":
            cost += guaranteed_rt_bid(facts)["regulation_price"] * greatest(now - ahead, 0)
        return paid - cost

    on_line = (das(facts) > 0) | (actual(facts) > 0)
    revenue = _net_revenue(facts, margin, on_line) + opportunity_rate(facts)
    return revenue.named("NASR total", "$/h", "Net ancillary revenue over both markets")
