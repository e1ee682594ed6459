"""Whatever a file says that could change a value is honoured, or the file is refused."""

import numpy as np
import pytest

from shadowbook.model.market_time import Grain

METER = "resource,hour_beginning,injection_mwh\n"
SAMPLES = "resource,time,agc_mw,actual_mw"
PRICES = "Time Stamp,Name,PTID,LBMP ($/MWHr)\n"
LONG_DAY = 1762056000  # 2025-11-02 00:00 EDT


def lines(header, rows):
    return header.rstrip("\n") + "\n" + "".join(f"{row}\n" for row in rows)


def in_time_order(rows, name="injection_mwh"):
    return rows[name][np.argsort(rows.times, kind="stable")].tolist()


@pytest.mark.parametrize(
    ("above", "heading", "below", "name", "hour"),
    [
        ("Time zone: UTC\n", "hour_beginning", "", "m.csv", 8),
        ("Time Zone,GMT\n", "hour_beginning", "", "m.csv", 8),
        ("# all times are in UTC-05:00\n", "hour_beginning", "", "m.csv", 13),
        ("Central Prevailing Time\n", "hour_beginning", "", "m.csv", 13),
        ("Times not adjusted for daylight saving\n", "hour_beginning", "", "m.csv", 13),
        ("(UTC-05:00) Eastern Time (US & Canada)\n", "hour_beginning", "", "m.csv", 12),
        ("Printed on 2025-08-01 14:00 UTC\n", "hour_beginning", "", "m.csv", 12),
        ("Ridge CT 1; Central Hudson; see MST 4.5\n", "hour_beginning", "", "m.csv", 12),
        ("", "Hour Beginning (Standard Time)", "", "m.csv", 13),
        ("", "hour_beginning_utc", "", "m.csv", 8),
        ("", "Hour Beginning (CST)", "", "m.csv", 14),
        ("Time zone: UTC\n", "Hour Beginning (EPT)", "", "m.csv", 12),
        ("", "hour_beginning", "All times are UTC\n", "m.csv", 8),
        ("", "hour_beginning", "", "meter_utc.csv", 8),
        ("Eastern Prevailing Time\n", "hour_beginning", "", "meter_utc.csv", 12),
        ("Stamps are hour ending\n", "Date Hour", "", "m.csv", 11),
    ],
)
def test_its_zone(read, above, heading, below, name, hour):
    text = f"{above}resource,{heading},injection_mwh\nA,2025-07-01 12:00,1\n{below}"
    assert read.times(text, name) == [f"2025-07-01T{hour:02}:00:00-04:00"]


@pytest.mark.parametrize(
    ("above", "heading", "cells", "name", "mwh"),
    [
        ("UOM: kWh\n", "injection", "500", "m.csv", 0.5),
        ("All values in kilowatt-hours\n", "injection", "500", "m.csv", 0.5),
        ("Meter April 2025 kWh\n", "injection", "500", "m.csv", 0.5),
        ("A 500 kW array\n", "injection", "0.4", "m.csv", 0.4),
        ("", "injection", "500", "meter kWh.csv", 0.5),
        ("", "injection_mwh", "5", "meter kWh.csv", 5),
        ("", "Injection (Wh)", "500000", "m.csv", 0.5),
        ("", "injection,UOM", "500,kWh", "m.csv", 0.5),
        ("", "injection,Unit", "500,KWH", "m.csv", 0.5),
        ("Negative values are generation\n", "Net MWh", "-3", "meter.csv", 3),
    ],
)
def test_its_unit_and_sign(read, above, heading, cells, name, mwh):
    text = f"{above}resource,hour_beginning,{heading}\nA,2025-07-01 12:00,{cells}\n"
    assert read.rows(text, name)["injection_mwh"].tolist() == [mwh]


