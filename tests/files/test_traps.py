"""Files that have caught other tools out. Each is read rightly, or refused with its cause."""

import io
import zipfile

import openpyxl
import pytest

from shadowbook import Refused
from shadowbook.files import limits
from shadowbook.model.market_time import Grain
from tests.support import book_of, write

METER = "resource,hour_beginning,injection_mwh\n"
NUMBERED = "resource,date,{},injection_mwh\n"
PRICES = (
    "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr),"
    "Marginal Cost Congestion ($/MWH\n"
)
RESOURCES = "resource,type,ptid,uol_mw\nMill Creek 1,generator,61757,200\n"


def meter(*stamps):
    return METER + "".join(f"A,{stamp},{n}\n" for n, stamp in enumerate(stamps))


def numbered(heading, day, hours):
    return NUMBERED.format(heading) + "".join(
        f"A,{day},{hour},{n}\n" for n, hour in enumerate(hours)
    )


def prices(*stamps):
    return PRICES + "".join(f"{stamp},CAPITL,61757,{n},0,0\n" for n, stamp in enumerate(stamps))


def test_every_problem_is_listed_by_file_row_and_column(read):
    message = read.refusal(
        METER + "A,2025-07-01 01:00,ten\n\n,2025-07-01 02:00,1\n"
        "A,2025-07-32 03:00,-1\nA,2025-07-01 04:30,1\n"
    )
    assert [line.split(": ")[0] for line in message.splitlines()] == [
        "file.csv, row 2, column injection_mwh",
        "file.csv, row 4, column resource",
        "file.csv, row 5, column injection_mwh",
        "file.csv, row 5, column hour_beginning",
        "file.csv, row 6, column hour_beginning",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("resource,time,agc_mw,actual_mw\n" + "A,7/1/2025 14:05,1,1\n" * 10, "no seconds"),
        (prices("7/1/2025 14:05", "7/1/2025 14:05", "7/1/2025 14:10"), "no seconds"),
        (prices("7/1/2025 14:05", "7/1/2025 14:07", "7/1/2025 14:10"), "no seconds"),
        (
            METER + "A,2025-07-01 01:00,10.0\nA,2025-07-01 01:00,10.1\n",
            "conflicts with row 2: 10.1 here, 10 there",
        ),
        (numbered("hour_ending", "2025-11-02", [1, 2, 3, 3, 4]), "which of the two hours"),
        (prices("03/09/2025 02:30:00"), "does not exist"),
        (prices("11/02/2025 01:30:00"), "which of the two hours"),
        (
            meter(
                "2025-11-02 03:00",
                "2025-11-02 01:00",
                "2025-11-02 00:00",
                "2025-11-02 01:00",
                "2025-11-02 02:00",
            ),
            "which of the two",
        ),
        (meter("2025-07-01 25:00"), "hour 25"),
        (meter("04/25/2025 01:00", "25/04/2025 02:00"), "some the month"),
        (meter("2025-07-01", "2025-07-02"), "no hours"),
        (numbered("hour", "2025-07-01", [7, 8]), "beginning or ending"),
        (METER.replace(",", ";") + "A;2025-07-01 01:00;1,234\n", "decimal"),
        (METER + "A,2025-07-01 01:00,1,234.5\n", "more cells"),
        (METER + "A,2025-07-01 01:00,1\nA,2025-07-01 02:00", "cut off"),
        ("resource,hour_beginning,energy_mw\nA,2025-07-01 01:00,\n", "blank"),
        ("resource,hour_beginning,energy_mw,Energy MW\nA,2025-07-01 01:00,1,2\n", "two columns"),
        ("resource,type\nA,generator\n", "no column ptid"),
        ("event,start,end\nstartup,2025-07-01 02:00,2025-07-01 01:00\n", "before the start"),
        ("setting,value\ndeviation_basis,half\n", "whole or beyond_limit"),
        ("label,charges\n204,da_energy+nonsense\n", "no charge named 'nonsense'"),
        (prices("07/01/2025 01:00"), "Day-Ahead or real time"),
        ("RTC End Time Stamp,Zone PTID,RTC Zonal LBMP\n3/1/2024 0:15,61757,30\n", "advisory"),
        ("month,auction,ucap_mw\n2025-05,spot,9\n", "no column resource"),
        (meter("03/04/2025 23:00", "04/04/2025 00:00"), "--dates"),
        (numbered("hour_beginning", "2025-07-01", range(1, 25)), "name the column hour_ending"),
        ("charge,period,amount ($000)\nx,2025-07,1\n", "multiple of the unit"),
        ("version,charge,period,amount\n2,x,2025-07,1\n,y,2025-07,1\n", "other rows have one"),
        (METER + "#2 Unit,2025-07-01 01:00,1O\nA,2025-07-01 01:00,1\n", "'1O' is not a number"),
        (METER.replace("\n", ",status\n") + "A,2025-07-01 01:00,1,Amber\n", "not known to be good"),
        ("", "empty"),
    ],
)
def test_refused_with_its_cause(read, content, cause):
    assert cause in read.refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        meter(*(f"11/02/2025 {hour:02}:00" for hour in (0, 1, 1, *range(2, 24)))),
        meter(*(f"11/02/2025 {hour:02}:00" for hour in (0, 1, 25, *range(2, 24)))),
        meter(*(f"11/02/2025 {hour:02}" for hour in range(25))),
        meter(
            "11/02/2025 00",
            "11/02/2025 01",
            "11/02/2025 01 EST",
            *(f"11/02/2025 {h:02}" for h in range(2, 24)),
        ),
        numbered("hour_ending", "2025-11-02", range(1, 26)),
        numbered("hour_ending", "2025-11-02", [1, 2, 2, *range(3, 25)]),
        numbered("hour_ending", "2025-11-02", [1, 2, 25, *range(3, 25)]),
        numbered("hour", "2025-11-02", range(25)),
    ],
)
def test_every_label_for_the_extra_hour(read, content):
    rows = read.rows(content)
    assert sorted(zip(rows["injection_mwh"], rows.times, strict=True)) == [
        (n, 1762056000 + n * 3600) for n in range(25)
    ]


