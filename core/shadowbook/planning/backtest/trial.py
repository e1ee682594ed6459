"""Runs scenarios over past days, a month at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.commitment.offers import require_plannable
from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.model.arrays import runs
from shadowbook.model.clock_hours import day_title
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, midnight
from shadowbook.model.money import cents_of, to_cents
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import listed
from shadowbook.planning.backtest.awards import Award, Midnight, clear, is_self_managed
from shadowbook.planning.backtest.hindsight import Foresight, unconstrained
from shadowbook.planning.backtest.real_time import Dispatch, following, on_schedule
from shadowbook.planning.backtest.remarks import assumptions, warnings
from shadowbook.planning.backtest.results import Backtest
from shadowbook.planning.backtest.settling import Intervals, settle_awards
from shadowbook.planning.backtest.strategies import Bidder, Scenario, Skipped, TrialOptions
from shadowbook.planning.plan import require_horizon
from shadowbook.planning.prices.expected import KNOWN
from shadowbook.rules.catalogue import all_charges, title_of
from shadowbook.rules.inputs.prices import PRODUCTS

_MOST_DAYS = 3660
_KINDS = ("energy", "services", "real_time", "guarantees")
Tried = tuple[Award, Dispatch]


def _kind(charge: str) -> str:
    if all_charges()[charge].group in ("Guarantees", "Margin assurance"):
        return "guarantees"
    if not charge.startswith("da_"):
        return "real_time"
    return "energy" if charge == "da_energy" else "services"


@dataclass
class _Walk:
    """One scenario, walking forward."""

    scenario: Scenario
    bidder: Bidder
    foresight: Foresight
    midnight: Midnight = field(default_factory=Midnight)
    next_day: date | None = None

    def _award(self, day: date) -> Award:
        # After a day left out a unit begins afresh, but storage is never refilled for nothing.
        opening = (
            self.midnight if day == self.next_day else Midnight(level_mwh=self.midnight.level_mwh)
        )
        bidder, prices = self.bidder, self.bidder.forecaster.history.on(day)
        bids, truth = bidder.bid(self.scenario, day, opening)
        offer = opening.applied_to(bidder.maker.offer(bids, as_bid=True))
        for product in offer.services:
            if np.isnan(prices.get(product, np.nan)).any():
                what = f"{PRODUCTS[product]} has no price in some hours, and is left out of them"
                bidder.assume(what, day)
        own = is_self_managed(bidder.unit.resource, bids)
        schedule, delivered, before = clear(offer, prices, opening.state, own)
        return Award(day, bids, offer, truth, prices, before, schedule, delivered)

    def step(self, day: date, intervals: Intervals) -> Tried:
        bidder, times = self.bidder, intervals.of_day(day)
        if not bidder.unit.resource.in_service(day):
            raise Skipped("The resource was not in service.")
        if not bidder.forecaster.history.has(day):
            raise Skipped("The book lacks its Day-Ahead LBMPs.")
        if bidder.options.real_time and np.isnan(times.lbmp).any():
            raise Skipped("The book lacks its real-time LBMPs.")
        try:
            awarded = self._award(day)
        except Infeasible as conflict:
            limits = listed(conflict.limits)
            raise Skipped(f"'{self.scenario.name}' cannot be awarded within {limits}.") from None
        if bidder.options.real_time and bidder.unit.resource.type not in (
            "import",
            "limited_storage",
        ):
            dispatch = following(awarded, times, bidder.maker.fast_start_hours(awarded.bids))
        else:
            dispatch = on_schedule(awarded, times)
        self.midnight = Midnight(awarded.before).after(awarded.delivered)
        if dispatch.level_mwh is not None:
            self.midnight = Midnight(level_mwh=dispatch.level_mwh)
        self.next_day = day + timedelta(days=1)
        return awarded, dispatch


@dataclass
class _Tally:
    bidder: Bidder
    days: list[dict[str, Any]] = field(default_factory=list)
    charges: list[pd.DataFrame] = field(default_factory=list)
    skipped: dict[int, str] = field(default_factory=dict)

    def _bought_back(self, awarded: Award, intervals: Intervals) -> dict[str, int]:
        """What it was awarded and could not deliver, at the hour's real-time price."""
        sold, made = (
            {"lbmp": s.energy_mw, **s.service_mw} for s in (awarded.schedule, awarded.delivered)
        )
        cents = {}
        for product, mw in sold.items():
            if (short := np.abs(made[product] - mw) > 1e-6).any():
                price = intervals.hourly(product, awarded.day)[short]
                if np.isnan(price).any():
                    what = "a shortfall has no real-time price, so the Day-Ahead one stands in"
                    self.bidder.assume(what, awarded.day)
                    price = np.where(np.isnan(price), awarded.prices[product][short], price)
                charge = "rt_energy" if product == "lbmp" else f"rt_{product}"
                cents[charge] = int(to_cents((made[product] - mw)[short] * price).sum())
        return cents

    def settle(self, walk: _Walk, tried: list[Tried], intervals: Intervals) -> None:
        maker, real_time = self.bidder.maker, self.bidder.options.real_time
        awards = [awarded for awarded, _ in tried]
        lines = settle_awards(
            maker.records, maker.settings, maker.resource, tried, intervals, real_time
        )
        for start, names in lines[lines["cents"].isna()].groupby("day")["charge"]:
            if start in {midnight(awarded.day) for awarded in awards}:
                titles = listed(map(title_of, names.unique()))
                self.skipped.setdefault(int(str(start)), f"An input is missing for: {titles}.")
        bought = {midnight(a.day): self._bought_back(a, intervals) for a in awards}
        if not real_time and (more := [(d, *c) for d, cs in bought.items() for c in cs.items()]):
            lines = pd.concat([lines, pd.DataFrame(more, columns=lines.columns)])
        sums = lines.groupby(["day", "charge"], sort=False)["cents"].sum().reset_index()
        self.charges.append(sums.assign(scenario=walk.scenario.name))
        paid = sums.groupby(["day", sums["charge"].map(_kind)])["cents"].sum().to_dict()
        for each, best in zip(tried, walk.foresight.profits(awards), strict=True):
            start = midnight(each[0].day)
            amounts = {kind: int(paid.get((start, kind), 0)) for kind in _KINDS}
            day = _day(*each, amounts, sum(bought[start].values()), *best)
            self.days.append({"scenario": walk.scenario.name, "day": start, **day})


