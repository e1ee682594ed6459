"""The market's models say what they do not know."""

import math
from datetime import date

from tests.market.auctions import MONTH, cells, market_of
from tests.market.test_curve_update import INDICES, WEIGHTS, book_for
from tests.market.test_reserve_clearing import with_market


def test_the_warning_outlasts_the_last_rating(tmp_path):
    """In October, the unit in NYC has no winter rating yet."""
    book = market_of(tmp_path)
    book.icap.fix_today(date(2025, 10, 20))
    (warning,) = book.market.unoffered()
    assert math.isnan(warning.mw) and "November 2025 is not known" in warning.text


def test_cover_that_was_bought_frees_ucap_for_the_spot_auction(tmp_path):
    """It has 100 MW, sold 20 and bought 5 back."""
    book = market_of(tmp_path, cover=f"resource,month,purchased_mw\nUnit,{MONTH},5")
    assert cells(book.market.spot(MONTH)["awards"], "unsold_mw") == [85]


def test_an_index_that_stops_at_its_baseline_is_not_unchanged(tmp_path):
    kept = [line for line in INDICES.splitlines() if "materials" not in line and line.strip()]
    stale = [f"    materials,monthly,2024-{month:02},100,," for month in range(6, 13)]
    book = book_for(tmp_path, 2026, files={"indices": "\n".join([*kept, *stale])}, **WEIGHTS)
    assert "materials index as of October 2025" in book.market.curves(2026).answer


def notes_on(unit):
    unit.bid(range(24), min_gen_mw=40, min_gen_cost=1600, startup_cost=500, price_1=45)
    return " ".join(unit.book.market.net_revenue("Unit", unit.day).notes)


def test_an_unknown_start_up_time_is_named(scene):
    assert "startup_minutes" in notes_on(scene())


def test_a_zones_price_in_place_of_its_own_is_named(scene):
    assert "zone's Day-Ahead price" in notes_on(scene(ptid=23512, zone="F"))


def test_reserves_are_cleared_with_the_resource_as_it_stood_that_day(scene):
    unit = scene()
    desk = with_market(unit)
    later = {"resource": "Unit", "type": "import", "ptid": "24062", "from": "2025-07-01"}
    unit.book.data.edit("resources", [later])
    assert cells(desk.reserves(unit.day)["awards"], "award_mw") == [20]
