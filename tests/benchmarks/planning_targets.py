"""The share of perfect foresight that `backtest --replan` earns on a year of NYISO's prices."""

import io
import re

import pandas as pd

from tests.benchmarks.harness import Result, shadowbook
from tests.support import SHARED, write_rows

HISTORY = SHARED / "nyiso" / "history"
ZONES = {"A": 61752, "D": 61755, "J": 61761, "K": 61762}
DAYS = ("2017-01-29", "2017-12-31")
TARGETS = {"Battery": 0.925, "Peaker": 0.93}
BATTERY = {"type": "storage", "lower_limit_mw": -100, "storage_mwh": 400, "efficiency": 0.85}
PEAKER = {
    "min_gen_mw": 50,
    "min_gen_heat_rate": 11.5,
    "mw_1": 100,
    "heat_rate_1": 9.5,
    "variable_cost": 4,
    "fuel_adder": 1.5,
    "start_cost": 1500,
    "start_fuel_mmbtu": 100,
}


def history_book(folder):
    units = [
        {"resource": f"{unit} {zone}", "ptid": ptid, "uol_mw": 100, **columns}
        for zone, ptid in ZONES.items()
        for unit, columns in (("Battery", BATTERY), ("Peaker", {"type": "generator"}))
    ]
    write_rows(folder / "own" / "resources.csv", units)
    write_rows(folder / "own" / "heat.csv", [{"resource": f"Peaker {z}", **PEAKER} for z in ZONES])
    shadowbook("import", book := folder / "history.shadowbook", HISTORY, folder / "own")
    return book


def walked(book, resource):
    cost = shadowbook("backtest", book, resource, *DAYS, "--replan", "--csv")
    lines = re.findall(r"(?m)^(?:scenario|Planned daily),.*$", cost.output)
    days = pd.read_csv(io.StringIO("\n".join(lines)))
    assert len(days) == 337
    return days["profit"].sum(), days["foresight"].sum(), cost.seconds


def run(folder):
    if not HISTORY.exists():
        yield Result("Plan a year, day by day", "not run: NYISO's prices are absent", "", None)
        return
    book = history_book(folder)
    for unit, target in TARGETS.items():
        profits, bests, seconds = zip(*(walked(book, f"{unit} {z}") for z in ZONES), strict=True)
        share = sum(profits) / sum(bests)
        each = ", ".join(f"{z} {p / b:.1%}" for z, p, b in zip(ZONES, profits, bests, strict=True))
        measured = f"{share:.2%} of ${sum(bests):,.0f} ({each})"
        yield Result(
            f"{unit}: share of perfect foresight", measured, f"{target:.1%}", share >= target
        )
        slowest = max(seconds)
        yield Result(f"{unit}: 337 days, walk-forward", f"{slowest:.1f} s", "15 s", slowest < 15)
