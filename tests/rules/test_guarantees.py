"""The unit bids $50 above a 40 MW minimum that costs $2,400 an hour, and $1,000 to start."""

import pytest

from shadowbook.model.market_time import Span


@pytest.fixture
def unit(scene):
    return costly(scene())


def costly(unit):
    return unit.bid(price_1=50, min_gen_mw=40, min_gen_cost=2400, startup_cost=1000)


def scheduled(unit, **values):
    """Two hours at 60 MW: 2 × (2,400 + 20 × 50 − 60 × 30) + 1,000 = 4,200."""
    return unit.schedule(9, 60, starts=1, **values).schedule(10, 60, **values).run([9, 10], 60)


def reason(unit, charge, hour=None):
    found = unit.explain(charge, hour)
    assert found.cents == 0
    return " ".join(found.reasons)


def test_day_ahead_guarantee(unit):
    assert scheduled(unit).paid("da_bpcg") == 4200


def test_a_zero_says_by_how_much_revenue_exceeded_cost(unit):
    scheduled(unit).da([9, 10], lbmp=67.6)
    assert reason(unit, "da_bpcg") == "revenue exceeded cost by $312.00"


def test_one_self_committed_hour_costs_the_day(unit):
    scheduled(unit).bid(10, mode="self_flexible")
    assert "not eligible: self-committed in hour 10" in reason(unit, "da_bpcg")


def test_a_self_committed_hour_with_no_schedule_does_not(unit):
    assert scheduled(unit).bid(14, mode="self_fixed").paid("da_bpcg") == 4200


def test_the_start_is_prorated_by_hours_run_unless_decommitted(unit):
    assert scheduled(unit).run(10, 0).paid("da_bpcg") == 3700
    assert unit.event("decommitted", 10, 11).paid("da_bpcg") == 4200


def test_ancillary_margins_are_netted_and_a_regulation_loss_is_not(unit):
    scheduled(unit, spin_mw=10, reserve30_mw=10, nonsync_mw=10, regulation_mw=10)
    unit.bid(spin_price=1, reserve30_price=0.5, regulation_price=25).schedule(
        12, 0, reserve30_mw=10
    )
    assert unit.paid("da_bpcg") == 4200 - 2 * (10 * 5 + 10 * 1.5)


@pytest.mark.parametrize(
    ("sold", "amount"),
    [(10, 2 * (1000 + 30 * 60 - 50 * 30) + 1000), (50, 2 * (500 - 300) + 1000), (60, 0)],
)
def test_bilaterals(unit, sold, amount):
    assert scheduled(unit, bilateral_mw=sold).paid("da_bpcg") == amount


def test_a_mitigated_bid_takes_the_submitted_ones_place(unit):
    scheduled(unit).bid(10, "DA_mitigated", price_1=35, min_gen_mw=40, min_gen_cost=2000)
    assert unit.paid("da_bpcg") == 4200 - 400 - 20 * 15


def test_a_long_start_uses_the_bid_of_the_hour_it_was_requested(unit):
    scheduled(unit).bid(-60, startup_cost=9000).event("long_start", -60, 9)
    assert unit.paid("da_bpcg") == 4200 + 8000


def test_charging_hours_count_for_storage_but_limited_storage_has_none(scene):
    def charging(type):
        return scene(type, lower_limit_mw=-50).bid(price_1=20).schedule(3, -10).run(3, -10)

    assert charging("storage").paid("da_bpcg") == 10 * (30 - 20)
    assert charging("limited_storage").paid("da_bpcg") == 0


def test_voltage_pay_of_a_supplier_with_no_capacity_is_netted(unit):
    scheduled(unit).add(
        "voltage", resource="Unit", month="2025-01", lagging_mvar=24, leading_mvar=0, rate=3600
    )
    assert (
        unit.paid("da_bpcg") == 4200 - 2 * 10
    )  # 86,400 a year is $10 for each of June's 720 hours


def test_a_missing_bid_is_named(scene):
    assert "bids file" in scheduled(scene()).explain("da_bpcg").note


def test_real_time_guarantee(unit):
    """2,400 + 20 × 50 − 60 × 40, and a start."""
    assert unit.run(9, 60).paid("rt_bpcg") == 2000


def test_only_energy_beyond_the_day_ahead_schedule_counts(unit):
    assert scheduled(unit).run(10, 80).paid("rt_bpcg") == 20 * (50 - 40)


def test_energy_beyond_the_signal_is_not_guaranteed(unit):
    assert unit.run(9, 60, 75).paid("rt_bpcg") == 2000


