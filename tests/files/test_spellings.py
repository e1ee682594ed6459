"""An ordinary file gives the same result as a clean one."""

import csv
import io
import random
from datetime import datetime, timedelta

import openpyxl
import pytest
import xlwt

from shadowbook import Refused
from shadowbook.files.cells.numbers import read_number
from shadowbook.files.containers import delimited

HEADER = "resource,hour_beginning,injection_mwh,withdrawal_mwh"
CLEAN = f"{HEADER}\nRivière 1,2025-04-25 13:00,1234.5,-12.3\nRivière 1,2025-04-25 14:00,0.25,\n"
ROWS = [
    ["Rivière 1", datetime(2025, 4, 25, 13), 1234.5, -12.3],
    ["Rivière 1", datetime(2025, 4, 25, 14), 0.25, None],
]


def test_the_clean_file(read):
    assert read.times(CLEAN) == ["2025-04-25T13:00:00-04:00", "2025-04-25T14:00:00-04:00"]
    assert read.rows(CLEAN)["injection_mwh"].tolist() == [1234.5, 0.25]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Meter report, April\n\nPrinted on 2025-05-01\n" + CLEAN,
        CLEAN.replace("\n", "\n\n,,,\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN + "Total,,1234.75,-12.3\nEnd of report\n",
        CLEAN + CLEAN,
        CLEAN + "Invoice Total,2025-04-25 00:00,1234.75,-12.3\n",
        CLEAN.replace("_beginning", " beginning (UTC)").replace("13:", "17:").replace("14:", "18:"),
        CLEAN.replace("\n", ",Final\n").replace("Final", "Status", 1),
        CLEAN.replace(HEADER, f"{HEADER}\n,,kWh,MWh")
        .replace("1234.5", "1234500")
        .replace("0.25", "250"),
        CLEAN.replace(HEADER, f"{HEADER}\n,,-,"),
        CLEAN.replace(HEADER, f"{HEADER}\n--------,--------------,-----,-----"),
        "Relevé\n".encode("cp1252") + CLEAN.encode(),
        CLEAN.replace(",\n", "\n"),
        CLEAN.replace(HEADER, "RESOURCE, Hour Beginning ,Injection (MWh),withdrawalMWh"),
        CLEAN.replace("injection_mwh", "Injection kWh")
        .replace("1234.5", "1234500")
        .replace("0.25", "250"),
        CLEAN.replace("1234.5", '"$1,234.50"').replace("-12.3", "(12.30)"),
        CLEAN.replace("hour_beginning", "Date,Hour Ending")
        .replace(" 13:00", ",14")
        .replace(" 14:00", ",15"),
        CLEAN.replace("hour_beginning", "date,hour_beginning")
        .replace(" 13:00", ",13")
        .replace(" 14:00", ",14:00"),
        CLEAN.replace("hour_beginning", "hour_beginning,time_zone")
        .replace("13:00", "17:00,UTC")
        .replace("14:00", "14:00,EDT"),
        CLEAN.replace("Rivière 1,2025-04-25 14", "rivière_1 ,2025-04-25 14"),
    ],
)
def test_other_ways_of_saving_it(read, content):
    assert read.values(content, "relevé é.csv") == read.values(CLEAN)


@pytest.mark.parametrize(
    "stamp",
    [
        "2025-04-25T13:00:00",
        "2025-04-25T17:00Z",
        "2025-04-25 12:00 EST",
        "2025-04-25T13:00:00.000-0400",
        "4/25/2025 1:00 PM",
        "4/25/25 13:00",
        "25/04/2025 13:00",
        "25.04.2025 13:00",
        "2025/04/25 13:00:00",
        "25-Apr-25 13:00",
        "25APR2025:13:00:00",
        '"Friday, April 25, 2025 1 pm"',
        "20250425 1300",
        "45772.5416666667",
        "45772.5417",
        "1745600400",
    ],
)
def test_spellings_of_a_time(read, stamp):
    assert read.times(f"{HEADER}\nA,{stamp},1,\n") == ["2025-04-25T13:00:00-04:00"]


