"""MST 5.12.7. In a month of 30 days, each MW short costs $100."""

import math
from datetime import date

import pytest

from shadowbook.rules.capacity.availability.duties import Duty
from tests.capacity.plant import stamp

ALL_DAY = range(24)


def test_a_unit_that_bids_every_hour_is_clean(plant):
    review = plant().review()
    assert review.is_clean
    assert review.verdict == "Every capacity duty was met."


def test_only_the_days_worst_hour_is_charged_and_the_finding_gives_its_cure(plant):
    unit = plant().bid([3], 90).bid([4], 70)
    assert unit.sanction == (30, 3000)
    assert "hours beginning 3 to 4" in unit.finding.note
    assert "normal upper limit of at least 100 MW" in unit.finding.note
    assert unit.finding.working == "1.5 × $2.00 × 1,000 / 30 days × 30 MW = $3,000.00"
    assert "declare 30 MW out" in unit.finding.note


def test_an_hour_with_no_day_ahead_bid_offers_nothing(plant):
    assert plant().unbid(7).bid([7], market="RT").sanction == (100, 10_000)


@pytest.mark.parametrize(("type", "short"), [("generator", 88.8), ("import", 88)])
def test_the_obligation_is_the_ice_rounded_down(plant, type, short):
    unit = plant(type=type, sold=60).rate(derating_factor=0.1).unbid(0)
    unit.add("capacity_sales", month=unit.month, auction="bilateral", ucap_mw=20)
    assert unit.sanction == (short, short * 100)  # 80 / 0.9 = 88.89


def test_float_noise_does_not_lower_the_obligation(plant):
    assert plant(sold=57).rate(derating_factor=0.43).unbid(0).sanction[0] == 100


def test_a_bilateral_schedule_stands_in_for_the_bid_but_does_not_add_to_it(plant):
    unit = plant().bid([5], 60)
    unit.add("schedules", hour_beginning=stamp(unit.day, 5), energy_mw=70, bilateral_mw=70)
    assert unit.sanction == (30, 3000)


def test_every_outage_that_overlaps_the_hour_counts_in_full(plant):
    assert plant().bid([5], 50).outage(5.9, 6, 20).outage(5.9, 7, 25).sanction == (5, 500)


def test_an_outage_that_only_touches_the_hour_does_not_count(plant):
    assert plant().bid([5], 50).outage(3, 5, 50).outage(6, 7, 50).sanction == (50, 5000)


def test_an_outage_from_an_earlier_month_still_counts(plant):
    assert plant().unbid(5).outage(0, 24 * 60, 100, day="2025-05-01").review().is_clean


@pytest.mark.parametrize(
    ("day", "expected"), [("2025-04-30", (0, 0)), ("2025-05-01", (31, 3000))]
)  # May has 31 days
def test_the_emergency_limit_counts_only_before_may_2025(plant, day, expected):
    assert plant(day).bid([9], 69, 100).sanction == expected


def test_a_blank_emergency_limit_is_the_normal_one(plant):
    assert plant("2025-04-30").bid([9], 80).sanction == (20, 2000)


@pytest.mark.parametrize(("normal", "short"), [(85, 0), (84, 16)])
def test_duct_firing_keeps_the_emergency_limit_within_its_allowance(plant, normal, short):
    assert plant().rate(duct_firing_mw=15).bid([9], normal, 100).sanction[0] == short


@pytest.mark.parametrize(("fixed_block", "short"), [("yes", 0), ("no", 5)])
def test_peak_firing_is_allowed_only_to_a_block_loaded_unit(plant, fixed_block, short):
    unit = plant(fixed_block=fixed_block).rate(peak_firing_mw=5).bid([9], 95, 100)
    assert unit.sanction[0] == short


@pytest.mark.parametrize(
    "kind", [{"type": "wind"}, {"type": "solar"}, {"type": "scr"}, {"exemption": "municipal"}]
)
def test_the_exempt_need_not_bid(plant, kind):
    review = plant(**kind).unbid(*ALL_DAY).review()
    assert not review.findings
    assert review.is_clean == (kind != {"type": "scr"})  # which still lacks its enrollment


@pytest.mark.parametrize("type", ["run_of_river", "landfill_gas", "der_aggregation"])
def test_the_rest_must(plant, type):
    assert plant(type=type).unbid(0).sanction == (100, 10_000)


