"""Plans small enough to check on paper. The scene's LBMP is $30, and its bid $25 up to 100 MW."""

from datetime import date

import pytest

from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.clock_hours import hours_named
from shadowbook.model.errors import ShadowbookError
from shadowbook.planning.plan import PlanRequest
from tests.support import CAPITL

DAY = date(2025, 6, 2)
THERMAL = {"min_gen_mw": 40, "min_gen_cost": 1600, "startup_cost": 500}


def planned(scene, day=DAY, storage=None, conditions=None, **request):
    asked = PlanRequest(
        conditions=conditions or Conditions(), storage=storage or StorageChoices(), **request
    )
    return BidDesk(scene.book.file).plan("unit", day, asked)


def output(plan, column="energy_mw"):
    return {hour: mw for hour, mw in enumerate(plan.table[column]) if mw}


def says(plan, words):
    return any(words in note for note in plan.notes)


def test_the_minimum_run_time_is_served_at_a_loss(scene):
    unit = scene(min_run_hours=3).bid(**THERMAL).da(range(24), lbmp=10).da(12, lbmp=100)
    plan = planned(unit.da(13, lbmp=20).da(14, lbmp=15))
    assert output(plan) == {12: 100, 13: 40, 14: 40}
    # 10,000 − 1,600 − 60 × 25 − 500; then 800 − 1,600; then 600 − 1,600.
    assert output(plan, "profit_cents") == {12: 640_000, 13: -80_000, 14: -100_000}
    assert says(plan, "begins off and free to start") and says(plan, "not to move prices")


def test_the_end_of_the_day_cuts_a_run_short_unless_told_otherwise(scene):
    unit = scene(min_run_hours=3).bid(**THERMAL).da(range(23), lbmp=10).da(23, lbmp=100)
    assert output(planned(unit)) == {23: 100}
    assert output(planned(unit, conditions=Conditions(finish_runs=True))) == {
        21: 40,
        22: 40,
        23: 100,
    }


def test_a_start_ramps_from_minimum_generation(scene):
    unit = scene().bid(**THERMAL, normal_rate=0.5).da(range(24), lbmp=60)
    assert planned(unit).table["energy_mw"].tolist()[:2] == [70, 100]


def test_reserves_are_limited_by_the_emergency_rate_and_regulation_needs_room_below(scene):
    offers = {"regulation_mw": 8, "regulation_price": 1, "spin_price": 1, "reserve30_price": 1}
    unit = scene().bid(min_gen_mw=40, emergency_rate=1, **offers).da(range(24), lbmp=24)
    hour = planned(unit).table.iloc[5]
    assert hour[["energy_mw", "regulation_mw", "spin_mw", "reserve30_mw"]].tolist() == [
        48,
        8,
        10,
        20,
    ]
    assert hour["profit_cents"] == 100 * (48 * 24 - 8 * 25 + 8 * 9 + 10 * 5 + 20 * 1)


def test_a_unit_that_is_off_holds_non_synchronized_reserve_if_it_starts_in_time(scene):
    def plan(minutes):
        return planned(scene(startup_minutes=minutes).bid(**THERMAL, price_1=90, nonsync_price=1))

    assert plan(10).profit_cents == 24 * 100 * 300
    assert plan(11).profit_cents == 0 and says(plan(11), "starts too slowly")


def test_a_product_with_no_prices_is_left_out_with_a_note(scene):
    plan = planned(scene().bid(price_1=35, spin_price=0, emergency_rate=5).drop("damasp"))
    assert output(plan, "spin_mw") == {}
    assert says(plan, "Left out, for want of prices: regulation, spinning reserve")


def test_the_reference_curve_gives_the_costs_and_the_bid_gives_the_limits(scene):
    unit = scene().bid(price_1=900, uol_normal_mw=80).bid(range(12), "reference", price_1=20)
    plan = planned(unit)
    assert output(plan, "profit_cents") == dict.fromkeys(range(12), 80 * 10 * 100)
    assert says(plan, "the reference curve, and the Day-Ahead bid in the other hours")


def test_an_outage_and_a_fixed_block_limit_the_output(scene):
    unit = scene(fixed_block="yes").bid(min_gen_mw=50, price_1=31)
    unit.add("outages", resource="Unit", start=unit.at(2), end=unit.at(3), outage_mw=30)
    assert output(planned(unit)) == dict.fromkeys(range(24), 100) | {2: 70}


def test_an_outage_binds_a_resource_that_has_no_size(scene):
    unit = scene(uol_mw="").bid()
    unit.add("outages", resource="Unit", start=unit.at(2), end=unit.at(3), outage_mw=30)
    assert output(plan := planned(unit))[2] == 70 and says(plan, "highest bid, 100 MW")


def test_an_outage_limits_charging_too(scene):
    unit = scene("storage", lower_limit_mw=-100, storage_mwh=100, efficiency=1).da(2, lbmp=0)
    unit.add("outages", resource="Unit", start=unit.at(2), end=unit.at(3), outage_mw=70)
    assert output(planned(unit))[2] == -30


