import csv
from datetime import date
from decimal import Decimal

import openpyxl
import pytest

from shadowbook import Book
from shadowbook.book.desks import summary_desk
from shadowbook.model.market_time import Span
from tests.command_line import invoke
from tests.support import write_rows

JUNE, JULY = Span.parse("2025-06"), Span.parse("2025-07")


@pytest.fixture
def unit(scene):
    """$1,500 on 30 June, billed $100 short beside $7 of interest; and $1,800 on 1 July."""
    unit = scene(day="2025-06-30", days=2).bid().meter(range(48), 0)
    for hour, mw in ((9, 50), (33, 60)):
        unit.schedule(hour, mw).run(hour, mw).meter(hour, mw)
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.at(9), amount=1400)
    return unit.add("statement", resource="", charge="Interest", period="2025-06", amount=7)


def true_up(unit, amount=1500):
    line = {"resource": "Unit", "charge": "da_energy", "period": unit.at(9), "amount": amount}
    unit.book.import_files(write_rows(unit.folder / "v2.csv", [line | {"version": "2.0"}]))


def test_the_command_gives_a_row_for_each_month_and_a_blank_for_what_is_not_known(unit):
    result = invoke("summary", unit.book.path, "2025", "--csv")
    rows = [row[:7] for row in csv.reader(result.stdout.splitlines())]
    assert rows[0][:5] == ["month", "shadow", "billed", "difference", "recovered"]
    assert rows[5:8] == [
        ["2025-05", "", "", "", "", "", ""],
        ["2025-06", "1500.00", "1407.00", "100.00", "0.00", "100.00", "7.00"],
        ["2025-07", "1800.00", "", "", "", "", ""],
    ]
    assert (len(rows), result.exit_code) == (13, 1)
    assert "3,300.00" in invoke("summary", unit.book.path, "2025").stdout


def test_a_run_of_days_and_one_resource(unit):
    days = unit.book.summary.months("2025-06-24/2025-07-01", "unit")
    assert days[["month", "shadow", "billed"]].values.tolist() == [
        ["2025-06", Decimal(1500), Decimal(1400)],
        ["2025-07", Decimal(1800), None],
    ]


def test_a_later_version_moves_a_difference_from_open_to_recovered(unit):
    assert unit.book.summary.of(JUNE).total.underpaid == 10_000
    true_up(unit)
    for resource in (None, "Unit"):
        total = unit.book.summary.of(JUNE, resource).total
        assert (total.underpaid, total.difference, total.recovered) == (0, 0, 10_000)


def test_an_accepted_finding_is_a_difference_but_is_not_open(unit):
    book = unit.book
    assert book.summary.of(JUNE).total.undecided == 1
    book.review.track(book.review.findings(book.check(JUNE))[0], "accepted")
    total = book.summary.of(JUNE).total
    assert (total.difference, total.underpaid, total.undecided) == (10_000, 0, 0)


def test_a_month_is_checked_again_only_when_something_bears_on_it(unit, monkeypatch):
    first, checked, digest_of = unit.book.summary.months("2025"), [], summary_desk.digest_of

    def counting(check, findings):
        checked.append(str(check.span))
        return digest_of(check, findings)

    monkeypatch.setattr(summary_desk, "digest_of", counting)
    with Book.open(unit.book.path) as book:
        assert book.summary.months("2025").equals(first) and checked == []
        later = {"resource": "Unit", "hour_beginning": "2025-07-20 09:00", "energy_mw": "5"}
        book.data.edit("schedules", [later])
        book.summary.of("2025")
        assert checked == ["2025-07"]
        book.data.set_setting("match_tolerance", "200")
        assert book.summary.of("2025").total.underpaid == 0


