"""Regulation is $10 Day-Ahead and $12 in real time; movement is $0.20."""

import pytest

FIRST_EDITION, SECOND_EDITION = "2013-06-25", "2013-06-26"
CHARGES = ("da_regulation", "rt_regulation", "regulation_movement", "regulation_performance")


def regulating(unit, **values):
    return (
        unit.bid().schedule(9, 50, regulation_mw=10).run(9, 50, **{"regulation_mw": 15, **values})
    )


def amounts(unit):
    return [unit.lines(charge).get(9, 0) for charge in CHARGES]


def test_the_first_edition_scales_capacity(scene):
    unit = regulating(scene(day=FIRST_EDITION), performance_index=0.8, movement_mw=5)
    assert amounts(unit) == [100, (15 * 0.8 - 10) * 12, 0, 0]


def test_the_second_edition_pays_movement_and_charges_for_performance(scene):
    unit = regulating(scene(day=SECOND_EDITION), performance_index=0.8, movement_mw=5)
    unit.da_ancillary(9, regulation=20)
    assert amounts(unit) == [
        200,
        5 * 12,
        9.6,
        -57.2,
    ]  # 60 × 0.2 × 0.8; 1.1 × 0.2 × (5 × 12 + 10 × 20)


def test_an_edition_can_be_forced(scene):
    unit = regulating(scene(), performance_index=0.8, movement_mw=5).setting(
        "regulation_edition", "first"
    )
    assert amounts(unit) == [100, 24, 0, 0]


def test_limited_storage_has_no_scaling_in_the_first_edition(scene):
    unit = regulating(scene("limited_storage", FIRST_EDITION), performance_index=0.5)
    assert unit.lines("rt_regulation") == {9: 5 * 12}


def test_the_payment_scaling_factor(scene):
    unit = regulating(scene(day=FIRST_EDITION), performance_index=0.8).setting(
        "payment_scaling_factor", 0.5
    )
    assert unit.lines("rt_regulation") == {9: (15 * 0.6 - 10) * 12}


def test_a_pickup_suspends_regulation(scene):
    unit = regulating(scene(), performance_index=0.8, movement_mw=5).event("small_pickup", 9, 10)
    assert amounts(unit) == [100, 0, 0, 0]


def test_with_no_index_and_no_telemetry_the_line_is_estimated(scene):
    unit = regulating(scene(), movement_mw=5)
    assert unit.lines("regulation_movement") == {9: 12}
    assert "K is 1" in unit.explain("regulation_movement", 9).note


def test_an_interval_with_no_dispatch_row_is_not_taken_as_perfect(scene):
    unit = regulating(scene(), performance_index=0.5).drop("dispatch", (9, 30))
    assert unit.lines("regulation_performance") == {9: None}


def test_the_index_from_telemetry(scene):
    """Ten checks of 0.6 MW against a margin of 15: (15 − 6) / 15 + 0.10 = 0.7."""
    unit = regulating(scene(), movement_mw=5).telemetry(9, lambda second: (50, 49.4))
    assert unit.lines("regulation_movement") == {9: 8.4}


def test_time_off_control_lowers_the_index(scene):
    unit = (
        regulating(scene(), movement_mw=5)
        .telemetry(9, lambda second: (50, 50))
        .event("off_control", 9, 9.125)
    )
    assert unit.lines("regulation_movement") == {9: 10.5}


def test_movement_is_estimated_from_telemetry(scene):
    unit = (
        regulating(scene())
        .run(8, 50)
        .telemetry(9, lambda second: (54 if 600 < second <= 900 else 50,) * 2)
    )
    unit.dispatch(9, performance_index=1)
    assert unit.lines("regulation_movement") == {9: 8 * 0.2}
    assert "estimated from telemetry" in unit.explain("regulation_movement", 9).note


def test_blank_movement_with_no_telemetry_is_missing(scene):
    assert regulating(scene(), performance_index=1).lines("regulation_movement") == {9: None}


@pytest.mark.parametrize(
    ("signal", "output", "amount"),
    [(60, 58, 8 * (55 - 40)), (60, 45, 0), (40, 44, -6 * (25 - 40)), (40, 52, 0)],
)
def test_the_revenue_adjustment_settles_agc_energy_at_the_bid(scene, signal, output, amount):
    unit = regulating(scene(), agc_mw=signal, actual_mw=output).bid(mw_1=50, mw_2=100, price_2=55)
    assert unit.lines("regulation_adjustment").get(9, 0) == amount


@pytest.mark.parametrize(
    ("signal", "bid", "amount"), [(60, 500, 10 * (130 - 40)), (40, -500, -10 * (-70 - 40))]
)
def test_the_bid_is_kept_near_its_reference(scene, signal, bid, amount):
    unit = (
        regulating(scene(), agc_mw=signal, actual_mw=signal)
        .bid(price_1=bid)
        .bid(market="reference", price_1=30)
    )
    assert unit.lines("regulation_adjustment") == {9: amount}


