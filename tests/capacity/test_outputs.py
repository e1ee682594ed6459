"""The capacity command and the workbook's sheets."""

import csv
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from shadowbook.model.market_time import Span
from shadowbook.reports.capacity_sheets import add_capacity_sheets
from shadowbook.reports.excel import workbook
from tests.command_line import invoke
from tests.support import SHARED, needs_shared, read_rows


def run(*arguments):
    result = invoke(*arguments)
    return result, list(csv.DictReader(result.stdout.splitlines()))


def capacity(unit, *options):
    return run("capacity", unit.book.file.path, unit.day, *options)


@needs_shared
def test_the_worked_case_matches_to_the_cent(tmp_path):
    case, book = SHARED / "cases" / "capacity", tmp_path / "case.shadowbook"
    run("import", book, case / "input")

    def printed(command):
        return [
            row for month in ("2025-04", "2025-05") for row in run(command, book, month, "--csv")[1]
        ]

    def lines(rows):
        return sorted((r["resource"], r["charge"], r["period"], r["amount"]) for r in rows)

    def sanctions(rows):
        return sorted(
            (r["resource"], r["day"], Decimal(r["short_mw"]), r["sanction"]) for r in rows
        )

    assert lines(printed("settle")) == lines(read_rows(case / "expected.csv"))
    assert sanctions(printed("capacity")) == sanctions(read_rows(case / "expected-sanctions.csv"))


def test_a_clean_day_prints_only_the_header(plant):
    result, _ = capacity(plant(), "--csv")
    assert (result.exit_code, result.stdout) == (0, "resource,day,short_mw,sanction,note\n")


def test_a_short_day_is_a_row_and_the_other_exposure_a_remark(plant):
    unit = plant().bid([3], 87.5)
    unit.add("late_filings", filing="dmnc_test", due_on="2025-06-01", provided_on="2025-06-04")
    result, (row,) = capacity(unit, "--csv")
    assert list(row.values())[:4] == ["Unit", "2025-06-10", "12.5", "1250.00"]
    assert result.exit_code == 1
    assert "Late information, up to $500.00" in result.stderr
    assert "up to $1,750.00" in capacity(unit)[0].stdout
    assert capacity(unit, "--csv", "--show", "exposure")[1][0]["exposure"] == "500.00"


def test_a_missing_rating_is_a_row_with_no_amount(plant):
    result, (row,) = capacity(plant().drop("ratings"), "--csv")
    assert (result.exit_code, row["short_mw"], row["sanction"]) == (1, "", "")
    assert row["note"] == "Missing the rating for Summer 2025 (ratings file)."


@pytest.mark.parametrize(
    "options",
    [("--resource", "Nobody"), ("--show", "spot", "--supply", "Bronx=1"), ("--supply", "NYC=1")],
)
def test_a_bad_request_is_refused(plant, options):
    result, _ = capacity(plant(), *options)
    assert (result.exit_code, result.stdout) == (2, "")


@pytest.mark.parametrize(
    ("view", "column", "first"),
    [
        ("findings", "duty", "Co-located injection limit"),
        ("ucap", "ucap_mw", "2"),
        ("scr", "basis", "metered"),
        ("spot", "requirement_mw", "34521.6"),  # 32,000 × 1.24 × 0.87
        ("revenue", "mw", "0.5"),
        ("deadlines", "day", "2026-12-01"),
    ],
)
def test_every_view_has_rows_for_the_sample_and_copes_with_none(
    plant, sample_path, view, column, first
):
    assert run("capacity", sample_path, "2026-11", "--show", view, "--csv")[1][0][column] == first
    result, _ = capacity(plant().drop("capacity_sales").drop("ratings"), "--show", view, "--csv")
    assert column in result.stdout.splitlines()[0].split(",")


def sheets(unit, path):
    with workbook(path) as excel:
        excel.sheet("First", [10]).say("first")
        add_capacity_sheets(excel, unit.book.file.ledger, Span.parse(unit.day))
    return {sheet.title: list(sheet.values) for sheet in load_workbook(path)}


def test_the_sheets_hold_the_sales_the_sanctions_and_the_working(plant, tmp_path):
    found = sheets(plant(sold=101).bid(range(24), 101).bid([3], 91), tmp_path / "month.xlsx")
    assert found["Capacity sales"][1][-4:-2] == (404_000, -3000)
    assert found["Capacity sanctions"][1][5:7] == (10, 1000)
    assert found["Capacity hours short"][1][4:7] == (101, 91, 10)
    assert found["Capacity working"][1][2:4] == ("UCAP", 100)
    assert "Capacity exposure" not in found


def test_a_period_with_no_sales_adds_no_sheet(plant, tmp_path):
    assert list(sheets(plant().drop("capacity_sales"), tmp_path / "month.xlsx")) == ["First"]


def test_a_sale_by_an_unknown_resource_is_on_the_sheet(plant, tmp_path):
    found = sheets(plant().change("capacity_sales", resource="Other"), tmp_path / "month.xlsx")
    assert "missing its row in the resources file" in found["Capacity sales"][1][-2]
