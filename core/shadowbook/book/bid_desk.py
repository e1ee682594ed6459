"""Tomorrow's bids: drafts, their validation, plans, back-tests and the market's own bids."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.capacity_desk import CapacityDesk
from shadowbook.book.data_desk import DataDesk
from shadowbook.book.desk import Desk
from shadowbook.commitment.cost_curve import CostInputs
from shadowbook.commitment.costs import Costs
from shadowbook.commitment.hourly import is_bid, like_hours, on_hours
from shadowbook.files.mappings.mapping import Answers
from shadowbook.model.errors import Problem, ShadowbookError
from shadowbook.model.market_time import HOUR_SECONDS, Span, clock, midnight
from shadowbook.model.progress import Progress, silent
from shadowbook.model.words import fold, listed
from shadowbook.planning.backtest.results import Backtest
from shadowbook.planning.backtest.trial import REPLANNED, Scenario, TrialOptions, run_backtest
from shadowbook.planning.deadlines import closing_time
from shadowbook.planning.draft_review import DraftReview, review_of
from shadowbook.planning.drafts import Draft, validate_draft
from shadowbook.planning.plan import Plan, PlanRequest, make_plan
from shadowbook.planning.plan_bid import bid_for
from shadowbook.planning.supply_stack import SupplyStack
from shadowbook.planning.validation.bid_files import validate_files
from shadowbook.planning.validation.report import Validation
from shadowbook.planning.validation.submission import RESERVES
from shadowbook.reports.bid_tables import plan_table

_LONGEST_NAME = 60


class BidDesk(Desk):
    def _key(self, resource: str, name: str) -> str:
        return f"{fold(resource)}\n{fold(name)}"

    def drafts(self, resource: str | None = None) -> list[Draft]:
        """Drafts are kept beside the data. No settled amount ever reads one."""
        saved = map(Draft.from_json, self._book.documents("drafts").all().values())
        return [d for d in saved if resource is None or fold(d.resource) == fold(resource)]

    def draft(self, resource: str, name: str) -> Draft:
        if body := self._book.documents("drafts").get(self._key(resource, name)):
            return Draft.from_json(body)
        names = listed((f"'{draft.name}'" for draft in self.drafts(resource)), most=10)
        raise ShadowbookError(f"{resource} has no draft named '{name}'. It has: {names or 'none'}.")

    def unused_name(self, resource: str, wanted: str) -> str:
        taken, wanted = {fold(d.name) for d in self.drafts(resource)}, wanted[: _LONGEST_NAME - 6]
        names = (wanted, *(f"{wanted} ({n})" for n in range(2, len(taken) + 2)))
        return next(name for name in names if fold(name) not in taken)

    def save(self, draft: Draft) -> None:
        """Keep the draft, in place of any of its name."""
        self._book.documents("drafts").update(
            {self._key(draft.resource, draft.name): draft.to_json()}
        )

    def add(self, draft: Draft, *, renaming: str | None = None) -> Draft:
        """Keep the draft under a name that no other has. `renaming` is its old name."""
        name, resource = (
            " ".join(draft.name.split()),
            self._book.ledger.resource(draft.resource).name,
        )
        if not fold(name) or len(name) > _LONGEST_NAME:
            raise ShadowbookError(f"A draft needs a name of at most {_LONGEST_NAME} characters.")
        others = {fold(d.name) for d in self.drafts(resource)} - {fold(renaming or "")}
        if fold(name) in {*others, fold(REPLANNED)}:
            raise ShadowbookError(f"{resource} already has a scenario named '{name}'.")
        draft = replace(draft, name=name, resource=resource)
        old = {self._key(resource, renaming): None} if renaming else {}
        self._book.documents("drafts").update({**old, self._key(resource, name): draft.to_json()})
        return draft

    def delete(self, draft: Draft) -> None:
        self._book.documents("drafts").update({self._key(draft.resource, draft.name): None})

    def submitted(self, resource: str, day: date, market: str = "DA") -> Draft:
        """A copy of the bid that the book has for a day. It is not saved."""
        ledger, span = self._book.ledger, Span.of_day(day)
        name = ledger.resource(resource).name
        rows = ledger.records.rows("bids", span, name).where(market=market)
        if not len(rows):
            raise ShadowbookError(f"The book has no {market} bid for {name} on {day}.")
        kind = "RT" if market.startswith("RT") else "DA"
        return Draft.of(f"{market} bid of {day}", name, on_hours(rows, span.hours()), kind)

    def last_bid_day(self, resource: str, before: date) -> date | None:
        """The latest day before this one that has a Day-Ahead bid."""
        ledger, span = self._book.ledger, Span(0, midnight(before))
        rows = ledger.records.rows("bids", span, ledger.resource(resource).name, ["uol_normal_mw"])
        times = rows.where(market="DA").times
        return clock(times[-1]).date() if len(times) else None

    def starting_point(self, resource: str, day: date, market: str = "DA") -> Draft:
        """For a new draft: the day's Day-Ahead bid, else the latest earlier one, else nothing."""
        last = self.last_bid_day(resource, day + timedelta(days=1))
        if last is None:
            return Draft.blank("", resource, day, market)
        draft = self.submitted(resource, last).on(day)
        if market == "RT":
            # NYISO sets real-time reserve bids itself (ASM 6.4.1).
            dropped = {f"{product}_price" for product in RESERVES}
            hours = ({k: v for k, v in hour.items() if k not in dropped} for hour in draft.hours)
            draft = replace(draft, hours=tuple(hours), market=market)
        return draft

    @property
    def today(self) -> date:
        return CapacityDesk(self._book).today

    def review(self, draft: Draft) -> DraftReview:
        """Deadlines are checked against the clock, unless the draft's day is over."""
        now = int(time.time())
        is_live = self.today == clock(now).date() and draft.day >= self.today
        closes = closing_time(self._book.ledger.settings, draft.day)
        return review_of(draft, self.validate(draft, now if is_live else None), closes)

    def validate(self, draft: Draft, sent_at: int | None = None) -> Validation:
        ledger = self._book.ledger
        return validate_draft(draft, ledger.records, ledger.settings, sent_at)

    def validate_files(
        self, paths: Iterable[str | Path], sent_at: int | None = None, progress: Progress = silent
    ) -> tuple[Validation, list[Problem]]:
        ledger, answers = self._book.ledger, Answers(mappings=DataDesk(self._book).mappings())
        return validate_files(
            paths,
            ledger.records,
            ledger.settings,
            answers=answers,
            sent_at=sent_at,
            progress=progress,
        )

    def cost_inputs(self, resource: str) -> CostInputs:
        """What the curve builder was last given for this resource."""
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
        return self.add(Draft.of(name, resource, bids))

    def backtest(
        self,
        resource: str,
        drafts: Sequence[Draft],
        first: date,
        last: date,
        *,
        replanned: bool = False,
        options: TrialOptions | None = None,
        progress: Progress = silent,
    ) -> Backtest:
        """`replanned` adds the scenario that plans each day from the days before it."""
        scenarios = [self._scenario(draft) for draft in drafts] + [Scenario(REPLANNED)] * replanned
        ledger, span = self._book.ledger, Span(midnight(first), Span.of_day(last).end)
        unit = ledger.resource(resource)
        return run_backtest(
            ledger.records, ledger.settings, unit, scenarios, span, options, progress
        )

    def _scenario(self, draft: Draft) -> Scenario:
        bids = draft.hourly_bids()
        if draft.market != "DA":
            raise ShadowbookError(
                f"'{draft.name}' is a real-time bid. Back-tests take Day-Ahead bids."
            )
        if errors := self.validate(draft).errors:
            raise ShadowbookError(f"NYISO would reject '{draft.name}'. {errors[0].text}")
        return Scenario(draft.name, bids)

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