@pytest.mark.parametrize(
    ("above", "unit", "cell"),
    [
        ("", " (¢/kWh)", 3.1),
        ("", " (cents/kWh)", 3.1),
        ("", " ($/kWh)", 0.031),
        ("In ¢/kWh\n", "", 3.1),
    ],
)
def test_a_price_in_another_unit(read, above, unit, cell):
    text = f"{above}Time Stamp,PTID,LBMP{unit}\n2025-07-01 00:00,61757,{cell}\n"
    assert read.rows(text, "damlbmp.csv")["lbmp"].tolist() == [31]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [(" (%)", "88%"), (" (%)", "88"), ("", "88%"), (" %", "88"), (" (%)", "0.88")],
)
def test_a_share_is_divided_by_100_once(read, heading, cell):
    text = f"resource,type,ptid,efficiency{heading},stray_percent\nB,storage,1,{cell},0.2%\n"
    (record,) = read.values(text)
    assert (record["efficiency"], record["stray_percent"]) == (0.88, 0.2)


@pytest.mark.parametrize(
    ("heading", "flags", "values"),
    [
        ("Repeated Hour Flag", "NYNN", [1, 3, 2, 4]),
        ("DSTFlag", "NNYN", [1, 2, 3, 4]),
        ("DST", "YNYN", [1, 3, 2, 4]),
    ],
)
def test_a_flag_tells_novembers_two_hours_apart(read, heading, flags, values):
    rows = (
        f"A,11/02/2025,{h},{f},{v}" for h, f, v in zip((1, 2, 2, 3), flags, values, strict=True)
    )
    found = read.rows(lines(f"resource,date,hour_ending,{heading},injection_mwh", rows))
    assert in_time_order(found) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("OPC Quality", "192", "24"),
        ("Quality", "219", "0"),
        ("quality_code", "216", "64"),
        ("Status", "216", "0"),
        ("StatusCode", "0", "2147483648"),
        ("Questionable", "False", "True"),
        ("Is Valid", "1", "0"),
        ("Data Flag", "A", "E"),
    ],
)
def test_only_bad_samples_are_gaps(read, heading, good, bad):
    rows = (f"A,2025-07-01 01:00:{6 * n:02},5,{n},{q}" for n, q in enumerate((good, bad, good)))
    found = read.rows(lines(f"{SAMPLES},{heading}", rows))
    assert np.isnan(found["actual_mw"]).tolist() == [False, True, False]


def test_a_breakers_status_is_no_quality(read):
    assert read.rows(f"{SAMPLES},Breaker Status\nA,2025-07-01 01:00:06,5,6,1\n")["actual_mw"] == [6]


def test_each_signal_may_have_its_own_quality(read):
    text = f"{SAMPLES},AGC Quality,Actual Quality\nA,2025-07-01 01:00:06,5,6,Bad,Good\n"
    (record,) = read.values(text)
    assert (record.get("agc_mw"), record["actual_mw"]) == (None, 6)


@pytest.mark.parametrize("marker", ["-9999", "-99999", "-999", "9999", "32767", "3.4e38"])
def test_a_marker_is_a_gap(read, marker):
    text = lines(SAMPLES, ["A,2025-07-01 01:00:06,5,6", f"A,2025-07-01 01:00:12,5,{marker}"])
    assert np.isnan(read.rows(text)["actual_mw"]).tolist() == [False, True]
    assert "a marker for no data" in read.remarks


