"""Tomorrow's bids: plans, back-tests, the fleet's day and the market's own bids."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.draft_desk import DraftDesk
from shadowbook.commitment.cost_curve import CostInputs
from shadowbook.commitment.costs import Costs
from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.offers import PLANNED_TYPES
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model.clock_hours import like_hours
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import HOUR_SECONDS, Span, midnight
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import fold
from shadowbook.planning.backtest.results import Backtest
from shadowbook.planning.backtest.strategies import STRATEGIES, Scenario, TrialOptions
from shadowbook.planning.backtest.trial import run_backtest
from shadowbook.planning.drafts import Draft
from shadowbook.planning.fleet import FleetDay, fleet_row
from shadowbook.planning.plan import Plan, PlanRequest, in_service, make_plan
from shadowbook.planning.plan_bid import bid_for
from shadowbook.planning.prices.expected import KNOWN
from shadowbook.planning.supply_stack import SupplyStack
from shadowbook.planning.validation.rule import all_bid_rules
from shadowbook.reports.bid_files import save_backtest, save_plan
from shadowbook.reports.bid_tables import backtest_table, fleet_table, plan_table


def table_of(found: Plan | Backtest | FleetDay) -> pd.DataFrame:
    """As `--csv` prints it."""
    if isinstance(found, Plan):
        return plan_table(found)
    return backtest_table(found) if isinstance(found, Backtest) else fleet_table(found)


class BidDesk(DraftDesk):
    def cost_inputs(self, resource: str, day: date | None = None) -> CostInputs:
        """The book's heat rates at that day's prices; else what the builder was last given."""
        ledger = self._book.ledger
        if day is not None:
            unit = ledger.resource(resource)
            if burn := UnitCosts(ledger.records, unit, ledger.settings, Span.of_day(day)).burn(day):
                return burn.inputs
        body = self._book.documents("cost inputs").get(fold(resource)) or {}
        return CostInputs(**{**body, "heat_rates": tuple(map(tuple, body.get("heat_rates", ())))})

    def save_cost_inputs(self, resource: str, inputs: CostInputs) -> None:
        self._book.documents("cost inputs").update({fold(resource): asdict(inputs)})

    def plan_table(self, resource: str, day: Period, like: Iterable[Period]) -> pd.DataFrame:
        first, *others = (Span.parse(each).first_day for each in (day, *like))
        plan = self.plan(resource, first, PlanRequest(like=tuple(others)))
        table = plan_table(plan)
        table.attrs["notes"] = list(plan.notes)
        return table

    def plan(
        self,
        resource: str,
        day: date,
        request: PlanRequest | None = None,
        costs_from: Draft | None = None,
    ) -> Plan:
        ledger, request = self._book.ledger, request or PlanRequest()
        if costs_from:
            costs = Costs(costs_from.on(day).hourly_bids(), f"the draft '{costs_from.name}'", [])
            request = replace(request, costs=costs)
        return make_plan(ledger.records, ledger.settings, ledger.resource(resource), day, request)

    def draft_plan(self, plan: Plan, name: str = "", *, locked: bool = False) -> Draft:
        """Save the plan as a new draft."""
        resource = plan.resource.name
        name = name or self.unused_name(
            resource, f"{'Locked plan' if locked else 'Plan'} for {plan.day}"
        )
        bids = bid_for(plan, self._book.ledger.settings, locked=locked)
        return self.add(replace(Draft.of(name, resource, bids), saw=plan.expected.saw))

    def save_plan(self, target: Path, plan: Plan) -> None:
        save_plan(target, plan, self._book.title)

    def strategies(self, resource: str, first: date, last: date) -> list[str]:
        """Those of STRATEGIES that differ, and that the book has the data for on most days."""
        ledger, span = self._book.ledger, Span(midnight(first), Span.of_day(last).end)
        unit, half = ledger.resource(resource), len(span.hours()) / 2
        places = (unit.ptid, unit.zone.ptid if unit.zone else unit.ptid)
        forecast = ledger.records.rows("price_forecast", span)
        hours = {
            "replan": 0,
            "forecast": len(set(forecast.times[np.isin(forecast["ptid"], places)])),
            "submitted": len(ledger.records.rows("bids", span, unit.name).where(market="DA")),
        }
        return [name for name in STRATEGIES if hours.get(name, np.inf) > half]

    def backtest(
        self,
        resource: str,
        drafts: Sequence[Draft],
        first: date,
        last: date,
        *,
        replanned: bool = False,
        strategies: Iterable[str] = (),
        options: TrialOptions | None = None,
        progress: Progress = silent,
    ) -> Backtest:
        """`strategies` are keys of STRATEGIES, and `replanned` adds "replan" to them."""
        wanted = dict.fromkeys([*["replan"] * replanned, *strategies])
        scenarios, own = [*map(Scenario.of, wanted)], [*map(self._scenario, drafts)]
        names = {scenario.name for scenario in own}
        own += [replace(s, name=f"{s.name}, daily") if s.name in names else s for s in scenarios]
        ledger, span = self._book.ledger, Span(midnight(first), Span.of_day(last).end)
        unit = ledger.resource(resource)
        return run_backtest(ledger.records, ledger.settings, unit, own, span, options, progress)

    def _scenario(self, draft: Draft) -> Scenario:
        bids = draft.hourly_bids()
        if draft.market != "DA":
            raise ShadowbookError(
                f"'{draft.name}' is a real-time bid. Back-tests take Day-Ahead bids."
            )
        if errors := [
            e for e in self.validate(draft).errors if not all_bid_rules()[e.rule].of_form
        ]:
            raise ShadowbookError(f"NYISO would reject '{draft.name}'. {errors[0].text}")
        return Scenario(draft.name, bids, saw=draft.saw)

    def save_backtest(self, target: Path, backtest: Backtest) -> None:
        save_backtest(target, backtest, self._book.title)

    def fleet(self, day: date, progress: Progress = silent) -> FleetDay:
        """Every resource that can be planned, with the Day-Ahead draft that would be sent."""
        ledger, rows = self._book.ledger, []
        drafts = {fold(c[0][0].resource): c for c in self.candidates(day) if c[0][0].market == "DA"}
        units = [r for r in in_service(ledger.records, day) if r.type in PLANNED_TYPES]
        for n, unit in enumerate(units):
            progress(n / len(units), unit.name)
            own = drafts.get(fold(unit.name), [])
            rows.append(fleet_row(ledger.records, ledger.settings, unit, day, own))
        return FleetDay(day, rows)

    def draft_the_rest(self, day: date, progress: Progress = silent) -> list[str]:
        """Save a draft at cost for each resource that has none. Gives why any could not be made."""
        have = {fold(d.resource) for d in self.drafts() if d.day == day and d.market == "DA"}
        units, reasons = in_service(self._book.ledger.records, day), []
        for n, unit in enumerate(units):
            progress(n / len(units), unit.name)
            if unit.type in PLANNED_TYPES and fold(unit.name) not in have:
                try:
                    self.draft_plan(self.plan(unit.name, day, PlanRequest(KNOWN)))
                except ShadowbookError as reason:
                    reasons.append(f"{unit.name}: {reason}")
        return reasons

    def market_days(self) -> list[date]:
        """The days that the book's files of masked bids reach."""
        spans = [
            Span(file.first_time, file.last_time + 1)
            for file in self._book.files_in_force()
            if file.kind == "market_bids" and file.first_time and file.last_time
        ]
        return sorted({day for span in spans for day in span.days()})

    def supply_stack(self, day: date, like: date, hour: int, market: str) -> SupplyStack | None:
        """The market on `day`, at the clock time of the hour that is number `hour` of `like`."""
        start = int(Span.of_day(day).hours()[like_hours(day, like)[hour]])
        rows = self._book.ledger.records.rows("market_bids", Span(start, start + HOUR_SECONDS))
        rows = rows.where(market=market)
        return SupplyStack.of(rows) if is_bid(rows).any() else None
