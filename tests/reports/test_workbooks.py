import os
import re
import shutil
import subprocess
from datetime import datetime
from zipfile import ZipFile

import openpyxl
import pytest
from openpyxl.utils.cell import coordinate_to_tuple
from python_calamine import CalamineWorkbook

from shadowbook import ShadowbookError
from shadowbook.model.tables import all_tables
from shadowbook.reports.data_files import save_rows
from shadowbook.reports.excel import document
from shadowbook.sample.build import MONTH
from tests.support import SHARED, book_of, needs_shared, write

needs_office = pytest.mark.skipif(
    not shutil.which("soffice"), reason="LibreOffice is not installed"
)
HOSTILE = '=HYPERLINK("x") & <b>\'{1}'


def rows(path, sheet, **options):
    return list(openpyxl.load_workbook(path, **options)[sheet].values)


def recalculated(path):
    """LibreOffice would trust the stored results, so they are dropped first."""
    with ZipFile(path) as stored:
        parts = {name: stored.read(name) for name in stored.namelist()}
    with ZipFile(path, "w") as bare:
        for name, part in parts.items():
            bare.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", part))
    profile = f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        path.parent / "done",
        path,
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return path.parent / "done" / path.name


def every_value(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}


def formulas_in(path):
    """By sheet, row and column, read without openpyxl, which would take several seconds."""
    found = {}
    with ZipFile(path) as parts:
        for n, title in enumerate(CalamineWorkbook.from_path(path).sheet_names, 1):
            text = parts.read(f"xl/worksheets/sheet{n}.xml").decode()
            for cell, formula in re.findall(r'<c r="(\w+)"[^>]*><f>([^<]*)', text):
                row, column = coordinate_to_tuple(cell)
                found[title, row - 1, column - 1] = formula
    return found


def live_amounts(path):
    return [
        row[:5]
        for row in rows(recalculated(path), "Calculation", data_only=True, read_only=True)[1:]
    ]


@pytest.fixture
def billed(scene):
    unit = scene(resource=HOSTILE).bid().schedule([9, 10], 50).run(9, 60).run(10, 50)
    unit.meter(unit.hours, 0).meter(9, 60).meter(10, 50)
    unit.add("statement", resource="Unit", charge="da_energy", period=unit.at(9), amount=1400)
    unit.add("statement", resource="", charge="=1+1", period=unit.day, amount=7)
    for table in unit.tables.values():
        for row in table.values():
            row.update({"resource": HOSTILE} if row.get("resource") == "Unit" else {})
    return unit


