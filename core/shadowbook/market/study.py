"""What every model gives back: an answer in words, its tables with their working, and charts."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import pandas as pd

from shadowbook.model.arrays import Array
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, iso, spoken
from shadowbook.model.money import money, to_decimal, unit_price
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity.working import cents, lacking, missing_note, value, working_of
from shadowbook.terms.term import Term

Row = dict[str, Any]


class Form(Enum):
    TEXT = auto()
    NUMBER = auto()
    #: A number that needs four decimals, such as a ratio or a rate.
    FINE = auto()
    PRICE = auto()
    #: Whole cents.
    MONEY = auto()
    HOUR = auto()


@dataclass(frozen=True)
class Heading:
    key: str
    title: str
    form: Form = Form.NUMBER

    @property
    def is_number(self) -> bool:
        return self.form not in (Form.TEXT, Form.HOUR)

    def shown(self, cell: Any) -> str:
        """For people. What is not known is blank."""
        if cell != cell or self.form is Form.TEXT:
            return "" if cell != cell else str(cell)
        if self.form is Form.HOUR:
            return spoken(int(cell), Grain.HOUR)
        if self.form in (Form.MONEY, Form.PRICE):
            return (
                money(cell, "") if self.form is Form.MONEY else unit_price(cell, 2).replace("$", "")
            )
        return figure(cell, 4 if self.form is Form.FINE else 2)

    def plain(self, cell: Any) -> str:
        """For scripts and the clipboard."""
        if cell != cell or self.form is Form.TEXT:
            return self.shown(cell)
        if self.form is Form.HOUR:
            return iso(int(cell), Grain.HOUR)
        if self.form is Form.MONEY:
            return str(to_decimal(cell))
        return (
            f"{round(cell, 2) + 0.0:.2f}"
            if self.form is Form.PRICE
            else f"{round(cell, 6) + 0.0:.15g}"
        )


def headings(form: Form, **titles: str) -> list[Heading]:
    return [Heading(key, title, form) for key, title in titles.items()]


NOTE = Heading("note", "Note", Form.TEXT)
RESOURCE = Heading("resource", "Resource", Form.TEXT)
LOCALITY = Heading("locality", "Locality", Form.TEXT)


@dataclass(frozen=True)
class Line:
    name: str
    x: Array | Sequence[float]
    y: Array | Sequence[float]
    is_points: bool = False

    @classmethod
    def through(
        cls, name: str, points: Sequence[tuple[float, float]], *, is_points: bool = False
    ) -> "Line":
        return cls(name, [x for x, _ in points], [y for _, y in points], is_points)


@dataclass(frozen=True)
class Chart:
    #: The titles of its axes. With no `across`, that axis is time.
    up: str
    across: str
    lines: list[Line]
    #: The stretch across that it opens on, if not all of it.
    focus: tuple[float, float] | None = None


@dataclass(frozen=True)
class Sheet:
    """A table. A row may also hold its `working`, as terms, and its own `chart`."""

    name: str
    title: str
    headings: list[Heading]
    rows: list[Row]
    #: What to say when it has no rows.
    empty: str = ""

    @classmethod
    def of(
        cls, name: str, title: str, columns: list[Heading], rows: Iterable[Row], empty: str = ""
    ) -> "Sheet":
        """A cell may be given as a term. The row's note then says what its terms lack."""
        plain = []
        for row in rows:
            terms = {key: cell for key, cell in row.items() if isinstance(cell, Term)}
            made = {c.key: "" if c.form is Form.TEXT else math.nan for c in columns} | row
            for column in (c for c in columns if c.key in terms):
                made[column.key] = (cents if column.form is Form.MONEY else value)(row[column.key])
            lacks = lacking(*terms.values())
            notes = (row.get("note"), missing_note(lacks, most=4))
            plain.append(made | {"note": " ".join(filter(None, notes)), "lacks": lacks})
        return cls(name, title, columns, plain, empty)

    def frame(self) -> pd.DataFrame:
        """Money is in whole cents, and NaN is not known."""
        keys = [heading.key for heading in self.headings]
        return pd.DataFrame([[row[key] for key in keys] for row in self.rows], columns=keys)

    def working(self, row: Row) -> list[str]:
        lines = []
        for working in map(working_of, row.get("working", ())):
            for step in working.steps:
                amount = f"{step.value} {step.unit.replace('yes/no', '')}".strip()
                lines.append(f"{step.name} = {amount}" + (f"  ({step.how})" if step.how else ""))
            lines += [f"{text} ({where}, {how})" for text, where, how in working.provisions]
        return list(dict.fromkeys(lines))


@dataclass(frozen=True)
class Study:
    answer: str
    sheets: list[Sheet]
    #: The section that it follows and how sure we are of it, then whatever was assumed.
    notes: list[str] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    #: Money is at risk, or an input is missing.
    needs_look: bool = False

    def __getitem__(self, name: str) -> Sheet:
        for sheet in self.sheets:
            if sheet.name == name:
                return sheet
        names = listed((sheet.name for sheet in self.sheets), "or")
        raise ShadowbookError(f"There is no table named '{name}'. Choose {names}.")


def total_of(sheet: Sheet, key: str) -> float:
    """NaN if any part is not known."""
    return float(sum(row[key] for row in sheet.rows))


def lacks_of(*sheets: Sheet) -> str:
    wanted = {lack for sheet in sheets for row in sheet.rows for lack in row["lacks"]}
    return missing_note(sorted(wanted), most=3)
