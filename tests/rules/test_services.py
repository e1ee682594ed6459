"""Voltage support is 100 MVAr lagging and 20 leading at $3,000: $30,000 a month."""

import numpy as np
import pytest

from shadowbook import Refused
from shadowbook.model.market_time import Span
from shadowbook.rules.reserve_prices import reserve_prices, under_scarcity


def supporting(unit, **values):
    row = {
        "month": unit.day[:4] + "-01",
        "lagging_mvar": 100,
        "leading_mvar": -20,
        "rate": 3000,
        "icap_supplier": "yes",
    }
    return unit.add("voltage", resource="Unit", **(row | values))


def held(unit, day, test, **values):
    return unit.add("service_tests", resource="Unit", time=f"{day} 12:00", test=test, **values)


def test_until_it_is_set_up_it_is_taken_as_billed(scene):
    assert "supply the tested MVAr" in scene().explain("voltage_support").note


@pytest.mark.parametrize(
    ("day", "values", "amount"),
    [
        ("2015-12-01", {"rate": ""}, 32658.33),  # 3,919 × 100 / 12
        ("2016-01-04", {"rate": ""}, 0),
        ("2016-01-04", {}, 30_000),
        ("2026-04-01", {}, 30_000),
        ("2026-05-01", {}, 0),
        ("2026-05-01", {"month": "2026-05"}, 30_000),
        ("2025-06-02", {"contract_mvar": 60}, 15_000),
    ],
)
def test_the_payment_on_each_side_of_each_date(scene, day, values, amount):
    assert supporting(scene(day=day), **values).paid("voltage_support") == amount


def test_a_supplier_with_no_capacity_is_paid_by_hours_run(scene):
    unit = supporting(scene(day="2025-06-01"), icap_supplier="no")
    assert unit.paid("voltage_support") is None  # most of the month has no data
    assert unit.meter(range(720), 0).meter(range(24, 96), 5).paid("voltage_support") == 3000


def test_a_condenser_is_paid_by_hours_condensing(scene):
    assert supporting(scene("condenser")).event("condensing", 0, 36).paid("voltage_support") == 1500


@pytest.mark.parametrize(("lbmp", "lines"), [(40, {9: 30 * 15}), (20, {})])
def test_lost_opportunity_is_never_negative(scene, lbmp, lines):
    unit = scene().bid().run(9, 50).rt(9, lbmp=lbmp).event("voltage_redispatch", 9, 10, mw=80)
    assert unit.lines("voltage_opportunity") == lines


@pytest.mark.parametrize(
    ("test", "actual", "forfeit"),
    [
        ("steady_state", 76, 0),
        ("steady_state", 75.9, -30_500),
        ("max_lagging", 95, 0),
        ("max_lagging", 94, -30_500),
    ],
)
def test_a_failure_forfeits_a_month_and_the_replacement_cost(scene, test, actual, forfeit):
    unit = held(
        supporting(scene()),
        "2025-06-10",
        test,
        requested_mvar=80,
        actual_mvar=actual,
        replacement_cost=500,
    )
    assert unit.paid("voltage_forfeit") == forfeit


@pytest.mark.parametrize(
    ("test", "asked", "actual", "forfeit"),
    [
        ("max_lagging", "", -100, -30_000),
        ("max_leading", "", -19, 0),
        ("max_leading", "", 19, None),
        ("steady_state", 120, 95, 0),
        ("steady_state", 120, 94, -30_000),
        ("steady_state", -30, -20, 0),
    ],
)
def test_a_request_has_a_direction_and_stops_at_the_capability(scene, test, asked, actual, forfeit):
    unit = held(supporting(scene()), "2025-06-10", test, requested_mvar=asked, actual_mvar=actual)
    assert unit.paid("voltage_forfeit") == forfeit


def test_a_contingency_failure_bears_no_replacement_cost(scene):
    unit = held(
        supporting(scene()), "2025-06-10", "contingency", result="fail", replacement_cost=700
    )
    assert unit.paid("voltage_forfeit") == -30_000


def test_lost_opportunity_is_netted_within_the_hour(scene):
    unit = (
        scene()
        .bid()
        .run(9, 50)
        .rt(9, range(5, 31, 5), lbmp=20)
        .event("voltage_redispatch", 9, 10, mw=80)
    )
    assert unit.lines("voltage_opportunity") == {9: 30 * (15 - 5) / 2}


@pytest.mark.parametrize(("scheduled", "is_assumed"), [(50, False), (70, True)])
def test_a_cut_that_margin_assurance_covers_too_accuses_nobody(scene, scheduled, is_assumed):
    unit = scene().bid().run(9, 50).schedule(9, scheduled).rt(9, lbmp=40)
    lines = unit.event("voltage_redispatch", 9, 10, mw=80).book.settle(unit.day)
    paid = lines[lines["charge"].isin(["voltage_opportunity", "damap"])]
    assert paid["amount"].tolist() == [20 * 15] * is_assumed + [30 * 15]
    assert paid["low"].isna().tolist() == [is_assumed] * len(paid)