@pytest.mark.parametrize(
    ("heading", "hours"),
    [
        ("hb", [0, 1, *range(3, 24)]),
        ("hb", range(23)),
        ("he", range(1, 24)),
        ("he", [1, 2, *range(4, 25)]),
        ("he", [1, *range(3, 25)]),
    ],
)
def test_every_numbering_of_the_short_day(read, heading, hours):
    assert sorted(read.rows(numbered(heading, "2025-03-09", hours)).times) == [
        1741496400 + n * 3600 for n in range(23)
    ]


@pytest.mark.parametrize(
    ("day", "hours", "first"), [("2025-11-02", 25, 1762056000), ("2025-03-09", 23, 1741496400)]
)
def test_hours_numbered_in_a_row_are_so_for_every_series(read, day, hours, first):
    rows = read.rows(numbered("hb", day, range(hours)) + f"B,{day},7,0\n")
    assert rows.where(resource="B").times.tolist() == [first + 7 * 3600]


def test_dates_a_month_apart_stay_month_first(read):
    times = read.times("charge,period,amount\nx,01/01/2025,1\nx,02/01/2025,1\nx,03/01/2025,1\n")
    assert [time[:7] for time in times] == ["2025-01", "2025-02", "2025-03"]


def test_an_hour_ending_at_00_00_closes_its_own_date(read):
    times = read.times(numbered("hour_ending", "2025-07-01", ["22:00", "23:00", "00:00"]))
    assert times[-1] == "2025-07-01T23:00:00-04:00"


def test_24_00_and_a_day_first_date(read):
    assert (
        read.times(meter("03/04/2025 24:00", "25/04/2025 01:00"))[0] == "2025-04-04T00:00:00-04:00"
    )
    assert (
        read.times(meter("03/04/2025 01:00"))[0][:10] == "2025-03-04"
        and "either way round" in read.remarks
    )
    assert read.times(meter("03/04/2025 01:00"), day_first=True)[0][:10] == "2025-04-03"


def test_conflicting_times_are_named_by_the_clock(read):
    rows = "".join(f"sre,2025-07-01 09:00,2025-07-01 {end}\n" for end in ("10:00", "11:30"))
    assert "Tue 1 Jul 2025, 11:30:00 EDT here" in read.refusal("event,start,end\n" + rows)


def test_days_of_one_month_are_not_spread_over_the_year_unasked(read):
    text = meter("03/11/2024 05:00", "07/11/2024 05:00", "12/11/2024 05:00")
    assert "--dates day-first" in read.refusal(text)
    assert [time[:10] for time in read.times(text, day_first=True)][1] == "2024-11-07"


def test_a_value_with_a_bad_status_is_a_gap(read):
    text = (
        "resource,time,agc_mw,actual_mw,status\n"
        "A,2025-07-01 01:00:06,50,51,Good\nA,2025-07-01 01:00:12,253,253,Bad\n"
    )
    assert [row.get("actual_mw") for row in read.values(text)] == [51, None]


def test_the_older_ancillary_layout_is_spread_over_the_zones(read):
    products = (
        "10 Min Spinning Reserve",
        "10 Min Non-Synchronous Reserve",
        "30 Min Operating Reserve",
        "Regulation",
    )
    header = ",".join(
        f"{region} {product} ($/MWHr)" for region in ("East", "West") for product in products
    )
    rows = read.rows(f"Time Stamp,Time Zone,{header}\n06/01/2012 00:00,EDT,7,6,5,9,3,2,1,9\n")
    assert (rows.table.kind, rows["spin"].tolist()) == ("da_ancillary", [3] * 5 + [7] * 6)