@pytest.mark.parametrize("event", ["startup", "shutdown", "ramp_constrained"])
def test_intervals_that_are_not_eligible_leave_only_the_start(unit, event):
    assert unit.run(9, 60).event(event, 9, 10).paid("rt_bpcg") == 1000


def test_a_raised_minimum_zeroes_the_curve(unit):
    assert unit.run(9, 60).event("min_level_raised", 9, 9.25).paid("rt_bpcg") == 1000


def test_the_last_interval_takes_the_next_hours_bid(unit):
    assert unit.run(9, 60).bid(10, price_1=110).paid("rt_bpcg") == 2000 + 20 * 60 / 12


def test_a_start_just_before_a_day_ahead_start_is_not_paid_twice(unit):
    scheduled(unit).run(8, 40, ending=[60]).event("startup", 8, 9)
    assert unit.paid("rt_bpcg") == 0


@pytest.mark.parametrize(
    ("minutes", "silent", "start"), [(10, 15, 1000), (10, 20, 0), (30, 40, 1000), (30, 45, 0)]
)
def test_a_late_start_loses_its_start_up_bid(scene, minutes, silent, start):
    unit = (
        costly(scene(startup_minutes=minutes))
        .run(9, 60)
        .run(9, 60, 0, ending=range(5, silent + 1, 5))
    )
    assert unit.paid("rt_bpcg") == round(start + 1000 * (60 - silent) / 60, 2)


def test_a_start_out_of_merit_is_never_late(unit):
    assert unit.run(9, 60, 0).event("out_of_merit", 9, 10).paid("rt_bpcg") == 1000


def test_a_scheduled_midnight_start_needs_no_earlier_day(unit):
    assert unit.schedule(0, 60, starts=1).run(0, 80).paid("rt_bpcg") == 20 * (50 - 40)


def test_self_committed_hours_bar_the_real_time_guarantee(unit):
    unit.run(9, 60).bid(14, "RT", mode="self_fixed")
    assert "self-committed in hour 14" in reason(unit, "rt_bpcg")
    assert unit.event("testing", 14, 15).paid("rt_bpcg") == 2000


def test_a_self_flexible_unit_is_eligible_within_its_schedule(unit):
    scheduled(unit).run(10, 80).bid([9, 10], mode="self_flexible")
    assert unit.paid("rt_bpcg") == 200
    assert unit.bid(12, mode="self_flexible").paid("rt_bpcg") == 0


def test_out_of_merit_hours_are_eligible_whatever_the_mode(unit):
    unit.bid(mode="self_fixed").run([9, 10], 60).event("out_of_merit", 10, 11)
    assert unit.paid("rt_bpcg") == 1000


def test_an_sre_start_is_prorated(scene):
    unit = costly(scene(min_run_hours=2)).run(9, 60).event("sre", 9, 13)
    assert unit.paid("rt_bpcg") == 1000 + 1000 / 2


def test_an_sre_that_adjoins_a_day_ahead_run_has_no_start(unit):
    assert scheduled(unit).run([6, 7, 8], 60).event("sre", 6, 9).paid("rt_bpcg") == 3 * 1000


@pytest.mark.parametrize("day", ["2025-04-10", "2025-04-28", "2025-04-29", "2025-04-30"])
@pytest.mark.parametrize("called", [30, 60])
def test_a_start_that_runs_into_an_sre_is_paid_once_at_a_month_end_too(scene, day, called):
    unit = costly(scene(day=day, days=4)).rt(range(96), lbmp=60)
    unit.run(range(10, called + 2), 40).bid(price_1=70).event("sre", called, called + 2)
    lines = [unit.book.file.ledger.lines(Span.parse(month)) for month in ("2025-04", "2025-05")]
    assert sum(each["cents"][each["charge"] == "rt_bpcg"].sum() for each in lines) == 100_000


def test_an_idle_hour_needs_no_bid_and_no_price(unit):
    unit.run(9, 60).drop("bids", (2, "DA")).drop("realtime", (3, 5))
    assert unit.paid("rt_bpcg") == 2000


def test_a_block_needs_no_curve(unit):
    unit.bid(uol_normal_mw=40, mw_1="", price_1="").run(9, 40)
    assert unit.paid("rt_bpcg") == 2400 - 40 * 40 + 1000


def test_a_lost_dispatch_row_does_not_lose_the_start(unit):
    unit.run(9, 60).event("startup", 8, 9).drop("dispatch", (8, 60))
    assert unit.paid("rt_bpcg") == 2000


