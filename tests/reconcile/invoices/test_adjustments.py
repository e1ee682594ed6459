"""An adjustment that pays a finding recovers it, whatever the grain."""

import random

import pytest

from shadowbook.model.market_time import Span
from tests.reconcile.invoices.fleet import (
    JUNE,
    adjustment,
    bill,
    differences,
    findings,
    hourly,
    line,
    weeks,
)

LATER, SECOND_WEEK, THIRD_WEEK = "2025-11-07", "2025-06-07/2025-06-13", "2025-06-14/2025-06-20"


def states(book):
    return sorted((finding.state, finding.cents / 100) for finding in findings(book))


@pytest.mark.parametrize(
    ("period", "resource", "version"),
    [(SECOND_WEEK, "", 1), (JUNE, "", 2), ("2025-06-09 09:00", "North", 1)],
)
def test_a_short_week_is_made_good(book, period, resource, version):
    bill(book, *weeks(0, 900, 400), adjustment(LATER, period, 900, resource, version=version))
    assert differences(book) == [(THIRD_WEEK, 400)]
    assert states(book) == [("open", 400), ("recovered", 900)]


def test_a_monthly_adjustment_finds_the_hours_that_it_pays(book):
    bill(book, *hourly({("North", 3): 110, ("North", 4): 230, ("South", 20): 57}))
    bill(book, adjustment(LATER, JUNE, 110 + 57))
    assert differences(book) == [("2025-06-04T09:00-04:00", 230)]
    assert book.invoices.recovered(Span.parse(JUNE)) == 16_700


def test_a_part_payment_leaves_the_rest(book):
    bill(book, *weeks(0, 900), adjustment(LATER, JUNE, 600))
    assert differences(book) == [(SECOND_WEEK, 300)]
    assert book.invoices.recovered(Span.parse(JUNE)) == 60_000


def test_one_that_could_pay_either_of_two_is_not_given_to_one(book):
    bill(book, *weeks(0, 400, 400), adjustment(LATER, JUNE, 400))
    assert differences(book) == [(JUNE, 400)]


def test_one_that_nothing_called_for_is_a_difference_until_it_is_reversed(book):
    assert differences(bill(book, *weeks(), adjustment(LATER, JUNE, -80))) == [(JUNE, 80)]
    assert differences(bill(book, adjustment("2025-12-05", JUNE, 80))) == []


def test_one_to_a_month_whose_invoices_are_not_on_file_accuses_nobody(book):
    bill(book, adjustment(LATER, JUNE, -80, version=2))
    assert differences(book, JUNE, "status") == [("incomplete",)]
    assert book.check(JUNE).totals.billed == -8_000


@pytest.mark.parametrize("total", [40_215, 40_215 - 900])
def test_a_monthly_total_may_count_its_adjustments_or_not(book, total):
    monthly = "2025-07-07"
    bill(book, *weeks(0, 900), adjustment(monthly, SECOND_WEEK, 900), line(monthly, JUNE, total))
    assert differences(book) == []
    assert book.check(JUNE).totals.billed == 4_021_500


def test_a_restatement_takes_the_place_of_earlier_adjustments(book):
    bill(book, *weeks(0, 900), adjustment("2025-07-07", SECOND_WEEK, 500))
    assert differences(bill(book, line(LATER, SECOND_WEEK, 8_960))) == []


def test_importing_an_invoice_again_adds_nothing(book):
    lines = [*weeks(0, 900), adjustment(LATER, JUNE, 900)]
    assert bill(bill(book, *lines), *lines).check(JUNE).totals.billed == 4_021_500


def test_hours_are_recovered_by_a_later_version_in_weeks(book):
    bill(book, *hourly({("North", 9): 25}))
    assert states(bill(book, *weeks(version=2))) == [("recovered", 25)]


def test_one_that_brings_a_line_inside_its_range_recovers_it(scene):
    # 50 MW at $40 by our own historian, which may stray 1%: $1,980 to $2,020 an hour.
    unit = scene(readings="own", stray_percent=1).bid().run([9, 10, 11], 55, 50)
    hours = {9: 2_003, 10: 1_496, 11: 1_100}
    billed = (
        line("A", f"2025-06-02 {h:02}:00", n, "Unit", charge="rt_energy") for h, n in hours.items()
    )
    bill(unit.book, *billed, adjustment("B", "2025-06-02", 500, charge="rt_energy"))
    found = [f for f in findings(unit.book, "2025-06-02") if f.charges == "Real-time energy"]
    assert [(f.state, f.cents) for f in found] == [("open", 90_000), ("recovered", 50_000)]


@pytest.mark.parametrize("seed", range(3))
def test_every_dollar_of_any_adjustments_is_counted_once(book, seed):
    draw = random.Random(seed)
    short = {(draw.choice(["North", "South"]), draw.randint(1, 30)): 10 * n for n in range(1, 5)}
    periods = [JUNE, SECOND_WEEK, "2025-06-10/2025-06-16", "2025-06-09", "2025-06-09 09:00"]
    paid = [draw.choice([10, 20, 30, -15, 7]) for _ in range(5)]
    more = [
        adjustment(f"Later {n}", draw.choice(periods), amount, draw.choice(["", "North", "South"]))
        for n, amount in enumerate(paid)
    ]
    totals = bill(book, *hourly(short), *more).check(JUNE).totals
    assert totals.difference == (sum(short.values()) - sum(paid)) * 100
    assert sum(invoice.cents for invoice in book.invoices.listing()) == totals.billed
