"""Seeded random days, on which some things must hold whatever the numbers."""

import random

import pandas as pd
import pytest

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.tables.resources import RESOURCE_TYPES
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.engine import settle
from shadowbook.settlement.settled import lines_frame

SEEDS = range(4)


def at_random(unit, seed):
    draw = random.Random(seed)
    for hour in unit.hours:
        on = draw.random() < 0.7
        unit.bid(
            hour,
            mw_1=50,
            price_1=draw.randint(5, 45),
            mw_2=100,
            price_2=draw.randint(45, 90),
            min_gen_mw=20,
            min_gen_cost=draw.randint(0, 2000),
            startup_cost=500,
            spin_price=2,
            regulation_mw=10,
            regulation_price=4,
        )
        unit.da(hour, lbmp=draw.randint(-10, 60))
        unit.schedule(
            hour,
            on * draw.randint(20, 90),
            spin_mw=draw.choice([0, 5]),
            starts=int(on and draw.random() < 0.2),
        )
        for minute in range(5, 61, 5):
            asked = on * draw.randint(20, 100)
            unit.rt(hour, [minute], lbmp=draw.randint(-20, 120))
            unit.run(
                hour,
                asked,
                asked * draw.randint(80, 115) / 100,
                [minute],
                spin_mw=draw.choice([0, 5]),
            )
        unit.meter(hour, on * draw.randint(40, 70))
    return unit.event("large_pickup", 12.25, 12.5)


@pytest.mark.parametrize("type", RESOURCE_TYPES)
def test_every_type_settles_and_explains_and_no_guarantee_is_negative(scene, type):
    unit = (
        at_random(scene(type, lower_limit_mw=-20), 0)
        .event("curtailed", 3, 9)
        .event("scr_call", 14, 16)
    )
    unit.add("monthly_figures", month="2025-06", net_benefit_threshold=20)
    unit.add(
        "voltage",
        resource="Unit",
        month="2025-01",
        lagging_mvar=9,
        leading_mvar=9,
        rate=3000,
        icap_supplier="yes",
    )
    unit.event("condensing", 1, 5)
    lines = unit.book.file.ledger.lines(Span.parse("2025-06"))
    assert len(lines) and lines["cents"].notna().all()
    for name, own in lines.groupby("charge"):
        charge, line = all_charges()[name], own.iloc[0]
        assert charge.group not in ("Guarantees", "Margin assurance") or (own["cents"] > 0).all()
        found = unit.book.explain("Unit", name, Span.around(line["start"], charge.grain))
        assert found.cents == line["cents"] and found.steps


@pytest.mark.parametrize("seed", SEEDS)
def test_a_higher_price_never_raises_the_day_ahead_guarantee(scene, seed):
    unit, draw = at_random(scene(), seed), random.Random(seed)
    amounts = [unit.paid("da_bpcg")]
    for _ in range(2):
        for hour in draw.sample(range(24), 8):
            unit.da(hour, lbmp=unit.tables["damlbmp"][hour, ""]["lbmp"] + draw.randint(1, 30))
        amounts.append(unit.paid("da_bpcg"))
    assert amounts[0] > 0 and amounts == sorted(amounts, reverse=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_splitting_an_interval_leaves_the_energy_lines_unchanged(scene, seed):
    unit, draw = at_random(scene(), seed), random.Random(seed)
    before = unit.lines("rt_energy")
    for hour, minute in draw.sample(sorted(unit.tables["dispatch"]), 40):
        stamp = unit.at(hour, minute, -draw.randint(1, 299))
        for name in ("dispatch", "realtime", "rtasp"):
            unit.add(name, **{**unit.tables[name][hour, minute], "interval_ending": stamp})
    assert unit.lines("rt_energy") == before


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_a_month_settles_the_same_whole_or_day_by_day(scene, seed):
    unit = at_random(scene(day="2025-11-01", days=3), seed)
    unit.dispatch(range(20, 30), regulation_mw=10).telemetry(
        23, lambda s: (50 + s % 7, 51)
    ).telemetry(24, lambda s: (50, 49))
    ledger, month = unit.book.file.ledger, Span.parse("2025-11")
    days = [
        lines_frame([settle(ledger.facts("Unit", Span.of_day(day)))]) for day in month.days()[:4]
    ]
    whole = ledger.lines(month).query(f"grain < {int(Grain.MONTH)}")
    by_day, whole = (
        lines.sort_values(["charge", "start"], ignore_index=True)
        for lines in (pd.concat(days), whole)
    )
    assert whole["charge"].nunique() > 8
    pd.testing.assert_frame_equal(by_day, whole, check_dtype=False)
