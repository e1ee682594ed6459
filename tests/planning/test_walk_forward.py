"""A back-test that cannot flatter. The scene's LBMP is $30 Day-Ahead and $40 in real time."""

from datetime import date

import numpy as np
import pytest

from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.errors import ShadowbookError
from shadowbook.planning.backtest.strategies import REPLANNED, TrialOptions
from shadowbook.planning.plan import PlanRequest
from tests.planning.test_backtest import DAY, NEXT, THERMAL, THIRD, dollars, draft, tried
from tests.support import CAPITL, SHARED, book_of, needs_shared

FREE = {"price_1": 0, "lower_limit_mw": -100}
BY_ISO = {**FREE, "energy_management": "iso_managed"}
LIVE = TrialOptions(real_time=True)


def cell(scene, **more):
    return scene("storage", lower_limit_mw=-100, storage_mwh=100, efficiency=1, **more)


def test_storage_is_not_refilled_at_midnight(scene):
    unit = cell(scene, days=3, real_time=True).da(18, lbmp=35)
    desk, emptying = unit.book.bids, StorageChoices(beginning_mwh=100, end_mwh=0)
    locked = desk.draft_plan(
        desk.plan("Unit", DAY, PlanRequest(storage=emptying)), "Cost", locked=True
    )
    result = tried(unit, locked, last=THIRD)
    # Later it sells at $30 what it must buy back at $40.
    assert dollars(result, "profit") == [3500, -1000, -1000]
    assert "planned on the prices of 1 of the days" in result.warnings[0]
    assert "200 MWh beyond its energy" in result.warnings[1]
    managed = tried(unit, draft(**BY_ISO, beginning_mwh=100), last=THIRD)
    assert dollars(managed, "profit") == [3500, 0, 0]


@pytest.mark.parametrize("options", [None, LIVE])
def test_self_managed_storage_is_cleared_hour_by_hour_and_bought_back(scene, options):
    result = tried(cell(scene, real_time=True), draft(**FREE), options=options)
    assert dollars(result, "energy") == [2400 * 30]
    assert dollars(result, "profit") == [2400 * (30 - 40)]


def test_with_no_real_time_prices_a_shortfall_earns_nothing(scene):
    result = tried(
        cell(scene), draft(**FREE, spin_price=0, normal_rate=5, emergency_rate=5, price_2="")
    )
    assert dollars(result, "profit") == [0] and any("stands in" in n for n in result.notes)
    reserve = draft(price_1=31, lower_limit_mw=0, spin_price=0, normal_rate=5, emergency_rate=5)
    result = tried(cell(scene, real_time=True), reserve)
    # 50 MW of reserve from an empty battery: sold at $6, and bought back at $9.
    assert result.charges.set_index("charge")["cents"]["rt_spin"] == -100 * 24 * 50 * 9


def test_outages_bind_drafts_and_plans_and_the_last_bid_is_carried_forward(scene):
    unit = scene(days=3).bid(range(24))
    unit.add("outages", resource="Unit", start=unit.at(24), end=unit.at(48), outage_mw=100)
    result = tried(unit, draft(), last=THIRD, replanned=True)
    assert dollars(result, "profit") == dollars(result, "profit", REPLANNED) == [0, 12_000]
    assert any("carried forward" in note for note in result.notes)


@pytest.mark.parametrize(("issued", "profit"), [("05:00", 6000), ("05:01", 0)])
def test_a_forecast_is_used_if_it_was_issued_before_the_bids_closed(scene, issued, profit):
    unit = cell(scene, days=2).da(5, lbmp=31).da(42, lbmp=90)
    for hour in range(24, 48):
        forecast = {"forecast_lbmp": 90 if hour == 42 else 30, "issued": f"2025-06-02 {issued}"}
        unit.add("forecast", ptid=CAPITL, hour_beginning=unit.at(hour), **forecast)
    assert dollars(tried(unit, last=NEXT, replanned=True), "profit", REPLANNED) == [profit]
    if not profit:
        with pytest.raises(ShadowbookError, match="after the bids closed"):
            unit.book.bids.plan("Unit", NEXT, PlanRequest("forecast"))


