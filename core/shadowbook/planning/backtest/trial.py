"""Runs scenarios over past days, a month at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.commitment.costs import CostHistory, Costs, with_costs_of
from shadowbook.commitment.hourly import day_title, is_bid, onto_day
from shadowbook.commitment.offers import OfferMaker, require_plannable
from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.commitment.optimiser.terms import Conditions, Offer, State, or_zero
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, midnight
from shadowbook.model.money import to_cents
from shadowbook.model.parameters import Settings
from shadowbook.model.progress import Progress, silent
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import count, listed
from shadowbook.planning.backtest.awards import Award, award, hindsight, state_on
from shadowbook.planning.backtest.results import Backtest
from shadowbook.planning.backtest.settling import Intervals, settle_awards
from shadowbook.planning.expected_prices import LOOK_BACK_DAYS, ExpectedPrices, PriceHistory
from shadowbook.planning.plan import PRICE_TAKER, Plan
from shadowbook.planning.plan_bid import bid_for
from shadowbook.rules.catalogue import all_charges, title_of
from shadowbook.rules.inputs.prices import PRODUCTS

REPLANNED = "Planned daily"
_MOST_DAYS = 3660


@dataclass(frozen=True)
class Scenario:
    name: str
    #: One day's hourly bids. None plans each day from earlier days, and commits the unit to that.
    bids: Rows | None = None


@dataclass(frozen=True)
class TrialOptions:
    #: Whether a running flexible unit follows real-time prices, or keeps to its schedule.
    real_time: bool = False
    #: Whether real costs are each day's reference or Day-Ahead bid, or the draft's own prices.
    book_costs: bool = True


class _Skipped(Exception):
    """This day cannot be tried. It says why."""


def _kind(charge: str) -> str:
    if all_charges()[charge].group in ("Guarantees", "Margin assurance"):
        return "guarantees"
    if not charge.startswith("da_"):
        return "real_time"
    return "energy" if charge == "da_energy" else "services"


@dataclass
class _Trial:
    records: Records
    settings: Settings
    resource: Resource
    options: TrialOptions
    prices: PriceHistory
    costs: CostHistory
    maker: OfferMaker
    days: list[dict[str, Any]] = field(default_factory=list)
    charges: list[pd.DataFrame] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)
    last: dict[str, Award] = field(default_factory=dict)
    #: The days on which something was assumed, by what it was.
    assumed: dict[str, set[date]] = field(default_factory=dict)

    def _replanned(self, day: date, costs: Costs, truth: Offer, before: State) -> Rows:
        similar = self.prices.similar_to(day, int(self.settings.number("similar_days", day)))
        if not similar:
            raise _Skipped("There are no earlier prices to plan from.")
        expected = ExpectedPrices(self.prices.mean_of(similar, day), "")
        schedule, _, state = award(truth, expected.prices, before)
        plan = Plan(self.resource, day, expected, costs, truth, Conditions(state), schedule, [])
        return bid_for(plan, self.settings, locked=True)

    def award(self, scenario: Scenario, day: date) -> Award:
        before, costs = state_on(day, self.last.get(scenario.name)), self.costs.nearest(day)
        if scenario.bids is None:
            if costs is None:
                raise _Skipped("The book has no reference or Day-Ahead bid to plan from.")
            truth = self.maker.offer(costs.bids)
            bids = self._replanned(day, costs, truth, before)
        else:
            real = bids = onto_day(scenario.bids, day)
            if self.options.book_costs and costs:
                real = costs.bids if is_bid(costs.bids).all() else with_costs_of(costs.bids, bids)
            elif self.options.book_costs:
                what = "the book has no costs, so the draft's own prices are taken as its costs"
                self.assumed.setdefault(what, set()).add(day)
            truth = self.maker.offer(real)
            if (
                is_bid(bids) & ~truth.curves.exists & (self.resource.type != "limited_storage")
            ).any():
                truth = self.maker.offer(with_costs_of(real, bids))
        offer, prices = self.maker.offer(bids, as_bid=True), self.prices.on(day)
        for product in offer.services:
            if np.isnan(prices.get(product, np.nan)).any():
                what = f"{PRODUCTS[product]} has no price in some hours, and is left out of them"
                self.assumed.setdefault(what, set()).add(day)
        try:
            schedule, offer, before = award(offer, prices, before)
        except Infeasible as conflict:
            limits = listed(conflict.limits)
            raise _Skipped(f"'{scenario.name}' cannot be awarded within {limits}.") from None
        self.last[scenario.name] = Award(day, bids, offer, truth, prices, before, schedule)
        return self.last[scenario.name]

    def settle(self, scenario: Scenario, awards: list[Award], intervals: Intervals) -> None:
        lines, extra_costs = settle_awards(
            self.records, self.settings, self.resource, awards, intervals, self.options.real_time
        )
        for start, names in lines[lines["cents"].isna()].groupby("day")["charge"]:
            if start in {midnight(awarded.day) for awarded in awards}:
                titles = listed(map(title_of, names.unique()))
                self.skipped.setdefault(int(str(start)), f"An input is missing for: {titles}.")
        sums = lines.groupby(["day", "charge"], sort=False)["cents"].sum().reset_index()
        self.charges.append(sums.assign(scenario=scenario.name))
        kinds = sums["charge"].map(_kind)
        paid = sums.groupby(["day", kinds])["cents"].sum().to_dict()
        for awarded, extra_cost in zip(awards, extra_costs, strict=True):
            self.days.append({"scenario": scenario.name, **_day(awarded, paid, extra_cost)})


def _day(awarded: Award, paid: dict[Any, float], extra_cost: float) -> dict[str, Any]:
    start, schedule = midnight(awarded.day), awarded.schedule
    kinds = ("energy", "services", "real_time", "guarantees")
    amounts = {kind: int(paid.get((start, kind), 0)) for kind in kinds}
    real, best = hindsight(awarded)
    day_ahead_cost = int(to_cents(schedule.cost(real)).sum())
    cost = day_ahead_cost + int(to_cents(np.array([extra_cost]))[0])
    sold = {"lbmp": best.energy_mw, **best.service_mw}
    # Each product is rounded by itself, as its invoice line is.
    lines = [or_zero(mw * awarded.prices.get(product, 0)) for product, mw in sold.items()]
    most = int(to_cents(np.concatenate([*lines, -best.cost(real)])).sum())
    return {
        "day": start,
        "mwh": float(schedule.energy_mw.clip(0).sum()),
        "starts": int(schedule.starts.sum()),
        **amounts,
        "cost": cost,
        "profit": sum(amounts.values()) - cost,
        "hindsight": most,
        "gap": most - (amounts["energy"] + amounts["services"] - day_ahead_cost),
    }


def _notes(trial: _Trial, scenarios: Sequence[Scenario]) -> list[str]:
    notes = [
        PRICE_TAKER,
        "Each day is awarded the schedule that pays the bid best at that day's Day-Ahead prices.",
        "In real time a running flexible unit follows the price along its curve. Storage and "
        "imports keep to their schedules. Regulation is perfect, and movement pay is not counted."
        if trial.options.real_time
        else "The unit keeps to its Day-Ahead schedule, so nothing is settled in real time.",
        "Costs are each day's reference curve, else its Day-Ahead bid."
        if trial.options.book_costs
        else "Each draft's own prices are taken as its costs.",
        "The gap to hindsight compares Day-Ahead profit before guarantees with the best schedule "
        "at those costs, from the same state at midnight.",
    ]
    if any(scenario.bids is None for scenario in scenarios):
        notes.append(f"'{REPLANNED}' plans each day from the prices of similar earlier days alone.")
    if trial.resource.type in ("wind", "solar", "run_of_river"):
        notes.append("The whole of each hour's UOL is assumed to have been available.")
    notes += [f"On {count(len(days), 'day')} {what}." for what, days in trial.assumed.items()]
    return [*notes, *trial.maker.notes]


def _result(trial: _Trial, scenarios: Sequence[Scenario], span: Span) -> Backtest:
    skipped = pd.DataFrame(sorted(trial.skipped.items()), columns=["day", "reason"])
    kept = [day for day in trial.days if day["day"] not in trial.skipped]
    if not kept:
        start, reason = min(trial.skipped.items())
        first = day_title(Span(start, start + 1).first_day)
        raise ShadowbookError(f"No day could be tried. {first}: {reason}")
    days, charges = pd.DataFrame(kept), pd.concat(trial.charges, ignore_index=True)
    notes = _notes(trial, scenarios)
    if len(skipped):
        notes.insert(1, f"Left out of every scenario: {count(len(skipped), 'day')}.")
    charges = charges[charges["day"].isin(days["day"])].reset_index(drop=True)
    names = [scenario.name for scenario in scenarios]
    return Backtest(trial.resource.name, span, names, days, charges, skipped, notes)


def run_backtest(
    records: Records,
    settings: Settings,
    resource: Resource,
    scenarios: Sequence[Scenario],
    span: Span,
    options: TrialOptions | None = None,
    progress: Progress = silent,
) -> Backtest:
    """A day that one scenario cannot be tried on is left out of all, so that they compare."""
    require_plannable(resource)
    options = options or TrialOptions()
    if not scenarios or len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise ShadowbookError("Choose at least one scenario, and each only once.")
    if span.end <= span.start or len(span.days()) > _MOST_DAYS:
        raise ShadowbookError("The last day must be from the first day to ten years after it.")
    progress(0, "Reading prices and costs")
    prices = PriceHistory(records, resource, span.padded(LOOK_BACK_DAYS, 0))
    costs, maker = CostHistory(records, resource, span), OfferMaker(records, resource, settings)
    trial = _Trial(records, settings, resource, options, prices, costs, maker)
    priced, done, total = set(prices.days), 0, len(span.days()) * len(scenarios)
    for month in span.months():
        part = Span(max(month.start, span.start), min(month.end, span.end))
        intervals = Intervals.of(records, resource, part.padded(1, 1), options.real_time)
        for scenario in scenarios:
            awards = []
            for day in part.days():
                progress(done / total, f"{scenario.name}: {day_title(day)}")
                done += 1
                try:
                    if day not in priced:
                        raise _Skipped("The book lacks its Day-Ahead LBMPs.")
                    real_time = intervals.lbmp[intervals.during(Span.of_day(day))]
                    if options.real_time and np.isnan(real_time).any():
                        raise _Skipped("The book lacks its real-time LBMPs.")
                    awards.append(trial.award(scenario, day))
                except _Skipped as reason:
                    trial.skipped.setdefault(midnight(day), str(reason))
            if awards:
                trial.settle(scenario, awards, intervals)
    return _result(trial, scenarios, span)
