"""Operating reserves: the three products in both markets, and the pick-up ratio."""

import numpy as np

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import during, event_mw, events, intervals_of
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.prices import PRODUCTS, da_price, hours_long, rt_price
from shadowbook.rules.inputs.schedules import da_mw, provides, rt_mw
from shadowbook.terms.term import ZERO, Label, Term, any_in, total, unless, where, worked

RESERVES = ("spin", "nonsync", "reserve30")
SERVICE_PROVIDERS = (*PRODUCERS, "demand_ancillary", "import", "condenser", "scr")


def _declare(product: str) -> None:
    def awarded(facts: Facts) -> Term:
        return da_mw(facts, product)

    def balanced(facts: Facts) -> Term:
        if not provides(facts, product):
            return ZERO
        return (rt_mw(facts, product) - da_mw(facts, product)) * hours_long(facts)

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
        """The change from the Day-Ahead award, at the real-time price."""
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
    return worked(
        label, facts.days, ratios, event_mw(facts, "pickup_request", "MW asked").otherwise(0)
    )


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
