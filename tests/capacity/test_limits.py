"""What a resource may sell, and when. At a spot price of $2, a MW for a month is $3,000."""

from datetime import date

import pytest

from shadowbook.rules.capacity.working import estimates_in
from tests.capacity.plant import stamp
from tests.capacity.test_scr import month_of, scr

ALL_DAY = range(24)


def selling(unit, *months, mw=100, locality="NYCA", spot=2):
    for month in months:
        unit.add("capacity_sales", month=month, auction="strip", ucap_mw=mw, price=4)
        unit.public("capacity_prices", month=month, locality=locality, spot_price=spot)
    return unit


def shortfalls(unit, period="2025-06/2025-08"):
    return [month.shortfall_mw for month in unit.review(period).months]


def rerated(unit, day, mw):
    rating = {"from": day, "dmnc_mw": mw, "derating_factor": 0, "accreditation_factor": 1}
    return unit.add("ratings", capability_period=unit.season, **rating)


@pytest.mark.parametrize("day", ["2025-07-01", "2025-07-20"])
def test_a_july_derate_leaves_june_as_it_was(plant, day):
    unit = rerated(selling(plant(), "2025-07", "2025-08"), day, 90)
    assert shortfalls(unit) == [0, 10, 10]
    lines = unit.book.settle("2025-06/2025-07").query("charge == 'capacity_deficiency'")
    assert lines[["period", "amount"]].to_numpy().tolist() == [["2025-07", -30_000]]
    assert ("whole month" in lines["note"].iloc[0]) == (day == "2025-07-20")


def test_an_increase_counts_from_the_next_month(plant):
    unit = selling(plant(), "2025-07", "2025-08").rate(dmnc_mw=90)
    assert shortfalls(rerated(unit, "2025-07-20", 100)) == [10, 10, 0]


def test_a_rating_does_not_hold_before_its_day(plant):
    assert "the rating for Summer 2025" in plant().rate(**{"from": "2025-07-01"}).ucap_lacks


def test_a_new_zone_prices_only_the_months_from_then(plant):
    unit = selling(plant(sold=101), "2025-07", mw=101, locality="NYC", spot=10)
    unit.add("resources", type="generator", ptid=61761, **{"from": "2025-07-01"})
    charged = [month.deficiency_cents / 100 for month in unit.review("2025-06/2025-07").months]
    assert charged == [-3000, -15_000]


@pytest.mark.parametrize("life", [{"retired": "2025-06-01"}, {"from": "2025-07-01"}])
def test_a_unit_out_of_service_qualifies_for_nothing_and_owes_no_bids(plant, life):
    unit = plant(**life).unbid(*ALL_DAY)
    assert (unit.ucap, unit.sanction) == (0, (0, 0))
    assert unit.lines()["capacity_deficiency"] == "-300000.00"


@pytest.mark.parametrize("state", ["mothball", "IR", "ICAP Ineligible Forced Outage"])
def test_an_ineligible_unit_is_short_of_all_that_it_sold(plant, state):
    unit = plant().outage(0, 24 * 90, 100, "2025-05-01", outage_type=state)
    assert unit.lines()["capacity_deficiency"] == "-300000.00"
    assert "sold more UCAP than qualified" in unit.review().verdict


def test_a_month_that_is_partly_ineligible_is_marked(plant):
    unit = plant().outage(0, 24 * 90, 100, "2025-06-20", outage_type="mothball")
    assert unit.ucap == 100
    assert "part of 2025-06" in estimates_in(unit.qualified.ucap)[0]


def test_cover_that_was_bought_need_not_be_bid(plant):
    unit = plant().rate(dmnc_mw=80).bid(ALL_DAY, 80)
    assert unit.sanction == (20, 2000)
    assert unit.add("capacity_purchases", month=unit.month, purchased_mw=20).review().is_clean
    unit.change("capacity_purchases", purchased_mw=120)
    assert unit.review().months[0].obligation_mw == 0


@pytest.mark.parametrize("kind", ["RS", "NC", "Reserve shutdown"])
def test_a_reserve_shutdown_covers_nothing(plant, kind):
    assert plant().unbid(3).outage(0, 24, 100, outage_type=kind).sanction == (100, 10_000)


