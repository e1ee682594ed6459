import math
from zipfile import ZipFile

import openpyxl
import pytest

from shadowbook.reports.excel import MONEY, Formula, Heading, workbook

LONG = "A sentence that goes on for much longer than its column is wide. " * 3


def written(path, headings, rows, **titles):
    with workbook(path, **titles) as excel:
        excel.table("Table", headings, rows)
    return openpyxl.load_workbook(path, data_only=True)["Table"]


def billed(scene, **amounts):
    """$1,500 of Day-Ahead energy in hour 9, and what else the statement has for the day."""
    unit = scene().bid().schedule(9, 50).run(9, 50).meter(range(24), 0).meter(9, 50)
    for charge, amount in amounts.items():
        unit.add("statement", resource="Unit", charge=charge, period=unit.at(9), amount=amount)
    return unit


def summary_of(unit, period=None):
    unit.book.export(period or unit.day, path := unit.folder / "out.xlsx")
    book = openpyxl.load_workbook(path, data_only=True)
    return book, {row[0]: row[1:] for row in book["Summary"].values if row}


def test_every_formula_has_its_result_whatever_the_text_beside_it(tmp_path):
    headings = (Heading("Name"), Heading("Amount", MONEY, totalled=True))
    rows = [(f"a|{n}</f><v/>", Formula(f"={n}/4", n / 4)) for n in range(1, 5)]
    sheet = written(tmp_path / "t.xlsx", headings, rows)
    assert [row[1] for row in sheet.values] == ["Amount", 0.25, 0.5, 0.75, 1, 2.5]
    assert sheet["A2"].value == "a|1</f><v/>"
    assert openpyxl.load_workbook(tmp_path / "t.xlsx")["Table"]["B2"].value == "=1/4"


def test_what_is_not_a_number_is_blank_and_has_no_total(tmp_path):
    headings = (Heading("Name"), Heading("Amount", MONEY, totalled=True))
    rows = [("a", math.nan), ("b", math.inf), ("c", Formula("=1/0", math.nan))]
    sheet = written(tmp_path / "t.xlsx", headings, rows)
    assert [row[1] for row in sheet.values] == ["Amount", None, None, None, None]


@pytest.mark.parametrize("character", ["\uffff", "\ufffe", "\ud800", "\0", "\x0b"])
def test_no_character_makes_a_workbook_unreadable(tmp_path, character):
    text = f"R&D{character} é😀"
    with workbook(tmp_path / "t.xlsx", text, text) as excel:
        excel.table(text, [Heading(text)], [[text]])
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["R&D é😀"]
    assert (sheet["A2"].value, sheet.parent.properties.title) == ("R&D é😀", "R&D é😀")
    assert b"R&amp;&amp;D" in ZipFile(tmp_path / "t.xlsx").read("xl/worksheets/sheet1.xml")


def test_a_row_is_as_tall_as_its_text_and_a_page_has_its_title_and_number(tmp_path):
    rows = [["Short"], [LONG], ["Two\nlines"]]
    sheet = written(tmp_path / "t.xlsx", [Heading("Note", width=40)], rows, title="June")
    heights = [sheet.row_dimensions[n].height for n in (2, 3, 4)]
    assert heights[0] is None and heights[1] >= 15 * len(LONG) / 40 and heights[2] >= 30
    assert sheet["A3"].alignment.wrap_text and sheet.print_title_rows == "$1:$1"
    assert (sheet.oddHeader.left.text, sheet.oddFooter.right.text) == ("June", "Page &P of &N")


@pytest.mark.parametrize(
    ("columns", "page"),
    [(6, ("portrait", None)), (12, ("landscape", None)), (40, ("landscape", 4))],
)
def test_a_wide_sheet_is_turned_and_then_goes_over_more_pages(tmp_path, columns, page):
    setup = written(tmp_path / "t.xlsx", [Heading("x", width=16)] * columns, []).page_setup
    assert (setup.orientation, setup.fitToWidth) == page


def test_the_summary_has_the_findings_and_no_sheet_calls_a_clock_a_zone(scene):
    unit = billed(scene, da_energy=1400)
    (finding,) = unit.book.review.findings(unit.book.check(unit.day))
    unit.book.review.track(finding, "disputed", "Rang them \uffff")
    book, summary = summary_of(unit)
    assert summary[f"1. {finding.sentence}"][-2:] == ("Disputed", 100)
    assert book["Findings"]["F2"].value == "Rang them "
    assert not [c for sheet in book for c in sheet[1] if c.value == "Zone"]


def test_what_was_not_computed_has_no_shadow_and_no_difference(scene):
    unit = billed(scene, da_energy=1500, da_spin=60).schedule(9, 50, spin_mw=10).drop("damasp")
    book, summary = summary_of(unit)
    assert summary["Day-Ahead spinning reserve"][:4] == (None, 60, None, 60)
    assert summary["Day-Ahead energy"][:4] == (1500, 1500, 0, None)
    assert summary["Of which not checked"][0] == 60
    assert ("Day-Ahead spinning reserve", 60) in [
        (r[1], r[4]) for r in book["Why not checked"].values
    ]
    assert ("Day-Ahead spinning reserve", 60) in [(r[1], r[6]) for r in book["Not checked"].values]


def test_a_period_of_several_months_has_a_sheet_of_them_and_live_sheets_for_each(scene):
    unit = scene(day="2025-06-30", days=2).bid().schedule([9, 33], 50).run([9, 33], 50)
    unit.book.export("2025", path := unit.folder / "year.xlsx", live=True)
    book = openpyxl.load_workbook(path, data_only=True)
    months = {row[0]: row[1] for row in book["By month"].values if row}
    assert [months[m] for m in ("May 2025", "Jun 2025", "Jul 2025", "Total")] == [
        None,
        1500,
        1500,
        3000,
    ]
    assert {"Unit 2025-06 hours", "Unit 2025-07 hours"} <= set(book.sheetnames)
    assert [row[4] for row in book["Calculation"].values][1:] == [1500, 1500]
