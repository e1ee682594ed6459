"""Plans past midnight, storage's own costs, and sites. The scene's LBMP is $30."""

from datetime import date

import pytest

from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.errors import ShadowbookError
from shadowbook.planning.plan import PlanRequest
from tests.planning.test_plan import DAY, THERMAL, output, planned, says
from tests.support import CAPITL


def cell(scene, **more):
    return scene("storage", lower_limit_mw=-100, **{"storage_mwh": 100, "efficiency": 1} | more)


def test_a_second_day_keeps_the_unit_on_overnight(scene):
    unit = scene(days=2).bid(**{**THERMAL, "startup_cost": 9000})
    unit.da(range(48), lbmp=60).da(range(22, 26), lbmp=20)
    assert 22 not in output(planned(unit))
    plan = planned(unit, days=2)
    # Four hours at 800 − 1,600 are cheaper than a second start.
    assert [output(plan)[hour] for hour in (21, 22, 25, 26)] == [100, 40, 40, 100]
    assert plan.profit_cents == 100 * (44 * 2900 - 4 * 800 - 9000)
    draft = unit.book.bids.draft_plan(plan, locked=True)
    assert len(draft.hours) == 24 and draft.hours[23]["self_commit_mw"] == "40"
    assert "startup_cost" not in draft.hours[23]
    with pytest.raises(ShadowbookError, match="1 to 7 days"):
        planned(unit, days=8)


def test_late_start_up_bids_are_those_of_the_user_s_guide(scene):
    # Its example: $600 an hour, of which $400 is paid, and a run of six hours.
    unit = scene(min_run_hours=6).bid(min_gen_mw=40, min_gen_cost=600, startup_cost=1000)
    desk, plan = unit.da(range(24), lbmp=10).book.bids, planned(unit)
    first = desk.draft_plan(plan)
    starts = [float(hour["startup_cost"]) for hour in first.hours[17:]]
    assert starts == [1000, 1000, 1200, 1400, 1600, 1800, 2000]
    assert desk.draft_plan(desk.plan("Unit", DAY, costs_from=first)).hours == first.hours


def test_the_commitment_data_prices_a_start_by_its_hours_off(scene):
    unit = scene().bid(min_gen_mw=40, min_gen_cost=1000).da(range(24), lbmp=0).da(2, lbmp=100)
    curve = {"start_offline_1": 0, "start_cost_1": 100, "start_offline_2": 10, "start_cost_2": 1100}
    unit.add("commitment", resource="Unit", **curve)
    # Off for three hours and then two more.
    assert planned(unit, conditions=Conditions(State(False, 3))).profit_cents == 100 * (7500 - 600)
    assert planned(unit).profit_cents == 100 * (7500 - 1100)


def burner(scene, days=1, **rates):
    """50 MW on 500 MMBtu an hour."""
    unit = scene(days=days, uol_mw=50)
    return unit.add("rates", resource="Unit", min_gen_mw=50, min_gen_heat_rate=10, **rates)


def test_a_start_that_nyiso_puts_off_is_still_bid_cold(scene):
    unit = burner(scene, start_cost=100, cold_start_cost=900, cold_after_hours=8)
    unit.add("fuel", day="2025-05-30", price=4).da(range(6, 12), lbmp=90)
    draft = unit.book.bids.draft_plan(planned(unit))
    # It is planned to run until noon, and is hot for the eight hours after.
    assert [float(hour["startup_cost"]) for hour in draft.hours] == [900] * 12 + [100] * 8 + [
        900
    ] * 4


def test_only_hindsight_sees_a_later_day_s_fuel_price(scene):
    unit = burner(scene, days=3).da(range(72), lbmp=50)
    unit.add("fuel", day="2025-06-01", price=4).add("fuel", day="2025-06-02", price=3)

    def hourly_costs(prices):
        plan = unit.book.bids.plan("Unit", date(2025, 6, 3), PlanRequest(prices, days=2))
        return plan.table["cost_cents"][[12, 36]].tolist()

    assert hourly_costs("actual") == [200_000, 150_000]
    assert hourly_costs("similar") == [200_000, 200_000]


