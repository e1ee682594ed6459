"""Black start: a twelfth of the approved payment, lost on a failed test (ASM 7.3)."""

from datetime import date

import numpy as np

from shadowbook.model.market_time import Grain, Span, add_months, clock
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import GENERATORS
from shadowbook.rules.catalogue import AsBilled, charge
from shadowbook.rules.unit import YES_NO, Unit, from_rows, shared
from shadowbook.terms.term import Label, Term, given, unless


def _row_for(unit: Unit, time: int) -> int:
    months = unit.own("black_start")["month"]
    return max(np.flatnonzero(months <= time).tolist(), key=lambda n: months[n], default=-1)


def _require_set_up(unit: Unit) -> None:
    if _row_for(unit, unit.month.start) < 0 and not unit.describing:
        raise AsBilled("supply the approved annual payment (black_start file)")


@shared
def _tests(unit: Unit) -> list[tuple[int, bool]]:
    """The time of each test, and whether it was passed."""
    rows = unit.own("service_tests").where(test="black_start")
    return sorted((r["time"], r["result"] == "pass") for r in rows.records() if r["result"])


def _in_good_standing(unit: Unit, month: Span) -> bool:
    """A month is paid if the last test by its end was passed."""
    return [True, *(passed for time, passed in _tests(unit) if time < month.end)][-1]


def _paid(unit: Unit, first: date) -> float:
    month = Span.of_month(first)
    row = _row_for(unit, month.start)
    if not _in_good_standing(unit, month):
        return 0.0
    if row < 0:
        return np.nan
    return round(float(unit.own("black_start")["annual_payment"][row]) / 12, 2)


@charge(
    "Black start", "ASM 7.3", Standing.TARIFF, Grain.MONTH, "Services", GENERATORS, needs_data=False
)
def black_start(unit: Unit) -> Term:
    """A twelfth of the approved annual payment. After a failed test, none until one is passed."""
    _require_set_up(unit)
    rows = np.array([_row_for(unit, start) for start in unit.months.starts])
    label = Label("black start payment", "$/year")
    annual = from_rows(unit.own("black_start"), "annual_payment", rows, unit.months, label)
    good = [_in_good_standing(unit, month) for month in unit.reach.months()]
    passed = given(Label("‹last test passed›", YES_NO), unit.months, good)
    return unless(~passed, "it failed its last black start test", annual / 12)


@charge(
    "Black start forfeit", "ASM 7.3", Standing.TARIFF, Grain.MONTH, "Services", GENERATORS,
    needs_data=False,
)  # fmt: skip
def black_start_forfeit(unit: Unit) -> Term:
    """On a failed test, every monthly payment since the last test that was passed."""
    _require_set_up(unit)
    forfeited, good = 0.0, True
    since = int(min(unit.own("black_start")["month"], default=unit.month.start))
    for time, passed in _tests(unit):
        if good and not passed and unit.month.start <= time < unit.month.end:
            month = add_months(clock(since).date(), 0)
            while month < unit.month.first_day:
                forfeited += _paid(unit, month)
                month = add_months(month, 1)
        good, since = passed, time if passed else since
    about = "From the month of that test to the last month"
    lack = "the payment of each month since the last test passed (black_start file)"
    label = Label("paid since the last pass", "$", about, lack)
    return -given(label, unit.months, np.where(unit.months.inside(unit.month), forfeited, 0))
