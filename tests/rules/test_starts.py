"""Att. C 2.1, 2.2 and 4.1 to 4.3.

The unit bids $50 above a 40 MW minimum that costs $2,400 an hour, and $1,000 to start. An hour at
60 MW loses 3,400 − 60 × 30 = $1,600 Day-Ahead, and 3,400 − 60 × 40 = $1,000 in real time.
"""

import pytest

from tests.rules.test_guarantees import costly, reason

DAY, NEXT = "2025-06-02", "2025-06-03"


@pytest.fixture
def unit(scene):
    return costly(scene())


def bounds(unit, charge, period=DAY):
    (line,) = unit.book.settle(period).query("charge == @charge").itertuples()
    assert line.note.startswith("Estimated")
    return line.low, line.amount, line.high


@pytest.mark.parametrize("starts", [{}, {"starts": ""}])
def test_with_no_starts_given_each_run_has_one_in_both_guarantees(unit, starts):
    unit.schedule([9, 10, 15], 60, **starts).run([9, 10, 15], 60)
    assert (unit.paid("da_bpcg"), unit.paid("rt_bpcg")) == (3 * 1600 + 2 * 1000, 0)
    assert unit.explain("da_bpcg").note == ""


def test_a_start_that_is_given_is_not_counted_again(unit):
    unit.schedule(9, 60).schedule(10, 60, starts=1).schedule(15, 60, starts=0)
    assert unit.run([9, 10, 15], 60).paid("da_bpcg") == 3 * 1600 + 1000


def test_a_run_from_midnight_may_or_may_not_be_a_start(unit):
    unit.schedule([0, 5], 60).run([0, 5], 60)
    assert bounds(unit, "da_bpcg") == (4200, 4200, 5200)
    unit.run(-1, 0).rt(-1, lbmp=40)
    assert (unit.paid("da_bpcg"), unit.explain("da_bpcg").note) == (5200, "")


def test_a_unit_that_is_running_in_the_first_interval_may_have_started(unit):
    assert bounds(unit.run(0, 60).meter(0, 60), "rt_bpcg") == (1000, 1000, 2000)


def test_a_start_late_on_the_last_day_may_lead_into_the_next_days_schedule(unit):
    unit.run(23, 60, ending=range(35, 61, 5))
    assert "the next day is not on file" in unit.explain("rt_bpcg").note
    assert unit.paid("rt_bpcg") == 1500
    unit.bid(24, price_1=50, min_gen_mw=40, min_gen_cost=2400).schedule(24, 60, starts=1)
    assert unit.lines("rt_bpcg")[DAY] == 500


def test_a_unit_that_is_idle_at_midnight_needs_no_next_day(scene):
    unit = scene().bid(price_1=50).run(9, 60).meter(9, 60)
    assert (unit.paid("rt_bpcg"), unit.explain("rt_bpcg").note) == (600, "")


@pytest.mark.parametrize("day", ["2025-06-02", "2025-06-29", "2025-06-30"])
@pytest.mark.parametrize("hours", [2, 50])
def test_a_start_up_leads_into_a_day_ahead_start_over_any_midnight(scene, day, hours):
    ready = 23 + hours
    unit = costly(scene(day=day, days=4)).run(range(23, ready), 20).event("startup", 23, ready)
    unit.schedule(ready, 60, starts=1).run([ready, ready + 1], 60)
    lines = unit.book.settle("2025-06/2025-07").query("charge == 'rt_bpcg'")
    assert lines["amount"].tolist() == [1000]  # the hour beyond its schedule, and no start


def test_a_start_with_no_start_up_period_is_its_own(scene):
    unit = costly(scene(days=2)).run(range(22, 27), 60).schedule(26, 60, starts=1)
    assert unit.lines("rt_bpcg")[DAY] == 2 * 1000 + 1000


def test_self_commitment_during_the_start_up_costs_nothing(unit):
    unit.bid([6, 7, 8], "RT", mode="self_fixed").run([6, 7, 8], 20).event("startup", 6, 9)
    assert unit.schedule(9, 60, starts=1).run([9, 10, 11], 60).paid("rt_bpcg") == 2000


