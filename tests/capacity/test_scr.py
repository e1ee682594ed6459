"""MST 5.12.11.1 and 5.14.2.3. At a spot price of $2, a MW for a month is $3,000."""

import pytest
from pytest import approx

from shadowbook.model.market_time import Grain, iso
from shadowbook.rules.capacity.working import lacking, value
from tests.capacity.plant import stamp


def scr(plant, day="2025-06-10", sold=5, best=None, **enrollment):
    """It reduced by all that it sold in one test, unless `best` says otherwise."""
    unit = plant(day, "scr", sold).add(
        "scr_enrollments", month=day[:7], **{"acl_basis": "metered", **enrollment}
    )
    unit.call("scr_test", 2, 3)
    return unit.add(
        "meter", hour_beginning=stamp(day, 2), injection_mwh=sold if best is None else best
    )


def loaded(unit, first_day, mw, **add_backs):
    """Its load is `mw` in 20 of the top 40 hours, 1 MW in the others, and 50 MW in the 41st."""
    for n, hour in enumerate(unit.peak_hours(first_day, 41)):
        load = 50 if n == 40 else 1 if n % 2 else mw
        unit.add(
            "site_loads", hour_beginning=hour, metered_load_mw=load, **({} if n else add_backs)
        )
    return unit


def month_of(unit):
    (found,) = unit.review().scr
    return found


def peak_hours(unit):
    return [iso(hour.start, Grain.INTERVAL) for hour in month_of(unit).peak_hours]


def test_the_acl_is_the_top_20_loads_in_last_years_top_40_hours(plant):
    assert value(month_of(loaded(scr(plant), "2024-07-10", 6)).acl) == 6


def test_too_few_peak_hours_give_no_acl(plant):
    unit = scr(plant)
    unit.peak_hours("2024-07-10", 39)
    assert lacking(month_of(unit).acl) == ["the NYCA peak loads of Summer 2024 (peak_loads file)"]


@pytest.mark.parametrize(("year", "added"), [(2013, 2), (2014, 2 + 4 + 3)])
def test_economic_reductions_are_added_back_only_from_summer_2014(plant, year, added):
    backs = {"owner_reduction_mw": 2, "dadrp_mw": 4, "dsasp_baseline_mw": 9}
    unit = loaded(scr(plant, f"{year}-06-10"), f"{year - 1}-07-10", 6, **backs)
    assert value(month_of(unit).acl) == approx(6 + added / 20)


@pytest.mark.parametrize(("year", "first", "last"), [(2013, 13, 18), (2014, 11, 19)])
def test_the_peak_hours_of_the_day_widened_in_summer_2014(plant, year, first, last):
    unit = scr(plant, f"{year}-06-10")
    unit.peak_hours(f"{year - 1}-07-10", 120, range(9, 22))
    assert {int(hour[11:13]) for hour in peak_hours(unit)} == set(range(first, last + 1))


@pytest.mark.parametrize(("year", "left_out"), [(2013, 5 * 2), (2014, 5 * 2 + 8)])
def test_called_hours_and_eight_beside_them_are_not_peak_hours(plant, year, left_out):
    unit = scr(plant, f"{year}-06-10")
    hours = unit.peak_hours(f"{year - 1}-07-10", 60)
    for day in range(10, 15):
        start, end = (stamp(f"{year - 1}-07-{day}", hour) for hour in (15, 17))
        unit.public("events", event="scr_call", zone="F", start=start, end=end)
    unit.public("events", event="scr_call", zone="J", start=hours[30], end=hours[31])
    assert peak_hours(unit)[-1] == hours[39 + left_out]
    assert hours[16] in peak_hours(unit)  # the ninth hour beside a call


def test_an_edrp_hour_is_left_out_but_not_its_neighbours(plant):
    unit = scr(plant).call("edrp", 15, 16, "2024-07-10")
    hours = unit.peak_hours("2024-07-10", 41)
    assert peak_hours(unit) == [hours[0], *hours[2:]]