def test_a_number_of_kw_is_no_marker(read):
    text = "resource,time,agc_kw,actual_kw\nA,2025-07-01 01:00:06,9999,-999\n"
    assert read.rows(text)["actual_mw"].tolist() == [-0.999]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Time zone: Mars\n" + METER + "A,2025-07-01 01:00,1\n", "--zone"),
        ("UOM: kWh\n" + METER + "A,2025-07-01 01:00,1\n", "--unit"),
        (METER + "A,2025-07-01 01:00,1\n# now in kWh\n" + "A,2025-07-01 02:00,1\n" * 9, "a unit"),
        ("Amounts in thousands\ncharge,period,amount\nx,2025-07,1\n", "whole US dollars"),
        ("charge,period,amount (CAD)\nx,2025-07,1\n", "another currency"),
        ("charge,period,amount,Currency\nx,2025-07,1,EUR\n", "not US dollars"),
        ("charge,period,amount,Dr/Cr\nx,2025-07,1,CR\n", "reverse the amount's sign"),
        ("charge,period,amount,Status\nx,2025-07,1,Voided\n", "out of force"),
        ("resource,hour_beginning,Injection (kVARh)\nA,2025-07-01 01:00,1\n", "not MWh"),
        (lines(METER[:-1] + ",Multiplier", ["A,2025-07-01 01:00,1,1200"]), "been applied"),
        (lines(METER[:-1] + ",Direction", ["A,2025-07-01 01:00,1,Received"]), "a withdrawal"),
        (
            "resource,hour_beginning,energy_mw,Market\nA,2025-07-01 01:00,1,HAM\n",
            "not the Day-Ahead",
        ),
        ("resource,hour_beginning,energy_mw,DA Reg Award\nA,2025-07-01 01:00,1,5\n", "a service"),
        ("resource,hour_beginning,energy_mw,spin_mw\nA,2025-07-01 01:00,1,#N/A\n", "error #N/A"),
        (METER + "A,2025-07-01 01:00,#DIV/0!\n", "error #DIV/0!"),
        (PRICES + "07/01/2025 00:05:00,CAPITL,61757,-9999\n", "marker for no data"),
        ("Interval Start,PTID,LBMP\n2025-07-01 00:00,1,9\n2025-07-01 00:05,1,9\n", "begin their"),
        ("resource,type,ptid\nA,generator,6.18E+04\n", "lost digits"),
        (METER + "A,2025-07-01 01:00,1\nresource,injection_mwh,hour_beginning\n", "second header"),
        (METER + "A,2025-07-01 01:00,1\nresource,hour_beginning,injection_kwh\n", "second header"),
        (
            "charge,period,amount,mwh\nx,2025-07,-12,345.60,\ny,2025-07,1.00,\n",
            "split at its comma",
        ),
        ("charge,period,amount,mwh,price\nx,2025-07,2,000.10\n", "split at its comma"),
        ("resource,date,he,injection_mwh\nA,40524,1,1\nA,40624,1,1\n", "serial date, or month"),
        (
            "resource,date,start time,end time,energy_mw\nA,7/1/2025,07:00,23:00,5\n",
            "an hour apart",
        ),
        ("resource,timestamp,injection_mwh\nA,2025-07-01 07:00,1\n", "beginning or ending"),
        ("charge,period,amount\nx,2025-07,1\nEXCEEDS ROWCOUNT LIMIT\n", "rows are missing"),
        ("charge,period,amount\n" + "x,2025-07,1\n" * 300 + "EXCEEDS SIZE\n", "rows are missing"),
        ("EXCEEDS SIZE\n", "rows are missing"),
        ("Invoice Version,charge,period,amount\n1,x,2025/07/01 04:00:00,1\n", "often GMT"),
        ("charge,period,period_end,amount\nx,2025-07-08,2025-07-01,1\n", "before the period's"),
        ("charge,period,period_end,amount\nx,2025-07-01 05:00,2025-07-04,1\n", "at an hour"),
        (
            "resource,charge,period,amount\nA,x,2025-07,1\n,y,2025-07,1\n,z,2025-07,1\n"
            "B,x,2025-07,1\n,y,2025-07,1\n,z,2025-07,1\n",
            "or the one above",
        ),
    ],
)
def test_what_cannot_be_honoured_is_refused(read, content, cause):
    assert cause in read.refusal(content)


def test_one_cause_is_given_once(read):
    rows = (
        f"A,2025-07-{day:02} {hour:02}:00,x{hour}" for day in range(1, 31) for hour in range(24)
    )
    (line,) = read.refusal(lines(METER, rows)).splitlines()
    assert "row 2" in line and "719 more, down to row 721" in line


def test_a_kind_is_guessed_only_on_evidence(read):
    load = (
        '"Time Stamp","Time Zone","Name","PTID","Load"\n07/01/2025 00:00:00,EDT,CAPITL,61757,1300\n'
    )
    assert "are of no kind" in read.refusal(load)
    assert "looks like Resources" in read.refusal("resource,type\nA,generator\n")


@pytest.mark.parametrize("text", ["ZERO ROWS\n", "charge,period,amount\nZERO ROWS\n"])
def test_a_report_of_zero_rows_is_empty(read, text):
    assert len(read.rows(text)) == 0


