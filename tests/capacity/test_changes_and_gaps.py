"""A seller that changes, and inputs that are absent. Each MW short for a month costs $3,000."""

import pytest

from shadowbook.model.market_time import Span
from shadowbook.rules.capacity.working import estimates_in
from tests.support import CAPITL, write_rows


def status_of(unit, deficiency):
    """That of a deficiency on the invoice."""
    unit.add("statement", charge="capacity_deficiency", period=unit.month, amount=deficiency)
    found = unit.book.differences(unit.month)
    return found[found["charge"] == "capacity_deficiency"]["status"].tolist()


def test_a_retest_keeps_what_its_file_has_no_column_for(plant, tmp_path):
    """CRIS still holds it to 90 MW, and it still clears where its first row says."""
    unit = plant().rate(cris_mw=90, locality="LI").drop("capacity_prices")
    unit.public("capacity_prices", month=unit.month, locality="LI", spot_price=2)
    retest = {"resource": "Unit", "capability_period": unit.season, "from": "2025-06-01"}
    retest |= {"dmnc_mw": 105, "derating_factor": 0, "accreditation_factor": 1}
    unit.book.import_files(write_rows(tmp_path / "retest.csv", [retest]))
    assert unit.lines().get("capacity_deficiency") == "-30000.00"


def test_a_rating_that_begins_in_mid_month_is_marked(plant):
    unit = plant().rate(**{"from": "2025-06-15"})
    assert "from 2025-06-15" in " ".join(estimates_in(unit.qualified.ucap))


def test_a_derate_behind_the_meter_is_marked(plant):
    host = {"injection_limit_mw": 100, "host_load_mw": 10}
    unit = plant(sold=50).rate(**host)
    unit.setting("installed_reserve_margin", 0).setting("host_load_translation", 0)
    unit.add("ratings", **unit.tables["ratings"][0] | {"dmnc_mw": 50, "from": "2025-06-20"})
    assert unit.ucap == 40
    assert "from 2025-06-20" in " ".join(estimates_in(unit.qualified.ucap))


def with_hours(unit, months, share=1):
    for month in months:
        hours = len(Span.parse(month).hours()) * share
        unit.add(
            "operating_hours", month=month, service_hours=hours, reserve_shutdown_hours=0, starts=1
        )
    return unit.rate(derating_factor=None)


SUMMERS = [f"{year}-{month:02}" for year in (2023, 2024) for month in range(5, 11)]


@pytest.mark.parametrize("said_by", ["resources", "ratings"])
def test_a_unit_is_not_forced_out_before_it_started(plant, said_by):
    unit = with_hours(plant(), SUMMERS[3:])
    unit.add("ratings", capability_period="Summer 2023", dmnc_mw=100)
    unit.tables[said_by][-1]["from"] = "2023-08-01"
    assert "which NYISO gives a new unit" in unit.ucap_lacks


@pytest.mark.parametrize(("share", "is_marked"), [(1, False), (0.5, True)])
def test_storage_hours_in_no_record_are_marked(plant, share, is_marked):
    unit = with_hours(plant(type="storage"), SUMMERS, share)
    assert unit.derating == 0 and bool(estimates_in(unit.qualified.ucap)) == is_marked


def test_a_unit_that_retires_in_a_month_that_it_sold_is_not_called_compliant(plant):
    review = plant(retired="2025-06-20").review()
    assert not review.is_clean and "ineligible for part" in " ".join(review.sale_faults)


@pytest.mark.parametrize(("exported", "is_clean"), [(20, True), (30, False)])
def test_ucap_may_not_be_sold_both_here_and_outside(plant, exported, is_clean):
    unit = plant(sold=80).add("capacity_exports", month="2025-06", exported_mw=exported)
    assert unit.review().is_clean == is_clean


def test_lost_firm_fuel_is_not_silently_restored(plant):
    unit = plant("2026-02-10").rate(firm_mw=100, firm_factor=1, nonfirm_factor=0.7)
    unit.add("firm_fuel", month="2026-01", fuel_failure="not_maintained", firm_held_mw=0)
    assert not unit.review().is_clean and status_of(unit, -90_000) == ["incomplete"]
    unit.add("firm_fuel", month="2026-02", fuel_failure="restored", firm_held_mw=100)
    assert unit.review().is_clean and not estimates_in(unit.qualified.ucap)


def scr(plant, **enrolled):
    unit = plant(type="scr", sold=5).rate(dmnc_mw=5)
    usual = {"month": unit.month, "acl_basis": "metered", "acl_mw": 5}
    return unit.add("scr_enrollments", **usual | enrolled)


def test_an_scrs_own_deficiency_charge_is_not_disputed(plant):
    """MST 5.14.2.3.3: a fall of 2 MW that was reported after the sale costs $6,000."""
    unit = scr(plant, status_change_mw=2, status_report="after_sale")
    assert unit.exposure()["SCR_STATUS"] == 6000
    assert status_of(unit, -6000) == ["incomplete"]


def test_an_imports_own_deficiency_charge_is_not_disputed(plant):
    """MST 5.14.2.2: 100 MW for one day of thirty."""
    unit = plant(type="import").call("delivery_failure", 0, 24, delivered_mw=0)
    assert unit.exposure()["EXTERNAL_DELIVERY"] == 10_000
    assert status_of(unit, -10_000) == ["incomplete"]


def test_a_deficiency_with_no_such_ground_is_disputed(plant):
    assert status_of(plant(type="import"), -10_000) not in ([], ["incomplete"])


def test_a_change_of_status_with_no_mw_is_not_zero(plant):
    unit = scr(plant, status_report="before_sale")
    assert "status_change_mw" in " ".join(unit.review().lacks)


def test_a_site_is_checked_for_the_days_before_its_storage_left(plant):
    """The site offers 60 of the 100 MW owed, at $100 a MW."""
    site = {"site": "Farm", "site_injection_mw": 60, "site_withdrawal_mw": 100}
    unit = plant(type="storage", lower_limit_mw=-100, **site)
    unit.add("resources", resource="Sun", type="solar", ptid=CAPITL, **site)
    unit.add(
        "resources", type="storage", ptid=CAPITL, lower_limit_mw=-100, **{"from": "2025-06-20"}
    )
    for period in (unit.day, unit.month):
        found = [f.cents for f in unit.review(period).findings if str(f.day) == unit.day]
        assert found == [400_000]


def test_a_later_ptid_does_not_reprice_an_earlier_curtailment(plant):
    unit = plant(type="import").bid([14], 90).call("export_curtailment", 14, 15)
    unit.add("resources", type="import", ptid=61761, **{"from": "2025-07-01"})
    assert f"PTID {CAPITL}" in " ".join(unit.review().lacks)


@pytest.mark.parametrize("written", ["Retirement", "in mothball", "Forced, ICAP ineligible"])
def test_an_ineligible_state_is_known_anywhere_in_the_type(plant, written):
    assert plant().outage(0, 720, 100, day="2025-06-01", outage_type=written).ucap == 0
