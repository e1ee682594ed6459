"""Lines over a run of days, and the days that are not invoiced yet."""

from datetime import date

import pytest

from shadowbook.model.market_time import Span
from shadowbook.reconcile.invoices.calendar import date_in, usual_invoice_date
from tests.reconcile.invoices.fleet import JUNE, adjustment, bill, differences, hourly, line, weeks
from tests.support import write

SECOND_WEEK, ACROSS = "2025-06-07/2025-06-13", "2025-05-31/2025-06-06"


def estimated(book):
    rows = book.check(JUNE).having("estimate")
    return rows["shadow"][rows["charge"] == "da_energy"].sum() / 100


def test_a_week_is_compared_whole(book):
    assert differences(bill(book, *weeks(0, 25))) == [(SECOND_WEEK, 25)]
    assert differences(book, SECOND_WEEK) == [(SECOND_WEEK, 25)]
    assert differences(book, "2025-06-07") == []
    assert book.check(JUNE).totals.billed == 4_019_000


def test_days_not_invoiced_yet_are_an_estimate(book):
    assert differences(bill(book, *weeks(count=3))) == []
    assert estimated(book) == 10_038 + 4_467


def test_a_week_whose_invoice_is_not_on_file_is_named(book):
    first, _, third = weeks(count=3)
    assert differences(bill(book, first, third)) == []
    assert ("", "No invoice on file covers 7 to 13 Jun 2025.") in book.check(JUNE).gaps


def test_a_charge_left_off_an_invoice_is_not_billed_for_its_week(book):
    first, _, *rest = weeks()
    bill(book, first, line("2025-06-18", SECOND_WEEK, -5, charge="Fee"), *rest)
    assert differences(book, JUNE, "period", "status") == [(SECOND_WEEK, "not_billed")]


def test_a_detailed_statement_reaches_as_far_as_its_last_day(book):
    detail = hourly({})[: 3 * 27]
    del detail[3 * 9 : 3 * 10]
    assert {period[:10] for period, _ in differences(bill(book, *detail))} == {"2025-06-10"}
    assert estimated(book) == 4_467


def test_weekly_statements_that_name_no_invoice_add_up(book):
    detail = hourly({("North", 9): 25})
    bill(book, *(text[:-1] + "0.2" for text in detail[3 * 6 : 3 * 13]))
    bill(book, *(text[:-1] + "0.4" for text in detail[3 * 20 : 3 * 27]))
    assert differences(book) == [("2025-06-09T09:00-04:00", 25)]
    assert estimated(book) == 7_251 + 9_499 + 4_467


def test_weekly_totals_are_tied_to_their_detail(book):
    bill(book, *weeks(0, 25), *hourly({("North", 9): 25}))
    assert differences(book) == [("2025-06-09T09:00-04:00", 25)]
    assert book.check(JUNE).totals.billed == 4_019_000


@pytest.mark.parametrize("count", [2, 5])
def test_weekly_totals_beside_monthly_lines_for_each_resource(book, count):
    by_resource = [line("", JUNE, 36_750 - 25, "North"), line("", JUNE, 3_465, "South")]
    bill(book, *weeks(0, 25, count=count), *by_resource)
    assert differences(book, JUNE, "resource", "difference") == [("North", 25)]


def test_runs_that_overlap_are_compared_together(book):
    bill(book, line("A", "2025-06-01/2025-06-08", 8_000), line("B", SECOND_WEEK, 8_211))
    assert differences(book) == []


def test_a_line_that_comes_again_takes_its_own_place(book):
    bill(
        bill(book, *weeks(0, 25)), line("2025-07-07", SECOND_WEEK, 8_950, charge="Day-Ahead energy")
    )
    assert differences(book) == [(SECOND_WEEK, 10)]
    assert book.invoices.find("2025-07-07").cents == (4_467 + 15) * 100


def test_a_later_version_keeps_the_weeks_that_it_does_not_restate(book):
    *weekly, _ = weeks(0, 25, version=0)
    bill(book, *weekly, weeks()[-1])
    assert differences(book) == [(SECOND_WEEK, 25)]
    bill(book, line("True-up", JUNE, 40_215, version=2))
    assert differences(book) == []
    assert book.invoices.recovered(Span.parse(JUNE)) == 2_500


