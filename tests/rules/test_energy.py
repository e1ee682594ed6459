"""Amounts are worked on paper from the scene's flat prices: $30 Day-Ahead and $40 in real time."""

import pytest


def test_day_ahead_energy_leaves_out_bilaterals(scene):
    assert scene().schedule(9, 80, bilateral_mw=30).lines("da_energy") == {9: 50 * 30}


@pytest.mark.parametrize(
    ("type", "day_ahead", "real_time"),
    [
        ("import", 50 * 30, 10 * 40),
        ("export", -50 * 30, -10 * 40),
        ("trading_hub", -50 * 30, -10 * 40),
        ("virtual_supply", 50 * 30, -50 * 40),
        ("virtual_load", -50 * 30, 50 * 40),
        ("load", -50 * 30, -20 * 40),
        ("generator", 50 * 30, 13 * 40),
        ("wind", 50 * 30, 20 * 40),
        ("solar", 50 * 30, 20 * 40),
        ("limited_storage", 50 * 30, 20 * 40),
        ("der_aggregation", 50 * 30, 13 * 40),
    ],
)
def test_each_type_settles_its_own_quantity(scene, type, day_ahead, real_time):
    unit = scene(type).schedule(9, 50).run(9, base_point_mw=60, actual_mw=70)
    assert unit.lines("da_energy") == {9: day_ahead}
    assert unit.lines("rt_energy") == {9: real_time}


@pytest.mark.parametrize(
    ("event", "paid_mw"),
    [
        ("startup", 70),
        ("shutdown", 70),
        ("testing", 70),
        ("large_pickup", 70),
        ("max_gen_pickup", 70),
        ("owner_pickup", 70),
        ("small_pickup", 63),
        ("uol_reduced", 60),
    ],
)
def test_events_move_the_cap_on_overgeneration(scene, event, paid_mw):
    assert scene().run(9, 60, 70).event(event, 9, 10).lines("rt_energy") == {9: paid_mw * 40}


def test_out_of_merit_is_paid_up_to_the_level_directed(scene):
    unit = scene().run(9, 60, 70).event("out_of_merit", 9, 10, mw=66)
    assert unit.lines("rt_energy") == {9: 66 * 40}


def test_an_event_in_another_zone_does_not_apply(scene):
    unit = scene().run([9, 10], 60, 70)
    unit.event("large_pickup", 9, 10, resource="", zone="J").event(
        "large_pickup", 10, 11, resource="", zone="F"
    )
    assert unit.lines("rt_energy") == {9: 63 * 40, 10: 70 * 40}


def test_wind_is_capped_only_in_an_output_limit(scene):
    assert scene("wind").run(9, 60, 70).event("output_limit", 9, 10).lines("rt_energy") == {
        9: 63 * 40
    }


@pytest.mark.parametrize("resource", [{"type": "run_of_river"}, {"exemption": "pre_1999_contract"}])
def test_must_take_output_is_capped_only_when_bid_flexible(scene, resource):
    unit = scene(**resource).bid().bid(9, mode="self_fixed").run([9, 10], 60, 70)
    assert unit.lines("rt_energy") == {9: 70 * 40, 10: 63 * 40}


def test_all_output_pays_a_negative_price(scene):
    assert scene().run(9, 60, 70).rt(9, lbmp=-10).lines("rt_energy") == {9: -700}


def test_a_regulating_unit_is_paid_up_to_its_signal(scene):
    assert scene().run(9, 60, 70, agc_mw=65, regulation_mw=10).lines("rt_energy") == {9: 65 * 40}


def test_storage_that_withdraws_too_little_is_allowed_three_percent_of_its_lower_limit(scene):
    unit = scene("storage", lower_limit_mw=-50).run([9, 10], -40, -30).event("out_of_merit", 10, 11)
    assert unit.lines("rt_energy") == {9: -38.5 * 40, 10: -30 * 40}


def test_limited_storage_nets_the_hour_at_its_mean_price(scene):
    unit = (
        scene("limited_storage", lower_limit_mw=-20)
        .run(9, 0, -10)
        .run(9, 0, 14, ending=range(5, 31, 5))
    )
    unit.rt(9, ending=range(5, 31, 5), lbmp=100)
    assert unit.lines("rt_energy") == {9: 2 * 70}