def test_wasting_stored_energy_is_no_profit(scene):
    unit = scene("storage", lower_limit_mw=-100, storage_mwh=80, efficiency=0.8).bid(price_1=40)
    assert output(planned(unit)) == {}
    # 100 MWh bought at $10 give back 80, sold at $90.
    plan = planned(unit.da(range(24), lbmp=35).da(3, lbmp=10).da(4, lbmp=90))
    assert output(plan) == {3: -100, 4: 80}
    assert plan.profit_cents == 100 * (80 * 90 - 100 * 10) and says(plan, "80% of the first")


def test_a_generator_keeps_above_its_lower_limit(scene):
    curve = {"mw_1": 10, "price_1": 5, "mw_2": 100, "price_2": 35}
    plan = planned(scene(lower_limit_mw=40).bid(**curve))
    # 40 × 30 − 10 × 5 − 30 × 35.
    assert (output(plan)[0], output(plan, "profit_cents")[0]) == (40, 10_000)


def test_what_a_bid_leaves_unsaid_is_noted(scene):
    plan = planned(scene().bid(min_gen_mw=40, regulation_mw=11, normal_rate=2))
    assert says(plan, "no min_gen_cost") and says(plan, "no regulation_rate")
    assert says(planned(scene("storage").bid(mw_1="", price_1="")), "neither charges")


def test_a_reference_bid_takes_its_rates_and_services_from_the_latest_offer(scene):
    unit = scene(day="2025-06-01", days=2).bid(range(24), normal_rate=1, spin_price=1)
    plan = planned(unit.bid(range(24, 48), "reference", price_1=29))
    # Spin earns $5 against energy's $1, and ten minutes give 10 MW of it.
    assert plan.table.loc[5, ["energy_mw", "spin_mw"]].tolist() == [90, 10]
    assert says(plan, "Sun 1 Jun 2025 gives normal_rate and spin_price")


def test_tomorrow_is_planned_from_similar_days_and_the_latest_bid(scene):
    unit = scene(day="2025-05-29", days=4).bid(range(96))
    unit.da(range(24), lbmp=40).da(range(24, 48), lbmp=50).da(range(48, 96), lbmp=999)
    plan = planned(unit)
    # Monday takes Thursday's and Friday's prices, and not the weekend's.
    assert set(plan.table["lbmp"]) == {45}
    assert says(plan, "that of Sun 1 Jun 2025 stands in")


def test_a_forecast_never_sees_its_own_day_or_a_later_one(scene):
    unit = scene(day="2025-06-01", days=3).bid().da(range(24, 72), lbmp=500)
    assert set(planned(unit, prices="similar").table["lbmp"]) == {30}
    assert set(planned(unit).table["lbmp"]) == {500}
    for seen in (DAY, date(2025, 6, 3)):
        with pytest.raises(ShadowbookError, match="must not see"):
            planned(unit, like=[date(2025, 6, 1), seen])
    with pytest.raises(ShadowbookError, match="no complete Day-Ahead LBMPs"):
        planned(unit, like=[date(2025, 5, 1)])


def test_days_are_matched_by_the_clock_when_it_changes(scene):
    unit = scene(day="2025-11-01").bid()
    for hour in range(24):
        unit.da(hour, lbmp=hour)
    plan = planned(unit, date(2025, 11, 2), like=[date(2025, 11, 1)])
    assert plan.table["lbmp"].tolist() == [0, 1, *range(1, 24)]
    assert hours_named("1-2", date(2025, 11, 2)) == (1, 2, 3)


def test_an_imported_forecast_is_used_unless_it_was_issued_too_late(scene):
    def unit(issued):
        made = scene(day="2025-06-01").bid()
        for hour in range(24, 48):
            forecast = {"hour_beginning": made.at(hour), "forecast_lbmp": 70, "issued": issued}
            made.add("forecast", ptid=CAPITL, **forecast)
        return made

    assert planned(unit("2025-06-01 04:00")).profit_cents == 24 * 100 * 4500
    late = planned(unit("2025-06-02 00:00"))
    assert set(late.table["lbmp"]) == {30} and says(late, "it saw the day")


def battery(scene, **resource):
    unit = scene("storage", lower_limit_mw=-100, **resource).bid(price_1=0)
    return unit.da(3, lbmp=10).da(18, lbmp=110)


def test_storage_pays_for_its_losses_and_keeps_its_end_level(scene):
    unit = battery(scene, storage_mwh=80, efficiency=0.8)
    assert output(planned(unit)) == {3: -100, 18: 80}
    assert planned(unit).profit_cents == 100 * (80 * 110 - 100 * 10)
    # The 20 MWh that it must end with cost 25 MWh at $30.
    assert planned(unit, storage=StorageChoices(end_mwh=20)).profit_cents == 100 * (7800 - 750)