def test_three_days_of_failure_in_thirty_disqualify(scene):
    unit = supporting(scene())
    for day in ("2025-05-20", "2025-06-05", "2025-06-05", "2025-06-10"):
        held(unit, day, "steady_state" if day != "2025-06-10" else "max_leading", result="fail")
    assert (unit.paid("voltage_forfeit"), unit.paid("voltage_support")) == (-60_000, 10_000)


@pytest.mark.parametrize(
    ("first", "forfeit", "paid"), [("2025-05-20", -90_000, 10_000), ("2025-05-05", -90_000, 30_000)]
)
def test_a_second_contingency_failure_disqualifies_only_within_thirty_days(
    scene, first, forfeit, paid
):
    unit = held(
        held(supporting(scene()), first, "contingency", result="fail"),
        "2025-06-10",
        "contingency",
        result="fail",
    )
    assert (unit.paid("voltage_forfeit"), unit.paid("voltage_support")) == (forfeit, paid)


@pytest.mark.parametrize("passed", [{"result": "pass"}, {"actual_mvar": 100}])
def test_reinstatement_takes_a_passed_test_and_thirty_clean_days(scene, passed):
    unit = supporting(scene())
    for day in ("2025-04-01", "2025-04-02"):
        held(unit, day, "contingency", result="fail")
    assert unit.paid("voltage_support") == 0
    assert (
        held(unit, "2025-05-16", "reactive_capability", **passed).paid("voltage_support") == 15_000
    )


def test_a_supplier_with_no_capacity_forfeits_its_last_payment(scene):
    unit = supporting(scene(day="2025-05-01"), month="2025-04", icap_supplier="no")
    unit.meter(range(-720, 0), 0).meter(range(-72, 0), 5)
    assert held(unit, "2025-05-10", "steady_state", result="fail").paid("voltage_forfeit") == -3000


def test_a_forfeit_of_months_that_are_not_on_file_has_no_amount(scene):
    unit = supporting(scene(day="2025-05-01"), month="2025-04", icap_supplier="no")
    unit.meter(range(-720, 0), 5).add(
        "black_start", resource="Unit", month="2025-01", annual_payment=12_000
    )
    for day in ("2025-04-20", "2025-05-10"):
        held(unit, day, "contingency", result="fail")
    for day, result in (("2024-06-01", "pass"), ("2025-05-10", "fail")):
        held(unit, day, "black_start", result=result)
    assert unit.paid("voltage_forfeit") is unit.paid("black_start_forfeit") is None


def test_what_the_services_need_is_asked_for(scene):
    assert "condensing" in supporting(scene("condenser")).explain("voltage_support").note
    unit = supporting(scene(), icap_supplier="").meter(range(-24, 696), 5).meter(3, 0)
    assert "no icap_supplier" in unit.explain("voltage_support").note
    with pytest.raises(Refused, match="pass or fail"):
        held(scene(), "2025-06-10", "black_start").lines("black_start")


@pytest.mark.parametrize(
    ("type", "mw", "mvar", "faults"),
    [("condenser", 0, 50, 0), ("generator", 35, -20, 0), ("generator", 100, -20, 1)],
)
def test_the_output_that_a_reactive_test_needs(scene, type, mw, mvar, faults):
    unit = scene(type, lower_limit_mw=30)
    for n in range(13):
        reading = {"time": unit.at(9, 5 * n), "gross_mw": mw, "gross_mvar": mvar}
        unit.add("reactive_readings", resource="Unit", **reading)
    assert len(unit.book.charts.reactive_tests()[0].faults) == faults


def test_movement_in_a_pickup_and_scarcity_with_no_costs_are_pointed_out(scene):
    unit = scene(day="2005-06-02").rt_ancillary(9, regulation=0)
    unit.event("large_pickup", 9, 9.25, resource="")
    zeros = {f"sp_{n}": 0 for n in range(1, 10)}
    unit.add("shadow_prices", market="RT", time=unit.at(7, 5), scarcity_rule="B", **zeros)
    found = unit.book.review.price_anomalies(Span.parse(unit.day))
    assert [anomaly.kind for anomaly in found] == ["Pickup", "Not checked"]


def test_black_start_and_its_forfeit(scene):
    unit = scene().add("black_start", resource="Unit", month="2025-01", annual_payment=12_000)
    assert (unit.paid("black_start"), unit.paid("black_start_forfeit")) == (1000, 0)
    held(
        held(unit, "2025-03-04", "black_start", result="pass"),
        "2025-06-10",
        "black_start",
        result="fail",
    )
    assert (unit.paid("black_start"), unit.paid("black_start_forfeit")) == (0, -3000)


def test_the_reactive_test_is_averaged_and_its_conditions_checked(scene):
    unit = scene()
    for n in range(13):
        unit.add(
            "reactive_readings",
            resource="Unit",
            time=unit.at(9, 5 * n),
            gross_mw=95,
            gross_mvar=44 + n,
        )
        unit.add(
            "reactive_readings",
            resource="Unit",
            time=unit.at(14, 5 * (n % 6)),
            gross_mw=30,
            gross_mvar=-20,
        )
    lagging, leading = unit.book.charts.reactive_tests()
    assert (lagging.averages["gross_mvar"], lagging.faults, str(lagging.report_by)) == (
        50,
        [],
        "2025-06-09",
    )
    assert "13 readings" in leading.faults[0]
    unit.add("ratings", resource="Unit", capability_period="Summer 2025", dmnc_mw=110)
    assert "below 90% of 110 MW" in unit.book.charts.reactive_tests()[0].faults[0]


