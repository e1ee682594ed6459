"""One resource's best day, with the prices, costs and assumptions behind it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.commitment.costs import Costs
from shadowbook.commitment.hourly import clock_hours, named_hours
from shadowbook.commitment.offers import OfferMaker, require_plannable
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import SERVICES, Conditions, Offer, Schedule
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model.arrays import Ints
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import to_cents
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import figure, listed
from shadowbook.planning.expected_prices import ExpectedPrices, prices_expected
from shadowbook.rules.inputs.prices import PRODUCTS

PRICE_TAKER = "The bid is assumed not to move prices."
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
    #: One of `expected_prices.SOURCES`. Naming days in `like` chooses those.
    prices: str = "auto"
    like: Sequence[date] = ()
    conditions: Conditions = field(default_factory=Conditions)
    storage: StorageChoices = field(default_factory=StorageChoices)
    #: Costs and limits to use in place of the book's.
    costs: Costs | None = None


@dataclass(frozen=True)
class Plan:
    resource: Resource
    day: date
    expected: ExpectedPrices
    costs: Costs
    offer: Offer
    conditions: Conditions
    schedule: Schedule
    notes: list[str]

    @cached_property
    def table(self) -> pd.DataFrame:
        """One row an hour. Revenue and cost are each rounded once; profit is their difference."""
        schedule = self.schedule
        revenue = to_cents(schedule.revenue(self.expected.prices))
        cost = to_cents(schedule.cost(self.offer))
        level = np.nan if schedule.level_mwh is None else schedule.level_mwh
        return pd.DataFrame(
            {
                "start": self.costs.bids.times,
                "lbmp": self.expected.prices["lbmp"],
                "energy_mw": schedule.energy_mw,
                **{f"{product}_mw": schedule.service_mw[product] for product in SERVICES},
                "starts": schedule.starts.astype(np.int64),
                "level_mwh": level,
                "revenue_cents": revenue,
                "cost_cents": cost,
                "profit_cents": revenue - cost,
            }
        )

    @property
    def profit_cents(self) -> int:
        return int(self.table["profit_cents"].sum())


def hours_named(text: str, day: date) -> tuple[int, ...]:
    """The positions in the day of hours beginning such as `7-10, 17`."""
    wanted: set[int] = set()
    for part in text.replace("–", "-").replace(" - ", "-").replace(",", " ").split():
        first, _, last = part.partition("-")
        ends = (first, last or first)
        if not all(end.isdecimal() for end in ends) or not int(ends[0]) <= int(ends[1]) <= 23:
            raise ShadowbookError(f"'{part}' names no hours. Write hours beginning, as 7-10, 17.")
        wanted.update(range(int(ends[0]), int(ends[1]) + 1))
    return tuple(np.flatnonzero(np.isin(clock_hours(day), list(wanted))).tolist())


def _left_out(resource: Resource, offer: Offer, expected: ExpectedPrices, hours: Ints) -> list[str]:
    unpriced, notes = [], []
    for product in SERVICES:
        missing = np.isnan(expected.prices.get(product, np.full(len(hours), np.nan)))
        if missing.all():
            unpriced.append(product)
        elif product in offer.services and missing.any():
            notes.append(
                f"There is no price for {PRODUCTS[product]} at {named_hours(hours[missing])}, "
                "so it is left out then."
            )
    if unpriced:
        zone = "" if resource.zone else " (the resource has no zone)"
        products = listed(PRODUCTS[product] for product in unpriced)
        notes.append(f"Left out, for want of prices{zone}: {products}.")
    if unoffered := [p for p in SERVICES if p not in offer.services and p not in unpriced]:
        notes.append(
            f"Left out, since it is not offered: {listed(map(PRODUCTS.__getitem__, unoffered))}."
        )
    if "regulation" in offer.services and "regulation" not in unpriced:
        notes.append("Regulation is assumed to use no net energy. Movement pay is not counted.")
    return notes


def _standing_notes(resource: Resource, conditions: Conditions, bids: Rows) -> list[str]:
    notes, before = [], conditions.before
    if resource.type == "generator":
        held = "" if math.isinf(before.hours) else f" for {figure(before.hours)} hours"
        state = f"has been {'on' if before.running else 'off'}{held} at midnight"
        cut = "" if conditions.finish_runs else ", and the end of the day may cut a run short"
        notes.append(
            f"The unit {state if before.running or held else 'begins off and free to start'}{cut}."
        )
    if resource.type in ("wind", "solar", "run_of_river"):
        notes.append("The whole of each hour's UOL is assumed to be available.")
    if resource.type == "storage" and np.nan_to_num(bids["price_1"]).any():
        notes.append("Its curve is taken as the cost of discharging and the worth of charging.")
    if np.isin(bids["mode"], ("self_fixed", "self_flexible", "iso_fixed")).any():
        notes.append("The bid's own mode does not bind the plan.")
    return [*notes, PRICE_TAKER]


def _check(resource: Resource, request: PlanRequest) -> None:
    conditions, storage = request.conditions, request.storage
    require_plannable(resource)
    amounts = (
        *(conditions.before.output_mw, conditions.least_mwh, conditions.most_mwh),
        *(conditions.most_starts, storage.storage_mwh, storage.beginning_mwh, storage.end_mwh),
    )
    if not conditions.before.hours >= 0 or any(
        amount is not None and not 0 <= amount < 1e9 for amount in amounts
    ):
        raise ShadowbookError("A plan's hours, MW, MWh and starts must be numbers from zero up.")
    if storage.efficiency is not None and not 0 < storage.efficiency <= 1:
        raise ShadowbookError("The efficiency must be above 0 and at most 1.")
    stores = resource.type in STORES
    if not stores and storage != StorageChoices():
        raise ShadowbookError(f"{resource.name} is not storage, so it has no energy level.")
    thermal = replace(conditions, must_stop=(), least_mwh=None, most_mwh=None)
    if stores and thermal != Conditions():
        raise ShadowbookError(f"{resource.name} is storage, which is always on and has no starts.")


def make_plan(
    records: Records, settings: Settings, resource: Resource, day: date, request: PlanRequest
) -> Plan:
    _check(resource, request)
    expected = prices_expected(records, resource, settings, day, request.prices, request.like)
    unit = UnitCosts(records, resource, settings, Span.of_day(day), later=True)
    costs = unit.outages.derated(request.costs) if request.costs else unit.required(day)
    maker = OfferMaker(records, resource, settings, request.storage)
    offer = maker.at_cost(costs)
    schedule = best_schedule(offer, expected.prices, request.conditions)
    notes = [
        f"Prices: {expected.source}.",
        *expected.notes,
        f"Costs: {costs.source}.",
        *costs.notes,
        *_left_out(resource, offer, expected, costs.bids.times),
        *maker.notes,
        *_standing_notes(resource, request.conditions, costs.bids),
    ]
    return Plan(resource, day, expected, costs, offer, request.conditions, schedule, notes)
