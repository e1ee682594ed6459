"""How a rule for bids is declared, and what it can say."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from shadowbook.model.arrays import Flags
from shadowbook.model.parameters import Standing
from shadowbook.model.running.discovery import modules_of
from shadowbook.model.words import figure
from shadowbook.planning.validation.submission import Submission

ERROR, WARNING = "error", "warning"
#: Text that varies is given the bid's position.
Text = str | Callable[[int], str]


@dataclass(frozen=True)
class Breach:
    severity: str
    bids: Flags
    #: The cell to correct.
    column: Text
    #: What is wrong, then the fix.
    message: Text


@dataclass(frozen=True)
class Unchecked:
    """The bids to which the rule could not be applied, and the input that it lacks."""

    bids: Flags
    needs: str


@dataclass(frozen=True)
class DayBreach:
    """A warning about an hour for which there may be no bid at all."""

    resource: str
    hour: int
    message: str


Verdicts = Iterator[Breach | Unchecked | DayBreach]
Test = Callable[[Submission], Verdicts]


@dataclass(frozen=True)
class BidRule:
    name: str
    title: str
    section: str
    standing: Standing
    about: str
    test: Test
    #: It is applied to reference and mitigated bids too.
    any_market: bool
    #: It concerns only how a bid is written down, so a back-test can do without it.
    of_form: bool

    @property
    def citation(self) -> str:
        return f"{self.section}; {self.standing}" if self.section else str(self.standing)


_declared: dict[str, BidRule] = {}


def bid_rule(
    title: str, section: str, standing: Standing, *, any_market: bool = False, of_form: bool = False
) -> Callable[[Test], Test]:
    """Declare a rule. Its name is the function's, and its docstring says what it asks."""

    def declare(test: Test) -> Test:
        about = " ".join((inspect.getdoc(test) or "").split())
        name = test.__name__
        _declared[name] = BidRule(name, title, section, standing, about, test, any_market, of_form)
        return test

    return declare


@cache
def all_bid_rules() -> dict[str, BidRule]:
    modules_of("shadowbook.planning.validation.rules")
    return dict(sorted(_declared.items(), key=lambda item: item[1].test.__module__))


def error(bids: Flags, column: Text, message: Text) -> Breach:
    """NYISO would reject these bids."""
    return Breach(ERROR, bids, column, message)


def warning(bids: Flags, column: Text, message: Text) -> Breach:
    return Breach(WARNING, bids, column, message)


def mw(value: float) -> str:
    return f"{figure(float(value))} MW"


def usd(value: float) -> str:
    return f"{'−' if value < 0 else ''}${abs(value):,.2f}"


NEEDS_TYPE = "each resource's type (a book, or a resources file)"