def _day(
    awarded: Award,
    dispatch: Dispatch,
    amounts: dict[str, int],
    bought_back: int,
    hindsight: int,
    foresight: int,
) -> dict[str, Any]:
    schedule, delivered, store = awarded.schedule, awarded.delivered, awarded.truth.reservoir
    day_ahead_cost = int(to_cents(delivered.cost(unconstrained(awarded))).sum())
    cost, mwh = day_ahead_cost + cents_of(dispatch.extra_cost), delivered.energy_mw.clip(0).sum()
    bids = awarded.bids.take(awarded.offer.offered)
    by_iso = np.isin(bids["mode"], ("iso_flexible", "iso_fixed")).all() and delivered is schedule
    return {
        "mwh": float(mwh),
        "starts": int(schedule.starts.sum()) + len(runs(dispatch.started)),
        **amounts,
        "cost": cost,
        "profit": sum(amounts.values()) - cost,
        "hindsight": hindsight,
        "gap": hindsight - (amounts["energy"] + amounts["services"] + bought_back - day_ahead_cost),
        "foresight": foresight,
        "undelivered_mwh": float(np.abs(schedule.energy_mw - delivered.energy_mw).sum()),
        "over_budget": bool(store and mwh > store.daily_mwh + 0.02),
        "left_to_nyiso": bool(by_iso),
    }


def _result(tally: _Tally, scenarios: Sequence[Scenario], span: Span) -> Backtest:
    skipped = pd.DataFrame(sorted(tally.skipped.items()), columns=["day", "reason"])
    kept = [day for day in tally.days if day["day"] not in tally.skipped]
    if not kept:
        start, reason = min(tally.skipped.items())
        first = day_title(Span(start, start + 1).first_day)
        raise ShadowbookError(f"No day could be tried. {first}: {reason}")
    days, charges = pd.DataFrame(kept), pd.concat(tally.charges, ignore_index=True)
    charges = charges[charges["day"].isin(days["day"])].reset_index(drop=True)
    cautions = {scenario.name: [*warnings(scenario, days)] for scenario in scenarios}
    notes = [*chain(*cautions.values()), *assumptions(tally.bidder, scenarios, len(skipped))]
    name, names = tally.bidder.unit.resource.name, [scenario.name for scenario in scenarios]
    return Backtest(name, span, names, days, charges, skipped, notes, cautions)


def _check(scenarios: Sequence[Scenario], span: Span, options: TrialOptions) -> None:
    require_horizon(options.days)
    if not scenarios or len({scenario.name for scenario in scenarios}) < len(scenarios):
        raise ShadowbookError("Choose at least one scenario, and each only once.")
    if span.end <= span.start or len(span.days()) > _MOST_DAYS:
        raise ShadowbookError("The last day must be from the first day to ten years after it.")
    if options.prices not in (KNOWN, "forecast", "learned", "similar"):
        raise ShadowbookError("A back-test plans on prices that were known beforehand.")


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
    _check(scenarios, span, options := options or TrialOptions())
    progress(0, "Reading prices and costs")
    bidder = Bidder.of(records, resource.on(span.first_day), settings, span, options)
    walks = [_Walk(scenario, bidder, Foresight(options.days > 1)) for scenario in scenarios]
    tally, done, total = _Tally(bidder), 0, len(span.days()) * len(scenarios)
    months = (Span(max(m.start, span.start), min(m.end, span.end)) for m in span.months())
    for part in (part for month in months for part in resource.unchanged_parts(month)):
        if (now := resource.on(part.first_day)) != bidder.unit.resource:
            bidder.carry_on_as(now, span)
        intervals = Intervals(records, now, part.padded(1, 1), options.real_time)
        for walk in walks:
            tried = []
            for day in part.days():
                progress(done / total, f"{walk.scenario.name}: {day_title(day)}")
                done += 1
                try:
                    tried.append(walk.step(day, intervals))
                except Skipped as reason:
                    tally.skipped.setdefault(midnight(day), str(reason))
            if tried:
                tally.settle(walk, tried, intervals)
    return _result(tally, scenarios, span)