def load(scene, type="load"):
    """10 MWh in each of June's 720 hours."""
    unit = scene(type, "2025-06-01").meter(range(720), 10)
    for hour, cost in enumerate([500, -300, 200, 400]):
        unit.add(
            "hourly_totals",
            hour_beginning=unit.at(hour),
            nyca_load_mwh=1000,
            nyca_exports_mwh=250,
            reserve_cost=2500,
            regulation_cost=cost,
        )
    return unit


@pytest.mark.parametrize(("type", "rate"), [("load", "withdrawal"), ("generator", "injection")])
def test_days_out_of_service_are_no_gap_in_a_months_mwh(scene, type, rate):
    unit = scene(type, retired="2025-06-03", **{"from": "2025-06-02"})
    for hour in unit.hours:
        unit.meter(hour, 10)
    assert unit.setting(f"schedule_1_{rate}_rate", 0.5).paid("schedule_1") == -24 * 10 * 0.5


def test_charges_by_the_mwh(scene):
    unit = load(scene)
    assert unit.paid("schedule_1") == unit.paid("voltage_charge") == 0
    unit.setting("schedule_1_withdrawal_rate", 0.9).setting("voltage_load_rate", 0.4)
    assert (unit.paid("schedule_1"), unit.paid("voltage_charge")) == (-6480, -2880)
    assert (
        load(scene, "generator").setting("schedule_1_injection_rate", 0.3).paid("schedule_1")
        == -2160
    )


def test_hourly_load_shares(scene):
    unit = load(scene).schedule(1, 10, self_supply=5)
    unit.add(
        "local_reliability",
        hour_beginning=unit.at(2),
        zone="F",
        reliability_cost=900,
        subzone_load_mwh=300,
    )
    assert [unit.lines("reserve_charge")[hour] for hour in (0, 1, 4)] == [-20, -15, None]
    assert [unit.lines("regulation_charge").get(hour, 0) for hour in range(4)] == [-5, 0, 0, -3]
    assert unit.lines("local_reliability_charge") == {2: -30}


def test_an_export_shares_reserves_but_not_regulation(scene):
    unit = load(scene, "export").drop("meter").run(0, 50)
    assert (unit.lines("reserve_charge"), unit.lines("regulation_charge")) == ({0: -100}, {})


def test_the_black_start_share(scene):
    unit = load(scene).add(
        "monthly_figures",
        month="2025-06",
        black_start_cost=50_000,
        nyca_load_mwh=7_200_000,
        owner_black_start_cost=8000,
        district_load_mwh=720_000,
    )
    assert unit.paid("black_start_charge") == -(50 + 80)


def test_the_nine_reserve_prices_and_scarcity():
    prices = reserve_prices({n: np.array([2.0 ** (n - 1)]) for n in range(1, 10)})
    assert [int(price[0]) for price in prices.values()] == [1, 3, 7, 9, 27, 63, 73, 219, 511]
    costs = {
        ("west", "spin"): 90,
        ("west", "reserve30"): 40,
        ("east", "spin"): 70,
        ("east", "reserve30"): 20,
    }
    costs = {key: np.array([cost]) for key, cost in costs.items()}
    for rule, expected in {"A": [40, 40, 90, 40, 40, 90], "B": [1, 3, 7, 20, 27, 70]}.items():
        assert [int(price[0]) for price in under_scarcity(prices, rule, costs).values()][
            :6
        ] == expected


def test_posted_prices_are_checked(scene):
    unit = (
        scene(day="2005-06-02")
        .da_ancillary(3, nonsync=7)
        .event("large_pickup", 9, 9.25, resource="")
    )
    west = {
        "hour_beginning": unit.at(5),
        "ptid": 61752,
        "spin": 8,
        "nonsync": 4,
        "reserve30": 2,
        "regulation": 301,
    }
    unit.add("damasp", **west).add(
        "rtasp",
        interval_ending=unit.at(9, 5),
        ptid=61752,
        spin=0,
        nonsync=0,
        reserve30=0,
        regulation=5,
    )
    unit.add(
        "shadow_prices",
        market="DA",
        time=unit.at(7),
        **{f"sp_{n}": {1: 2, 5: 2, 6: 3}.get(n, 0) for n in range(1, 10)},
    )
    found = unit.book.review.price_anomalies(Span.parse(unit.day))
    assert [(a.kind, (a.start - unit.start) // 3600) for a in found] == [
        ("Quality", 3),
        ("Location", 5),
        ("Demand curve", 5),
        ("Shadow prices", 7),
        ("Pickup", 9),
        ("Pickup", 9),  # regulation, and movement
    ]