def test_revenue_for_each_mwh_and_kw(unit):
    summary = unit.book.summary.of("2025")
    (row,) = summary.revenue("resource").to_dict("records")
    assert (row["cents"], row["mwh"], row["per_mwh"]) == (330_000, 110, 30)
    assert row["per_kw_month"] == round(3300 / 100_000 / 2, 2)
    assert summary.revenue("charge")[["title", "per_mwh"]].values.tolist() == [
        ["Day-Ahead energy", 30]
    ]
    assert summary.revenue("month")["cents"].tolist() == [150_000, 180_000]
    assert unit.book.summary.of("2019").revenue("charge").empty


def test_a_challenge_window_needs_attention_only_while_it_is_about_to_close(unit):
    def matters(today):
        unit.book.icap.fix_today(today)
        return {(each.matter, each.span): each.text for each in unit.book.summary.attention()}

    unit.book.review.set_month(JUNE, challenge_by=date(2025, 9, 30))
    assert {("findings", JUNE), ("invoice", JUNE), ("data", JULY)} <= set(matters(date(2025, 8, 1)))
    assert ("challenge", JUNE) not in matters(date(2025, 8, 30))
    unit.book.invoices.decide(unit.book.invoices.unchecked()[0], "held")
    assert ("invoice", JUNE) not in matters(date(2025, 8, 1))
    closing = matters(date(2025, 9, 28))["challenge", JUNE]
    assert "closes in 2 days, with 1 finding not yet disputed" in closing
    assert JUNE not in {span for _, span in matters(date(2025, 10, 1))}


def test_the_home_page_shows_the_books_last_months(unit):
    around = unit.book.summary.year_around
    assert {str(around(Span.parse(p))) for p in ("2025-06", "2025-07-01")} == {
        "2025-06-01/2025-07-31"
    }
    assert [str(around(Span.parse(p))) for p in ("2025", "2020-03")] == ["2025", "2020-03"]


def test_the_samples_history_is_whole_and_has_its_planted_errors(sample):
    june, july = sample.summary.of("2026-06/2026-07").digests
    assert (june.whole.underpaid, july.whole.recovered) == (726_450, 1_150_400)
    assert (july.whole.difference, july.whole.incomplete, july.gaps) == (0, 0, [])
    assert sample.check(sample.data.months()[0]).is_clean
    assert sample.data.months()[0] == Span.parse("2025-11")


@pytest.mark.parametrize(("period", "status"), [("2025-06-30", 0), ("2025-07-01", 1), ("2023", 1)])
def test_a_period_with_no_statement_is_not_clean(unit, period, status):
    true_up(unit)
    assert invoke("summary", unit.book.path, period).exit_code == status


def test_bars_rise_from_zero(unit, tmp_path):
    unit.book.export("2025", tmp_path / "year.xlsx")
    (chart,) = openpyxl.load_workbook(tmp_path / "year.xlsx")["By month"]._charts
    assert chart.y_axis.scaling.min == 0


def test_revenue_says_why_it_is_not_the_shadow_total(scene, tmp_path):
    """The month's line cannot be compared, since one of its two hours has no price."""
    unit = scene().bid().schedule([9, 10], 50).drop("damlbmp", (10, ""))
    unit.add("statement", resource="Unit", charge="da_energy", period="2025-06", amount=3000)
    unit.book.papers.export_summary("2025-06", tmp_path / "home.xlsx")
    note = openpyxl.load_workbook(tmp_path / "home.xlsx")["Revenue"]["A3"].value
    assert "by $1,500.00: our amounts on lines that could not be compared" in note


@pytest.mark.parametrize("view", [("2025-06", "--resource", "Unit"), ("2025-06-02",)])
def test_a_share_of_a_wider_line_is_not_known_and_not_clean(scene, view):
    unit = scene(days=2).bid().meter(range(48), 0).schedule(9, 50).run(9, 50).meter(9, 50)
    days = {"period": "2025-06-02", "period_end": "2025-06-03"}
    unit.add("statement", resource="", charge="da_energy", amount=1400, **days)
    result = invoke("summary", unit.book.path, *view, "--csv")
    assert result.stdout.splitlines()[1].startswith("2025-06,1500.00,,,,")
    assert result.exit_code == 1 and "No difference" not in result.stderr
