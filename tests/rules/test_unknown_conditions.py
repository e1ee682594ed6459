"""A line that turns on something the book does not hold says so.

The costly unit loses $1,000 in each real-time hour at 60 MW, and bids $1,000 to start.
Voltage support is $30,000 a month, and black start $1,000.
"""

import pytest

from tests.rules.test_guarantees import costly
from tests.rules.test_service_history import black_starting
from tests.rules.test_services import held, supporting
from tests.rules.test_starts import bounds


def starting_after(scene, minutes, **resource):
    unit = costly(scene(**resource)).run(9, 60).meter(9, 60 - minutes)
    return unit.run(9, 60, 0, ending=range(5, minutes + 1, 5))


def test_a_unit_that_starts_at_once_is_a_ten_minute_unit(scene):
    assert starting_after(scene, 30, startup_minutes=0).paid("rt_bpcg") == 500


def test_a_start_between_the_two_deadlines_needs_the_start_up_time(scene):
    assert bounds(starting_after(scene, 30), "rt_bpcg") == (500, 1500, 1500)
    assert starting_after(scene, 15).explain("rt_bpcg").note == ""


def test_an_sre_cut_short_needs_the_minimum_run(scene):
    unit = costly(scene()).run([9, 10], 60).meter([9, 10], 60).event("sre", 9, 13)
    assert bounds(unit, "rt_bpcg")[1:] == (2000 + 500, 2000 + 1000)


@pytest.mark.parametrize(("least_run", "start"), [(3, 1000), (4, 750), (8, 200)])
def test_hours_before_an_sre_count_toward_a_shorter_minimum_run(scene, least_run, start):
    unit = costly(scene(min_run_hours=least_run)).run([7, 8, 9], 60).event("sre", 9, 14)
    assert unit.paid("rt_bpcg") == 3000 + start


def held_down(scene):
    """It buys back 40 MW at $40 that it bid at $25, and so loses $600."""
    return scene().bid().schedule(9, 100).run(9, 60, eop_mw=60).meter(9, 60)


@pytest.mark.parametrize(("kind", "marked"), [("D1", True), ("planned", True), ("RS", False)])
def test_a_derate_that_the_bid_does_not_show_puts_margin_assurance_in_doubt(scene, kind, marked):
    unit = held_down(scene)
    times = {"start": unit.at(9), "end": unit.at(10)}
    unit.add("outages", resource="Unit", outage_mw=30, outage_type=kind, **times)
    assert unit.paid("damap") == 600
    assert ("derated" in unit.explain("damap", 9).note) == marked
    unit.bid(9, "RT", uol_normal_mw=70)
    assert (unit.paid("damap"), unit.explain("damap", 9).note) == (10 * 15, "")


@pytest.mark.parametrize(("limit", "marked"), [(60, True), ("", True), (100, False)])
def test_so_does_a_limit_that_nyiso_lowered(scene, limit, marked):
    unit = held_down(scene).event("uol_reduced", 9, 10, mw=limit)
    assert ("derated" in unit.explain("damap", 9).note) == marked


def test_an_energy_limited_reduction_needs_its_level(scene):
    unit = held_down(scene).bid(9, uol_normal_mw=60).event("energy_limited", 9, 10)
    assert unit.lines("damap") == {9: None}


@pytest.mark.parametrize(("wheel", "owed"), [("no", -100), ("yes", 0)])
def test_a_wheel_pays_no_share_of_reserves(scene, wheel, owed):
    unit = scene("export", wheel_through=wheel).schedule(9, 100).run(9, 100)
    totals = {"nyca_load_mwh": 19_000, "nyca_exports_mwh": 1000, "reserve_cost": 20_000}
    unit.add("hourly_totals", hour_beginning=unit.at(9), **totals)
    assert unit.paid("reserve_charge") == owed


def test_last_months_capacity_sales_do_not_say_that_there_are_none_in_this(scene):
    unit = supporting(scene(days=30, day="2025-06-01"), icap_supplier="")
    sale = {"resource": "Unit", "auction": "spot", "ucap_mw": 90, "price": 5}
    unit.add("capacity_sales", month="2025-05", **sale)
    assert "no capacity sale" in unit.explain("voltage_support").note
    unit.add("capacity_sales", month="2025-06", **sale)
    assert (unit.paid("voltage_support"), unit.explain("voltage_support").note) == (30_000, "")


def test_a_request_with_no_result_may_have_been_the_third_failure(scene):
    unit = held(supporting(scene()), "2025-05-12", "steady_state")
    held(unit, "2025-05-11", "steady_state", result="fail")
    assert unit.explain("voltage_support").note == ""
    held(unit, "2025-05-10", "steady_state", result="fail")
    assert bounds(unit, "voltage_support", "2025-06") == (0, 30_000, 30_000)


def test_a_contingency_with_no_result_may_have_been_the_first_failure(scene):
    unit = held(supporting(scene()), "2025-05-25", "contingency")
    held(unit, "2025-06-10", "contingency", result="fail")
    assert "no result" in unit.explain("voltage_forfeit").note


def test_a_later_black_start_test_says_nothing_of_this_month(scene):
    unit = held(black_starting(scene), "2025-09-10", "black_start", result="pass")
    assert bounds(unit, "black_start", "2025-06") == (0, 1000, 1000)


@pytest.mark.parametrize(
    ("charge", "day"), [("black_start_forfeit", "2025-03-10"), ("voltage_forfeit", "2025-06-10")]
)
def test_another_test_does_not_make_a_billed_forfeit_wrong(scene, charge, day):
    unit = held(supporting(black_starting(scene)), day, "black_start", result="pass")
    unit.add("statement", resource="Unit", charge=charge, period="2025-06", amount=-3000)
    found = unit.book.differences("2025-06").query("charge == @charge")
    assert found["status"].tolist() == ["incomplete"]