@pytest.mark.parametrize(
    ("day", "duration", "first", "last"),
    [
        ("2025-10-31", 4, 13, 18),
        ("2025-11-01", 4, 16, 21),
        ("2025-06-10", 8, 12, 19),
        ("2025-11-02", 8, 14, 21),  # the 25-hour day
        ("2025-03-09", 2, 16, 21),  # the 23-hour day
    ],
)
def test_limited_storage_owes_the_whole_window(plant, day, duration, first, last):
    unit = plant(day, "storage", lower_limit_mw=-100).rate(duration_hours=duration)
    checked = unit.review().checks["Unit"]
    owed = checked.calendar.clock_hours[checked.obligation_mw > 0]
    assert owed.tolist() == list(range(first, last + 1))


def storage(plant, **rating):
    return plant(type="storage", lower_limit_mw=-80).rate(**rating)


def test_only_window_hours_count_toward_limited_storages_sanction(plant):
    assert storage(plant, duration_hours=4).unbid(12, 19).bid([18], 90).sanction == (10, 1000)


def test_outside_the_window_it_owes_its_withdrawal_range(plant):
    unit = storage(plant, duration_hours=4).bid([2], 0, lower_limit_mw=-50)
    (breach,) = unit.finding.breaches
    assert (breach.duty, breach.short_mw, unit.finding.cents) == (Duty.WITHDRAWAL, 30, 0)
    assert "lower limit of −80 MW" in breach.cure
    assert not unit.review().is_clean


def test_storage_with_no_limit_owes_both_ranges_in_every_hour(plant):
    assert storage(plant).bid([2], 90, lower_limit_mw=-55).sanction == (25, 2500)
    assert storage(plant).bid([2], 60, lower_limit_mw=-55).sanction == (40, 4000)


def test_an_unknown_lower_limit_is_missing_and_not_zero(plant):
    finding = plant(type="storage").finding
    assert "lower limit" in finding.missing
    assert finding.cents != finding.cents
    assert not finding.breaches


def test_storage_that_outlasts_the_window_owes_adjoining_hours_too(plant):
    checked = storage(plant, duration_hours=10).review().checks["Unit"]
    assert checked.calendar.clock_hours[checked.obligation_mw > 0].tolist() == list(range(11, 21))


def test_table_2_and_the_users_own_window_move_the_hours(plant):
    def unit():
        return storage(plant, duration_hours=4).bid([19], 90)

    assert unit().setting("duration_table", "table_2").sanction == (10, 1000)
    assert unit().setting("peak_window_6h_summer_last", 19, "2025-06-10").sanction == (10, 1000)
    assert unit().setting("peak_window_6h_summer_last", 19, "2025-06-11").sanction == (0, 0)


def test_another_limited_resource_owes_its_best_run_in_the_window(plant):
    unit = plant().rate(duration_hours=4).unbid(*range(15), *range(19, 24))
    assert unit.review().is_clean
    # Hours 13 to 18 now offer 0, 80, 100, 100, 100 and 70. The best four are 14 to 17.
    assert unit.bid([14], 80).bid([18], 70).sanction == (20, 2000)


def test_a_duration_longer_than_the_window_owes_adjoining_hours_too(plant):
    unit = plant().rate(duration_hours=10).unbid(*range(11), *range(21, 24))
    assert unit.review().is_clean
    assert [b.short_mw for b in unit.unbid(20).finding.breaches] == [100]
    assert unit.sanction == (0, 0)  # MST 5.12.12.2 counts only the window
    assert unit.bid([12], 95).sanction == (5, 500)


def colocated(plant, **site):
    """100 MW of 4-hour storage, beside solar whose 5 MW sale has an ICE of 50 MW."""
    unit = plant(type="storage", lower_limit_mw=-80, site="Hill", **site).rate(duration_hours=4)
    unit.add("resources", resource="Sun", type="solar", ptid=61757, site="Hill")
    unit.add(
        "ratings",
        resource="Sun",
        capability_period=unit.season,
        dmnc_mw=50,
        derating_factor=0,
        accreditation_factor=0.1,
    )
    return unit.add(
        "capacity_sales", resource="Sun", month=unit.month, auction="spot", ucap_mw=5, price=2
    )


def limited(plant, hour, injection, withdrawal=80, derate=None):
    unit = colocated(plant, site_injection_mw=150, site_withdrawal_mw=80)
    return unit.public(
        "site_limits",
        site="Hill",
        hour_beginning=stamp(unit.day, hour),
        derate_mw=derate,
        injection_limit_mw=injection,
        withdrawal_limit_mw=withdrawal,
    )


def test_a_site_must_offer_room_for_both_resources(plant):
    assert limited(plant, 14, 120, derate=10).sanction == (20, 2000)
    assert limited(plant, 3, 50).sanction == (0, 0)  # outside the window, the solar alone
    assert limited(plant, 3, 50, withdrawal=-65).sanction == (15, 1500)