def test_a_late_start_does_not_cost_the_next_one_its_bid(scene):
    unit = costly(scene(startup_minutes=10)).run(9, 60, 0, ending=[5]).run(9, 60, ending=[55, 60])
    assert unit.paid("rt_bpcg") == round(1000 + 1000 * 10 / 60, 2)


def test_a_real_time_reserve_margin_is_netted(unit):
    assert unit.run(9, 60, spin_mw=10).paid("rt_bpcg") == 2000 - 90


def test_a_large_pickup_and_three_intervals_move_to_the_event_guarantee(unit):
    unit.run(9, 60).event("large_pickup", 9, 9.25).rt(9, ending=[5], lbmp=500)
    assert unit.paid("event_bpcg") == round(
        1000 * 5 / 12, 2
    )  # the profitable interval offsets nothing
    assert unit.paid("rt_bpcg") == 1000 + 500


def test_the_event_guarantees_conditions(unit):
    assert "no large or maximum" in reason(
        unit.run(9, 60).event("small_pickup", 9, 9.25), "event_bpcg"
    )
    unit.event("large_pickup", 9, 9.25).bid(14, mode="self_fixed")
    assert "self-committed in hour 14" in reason(unit, "event_bpcg")


def test_a_maximum_generation_pickup_guarantees_actual_energy_in_any_mode(unit):
    unit.bid(mode="self_fixed").run(9, 60, 72, ending=[5]).event("max_gen_pickup", 9, 9 + 1 / 12)
    assert unit.paid("event_bpcg") == round((2400 + 32 * 50 - 72 * 40) / 12, 2)
    assert unit.event("ramp_constrained", 9, 10).paid("event_bpcg") == 0


def test_48_of_72_hours_pays_two_thirds(scene):
    unit = scene(startup_minutes=72 * 60).bid(-40, startup_cost=9000).event("aborted_start", -40, 8)
    assert unit.paid("aborted_start_bpcg") == 6000


def test_an_aborted_start_needs_the_start_up_time(scene):
    unit = scene().bid(-40, startup_cost=9000).event("aborted_start", -40, 8)
    assert "startup_minutes" in unit.explain("aborted_start_bpcg").note


def test_import_guarantees(scene):
    unit = scene("import").bid(price_1=45).schedule([9, 10], 50).run([9, 10], 70).da(10, lbmp=50)
    assert unit.paid("da_import_bpcg") == 50 * (15 - 5)
    assert unit.paid("rt_import_bpcg") == 2 * 20 * 5
    assert unit.event("export_constrained", 9, 10).paid("rt_import_bpcg") == 20 * 5
    assert unit.bid(price_1=20).paid("da_import_bpcg") == unit.paid("rt_import_bpcg") == 0


def test_import_curtailment(scene):
    unit = scene("import").bid(price_1=-5).schedule([9, 10], 50).run([9, 10], 20).rt(10, lbmp=-9)
    assert unit.paid("import_curtailment") == 0
    assert unit.event("curtailed", 9, 11).paid("import_curtailment") == 30 * 40
    assert "profile" in unit.explain("import_curtailment").note
    assert unit.setting("default_decremental_bid", -10).paid("import_curtailment") == 0


def test_a_curtailed_import_must_have_offered_its_schedule(scene):
    unit = scene("import").bid().schedule(9, 50).run(9, 20, profile_mw=49).event("curtailed", 9, 10)
    assert "not eligible" in reason(unit, "import_curtailment")


def test_demand_reduction_guarantee(scene):
    """8 of 10 MWh: 0.8 × 200 + 6 × 90 − 8 × 30, and 0.8 of the $500 initiation cost."""
    unit = scene("demand_reduction").bid(
        price_1=90, min_gen_mw=2, min_gen_cost=200, startup_cost=500
    )
    assert unit.schedule(9, 10).meter(9, 8).paid("demand_reduction_bpcg") == 460 + 400
    assert unit.meter(9, 15).paid("demand_reduction_bpcg") == 200 + 13 * 90 - 15 * 30 + 500
    assert unit.da(9, lbmp=200).paid("demand_reduction_bpcg") == 0


def test_a_special_case_resource_is_paid_for_at_least_four_hours(scene):
    unit = scene("scr").bid(price_1=500).meter(range(13, 19), 2).event("scr_call", 13, 15)
    assert unit.lines("scr_energy") == dict.fromkeys(range(13, 17), 80)
    assert unit.paid("scr_bpcg") == 8 * 460
    assert unit.schedule(13, 0, spin_mw=2).paid("scr_bpcg") == 8 * 460 - 1000