def steady(unit, base_point, output):
    """The same all day, so that the lagging limits stand at their targets."""
    return unit.bid().run(range(24), base_point).run(9, base_point, output)


@pytest.mark.parametrize(("basis", "mw"), [("whole", 10), ("beyond_limit", 7)])
def test_undergeneration_on_both_readings(scene, basis, mw):
    unit = steady(scene(), 80, 70).setting("deviation_basis", basis)
    assert unit.lines("undergeneration") == {9: -mw * 12}


def test_output_at_the_floor_is_not_charged(scene):
    assert steady(scene(), 80, 77).lines("undergeneration") == {}


def test_the_floor_lags_a_rising_base_point(scene):
    """From 37 toward 77, a quarter of the gap each interval: 47, 54.5, 60.125. Two pass 55."""
    unit = scene().bid().run(range(9), 40).run(9, 80, 55)
    assert unit.lines("undergeneration") == {9: -25 * 12 * 10 / 12}


def test_the_floor_carries_across_the_month(scene):
    unit = scene(day="2025-05-31", days=2).bid().run(range(24), 40).run(24, 80, 55)
    lines = unit.book.settle("2025-06")
    assert lines[lines["charge"] == "undergeneration"]["amount"].tolist() == [-250]


@pytest.mark.parametrize(
    ("resource", "change", "charged"),
    [
        ({"type": "wind"}, {}, False),
        ({"fixed_block": "yes"}, {}, False),
        ({"fixed_block": "yes"}, {"uol_normal_mw": 101}, True),
        ({"exemption": "energy_limited"}, {"uol_normal_mw": 70}, False),
        ({"exemption": "energy_limited"}, {}, True),
        ({"exemption": "capacity_limited", "day": "2025-04-30"}, {"uol_normal_mw": 70}, False),
        ({"exemption": "capacity_limited", "day": "2025-05-01"}, {"uol_normal_mw": 70}, True),
        ({"type": "landfill_gas"}, {"mode": "self_fixed"}, False),
        ({"type": "landfill_gas"}, {}, True),
        ({"exemption": "district_steam"}, {"mode": "iso_fixed"}, False),
        ({"type": "storage", "lower_limit_mw": -50}, {}, True),
    ],
)
def test_exemptions_from_undergeneration(scene, resource, change, charged):
    unit = steady(scene(**resource), 80, 70).bid(**change)
    assert unit.lines("undergeneration") == ({9: -120} if charged else {})


def test_neither_a_start_nor_regulation_is_charged(scene):
    assert steady(scene(), 80, 70).event("startup", 9, 10).lines("undergeneration") == {}
    assert steady(scene(), 80, 70).dispatch(9, regulation_mw=5).lines("undergeneration") == {}


@pytest.mark.parametrize(("basis", "mw"), [("whole", 10), ("beyond_limit", 7)])
def test_overgeneration_only_in_an_output_limit(scene, basis, mw):
    unit = (
        scene("solar")
        .run([9, 10], 40, 50)
        .event("output_limit", 9, 10)
        .setting("deviation_basis", basis)
    )
    assert unit.lines("overgeneration") == {9: -mw * 12}


@pytest.mark.parametrize(("basis", "mw"), [("whole", 10), ("beyond_limit", 8.5)])
def test_overwithdrawal(scene, basis, mw):
    unit = steady(scene("storage", lower_limit_mw=-50), -30, -40).setting("deviation_basis", basis)
    assert unit.lines("overwithdrawal") == {9: -mw * 12}


def test_limited_storage_pays_no_overwithdrawal(scene):
    unit = steady(scene("limited_storage", lower_limit_mw=-50), -30, -40)
    assert unit.lines("overwithdrawal") == {}


def test_a_deviation_with_no_regulation_price_has_no_amount(scene):
    assert steady(scene(), 80, 70).drop("damasp").lines("undergeneration") == {9: None}


def test_the_reinstated_charge_replaces_undergeneration(scene):
    unit = steady(scene(), 80, 70).run(11, 80, 85).run(12, 80, 82)
    assert unit.lines("performance_charge") == {}
    unit.setting("performance_charges", "on")
    assert unit.lines("performance_charge") == {9: -120, 11: -60}
    assert unit.lines("undergeneration") == {}


def test_the_manuals_tolerance_of_8_point_1_mw(scene):
    """1,000 MW × 1% × 0.9²."""
    unit = (
        scene(uol_mw=1000)
        .run(9, 500, 508.1)
        .run(10, 500, 508.2)
        .setting("performance_charges", "on")
    )
    unit.setting("performance_tolerance", 0.01).setting("control_area_index", 0.9)
    assert unit.lines("performance_charge") == {10: -98.4}


def test_the_reinstated_charge_on_a_regulating_unit(scene):
    unit = regulating(scene()).setting("performance_charges", "on")
    unit.telemetry(8, lambda second: (50, 50)).telemetry(9, lambda second: (50, 48))
    assert unit.lines("performance_charge") == {9: -2 * 12}
