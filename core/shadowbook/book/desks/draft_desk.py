"""Draft bids: keeping them, validating them, choosing among them and writing them out."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.commitment.hourly import on_hours
from shadowbook.files.cells.numbers import read_number
from shadowbook.files.mappings.mapping import Answers
from shadowbook.model.errors import Problem, ShadowbookError
from shadowbook.model.market_time import Span, clock, midnight
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import fold, listed
from shadowbook.planning.backtest.strategies import REPLANNED
from shadowbook.planning.deadlines import closing_time
from shadowbook.planning.draft_review import DraftReview, review_of
from shadowbook.planning.drafts import DRAFT_COLUMNS, Draft, validate_draft
from shadowbook.planning.plan import in_service
from shadowbook.planning.uploads import bid_upload, commitment_upload
from shadowbook.planning.validation.bid_files import validate_files
from shadowbook.planning.validation.report import Validation
from shadowbook.planning.validation.rule import BidRule, all_bid_rules
from shadowbook.planning.validation.submission import RESERVES
from shadowbook.reports.bid_files import (
    save_drafts,
    save_text,
)
from shadowbook.reports.bid_tables import validation_table
from shadowbook.reports.data_files import column_guide

_LONGEST_NAME = 60
Checked = tuple[Draft, Validation]


def _slot(draft: Draft) -> str:
    return f"{fold(draft.resource)}\n{draft.day}\n{draft.market}"


def number_typed(text: str) -> float | None:
    """As a cell of a draft is read. None if it is no number."""
    return read_number(text, False)


def cell_guides() -> list[str]:
    """What each of DRAFT_COLUMNS holds."""
    return [f"{column_guide(c)}{f' ({c.unit})' if c.unit else ''}" for c in DRAFT_COLUMNS]


def bid_rules() -> dict[str, BidRule]:
    return all_bid_rules()


def rule_title(name: str) -> str:
    rule = all_bid_rules().get(name)
    return rule.title if rule else "Unreadable cell"


def validate_without_a_book(
    paths: Iterable[str | Path], sent_at: int | None
) -> tuple[Validation, list[Problem]]:
    return validate_files(paths, sent_at=sent_at)


def messages_table(validation: Validation) -> pd.DataFrame:
    return validation_table(validation)


class DraftDesk(Desk):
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
        chosen = self._book.documents("chosen drafts").get(_slot(draft))
        if renaming and chosen and fold(chosen["name"]) == fold(renaming):
            self.choose(draft)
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
        return self._desk(CapacityDesk).today

    @property
    def next_open_day(self) -> date:
        """Tomorrow; or the day after, once the clock has passed the close of tomorrow's market."""
        now, day = int(time.time()), self.today + timedelta(days=1)
        is_closed = now > closing_time(self._book.ledger.settings, day)
        return day + timedelta(days=is_closed and self.today == clock(now).date())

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
        ledger, answers = self._book.ledger, Answers(mappings=self._desk(DataDesk).mappings())
        return validate_files(
            paths,
            ledger.records,
            ledger.settings,
            answers=answers,
            sent_at=sent_at,
            progress=progress,
        )

    def choose(self, draft: Draft) -> None:
        """Make it the one of its resource, day and market that the fleet's export takes."""
        self._book.documents("chosen drafts").update({_slot(draft): {"name": draft.name}})

    def candidates(self, day: date, resource: str | None = None) -> list[list[Checked]]:
        """The day's drafts for each resource and market: the chosen first, and the faulty last."""
        chosen, slots = self._book.documents("chosen drafts").all(), dict[str, list[Checked]]()
        for draft in self.drafts(resource):
            if draft.day == day:
                slots.setdefault(_slot(draft), []).append((draft, self.validate(draft)))

        def rank(checked: Checked) -> tuple[bool, bool, str]:
            draft, verdict = checked
            is_chosen = fold(chosen.get(_slot(draft), {}).get("name", "")) == fold(draft.name)
            return not is_chosen, bool(verdict.errors) or not verdict.bids, fold(draft.name)

        return [sorted(slots[slot], key=rank) for slot in sorted(slots)]

    def export(self, target: Path, drafts: Sequence[Draft], *, upload: bool = False) -> list[str]:
        """In the bids layout, or as NYISO's GEN_BID upload. Gives what the user should know."""
        if not upload:
            save_drafts(target, drafts)
            return []
        found = bid_upload(self._book.ledger.records, self._book.ledger.settings, drafts)
        save_text(target, found.text)
        return found.notes

    def export_commitment(self, target: Path, day: date, resource: str | None = None) -> list[str]:
        """NYISO's UC_DATA upload, with starts at that day's fuel price."""
        ledger = self._book.ledger
        units = [ledger.resource(resource).on(day)] if resource else in_service(ledger.records, day)
        found = commitment_upload(ledger.records, ledger.settings, units, day)
        save_text(target, found.text)
        return found.notes