def test_wear_stops_a_thin_cycle_and_is_bid_as_a_step(scene):
    unit = cell(scene).bid(price_1=15).da(3, lbmp=20).da(4, lbmp=34)
    assert planned(unit).profit_cents == 100 * 1400
    assert output(planned(unit, storage=StorageChoices(wear_cost=15))) == {}
    plan = planned(unit.add("wear", resource="Unit", wear_cost=10))
    assert plan.profit_cents == 100 * 400
    hour = unit.book.bids.draft_plan(plan).hours[0]
    assert [hour[c] for c in ("mw_1", "price_1", "mw_2", "price_2")] == [
        "0",
        "0.00",
        "100",
        "10.00",
    ]


def test_the_cycle_budget_holds_on_each_day(scene):
    unit = cell(scene, days=2).add("wear", resource="Unit", wear_cost=0, daily_cycles=1)
    plan = planned(unit.da(5, lbmp=50).da(18, lbmp=60).da(30, lbmp=31), days=2)
    assert {h: mw for h, mw in output(plan).items() if mw > 0} == {18: 100, 30: 100}


def test_an_empty_battery_cannot_regulate_and_regulating_costs_energy(scene):
    unit = cell(scene, efficiency=0.8).bid(price_1=0, regulation_mw=20, regulation_price=0)
    assert 0 not in output(planned(unit), "regulation_mw")
    plan = planned(unit, storage=StorageChoices(beginning_mwh=50))
    # Each hour cycles 2 MWh and loses 0.4, which takes 0.5 at $30 to put back.
    assert plan.profit_cents == pytest.approx(100 * 24 * (20 * 10 - 15), abs=2)


def test_movement_is_expected_at_the_week_before_s_price(scene):
    unit = scene(day="2025-05-30", days=4, real_time=True).rt_ancillary(range(48, 96), movement=9)
    unit.bid(price_1=30, regulation_mw=10, regulation_price=4, movement_price=0.05)
    plan = planned(unit)
    assert plan.profit_cents == 24 * 10 * round(100 * (10 - 4 + 13 * (0.2 - 0.05)))


def test_co_located_resources_share_their_site(scene):
    site = {"site": "Yard", "site_injection_mw": 100, "site_withdrawal_mw": 0}
    unit = cell(scene, **site).da(3, lbmp=10).da(18, lbmp=90)
    unit.add("resources", resource="Sun", type="solar", ptid=CAPITL, uol_mw=60, **site)
    plan = planned(unit)
    # It may draw only on its neighbour's 60 MW, and sell only in the 40 that they leave.
    assert (output(plan)[3], output(plan)[18]) == (-60, 40) and says(plan, "planned with Sun")


@pytest.mark.parametrize("eligible", ["", "yes"])
def test_a_locked_battery_that_sells_services_holds_its_plan_at_any_price(scene, eligible):
    offers = {"spin_price": 0, "regulation_mw": 10, "regulation_price": 0, "emergency_rate": 50}
    unit = cell(scene, days=3, storage_mwh=400, efficiency=0.85, reserve30_eligible=eligible)
    unit.bid(price_1=0, **offers).da(range(17, 20), lbmp=90)
    desk = unit.da(range(24, 48), lbmp=900).da(range(66, 69), lbmp=-900).book.bids
    draft = desk.draft_plan(plan := planned(unit), locked=True)
    assert plan.table["spin_mw"].any() and desk.validate(draft).messages == []
    days = desk.backtest("Unit", [draft], DAY, date(2025, 6, 4)).days
    assert days["mwh"].tolist() == pytest.approx(
        [plan.table["energy_mw"].clip(0).sum()] * 3, abs=0.02
    )
    assert not days["undelivered_mwh"].any() and not days["real_time"].any()
    # Its prices at the cap are no costs to plan from.
    assert desk.plan("Unit", DAY, costs_from=draft).profit_cents > 0.9 * plan.profit_cents
