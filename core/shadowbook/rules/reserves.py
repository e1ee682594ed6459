"""Operating reserves: the three products in both markets, and the pick-up ratio."""

import numpy as np

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.inputs.events import during, event_mw, events, intervals_of
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.prices import PRODUCTS, da_price, hours_long, rt_price
from shadowbook.rules.inputs.schedules import da_mw, provides, rt_mw
from shadowbook.rules.unknowns import hours_touched
from shadowbook.terms.term import (
    FALSE,
    ZERO,
    Label,
    Provision,
    Term,
    any_in,
    total,
    unless,
    where,
    worked,
)

RESERVES = ("spin", "nonsync", "reserve30")
SERVICE_PROVIDERS = (*PRODUCERS, "demand_ancillary", "import", "condenser", "scr")


@shared
def converted(facts: Facts) -> Term:
    """DSR 4.4.3: the hours in which an emergency call turns its reserves into a reduction."""
    if facts.resource.type == "scr":
        calls = events(facts, "scr_call")
    elif facts.resource.type == "demand_ancillary" and facts.resource.row.get("edrp"):
        calls = facts.records.rows("capacity_calls", facts.reach).where(call="edrp")
    else:
        return FALSE
    label = Label("‹called to reduce›", YES_NO, "NYISO takes no real-time offer in these hours")
    return hours_touched(facts, calls, label) if len(calls) else FALSE


@shared
def held_mw(facts: Facts, product: str) -> Term:
    """The real-time MW of a service. A converted hour has no reserves."""
    scheduled = rt_mw(facts, product)
    if product not in RESERVES or converted(facts) is FALSE:
        return scheduled
    text = "In an emergency demand response hour, its reserves become a demand reduction"
    none = ZERO.citing(Provision(text, "DSR 4.4.3", Standing.TARIFF), facts.intervals)
    why = (
        "its dispatch shows reserves in an hour when it was called to reduce, and they are left out"
    )
    none = none.assuming(
        why, "NYISO's real-time schedule (dispatch file)", scheduled.on(facts.intervals) > 0
    )
    return where(converted(facts), none, scheduled)


def _declare(product: str) -> None:
    def awarded(facts: Facts) -> Term:
        return da_mw(facts, product)

    def balanced(facts: Facts) -> Term:
        if not provides(facts, product):
            return ZERO
        return (held_mw(facts, product) - da_mw(facts, product)) * hours_long(facts)

    @charge(
        f"Day-Ahead {PRODUCTS[product]}",
        "ASM 6.6.1",
        Standing.TARIFF,
        Grain.HOUR,
        "Reserves",
        SERVICE_PROVIDERS,
        name=f"da_{product}",
        quantity=awarded,
    )
    def day_ahead(facts: Facts) -> Term:
        """The Day-Ahead award, at the price of the resource's zone."""
        return awarded(facts) * da_price(facts, product) if provides(facts, product) else ZERO

    @charge(
        f"Real-time {PRODUCTS[product]}",
        "ASM 6.7.3",
        Standing.TARIFF,
        Grain.HOUR,
        "Reserves",
        SERVICE_PROVIDERS,
        name=f"rt_{product}",
        quantity=balanced,
    )
    def real_time(facts: Facts) -> Term:
        """The change from the Day-Ahead award, at the real-time price.

        An emergency call turns a demand-side resource's reserves into a reduction (DSR 4.4.3).
        """
        return balanced(facts) * rt_price(facts, product) if provides(facts, product) else ZERO


for _product in RESERVES:
    _declare(_product)


def _pickup_ratio(facts: Facts, tripped: Term) -> Term:
    output, requests = actual(facts), events(facts, "pickup_request")
    asked, provided = np.zeros((2, len(facts.days)))
    for request in requests.records():
        start, mw = request["start"], np.nan if request["mw"] is None else request["mw"]
        inside = intervals_of(facts, start, request["end"])
        hour = facts.hours.inside(Span.around(start, Grain.HOUR))
        if (
            inside.start
            and inside.stop > inside.start
            and not tripped.holds(facts.hours)[hour].any()
        ):
            day = facts.days.holding(np.array([start]))
            rise = output.values[inside.stop - 1] - output.values[inside.start - 1]
            asked[day] += mw
            provided[day] += np.clip(rise, 0, mw)
    ratios = np.where(asked == 0, 1.0, provided / np.where(asked == 0, np.nan, asked))
    about = "The day's MW picked up over MW asked for, leaving out hours in which the unit tripped"
    label = Label(
        "pick-up ratio", "", about, "output around each request, and its mw (events file)"
    )
    asked_for = event_mw(facts, "pickup_request", "MW asked").blank_as(0)
    answered = where(during(facts, "pickup_request"), output, 0)
    return worked(label, facts.days, ratios, asked_for, answered, minds_gaps=True)


@charge("Reserve pick-up shortfall", "ASM 6.11", Standing.TARIFF, Grain.DAY, "Reserves", PRODUCERS)
def reserve_pickup(facts: Facts) -> Term:
    """The day's reserve payments, cut by the share of pick-ups that the unit did not deliver.

    The manual strikes this rule out, so it is off unless the setting pickup_ratio is on.
    """
    off = facts.chosen("pickup_ratio", "off")
    if off.op == "constant" and off.holds():
        return unless(off, "the setting pickup_ratio is off", ZERO)
    tripped = any_in(during(facts, "tripped"), facts.hours)
    paid = sum((da_mw(facts, product) * da_price(facts, product) for product in RESERVES), ZERO)
    payments = total(where(tripped, 0, paid), facts.days).named("reserve payments", "$")
    return unless(
        off, "the setting pickup_ratio is off", (_pickup_ratio(facts, tripped) - 1) * payments
    )