@pytest.mark.parametrize("short", [0, 25])
def test_a_line_across_a_months_end_counts_once(book, short):
    bill(book, line("A", ACROSS, 1_170 + 7_251 - short))
    assert differences(book) == [(ACROSS, short)] * bool(short)
    assert differences(book, "2025-05", "status") == [("incomplete",)] * bool(short)
    billed = [book.check(month).totals.billed for month in ("2025-05", JUNE)]
    assert billed == [117_000, (7_251 - short) * 100]
    assert book.invoices.find("a").cents == sum(billed)


def add_east(book, days):
    """A third resource, which is paid $7 on each of these days."""
    files = {
        "resources": "resource,type,ptid\nEast,virtual_supply,61757\n",
        "schedules": "resource,hour_beginning,energy_mw\n"
        + "".join(f"East,{day} 10:00,1\n" for day in days),
    }
    book.import_files([write(book.path.parent / f"{n}.csv", text) for n, text in files.items()])


def test_an_adjustment_to_either_month_pays_a_line_across_them(book):
    bill(book, line("A", ACROSS, 1_170 + 7_251 - 25), adjustment("B", "2025-05", 25))
    assert differences(book) == differences(book, "2025-05") == []


def test_a_line_across_a_months_end_may_hold_a_day_whose_schedules_we_lack(book):
    days = ["2025-05-30", *(f"2025-06-0{day}" for day in range(1, 7))]
    add_east(book, days)
    bill(book, line("A", ACROSS, 1_170 + 7_251 + 7 * 7))
    assert differences(book, JUNE, "status") == [("incomplete",)]


def test_a_small_units_lost_day_shows_in_a_line_for_all(book):
    days = [f"2025-06-{day:02}" for day in range(7, 13)]
    add_east(book, days)
    bill(book, line("A", SECOND_WEEK, 8_960 + 7 * 7))
    assert differences(book, JUNE, "status") == [("incomplete",)]


def test_a_week_of_a_renaming_has_a_line_under_each_name(book):
    renaming = "resource,type,ptid,formerly,from\nSud,generator,61757,South,2025-06-10\n"
    book.import_files(write(book.path.parent / "renaming.csv", renaming))
    amounts = {"North": 8_190, "South": 107 + 108 + 109, "Sud": 110 + 111 + 112 + 113}
    bill(book, *(line("A", SECOND_WEEK, amount, name) for name, amount in amounts.items()))
    assert differences(book) == []


def test_a_line_that_runs_into_a_month_with_no_data_accuses_nobody(book):
    bill(book, line("A", "2025-06-28/2025-07-04", 9_999))
    assert differences(book, JUNE, "status") == [("incomplete",)]
    assert book.invoices.find("A").cents == 999_900


@pytest.mark.parametrize(
    ("day", "invoiced"),
    [
        ("2024-11-01", "2024-11-06"),
        ("2024-11-02", "2024-11-13"),
        ("2024-11-29", "2024-12-04"),
        ("2024-11-30", "2024-12-06"),
        ("2025-01-31", "2025-02-05"),
    ],
)
def test_the_calendar(day, invoiced):
    assert str(usual_invoice_date(date.fromisoformat(day))) == invoiced


def test_the_date_in_a_name():
    names = ("2025-06-11", "INV_20250611_W", "Weekly 6/11/2025", "12345678", "2025-13-45")
    assert [*map(date_in, names)] == [date(2025, 6, 11)] * 3 + [None] * 2


def test_the_invoices_still_to_come(book):
    expected = bill(book, *weeks(count=3)).invoices.expected(Span.parse(JUNE))
    assert [(e.title, str(e.span), str(e.on)) for e in expected] == [
        ("Weekly", "2025-06-21/2025-06-27", "2025-07-02"),
        ("Monthly", "2025-06-28/2025-06-30", "2025-07-07"),
        ("True-up", JUNE, "2025-11-07"),
    ]
