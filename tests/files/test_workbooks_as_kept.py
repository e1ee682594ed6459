"""Workbooks: what they hide, and the layouts that need no mapping."""

import io
import os
import zipfile
from datetime import datetime

import openpyxl
import pytest
import xlwt

from shadowbook import Refused
from shadowbook.files import limits
from shadowbook.files.containers.sources import find_sources
from shadowbook.model.market_time import Grain, Span
from tests.files.books import DAY, HOURS, RESOURCES, month_of_workbooks, wide, workbook
from tests.support import book_of, write

SCHEDULE = [["resource", "hour_beginning", "energy_mw", "spin_mw"], ["A", "2025-07-01 01:00", 5]]
LINES = [
    ["resource", "charge", "period", "amount"],
    ["A", "x", "2025-07", 1],
    [None, "y", "2025-07", 2],
]
ODS = (
    '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" '
    'xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body>'
    '<office:spreadsheet><table:table table:name="S">{}</table:table></office:spreadsheet>'
    "</office:body></office:document-content>"
)


def changed(path, rows, change):
    book = openpyxl.load_workbook(workbook(path, {"Data": rows}))
    change(book, book.active)
    book.save(path)
    return path


def held(book, kind, of=None):
    return book.file.ledger.records.rows(kind, None, of)


@pytest.mark.parametrize(
    ("value", "cause"),
    [("#DIV/0!", "cell D2 holds the error #DIV/0!"), ("=1+2", "cell D2 has a formula")],
)
def test_an_error_or_an_unworked_formula_is_refused(read, tmp_path, value, cause):
    path = workbook(tmp_path / "s.xlsx", {"S": [SCHEDULE[0], [*SCHEDULE[1], value]]})
    assert cause in read.refusal(path)


def test_an_error_in_an_older_workbook(read, tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "Hello")
    sheet = book.add_sheet("S")
    for r, row in enumerate(SCHEDULE):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    sheet.row(1).set_cell_error(3, "#REF!")
    book.save(tmp_path / "s.xls")
    assert "cell D2 holds the error #REF!" in read.refusal(tmp_path / "s.xls")


def test_a_merged_name_holds_for_each_row_and_a_merged_amount_is_refused(read, tmp_path):
    path = changed(tmp_path / "s.xlsx", LINES, lambda _, sheet: sheet.merge_cells("A2:A3"))
    assert read.rows(path)["resource"].tolist() == ["A", "A"]
    path = changed(path, LINES, lambda _, sheet: sheet.merge_cells("D2:D3"))
    assert "cell D3 is merged" in read.refusal(path)


def test_a_hidden_sheet_is_left_out(read, tmp_path):
    def hide(book, sheet):
        book.copy_worksheet(sheet).sheet_state = "veryHidden"

    assert len(read.rows(changed(tmp_path / "s.xlsx", LINES, hide))) == 2
    assert list(read.skipped.values()) == ["it is hidden."]


def test_percent_cells(read, tmp_path):
    rows = [["resource", "capability_period", "dmnc_mw", "derating_factor (%)"]]
    rows += [["A", "Summer 2025", 9, 0.05], ["B", "Summer 2025", 9, 5]]
    path = changed(
        tmp_path / "r.xlsx", rows, lambda _, s: setattr(s["D2"], "number_format", "0.0%")
    )
    assert read.rows(path)["derating_factor"].tolist() == [0.05, 0.05]


