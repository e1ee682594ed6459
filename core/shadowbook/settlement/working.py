"""The working behind an amount, as it is shown."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Certainty
from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.model.money import cents_of, money
from shadowbook.model.parameters import Standing
from shadowbook.model.words import figure, sentence
from shadowbook.rules.catalogue import Charge
from shadowbook.rules.description import describe


@dataclass(frozen=True)
class Step:
    name: str
    value: str
    unit: str
    formula: str
    numbers: str
    #: `58.3 to 60.2`, where it is known only within limits.
    limits: str = ""

    def __str__(self) -> str:
        parts = dict.fromkeys(filter(None, (self.name, self.formula, self.numbers, self.value)))
        text = f"{' = '.join(parts)} {self.unit if self.unit != 'yes/no' else ''}".strip()
        return f"{text} (from {self.limits})" if self.limits else text


@dataclass(frozen=True)
class SourceRows:
    file: str
    kind: str
    columns: list[str]
    rows: list[int]

    @property
    def ranges(self) -> str:
        """`12–15, 20`."""
        rows = np.array(self.rows)
        pieces = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        if len(pieces) > 6:
            return f"{len(rows):,} rows from {rows[0]} to {rows[-1]}"
        spans = (f"{p[0]}–{p[-1]}" if len(p) > 1 else str(p[0]) for p in pieces)
        return f"row{'s' * (len(rows) > 1)} {', '.join(spans)}"


@dataclass
class Explanation:
    resource: str
    charge: Charge
    span: Span
    grain: Grain
    #: The least sure of the rule and the cases that applied.
    standing: Standing
    #: The amount of the line, or lines, that the period holds or lies in. None if it is missing.
    cents: int | None = None
    note: str = ""
    #: Why it is zero.
    reasons: list[str] = field(default_factory=list)
    #: The cases of the rule that applied: text, section and standing.
    provisions: list[tuple[str, str, str]] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    #: One row for each finer period, with `start` and `end`, then a column for each term.
    breakdown: pd.DataFrame = field(default_factory=pd.DataFrame)
    breakdown_grain: Grain = Grain.INTERVAL
    sources: list[SourceRows] = field(default_factory=list)
    #: The least and the most that the amount may be, in cents. None if it has no range.
    low: int | None = None
    high: int | None = None
    #: What keeps it from being exact, each with what would settle that.
    doubts: list[tuple[str, str]] = field(default_factory=list)
    #: What the tariff's abbreviations in the steps stand for.
    glossary: dict[str, str] = field(default_factory=dict)

    @property
    def certainty(self) -> Certainty:
        if self.cents is None:
            return Certainty.UNKNOWN
        if self.low is None or self.high is None:
            return Certainty.ASSUMED if self.doubts else Certainty.EXACT
        return Certainty.RANGED if self.low < self.high else Certainty.EXACT

    @property
    def caption(self) -> str:
        """What `amount` is the amount of."""
        whole = " of the whole line" if self.grain < self.charge.grain else ""
        is_sure = self.certainty in (Certainty.EXACT, Certainty.UNKNOWN)
        return f"Shadow {'amount' if is_sure else 'estimate'}{whole}"

    @property
    def range(self) -> str:
        """`$10.00 to $12.50`; blank unless it has a range."""
        if self.low is None or self.high is None or self.low == self.high:
            return ""
        return f"{money(self.low)} to {money(self.high)}"

    @property
    def how_sure(self) -> list[str]:
        """In sentences. An exact amount needs none, and a missing one has its note."""
        if self.certainty in (Certainty.EXACT, Certainty.UNKNOWN):
            return []
        verdict = "It has no range: a different billed amount is not a difference."
        if self.range:
            verdict = f"The range is {self.range}: a billed amount inside it is not a difference."
        reasons = (
            (sentence(why) * (why not in self.note), supply and f"Supply {supply}.")
            for why, supply in self.doubts
        )
        return [verdict, *dict.fromkeys(filter(None, (" ".join(both).strip() for both in reasons)))]

    @property
    def formula(self) -> str:
        return describe(self.charge.name).formula

    @property
    def period(self) -> str:
        if self.grain == Grain.INTERVAL:
            return f"the interval ending {spoken(self.span.end, Grain.INTERVAL)}"
        return self.span.title

    @property
    def largest_part(self) -> Span | None:
        """The finer period that weighs most, or the first whose amount is missing."""
        money = [name for name in self.breakdown.columns if name.endswith("($)")]
        if not money or not len(self.breakdown):
            return None
        row = self.breakdown.iloc[int(self.breakdown[money[0]].abs().fillna(np.inf).argmax())]
        return Span(int(row["start"]), int(row["end"]))

    @property
    def caution(self) -> str:
        """Says so when a case that applied is less sure than the rule as a whole."""
        return f"A part of this line is {self.standing}: see its cases." * (
            self.standing > self.charge.standing
        )

    @staticmethod
    def cell(heading: str, value: float) -> str:
        """A value of the breakdown, as it is printed."""
        if heading.startswith("‹") and value == value:
            return "yes" if value else "no"
        if heading.endswith("($)") and value == value:
            return money(cents_of(value), "")
        return figure(value, 4)

    @property
    def amount(self) -> str:
        return "no amount" if self.cents is None else money(self.cents)
