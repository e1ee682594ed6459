"""MST 5.12.12 and 5.14.2. At a spot price of $2, a MW for a month is $3,000."""

from datetime import date

import pytest

from tests.capacity.plant import stamp


def late(unit, provided, filing="operating_data", due="2025-06-05"):
    return unit.add("late_filings", filing=filing, due_on=due, provided_on=provided)


@pytest.mark.parametrize(
    ("provided", "dollars"),
    [("2025-06-07", None), ("2025-06-08", 500), ("2025-06-14", 3500), ("2025-06-15", 4500)],
)
def test_late_information_starts_on_day_3_and_doubles_on_day_10(plant, provided, dollars):
    unit = plant(sold=50).rate(dmnc_mw=50)
    assert late(unit, provided).exposure().get("LATE_INFORMATION") == dollars


def test_a_large_unit_pays_by_its_size(plant):
    unit = late(plant().rate(dmnc_mw=300), "2025-06-15")
    assert unit.exposure() == {"LATE_INFORMATION": 7 * 1500 + 3000}


@pytest.mark.parametrize(
    ("filing", "dollars"), [("capacity_certification", 9 * 500), ("transmission_owner", 45_000)]
)
def test_certifications_and_transmission_owners_have_their_own_scales(plant, filing, dollars):
    assert late(plant(), "2025-06-15", filing).exposure() == {"LATE_INFORMATION": dollars}


def test_information_still_owed_runs_to_today_and_each_month_has_its_own_days(plant):
    unit = late(plant(), None, due="2025-05-25")
    assert unit.exposure(today=date(2025, 6, 4)) == {"LATE_INFORMATION": 3 * 500 + 1000}


def imported(plant):
    return plant(type="import", ptid=61844)


def test_the_sre_charge_is_on_the_mean_mw_not_delivered(plant):
    unit = imported(plant).call("sre_request", 14, 16, delivered_mw=40, excused_mw=10)
    unit.call("sre_request", 16, 18, delivered_mw=120).outage(14, 15, 20)
    assert unit.exposure() == {"SRE": (30 + 50) / 4 * 3000}


def test_sre_delivery_comes_from_the_dispatch_and_is_never_taken_as_zero(plant):
    unit = imported(plant).add(
        "events", event="sre", start="2025-06-10 14:00", end="2025-06-10 15:00"
    )
    assert unit.exposure() == {"SRE": None}
    assert not unit.review().is_clean
    assert flowing(unit, 14, lambda n: 100 * (n > 3)).exposure() == {"SRE": 25 * 3000}


def flowing(unit, hour, mw):
    for n in range(1, 13):
        unit.add("dispatch", interval_ending=stamp(unit.day, hour + n / 12), base_point_mw=mw(n))
    return unit


def test_a_request_that_begins_within_an_hour_is_judged_from_then(plant):
    unit = imported(plant).call("sre_request", 10.5, 11)
    assert flowing(unit, 10, lambda n: 100 * (n > 6)).exposure() == {}


def test_a_failed_delivery_comes_from_the_dispatch_and_is_never_taken_as_zero(plant):
    unit = imported(plant).call("delivery_failure", 10, 11)
    assert unit.exposure() == {"EXTERNAL_DELIVERY": None}
    assert flowing(unit, 10, lambda n: 28).exposure() == {"EXTERNAL_DELIVERY": 72 * 3000 / 720}


def test_a_failed_sre_hour_bears_no_other_charge(plant):
    unit = imported(plant).call("sre_request", 14, 15, delivered_mw=0).unbid(14).bid([20], 90)
    unit.call("export_curtailment", 14, 15).call("delivery_failure", 14, 15)
    assert unit.sanction == (10, 1000)
    assert unit.exposure() == {"SRE": 300_000}


def test_being_short_while_exports_are_cut_costs_the_proxy_price_too(plant):
    unit = plant().bid([14], 70).bid([20], 60)
    unit.call("export_curtailment", 14, 16, resource=None, proxy_ptid=61844)
    assert unit.exposure() == {"EXPORT_CURTAILMENT": None}
    for n in range(1, 13):
        ending = stamp(unit.day, 14 + n / 12)
        unit.public("realtime", interval_ending=ending, ptid=61844, lbmp=300 if n > 6 else 100)
    assert unit.exposure() == {"EXPORT_CURTAILMENT": 30 * 200}
    assert unit.sanction == (40, 4000)


def test_a_failed_delivery_is_prorated_by_the_hours_in_the_month(plant):
    unit = imported(plant).call("delivery_failure", 0, 96, "2025-05-31", delivered_mw=40)
    assert unit.exposure() == {"EXTERNAL_DELIVERY": 60 * 3000 * 72 / 720}


def firm(plant, day, **failure):
    unit = plant(day).rate(firm_mw=100, firm_factor=1, nonfirm_factor=0.8)
    return unit.add("firm_fuel", **{"firm_held_mw": 50, **failure})


@pytest.mark.parametrize(
    ("day", "failure", "month", "dollars"),
    [
        ("2025-06-10", "not_validated", "2025-12", 30_000),
        ("2026-04-10", "not_validated", "2025-12", 30_000),
        ("2026-05-10", "not_validated", "2025-12", None),
        ("2026-01-10", "not_maintained", "2026-01", 30_000),
        ("2026-02-10", "not_maintained", "2026-01", None),
        ("2025-01-10", "not_maintained", "2025-01", None),
    ],
)
def test_lost_firm_fuel_is_a_shortfall_from_may_2025(plant, day, failure, month, dollars):
    assert (
        firm(plant, day, fuel_failure=failure, month=month).exposure().get("FIRM_FUEL") == dollars
    )


def test_a_third_partys_fault_is_charged_at_the_plain_price(plant):
    unit = firm(
        plant, "2026-01-10", fuel_failure="not_maintained", month="2026-01", third_party="yes"
    )
    assert unit.exposure() == {"FIRM_FUEL": 20_000}


def test_a_shortfall_already_on_the_invoice_is_not_counted_twice(plant):
    unit = firm(plant, "2026-01-10", fuel_failure="not_maintained", month="2026-01")
    assert unit.change("capacity_sales", ucap_mw=104).exposure() == {"FIRM_FUEL": 30_000}
    assert unit.lines()["capacity_deficiency"] == "-12000.00"
