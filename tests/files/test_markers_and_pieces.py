"""Markers, struck rows, split numbers, and times or resources in pieces. Values are made up."""

import zipfile
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from shadowbook import Book, Refused
from shadowbook.files.mappings.mapping import Correction
from tests.files.books import HOURS, RESOURCES, workbook
from tests.support import write

NOON = "2025-07-01T12:00:00-04:00"


def hourly(heading, *cells):
    rows = (f"A,2025-07-01 {hour}:00,{cell}\n" for hour, cell in enumerate(cells))
    return f"resource,hour_beginning,{heading}\n{''.join(rows)}"


def prices(*cells):
    rows = (f"2025-07-01 {hour}:00,61752,{cell}\n" for hour, cell in enumerate(cells))
    return f"Time Stamp,PTID,LBMP,Marginal Cost Congestion\n{''.join(rows)}"


@pytest.mark.parametrize("marker", [-999, -9999, 9999, 99999])
def test_a_marker_is_no_value(read, marker):
    assert "row 3" in read.refusal(hourly("energy_mw", 40, marker, -10))
    for row in (f"{marker},0", f"{marker},{marker}", f"30,{marker}"):
        assert "marker" in read.refusal(prices("30,0", row), market="da")
    kept = read.rows(hourly("injection_kwh", 4000, marker))["injection_mwh"].tolist()
    assert str(kept) == "[4.0, nan]"
    assert "marker" in read.remarks


def test_nines_among_their_like_are_values(read):
    assert read.rows(hourly("injection_kwh", 9800, 9999))["injection_mwh"].tolist() == [9.8, 9.999]
    assert read.rows(hourly("energy_mw", -800, -999))["energy_mw"].tolist() == [-800, -999]
    for rows in (("30,0", "-999,1029"), ("-750,0", "-999,0")):
        assert read.rows(prices(*rows), market="da")["lbmp"][1] == -999


def test_a_marker_that_the_title_names_is_no_schedule(read):
    assert "marker" in read.refusal("Missing = -1\n" + hourly("energy_mw", 40, -1))


@pytest.mark.parametrize(("cell", "is_refused"), [("C3", True), ("A3", True), ("D3", False)])
def test_a_struck_cell_that_is_read_is_refused(read, tmp_path, cell, is_refused):
    rows = [row.split(",") for row in hourly("energy_mw,Notes", "4,a", "5,b").splitlines()]
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", {"Sheet1": rows}))
    book.active[cell].font = Font(strike=True)
    book.active["C2"].font = Font(strike=False, bold=True)
    book.save(path)
    if is_refused:
        assert "row 3: it is struck through" in read.refusal(path)
    else:
        assert read.rows(path)["energy_mw"].tolist() == [4, 5]


def test_a_struck_cell_of_an_opendocument_sheet(read, tmp_path):
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{n}="{urn}:{n}:1.0"' for n in ("office", "style", "table", "text"))
    cell = '<table:table-cell office:value-type="string"{}><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        "<table:table-row>"
        + "".join(cell.format(' table:style-name="s"' * (c == "5"), c) for c in row.split(","))
        + "</table:table-row>"
        for row in hourly("energy_mw", 4, 5).splitlines()
    )
    with zipfile.ZipFile(path := tmp_path / "a.ods", "w") as zipped:
        zipped.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        zipped.writestr("META-INF/manifest.xml", "<manifest/>")
        zipped.writestr(
            "content.xml",
            f'<office:document-content {spaces}><style:style style:name="s">'
            '<style:text-properties style:text-line-through-style="solid"/></style:style>'
            f'<table:table table:name="S">{rows}</table:table></office:document-content>',
        )
    assert "row 3: it is struck through" in read.refusal(path)


def test_a_lone_date_that_may_begin_with_its_year(read):
    for date in ("24-06-05", "24/06/05", "25-07-24"):
        assert "two-digit year" in read.refusal(hourly("energy_mw", 1).replace("2025-07-01", date))
    for date, answers in (("25-07-24", {"day_first": True}), ("25.07.24", {}), ("25-07-2024", {})):
        text = hourly("energy_mw", 1).replace("2025-07-01", date)
        assert read.times(text, **answers) == ["2024-07-25T00:00:00-04:00"]


def test_prices_from_midnight_to_five_to_are_not_taken_for_ends(read):
    def day(first):
        stamps = (datetime(2025, 7, 1) + timedelta(minutes=5 * n + first) for n in range(288))
        return "Time Stamp,PTID,LBMP\n" + "".join(f"{stamp},61752,30\n" for stamp in stamps)

    assert "seem to begin" in read.refusal(day(0))
    assert len(read.rows(day(0), otherwise=Correction(hours="ending"))) == 288
    assert len(read.rows(day(5))) == 288


@pytest.mark.parametrize(
    "text",
    [
        hourly("injection_kwh,Notes", "1,234"),
        hourly("injection_kwh,Site", "900,East", "1,234", "950,East"),
        hourly("injection_kwh,Ref", 900, "1,234", 950),
        hourly("energy_mw,spin_mw", 900, "1,050"),
    ],
)
def test_a_whole_number_split_into_the_next_column(read, text):
    assert "split at its comma" in read.refusal(text)


