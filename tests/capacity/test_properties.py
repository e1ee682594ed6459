"""What must hold of UCAP and availability for any outage record."""

import random

import pytest
from pytest import approx

from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.working import value

TYPES = ("U1", "SF", "D1", "D3", "PO", "MO", "PD", "RS", "forced", "planned")
MONTHS = [m for name in ("Summer 2023", "Summer 2024") for m in Season.named(name).months()]
cases = pytest.mark.parametrize(
    ("seed", "type"), [(seed, "storage" if seed % 4 == 3 else "generator") for seed in range(16)]
)


def recorded(plant, seed, type, *, split=False, dmnc=100):
    """Its outages overlap one another and month ends, and need not agree with its hours."""
    rng, unit = (
        random.Random(seed),
        plant(type=type, sold=60).rate(dmnc_mw=dmnc, derating_factor=None),
    )
    for month in MONTHS:
        run = rng.choice([0, 30, 400])
        hours = {"service_hours": run, "reserve_shutdown_hours": rng.choice([0, 100, 300])}
        unit.add("operating_hours", month=str(month), starts=rng.randint(1, 9) * (run > 0), **hours)
    for day in [*(str(rng.choice(MONTHS).first_day) for _ in range(14)), unit.day, unit.day]:
        start = rng.randint(0, 40) / 4
        end = start + rng.choice([0.5, 3, 50, 900])
        cut, mw, kind = start + (end - start) / 2, rng.choice([7, 35, 100]), rng.choice(TYPES)
        for first, last in [(start, cut), (cut, end)] if split else [(start, end)]:
            unit.outage(first, last, mw, day, outage_type=kind)
    return unit.bid(range(24), 20)


@cases
def test_the_derating_factor_lies_between_0_and_1(plant, seed, type):
    (month,) = recorded(plant, seed, type).review().months
    assert 0 <= value(month.qualified.derating) <= 1
    assert 0 <= month.ucap_mw <= 100


@cases
def test_a_tiny_change_in_a_rating_makes_a_tiny_change_in_ucap(plant, seed, type):
    low, usual, high = (recorded(plant, seed, type, dmnc=mw).ucap for mw in (99.9, 100, 100.1))
    assert max(abs(usual - low), abs(high - usual)) <= 0.3 + 1e-9


@cases
def test_splitting_an_outage_in_two_changes_nothing(plant, seed, type):
    whole, parts = (recorded(plant, seed, type, split=split).review() for split in (False, True))
    deratings = [value(review.months[0].qualified.derating) for review in (whole, parts)]
    assert deratings[0] == approx(deratings[1])
    assert whole.sanction_cents == parts.sanction_cents