def test_real_numbers_dates_filters_and_text_that_stays_text(billed, tmp_path):
    billed.book.export(billed.day, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    hourly = book["Hourly"]
    assert [cell.value for cell in hourly[2]][:6] == [
        HOSTILE,
        "Day-Ahead energy",
        datetime(2025, 6, 2, 9),
        "EDT",
        1500,
        50,
    ]
    assert (hourly.freeze_panes, hourly.auto_filter.ref, hourly["E5"].value) == (
        "A2",
        "A1:J4",
        "=SUBTOTAL(9,E2:E4)",
    )
    formulas = [
        c.value for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"
    ]
    assert all(formula.startswith("=SUBTOTAL") for formula in formulas)
    summary = {row[0]: row[1:4] for row in book["Summary"].values if row}
    assert summary["Total"] == (3400, 1407, 2000) and summary["=1+1"][1] == 7
    assert len(book["Summary"]._charts) == 1


def test_both_workbooks_keep_the_sheets_and_columns_that_programs_read(billed, tmp_path):
    book = billed.book
    check = book.export(billed.day, export := tmp_path / "out.xlsx")
    book.review.track(book.review.findings(check)[0], note="A private remark")
    book.write_dispute_pack(pack := tmp_path / "pack.xlsx", check, book.review.findings(check))
    findings = "Finding|Amount|Lines|Cause|State|Note"
    lines = "Resource|Charge|Period beginning|Clock|Length|Shadow|Billed|Difference|Status|Cause"
    for path, sheet, headings in (
        (export, "Findings", findings),
        (export, "Differences", lines),
        (export, "Not checked", lines),
        (export, "By resource", "Resource|Charge|Shadow|Billed|Difference|Section|Standing"),
        (pack, "Findings", findings),
        (pack, "Lines", lines),
        (pack, "Rules", "Charge|Section|Standing|What it is|Formula"),
        (pack, "Calculation", "Resource|Charge|Period|Shadowbook's amount|Live amount|Moved by"),
    ):
        assert "|".join(rows(path, sheet)[0]).startswith(headings)
    assert "private" not in str(rows(pack, "Findings") + rows(pack, "Lines"))


@needs_office
def test_a_changed_cell_moves_the_live_amount(billed, tmp_path):
    check = billed.book.check(billed.day)
    billed.book.write_dispute_pack(
        tmp_path / "pack.xlsx", check, billed.book.review.findings(check)
    )
    book = openpyxl.load_workbook(tmp_path / "pack.xlsx")
    assert "$2,000.00" in " ".join(row[0] or "" for row in book["Letter"].values if row)
    assert ("schedules.csv", 2, "energy_mw") in [row[1:4] for row in book["Source rows"].values]
    assert "MST 4.2.6" in [row[1] for row in book["Rules"].values]
    hours = next(sheet for sheet in book if sheet.title.endswith("hours"))
    hours.cell(2, [cell.value for cell in hours[1]].index("DAS (MW)") + 1).value = 55
    book.save(tmp_path / "pack.xlsx")
    assert [row[3:] for row in live_amounts(tmp_path / "pack.xlsx")] == [
        (1500, 1650),
        (1500, 1500),
        (400, 200),
    ]


@needs_office
@needs_shared
def test_libreoffice_recalculates_the_worked_case_to_the_same_cents(tmp_path):
    book = book_of(tmp_path)
    book.import_files(SHARED / "cases" / "2024-04-13" / "input")
    book.export("2024-04-13", tmp_path / "live.xlsx", live=True)
    amounts = live_amounts(tmp_path / "live.xlsx")
    assert len(amounts) == len(book.settle("2024-04-13")) > 300
    assert [row for row in amounts if row[3] != row[4]] == []


@needs_office
def test_libreoffice_recalculates_a_day_of_the_sample_to_the_same_cents(sample, tmp_path):
    sample.export("2026-11-18", path := tmp_path / "live.xlsx", live=True)
    stored, formulas = every_value(path), formulas_in(path)
    worked = every_value(recalculated(path))
    amounts = worked["Calculation"][1:]
    assert len({row[1] for row in amounts}) > 15
    assert [row for row in amounts if row[3] != row[4]] == []
    assert len(formulas) > 10_000 and not [f for f in formulas.values() if "nan" in f.lower()]
    for (sheet, r, c), formula in formulas.items():
        assert abs(stored[sheet][r][c] - worked[sheet][r][c]) < 1e-6, (sheet, r, c, formula)


def test_a_long_sheet_is_split(billed, tmp_path, monkeypatch):
    monkeypatch.setattr(document, "MOST_ROWS", 2)
    billed.book.export(billed.day, tmp_path / "out.xlsx")
    assert [len(rows(tmp_path / "out.xlsx", name)) for name in ("Hourly", "Hourly (2)")] == [4, 3]


def test_an_export_replaces_its_target_only_when_complete(billed, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError

    target = write(tmp_path / "out" / "out.xlsx", "the old one")
    with pytest.raises(ShadowbookError, match="is a book"):
        billed.book.export(billed.day, billed.book.file.path)
    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(ShadowbookError, match="open in Excel"):
        billed.book.export(billed.day, target)
    assert [(file.name, file.read_text()) for file in target.parent.iterdir()] == [
        ("out.xlsx", "the old one")
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_exported_rows_read_back_unchanged(billed, tmp_path, suffix):
    for kind in ("resources", "bids", "dispatch", "statement"):
        held = billed.book.file.ledger.records.rows(kind)
        save_rows(tmp_path / f"{kind}{suffix}", held.table, held)
        assert billed.book.import_files(tmp_path / f"{kind}{suffix}").number is None
    assert suffix == ".xlsx" or "\"'=HYPERLINK" in (tmp_path / "resources.csv").read_text(
        "utf-8-sig"
    )


@pytest.mark.parametrize("kind", [kind for kind, table in all_tables().items() if not table.public])
def test_every_template_is_known_as_its_own_kind(kind, tmp_path):
    save_rows(tmp_path / "blank.xlsx", all_tables()[kind])
    assert [
        file.kind for file in book_of(tmp_path).import_files(tmp_path / "blank.xlsx").files
    ] == [kind]


def test_the_reactive_test_report(sample, tmp_path):
    sample.charts.write_reactive_report(
        tmp_path / "test.xlsx", sample.charts.reactive_tests(), sample.title
    )
    sheet = rows(tmp_path / "test.xlsx", "Lagging Otter Creek CC")
    assert "made-up" in sheet[1][0] and sheet[-1][:3] == (
        "Average",
        "=AVERAGE(B7:B19)",
        "=AVERAGE(C7:C19)",
    )
    assert MONTH.first_day.month == sheet[-2][0].month
