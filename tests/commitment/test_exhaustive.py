"""The optimiser against a search of every schedule, which shares none of its code.

Every MW in a case is even, so each corner of the problem lies on the whole MW that are searched.
"""

import itertools
import math
import random

import numpy as np
import pytest

from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import Conditions, Reservoir, State
from tests.commitment.offers import offer_of, prices_of, profit_of


def area(steps, low, high):
    """The curve's integral, a MW at a time."""
    sign, (low, high) = (1 if high >= low else -1), sorted((low, high))
    prices = (next(p for top, p in steps.items() if mw < top) for mw in range(low, high))
    return sign * sum(prices)


def best_services(services, prices, hour, above, below):
    """The most that the room above and below the output can earn."""
    names = list(services)
    best = 0
    for amounts in itertools.product(*(range(services[name][1] + 1) for name in names)):
        mw = dict(zip(names, amounts, strict=True))
        if sum(amounts) <= above and mw.get("regulation", 0) <= below:
            best = max(best, sum(mw[n] * (prices[n][hour] - services[n][0]) for n in names))
    return best


def keeps_its_times(running, before, least, finish_runs):
    state, held = before.running, before.hours
    started = False
    for now in running:
        if now != state:
            if held < least[state]:
                return False
            state, held, started = now, 0, now
        held += 1
    return not (finish_runs and started and held < least[True])


def search_thermal(unit, prices, conditions, least):
    floor, steps, top = unit["floor"], unit["steps"], max(unit["steps"])
    hours, before = len(prices["lbmp"]), conditions.before
    values = []
    for hour in range(hours):
        off = (
            prices[n][hour] - bid for n, (bid, _, offline) in unit["services"].items() if offline
        )
        values.append({None: max([0, *off]) * top})
        for mw in range(floor, top + 1):
            energy = mw * prices["lbmp"][hour] - unit["min_gen_cost"] - area(steps, floor, mw)
            extra = best_services(unit["services"], prices, hour, top - mw, mw - floor)
            values[hour][mw] = energy + extra
    best = None
    for outputs in itertools.product(*values):
        path = [before.output_mw if before.running else None, *outputs]
        pairs = list(itertools.pairwise(path))
        starts = sum(a is None and b is not None for a, b in pairs)
        if (
            all(abs((a or floor) - (b or floor)) <= unit["ramp"] for a, b in pairs)
            and all(outputs[hour] is not None for hour in conditions.must_run)
            and (conditions.most_starts is None or starts <= conditions.most_starts)
            and keeps_its_times(
                [o is not None for o in outputs], before, least, conditions.finish_runs
            )
        ):
            profit = sum(values[h][mw] for h, mw in enumerate(outputs)) - starts * unit["start"]
            best = profit if best is None else max(best, profit)
    return best


@pytest.mark.parametrize("seed", range(80))
def test_a_thermal_unit_earns_what_a_search_of_every_schedule_finds(seed):
    dice = random.Random(seed)
    floor, hours = dice.choice([0, 2, 4]), 4
    costs = [dice.randint(10, 40), dice.randint(10, 40)]
    offered = {
        "regulation": (dice.randint(0, 6), 2, 0),
        "spin": (dice.randint(0, 4), 2, 0),
        "reserve30": (dice.randint(0, 2), 2, dice.choice([0, floor + 4])),
        "nonsync": (dice.randint(0, 3), 0, floor + 4),
    }
    unit = {
        "floor": floor,
        # One curve in four is left to dip.
        "steps": dict(
            zip((floor + 2, floor + 4), sorted(costs) if seed % 4 else costs, strict=True)
        ),
        "min_gen_cost": dice.randint(0, 120),
        "start": dice.randint(0, 90),
        "ramp": dice.choice([2, math.inf]),
        "services": {name: terms for name, terms in offered.items() if dice.random() < 0.5},
    }
    prices = {"lbmp": [dice.randint(-15, 85) for _ in range(hours)]}
    prices |= {name: [dice.randint(0, 25) for _ in range(hours)] for name in offered}
    least = {True: dice.randint(1, 5), False: dice.randint(1, 3)}
    before = dice.choice([State(), State(False, 1), State(True, 1, floor + dice.choice([0, 2, 4]))])
    must_run = tuple(dice.sample(range(hours), dice.choice([0, 0, 1])))
    conditions = Conditions(before, dice.random() < 0.3, must_run, (), dice.choice([None, None, 1]))

    expected = search_thermal(unit, prices, conditions, least)
    offer = offer_of(hours, **unit, min_run_hours=least[True], min_down_hours=least[False])
    if expected is None:
        with pytest.raises(Infeasible):
            best_schedule(offer, prices_of(**prices), conditions)
    else:
        schedule = best_schedule(offer, prices_of(**prices), conditions)
        assert profit_of(schedule, offer, prices_of(**prices)) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_storage_earns_what_a_search_of_every_schedule_finds(seed):
    dice = random.Random(seed)
    hours, efficiency, size = 4, dice.choice([0.5, 1.0]), dice.choice([2, 4, 6])
    beginning, end = dice.randint(0, size), dice.choice([None, dice.randint(0, size)])
    charging = dice.randint(-5, 20)
    steps = {0: charging, 4: charging + dice.randint(0, 15)}
    services = {"regulation": (dice.randint(0, 5), 2, 0)} if seed % 2 else {}
    # Prices far below zero tempt it to burn energy by charging and discharging at once.
    prices = {"lbmp": [dice.randint(-60, 90) for _ in range(hours)]}
    prices["regulation"] = [dice.randint(0, 30) for _ in range(hours)]
    values = [
        {
            mw: mw * prices["lbmp"][hour]
            - area(steps, 0, mw)
            + best_services(services, prices, hour, 4 - mw, mw + 4)
            for mw in range(-4, 5)
        }
        for hour in range(hours)
    ]
    profits = []
    for flows in itertools.product(*values):
        gains = (-mw * (efficiency if mw < 0 else 1) for mw in flows)
        levels = list(itertools.accumulate(gains, initial=beginning))
        if min(levels) >= 0 and max(levels) <= size and end in (None, levels[-1]):
            profits.append(sum(values[hour][mw] for hour, mw in enumerate(flows)))

    store = Reservoir(np.zeros(hours), np.full(hours, size), efficiency, beginning, end)
    offer = offer_of(hours, -4, steps, services=services, reservoir=store)
    schedule = best_schedule(offer, prices_of(**prices))
    assert profit_of(schedule, offer, prices_of(**prices)) == pytest.approx(max(profits), abs=1e-3)
    gains = np.where(schedule.energy_mw < 0, efficiency, 1) * -schedule.energy_mw
    assert schedule.level_mwh == pytest.approx(beginning + np.cumsum(gains), abs=1e-5)
