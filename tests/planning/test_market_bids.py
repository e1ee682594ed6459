from datetime import date

import pytest

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.errors import Refused
from shadowbook.model.market_time import Grain, iso
from shadowbook.planning.drafts import Draft
from shadowbook.planning.validation.bid_files import validate_files
from tests.support import SHARED, book_of, needs_shared, write

MASKED = """\
Masked Gen ID,Date Time,Duration,Market,Upper Oper Limit,Emer Oper Limit,Spare,Spare,\
Bid SCHD Type Id,Fixed Min Gen MW,Fixed Min Gen Cost,Dispatch MW1,Dispatch MW2,Dispatch MW12,\
Dispatch $/MW1,Dispatch $/MW2,Self Commit MW1,30 Min Non-Synch Cost,Regulation MW,Regulation Cost
 11, 03NOV2024:05:00:00, 2, DAM, 100, 100,,, 3, 40, 800.00, 30, 100,, .00, 30.00,, 2.00,,
   12, 03NOV2024:05:00:00, 1, DAM,  500.0,  500.0, , , 5.0, , ,  500.0, , , -5.00, ,  450.0, , ,
 13, 03NOV2024:05:00:00, 1, DAM, 0, 0,,, 3, -310, -930.00, -310, 0,, .00, 250.00,,,,
   14, 03NOV2024:05:00:00, 1, DAM,    8.0, , , , 3.0, , , , , , , , , ,  8.0,  6.00
   15, 03NOV2024:05:00:00, 1, DAM,   50.0,   50.0, , , 6.0,   0.0, .00,  50.0, , , 90.00, , , , ,
 11, 03NOV2024:05:00:00, 1, HAM, 100, 100,,, 4, 40, 800.00, 100,,, 28.00,, 60,,,
"""
DAY = date(2024, 11, 3)


def test_masked_bids_are_read_in_utc_with_their_modes(tmp_path):
    with book_of(tmp_path, biddata_genbids=MASKED) as book:
        rows = book.file.ledger.records.rows("market_bids").where(masked_id=11)
        assert BidDesk(book.file).market_days() == [DAY]
    found = [(iso(r["hour_beginning"], Grain.HOUR), r["market"], r["mode"]) for r in rows.records()]
    assert sorted(found) == [
        ("2024-11-03T01:00-04:00", "DA", "iso_flexible"),
        ("2024-11-03T01:00-04:00", "RT", "self_flexible"),
        ("2024-11-03T01:00-05:00", "DA", "iso_flexible"),
    ]
    first = next(rows.where(market="DA").records())
    assert (first["mw_1"], first["price_2"], first["reserve30_price"]) == (30, 30, 2)


def test_the_stack_puts_self_committed_output_first_and_places_our_steps(tmp_path):
    with book_of(tmp_path, biddata_genbids=MASKED) as book:
        desk = BidDesk(book.file)
        stack = desk.supply_stack(DAY, date(2025, 6, 2), 1, "DA")
        assert desk.supply_stack(DAY, DAY, 9, "DA") is None
    # 450 MW fixed; 40 MW of minimum generation at $800 / 40; 60 MW at $30; 50 MW at $90.
    assert stack.self_committed_mw == 450
    assert (stack.tops_mw.tolist(), stack.prices.tolist()) == ([490, 550, 600], [20, 30, 90])
    cells = {"mode": "iso_flexible", "uol_normal_mw": "20", "mw_1": "5", "price_1": "25"}
    ours, _ = Draft("a", "Unit", DAY, ({**cells, "mw_2": "20", "price_2": "95"},) * 25).read()
    placed = stack.place(ours.take(slice(0, 1)))
    assert placed[["mw", "price", "cheaper_mw"]].values.tolist() == [[5, 25, 490], [15, 95, 600]]


def test_masked_bids_are_validated_under_their_ids(tmp_path):
    assert validate_files([write(tmp_path / "a.csv", MASKED)])[0].messages == []
    broken = MASKED.replace("50.0, , , 90.00", "50.0, , 60.0, 90.00").replace("250.00", "-1.00")
    found, _ = validate_files([write(tmp_path / "a.csv", broken)])
    assert [(m.resource, m.rule) for m in found.errors] == [
        ("13", "rising_prices"),
        ("15", "step_count"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("12, 03NOV", "12, 31NOV", "row 3, column Date Time"),
        (" 6.0,", " 7.0,", "row 6, column Bid SCHD Type Id"),
        (" 2, DAM", " 0, DAM", "row 2, column Duration"),
        ("Upper Oper Limit", "Upper", "no column Upper Oper Limit"),
    ],
)
def test_a_damaged_masked_file_is_refused(tmp_path, old, new, cause):
    with pytest.raises(Refused, match=cause):
        validate_files([write(tmp_path / "a.csv", MASKED.replace(old, new))])


@needs_shared
def test_no_bid_that_nyiso_accepted_is_an_error():
    found, _ = validate_files([SHARED / "nyiso" / "bids"])
    assert (found.bids, found.errors) == (408_262, [])


@needs_shared
def test_the_worked_cases_bids_have_no_error():
    for case in ("2012-03-11", "2024-04-13", "capacity"):
        assert validate_files([SHARED / "cases" / case / "input"])[0].errors == []