def test_look_ahead_rows_are_left_out(read):
    times = read.times(
        prices(
            *(f"03/05/2025 {t}:00" for t in ("10:15", "10:20", "10:25", "10:30", "10:45", "11:00"))
        )
    )
    assert times[-1] == "2025-03-05T10:25:00-05:00"
    assert "look-ahead" in read.remarks and "unfinished" in read.remarks


def test_midnight_belongs_to_the_month_that_it_ends(scene):
    unit = scene(day="2025-07-31").run(23, 60, ending=[60])
    assert unit.lines("rt_energy") == {23: 200}
    assert not len(unit.book.settle("2025-08"))


@pytest.mark.parametrize(
    ("witness", "amount"), [("", 2400), ("dispatch", None), ("rtasp", None), ("rtlbmp", None)]
)
def test_a_long_interval_is_real_unless_another_report_shows_a_lost_row(scene, witness, amount):
    unit = scene("virtual_load").schedule(9, 60).drop("realtime", (9, 25)).drop("rtasp")
    if witness != "dispatch":
        unit.drop("dispatch")
    if witness == "rtasp":
        unit.rt_ancillary(9, ptid=61752, spin=0, nonsync=0, reserve30=0, regulation=0)
    unit.add(
        "rtlbmp", hour_beginning=unit.at(9), ptid=61757, lbmp=47 if witness == "rtlbmp" else 40
    )
    assert unit.lines("rt_energy") == {9: amount}


def test_kwh_under_an_mwh_heading(tmp_path):
    with pytest.raises(Refused, match=r"meter.csv, row 2.*750 times the size of Mill Creek 1"):
        book_of(
            tmp_path, meter=METER + "mill creek 1,2025-07-01 01:00,150000\n", resources=RESOURCES
        )


def test_kwh_that_came_before_the_resource_is_not_settled(scene, tmp_path):
    unit = scene(uol_mw="").bid().run(9, 60).meter(9, 60_000)
    unit.book.import_files(
        write(tmp_path / "r.csv", "resource,type,ptid,uol_mw\nUnit,generator,61757,100\n")
    )
    assert "far above the resource's size" in unit.explain("rt_energy", 9).note


def test_a_name_in_no_resources_file_is_kept_and_flagged(tmp_path):
    book = book_of(tmp_path, resources=RESOURCES)
    text = METER + "MILL  CREEK_1,2025-07-01 01:00,1\nMil Creek 1,2025-07-01 01:00,2\n"
    (warning,) = book.import_files(write(tmp_path / "m.csv", text)).warnings
    assert (
        "Mil Creek 1 is in no resources file" in warning.cause
        and "Is it Mill Creek 1?" in warning.cause
    )
    assert book.file.ledger.records.rows("meter", of="Mill Creek 1")["injection_mwh"].tolist() == [
        1
    ]
    assert any("Mil Creek 1" in gap for _, gap in book.check("2025-07").gaps)


def zipped(name, data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return stream.getvalue()


def test_zips_nest_only_so_deep(read):
    data = zipped("b.zip", zipped("c.zip", zipped("meter.csv", meter("2025-07-01 01:00"))))
    assert len(read.rows(data, "a.zip")) == 1
    assert "nested more than 3" in read.refusal(zipped("a.zip", data), "z.zip")


@pytest.mark.parametrize(
    ("limit", "name", "cause"),
    [
        ("UNZIPPED_BYTES", "a.zip", "unzipped"),
        ("TEXT_FILE_BYTES", "a.csv", "the limit is"),
        ("TABLE_ROWS", "a.csv", "more than 1 rows"),
    ],
)
def test_past_a_limit_a_file_is_refused(read, monkeypatch, limit, name, cause):
    monkeypatch.setattr(limits, limit, 1)
    text = meter("2025-07-01 01:00", "2025-07-01 02:00")
    assert cause in read.refusal(zipped("m.csv", text) if name == "a.zip" else text, name)


def test_a_flood_of_empty_lines_is_refused_before_it_is_laid_out(read):
    assert "empty lines" in read.refusal(METER.encode() + b"\n" * 20_000_000)


def test_a_workbook_with_one_far_cell_is_refused_before_it_is_laid_out(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "resource", 1
    book.save(tmp_path / "far.xlsx")
    assert "XFD1048576" in read.refusal(tmp_path / "far.xlsx")


def test_a_daily_statement_that_excel_gave_a_time_of_midnight(read):
    def grains(period, days=range(1, 11)):
        lines = "".join(f"da_energy,{period.format(day)},1\n" for day in days)
        return set(read.rows("charge,period,amount\n" + lines)["grain"])

    assert grains("4/{}/2024 0:00") == {Grain.DAY} and "whole day" in read.remarks
    assert grains("2024-04-{:02}T00:00-04:00") == grains("4/{}/2024 0:00", [1, 2]) == {Grain.HOUR}
    assert grains("4/{}/2024", [1, 1]) == {Grain.DAY} and "whole month" in read.remarks