@pytest.mark.parametrize(("tested_until", "paid"), [(11, 0), (10, 1000 + 1000)])
def test_a_run_wholly_inside_testing_earns_no_start(unit, tested_until, paid):
    assert unit.run([9, 10], 60).event("testing", 9, tested_until).paid("rt_bpcg") == paid


@pytest.mark.parametrize(("ending", "bid"), [([55, 60], 1000), ([60], 7000)])
def test_a_start_at_minute_55_takes_the_next_hours_bid(unit, ending, bid):
    unit.bid(10, startup_cost=7000).rt([9, 10], lbmp=60).bid(price_1=60)
    assert unit.run(9, 40, ending=ending).run(10, 40).paid("rt_bpcg") == bid


@pytest.mark.parametrize(("until", "start"), [(8, 1000), (9, 0)])
def test_an_sre_loses_its_bid_only_where_it_adjoins_a_day_ahead_run(unit, until, start):
    unit.schedule(9, 60, starts=0).run(range(5, 10), 60).event("sre", 5, until)
    assert unit.paid("rt_bpcg") == 4 * 1000 + start


def test_a_self_committed_level_above_the_schedule_bars_the_day(unit):
    unit.schedule(9, 60, starts=1).run(9, 80).bid(9, mode="self_flexible", self_commit_mw=60)
    assert unit.paid("rt_bpcg") == 20 * 10
    assert "self-committed in hour 9" in reason(unit.bid(9, self_commit_mw=61), "rt_bpcg")


def test_an_hour_run_with_no_bid_on_file_may_have_been_self_committed(unit):
    unit.run(9, 60).meter(9, 60).schedule(15, 60, starts=0).run(15, 60).drop("bids", (15, "DA"))
    unit.run(14, 60).schedule(14, 60).meter([14, 15], 60)
    assert bounds(unit, "rt_bpcg") == (0, 2000, 2000)


def overnight(scene, until, **resource):
    unit = costly(scene(days=2, **resource)).schedule(range(22, until), 60)
    return unit.run(range(22, until), 60)


@pytest.mark.parametrize(("until", "second_day"), [(26, None), (27, 3 * 1600)])
def test_a_day_that_only_finishes_a_minimum_run_has_no_guarantee(scene, until, second_day):
    paid = overnight(scene, until, min_run_hours=4).lines("da_bpcg")
    assert (paid[DAY], paid.get(NEXT)) == (2 * 1600 + 1000, second_day)


def test_a_guarantee_paid_on_a_carried_run_is_inside_the_range(scene):
    unit = overnight(scene, 26, min_run_hours=4)
    unit.add("statement", resource="Unit", charge="da_bpcg", period=NEXT, amount=3200)
    (line,) = unit.book.differences(NEXT).query("charge == 'da_bpcg'").itertuples()
    assert (line.status, line.low, line.high) == ("within_range", 0, 3200)


def test_a_commitment_of_its_own_keeps_the_days_guarantee(scene):
    unit = overnight(scene, 26, min_run_hours=4).schedule(40, 60).run(40, 60)
    assert unit.lines("da_bpcg")[NEXT] == 3 * 1600 + 1000


def test_with_no_minimum_run_time_the_carry_over_is_not_known(scene):
    assert bounds(overnight(scene, 26), "da_bpcg", NEXT) == (0, 3200, 3200)


def test_two_starts_aborted_on_one_day_are_both_paid(scene):
    unit = scene(startup_minutes=72 * 60).bid(-40, startup_cost=9000).bid(2, startup_cost=3600)
    unit.event("aborted_start", -40, 2).event("aborted_start", 2, 8)
    assert unit.paid("aborted_start_bpcg") == 9000 * 42 / 72 + 3600 * 6 / 72


def test_a_mitigated_bid_with_no_start_up_cost_keeps_the_submitted_one(scene):
    unit = scene(startup_minutes=72 * 60).bid(-40, startup_cost=9000).bid(-40, "DA_mitigated")
    assert unit.event("aborted_start", -40, 8).paid("aborted_start_bpcg") == 6000