@pytest.mark.parametrize(("verified", "dollars"), [(6, 6000), (2, 15_000), (8, None)])
def test_a_provisional_acl_is_short_by_what_is_not_verified_up_to_its_sale(
    plant, verified, dollars
):
    unit = loaded(scr(plant, acl_basis="provisional", acl_mw=8), "2025-07-10", verified)
    assert unit.exposure().get("SCR_PROVISIONAL") == dollars


def test_a_shortfall_is_charged_in_ucap_terms(plant):
    unit = loaded(scr(plant, acl_basis="provisional", acl_mw=8), "2025-07-10", 6)
    assert unit.rate(derating_factor=0.2).exposure() == {"SCR_PROVISIONAL": 4800}


def test_before_summer_2014_the_sale_and_the_metered_demand_are_tested(plant):
    unit = scr(plant, "2013-06-10", acl_basis="provisional", acl_mw=8, metered_demand_mw=2)
    assert loaded(unit, "2013-07-10", 6).exposure() == {"SCR_PROVISIONAL": 3000}


def test_with_no_verification_the_load_is_zero_and_energy_payments_may_be_recovered(plant):
    unit = scr(plant, acl_basis="provisional", acl_mw=4, sold=4)
    unit.add("events", event="scr_call", start=stamp(unit.day, 14), end=stamp(unit.day, 18))
    for hour in range(14, 18):
        unit.add("meter", hour_beginning=stamp(unit.day, hour), injection_mwh=3)
        for n in range(1, 13):
            unit.public(
                "realtime", interval_ending=stamp(unit.day, hour + n / 12), ptid=61757, lbmp=100
            )
    for n in range(1, 13):
        unit.public("realtime", interval_ending=stamp(unit.day, 2 + n / 12), ptid=61757, lbmp=50)
    assert unit.exposure() == {"SCR_PROVISIONAL": 12_000, "SCR_ENERGY": 4 * 3 * 100 + 4 * 50}
    assert "counts as zero" in unit.review().exposures[0].note


def incremental(plant, loads, **enrollment):
    """An ACL of 6 MW and 3 MW more from June. `loads` are its Monthly ACLs, None if unreported."""
    unit = scr(plant, acl_mw=6, incremental_mw=3, **enrollment)
    for month, load in enumerate(loads, 6):
        if month > 6:
            unit.add(
                "scr_enrollments",
                month=f"2025-0{month}",
                acl_basis="metered",
                acl_mw=6,
                incremental_mw=3,
            )
        if load:
            loaded(unit, f"2025-0{month}-15", load)
    return unit


@pytest.mark.parametrize(("loads", "verified"), [((7, 5, 8), 7.5), ((7, None, 8, 5), 5)])
def test_an_incremental_acl_is_verified_by_its_two_best_months_and_any_zeros(
    plant, loads, verified
):
    unit = incremental(plant, loads)
    assert (value(month_of(unit).net_acl), value(month_of(unit).verified_acl)) == (9, verified)
    assert unit.exposure() == {"SCR_INCREMENTAL": (9 - verified) * 3000}


@pytest.mark.parametrize(
    ("report", "net_acl", "expected"),
    [
        ("before_sale", 6, {}),
        ("after_sale", 6, {"SCR_STATUS": 6000}),
        ("unreported", 8, {"SCR_STATUS": 9000, "SCR_UNREPORTED": 3000}),
    ],
)
def test_a_change_of_status_costs_more_the_later_it_is_reported(plant, report, net_acl, expected):
    unit = scr(plant, acl_mw=8, status_change_mw=2, status_report=report, highest_load_mw=5)
    assert unit.exposure() == expected
    assert value(month_of(unit).net_acl) == net_acl


