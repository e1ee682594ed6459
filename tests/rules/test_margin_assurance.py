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