def test_a_site_is_the_same_in_any_spelling(plant):
    unit = (
        limited(plant, 14, 120).change("site_limits", site="HILL").change("resources", site="hill")
    )
    assert unit.sanction == (30, 3000)


def test_with_no_hourly_limit_the_sites_standing_one_counts(plant):
    assert colocated(plant, site_injection_mw=145, site_withdrawal_mw=80).sanction == (5, 500)


@pytest.mark.parametrize(("bid", "short"), [(90, 30), (60, 40)])
def test_only_the_greater_of_the_site_and_bid_sanctions_is_charged(plant, bid, short):
    assert limited(plant, 14, 120).bid([14], bid).sanction == (short, short * 100)


def test_a_site_with_no_limit_on_file_is_not_called_compliant(plant):
    assert "injection limit of site Hill" in colocated(plant).finding.missing


def test_an_sre_request_must_be_bid_in_real_time(plant):
    unit = plant().bid([15, 16], 60, market="RT")
    assert unit.review().is_clean
    assert unit.call("sre_request", 14, 16, excused_mw=15).sanction == (25, 2500)
    assert unit.finding.breaches[0].duty is Duty.SRE_BID


def reserve_failures(unit):
    return [(b.duty, b.short_mw, f.cents) for f in unit.review().findings for b in f.breaches]


@pytest.mark.parametrize(
    "bid",
    [{}, {"nonsync_price": 1, "mode": "self_fixed"}, {"market": "RT", "mode": "iso_fixed"}],
)
def test_a_unit_in_the_east_must_offer_its_ten_minute_reserve(plant, bid):
    unit = plant().rate(ten_minute_mw=40).bid(ALL_DAY, nonsync_price=0)
    assert reserve_failures(unit) == []
    assert reserve_failures(unit.bid([8], **bid)) == [(Duty.RESERVE, 40, 0)]


@pytest.mark.parametrize("resource", [{"zone": "E"}, {"exemption": "district_steam"}])
def test_the_west_and_district_steam_need_not(plant, resource):
    assert reserve_failures(plant(**resource).rate(ten_minute_mw=40)) == []


@pytest.mark.parametrize(
    ("resource", "locality"),
    [
        ({"zone": "F"}, "NYCA"),
        ({"zone": "G"}, "G-J"),
        ({"zone": "I"}, "G-J"),
        ({"zone": "J"}, "NYC"),
        ({"zone": "K"}, "LI"),
        ({"zone": "J", "type": "import"}, "NYCA"),
    ],
)
def test_each_zone_takes_its_localitys_price(plant, resource, locality):
    unit = plant(**resource).bid([0], 99).drop("capacity_prices")
    unit.public("capacity_prices", month=unit.month, locality=locality, spot_price=6)
    assert unit.sanction == (1, 300)


@pytest.mark.parametrize("type", ["generator", "wind"])
@pytest.mark.parametrize(
    ("kind", "words"),
    [("ratings", "rating for Summer 2025"), ("capacity_prices", "NYCA spot price")],
)
def test_sales_with_an_input_missing_are_never_compliant(plant, type, kind, words):
    unit = plant(type=type).drop(kind)
    assert not unit.review().is_clean
    assert "met" not in unit.review().verdict
    (row,) = unit.desk.sanctions(unit.day).to_dict("records")
    assert row["sanction"] is None
    assert words in row["note"]


def test_with_no_spot_price_the_mw_are_still_given(plant):
    finding = plant().bid([0], 90).drop("capacity_prices").finding
    assert finding.short_mw == 10
    assert math.isnan(finding.cents)


def test_a_seller_with_no_zone_or_no_resource_row_is_a_gap(plant):
    unit = plant(ptid=23_500)
    unit.add("capacity_sales", resource="Other", month=unit.month, auction="spot", ucap_mw=1)
    assert [str(gap) for gap in unit.review().gaps] == [
        "Unit: missing its zone (resources file).",
        "Other: missing its row in the resources file.",
    ]


def test_days_after_tomorrow_are_checked_only_once_they_have_bids(plant):
    unit = plant("2025-06-10").bid([0], 90)
    review = unit.review("2025-06", today=date(2025, 6, 2))
    assert [(f.day.day, f.short_mw) for f in review.findings] == [
        (1, 100),
        (2, 100),
        (3, 100),
        (10, 10),
    ]


def test_tomorrows_bids_are_checked_with_the_dollars_at_risk(plant):
    unit = plant()
    unit.desk.fix_today(date(2025, 6, 9))
    assert unit.desk.tomorrow().is_clean
    unit.unbid(4).desk.fix_today(date(2025, 6, 9))
    assert "up to $10,000.00 at risk" in unit.desk.tomorrow().text
