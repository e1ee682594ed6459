"""Collects every problem in a file, so that one pass reports them all."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shadowbook.files import limits
from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.errors import Problem, Refused

#: A cause that more rows than this share is given once.
_MOST_ALIKE = 5
_PARTICULARS = re.compile(r"'[^']*'|cell [A-Z]+\d+|[-−]?\d[\d.,:]*")


def refusal(file: str, cause: str, question: str | None = None) -> Refused:
    return Refused([Problem(file, cause, question=question)])


def once_each(problems: list[Problem]) -> list[Problem]:
    """Many rows with one cause become one problem, at the first of them."""
    groups: dict[tuple[str, str | None, str], list[Problem]] = {}
    for problem in problems:
        column = problem.column and _PARTICULARS.sub("", problem.column)
        key = (problem.file, column, _PARTICULARS.sub("", problem.cause))
        groups.setdefault(key, []).append(problem)
    kept = {problem: problem for problem in problems}
    for first, *others in groups.values():
        if len(others) >= _MOST_ALIKE:
            more = f" The same goes for {len(others):,} more, down to row {others[-1].row}."
            for other in others:
                kept.pop(other, None)
            kept[first] = replace(first, cause=first.cause + more)
    return list(kept.values())


class Faults:
    """Problems refuse the file. Remarks do not."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.remarks: list[Problem] = []
        self.unlisted = 0

    def at(
        self,
        rows: Ints,
        faulty: Flags,
        column: str | None,
        cause: str | Callable[[int], str],
        question: str | None = None,
    ) -> None:
        """A problem in each marked row. A cause that varies is given the row's position."""
        positions = np.flatnonzero(faulty)
        room = max(limits.PROBLEMS_LISTED - len(self.problems), 0)
        self.unlisted += max(len(positions) - room, 0)
        for n in positions[:room].tolist():
            text = cause if isinstance(cause, str) else cause(n)
            self.problems.append(Problem(self.file, text, int(rows[n]), column, question))

    def first(
        self, rows: Ints, faulty: Flags, column: str | None, cause: str, question: str | None = None
    ) -> None:
        """One problem that many rows share, reported at the first of them."""
        if faulty.any():
            row = int(rows[faulty].min())
            self.problems.append(Problem(self.file, cause, row, column, question))

    def remark(self, cause: str, row: int | None = None, column: str | None = None) -> None:
        if len(self.remarks) < 50 and all(cause != remark.cause for remark in self.remarks):
            self.remarks.append(Problem(self.file, cause, row, column))

    def absorb(self, other: "Faults") -> None:
        room = max(limits.PROBLEMS_LISTED - len(self.problems), 0)
        self.problems += other.problems[:room]
        self.unlisted += other.unlisted + len(other.problems[room:])
        for remark in other.remarks:
            self.remark(remark.cause, remark.row, remark.column)

    def refuse_if_any(self) -> None:
        if self.problems:
            listed = sorted(dict.fromkeys(self.problems), key=lambda problem: problem.row or 0)
            listed = once_each(listed)
            if self.unlisted:
                listed.append(Problem(self.file, f"at least {self.unlisted:,} more problems."))
            raise Refused(listed)
