"""One resource's best day or days, with the prices, costs and assumptions behind it."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.commitment.costs import Costs
from shadowbook.commitment.hourly import onto_day
from shadowbook.commitment.offers import PLANNED_TYPES, OfferMaker, require_plannable
from shadowbook.commitment.optimiser.joining import joined
from shadowbook.commitment.optimiser.solve import best_at_site, best_schedule
from shadowbook.commitment.optimiser.terms import SERVICES, Conditions, Offer, Prices, Schedule
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.commitment.unit_costs import UnitCosts, with_wear
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.clock_hours import day_title, hour_label
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import HOUR_SECONDS, Span, clock, midnight
from shadowbook.model.money import money, to_cents
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import listed
from shadowbook.planning.plan_notes import service_notes, standing_notes
from shadowbook.planning.prices.accuracy import Accuracy, likely_range
from shadowbook.planning.prices.expected import MOST_DAYS, ExpectedPrices, Forecaster
from shadowbook.rules.capacity.sites import site_limit_mw

#: The title of each of a plan's quantities.
PLAN_QUANTITIES = {
    "energy_mw": "Energy MW",
    "regulation_mw": "Regulation MW",
    "spin_mw": "Spinning MW",
    "nonsync_mw": "Non-sync MW",
    "reserve30_mw": "30-minute MW",
}


@dataclass(frozen=True)
class PlanRequest:
    #: One of `prices.expected.SOURCES`. Naming days in `like` chooses those.
    prices: str = "auto"
    like: Sequence[date] = ()
    conditions: Conditions = field(default_factory=Conditions)
    storage: StorageChoices = field(default_factory=StorageChoices)
    #: Costs and limits to use in place of the book's.
    costs: Costs | None = None
    #: Planned as one. The first is the one that is bid.
    days: int = 1


@dataclass(frozen=True)
class Plan:
    resource: Resource
    day: date
    expected: ExpectedPrices
    #: The first day's. The prices, the offer and the schedule run over every day.
    costs: Costs
    offer: Offer
    conditions: Conditions
    schedule: Schedule
    notes: list[str]
    accuracy: Accuracy | None = None

    @property
    def hours(self) -> Ints:
        return midnight(self.day) + HOUR_SECONDS * np.arange(len(self.offer), dtype=np.int64)

    @property
    def hour_labels(self) -> list[str]:
        named = self.days > 1
        return [f"{clock(t):%a} " * named + hour_label(t) for t in self.hours.tolist()]

    @property
    def days(self) -> int:
        return len(self.offer.midnights) + 1

    @property
    def band(self) -> Floats:
        """The likely low and high of each LBMP of the first day. NaN where it is not known."""
        lbmp, size = self.expected.prices["lbmp"], len(self.costs.bids)
        band = np.full((2, len(lbmp)), np.nan)
        if self.accuracy:
            band[:, :size] = self.accuracy.band(lbmp[:size])
        return band

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row an hour. Revenue and cost are each rounded once; profit is their difference."""
        schedule = self.schedule
        revenue = to_cents(schedule.revenue(self.expected.prices))
        cost = to_cents(schedule.cost(self.offer))
        level = np.nan if schedule.level_mwh is None else schedule.level_mwh
        return pd.DataFrame(
            {
                "start": self.hours,
                "lbmp": self.expected.prices["lbmp"],
                "energy_mw": schedule.energy_mw,
                **{f"{product}_mw": schedule.service_mw[product] for product in SERVICES},
                "starts": schedule.starts.astype(np.int64),
                "level_mwh": level,
                "revenue_cents": revenue,
                "cost_cents": cost,
                "profit_cents": revenue - cost,
                "lbmp_low": self.band[0],
                "lbmp_high": self.band[1],
            }
        )

    @property
    def profit_cents(self) -> int:
        return int(self.table["profit_cents"].sum())

    @property
    def verdict(self) -> str:
        """The profit, and the range of the first day's if its schedule were locked."""
        size = len(self.costs.bids)
        first = int(self.table["profit_cents"][:size].sum())
        text = f"Profit of {money(first)} on {day_title(self.day)}"
        if self.accuracy:
            moved = to_cents(likely_range(self.accuracy.errors @ self.schedule.energy_mw[:size]))
            low, high = (money(round(first + cents, -2))[:-3] for cents in moved.tolist())
            text += f" (likely {low} to {high})"
        return (
            text + f", and {money(self.profit_cents)} over {self.days} days" * (self.days > 1) + "."
        )


def in_service(records: Records, day: date) -> list[Resource]:
    """Each as it stands that day."""
    return [each.on(day) for each in resources_in(records).values() if each.in_service(day)]


def require_horizon(days: int) -> None:
    if not 1 <= days <= MOST_DAYS:
        raise ShadowbookError(f"A plan looks over 1 to {MOST_DAYS} days.")