def test_demand_side_ancillary_guarantees(scene):
    unit = scene("demand_ancillary").bid(reserve30_price=5).schedule(9, 0, reserve30_mw=10)
    assert unit.dispatch(9, reserve30_mw=10).paid("da_demand_ancillary_bpcg") == 10 * 3
    assert unit.paid("rt_demand_ancillary_bpcg") == 0
    unit.bid(reserve30_price=1).dispatch(9, reserve30_mw=0)
    assert unit.paid("da_demand_ancillary_bpcg") == 0
    assert unit.paid("rt_demand_ancillary_bpcg") == 10 * (3 - 1)


def test_a_der_reduction_below_the_threshold_earns_no_guarantee(scene):
    unit = scene("der_aggregation").bid(price_1=50).run(9, 10, 0, reduction_mw=10)
    assert (
        unit.add("monthly_figures", month="2025-06", net_benefit_threshold=35).paid("rt_bpcg")
        == 100
    )
    assert unit.rt(9, lbmp=34).paid("rt_bpcg") == 0
    unit.schedule(9, 10)  # the test is of the real-time price, in both markets
    assert (unit.paid("da_bpcg"), unit.rt(9, lbmp=36).paid("da_bpcg")) == (0, 10 * (50 - 30))


@pytest.mark.parametrize(("scheduled_mw", "charge"), [(10, "da_bpcg"), (0, "rt_bpcg")])
def test_a_ders_injections_keep_their_guarantee_below_the_threshold(scene, scheduled_mw, charge):
    unit = scene("der_aggregation").bid(price_1=50).rt(9, lbmp=30).schedule(9, scheduled_mw)
    unit.add("monthly_figures", month="2025-06", net_benefit_threshold=35)
    assert unit.run(9, 10, 7, reduction_mw=3).paid(charge) == 7 * (50 - 30)


def test_30_minute_reserve_is_netted_while_a_unit_runs_with_no_schedule(unit):
    assert unit.run(9, 60, reserve30_mw=10).paid("rt_bpcg") == 2000 - 10 * 3


def test_a_unit_that_gives_nothing_in_a_pickup_has_no_event_guarantee(unit):
    assert unit.run(9, 60, 0).event("large_pickup", 9, 9.25).paid("event_bpcg") == 0


def test_a_zonal_pickup_is_unknown_to_a_resource_with_no_zone(scene):
    unit = costly(scene(ptid=24000)).run(9, 60).rt(9, ptid=24000)
    unit.event("max_gen_pickup", 9, 9.25, resource="", zone="F")
    assert unit.paid("event_bpcg") is None
    assert "zone" in unit.explain("event_bpcg").note


def test_an_import_bid_of_several_steps_is_integrated(scene):
    unit = scene("import").bid(mw_1=50, price_1=35, mw_2=100, price_2=60).schedule(9, 70).run(9, 90)
    assert unit.paid("da_import_bpcg") == 50 * 5 + 20 * 30
    assert unit.paid("rt_import_bpcg") == 20 * 20
    unit.rt(9, lbmp=100).run(9, 40).event("curtailed", 9, 10)
    assert unit.paid("import_curtailment") == 10 * 65 + 20 * 40


@pytest.mark.parametrize(("start", "end", "hours"), [(9, 9.02, 1), (9.9, 10.01, 0), (8, 9, 2)])
def test_every_hour_that_an_export_constraint_touches_is_left_out(scene, start, end, hours):
    unit = scene("import").bid(price_1=45).run([9, 10], 20).event("export_constrained", start, end)
    assert unit.paid("rt_import_bpcg") == hours * 20 * 5


def test_a_wheel_through_earns_no_import_guarantee(scene):
    unit = scene("import", wheel_through="yes").bid(price_1=45).schedule([9, 10], 50)
    unit.run(9, 70).run(10, 20).rt(10, lbmp=90).event("curtailed", 10, 11)
    for charge in ("da_import_bpcg", "rt_import_bpcg", "import_curtailment"):
        assert "wheel through" in reason(unit, charge)


@pytest.mark.parametrize(("local", "paid"), [("no", 10 * 3), ("yes", 0)])
def test_non_synchronized_demand_side_reserve_has_no_guarantee(scene, local, paid):
    unit = scene("demand_ancillary", local_generator=local).bid(reserve30_price=5, nonsync_price=9)
    unit.schedule(9, 0, reserve30_mw=10, nonsync_mw=10)
    assert unit.paid("da_demand_ancillary_bpcg") == paid
