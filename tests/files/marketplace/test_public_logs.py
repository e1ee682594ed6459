"""NYISO's public logs and lists."""

import pytest

from shadowbook.model.market_time import Grain, Span, iso
from tests.support import SHARED, book_of, needs_shared, write

START, END = "NYISO has initiated reserve pick-up.", "NYISO has terminated reserve pick-up."


def log(*lines):
    return "Timestamp,Message\n" + "".join(f"06/02/2025 {time},{text}\n" for time, text in lines)


def sized(size, *times):
    lines = (
        f'"02-Jun-2025 10:30","06/02/2025 {t}  NYISO {size} event reserve pick-up executed."\n'
        for t in times
    )
    return "When,What\n" + "".join(lines)


def pickups(book, period="2025-06"):
    return [
        (row["event"], *(iso(row[edge], Grain.INTERVAL)[11:19] for edge in ("start", "end")))
        for row in book.file.ledger.records.rows("events", Span.parse(period)).records()
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_one_log_gives_the_times_and_the_other_the_size(tmp_path, order):
    times = log(
        ("00:00:00", "Start of day system state is NORMAL"),
        ("10:05:01", START),
        ("10:05:01", START),
        ("10:13:20", END),
        ("15:00:00", START),
        ("15:05:00", END),
    )
    book = book_of(tmp_path)
    for name, text in [("a.csv", times + ",\n"), ("b.csv", sized("large", "10:05:00", "10:10:00"))][
        ::order
    ]:
        book.import_files(write(tmp_path / name, text))
    assert pickups(book) == [
        ("large_pickup", "10:05:01", "10:13:20"),
        ("unsized_pickup", "15:00:00", "15:05:00"),
    ]


def test_an_unpaired_message_is_named_and_its_length_is_unknown(tmp_path):
    book = book_of(tmp_path)
    report = book.import_files(
        write(tmp_path / "a.csv", log(("10:05:00", START), ("17:08:42", END)))
    )
    assert [(w.row, "unpaired" in w.cause) for w in report.warnings] == [(2, True), (3, True)]
    assert [p for p in pickups(book) if p[0] == "possible_pickup"] == [
        ("possible_pickup", "10:05:00", "10:20:00"),
        ("possible_pickup", "16:53:42", "17:08:42"),
    ]


def test_a_pickup_over_midnight_is_paired_across_two_files(tmp_path):
    later = log(("00:03:00", END)).replace("06/02", "06/03")
    book = book_of(tmp_path, a=log(("23:56:00", START)), b=later)
    assert pickups(book) == [("unsized_pickup", "23:56:00", "00:03:00")]


def test_a_recorded_pickup_stands_in_place_of_the_logs(tmp_path):
    typed = "event,start,end\nsmall_pickup,2025-06-02 10:05,2025-06-02 10:15\n"
    book = book_of(tmp_path, a=log(("10:05:00", START), ("10:15:00", END)), b=typed)
    assert pickups(book) == [("small_pickup", "10:05:00", "10:15:00")]


@pytest.mark.parametrize(("size", "dollars"), [("large", 800), ("small", 120), (None, None)])
def test_a_pickup_of_unknown_size_gives_no_exact_amount(scene, tmp_path, size, dollars):
    """70 MW against a base point and schedule of 50, at $40: all 20 are paid, or only 3."""
    unit = scene().schedule(10, 50).run(10, 50, 70)
    edges = ("10:00:00", START), ("10:30:00", END), ("10:30:00", START), ("11:00:00", END)
    unit.book.import_files(write(tmp_path / "a.csv", log(*edges)))
    if size:
        unit.book.import_files(write(tmp_path / "b.csv", sized(size, "10:00:00", "10:30:00")))
    lines = unit.book.settle(unit.day)
    (found,) = lines[lines["charge"] == "rt_energy"].itertuples()
    assert found.amount == dollars if size else "pickup" in found.note


def test_price_notices_mark_their_hours(tmp_path):
    text = (
        'Time,Message\n03-Jun-2025 16:20,"NYISO is reserving HB 16,17 in the June 02, 2025 '
        "Real-Time Market for the period hours beginning 12 through 23.\n"
        'Prices in the June 04, 2025 Day-Ahead Market are correct."\n'
        '05-Jun-2025 16:42,"NYISO has corrected prices in HB 16 in the June 02, 2025 Real-Time '
        'Market.\nNYISO is releasing prices in HB 17 in the June 02, 2025 Real-Time Market."\n'
    )
    rows = book_of(tmp_path, a=text).file.ledger.records.rows("price_notices").records()
    assert sorted(
        (iso(r["hour_beginning"], Grain.HOUR)[5:13], r["market"], r["notice"]) for r in rows
    ) == [
        ("06-02T16", "RT", "corrected"),
        ("06-02T16", "RT", "reserved"),
        ("06-02T17", "RT", "released"),
        ("06-02T17", "RT", "reserved"),
    ]


def test_auction_prices_and_the_generator_list(tmp_path):
    prices = "month,NYCA Strip,NYCA Spot,GHIJ Spot,NYC Spot\n2025-06-01,3.40,2.92,3.18,\n"
    names = (
        "Generator Name,Generator PTID,Aggregation PTID,Subzone,Zone,Latitude,Longitude,Active\n"
    )
    book = book_of(
        tmp_path, a=prices, generator=names + "ACME_1,23000,,NMPC CAPITAL,CAPITL,42.1,-73.9,Y\n"
    )
    records = book.file.ledger.records
    spot = {r["locality"]: r["spot_price"] for r in records.rows("capacity_prices").records()}
    assert spot == {"NYCA": 2.92, "G-J": 3.18, "NYC": None}
    assert [(r["name"], r["ptid"], r["zone"]) for r in records.rows("generators").records()] == [
        ("ACME_1", 23000, "CAPITL")
    ]


@needs_shared
def test_the_real_logs_import_over_the_real_prices(tmp_path):
    book, nyiso = book_of(tmp_path), SHARED / "nyiso"
    lists = [
        nyiso / "reference" / name
        for name in ("nodes_nyiso.csv", "icap-auction-prices-excerpt.csv")
    ]
    report = book.import_files(
        [nyiso / "events", nyiso / "prices" / "20241101realtime_zone_csv.zip", *lists]
    )
    assert [w.row for w in report.warnings if "unpaired" in w.cause] == [6, 12, 32, 39]
    assert pickups(book, "2024-11") == [
        ("large_pickup", "12:16:38", "12:23:21"),
        ("small_pickup", "14:20:30", "14:26:00"),
    ]
