"""What must hold of the guarantees in any book. Each seed makes a unit and two days."""

import random

import pytest

from shadowbook.model.market_time import Span

SEEDS = range(4)
MONTH_END, START = "2025-06-30", 1_000_000


def stretches(rng, hours=48):
    """Runs of hours, with at least three idle hours before each."""
    found, at = [], rng.randint(4, 9)
    while at < hours - 2:
        found.append(range(at, min(at + rng.randint(1, 9), hours - 1)))
        at = found[-1].stop + rng.randint(4, 7)
    return found


def total(unit, *charges):
    lines = unit.book.settle("2025-06/2025-07")
    return sum(lines["amount"][lines["charge"].isin(charges)])


@pytest.mark.parametrize("seed", SEEDS)
def test_no_start_is_paid_twice(scene, seed):
    """Energy is bid at its price in both markets, so all that is paid is starts."""
    rng, unit = random.Random(seed), scene(day=MONTH_END, days=2)
    unit.bid(price_1=30, startup_cost=START).rt(unit.hours, lbmp=30)
    runs = stretches(rng)
    for run in runs:
        unit.run(run, 50)
        if rng.random() < 0.75:
            unit.schedule(run, 50)
            early, first = rng.choice([0, 1, 2, 3]), run[0]
            if rng.random() < 0.5:
                unit.schedule(first, 50, starts=1)
            unit.run(range(first - early, first), 20)
            if early > 1:
                unit.event(rng.choice(["startup", "sre"]), first - early, first)
    assert total(unit, "da_bpcg", "rt_bpcg") == len(runs) * START


@pytest.mark.parametrize("seed", SEEDS)
def test_a_unit_that_runs_to_schedule_at_a_profit_has_no_guarantee(scene, seed):
    rng, unit = random.Random(seed), scene(day=MONTH_END, days=2, min_run_hours=1)
    low = rng.choice([0, 20, 40])
    unit.bid(price_1=20, min_gen_mw=low, min_gen_cost=low * 25, startup_cost=rng.randint(0, 200))
    for hour in (hour for run in stretches(rng) for hour in run):
        mw = rng.randint(40, 100)
        unit.schedule(hour, mw).run(hour, mw).rt(hour, lbmp=rng.randint(-20, 300))
    assert total(unit, "da_energy") > 0
    assert total(unit, "da_bpcg", "rt_bpcg", "event_bpcg") == 0


def sure_lines(unit):
    lines = unit.book.file.ledger.lines(Span.parse("2025-06"))
    found = {(line.charge, line.start): line for line in lines.itertuples()}
    return found, {key for key, line in found.items() if line.note}


@pytest.mark.parametrize("seed", range(7))
def test_a_later_month_changes_no_unmarked_line_of_an_earlier_one(scene, seed):
    def made(days):
        rng, unit = random.Random(seed), scene(day=MONTH_END, days=days, min_run_hours=3)
        first, scheduled_from = rng.choice([20, 22, 23]), rng.choice([20, 22, 24, 25])
        event = rng.choice(["startup", "sre", None])
        for hour in range(48):
            costs = {"min_gen_cost": rng.randint(1500, 3000), "startup_cost": rng.randint(1, 9000)}
            price, raised, asked = rng.randint(20, 60), rng.random() < 0.3, rng.choice([45, 60, 80])
            if hour in unit.hours:
                unit.bid(hour, price_1=price, min_gen_mw=40, **costs)
                unit.bid(
                    hour, "RT", price_1=price + 9 * raised * (hour > 23), min_gen_mw=40, **costs
                )
                if max(first, scheduled_from) <= hour < 30:
                    unit.schedule(hour, 60)
                on = asked * (first <= hour < 30)
                unit.run(hour, on).meter(hour, on).rt(hour, lbmp=rng.randint(10, 90))
        return unit.event(event, first, 24) if event else unit

    (before, marked), (after, _) = sure_lines(made(1)), sure_lines(made(2))
    unmarked = (before.keys() | after.keys()) - marked
    assert unmarked
    for key in unmarked:
        assert getattr(before.get(key), "cents", 0) == getattr(after.get(key), "cents", 0), key