def test_an_opendocument_file_with_one_far_cell_is_refused(read):
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    rows = (
        f"<table:table-row>{cell}</table:table-row>"
        '<table:table-row table:number-rows-repeated="999998"><table:table-cell/></table:table-row>'
        f'<table:table-row><table:table-cell table:number-columns-repeated="999"/>{cell}'
        "</table:table-row>"
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", ODS.format(rows))
    assert "reaches to ALL1000000" in read.refusal(stream.getvalue(), "far.ods")


@pytest.mark.parametrize(
    "text",
    [
        "<html><style>td{}</style><h1>In kWh</h1><table><tr><th>resource<th>hb<th>injection</tr>"
        "<tr><td rowspan=2>A<td>2025-07-01 00:00<td>1,000"
        "<tr><td>2025-07-01 01:00<td><p>2000</table>",
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="M"><Table><Row><Cell>resource</Cell>'
        '<Cell ss:Index="3">hb</Cell><Cell>injection</Cell></Row>'
        + "".join(
            f'<Row><Cell><Data>A</Data></Cell><Cell ss:Index="3">2025-07-01T0{n}:00:00.000</Cell>'
            f"<Cell>{n + 1}</Cell></Row>"
            for n in (0, 1)
        )
        + "</Table></Worksheet></Workbook>",
    ],
)
def test_markup_that_calls_itself_xls(read, text):
    assert [(r["resource"], r["injection_mwh"]) for r in read.values(text, "m.xls")] == [
        ("A", 1),
        ("A", 2),
    ]


def test_a_password_is_never_shown(read, tmp_path):
    rows = [["PASSWORD=hunter", "two&", "x"], ["a", "b"]]
    assert "hunter" not in read.refusal(workbook(tmp_path / "upload.xlsx", {"S": rows}))


def test_too_many_files_are_refused_before_any_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILES", 2)
    for n in range(3):
        write(tmp_path / f"{n}.csv", "x")
    found = find_sources([tmp_path])
    assert not found.sources and "at most 2 files" in found.problems[0].cause


def test_an_unreadable_subfolder_is_named(tmp_path, monkeypatch):
    (tmp_path / "locked").mkdir()
    scandir = os.scandir

    def locked(path):
        if str(path).endswith("locked"):
            raise PermissionError(13, "Permission denied", str(path))
        return scandir(path)

    monkeypatch.setattr("os.scandir", locked)
    (problem,) = find_sources([tmp_path]).problems
    assert problem.file.endswith("locked") and "Permission denied" in problem.cause


def test_a_month_of_workbooks_needs_no_mapping(tmp_path):
    book = book_of(tmp_path)
    book.import_files(
        [*month_of_workbooks(tmp_path / "april", 4), write(tmp_path / "z.csv", RESOURCES)]
    )
    battery = held(book, "meter", "Pond BESS")
    assert battery.times.tolist() == Span.parse("2024-04").hours().tolist()
    assert (battery["injection_mwh"][18], battery["withdrawal_mwh"][[2, 18]].tolist()) == (
        9.9,
        [-9.9, 0],
    )
    assert held(book, "schedules", "Ridge GT2")["energy_mw"].tolist() == DAY["Ridge GT2"] * 30
    bill = held(book, "statement")
    assert sorted(bill["amount"]) == [10, 1000] and set(bill["grain"]) == {Grain.MONTH}
    may = book.import_files(month_of_workbooks(tmp_path / "may", 5))
    assert not may.replaces and len(held(book, "statement")) == 4


@pytest.mark.parametrize(
    ("name", "tab", "rows"),
    [
        ("x.xlsx", "Sheet1", [["Ridge GT2 meter"], ["Date", *HOURS], ["7/1/2025", *range(24)]]),
        (
            "Ridge meter.xlsx",
            "GT2",
            [["Date", *(f"{n % 24}:00" for n in range(1, 25))], ["7/1/2025", *range(24)]],
        ),
        ("meter.xlsx", "Ridge GT2", [[None, *HOURS, "HE25"], ["7/1/2025", *range(24), 0]]),
        ("meter.xlsx", "ridge_gt2", [["Date", *range(24)], ["7/1/2025", *range(24)]]),
        ("RidgeGT2 meter.xlsx", "S", [["Date", *range(1, 25)], ["7/1/2025", *range(24)]]),
        ("x.xlsx", "S", [["Meter, PTID 61758, July 2025"], ["Day", *HOURS], [1, *range(24)]]),
        (
            "x.xlsx",
            "Meter",
            [
                ["Date", "HE", "Ridge GT2 (kWh)"],
                *(["7/1/2025", n + 1, n * 1000] for n in range(24)),
            ],
        ),
        (
            "x.xlsx",
            "Meter",
            [
                ["Resource:", "Ridge GT2"],
                ["HE", *(datetime(2025, 7, day) for day in range(1, 8))],
                *([n + 1, n] for n in range(24)),
            ],
        ),
        (
            "x.xlsx",
            "S",
            [
                ["Unit", "Date", "HE", "Net Generation"],
                *(["Ridge GT2", "7/1/2025", n + 1, n] for n in range(24)),
            ],
        ),
    ],
)
def test_other_ways_to_keep_a_meter(tmp_path, name, tab, rows):
    book = book_of(tmp_path, resources=RESOURCES)
    book.import_files(workbook(tmp_path / name, {tab: rows}))
    found = held(book, "meter", "Ridge GT2")
    assert found.times.tolist() == Span.parse("2025-07-01").hours().tolist()
    assert found["injection_mwh"].tolist() == [*range(24)]


@pytest.mark.parametrize(
    ("title", "values", "question"),
    [
        ("Ridge GT2", DAY["Ridge GT2"], "kind"),
        ("Ridge GT2 regulation schedule", DAY["Ridge GT2"], "kind"),
        ("Ridge GT2 meter vs schedule", DAY["Ridge GT2"], "kind"),
        ("Revenue meter", DAY["Ridge GT2"], "resource"),
        ("Ridge GT2 and Pond BESS meter", DAY["Ridge GT2"], "resource"),
        ("Ridge GT2 meter", [-value for value in DAY["Ridge GT2"]], "sign"),
    ],
)
def test_in_doubt_it_asks(tmp_path, title, values, question):
    book = book_of(tmp_path, resources=RESOURCES)
    with pytest.raises(Refused) as refused:
        book.import_files(workbook(tmp_path / "x.xlsx", {"Sheet1": wide(title, 4, values, 2)}))
    assert [problem.question for problem in refused.value.problems] == [question]


@pytest.mark.parametrize(
    ("titles", "name", "period"),
    [
        (["Invoice date: May 7, 2024", "Service month: 04/2024"], "Invoice May 2024", "2024-04"),
        (["Period 04/01/2024 - 04/30/2024"], "x", "2024-04"),
        (["Due 2024-05-10"], "invoice_2024_04", "2024-04"),
        (["Billing period: April 6 - 12, 2024"], "x", "2024-04-06/2024-04-12"),
    ],
)
def test_an_invoices_period(read, tmp_path, titles, name, period):
    lines = [["Energy"], ["DAM Energy", 5], ["Total Energy", 5], ["Net amount due", 5]]
    rows = [*([title] for title in titles), ["Charge Type", "Amount"], *lines]
    path = workbook(tmp_path / f"{name}.xlsx", {"S": rows})
    assert read.values(path) == read.values(f"charge,period,amount\nDAM Energy,{period},5\n")


def test_a_second_units_block_is_not_taken_for_the_firsts(tmp_path):
    rows = [
        *wide("Ridge GT2 meter", 4, DAY["Ridge GT2"], 1),
        *wide("Pond BESS", 5, DAY["Pond BESS"], 1),
    ]
    with pytest.raises(Refused, match="row 7: a title stands among the rows"):
        book_of(tmp_path, resources=RESOURCES).import_files(
            workbook(tmp_path / "x.xlsx", {"S": rows})
        )


def test_a_dash_in_a_wide_schedule_is_no_award(read):
    days = f"7/13/2025{',-' * 23},5\n7/14/2025{',-' * 24}"
    text = f"Resource: A\nDate,{','.join(HOURS)}\n{days}\nEnd of report\n"
    assert read.times(text, "schedule.csv") == ["2025-07-13T23:00:00-04:00"]


def test_numbered_columns_are_not_always_hours(read):
    inverters = ",".join(f"Inverter {n}" for n in range(1, 25))
    text = f"Ridge meter\nDate,{inverters}\n7/1/2025{',1' * 24}\n"
    assert "of no kind" in read.refusal(text)


@pytest.mark.parametrize(
    ("note", "amount"),
    [
        ("Positive amounts are due to NYISO", -5),
        ("Credits are shown in parentheses", -5),
        ("Positive amounts are owed by NYISO", 5),
        ("Charges are negative", 5),
        ("Ridge GT2 Partners", 5),
    ],
)
def test_what_an_invoices_title_changes(tmp_path, note, amount):
    book = book_of(tmp_path, resources=RESOURCES)
    book.import_files(write(tmp_path / "i.csv", f"{note}\ncharge,period,amount\nx,2025-07,5\n"))
    assert [(r["resource"], r["amount"]) for r in held(book, "statement").records()] == [
        (None, amount)
    ]


def test_charges_across(read):
    text = "Statement\nresource,date,DAM Energy,Balancing Energy,Total\nA,2025-07-02,5,-1,4\n"
    assert {(r["charge"], r["amount"]) for r in read.values(text)} == {
        ("DAM Energy", 5),
        ("Balancing Energy", -1),
    }


def test_only_storage_may_be_negative_under_our_own_heading(tmp_path):
    book = book_of(tmp_path, resources=RESOURCES)
    text = "resource,hour_beginning,injection_mwh\n{},2025-07-01 01:00,-4\n"
    book.import_files(write(tmp_path / "m.csv", text.format("Pond BESS")))
    assert held(book, "meter")["withdrawal_mwh"].tolist() == [-4]
    with pytest.raises(Refused, match="below 0"):
        book.import_files(write(tmp_path / "m.csv", text.format("Ridge GT2")))