@pytest.mark.parametrize(("second_from", "short"), [(3.5, 30), (3.25, 0)])
def test_outages_cover_what_is_out_at_one_moment(plant, second_from, short):
    unit = plant().bid([3], 40).outage(3, 3.5, 30).outage(second_from, 4, 30)
    assert unit.sanction == (short, short * 100)


def test_capacity_added_on_an_early_test_is_short_by_no_more_than_was_added(plant):
    unit = plant().rate(dmnc_mw=70)
    assert shortfalls(unit.rate(previous_ucap_mw=85), unit.month) == [15]
    assert shortfalls(unit.rate(previous_ucap_mw=0), unit.month) == [30]


def test_external_rights_are_reduced_by_their_interfaces_availability(plant):
    unit = plant(type="import", ptid=61844).rate(edr_mw=80, derating_factor=0.1)
    assert "edr_availability" in unit.ucap_lacks
    assert unit.rate(edr_availability=0.95).ucap == 68.4  # 80 × 0.95 × 0.9


@pytest.mark.parametrize(
    ("rating", "fault"),
    [
        ({"rmr": "yes"}, "only in the spot auction"),
        ({"edr_mw": 100, "edr_availability": 1, "locality": "NYC"}, "not be sold in a Locality"),
        ({"dmnc_mw": 0.9}, "below the 1 MW"),
    ],
)
def test_the_limits_on_sales(plant, rating, fault):
    review = plant(sold=0.5).rate(**rating).review()
    assert fault in review.sale_faults[0]
    assert not review.is_clean


def test_an_import_on_an_sre_request_must_bid_at_the_floor(plant):
    unit = plant(type="import", ptid=61844).call("sre_request", 14, 15, delivered_mw=100)
    unit.bid([14], market="RT", mw_1=60, price_1=-1000, mw_2=100, price_2=20)
    (breach,) = unit.finding.breaches
    assert (breach.short_mw, unit.sanction) == (40, (0, 0))
    assert unit.bid([14], market="RT", mw_1=100, price_1=-1000).review().is_clean


def test_firm_fuel_that_was_not_validated_limits_sales_from_december_until_restored(plant):
    unit = plant("2025-11-10", sold=70).rate(firm_mw=100, firm_factor=1, nonfirm_factor=0.7)
    unit.add("firm_fuel", month="2025-12", fuel_failure="not_validated", firm_held_mw=0)
    unit.add("firm_fuel", month="2026-02", fuel_failure="restored", firm_held_mw=50)
    left = [unit.spot(period=month).offers[0].mw for month in ("2025-11", "2026-01", "2026-03")]
    assert left == [100 - 70, 70, 85]


@pytest.mark.parametrize(
    ("kind", "zone", "hours", "ucap"),
    [
        ("storage", "F", 4, 78.9),
        ("storage", "K", 2, 52.6),
        ("solar", "J", None, 12),
        ("wind", "G", None, 16.6),
    ],
)
def test_a_blank_accreditation_factor_is_taken_at_second_hand_for_2025_26(
    plant, kind, zone, hours, ucap
):
    rating = {"accreditation_factor": None, "duration_hours": hours}
    unit = plant(type=kind, zone=zone).rate(**rating)
    assert unit.ucap == ucap
    assert "second hand" in estimates_in(unit.qualified.ucap)[0]
    assert "Accreditation" in plant("2026-05-01", kind, zone=zone).rate(**rating).ucap_lacks


def test_an_aggregation_has_the_duties_of_its_members(plant):
    assert (
        plant(type="der_aggregation").rate(aggregation_of="solar").unbid(*ALL_DAY).review().is_clean
    )
    for day, short in (("2024-04-10", 100), ("2024-05-10", 0)):
        unit = plant(day, "der_aggregation", 90).rate(
            aggregation_of="storage", duration_hours=4, accreditation_factor=0.9
        )
        assert unit.unbid(13 if short == 0 else 16).sanction[0] == short


def test_a_member_counts_in_the_months_that_it_belongs(plant):
    unit = selling(plant(type="der_aggregation", sold=1), "2025-07", "2025-08", mw=1).rate(
        duration_hours=4
    )
    member = {"capability_period": unit.season, "member_hours": 4}
    unit.add("aggregation_members", member="a", member_mw=3, last_month="2025-07", **member)
    unit.add("aggregation_members", member="b", member_mw=2, first_month="2025-07", **member)
    assert [month.ucap_mw for month in unit.review("2025-06/2025-08").months] == [3, 5, 2]


