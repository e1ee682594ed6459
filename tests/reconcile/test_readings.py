"""Whose readings are they, and do the small differences lean?"""

import random
from decimal import Decimal
from math import sin

import pytest

from shadowbook.model.market_time import Span
from tests.command_line import invoke
from tests.reconcile.suppliers import billed_correctly, supplier, with_own_historian
from tests.reconcile.withholding import accusations

DAYS = "2025-06-02/2025-06-04"
NOON = "2025-06-03T12:00-04:00"


@pytest.fixture
def wind(tmp_path):
    return supplier(tmp_path, "wind", 1)


def short_at_noon(dollars):
    def change(row):
        return row["amount"] - Decimal(dollars) * ((row["charge"], row["period"]) == planted)

    planted = ("rt_energy", NOON)
    return change


def findings(unit):
    return unit.book.review.findings(unit.book.check(DAYS))


def paid_on(unit, share):
    """Bills the unit as if its meter had read this share of what it did."""
    meter = {hour: row["injection_mwh"] for (hour, _), row in unit.tables["meter"].items()}
    for hour, mwh in meter.items():
        unit.meter(hour, mwh * share)
    billed_correctly(unit)
    for hour, mwh in meter.items():
        unit.meter(hour, mwh)
    return unit


def test_with_nyisos_readings_a_few_cents_is_a_difference(wind):
    (finding,) = findings(billed_correctly(wind, short_at_noon("0.04")))
    assert (finding.cents, finding.at_least) == (4, 4)
    assert not wind.book.check(DAYS).totals.within_range


def test_own_readings_are_within_range_and_the_month_says_how_far_they_stray(wind):
    check = with_own_historian(billed_correctly(wind)).book.check(DAYS)
    assert check.is_clean and len(check.having("within_range")) > 50
    assert "Unit's readings are taken to be your own" in check.caveats[0][1]
    assert 0.007 < wind.book.review.evidence(Span.parse("2025-06"))["Unit"].stray < 0.016
    result = invoke("check", wind.book.path, DAYS, "--csv")
    header, first, *_ = (line.split(",") for line in result.stdout.splitlines())
    assert result.exit_code == 0 and header[-3:] == ["note", "low", "high"]
    assert first[6] == "within_range" and float(first[-2]) <= float(first[4]) <= float(first[-1])


def test_an_error_shows_through_the_noise_and_only_its_sure_part_is_claimed(wind):
    (finding,) = findings(with_own_historian(billed_correctly(wind, short_at_noon(40))))
    assert abs(finding.cents - 4000) < 100 and 3000 < finding.at_least < finding.cents


def test_the_user_may_say_whose_they_are(wind):
    with_own_historian(billed_correctly(wind)).tables["resources"][0]["readings"] = "nyiso"
    check = wind.book.check(DAYS)
    assert len(check.having("differs")) > 50 and check.having("within_range").empty


def test_readings_said_to_be_our_own_have_a_range_although_they_match(wind):
    billed_correctly(wind, short_at_noon("0.04")).tables["resources"][0]["readings"] = "own"
    assert wind.book.check(DAYS).is_clean


@pytest.mark.parametrize("noise", [0, 0.002])
def test_small_differences_that_lean_are_one_finding_and_one_row(wind, noise):
    value = sum(
        row["actual_mw"] * wind.tables["realtime"][key]["lbmp"] / 12
        for key, row in wind.tables["dispatch"].items()
        if key[0] % 24 != 3  # in an output limit it is paid on its base point
    )
    found = findings(with_own_historian(paid_on(wind, 0.997), noise))
    (finding,) = (f for f in found if f.charges == "Real-time energy")
    assert finding.cause == "leaning" and "0.3% less energy" in finding.sentence
    assert finding.cents / 100 == pytest.approx(0.003 * value, rel=0.02)
    table = wind.book.differences(DAYS)
    (row,) = table[(table["status"] == "differs") & (table["charge"] == "rt_energy")].itertuples()
    assert (row.period, row.difference * 100) == (DAYS, finding.cents)
    assert row.billed < row.low <= row.shadow <= row.high


def test_with_no_meter_a_lean_may_be_our_own_calibration(wind):
    assert findings(with_own_historian(paid_on(wind, 0.99)).drop("meter")) == []


def test_a_meter_that_was_never_applied_is_not_mistaken_for_noise(wind):
    meter = dict(wind.tables["meter"])
    billed_correctly(wind.drop("meter")).tables["meter"] = meter
    assert {finding.cause for finding in findings(wind)} == {"meter_not_applied"}


def test_noise_against_a_cap_is_lopsided_but_no_lean(tmp_path):
    unit = supplier(tmp_path, "wind", 1)
    for (hour, minute), row in list(unit.tables["dispatch"].items()):
        unit.run(hour, round(row["actual_mw"] - 3, 2), row["actual_mw"], [minute])
    for hour in unit.hours:
        made = [unit.tables["dispatch"][hour, minute]["actual_mw"] for minute in range(5, 61, 5)]
        unit.meter(hour, sum(made) / 12)
    unit.drop("events").event("output_limit", 0, 72)
    assert findings(with_own_historian(billed_correctly(unit))) == []


