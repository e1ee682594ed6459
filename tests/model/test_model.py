from datetime import date

import numpy as np
import pytest

from shadowbook import ShadowbookError
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import Span
from shadowbook.model.money import cents_of, money
from shadowbook.model.parameters import Settings
from shadowbook.terms.formulas import in_words, with_numbers
from shadowbook.terms.term import Label, given, least, where

NAN = np.nan


@pytest.mark.parametrize(
    ("dollars", "cents"),
    [
        (1289.215, 128922),
        (-1289.215, -128922),
        (0.004999, 0),
        (2.675, 268),
        (1e9 + 0.005, 10**11 + 1),
    ],
)
def test_rounding_is_half_away_from_zero(dollars, cents):
    assert cents_of(dollars) == cents


def test_money_in_words():
    assert (money(-123450), money(5)) == ("−$1,234.50", "$0.05")


@pytest.mark.parametrize(
    ("period", "hours", "title"),
    [
        ("2024-11", 721, "November 2024"),
        ("2024-03-10", 23, "Sun 10 Mar 2024"),
        ("2006-10-29", 25, "Sun 29 Oct 2006"),
        ("2024-11-03T01:00-05:00", 1, "Sun 3 Nov 2024, 01:00 EST"),
        ("2024", 366 * 24, "2024"),
        ("2024-11-02/2024-11-08", 7 * 24 + 1, "2 to 8 Nov 2024"),
        ("2024-11-30/2024-12-01", 48, "30 Nov to 1 Dec 2024"),
        ("2024-12-28/2025-01-03", 7 * 24, "28 Dec 2024 to 3 Jan 2025"),
        ("2024-05-01/2024-10-31", 184 * 24, "May to October 2024"),
    ],
)
def test_periods(period, hours, title):
    span = Span.parse(period)
    assert (len(span.hours()), str(span), span.title) == (hours, period, title)


@pytest.mark.parametrize(
    ("run", "name"),
    [
        ("2024-11-03/2024-11-03", "2024-11-03"),
        ("2024-11-01/2024-11-30", "2024-11"),
        ("2024-01/2024-12", "2024"),
    ],
)
def test_a_run_of_days_goes_by_its_shortest_name(run, name):
    assert str(Span.parse(run)) == name


def test_a_period_steps_by_its_own_length():
    periods = ("2024", "2024-01", "2024-11-03", "2024-11-09/2024-11-15")
    assert [str(Span.parse(period).shifted(-1)) for period in periods] == [
        "2023",
        "2023-12",
        "2024-11-02",
        "2024-11-02/2024-11-08",
    ]


def test_a_period_is_cut_at_the_months():
    parts = Span.parse("2024-10-26/2024-12-01").by_month()
    assert [(str(month), str(part), part.grain.name) for month, part in parts] == [
        ("2024-10", "2024-10-26/2024-10-31", "DAY"),
        ("2024-11", "2024-11", "MONTH"),
        ("2024-12", "2024-12-01", "DAY"),
    ]


@pytest.mark.parametrize(
    "period",
    [
        *("November", "2024-13", "2024-11-03T01:00", "2024-11-03T01:30-05:00", "1800-01", "1800"),
        *("2024-11-08/2024-11-02", "2024-11-02/", "11/02/2024", "2024-11-02T01:00/2024-11-03"),
    ],
)
def test_what_is_not_a_period(period):
    with pytest.raises(ShadowbookError):
        Span.parse(period)


def test_a_books_own_setting_holds_from_its_day():
    settings = Settings([("deviation_tolerance", date(2025, 6, 1), 0.05)])
    assert [settings.number("deviation_tolerance", date(2025, m, 1)) for m in (5, 6)] == [
        0.03,
        0.05,
    ]
    assert np.isnan(settings.number("voltage_rate", date(2016, 1, 1)))


def test_missing_spreads_unless_it_cannot_matter():
    missing, zero, two = (given(Label("x"), None, value) for value in (NAN, 0, 2))
    outcomes = (
        missing + two,
        missing * zero,
        (missing > 1) & (two < 1),
        (missing > 1) | (two < 1),
        where(missing > 1, two, 2),
    )
    np.testing.assert_array_equal([term.values for term in outcomes], [NAN, 0, 0, NAN, 2])


def test_float_noise_never_decides():
    assert not (given(Label("x"), None, 0.1 + 0.2) > 0.3).holds()


def test_a_formula_in_words_and_in_numbers():
    a, b = given(Label("a"), None, 1200.5), given(Label("b"), None, -2)
    formula = where(a > 0, (a - b) * least(a, 3), 0)
    assert in_words(formula) == "(a − b) × min(a, 3) if a > 0, else 0"
    assert with_numbers(formula, None, 0) == "(1,200.5 − (−2)) × min(1,200.5, 3)"


def test_a_curves_area_and_economic_point():
    curve = Curves(np.array([[50.0, 100]]), np.array([[20.0, 30]])).take(np.zeros(3, dtype=int))
    assert curve.integral(np.array([-10.0, 120, 60]), np.array([60.0, 40, 60])).tolist() == [
        1500,
        -2300,
        0,
    ]
    assert curve.economic_point(
        np.array([10.0, 25, 30]), np.full(3, 70.0), np.full(3, 15.0)
    ).tolist() == [15, 50, 70]