def test_a_report_in_gmt_with_its_header_repeated(read):
    header = "Invoice Version Number,Gen Name,Interval Start Hour (GMT),Description,Amount\n"
    text = f"{header}2,A,2025/07/01 04:00:00,DAM Energy,5\n{header}2,A,2025/07/01 05:00:00,x,6\n"
    assert read.times(text) == [f"2025-07-01T0{hour}:00:00-04:00" for hour in (0, 1)]
    assert {(r["version"], r["resource"]) for r in read.values(text)} == {(2, "A")}


def test_a_run_of_days_in_one_cell(read):
    whole = read.values("charge,period,period_end,amount\nx,2025-07-05,2025-07-11,1\n")
    for run in ("2025-07-05/2025-07-11", "7/5/2025 - 7/11/2025"):
        assert read.values(f"charge,period,amount\nx,{run},1\n") == whole


def test_hourly_stamps_outweigh_a_name(read):
    text = lines(PRICES, (f"07/01/2025 0{hour}:00,CAPITL,61757,9" for hour in range(3)))
    assert read.rows(text, "realtime.csv").table.kind == "rt_hourly_lbmp"
    assert read.rows("Real-Time LBMP\n" + text, "damlbmp.csv").table.kind == "rt_hourly_lbmp"


def test_gridstatus_prices(read):
    header = (
        "Time,Interval Start,Interval End,Market,Location,Location Type,LMP,Energy,Congestion,Loss"
    )
    start, end = "2025-07-01 00:00:00-04:00", "2025-07-01 00:05:00-04:00"
    text = lines(header, [f"{start},{start},{end},REAL_TIME_5_MIN,N.Y.C.,Zone,35,30,4,1"])
    (record,) = read.values(text)
    assert (record["ptid"], record["congestion"], record["losses"]) == (61761, -4, 1)
    assert read.times(text) == ["2025-07-01T00:05:00-04:00"]
    assert "advisory" in read.refusal(text.replace("5_MIN", "15_MIN"))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date,hour_ending", "7/1/2025,HE08"),
        ("date,hour", "7/1/2025,HE 8"),
        ("date,hour", "7/1/2025,07:00-08:00"),
        ("date,start time,end time", "7/1/2025,07:00,07:59"),
        ("Interval Start,Interval End", "7/1/2025 07:00,7/1/2025 08:00"),
        ("Interval End", "7/1/2025 08:00"),
        ("date,hb", "070125,7"),
        ("date,hb", "70125,7"),
    ],
)
def test_usual_ways_to_write_an_hour(read, header, cells):
    assert read.times(f"resource,{header},injection_mwh\nA,{cells},1\n") == [
        "2025-07-01T07:00:00-04:00"
    ]


@pytest.mark.parametrize("first", [0, 1])
def test_whole_days_show_whether_stamps_begin_or_end(read, first):
    rows = (f"A,2025-07-0{1 + n // 24} {n % 24:02}:00,1" for n in range(first, first + 24))
    times = read.times(lines("resource,Timestamp,injection_mwh", rows))
    assert (times[0][8:13], times[-1][8:13]) == ("01T00", "01T23")


@pytest.mark.parametrize(
    ("hour", "cell", "column"),
    [
        (3, "", "energy_mw"),
        (3, "0", "energy_mw"),
        *((hour, "", "injection_mwh") for hour in (2, 3, 24)),
    ],
)
def test_marchs_placeholder_is_left_out(read, hour, cell, column):
    values = [*range(1, hour), cell, *range(hour, 24)]
    rows = (f"A,03/09/2025,{n},{value}" for n, value in enumerate(values, 1))
    found = read.rows(lines(f"resource,date,hour_ending,{column}", rows))
    assert sorted(found.times) == [1741496400 + n * 3600 for n in range(23)]
    assert in_time_order(found, column) == [*range(1, 24)]


def test_whole_days_of_two_zones_leave_it_open(read):
    rows = (f"A,2025-07-01 {hour:02}:00,1" for hour in range(24))
    assert "--hours" in read.refusal(lines("resource,Timestamp (EST),injection_mwh", rows))


