"""What a file says in other words and other places is honoured, and what cannot matter is not."""

from datetime import date, datetime, timedelta

import openpyxl
import pytest

from shadowbook import Book
from tests.files.books import HOURS, RESOURCES, workbook
from tests.support import write

JULY = date(2025, 7, 1)
NOON = "2025-07-01T12:00:00-04:00"


def meter(top="", time="hour_beginning", value="injection_mwh", hour=12, cell=5, more=("", "")):
    head, row = f'resource,{time},"{value}"{more[0]}', f"A,2025-07-01 {hour}:00,{cell}{more[1]}"
    return f'"{top}"\n{head}\n{row}\n'


def invoice(lines, top="Invoice for July 2025", head="Description,Amount"):
    return f'"{top}"\n{head}\n{lines}\n'


@pytest.mark.parametrize(
    ("top", "hour"),
    [
        ("All times CDT", 11),
        ("Hours shown in Pacific", 9),
        ("Daylight saving: No", 11),
        ("Times in Eastern Std Time", 11),
        ("UTC offset: -5", 11),
        ("Time basis: Universal Time", 16),
        ("Run by ops 7/2/2025 09:00 EST", 12),
        ("Contact 555-0100, 9 to 5 EST", 12),
        ("Operating hours CT 2", 12),
        ("End of period: 7/31/2025", 12),
    ],
)
def test_a_title_gives_the_zone_or_does_not(read, top, hour):
    assert read.times(meter(top, hour=hour)) == [NOON]


@pytest.mark.parametrize(
    ("file", "hour"),
    [
        ({"time": "hour_beginning_est"}, 11),
        ({"time": "Hour Beginning (standard)"}, 11),
        ({"time": "Time (HE)"}, 13),
        ({"time": "Time", "top": "Stamps mark the end of each period"}, 13),
        ({"more": (",Basis", ",GMT")}, 16),
    ],
)
def test_a_heading_or_any_column_places_the_hour(read, file, hour):
    assert read.times(meter(hour=hour, **file)) == [NOON]


@pytest.mark.parametrize(
    "file",
    [
        {"top": "Creek 1 kWh", "value": "Injection"},
        {"top": "kWh/interval", "value": "Injection"},
        {"value": "Injection (kWh/h)"},
        {"value": "Injection", "more": (",Measure", ",kWh")},
        {"value": "Injection", "more": (",,Values in kWh", "")},
    ],
)
def test_kwh_wherever_it_is_said(read, file):
    assert read.rows(meter(cell=2500, **file))["injection_mwh"].tolist() == [2.5]


def test_a_sheet_of_notes_a_cells_format_and_a_web_pages_footer_speak(read, tmp_path):
    rows = [["resource", "hour_beginning", "Injection"], ["A", "2025-07-01 16:00", 2500]]
    notes = [["Units", "kWh"], ["All times are UTC"]]
    path = workbook(tmp_path / "a.xlsx", {"Read me": notes, "Data": rows})
    assert (read.times(path), read.rows(path)["injection_mwh"][0]) == ([NOON], 2.5)

    book = openpyxl.load_workbook(workbook(path, {"Data": rows}))
    book.active["C2"].number_format = '#,##0 "kWh"'
    book.save(path)
    assert read.rows(path)["injection_mwh"][0] == 2.5

    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    assert read.rows(f"<table>{table}</table><p>In kWh</p>", "b.xls")["injection_mwh"][0] == 2.5


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ({"top": "All times CET"}, "--zone"),
        ({"top": "Hour ending"}, "--hours"),
        ({"top": "Multiplier: 1200", "value": "Injection"}, "--unit"),
        ({"value": "Generation (forecast)"}, "something other"),
        ({"top": "HAM schedule", "value": "energy_mw"}, "something other"),
        ({"more": (",Interval Minutes", ",15")}, "not the hour"),
        ({"more": (",Notes", ",times in UTC")}, "may change"),
        ({"more": (",Channel", ",kWh received")}, "withdrawal"),
        ({"time": "hour_beginning (YY-MM-DD)"}, "two-digit year"),
    ],
)
def test_what_cannot_be_honoured_is_refused(read, file, cause):
    assert cause in read.refusal(meter(**file))


