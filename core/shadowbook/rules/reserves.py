"""Operating reserves: the three products in both markets, and the pick-up ratio."""

import numpy as np

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules.catalogue import charge
from shadowbook.rules.inputs.events import during, event_mw, events, intervals_of
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.prices import PRODUCTS, da_price, hours_long, rt_price
from shadowbook.rules.inputs.schedules import da_mw, provides, rt_mw
from shadowbook.rules.unit import Unit
from shadowbook.terms.term import ZERO, Label, Term, any_in, total, unless, where, worked

RESERVES = ("spin", "nonsync", "reserve30")
SERVICE_PROVIDERS = (*PRODUCERS, "demand_ancillary", "import", "condenser", "scr")


def _declare(product: str) -> None:
    def awarded(unit: Unit) -> Term:
        return da_mw(unit, product)

    def balanced(unit: Unit) -> Term:
        if not provides(unit, product):
            return ZERO
        return (rt_mw(unit, product) - da_mw(unit, product)) * hours_long(unit)

    @charge(
        f"Day-Ahead {PRODUCTS[product]}", "ASM 6.6.1", Standing.TARIFF, Grain.HOUR, "Reserves",
        SERVICE_PROVIDERS, name=f"da_{product}", quantity=awarded,
    )  # fmt: skip
    def day_ahead(unit: Unit) -> Term:
        """The Day-Ahead award, at the price of the resource's zone."""
        return awarded(unit) * da_price(unit, product) if provides(unit, product) else ZERO

    @charge(
        f"Real-time {PRODUCTS[product]}", "ASM 6.7.3", Standing.TARIFF, Grain.HOUR, "Reserves",
        SERVICE_PROVIDERS, name=f"rt_{product}", quantity=balanced,
    )  # fmt: skip
    def real_time(unit: Unit) -> Term:
        """The change from the Day-Ahead award, at the real-time price."""
        return balanced(unit) * rt_price(unit, product) if provides(unit, product) else ZERO


for _product in RESERVES:
    _declare(_product)


def _pickup_ratio(unit: Unit, tripped: Term) -> Term:
    output, requests = actual(unit), events(unit, "pickup_request")
    asked, provided = np.zeros((2, len(unit.days)))
    for request in requests.records():
        start, mw = request["start"], np.nan if request["mw"] is None else request["mw"]
        inside = intervals_of(unit, start, request["end"])
        hour = unit.hours.inside(Span.around(start, Grain.HOUR))
        if (
            inside.start
            and inside.stop > inside.start
            and not tripped.holds(unit.hours)[hour].any()
        ):
            day = unit.days.holding(np.array([start]))
            rise = output.values[inside.stop - 1] - output.values[inside.start - 1]
            asked[day] += mw
            provided[day] += np.clip(rise, 0, mw)
    ratios = np.where(asked == 0, 1.0, provided / np.where(asked == 0, np.nan, asked))
    about = "The day's MW picked up over MW asked for, leaving out hours in which the unit tripped"
    label = Label(
        "pick-up ratio", "", about, "output around each request, and its mw (events file)"
    )
    return worked(
        label, unit.days, ratios, event_mw(unit, "pickup_request", "MW asked").otherwise(0)
    )


@charge("Reserve pick-up shortfall", "ASM 6.11", Standing.TARIFF, Grain.DAY, "Reserves", PRODUCERS)
def reserve_pickup(unit: Unit) -> Term:
    """The day's reserve payments, cut by the share of pick-ups that the unit did not deliver.

    The manual strikes this rule out, so it is off unless the setting pickup_ratio is on.
    """
    off = unit.chosen("pickup_ratio", "off")
    if off.op == "constant" and off.holds():
        return unless(off, "the setting pickup_ratio is off", ZERO)
    tripped = any_in(during(unit, "tripped"), unit.hours)
    paid = sum((da_mw(unit, product) * da_price(unit, product) for product in RESERVES), ZERO)
    payments = total(where(tripped, 0, paid), unit.days).named("reserve payments", "$")
    return unless(
        off, "the setting pickup_ratio is off", (_pickup_ratio(unit, tripped) - 1) * payments
    )