@pytest.mark.parametrize(
    ("text", "comma", "number"),
    [
        ("1.234,5", True, 1234.5),
        ("1 234,5", True, 1234.5),
        ("−5", False, -5),
        ("5-", False, -5),
        ("6.2%", False, 0.062),
        ("-$1,000", False, -1000),
        ("1e3", False, 1000),
        ("1,23", False, None),
        ("1.2.3", False, None),
        ("inf", False, None),
    ],
)
def test_spellings_of_a_number(text, comma, number):
    assert read_number(text, comma) == number


def test_workbooks_with_several_sheets(read, tmp_path):
    modern, older = openpyxl.Workbook(), xlwt.Workbook()
    modern.active.append(["Notes for the reader"])
    sheet, old_sheet = modern.create_sheet("Meter"), older.add_sheet("Meter")
    for r, row in enumerate([["April"], HEADER.split(","), *ROWS]):
        sheet.append(row)
        for c, value in enumerate(row):
            old_sheet.write(
                r, c, value, xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm" if c == 1 else "General")
            )
    for book, name in ((modern, "meter.xlsx"), (older, "meter.xls")):
        book.save(tmp_path / name)
        assert read.values(tmp_path / name) == read.values(CLEAN)
        assert read.rows(tmp_path / name)["row"].tolist() == [3, 4]


def test_a_statements_date_cells_take_the_grain_of_their_label(read, tmp_path):
    book, day = openpyxl.Workbook(), datetime(2025, 4, 25)
    for row in (
        ["charge", "period", "amount"],
        ["a", day, 1],
        ["a", day.replace(hour=1), 1],
        ["b", day, 1],
        ["a", "2025-04-25", 2],
        ["da_spin", day, 1],
    ):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    assert [
        row["grain"]
        for row in sorted(read.rows(tmp_path / "s.xlsx").records(), key=lambda row: row["row"])
    ] == [1, 1, 2, 2, 1]


@pytest.mark.parametrize("ptid", ["61757.0", "61,757", "61.757", "61\xa0757", "61,757.00", "F"])
def test_a_ptid_dressed_as_a_number(read, ptid):
    (record,) = read.values(f'resource,type,ptid\nA,generator,"{ptid}"\n')
    assert record["ptid"] == 61757


@pytest.mark.parametrize("ptid", ["23500", "23500.0", '"23500"'])
def test_the_metering_json(read, ptid):
    entry = (
        f'{{"genPtid": {ptid}, "dateHour": "2024-11-03T01:00:00-05:00", '
        '"meterInjectionEnergyMwh": 7.5}'
    )
    (record,) = read.values(f'{{"generators": [{entry}]}}', "meter.json")
    assert record == {"resource": "PTID 23500", "hour_beginning": 1730613600, "injection_mwh": 7.5}


@pytest.mark.parametrize(
    "form", ["%m/%d/%Y %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "{d.month}/{d.day}/%y {d.hour}:%M:%S"]
)
def test_a_long_file_read_in_blocks_across_the_repeated_hour(read, monkeypatch, form):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 230_000)
    start, scans = datetime(2025, 11, 1, 18), range(0, 20 * 3600, 6)
    clock = [start + timedelta(seconds=s - 3600 * (s >= 8 * 3600)) for s in scans]
    text = "resource,time,agc_mw,actual_mw\n" + "".join(
        f"A,{d.strftime(form).format(d=d)},1,2\n" for d in clock
    )
    rows = read.rows(text)
    assert sorted(rows.times) == [1762034400 + s for s in scans]