@pytest.mark.parametrize("value", ["injection_mwh", "energy_mw"])
@pytest.mark.parametrize(
    "column",
    [
        "Region,East",
        "Reserve Zone,East",
        "Charge Code,101",
        "Received,7/2/2025",
        "Current,1200",
        "Flow,350",
        "Offset,0.2",
        "Units,1",
        "Sign,JD",
        "Source,Actual",
        "Comment,Bad weather",
        "Station Service MWh,0.2",
    ],
)
def test_a_column_that_cannot_matter_is_passed_over(read, value, column):
    more = tuple(f",{part}" for part in column.split(","))
    assert read.rows(meter(value=value, more=more))[value].tolist() == [5]


def test_a_heading_gives_the_sign_and_the_order_of_a_date(read):
    assert read.rows(meter("Meter", value="Net MWh (+ = charging)"))["withdrawal_mwh"].tolist() == [
        -5
    ]
    text = "resource,Date (DD/MM/YYYY),HE,injection_mwh\nA,01/07/2025,1300,5\n"
    assert read.times(text) == [NOON]


@pytest.mark.parametrize(
    ("unit", "cell"), [("mills/kWh", 25), ("ct/kWh", 2.5), ("dollars per kilowatt-hour", 0.025)]
)
def test_prices_in_other_money(read, unit, cell):
    text = f"Time Stamp,PTID,LBMP ({unit}),Losses,Congestion\n07/01/2025 12:00,61757,{cell},0,0\n"
    assert read.rows(text, "damlbmp.csv")["lbmp"].tolist() == [25]
    assert "not $/MWh" in read.refusal(text.replace(unit, "p/kWh"), "damlbmp.csv")


def test_a_price_by_the_day_is_not_one_by_the_month(read):
    text = "resource,month,auction,ucap_mw,price ($/MW-day)\nA,2025-07,spot,10,115\n"
    assert "not $/kW-month" in read.refusal(text)


def samples(heading, cells, top=""):
    rows = (f"A,2025-07-01 12:00:{6 * n:02},50,{cell}" for n, cell in enumerate(cells, 1))
    return "\n".join([top, f"resource,time,agc_mw,actual_mw{heading}", *rows])


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [("Q", 192, 24), ("Health", "OK", "Comm Fail"), ("Stale", "N", "Y")],
)
def test_quality_is_known_by_its_cells(read, heading, good, bad):
    text = samples(f",{heading}", [f"50,{good}", f"0,{bad}", f"50,{good}"])
    assert [row.get("actual_mw") for row in read.rows(text).records()] == [50, None, 50]


def test_a_status_of_mostly_ones_is_not_guessed_at(read):
    assert "not known" in read.refusal(samples(",Status", ["50,1", "0,0", "50,1"]))


def test_a_title_names_its_marker(read):
    rows = read.rows(samples("", [50, -1], "Missing value = -1"))
    assert [row.get("actual_mw") for row in rows.records()] == [50, None]


def test_equal_readings_within_an_hour_are_no_repeats(read):
    def parts(heading, labels):
        rows = "".join(f"A,7/1/2025,13,{label},2\n" for label in labels)
        return f"resource,Date,HE,{heading},injection_mwh\n{rows}"

    assert read.rows(parts("Minute", (0, 15, 30, 45)))["injection_mwh"].tolist() == [8]
    assert "differ only in Meter" in read.refusal(parts("Meter ID", "wxyz"))
    days = "".join(f"A,2025-07-{day:02} 00:00,240\n" for day in range(1, 13))
    assert "daily totals" in read.refusal(f"resource,hour_beginning,injection_mwh\n{days}")


@pytest.fixture
def book(tmp_path):
    with Book.open(tmp_path / "b.shadowbook", create=True) as opened:
        yield opened


def held(book, tmp_path, sheets):
    book.import_files([write(tmp_path / "r.csv", RESOURCES), workbook(tmp_path / "w.xlsx", sheets)])
    return book.file.ledger.records.rows("meter")


@pytest.mark.parametrize(
    "rows",
    [
        [["July 2025"], ["Hour Ending", *range(1, 32)], *([h, h] for h in range(1, 25))],
        [["", JULY, JULY + timedelta(1)], *([f"HE{h}", h] for h in range(1, 25))],
        [["July 2025"], ["Date", *HOURS], ["1-Jul", *range(1, 25)]],
        [["Date", "HE", "MWh"], *([JULY if h == 1 else None, h, h] for h in range(1, 25))],
    ],
)
def test_other_ways_to_lay_out_a_day(book, tmp_path, rows):
    found = held(book, tmp_path, {"Ridge GT2": [["Meter; negative = charging"], *rows]})
    assert found["injection_mwh"].tolist() == [*range(1, 25)]
    assert found.times[0] == datetime.fromisoformat("2025-07-01T00:00-04:00").timestamp()