def _check(resource: Resource, request: PlanRequest) -> None:
    conditions, storage = request.conditions, request.storage
    require_plannable(resource)
    require_horizon(request.days)
    amounts = (
        *(conditions.before.output_mw, conditions.least_mwh, conditions.most_mwh),
        *(conditions.most_starts, *astuple(storage)),
    )
    if not conditions.before.hours >= 0 or any(
        amount is not None and not 0 <= amount < 1e9 for amount in amounts
    ):
        raise ShadowbookError(
            "A plan's hours, MW, MWh, costs and starts must be numbers from zero up."
        )
    if storage.efficiency is not None and not 0 < storage.efficiency <= 1:
        raise ShadowbookError("The efficiency must be above 0 and at most 1.")
    stores = resource.type in STORES
    if not stores and storage != StorageChoices():
        raise ShadowbookError(f"{resource.name} is not storage, so it has no energy level.")
    thermal = replace(conditions, must_stop=(), least_mwh=None, most_mwh=None)
    if stores and thermal != Conditions():
        raise ShadowbookError(f"{resource.name} is storage, which is always on and has no starts.")


def _daily_costs(unit: UnitCosts, days: list[date], request: PlanRequest) -> list[Costs]:
    if own := request.costs:
        costs = [unit.outages.derated(replace(own, bids=onto_day(own.bids, d))) for d in days]
    else:
        costs = [unit.required(day) for day in days]
    wear = request.storage.wear_cost
    return costs if wear is None else [with_wear(each, wear) for each in costs]


Neighbours = dict[str, Offer | None]


def _neighbours(maker: OfferMaker, span: Span, bid_day: date) -> Neighbours:
    """The others at the resource's site. None for one whose costs are not known."""
    records, settings, own = maker.records, maker.settings, maker.resource
    found: Neighbours = {}
    for other in in_service(records, span.first_day):
        if other.name != own.name and other.is_at(own.row.get("site")):
            unit, its = (
                UnitCosts(records, other, settings, span, later=True, bid_day=bid_day),
                OfferMaker(records, other, settings, shares_site=True),
            )
            costs = [*map(unit.on, span.days())] if other.type in PLANNED_TYPES else [None]
            found[other.name] = joined([its.at_cost(c) for c in costs if c]) if all(costs) else None
    return found


def _solved(
    maker: OfferMaker,
    span: Span,
    neighbours: Neighbours,
    offer: Offer,
    prices: Prices,
    asked: Conditions,
) -> Schedule:
    """Co-located resources share one point of injection, and so one price."""
    planned = {name: its for name, its in neighbours.items() if its}
    if not planned:
        return best_schedule(offer, prices, asked)
    maker.notes[f"It is planned with {listed(planned)}, within their site's limits."] = None
    if unknown := [name for name in neighbours if name not in planned]:
        maker.notes[f"Left out of the site, for want of costs: {listed(unknown)}."] = None
    units = [(offer, prices, asked), *((its, prices, Conditions()) for its in planned.values())]
    ways = ("injection", "withdrawal")
    limits = (site_limit_mw(maker.records, maker.resource, span.hours(), way) for way in ways)
    return best_at_site(units, *limits)[0]


def make_plan(
    records: Records, settings: Settings, resource: Resource, day: date, request: PlanRequest
) -> Plan:
    _check(resource := resource.on(day), request)
    if not resource.in_service(day):
        raise ShadowbookError(f"{resource.name} is not in service on {day}.")
    span, asked = Span.of_day(day).padded(0, request.days - 1), request.conditions
    forecaster = Forecaster(records, resource, settings, Span.of_day(day))
    expected = forecaster.expected(day, request.prices, request.like, request.days)
    accuracy = forecaster.accuracy(day, expected.kind)
    # Only hindsight may see the fuel prices of the later days.
    bid_day = date.max if expected.kind == "actual" else day
    unit = UnitCosts(records, resource, settings, span, later=True, bid_day=bid_day)
    costs, maker = (
        _daily_costs(unit, span.days(), request),
        OfferMaker(records, resource, settings, request.storage),
    )
    neighbours = _neighbours(maker, span, bid_day)
    maker.shares_site = any(neighbours.values())
    offer = joined([maker.at_cost(each) for each in costs])
    schedule = _solved(maker, span, neighbours, offer, expected.prices, asked)
    notes = [
        *filter(None, [expected.warning]),
        f"Prices: {expected.source}.",
        *([accuracy.summary] if accuracy else []),
        *expected.notes,
        f"Costs: {costs[0].source}.",
        *costs[0].notes,
        *(
            f"{day_title(d)}: {n}"
            for d, c in zip(span.days()[1:], costs[1:], strict=True)
            for n in c.notes
            if "outage" in n
        ),
        *service_notes(resource, offer, expected.prices, span.hours()),
        *maker.notes,
        *standing_notes(resource, offer, asked, costs[0].bids),
    ]
    return Plan(resource, day, expected, costs[0], offer, asked, schedule, notes, accuracy)
