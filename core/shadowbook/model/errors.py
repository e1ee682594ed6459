"""Errors that a user can act on. Anything else is a defect."""

from collections.abc import Iterable
from dataclasses import dataclass


class ShadowbookError(Exception):
    """A request that cannot be met. The message is written for the user."""


class BookError(ShadowbookError):
    """The book cannot be opened or written."""


class Cancelled(ShadowbookError):
    """The user stopped the work."""

    def __init__(self) -> None:
        super().__init__("Cancelled. The book is unchanged.")


@dataclass(frozen=True)
class Problem:
    """One fault or remark, and where it is. Rows count as a spreadsheet shows them."""

    file: str
    cause: str
    row: int | None = None
    column: str | None = None
    #: Set when an answer from the user would settle it: market, dates, decimal, mapping, or a
    #: field of the reader's Correction.
    question: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.cause}"


class Refused(ShadowbookError):
    """Input with faults. None of it was kept."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(str(problem) for problem in self.problems))


class MonthClosed(ShadowbookError):
    """A change that would alter a month which the user has closed."""

    def __init__(self, months: list[str]) -> None:
        self.months = months
        super().__init__(f"This would change a closed month: {', '.join(months)}.")