def test_a_real_time_bilateral_increase_is_not_paid(scene):
    unit = scene().schedule(9, 50, bilateral_mw=10).run(9, 70, bilateral_mw=25)
    assert unit.lines("rt_energy") == {9: (70 - 50 - 15) * 40}


@pytest.mark.parametrize(("grace", "amount"), [(0, 63 * 40), (3, (3 * 70 + 9 * 63) * 40 / 12)])
def test_grace_intervals_after_a_pickup(scene, grace, amount):
    unit = (
        scene()
        .run(9, 60, 70)
        .event("small_pickup", 8.5, 9)
        .setting("pickup_grace_intervals", grace)
    )
    assert unit.lines("rt_energy") == {9: amount}


def test_each_channel_is_scaled_to_its_own_meter(scene):
    half = range(5, 31, 5)
    unit = scene("storage", lower_limit_mw=-50).run(9, 0, -20).run(9, 50, 40, ending=half)
    unit.rt(9, ending=half, lbmp=100).meter(9, 22, withdrawal_mwh=-9)
    assert unit.lines("rt_energy") == {9: 22 * 100 - 9 * 40}


def test_a_meter_with_no_telemetry_is_spread_evenly_and_marked(scene):
    unit = scene().run(9, 60, "").meter(9, 54)
    assert unit.lines("rt_energy") == {9: 54 * 40}
    assert "spread evenly" in unit.explain("rt_energy", 9).note


def test_an_irregular_interval_is_weighted_by_its_seconds(scene):
    unit = scene().run(9, 60).run(9, 60, ending=[1]).rt(9, ending=[1], lbmp=640)
    assert unit.lines("rt_energy") == {9: 640 + 59 * 40}


def test_a_tie_rounds_away_from_zero(scene):
    unit = (
        scene("storage", lower_limit_mw=-99)
        .schedule(1, 50.5)
        .schedule(2, -50.5)
        .da([1, 2], lbmp=25.53)
    )
    assert unit.lines("da_energy") == {1: 1289.27, 2: -1289.27}  # 1,289.265


def test_a_missing_price_is_never_zero_and_is_named(scene):
    unit = scene().run(9, 60).drop("realtime", (9, 25), (11, 25))
    assert unit.lines("rt_energy") == {9: None}  # hour 11 has no quantity, so it needs no price
    assert "real-time LBMP at PTID 61757" in unit.explain("rt_energy", 9).note


def test_a_missing_dispatch_row_is_named(scene):
    unit = scene().run(9, 60).drop("dispatch", (9, 25))
    assert unit.lines("rt_energy") == {9: None}
    assert "dispatch file" in unit.explain("rt_energy", 9).note


@pytest.mark.parametrize(("day", "hours"), [("2025-03-09", 23), ("2025-11-02", 25)])
def test_the_days_when_the_clocks_change(scene, day, hours):
    unit = scene(day=day)
    unit.schedule(unit.hours, 10).run(unit.hours, 11)
    assert unit.lines("da_energy") == dict.fromkeys(range(hours), 300)
    assert unit.lines("rt_energy") == dict.fromkeys(range(hours), 40)


def test_energy_splits_into_losses_and_congestion(scene):
    unit = scene().schedule(9, 10).da(range(24), losses=2, congestion=-5)
    lines = unit.book.check(unit.day).lines.query("charge == 'da_energy'")
    assert lines[["cents", "losses", "congestion"]].to_numpy().tolist() == [[30_000, 2_000, 5_000]]


@pytest.mark.parametrize(
    ("product", "ahead", "now"), [("spin", 6, 9), ("nonsync", 4, 5), ("reserve30", 2, 3)]
)
def test_reserves_in_both_markets(scene, product, ahead, now):
    unit = scene().schedule(9, 0, **{f"{product}_mw": 20}).dispatch(9, **{f"{product}_mw": 5})
    assert unit.lines(f"da_{product}") == {9: 20 * ahead}
    assert unit.lines(f"rt_{product}") == {9: -15 * now}


def test_reserves_need_the_zone(scene):
    unit = scene(ptid=24000).schedule(9, 0, spin_mw=20)
    assert "column zone" in unit.explain("da_spin", 9).note