def mangled(table, draw):
    header, *rows = table
    order = draw.sample(range(len(header)), len(header))
    separator, form = (
        draw.choice(",;\t"),
        draw.choice(["%Y-%m-%d %H:%M", "%m/%d/%Y %I:%M %p", "%d-%b-%Y %H:%M:%S"]),
    )
    comma = separator != "," and draw.random() < 0.5

    def cell(value):
        if isinstance(value, datetime):
            return value.strftime(form)
        if isinstance(value, str):
            return draw.choice(["", " "]) + value
        text = draw.choice(
            [f"{value:.2f}", f"{value:,.2f}", f"({-value:.2f})" if value < 0 else f"${value:.2f}"]
        )
        return text.translate(str.maketrans(",.", ".,")) if comma else text

    lines = [[cell(row[n]) for n in order] for row in draw.sample(rows, len(rows))]
    lines.insert(draw.randrange(len(lines)), [])
    names = [
        draw.choice([str.upper, str.title])(header[n]).replace("_", draw.choice("_ "))
        for n in order
    ]
    stream = io.StringIO()
    writer = csv.writer(
        stream,
        delimiter=separator,
        lineterminator=draw.choice(["\n", "\r\n"]),
        quoting=draw.choice([0, 1]),
    )
    writer.writerows([*[["A title"]] * draw.randrange(3), names, *lines])
    return stream.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.mark.parametrize("seed", range(40))
def test_write_mangle_and_read_back(read, seed):
    draw = random.Random(seed)
    hours = [datetime(2025, 7, 20) + timedelta(hours=n) for n in range(12)]
    rows = [
        [name, hour, draw.randrange(300_000) / 100, -draw.randrange(900) / 100]
        for name in ("Één", "Two")
        for hour in hours
    ]
    clean = "\n".join([HEADER, *(",".join(map(str, row)) for row in rows)])
    assert read.values(mangled([HEADER.split(","), *rows], draw)) == read.values(clean)


SAMPLES = (
    CLEAN,
    "Time Stamp,Name,PTID,LBMP ($/MWHr)\n11/02/2025 01:55:00,WEST,61752,9\n11/02/2025 "
    "01:00:00,WEST,61752,8\n",
    "version,resource,charge,period,amount\n1.0,A,da_energy,2025-03,1\n1.0,,x,2025-03-09T03:00-04:00,2\n",
    "event,start,end,resource,zone\nstartup,2025-03-09 01:00,2025-03-09 03:00,A,F\n",
    "setting,value,from_day\ndeviation_basis,whole,2025-01-01\nmatch_tolerance,1,\n",
    "resource,time,agc_mw,actual_mw,status\nA,2025-11-02 00:59:54,1,Bad,0\nA,2025-11-02 01:00:00 "
    "EDT,1,2,Good\n",
    "resource,market,date,hour,mode,uol_normal_mw,mw_1,price_1\nA,DA,11/2/2025,0,iso_fixed,9,9,9\nA,RT,11/2/2025,24,iso_fixed,9,9,9\n",
    '{"generators": [{"genPtid": 1, "dateHour": "2024-11-03T01:00:00-05:00", '
    '"meterInjectionEnergyMwh": 7}]}',
)
JUNK = (
    b",",
    b'"',
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"-",
    b"9" * 12,
    b"1e999",
    b" ",
    b":",
    b";",
    b"",
    b"nan",
    b"0",
)


@pytest.mark.parametrize("seed", range(len(SAMPLES) + 2))
def test_any_bytes_give_a_table_or_a_refusal(read, seed):
    draw, workbook, outcomes = random.Random(seed), io.BytesIO(), set()
    openpyxl.Workbook().save(workbook)
    original = [*(text.encode() for text in SAMPLES), workbook.getvalue(), draw.randbytes(300)][
        seed
    ]
    for _ in range(120):
        data = bytearray(original)
        for _ in range(draw.randint(1, 4)):
            at = draw.randrange(len(data) + 1)
            data[at : at + draw.choice([0, 1, 1, 9, 60])] = draw.choice(JUNK)
        try:
            read.rows(bytes(data), draw.choice(["damlbmp.csv"] * 9 + ["x.zip"]))
            outcomes.add("table")
        except Refused as refused:
            assert all(problem.file and problem.cause for problem in refused.problems)
            outcomes.add("refusal")
    assert "refusal" in outcomes