def test_each_day_takes_the_resource_as_it_then_stood(scene):
    unit = cell(scene, days=3).da((18, 42, 66), lbmp=40)
    later = {**unit.tables["resources"][0], "from": "2025-06-03", "retired": "2025-06-04"}
    result = tried(
        unit.add("resources", **later | {"storage_mwh": 50}), draft(**BY_ISO), last=THIRD
    )
    assert dollars(result, "profit") == [1000, 500]
    assert result.skipped["reason"].tolist() == ["The resource was not in service."]
    assert unit.book.bids.plan("Unit", DAY).profit_cents == 100_000


def test_strategies_stand_beside_a_baseline_and_perfect_foresight(scene):
    unit = cell(scene, days=2).bid(**BY_ISO).da(18, lbmp=50).da(42, lbmp=40).da(43, lbmp=70)
    ways = unit.book.bids.strategies("Unit", DAY, NEXT)
    assert ways == ["at-cost", "learned", "similar", "submitted", "baseline"]
    result = tried(unit, last=NEXT, strategies=ways)
    summary = result.summary().set_index("scenario")
    assert summary.loc["Yesterday's best hours", ["profit", "share"]].tolist() == [100_000, 0.25]
    assert summary.loc[["At cost", "As submitted"], "share"].tolist() == [1, 1]
    assert [("only because NYISO optimises" in text) for text in result.warnings] == [True, True]


def test_a_horizon_carries_energy_to_a_dearer_day(scene):
    unit = cell(scene, days=2).da(23, lbmp=20).da(range(24, 48), lbmp=80)
    for hour in range(48):
        forecast = 80 if hour > 23 else 20 if hour == 23 else 30
        unit.add("forecast", ptid=CAPITL, hour_beginning=unit.at(hour), forecast_lbmp=forecast)
    assert sum(dollars(tried(unit, last=NEXT, replanned=True), "profit", REPLANNED)) == 0
    result = tried(unit, last=NEXT, replanned=True, options=TrialOptions(days=2))
    assert dollars(result, "profit", REPLANNED)[0] == -2000
    assert sum(dollars(result, "foresight", REPLANNED)) == 6000


def test_storage_follows_real_time_prices_within_its_energy(scene):
    unit = cell(scene, real_time=True).da(3, lbmp=10).da(18, lbmp=60)
    unit.rt(range(24), lbmp=30).rt(3, lbmp=10).rt(18, lbmp=60)
    assert dollars(tried(unit, draft(**BY_ISO), options=LIVE), "profit") == [5000]
    # Two hours at $200: it sells the 100 MWh that it has, and buys them again at $30.
    result = tried(unit.rt((10, 11), lbmp=200), draft(**BY_ISO), options=LIVE)
    assert dollars(result, "profit") == [5000 + 100 * (200 - 30)]


def test_a_peaker_starts_after_it_has_seen_the_price(scene):
    def result(minutes):
        unit = scene(real_time=True, startup_minutes=minutes).da(range(24), lbmp=10)
        unit.rt(range(24), lbmp=10).rt((10, 11), lbmp=310)
        return tried(unit, draft(**THERMAL), options=LIVE)

    # Called at 10:05, it runs from 10:15, and at its minimum for three intervals after 12:00.
    expected = 1.75 * (31_000 - 3100) + 0.25 * (400 - 1600) - 500
    assert dollars(fast := result(10), "profit") == [pytest.approx(expected, abs=0.02)]
    assert fast.days["starts"].tolist() == [1] and dollars(result(45), "profit") == [0]


@needs_shared
@pytest.mark.parametrize(
    ("extra", "first", "last", "profit"),
    [("outages.csv", 10, 11, 0), ("perfect-forecast.csv", 8, 30, 116_408)],
)
def test_a_real_april(tmp_path, extra, first, last, profit):
    book, faults = book_of(tmp_path), SHARED / "faults" / "planning"
    prices = SHARED / "nyiso" / "prices" / "20240401damlbmp_zone_csv.zip"
    book.import_files([prices, *(faults / name for name in ("resources.csv", "bids.csv", extra))])
    result = book.bids.backtest("B", [], date(2024, 4, first), date(2024, 4, last), replanned=True)
    assert np.round(result.days["profit"].sum() / 100) == profit