def test_only_the_greatest_charge_over_the_capability_period_stands(plant):
    unit = scr(
        plant, acl_basis="provisional", acl_mw=8, status_change_mw=3, status_report="after_sale"
    )
    loaded(unit, "2025-08-10", 6)
    assert unit.exposure() == {"SCR_PROVISIONAL": 0, "SCR_STATUS": 9000}
    # A second month at 2 MW short makes the provisional charge $12,000 in all.
    unit.add("scr_enrollments", month="2025-07", acl_basis="provisional", acl_mw=8)
    unit.add("capacity_sales", month="2025-07", auction="strip", ucap_mw=5, price=4)
    unit.public("capacity_prices", month="2025-07", locality="NYCA", spot_price=2)
    assert unit.exposure() == {"SCR_PROVISIONAL": 6000, "SCR_STATUS": 0}


def test_an_unreported_second_test_is_sanctioned(plant):
    unit = incremental(plant, [9], icap_increase_mw=1.5, second_test_missed="yes")
    assert unit.exposure() == {"SCR_SECOND_TEST": 4500}
    unit = scr(
        plant, acl_mw=9, status_change_mw=2, status_report="before_sale", second_test_missed="yes"
    )
    assert unit.rate(derating_factor=0.25).exposure() == {"SCR_SECOND_TEST": 4500}


def test_a_zones_portfolio_is_tested_against_its_best_single_hour(plant):
    unit = scr(plant, acl_mw=8, best=4)
    unit.add("resources", resource="Other", type="scr", ptid=61757)
    unit.add("capacity_sales", resource="Other", month=unit.month, auction="bilateral", ucap_mw=3)
    for hour, mw in ((2, 1.5), (3, 3)):
        unit.add(
            "site_loads",
            resource="Other",
            hour_beginning=stamp(unit.day, hour),
            metered_load_mw=0,
            called_reduction_mw=mw,
        )
    assert unit.exposure() == {"SCR_PORTFOLIO": (8 - 5.5) * 3000}


def test_a_called_portfolio_is_tested_without_enrollments_and_on_its_dispatch(plant):
    unit = plant(type="scr", sold=2).call("scr_test", 2, 3)
    assert unit.exposure() == {"SCR_PORTFOLIO": None}
    for n in range(1, 13):
        ending = stamp(unit.day, 2 + n / 12)
        unit.add("dispatch", interval_ending=ending, base_point_mw=2, actual_mw=0.5)
    assert unit.exposure() == {"SCR_PORTFOLIO": 1.5 * 3000}


def test_a_missed_second_test_counts_in_each_month_of_the_change(plant):
    unit = scr(plant, acl_mw=9, status_change_mw=2, status_report="before_sale")
    unit.add("scr_enrollments", month="2025-09", acl_basis="metered", second_test_missed="yes")
    assert unit.exposure() == {"SCR_SECOND_TEST": 6000}


def test_a_portfolio_with_no_test_on_file_cannot_be_cleared(plant):
    assert scr(plant, acl_mw=8).drop("meter").exposure() == {"SCR_PORTFOLIO": None}


@pytest.mark.parametrize(
    ("enrollment", "fault"),
    [
        ({"acl_mw": 10, "incremental_mw": 1.9}, "at least 20%"),
        ({"acl_mw": 10, "incremental_mw": 2, "icap_increase_mw": 1}, "at least 30%"),
        ({"acl_mw": 10, "incremental_mw": 3, "acl_basis": "provisional"}, "not allowed"),
        ({"acl_mw": 4}, "more than its Net ACL"),
    ],
)
def test_the_limits_on_enrollment(plant, enrollment, fault):
    (found,) = month_of(scr(plant, **enrollment)).faults
    assert fault in found


def test_an_enrolled_acl_is_checked_against_the_site_loads(plant):
    assert "ACL of 6 MW" in month_of(loaded(scr(plant, acl_mw=7), "2024-07-10", 6)).faults[0]


def test_a_provisional_acl_lasts_three_periods(plant):
    unit = scr(plant, acl_basis="provisional", acl_mw=8)
    for month, faults in (("2025-01", 0), ("2024-07", 0), ("2024-01", 1)):
        unit.add("scr_enrollments", month=month, acl_basis="provisional", acl_mw=8)
        assert len(month_of(unit).faults) == faults