def test_the_november_day_twice_in_a_joined_file(read):
    day = [f"11/02/2025 {h:02}:00,CAPITL,61757,{n}" for n, h in enumerate((0, 1, 1, *range(2, 24)))]
    rows = read.rows(lines(PRICES, day * 2), "damlbmp.csv")
    assert (rows.times - LONG_DAY).tolist() == (rows["lbmp"] * 3600).tolist() and len(rows) == 25


def test_a_whole_serial_among_hours_is_hour_0(read):
    text = lines("charge,period,amount", ["x,45839,1", "x,45839.0416666667,2"])
    assert set(read.rows(text)["grain"]) == {Grain.HOUR}
    text = lines(
        "charge,period,amount", ["x,7/1/2025,1", *(f"x,7/1/2025 {h}:00,1" for h in range(1, 24))]
    )
    assert set(read.rows(text)["grain"]) == {Grain.HOUR}


def test_a_ptid_in_scientific_notation(read):
    assert read.rows("resource,type,ptid\nA,import,6.1844E+04\n")["ptid"].tolist() == [61844]


@pytest.mark.parametrize(
    ("header", "first", "step", "value"),
    [
        ("hour_beginning,injection_mwh", 0, 15, 3),
        ("Interval Start,injection_mwh", 0, 5, 1),
        ("Interval Ending,injection_kwh", 30, 30, 6000),
        ("Timestamp,Metered MW", 15, 15, 12),
    ],
)
def test_a_finer_meter_is_added_up_across_the_repeated_hour(read, header, first, step, value):
    minutes = [m - 60 * (m >= 120) for m in range(first, 25 * 60 + first, step)]
    stamps = (f"2025-11-0{2 + m // 1440} {m // 60 % 24:02}:{m % 60:02}" for m in minutes)
    rows = read.rows(lines(f"resource,{header}", (f"A,{stamp},{value}" for stamp in stamps)))
    assert rows.times.tolist() == [LONG_DAY + n * 3600 for n in range(25)]
    assert set(rows["injection_mwh"]) == {12}


def test_an_hour_that_lacks_a_part_is_missing(read):
    parts = [(1, n) for n in (1, 2, 3, 4)] + [(2, n) for n in (1, 2, 4)]
    text = lines(
        "resource,date,he,interval,Net MWh", (f"A,7/1/2025,{h},{n},{n - 2}" for h, n in parts)
    )
    (record,) = read.values(text, "meter.csv")
    assert (record["injection_mwh"], record["withdrawal_mwh"]) == (3, -1)
    assert "1 hour left out" in read.remarks


def test_samples_within_a_second_are_averaged(read):
    rows = ["A,2025-07-01 01:00:06.1,5,6", "A,2025-07-01 01:00:06.3,5,7"]
    assert read.rows(lines(SAMPLES, rows))["actual_mw"].tolist() == [6.5]


def test_one_signal_a_row(read):
    rows = ["A,2025-07-01 01:00:06,5,", "A,2025-07-01 01:00:06,,6"]
    assert [(r["agc_mw"], r["actual_mw"]) for r in read.values(lines(SAMPLES, rows))] == [(5, 6)]
    apart = [rows[0], "A,2025-07-01 01:00:08,,6", "A,2025-07-01 01:00:12,7,"]
    assert read.rows(lines(SAMPLES, apart))["agc_mw"].tolist() == [5, 5, 7]
    assert "conflicts" in read.refusal(lines(SAMPLES, [*rows, "A,2025-07-01 01:00:06,,9"]))


def test_unix_milliseconds_under_t_stamp(read):
    text = "resource,t_stamp,agc_mw,actual_mw\nA,1751346006000,1,2\n"
    assert read.times(text) == ["2025-07-01T01:00:06-04:00"]


def test_a_file_may_give_part_of_a_row(read):
    output = read.rows("resource,interval_ending,actual_mw\nA,2025-07-01 01:05:00,2\n")
    drawn = read.rows("resource,hour_beginning,withdrawal_mwh\nA,2025-07-01 01:00,-2\n")
    signal = read.rows("resource,time,actual_mw\nA,2025-07-01 01:05:06,2\n")
    assert [rows.table.kind for rows in (output, drawn, signal)] == [
        "dispatch",
        "meter",
        "telemetry",
    ]
