"""MST 5.12.6 and 5.12.14."""

import itertools

import pytest
from pytest import approx

from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.ucap.stacking import sustained_mw
from shadowbook.rules.capacity.working import estimates_in, value, working_of
from tests.capacity.plant import stamp


def test_ucap_is_the_lesser_rating_derated_and_rounded_down(plant):
    unit = plant().rate(cris_mw=90, derating_factor=0.062, accreditation_factor=0.95)
    assert unit.ucap == 80.1  # 90 × 0.95 × 0.938 = 80.199
    steps = {step.name: step.numbers for step in working_of(unit.qualified.ucap).steps}
    assert steps["unrounded UCAP"] == "90 × 0.95 × (1 − 0.062)"


@pytest.mark.parametrize(
    ("day", "ucap"),
    [("2021-04-30", 100), ("2021-05-01", 90), ("2024-04-30", 90), ("2024-05-01", 70)],
)
def test_the_factor_changes_with_the_date(plant, day, ucap):
    assert plant(day).rate(duration_hours=4, accreditation_factor=0.7).ucap == ucap


@pytest.mark.parametrize(
    ("table", "hours", "ucap"),
    [
        ("table_1", None, 100),
        ("table_1", 6, 100),
        ("table_1", 5, 90),
        ("table_1", 2, 45),
        ("table_2", 8, 100),
        ("table_2", 6, 90),
        ("table_2", 4, 75),
        ("table_2", 2, 37.5),
    ],
)
def test_the_duration_tables(plant, table, hours, ucap):
    assert (
        plant("2022-06-10").rate(duration_hours=hours).setting("duration_table", table).ucap == ucap
    )


def test_an_scr_has_a_duration_of_four_hours(plant):
    assert plant("2022-06-10", "scr").ucap == 90


@pytest.mark.parametrize("column", ["accreditation_factor", "derating_factor"])
def test_a_blank_factor_is_asked_for_and_never_guessed(plant, column):
    assert column.split("_")[0] in plant().rate(**{column: None}).ucap_lacks.lower()


FIRM = {"firm_mw": 60, "firm_factor": 1, "nonfirm_factor": 0.8, "accreditation_factor": None}


def test_partial_firm_fuel_blends_two_factors_from_may_2025(plant):
    assert plant("2025-05-01").rate(**FIRM).ucap == 92  # 60 + 40 × 0.8
    assert "Accreditation Factor" in plant("2025-04-30").rate(**FIRM).ucap_lacks


def test_a_dual_fuel_unit_is_firm_only_up_to_its_lower_test(plant):
    assert plant().rate(**FIRM, alternate_fuel_mw=50).ucap == 90  # 50 + 50 × 0.8
    assert plant().rate(**FIRM, alternate_fuel_mw=110).ucap == 100  # 60 + 50 × 0.8


def operated(unit, *seasons, skip=(), **figures):
    figures = {"service_hours": 200, "reserve_shutdown_hours": 400, "starts": 10, **figures}
    for month in (m for season in seasons for m in Season.named(season).months()):
        if str(month) not in skip:
            unit.add("operating_hours", month=str(month), **figures)
    return unit.rate(derating_factor=None)


def two_summers(plant, **more):
    """Each summer has SH 1,200, RSH 2,400 and 60 starts, so 1/T = 1/40 and 1/D = 1/20."""
    return operated(plant(), "Summer 2023", "Summer 2024", **more)


def test_eford_is_the_mean_of_two_like_periods(plant):
    unit = two_summers(plant).outage(0, 40, 100, "2024-07-01", outage_type="forced")
    unit.outage(0, 90, 50, "2024-08-01", outage_type="D1")
    # f = (1/40 + 1/40) / (1/20 + 1/20) = 0.5, and EFDH = 45. 2023 had no outage.
    assert unit.derating == approx((0.5 * 40 + 45 / 3) / (1200 + 0.5 * 40) / 2)


def test_unavailable_hours_with_no_outages_on_file_make_an_estimate(plant):
    unit = two_summers(plant)
    assert "1,632 hours of 2023-05" in estimates_in(unit.qualified.ucap)[0]  # 2 × (4,416 − 3,600)
    assert unit.outage(0, 40, 100, "2024-07-01", outage_type="RS").derating == 0


