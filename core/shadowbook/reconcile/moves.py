"""How far our amounts move, hour by hour, when a resource is settled in another way."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.rows import Records
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import settle
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import Settled

#: A compared row.
Row = dict[Any, Any]
#: Its name, and its detail in words.
Cause = tuple[str, str]


def by_hour(settled: Settled, joined: str, month: Span) -> Floats:
    """Cents in each hour of the month; a daily or monthly line stands in its first hour."""
    codes = [n for n, name in enumerate(settled.charges) if name in joined.split("+")]
    lines = settled.lines[np.isin(settled.lines[:, 0], codes)]
    hours = ((lines[:, 1] - month.start) // HOUR_SECONDS).astype(np.int64)
    return np.bincount(hours, lines[:, 2], len(month.hours())).astype(np.float64)


def hours_of(row: Row, month: Span, shift: int = 0) -> slice:
    return slice(*((row[edge] - month.start) // HOUR_SECONDS + shift for edge in ("start", "end")))


def owners(row: Row, ledger: Ledger) -> list[str]:
    return [name for name in ledger.resources if row["resource"] in ("", name)]


def leeway(row: Row, tolerance: int) -> float:
    """How far the right answer may still be from the billed amount."""
    return float(tolerance + row.get("slack", 0))


@dataclass(frozen=True)
class Trial:
    """One resource, over the days and charges of the lines that are in question."""

    ledger: Ledger
    month: Span
    owner: str
    span: Span
    #: The charges of each line, joined by +.
    groups: frozenset[str]

    @property
    def charges(self) -> list[str]:
        return sorted({name for joined in self.groups for name in joined.split("+")})

    def facts(self, records: Records) -> Facts:
        resource, evidence = self.ledger.resources[self.owner], self.ledger.evidence_of(self.owner)
        return Facts(resource, self.span, records, self.ledger.settings, evidence=evidence)

    def amounts(self, facts: Facts | None = None) -> dict[str, Floats]:
        """Each group's cents by hour: on these facts, or else as the book has them."""
        if facts is None:
            settled = self.ledger.settled(self.month)[self.owner]
        else:
            settled = settle(facts, self.charges)
            facts.memo.clear()
        return {group: by_hour(settled, group, self.month) for group in self.groups}


def trials(rows: Iterable[Row], ledger: Ledger, month: Span) -> list[Trial]:
    """What is left of a total is of no one period, so nothing is tried for it."""
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        for owner in () if row["is_remainder"] else owners(row, ledger):
            rows_of[owner].append(row)
    return [
        Trial(
            ledger,
            month,
            owner,
            Span(min(row["start"] for row in own), max(row["end"] for row in own)).padded(0, 0),
            frozenset(row["charge"] for row in own),
        )
        for owner, own in rows_of.items()
    ]


class Moves:
    def __init__(self, ledger: Ledger, month: Span) -> None:
        self._ledger, self._month = ledger, month
        self._moves: dict[tuple[str, str], dict[Cause, Floats]] = defaultdict(dict)

    def add(
        self,
        trial: Trial,
        cause: Cause,
        after: dict[str, Floats],
        before: dict[str, Floats] | None = None,
    ) -> None:
        before = before or trial.amounts()
        for group, cents in after.items():
            self._moves[trial.owner, group][cause] = cents - before[group]

    def of(self, row: Row) -> dict[Cause, dict[str, Floats]]:
        """For each cause and resource, the move in each of the line's hours."""
        found: dict[Cause, dict[str, Floats]] = defaultdict(dict)
        for owner in () if row["is_remainder"] else owners(row, self._ledger):
            for cause, cents in self._moves.get((owner, row["charge"]), {}).items():
                found[cause][owner] = cents[hours_of(row, self._month)]
        return found

    def sums(self, row: Row) -> dict[Cause, float]:
        return {c: float(sum(map(np.sum, each.values()))) for c, each in self.of(row).items()}

    def reproducing(self, row: Row, tolerance: int) -> list[Cause]:
        """The causes that would give the billed amount."""
        most = leeway(row, tolerance)
        return [c for c, move in self.sums(row).items() if abs(row["difference"] + move) <= most]