def test_the_manuals_pickup_ratio(scene):
    """ASM 6.11: asked for 10 MW six times, it gives 8, 6, 4, trips, 0 and 8: 26 of 50."""
    unit = scene().schedule(range(24), 0, spin_mw=10)
    for hour, given in {2: 8, 4: 6, 6: 4, 8: 0, 14: 0, 16: 8}.items():
        unit.event("pickup_request", hour, hour + 1 / 6, mw=10).run(hour, given, ending=[5, 10])
    unit.event("tripped", 8, 9)
    assert unit.paid("reserve_pickup") == 0
    unit.setting("pickup_ratio", "on")
    assert unit.paid("reserve_pickup") == round(-(1 - 0.52) * 23 * 10 * 6, 2)


def test_a_zonal_event_needs_the_resources_zone(scene):
    unit = scene(ptid=23512).run(9, 60, 70).event("large_pickup", 9, 10, resource="", zone="J")
    unit.rt(range(24), ptid=23512)
    assert unit.lines("rt_energy") == {9: None}
    assert "column zone" in unit.explain("rt_energy", 9).note


def test_five_minute_telemetry_belongs_to_the_interval_that_it_ends(scene):
    unit = scene().run(9, 60, "").telemetry(9, lambda s: (60, 48), range(300, 3601, 300))
    assert unit.lines("rt_energy") == {9: 48 * 40}


def test_a_first_sample_at_midnight_is_not_data_for_the_day_before(scene):
    unit = scene().telemetry(0, lambda s: (0, 0), range(0, 60, 6))
    assert not len(unit.book.settle("2025-06-01"))


@pytest.mark.parametrize(("directed", "paid"), [(51, 51), (70, 60), (40, 50)])
def test_out_of_merit_pays_up_to_the_directed_level_with_nothing_on_top(scene, directed, paid):
    unit = scene().run(9, 50, 60).event("out_of_merit", 9, 10, mw=directed)
    assert unit.lines("rt_energy") == {9: paid * 40}


def test_a_grouped_unit_is_excused_while_another_of_its_group_starts(scene):
    unit = scene(unit_group="Block A").run(range(24), 50).run(9, 50, 70).run(10, 50, 30)
    for name, group in (("Twin", "block a"), ("Other", "Block B")):
        unit.add("resources", resource=name, type="generator", ptid=61757, unit_group=group)
    unit.event("startup", 9, 11, "Other")
    assert (unit.lines("rt_energy")[9], unit.lines("undergeneration")) == (53 * 40, {10: -20 * 12})
    unit.event("startup", 9, 11, "Twin")
    assert (unit.lines("rt_energy")[9], unit.lines("undergeneration")) == (70 * 40, {})


def must_take(unit):
    return unit.bid(mode="self_fixed").run(range(24), 50).run(9, 50, 70).run(10, 50, 30)


@pytest.mark.parametrize("kind", ["generator", "der_aggregation"])
def test_an_old_contract_behind_the_meter_or_aggregated_is_not_exempt(scene, kind):
    unit = must_take(scene(kind, exemption="pre_1999_contract"))
    if kind == "generator":
        unit.add(
            "ratings", resource="Unit", capability_period="Summer 2025", dmnc_mw=100, host_load_mw=5
        )
    assert (unit.lines("rt_energy")[9], unit.lines("undergeneration")) == (53 * 40, {10: -20 * 12})


def test_district_steam_beyond_533_mw_is_only_assumed_to_be_exempt(scene):
    unit = must_take(scene(exemption="district_steam"))
    assert (unit.lines("rt_energy")[9], unit.explain("rt_energy", 9).note) == (70 * 40, "")
    more = {"type": "generator", "ptid": 61761, "uol_mw": 434, "exemption": "district_steam"}
    assert "534 MW" in unit.add("resources", resource="More", **more).explain("rt_energy", 9).note


def test_a_load_modifier_is_not_balanced(scene):
    unit = must_take(scene(exemption="load_modifier"))
    assert unit.lines("rt_energy") == unit.lines("undergeneration") == {}


def test_a_mitigated_bid_takes_its_blank_parts_from_the_submitted_one(scene):
    unit = scene().bid(min_gen_mw=40, min_gen_cost=2000, startup_cost=900, price_1=60)
    unit.schedule(9, 100, starts=1).run(9, 100).bid(9, "DA_mitigated", price_1=35)
    assert unit.paid("da_bpcg") == 900 + 2000 + 60 * 35 - 100 * 30