def test_an_outage_across_two_months_or_two_rows_is_one_outage(plant):
    unit = two_summers(plant).outage(0, 30, 100, "2024-07-31", outage_type="U1")
    assert unit.outage(30, 40, 100, "2024-07-31", outage_type="U1").derating == approx(
        20 / 1220 / 2
    )


def test_failed_starts_raise_the_demand_factor(plant):
    unit = two_summers(plant, attempted_starts=20)
    unit.outage(0, 40, 100, "2024-07-01", outage_type="forced")
    assert unit.derating == approx(24 / 1224 / 2)  # f = (1/40 + 1/20) / (1/40 + 1/10) = 0.6


@pytest.mark.parametrize(
    "cells",
    [
        {"outage_type": "planned"},
        {"outage_type": "MO"},
        {"outage_type": "forced", "beyond_step_up": "yes"},
        {"outage_type": "U1", "cause_code": 9300},
    ],
)
def test_planned_outages_and_failures_beyond_the_step_up_do_not_count(plant, cells):
    assert two_summers(plant).outage(0, 40, 100, "2024-07-01", **cells).derating == 0


def test_an_outage_of_no_type_counts_as_forced_and_says_so(plant):
    unit = two_summers(plant).outage(0, 40, 100, "2024-07-01")
    assert unit.derating == approx(20 / 1220 / 2)
    assert "no known type" in " ".join(estimates_in(unit.qualified.ucap))


def test_a_month_with_no_data_is_wholly_forced_out(plant):
    unit = two_summers(plant, skip=["2024-06"], service_hours=720, reserve_shutdown_hours=0)
    assert unit.derating == approx(1 / 6 / 2)
    assert "2024-06" in " ".join(estimates_in(unit.qualified.ucap))


def test_an_ineligible_month_gives_way_to_the_last_like_month(plant):
    unit = two_summers(plant, skip=["2024-07"]).outage(
        0, 99, 100, "2024-07-05", outage_type="mothball"
    )
    unit.outage(0, 40, 100, "2023-07-01", outage_type="forced")
    assert unit.derating == approx(20 / 1220)  # July 2023 now counts in both years


@pytest.mark.parametrize(
    ("day", "eford"), [("2021-04-30", 20 / 2420), ("2021-05-01", 20 / 1220 / 2)]
)
def test_before_may_2021_eford_is_taken_over_twelve_months(plant, day, eford):
    unit = operated(plant(day), "Summer 2019", "Winter 2019-20", "Summer 2020")
    assert unit.outage(0, 40, 100, "2020-07-01", outage_type="forced").derating == approx(eford)


def test_nyisos_own_figure_comes_before_ours(plant):
    assert two_summers(plant).rate(derating_factor=0.07).ucap == 93


def test_storage_is_derated_by_its_real_time_availability(plant):
    unit = operated(plant(type="storage", site="Hill"), "Summer 2023", "Summer 2024")
    unit.outage(0, 100, 50, "2024-07-01", outage_type="forced")
    unit.outage(0, 32, 100, "2023-07-01", outage_type="planned")
    unit.add(
        "bids", market="RT", hour_beginning="2024-08-01 10:00", mode="iso_fixed", uol_normal_mw=40
    )
    unit.public(
        "site_limits", site="Hill", hour_beginning="2024-08-01 11:00", injection_limit_mw=70
    )
    assert unit.derating == approx((5000 + 60 + 30) / (100 * (2 * 4416 - 32)))


def windy(plant, day, july):
    """In July of the year before, it made 80 MW in hour 13 and 16 MW in the other hours."""
    unit = plant(day, "wind").rate(derating_factor=None)
    for hour in range(12, 20):
        unit.add("meter", hour_beginning=stamp(july, hour), injection_mwh=80 if hour == 13 else 16)
    return unit


