"""A draft: a named day of bids for one resource, kept as the user typed it."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from shadowbook.commitment.costs import STEP_COLUMNS
from shadowbook.commitment.hourly import is_bid
from shadowbook.files.cells import values
from shadowbook.files.containers.sheets import TEXT
from shadowbook.files.faults import Faults
from shadowbook.model.clock_hours import hour_label, like_hours
from shadowbook.model.columns import Column, Type
from shadowbook.model.errors import Problem, ShadowbookError
from shadowbook.model.market_time import NEW_YORK, Grain, Span, clock, iso
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import BIDS, in_words
from shadowbook.model.words import sentence
from shadowbook.planning.validation.report import Message, Validation, in_order, validate
from shadowbook.planning.validation.rule import ERROR
from shadowbook.planning.validation.submission import Submission

_VALUES = [name for name in BIDS.values if name not in STEP_COLUMNS]
_AFTER_LIMITS = _VALUES.index("startup_cost") + 1
#: The cells of an hour, with each step's MW beside its price.
DRAFT_COLUMNS: tuple[Column, ...] = tuple(
    BIDS[name] for name in (*_VALUES[:_AFTER_LIMITS], *STEP_COLUMNS, *_VALUES[_AFTER_LIMITS:])
)
Cells = dict[str, str]
_LARGEST = 1e9


def _typed(column: Column, value: Any) -> str:
    if isinstance(value, str):
        return in_words(value)
    if column.type is Type.TIME:
        return iso(int(value), Grain.HOUR)
    if column.type is Type.FLAG:
        return "yes" if value else "no"
    text = f"{round(value, 6) + 0.0:.6f}".rstrip("0")
    places = len(text.partition(".")[2])
    return text + "0" * (2 - places) if column.unit.startswith("$") else text.rstrip(".")


def _moment(text: str | None) -> float:
    try:
        moment = datetime.fromisoformat(text or "")
        return moment.replace(tzinfo=moment.tzinfo or NEW_YORK).timestamp()
    except (ValueError, OverflowError):
        return np.nan


@dataclass(frozen=True)
class Draft:
    name: str
    resource: str
    day: date
    #: One for each hour of the day. An empty one is no bid.
    hours: tuple[Cells, ...]
    market: str = "DA"
    #: For a draft made from a plan: the first and last days whose real prices the plan saw.
    saw: tuple[date, date] | None = None

    @classmethod
    def blank(cls, name: str, resource: str, day: date, market: str = "DA") -> "Draft":
        return cls(name, resource, day, tuple({} for _ in Span.of_day(day).hours()), market)

    @classmethod
    def of(cls, name: str, resource: str, bids: Rows, market: str = "DA") -> "Draft":
        """From one row for each hour of a day."""
        hours = tuple(
            {c.name: _typed(c, row[c.name]) for c in DRAFT_COLUMNS if row[c.name] is not None}
            for row in bids.records()
        )
        return cls(name, resource, clock(bids.times[0]).date(), hours, market)

    @classmethod
    def from_json(cls, body: dict[str, Any]) -> "Draft":
        day, hours = date.fromisoformat(body["day"]), tuple(body["hours"])
        seen = [*map(date.fromisoformat, body.get("saw") or ())]
        saw = (seen[0], seen[-1]) if seen else None
        return cls(body["name"], body["resource"], day, hours, body["market"], saw)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "day": self.day.isoformat(), "saw": [*map(str, self.saw or ())]}

    def on(self, day: date) -> "Draft":
        """The same bid for another day, by clock hour."""
        hours = tuple(dict(self.hours[n]) for n in like_hours(self.day, day))
        for hour in hours if day != self.day else ():
            hour.pop("expiration", None)
        return replace(self, day=day, hours=hours)

    def read(self) -> tuple[Rows, list[Problem]]:
        """A row for each hour, and the cells that cannot be read, each by its hour's position."""
        size, faults = len(self.hours), Faults(self.name)
        positions = np.arange(size)
        used = np.array([any(text.strip() for text in cells.values()) for cells in self.hours])
        columns: dict[str, Any] = {
            "resource": np.full(size, self.resource, dtype=object),
            "market": np.full(size, self.market, dtype=object),
            "hour_beginning": Span.of_day(self.day).hours(),
            "row": positions,
        }
        for column in DRAFT_COLUMNS:
            name = column.name
            texts = [cells.get(name, "").strip() or None for cells in self.hours]
            if not (any(texts) or column.required):
                continue
            optional, cells = replace(column, required=False), pa.array(texts, TEXT)
            before = len(faults.problems)
            if column.type is Type.TIME:
                columns[name] = np.array([*map(_moment, texts)])
                unread = np.isnan(columns[name]) & np.array([*map(bool, texts)])
                faults.at(positions, unread, name, "write a time as 2026-12-01 22:00.")
            elif column.type in (Type.NUMBER, Type.WHOLE):
                found = values.read_numbers(optional, cells, positions, name, False, faults)
                faults.at(positions, np.abs(found) > _LARGEST, name, "it is far too large.")
                columns[name] = np.where(np.abs(found) > _LARGEST, np.nan, found)
            else:
                columns[name] = values.read_words(optional, cells, positions, name, faults)
            if column.required:
                blank = used & np.array([v is None or v != v for v in columns[name]])
                blank[[problem.row or 0 for problem in faults.problems[before:]]] = False
                faults.at(positions, blank, name, values.BLANK)
        return Rows(BIDS, columns), faults.problems

    def hourly_bids(self) -> Rows:
        """A row for each hour. Refused if a cell cannot be read, or none is filled."""
        rows, problems = self.read()
        if problems:
            first = problems[0]
            place = f"{hour_label(int(rows.times[first.row or 0]))}, {first.column}"
            raise ShadowbookError(f"Correct the draft '{self.name}' at {place}: {first.cause}")
        if not is_bid(rows).any():
            raise ShadowbookError(f"The draft '{self.name}' is empty.")
        return rows


def validate_draft(
    draft: Draft, records: Records, settings: Settings, sent_at: int | None = None
) -> Validation:
    """An hour with a cell that cannot be read is reported for that alone."""
    rows, problems = draft.read()
    unreadable = [
        Message(
            draft.resource,
            draft.market,
            int(rows.times[problem.row or 0]),
            ERROR,
            "unreadable",
            f"{BIDS[problem.column or ''].title}: {sentence(problem.cause)} Retype the cell.",
            problem.column or "",
        )
        for problem in problems
    ]
    faulty = np.isin(rows["row"], [problem.row or 0 for problem in problems])
    bids = rows.take(is_bid(rows) & ~faulty)
    # The grid has every column, and a draft takes the place of the day's bid in the book.
    layout = {column.name: np.ones(len(bids), dtype=bool) for column in BIDS.columns}
    submission = Submission(bids, records, settings, sent_at, layout=layout, whole_days=True)
    found = validate(submission)
    total = int((is_bid(rows) | faulty).sum())
    return Validation(total, in_order([*unreadable, *found.messages]), found.unchecked)