def test_storage_says_what_it_assumed_of_its_size(scene):
    plan = planned(battery(scene))
    assert says(plan, "400 MWh: an assumed 4 hours") and says(plan, "85% is assumed")
    rated = battery(scene).add(
        "ratings", resource="Unit", capability_period="Summer 2025", dmnc_mw=100, duration_hours=2
    )
    assert says(planned(rated), "200 MWh: its rated 2 hours")


def test_storage_holds_energy_behind_its_reserve(scene):
    unit = scene("storage", lower_limit_mw=-100, storage_mwh=10, efficiency=0.8)
    plan = planned(
        unit.bid(spin_price=0, emergency_rate=50), storage=StorageChoices(beginning_mwh=10)
    )
    assert set(plan.table["spin_mw"]) == {10}


def test_limited_storage_is_planned_for_regulation_alone(scene):
    unit = scene("limited_storage").bid(mw_1="", price_1="", regulation_mw=100, regulation_price=4)
    plan = planned(unit)
    assert output(plan) == {} and plan.profit_cents == 24 * 100 * 600


@pytest.mark.parametrize(
    ("conditions", "limits"),
    [
        (
            Conditions(State(False, 1), must_run=(1,)),
            ["minimum down time of 4 hours, carried", "must run"],
        ),
        (
            Conditions(must_run=(5,), must_stop=(4, 6)),
            ["minimum run time of 3", "must run", "be off"],
        ),
        (Conditions(must_run=(23,), most_mwh=39), ["must run", "most energy of 39"]),
        (Conditions(must_run=(5,), most_starts=0), ["must run", "0 starts"]),
    ],
)
def test_an_infeasible_plan_names_the_limits_at_fault_and_no_others(scene, conditions, limits):
    with pytest.raises(Infeasible) as caught:
        planned(scene(min_run_hours=3, min_down_hours=4).bid(**THERMAL), conditions=conditions)
    assert len(caught.value.limits) == len(limits)
    assert all(words in name for words, name in zip(limits, caught.value.limits, strict=True))


def test_an_end_level_out_of_reach_names_the_limit(scene):
    unit = battery(scene, storage_mwh=5000, efficiency=0.8)
    with pytest.raises(
        Infeasible, match=r"power limits of −100 to 100 MW and the end level of 1,921"
    ):
        planned(unit, storage=StorageChoices(end_mwh=1921))


def test_what_cannot_be_planned_is_refused_in_words(scene):
    with pytest.raises(ShadowbookError, match="costs are not known"):
        planned(scene())
    with pytest.raises(ShadowbookError, match="of type load"):
        planned(scene("load").bid())
    with pytest.raises(ShadowbookError, match="Import damlbmp files"):
        planned(scene().bid(), date(2025, 6, 1))
    with pytest.raises(ShadowbookError, match="not storage"):
        planned(scene().bid(), storage=StorageChoices(end_mwh=1))
    with pytest.raises(ShadowbookError, match="names no hours"):
        hours_named("9-24", DAY)


@pytest.mark.parametrize("kind", ["generator", "storage", "wind", "import"])
def test_a_plan_becomes_a_valid_draft_that_is_awarded_the_same_profit(scene, kind):
    unit = scene(kind, efficiency=0.85, reserve30_eligible="no").da(range(15, 19), lbmp=77.77)
    terms = {"generator": {**THERMAL, "spin_price": 1}, "storage": {"regulation_mw": 9}}
    # A reference curve need not be a valid bid: this one is flat, then stops short.
    curve = {"mw_1": 50, "mw_2": 70, "price_2": 25, "mw_3": 90, "price_3": 31.5}
    unit.bid(market="reference", normal_rate=5, **curve, **terms.get(kind, {}))
    desk, plan = BidDesk(unit.book.file), planned(unit)
    drafts = [desk.draft_plan(plan, locked=locked) for locked in (False, True)]
    assert [desk.validate(draft).messages for draft in drafts] == [[], []]
    at_cost, locked = desk.backtest("Unit", drafts, DAY, DAY).days["profit"]
    assert plan.profit_cents > 0
    # An invoice rounds each product by itself, and a locked bid rounds its MW.
    if kind == "storage":
        # NYISO need not leave it empty at midnight, so it can regulate through the last hour.
        assert 0 < at_cost - plan.profit_cents <= 9 * 1000
    else:
        assert at_cost == pytest.approx(plan.profit_cents, abs=2)
    assert locked == pytest.approx(plan.profit_cents, abs=10)


def test_a_cost_above_the_cap_is_bid_at_the_cap(scene):
    unit = scene().bid(market="reference", price_1=1400)
    assert BidDesk(unit.book.file).draft_plan(planned(unit)).hours[0]["price_1"] == "1000.00"


@pytest.mark.parametrize("like", [(), (DAY,)])
def test_stale_prices_are_warned_of_with_their_age(scene, like):
    unit = scene().bid()
    costs = planned(unit).costs
    fresh, stale = (planned(unit, date(2025, 6, n), like=like, costs=costs) for n in (16, 17))
    assert not fresh.expected.warning
    assert "Mon 2 Jun 2025, are 15 days older" in stale.expected.warning == stale.notes[0]