def test_intermittent_output_is_weighted_from_may_2021_to_april_2024(plant):
    assert windy(plant, "2020-06-10", "2019-07-10").ucap == 16
    assert windy(plant, "2021-05-01", "2020-07-10").ucap == 24  # 16 + 64 × 12.5%
    table_2 = windy(plant, "2023-06-10", "2022-07-10").setting("duration_table", "table_2")
    assert table_2.ucap == 22.4  # 16 + 64 × 10%
    assert "derating factor" in windy(plant, "2024-05-01", "2023-07-10").ucap_lacks


def test_winter_has_its_own_weights(plant):
    unit = plant("2024-04-30", "solar").rate(derating_factor=None)
    for hour in range(16, 22):
        unit.add(
            "output_history",
            hour_beginning=stamp("2023-01-10", hour),
            net_output_mw=32 * (hour == 16),
        )
    assert unit.ucap == 6  # 32 × 18.75%


def river(plant, day="2023-06-10"):
    """It made 10 MW in the top 20 hours of 2017, 20 MW in those of 2018, and so on."""
    unit = plant(day, "run_of_river").rate(derating_factor=None)
    for year in range(2017, 2023):
        for n, hour in enumerate(unit.peak_hours(f"{year}-07-10", 22)):
            unit.add(
                "output_history", hour_beginning=hour, net_output_mw=(year - 2016) * 10 * (n < 20)
            )
    return unit


def test_run_of_river_averages_five_years_of_peak_hours_until_may_2024(plant):
    assert river(plant).ucap == 40
    assert "derating factor" in river(plant, "2024-05-01").ucap_lacks


def test_run_of_river_skips_a_period_in_which_it_was_ineligible(plant):
    assert river(plant).outage(14, 15, 100, "2022-07-10", outage_type="ineligible").ucap == 30


def behind_the_meter(plant, **rating):
    unit = plant().rate(**{"injection_limit_mw": 90, "derating_factor": 0.1, **rating})
    return unit.setting("installed_reserve_margin", 0.2).setting("host_load_translation", 0.1)


@pytest.mark.parametrize(
    ("rating", "net_icap", "net_ucap"),
    [
        ({}, 40, 36),  # 100 × 0.9 − 60 × 0.9
        ({"injection_limit_mw": 30}, 30, 27),
        ({"cris_mw": 20}, 20, 18),
        ({"derating_factor": 0}, 40, 40),  # 100 − 54 is above Net-ICAP
    ],
)
def test_behind_the_meter_sells_what_its_host_leaves(plant, rating, net_icap, net_ucap):
    unit = behind_the_meter(plant, host_load_mw=50, **rating)
    assert (value(unit.qualified.icap), unit.ucap) == (approx(net_icap), net_ucap)


def test_the_host_load_is_its_top_20_in_new_yorks_top_40(plant):
    unit = behind_the_meter(plant, host_load_adjustment=1.25)
    assert "top 40 hours" in unit.ucap_lacks
    for n, hour in enumerate(unit.peak_hours("2024-07-10", 42)):
        unit.add("site_loads", hour_beginning=hour, metered_load_mw=99 if n >= 40 else 40 - n % 2)
    assert unit.ucap == 36


def test_an_aggregation_qualifies_for_what_its_members_can_sustain(plant):
    unit = plant(type="der_aggregation").rate(duration_hours=4)
    for member, mw, hours in (("a", 3, 2.9), ("b", 2, 2), ("c", 1, 6), ("d", 9, 0.5)):
        unit.add(
            "aggregation_members",
            capability_period=unit.season,
            member=member,
            member_mw=mw,
            member_hours=hours,
        )
    assert unit.ucap == 3  # a then b, with c throughout; d cannot fill an hour


@pytest.mark.parametrize(
    "members",
    [[(3, 1), (3, 1), (2, 1), (2, 1), (2, 1), (6, 2)], [(5, 3), (4, 2), (1.5, 1), (2, 2)]],
)
def test_the_stack_is_the_best_of_every_arrangement(members):
    def level(starts):
        placed = list(zip(members, starts, strict=True))
        return min(sum(mw for (mw, n), s in placed if s <= h < s + n) for h in range(4))

    best = max(map(level, itertools.product(*(range(5 - hours) for _, hours in members))))
    assert sustained_mw(members, 4) == (best, True)
