"""The unit bids $25, is scheduled at 80 MW, and is held to 60 at $40: it loses 20 × 15."""

import pytest


@pytest.fixture
def unit(scene):
    return held_down(scene())


def held_down(unit):
    return unit.bid().schedule(9, 80).run(9, 60, eop_mw=60)


def test_the_lost_margin_is_paid(unit):
    assert unit.lines("damap") == {9: 300}


def test_a_gain_above_the_schedule_offsets_it_within_the_hour(unit):
    assert unit.run(9, 90, ending=range(35, 61, 5), eop_mw=100).lines("damap") == {9: 150 - 75}


def test_output_below_minimum_generation_is_priced_at_its_cost(unit):
    unit.bid(min_gen_mw=70, min_gen_cost=70 * 35)
    assert unit.lines("damap") == {9: 10 * 5 + 10 * 15}


def test_reserves_and_regulation_add_their_margins(unit):
    unit.schedule(9, 80, spin_mw=10, regulation_mw=8).dispatch(
        9, spin_mw=4, regulation_mw=5, movement_mw=2
    )
    unit.bid(spin_price=2, regulation_mw=8, regulation_price=3, movement_price=0.05)
    assert unit.lines("damap") == {9: pytest.approx(300 + 6 * 7 + 3 * 9 - 24 * 0.15)}
    assert unit.setting("regulation_edition", "first").lines("damap") == {9: 300 + 42 + 27}


def test_a_derate_lowers_the_schedule_first(unit):
    assert unit.bid(9, "RT", uol_normal_mw=70).lines("damap") == {9: 150}


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda unit: unit.bid(9, "RT", mode="iso_fixed"), "not bid flexible"),
        (lambda unit: unit.event("min_level_raised", 9.5, 9.6), "minimum level"),
        (
            lambda unit: unit.schedule(9, 80, regulation_mw=5).bid(regulation_mw=4),
            "less regulation",
        ),
        (lambda unit: unit.schedule(11, 80).bid(11, "RT", price_1=26), "bid was raised"),
    ],
)
def test_conditions_that_stop_it(unit, change, why):
    assert 9 not in change(unit).lines("damap")
    assert why in unit.explain("damap", 9).reasons[0]


def test_a_bid_raised_three_hours_away_does_not(unit):
    assert unit.schedule(12, 80).bid(12, "RT", price_1=26).lines("damap") == {9: 300}


def test_a_unit_that_lags_or_is_off_is_left_out_unless_decommitted(unit):
    assert unit.run(range(9), 60).run(9, 60, 50).lines("damap") == {}
    assert unit.run(9, 0, eop_mw=0).lines("damap") == {}
    assert unit.event("decommitted", 9, 10).lines("damap") == {9: 80 * 15}


def test_wind_has_none_and_storage_is_taken_as_billed(scene):
    assert held_down(scene("wind")).lines("damap") == {}
    assert (
        "Taken as billed" in held_down(scene("storage", lower_limit_mw=-9)).explain("damap", 9).note
    )


def test_a_demand_side_resource_is_assured_its_reserve_margin(scene):
    unit = scene("demand_ancillary").bid(spin_price=2).schedule(9, 0, spin_mw=10)
    assert unit.dispatch(9, spin_mw=0).lines("damap") == {9: 10 * 7}


@pytest.mark.parametrize(
    ("given", "index"),
    [
        ({"actual_mw": 6}, 0.7),
        ({"actual_mw": 9.5}, 1),
        ({"actual_mw": 0}, 0),
        ({"reserve_index": 0.5}, 0.5),
    ],
)
def test_the_reserve_performance_index_scales_a_demand_side_margin(scene, given, index):
    unit = scene("demand_ancillary").bid(spin_price=2).schedule(9, 0, spin_mw=10)
    unit.run(9, 10, spin_mw=0).dispatch(9, **given)
    assert unit.lines("damap").get(9, 0) == pytest.approx(10 * 7 * index)


@pytest.mark.parametrize(("enrolled", "bought_back"), [("yes", 10), ("no", 0)])
def test_an_emergency_call_converts_reserves_and_their_margin_is_assured(
    scene, enrolled, bought_back
):
    unit = scene("demand_ancillary", edrp=enrolled).bid(spin_price=2).schedule(9, 0, spin_mw=10)
    unit.dispatch(9, spin_mw=10).add(
        "capacity_calls", call="edrp", start=unit.at(9), end=unit.at(10)
    )
    assert unit.lines("rt_spin").get(9, 0) == -bought_back * 9
    assert unit.lines("damap").get(9, 0) == bought_back * 7


@pytest.mark.parametrize(("limit", "assured_mw"), [(None, 70), (70, 80), (65, 70)])
def test_an_energy_limited_reduction_to_the_normal_limit_keeps_the_margin(unit, limit, assured_mw):
    unit.bid(9, uol_normal_mw=70, uol_emergency_mw=100)
    if limit:
        unit.event("energy_limited", 9, 10, mw=limit)
    assert unit.lines("damap") == {9: (assured_mw - 60) * 15}


def test_below_the_threshold_a_der_is_assured_its_injections_share(scene):
    unit = held_down(scene("der_aggregation")).run(9, 60, 45, reduction_mw=15)
    unit.add("monthly_figures", month="2025-06", net_benefit_threshold=45)
    assert unit.lines("damap") == {9: 300 * 45 / 60}


def test_the_last_two_hours_on_file_do_not_know_of_a_bid_raised_after_midnight(scene):
    unit = scene().bid().schedule([21, 22], 80).run([21, 22], 60, eop_mw=60)
    assert unit.explain("damap", 21).note == ""
    assert "is not on file" in unit.explain("damap", 22).note
