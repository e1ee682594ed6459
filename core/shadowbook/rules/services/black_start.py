"""Black start: a twelfth of the approved payment, lost on a failed test (ASM 7.3)."""

from datetime import date

import numpy as np

from shadowbook.model.market_time import Grain, Span, add_months, clock
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.unknowns import either_way
from shadowbook.terms.term import Label, Term, given, unless

_NO_PASS = "the last black start test that it passed (service_tests file)"
_NO_TESTS = "the black start tests (service_tests file)"


def _row_for(facts: Facts, time: int) -> int:
    months = facts.own("black_start")["month"]
    return max(np.flatnonzero(months <= time).tolist(), key=lambda n: months[n], default=-1)


def _require_set_up(facts: Facts) -> None:
    if _row_for(facts, facts.month.start) < 0 and not facts.describing:
        raise AsBilled("supply the approved annual payment (black_start file)")


@shared
def _tests(facts: Facts) -> list[tuple[int, bool]]:
    """The time of each test, and whether it was passed."""
    rows = facts.own("service_tests").where(test="black_start")
    return sorted((r["time"], r["result"] == "pass") for r in rows.records() if r["result"])


def _in_good_standing(facts: Facts, month: Span) -> bool:
    """A month is paid if the last test by its end was passed."""
    return [True, *(passed for time, passed in _tests(facts) if time < month.end)][-1]


def _untested(facts: Facts) -> bool:
    """Whether it is billed a forfeit, and the book has no test of the month that would cause it."""
    held = any(facts.month.start <= time < facts.month.end for time, _ in _tests(facts))
    return not held and facts.is_billed("black_start_forfeit")


def _paid(facts: Facts, first: date) -> float:
    month = Span.of_month(first)
    row = _row_for(facts, month.start)
    if not _in_good_standing(facts, month):
        return 0.0
    if row < 0:
        return np.nan
    return round(float(facts.own("black_start")["annual_payment"][row]) / 12, 2)


@charge(
    "Black start", "ASM 7.3", Standing.TARIFF, Grain.MONTH, "Services", GENERATORS, needs_data=False
)
def black_start(facts: Facts) -> Term:
    """A twelfth of the approved annual payment. After a failed test, none until one is passed."""
    _require_set_up(facts)
    rows = np.array([_row_for(facts, start) for start in facts.months.starts])
    label = Label("black start payment", "$/year")
    annual = from_rows(facts.own("black_start"), "annual_payment", rows, facts.months, label)
    good = [_in_good_standing(facts, month) for month in facts.reach.months()]
    passed = given(Label("‹last test passed›", YES_NO), facts.months, good)
    if not facts.describing:
        first = min((time for time, _ in _tests(facts)), default=np.inf)
        why = "no black start test up to this month is on file, so the last is taken as passed"
        passed = either_way(passed, facts.months.ends <= first, why, _NO_PASS)
    if _tests(facts) and _untested(facts):
        why = "it is billed a forfeit, so it may have failed a test that is not on file"
        passed = either_way(passed, np.array(good), why, _NO_TESTS)
    return unless(~passed, "it failed its last black start test", annual / 12)


@charge(
    "Black start forfeit",
    "ASM 7.3",
    Standing.TARIFF,
    Grain.MONTH,
    "Services",
    GENERATORS,
    needs_data=False,
)
def black_start_forfeit(facts: Facts) -> Term:
    """On a failed test, every monthly payment since the last test that was passed."""
    _require_set_up(facts)
    forfeited, good, since = 0.0, True, None
    lack = "the payment of each month since the last test passed (black_start file)"
    for time, passed in _tests(facts):
        if good and not passed and facts.month.start <= time < facts.month.end:
            if since is None:
                forfeited, lack = np.nan, _NO_PASS
                break
            month = add_months(clock(since).date(), 0)
            while month < facts.month.first_day:
                forfeited += _paid(facts, month)
                month = add_months(month, 1)
        good, since = passed, time if passed else since
    if _untested(facts):
        forfeited, lack = np.nan, _NO_TESTS
    label = Label("paid since the last pass", "$", "From that test's month to the last month", lack)
    return -given(label, facts.months, np.where(facts.months.inside(facts.month), forfeited, 0))
