"""The demand curves (MST 5.14.1) and the calendar."""

import math
from datetime import date

import pytest
from pytest import approx

from shadowbook.rules.capacity.working import lacking, value

FLAT = {"peak_load_mw": 1000, "requirement": 1, "translation_factor": 0}


def curve(unit, locality, period=None):
    return unit.spot(period=period).cleared[locality].curve


def test_the_published_nyc_figures_for_summer_2025(plant):
    nyc = curve(plant(), "NYC")
    assert round(value(nyc.reference_price), 2) == 27.43
    assert round(value(nyc.requirement_mw), 1) == 8191.1
    assert round(value(nyc.zero_mw), 1) == 9665.5


@pytest.mark.parametrize(
    ("day", "locality", "points"),
    [
        ("2021-04-30", "NYCA", (16.93, 10.96, 1120)),
        ("2021-05-01", "NYCA", (14.01, 7.81, 1120)),
        ("2022-04-30", "G-J", (18.94, 13.28, 1150)),
        ("2023-07-01", "LI", (25.97, 15.48, 1180)),
        ("2024-04-30", "NYC", (30.87, 22.42, 1180)),
    ],
)
def test_the_tariffs_curves_are_held_by_date(plant, day, locality, points):
    found = curve(
        plant(day).public("demand_curves", month=day[:7], locality=locality, **FLAT), locality
    )
    assert tuple(map(value, (found.maximum_price, found.reference_price, found.zero_mw))) == approx(
        points
    )


@pytest.mark.parametrize("day", ["2022-05-01", "2023-06-30", "2024-05-01", "2026-05-01"])
def test_a_curve_that_we_do_not_hold_is_asked_for(plant, day):
    unit = plant(day).public("demand_curves", month=day[:7], locality="NYC", **FLAT)
    assert any("reference price" in lack for lack in curve(unit, "NYC").lacks)


def with_curves(unit):
    """Each price falls from its reference to zero over 10% of the requirement."""
    for locality, load, price in (
        ("NYCA", 10_000, 4),
        ("G-J", 4000, 8),
        ("NYC", 2000, 12),
        ("LI", 1000, 8),
    ):
        unit.public(
            "demand_curves",
            month=unit.month,
            locality=locality,
            peak_load_mw=load,
            requirement=1.25,
            translation_factor=0.2,
            reference_price=price,
            maximum_price=2 * price,
            zero_crossing=1.1,
            peaker_factor=0.5,
            peaker_derating=0.2,
        )
    return unit


@pytest.mark.parametrize(("day", "price"), [("2024-04-30", 4 / 0.8), ("2024-05-01", 4 / 0.4)])
def test_the_peaking_plant_translates_prices_from_may_2024(plant, day, price):
    assert value(curve(with_curves(plant(day)), "NYCA").reference_price) == approx(price)


def test_a_users_curve_lasts_to_the_end_of_its_capability_period(plant):
    unit = with_curves(plant())
    assert [bool(curve(unit, "LI", m).lacks) for m in ("2025-05", "2025-10", "2025-11")] == [
        True,
        False,
        True,
    ]


def test_the_price_is_capped_at_the_maximum_and_floored_at_zero(plant):
    unit = with_curves(plant())
    prices = [
        value(unit.spot({"NYCA": mw}).cleared["NYCA"].price)
        for mw in (8000, 9500, 10_000, 10_750, 12_000)
    ]
    assert prices == [20, 15, 10, 2.5, 0]


def test_a_locality_clears_no_lower_than_its_parent_and_revenue_follows(plant):
    desk = with_curves(plant(sold=60, zone="J")).desk
    estimate = desk.spot("2025-06", {"NYCA": 10_500, "G-J": 4200, "NYC": 2180, "LI": 1200})
    assert {name: value(c.price) for name, c in estimate.cleared.items()} == {
        "NYCA": 5,
        "G-J": 10,
        "NYC": 10,
        "LI": 5,
    }
    assert estimate.revenue_cents == 40 * 1000 * 10 * 100
    assert estimate.faults == []


def test_an_inner_price_needs_the_outer_supply(plant):
    estimate = with_curves(plant(zone="K", sold=60)).spot({"LI": 1000})
    assert lacking(estimate.cleared["LI"].price) == ["the NYCA supply"]
    assert math.isnan(estimate.offers[0].cents)
    assert estimate.revenue_cents is None


def test_supplies_that_do_not_nest_are_pointed_out(plant):
    estimate = with_curves(plant()).spot({"G-J": 100, "NYC": 200})
    assert estimate.faults == ["The G-J supply must include that of NYC."]


def due(unit, today, words):
    return [(str(d.day), d.what, d.who) for d in unit.desk.deadlines(today) if words in d.what]


def test_elections_are_due_by_august_1_for_the_next_capability_year(plant):
    unit = plant()
    ((day, what, _),) = due(unit, date(2025, 8, 1), "Elect")
    assert (day, what[-21:]) == ("2025-08-01", "firm fuel for 2026-27")
    assert due(unit, date(2025, 8, 2), "Elect")[0][0] == "2026-08-01"
    assert "firm fuel" not in due(unit, date(2023, 7, 1), "Elect")[0][1]


def test_firm_fuel_is_validated_by_december_1_from_2025(plant):
    unit = plant().rate(firm_mw=50)
    ((day, _, who),) = due(unit, date(2025, 6, 1), "Validate")
    assert (day, who) == ("2025-12-01", "Unit")
    assert due(unit, date(2024, 6, 1), "Validate") == []


def test_test_periods_are_reconstructed_and_can_be_moved(plant):
    found = plant().setting("summer_test_closes", 920).desk.deadlines(date(2025, 6, 2))
    (closing,) = (d for d in found if "summer DMNC Test Period closes" in d.what)
    assert (str(closing.day), str(closing.standing)) == ("2025-09-20", "reconstructed")


def test_scr_data_is_due_75_days_after_a_call(plant):
    unit = plant(type="scr").call("scr_test", 14, 15)
    assert due(unit, date(2025, 7, 1), "SCR")[0][0] == "2025-08-24"
