"""Words that only look like a unit, a zone or a kind change nothing. Every value is made up."""

import pytest

from shadowbook import Book
from tests.files.books import HOURS, workbook
from tests.support import write

NOON = "2025-07-01T12:00:00-04:00"
METER = "resource,hour_beginning,injection{}\nA,2025-07-01 12:00,5{}\n"
HARMLESS = [
    "KW Energy Partners",
    "GW Solar",
    "Prepared by KW",
    "Greenwich, CT office",
    "CST Energy",
    "GMT Holdings",
    "Operating hours - Central",
    "Standard time-of-use tariff",
    "No DST issues this month",
    "Retrieved 2025-07-02 10:00 UTC",
    "Payment due by 5:00 PM EST",
    "Office hours 9-5 CST",
    "Times are in 24-hour format",
    "Time zone: Eastern Standard Time/Eastern Daylight Time",
    "Period ending 31 July 2025",
    "Peak hour ending 18",
    "Capacity (kW): 4999",
    "Site: 50 kW rooftop",
    "Rounded to the nearest kWh",
    "Serving thousands of homes",
    "Positive load factor",
]


@pytest.mark.parametrize("words", HARMLESS)
def test_above_or_below_the_table(read, words):
    for text in (f'"{words}"\n{METER}', f'{METER}\n"{words}"\n'):
        assert read.times(text.format("", "")) == [NOON]
        assert read.rows(text.format("", ""))["injection_mwh"].tolist() == [5]


@pytest.mark.parametrize(
    "words",
    [
        "Start: 2025-07-01 04:00 UTC",
        "7/1/2025 04:00 GMT - 7/2/2025 04:00 GMT",
        "Times in UTC for Acme Power LLC",
        "Greenwich Mean Time",
    ],
)
def test_the_zone_of_the_tables_own_span_still_counts(read, words):
    assert read.times(f"{words}\n{METER.format('', '').replace('12:00', '16:00')}") == [NOON]


@pytest.mark.parametrize(
    "words", ["Report version 3.2", "Subject to true-up", "Saving millions of tons"]
)
def test_above_a_statement(read, words):
    rows = read.rows(f"{words}\ncharge,period,amount\nda_energy,2025-07,5\n")
    assert (rows["version"].tolist(), rows["amount"].tolist()) == ([1], [5])


@pytest.mark.parametrize(
    "column",
    [
        "Product,Solar",
        "Data Type,Hourly",
        "Initials,KW",
        "Weather,Bad",
        "Air Quality,42",
        "Status,Committed",
        "Dispute Status,Withdrawn",
        "Charge Number,301",
        "Current,0",
        "Day,1",
    ],
)
def test_in_a_column(read, column):
    text = METER.format(*(f",{part}" for part in column.split(",")))
    assert (read.times(text), read.rows(text)["injection_mwh"].tolist()) == ([NOON], [5])


def test_a_second_product_is_still_refused(read):
    text = METER.format(",Product", ",Solar") + "A,2025-07-01 13:00,5,Other\n"
    assert "other than energy" in read.refusal(text)


@pytest.mark.parametrize(
    "name", ["KW Ridge", "PST 1", "Fuel Cell 1", "Award Creek", "RT 9 Solar", "Elm Partners 1"]
)
def test_in_a_resources_name(tmp_path, name):
    grid = [[f"{name} meter"], ["Date", *HOURS], ["2025-07-01", *range(24)]]
    units = write(tmp_path / "z.csv", f"resource,type,ptid,uol_mw\n{name},generator,61757,50\n")
    with Book.open(tmp_path / "b.sb", create=True) as book:
        book.import_files([workbook(tmp_path / "a.xlsx", {"Sheet1": grid}), units])
        rows = book.file.ledger.records.rows("meter")
        assert rows["injection_mwh"].tolist() == [*range(24)]
        assert rows.times[0] == 1751342400  # 04:00 UTC
