from dataclasses import replace
from datetime import date

import pytest

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.model.errors import Cancelled, ShadowbookError
from shadowbook.planning.backtest.strategies import REPLANNED, TrialOptions
from shadowbook.planning.drafts import Draft

DAY, NEXT, THIRD = date(2025, 6, 2), date(2025, 6, 3), date(2025, 6, 4)
BID = {
    "mode": "iso_flexible",
    "uol_normal_mw": "100",
    "uol_emergency_mw": "100",
    "mw_1": "100",
    "price_1": "25",
}
THERMAL = {"min_gen_mw": 40, "min_gen_cost": 1600, "startup_cost": 500}


def draft(name="Cost", **cells):
    return Draft(name, "Unit", DAY, ({**BID, **{k: str(v) for k, v in cells.items()}},) * 24)


def tried(scene, *drafts, last=DAY, **options):
    return BidDesk(scene.book.file).backtest("Unit", drafts, DAY, last, **options)


def dollars(result, column, scenario="Cost"):
    return [cents / 100 for cents in result.of(scenario)[column]]


def test_a_minimum_run_carried_past_midnight_earns_no_guarantee(scene):
    unit = scene(days=2, min_run_hours=3).da(range(48), lbmp=10).da(23, lbmp=100)
    result = tried(unit, draft(**THERMAL), last=NEXT)
    assert dollars(result, "energy") == [10_000, 800]
    # Att. C 2.1(b): two hours at $1,600, less 80 MWh at $10, are the Supplier's loss.
    assert dollars(result, "guarantees") == [0, 0]
    assert dollars(result, "profit") == [6400, -2400]
    assert set(result.charges["charge"]) == {"da_energy"}
    assert "The bid is assumed not to move prices." in result.notes


def test_a_self_committed_bid_runs_at_a_loss_with_no_guarantee(scene):
    result = tried(scene().da(range(24), lbmp=10), draft(**THERMAL, mode="self_flexible"))
    assert dollars(result, "guarantees") == [0]
    assert dollars(result, "profit") == [24 * (400 - 1600) - 500]
    assert dollars(result, "gap") == [24 * 1200 + 500]


def test_bidding_above_cost_shows_as_a_gap_to_hindsight(scene):
    unit = scene(days=3).bid(range(72)).da(range(24, 48), lbmp=40).da(range(48, 72), lbmp=20)
    result = tried(unit, draft(), draft("Dear", price_1=35), last=THIRD)
    assert dollars(result, "profit") == dollars(result, "hindsight") == [12_000, 36_000, 0]
    assert dollars(result, "profit", "Dear") == [0, 36_000, 0]
    assert dollars(result, "gap", "Dear") == [12_000, 0, 0]
    summary = result.summary().set_index("scenario")
    assert summary.loc["Cost", ["profit", "mean", "median", "worst"]].tolist() == [
        4_800_000,
        1_600_000,
        1_200_000,
        0,
    ]
    assert result.worst_days("Cost", 2)["profit"].tolist() == [0, 1_200_000]
    assert result.spread(3) == ([0, 12_000, 24_000, 36_000], {"Cost": [1, 1, 1], "Dear": [2, 0, 1]})


def test_a_draft_can_stand_as_its_own_costs(scene):
    result = tried(scene().bid(), draft(price_1=29), options=TrialOptions(book_costs=False))
    assert dollars(result, "profit") == [2400]


def test_services_are_paid_by_the_invoice_s_rules(scene):
    offers = {"spin_price": 1, "normal_rate": 2, "emergency_rate": 2, "price_1": 28}
    result = tried(scene(), draft(**offers))
    # 20 MW of spinning reserve at $6 beats energy's margin of $2.
    assert dollars(result, "services") == [24 * 20 * 6]
    assert dollars(result, "profit") == [24 * (20 * 5 + 80 * 2)]


def test_what_really_happened_is_kept_out_and_left_unchanged(scene):
    unit = (
        scene(real_time=True)
        .bid()
        .schedule(range(24), 7)
        .meter(range(24), 3)
        .event("decommitted", 0, 24)
    )
    before = unit.book.settle(DAY)
    assert dollars(tried(unit, draft(), options=TrialOptions(real_time=True)), "profit") == [12_000]
    assert unit.book.settle(DAY).equals(before)


def test_in_real_time_a_flexible_unit_follows_the_price(scene):
    unit = scene(real_time=True).rt(range(24), lbmp=30).rt(10, lbmp=90).rt(15, lbmp=5)
    bid = draft(mw_1=60, mw_2=100, price_2=50, min_gen_mw=20, min_gen_cost=500)
    result = tried(unit, bid, options=TrialOptions(real_time=True))
    # 40 MW more at $90, which cost $50; and 40 MW bought back at $5, which saves $25.
    assert dollars(result, "real_time") == [40 * 90 - 40 * 5]
    assert dollars(result, "profit") == [24 * 60 * 5 + 40 * 40 + 40 * 20]


def test_daily_planning_does_not_see_the_day_that_it_plans(scene):
    unit = scene(days=3).bid(range(72), **THERMAL).da(range(24), lbmp=10).da(range(24, 48), lbmp=90)
    result = tried(unit, last=THIRD, replanned=True)
    # Expecting $10 it plans nothing, and NYISO commits it at $90. Expecting $50, it gets $30.
    assert dollars(result, "profit", REPLANNED) == [24 * 5900 - 500, 24 * (3000 - 3100)]
    assert result.skipped["reason"].tolist() == ["There are no earlier prices to plan from."]


def test_a_day_that_lacks_prices_is_left_out_and_never_counted_as_zero(scene):
    unit = (
        scene(days=3, real_time=True)
        .drop("damlbmp", (30, ""))
        .drop("realtime", *((60, m) for m in range(5, 61, 5)))
    )
    assert dollars(tried(unit, draft(), last=THIRD), "profit") == [12_000, 12_000]
    result = tried(unit, draft(), last=THIRD, options=TrialOptions(real_time=True))
    assert result.summary()["days"].tolist() == [1]
    assert ["Day-Ahead" in why for why in result.skipped["reason"]] == [True, False]
    with pytest.raises(ShadowbookError, match="No day could be tried"):
        BidDesk(unit.book.file).backtest("Unit", [draft()], NEXT, NEXT)


@pytest.mark.parametrize(("day", "hours"), [(date(2025, 3, 9), 23), (date(2025, 11, 2), 25)])
def test_the_days_on_which_the_clocks_change(scene, day, hours):
    result = BidDesk(scene(day=str(day)).book.file).backtest("Unit", [draft()], day, day)
    assert dollars(result, "profit") == [hours * 500]


def test_a_bid_that_nyiso_would_reject_is_not_tried(scene):
    with pytest.raises(ShadowbookError, match="would reject"):
        tried(scene(), draft(price_1=5000))


def test_it_reports_progress_and_can_be_cancelled(scene):
    shares = []

    def progress(share, doing):
        shares.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        tried(scene(days=3), draft(), last=THIRD, progress=progress)
    assert shares == [0, 0, 1 / 3, 2 / 3]


def test_an_hour_with_no_bid_does_not_spoil_its_day_in_real_time(scene):
    gapped = replace(draft(), hours=({}, *draft().hours[1:]))
    result = tried(scene(real_time=True).bid(), gapped, options=TrialOptions(real_time=True))
    assert (dollars(result, "profit"), dollars(result, "gap")) == ([23 * 500], [500])