@pytest.mark.parametrize(("short", "status"), [(0, "within_range"), (150, "differs")])
def test_over_a_long_line_noise_cancels_and_an_error_does_not(wind, short, status):
    for charge, amounts in wind.book.settle(DAYS).groupby("charge")["amount"]:
        amount = amounts.sum() - short * (charge == "rt_energy")
        wind.add(
            "statement", charge=charge, period=wind.day, period_end="2025-06-04", amount=amount
        )
    table = with_own_historian(wind).book.differences(DAYS)
    assert table["status"][table["charge"] == "rt_energy"].tolist() == [status]


@pytest.mark.parametrize("noise", [0.0002, 0.0005])
def test_faint_noise_is_noise_too(wind, noise):
    assert findings(with_own_historian(billed_correctly(wind), noise)) == []


@pytest.mark.parametrize("seed", [1, 2])
def test_noise_in_each_sample_of_a_regulating_unit_accuses_nobody(scene, seed):
    """It averages away in an interval's mean, but not in the performance index."""
    draw, unit = random.Random(seed), scene().bid(regulation_mw=10)
    for hour in unit.hours:
        unit.schedule(hour, 80, regulation_mw=10).meter(hour, 79.8)
        unit.dispatch(hour, base_point_mw=80, actual_mw="", regulation_mw=10, movement_mw=20)
        unit.telemetry(hour, lambda s: (80 + 5 * sin(s / 90), 80 + 5 * sin((s - 40) / 90)))
        for minute in range(5, 61, 5):
            unit.rt(hour, [minute], lbmp=round(draw.gauss(40, 15), 2))
    for row in billed_correctly(unit).tables["telemetry"].values():
        row["actual_mw"] *= draw.gauss(1, 0.003)
    check = unit.book.check(unit.day)
    assert unit.book.review.findings(check) == []
    assert "regulation_performance" in set(check.having("within_range")["charge"])


def billed_daily(unit):
    lines = unit.book.settle(unit.day[:7]).dropna(subset="amount")
    for (charge, day), own in lines.groupby(["charge", lines["period"].str[:10]]):
        unit.add("statement", resource="Unit", charge=charge, period=day, amount=sum(own["amount"]))
    return unit


def misread(unit, change, hours=None):
    for (hour, minute), row in list(unit.tables["dispatch"].items()):
        if hours is None or hour in hours:
            unit.dispatch(hour, [minute], actual_mw=round(change(row["actual_mw"]), 3))
    return unit


def accused(unit):
    return accusations(unit.book.check(unit.day[:7]))["charge"].tolist()


@pytest.mark.parametrize("kind", ["rounded", "offset", "idling"])
def test_a_historians_error_need_not_be_a_share_of_its_reading(tmp_path, kind):
    draw = random.Random(3)
    changes = {
        "rounded": round,
        "offset": lambda mw: mw + 0.1,
        "idling": lambda mw: mw + draw.gauss(0, 0.04),
    }
    unit = billed_correctly(supplier(tmp_path, "generator", 6, services=False))
    assert accused(misread(unit, changes[kind])) == []


def test_readings_may_be_our_own_for_only_the_last_days(tmp_path):
    draw, unit = random.Random(1), billed_daily(supplier(tmp_path, "wind", 2, days=24))
    assert accused(misread(unit, lambda mw: mw * draw.gauss(1, 0.003), range(432, 576))) == []


def test_a_start_up_period_of_every_day_is_no_lean(tmp_path):
    unit = billed_daily(supplier(tmp_path, "generator", 7, days=28, services=False))
    rows = with_own_historian(unit).drop("events").book.check("2025-06").having("differs")
    assert set(rows["cause"]) == {"missing_event"}


def test_a_start_up_period_is_asked_for_with_no_meter_either(tmp_path):
    unit = billed_correctly(supplier(tmp_path, "generator", 8, services=False))
    assert accused(unit.drop("events").drop("meter")) == []


@pytest.mark.parametrize("by_day", [False, True])
def test_a_steady_error_that_the_meter_hides_still_moves_the_index(scene, by_day):
    unit = scene().bid(regulation_mw=10)
    for hour in unit.hours:
        unit.schedule(hour, 80, regulation_mw=10).meter(hour, 79.8)
        unit.dispatch(hour, base_point_mw=80, actual_mw="", regulation_mw=10, movement_mw=20)
        unit.telemetry(hour, lambda s: (80 + 5 * sin(s / 90), 80 + 5 * sin((s - 40) / 90)))
    (billed_daily if by_day else billed_correctly)(unit)
    for row in unit.tables["telemetry"].values():
        row["actual_mw"] *= 0.995
    assert accused(unit) == []


def test_a_battery_may_lean_on_its_injections_alone(tmp_path):
    unit = paid_on(supplier(tmp_path, "storage", 9, days=10), 0.99)
    rows = unit.book.check("2025-06").having("differs").query("charge == 'rt_energy'")
    assert len(rows) == 30 and set(rows["cause"]) == {"leaning"}