def test_a_number_beside_a_number_is_not_split(read):
    assert len(read.rows(hourly("energy_mw,spin_mw", 9, "5,100", 9))) == 3
    assert len(read.rows(hourly("energy_mw,Ref", "9,99", "5,100", "9,101"))) == 3


def test_a_split_far_down_the_file(read):
    rows = "".join(f"R{n},2025-07-01 00:00,900\n" for n in range(300))
    text = hourly("injection_kwh,Notes") + rows + "A,2025-07-01 00:00,1,234\n"
    assert "row 302" in read.refusal(text)


def numbered(date, count, first=1):
    rows = (f"A,{date},{n + first},{n}\n" for n in range(count))
    return "resource,Date,Interval,injection_mwh\n" + "".join(rows)


@pytest.mark.parametrize(
    ("date", "hours", "parts", "first"),
    [
        ("2025-07-01", 24, 4, 1),
        ("2025-07-01", 24, 12, 0),
        ("2025-03-09", 23, 4, 1),
        ("2025-11-02", 25, 12, 1),
    ],
)
def test_a_days_numbered_intervals(read, date, hours, parts, first):
    text = numbered(date, hours * parts, first)
    sums = [sum(range(hour * parts, (hour + 1) * parts)) for hour in range(hours)]
    assert read.rows(text)["injection_mwh"].tolist() == sums
    assert [time[:13] for time in read.times(text)[:: hours - 1]] == [f"{date}T00", f"{date}T23"]


def test_numbered_intervals_that_do_not_fill_their_day(read):
    for date, count in (("2025-07-01", 70), ("2025-03-09", 96), ("2025-11-02", 96)):
        assert "unknown" in read.refusal(numbered(date, count))
    both = numbered("2025-11-01", 96) + numbered("2025-11-02", 96).partition("\n")[2]
    assert "25 hours" in read.refusal(both)


def test_intervals_numbered_across(read):
    head = f"Meter (MW)\nResource,Date,{','.join(map(str, range(1, 97)))}\n"
    rows = read.rows(f"{head}A,2025-07-01{',1,2,3,6' * 24}\n")
    assert rows["injection_mwh"].tolist() == [3] * 24


@pytest.mark.parametrize(
    "text",
    [
        "resource,Year,Month,Day,HE,injection_mwh\nA,2025,7,1,13,5",
        "resource,Day,Month,Year,Hour Beginning,energy_mw\nA,01,July,25,12,5\nTotal,,,,,5",
        "June and July 2025\nresource,Month,Day,HE,energy_mw\nA,7,1,13,5",
        "resource,Month,Day,HE,energy_mw\nA,2025-07,1,13,5",
        f"Meter\nUnit,Year,Month,Day,{','.join(HOURS)}\nA,2025,7,1{',' * 13}5{',' * 11}",
    ],
)
def test_a_date_in_three_columns(read, text):
    assert read.times(text + "\n") == [NOON]


def test_a_statements_month_in_two_columns(read):
    month = read.values("charge,period,amount\nda_energy,2025-07,5\n")
    assert read.values("charge,Year,Month,amount\nda_energy,2025,7,5\n") == month


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.csv",
            "PTID,hour_beginning,energy_mw\n61758,2025-07-01 12:00,5\n61757,2025-07-01 12:00,7",
        ),
        ("a.csv", "Unit,Date,HE,DAM Schedule\n61758,2025-07-01,13,5\n61757,2025-07-01,13,7"),
        ("a.csv", "Schedule\nDate,HE,61758,61757\n2025-07-01,13,5,7"),
        ("61758 schedule.csv", "Date,HE,MW\n2025-07-01,13,5"),
        ("schedule.xlsx", ""),
    ],
)
def test_a_resource_given_by_its_ptid(tmp_path, name, text):
    path = write(tmp_path / name, text + "\n")
    if not text:
        grid = {"61758": 5, "PTID 61757": 7}
        workbook(path, {t: [["Date", "HE", "MW"], ["2025-07-01", 13, v]] for t, v in grid.items()})
    with Book.open(tmp_path / "b.sb", create=True) as book:
        book.import_files([path, write(tmp_path / "z.csv", RESOURCES)])
        rows = book.file.ledger.records.rows("schedules")
        held = dict(zip(rows["resource"], rows["energy_mw"], strict=True))
    assert held == {"Ridge GT2": 5} | ({} if name[0] == "6" else {"Pond BESS": 7})


def test_a_ptid_that_two_resources_share(tmp_path):
    units = write(tmp_path / "z.csv", RESOURCES.replace("61757", "61758"))
    path = write(tmp_path / "a.csv", "PTID,hour_beginning,energy_mw\n61758,2025-07-01 12:00,5\n")
    with (
        Book.open(tmp_path / "b.sb", create=True) as book,
        pytest.raises(Refused, match="could be"),
    ):
        book.import_files([path, units])