def test_an_scr_qualifies_for_no_more_than_its_net_acl(plant):
    unit = scr(plant, acl_mw=6, status_change_mw=4, status_report="before_sale")
    assert unit.lines()["capacity_deficiency"] == "-9000.00"


def test_an_scr_with_no_enrollment_and_no_test_names_both(plant):
    review = plant(type="scr", sold=5).review()
    assert "the enrollment" in review.missing and "event or test" in review.missing
    assert "Every" not in review.verdict


def test_a_few_days_of_market_totals_are_not_a_seasons_peak_hours(plant):
    unit = scr(plant)
    for hour in range(24 * 7):
        unit.public("hourly_totals", hour_beginning=stamp("2024-05-01", hour), nyca_load_mwh=hour)
    assert month_of(unit).peak_hours == []


def test_late_data_counts_as_no_performance(plant):
    unit = scr(plant, acl_mw=8).add("scr_reports", called_on="2025-06-10", reported_on="2025-08-25")
    assert unit.exposure() == {"SCR_PORTFOLIO": 5 * 3000}
    assert unit.change("scr_reports", reported_on="2025-08-24").exposure() == {}


@pytest.mark.parametrize(
    ("earlier", "limit"),
    [(None, "10 MW: its ACL"), ("2024-07", "8 MW: its most"), ("2025-05", "8 MW: that of")],
)
def test_a_small_incremental_acl_does_not_raise_the_icap(plant, earlier, limit):
    unit = scr(plant, sold=11, acl_mw=10, incremental_mw=2.5)
    if earlier:
        selling(unit, earlier, mw=8).add(
            "scr_enrollments", month=earlier, acl_basis="metered", acl_mw=10
        )
        unit.add(
            "ratings",
            capability_period="Summer 2024",
            dmnc_mw=10,
            derating_factor=0,
            accreditation_factor=1,
        )
    (fault,) = month_of(unit).faults
    assert limit in fault


def test_an_aggregators_small_shortfalls_are_added_up_before_they_are_rounded(plant):
    status = {"acl_mw": 9, "status_change_mw": 0.09, "status_report": "after_sale"}
    unit = scr(plant, best=50, **status)
    for name in "ABCD":
        unit.add("resources", resource=name, type="scr", ptid=61757)
        unit.add("ratings", **unit.tables["ratings"][0] | {"resource": name})
        unit.add("capacity_sales", **unit.tables["capacity_sales"][0] | {"resource": name})
        unit.add("scr_enrollments", resource=name, month=unit.month, acl_basis="metered", **status)
    assert unit.exposure() == {"SMALL_SHORTFALLS": 0.4 * 3000}  # 5 × 0.09 = 0.45


def test_with_no_zone_the_reserve_duty_is_not_known(plant):
    unit = plant(ptid=24000).rate(locality="NYCA", ten_minute_mw=50)
    assert "its zone" in unit.review().missing


def test_the_verdict_speaks_of_coming_days_as_coming_and_its_figures_are_the_tables(plant):
    unit = plant().bid([3], 90).rate(dmnc_mw=99)
    unit.add("late_filings", filing="dmnc_test", due_on="2025-06-01", provided_on="2025-06-04")
    assert unit.review(today=date(2025, 6, 9)).verdict == (
        "The bids for 1 coming day fall short. NYISO may charge up to $1,500.00: $1,000.00 in "
        "daily sanctions and $500.00 in other exposure, apart from the invoice. Unit sold more "
        "UCAP than qualified, for a deficiency of $3,000.00 on the invoice."
    )
    assert "was not met on 1 day" in unit.review(today=date(2025, 6, 10)).verdict


@pytest.mark.parametrize(("period", "days"), [("2025", 60), ("2025-06-29/2025-07-02", 4)])
def test_a_year_or_a_run_of_days_is_checked_month_by_month(plant, period, days):
    unit = selling(plant(), "2025-07", mw=50, spot=3.1)
    table = unit.book.capacity(period)
    assert len(table) == days
    assert set(table["sanction"]) == {10_000, 7500}  # 50 × 1.5 × 3,100 / 31