def test_quarter_hours_in_mw_under_each_units_name_are_averaged(book, tmp_path):
    head = [["Meter"], [None, "Ridge GT2", "Pond BESS"], ["Interval Start", "MW", "MW"]]
    rows = [[f"2025-07-01 12:{minute:02}", 40, 8] for minute in range(0, 60, 15)]
    assert sorted(held(book, tmp_path, {"Data": head + rows})["injection_mwh"]) == [8, 40]


@pytest.mark.parametrize(
    "title", ["RT energy schedule", "expected generation", "gas meter (Dth)", "DAM energy ($)"]
)
def test_a_title_of_something_else_is_not_taken_for_energy(read, title):
    text = f"Resource: A\n{title}\nDate,{','.join(HOURS)}\n7/1/2025{',1' * 24}\n"
    assert "--kind" in read.refusal(text)


@pytest.mark.parametrize(
    "months", [("Jun 2025", "Jul 2025"), ("June", "July"), (date(2025, 6, 1), JULY)]
)
def test_an_invoice_with_months_across(read, tmp_path, months):
    rows = [["Invoices 2025"], ["Description", *months, "YTD"], ["DAM Energy", 10, 20, 30]]
    path = workbook(tmp_path / "a.xlsx", {"Sheet": [*rows, ["Total", 10, 20, 30]]})
    typed = "charge,period,amount\nDAM Energy,2025-06,10\nDAM Energy,2025-07,20\n"
    assert read.values(path) == read.values(typed)


def test_months_that_run_into_another_year_need_theirs(read):
    text = invoice("DAM Energy,1,2", "Invoices 2025", "Description,Dec,Jan")
    assert "no year" in read.refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        invoice("DAM Energy,-10\nPositive amounts are owed to NYISO"),
        invoice("DAM Energy,-10", head="Description,Amount (owed to NYISO)"),
        invoice("DAM Energy,10\nNet Payment to Supplier,10"),
    ],
)
def test_an_invoice_pays_ten_dollars(read, text):
    assert read.rows(text)["amount"].tolist() == [10]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (invoice("DAM Energy,10\n($000s)"), "whole US dollars"),
        (invoice("DAM Energy,10", "Invoice, week 2, July 2025"), "--period"),
        (invoice("DAM Energy,10", "Invoice, May - July 2025"), "--period"),
        (invoice("DAM Energy,10\nAdjustments to June 2025\nDAM Energy,1"), "gives a period"),
        (invoice("Energy,7.25\nDAM Energy,10.25\nBalancing Energy,-3"), "the sum of"),
        (invoice("DAM Energy,9,Charge", head="Description,Amount,Type"), "may change"),
    ],
)
def test_an_invoice_that_is_not_what_it_seems(read, text, cause):
    assert cause in read.refusal(text)


@pytest.mark.parametrize(
    "text",
    ["Password,hunter2\n", "PASSWORD: hunter2,x\n", meter() + "A,2025-07-02 00:00,1\n" * 300],
)
def test_a_password_is_not_quoted_however_it_is_written(read, text):
    assert "hunter2" not in read.refusal(text + "PASSWORD=hunter2,2025-07-03 00:00,1\n")


def test_a_date_is_a_month_only_where_the_sheet_says_so(read):
    assert "map" in read.refusal(invoice("DAM Energy,1,2", head="Description,7/11/2025,7/18/2025"))
    typed = read.values("charge,period,amount\nDAM Energy,2025-07,10\n")
    assert read.values(invoice("DAM Energy,10,7", head="Description,Amount,June 2025")) == typed
    assert read.values(invoice("DAM Energy,10,7/31/2025", head="Item,Amount,Month")) == typed
    assert read.values(invoice("DAM Energy,10,", head=",Jul 2025,Aug 2025")) == typed


@pytest.mark.parametrize(
    "hours",
    [[*HOURS[:2], "HE2*", *HOURS[2:]], ["HB0", "HB1", "HB24", *(f"HB{n}" for n in range(2, 24))]],
)
def test_the_column_for_novembers_extra_hour_may_hold_zeros_on_other_days(read, hours):
    days = f"11/1/2025,1,1,0{',1' * 22}\n11/2/2025{',1' * 25}"
    rows = read.rows(f"Resource: A\nMeter\nDate,{','.join(hours)}\n{days}\n")
    assert rows["injection_mwh"].tolist() == [1] * 49
