"""Validating a month of the market's bids, the optimiser against PyPSA, and a year's back-test.

PyPSA is looked for in this Python, or in the one that SHADOWBOOK_PYPSA_PYTHON names.
"""

import json
import os
import statistics
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook import Book
from shadowbook.book.desks.bid_desk import BidDesk
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import Reservoir
from shadowbook.model.market_time import Span, hours_of_day, midnight
from shadowbook.sample.market import wander
from shadowbook.sample.supplier import write_table
from tests.benchmarks.harness import Result, process, shadowbook, timed
from tests.commitment.offers import offer_of, prices_of, profit_of
from tests.support import CAPITL, SHARED

MASKED = SHARED / "nyiso" / "bids" / "20191201biddata_genbids_csv.zip"
REPEATS = 5


def made_up_prices(hours):
    """Two peaks a day, on a level that drifts."""
    random, hour = np.random.default_rng(3), hours_of_day(hours)
    peaks = 0.5 * np.exp(-(((hour - 8) / 2) ** 2)) + 0.8 * np.exp(-(((hour - 18) / 2.5) ** 2))
    level = 36 * np.exp(0.2 * wander(random, len(hours), 60))
    return np.round(level * (0.8 + peaks) + random.normal(0, 1.5, len(hours)), 2)


def validating(folder):
    work = "Validate NYISO's 408,262 masked bids"
    if not MASKED.exists():
        yield Result(work, "not run: NYISO's file is absent", "15 s, 1.5 GB", None)
        return
    cost = shadowbook("validate", MASKED, "--csv")
    assert "408,262 bids: 0 errors" in cost.output
    met = cost.seconds < 15 and cost.megabytes < 1500
    yield Result(work, f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB", "15 s, 1.5 GB", met)
    cost = shadowbook("import", folder / "market.shadowbook", MASKED)
    yield Result("Import them", f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB", "", None)


def thermal(unit):
    offer = offer_of(
        len(unit["prices"]),
        unit["min_gen"],
        {unit["uol"]: unit["price"]},
        min_gen_cost=unit["min_gen_cost"],
        start=unit["start"],
        ramp=unit["ramp"],
        min_run_hours=unit["min_run"],
        min_down_hours=unit["min_down"],
    )
    return offer, prices_of(lbmp=unit["prices"])


def storage(unit):
    hours = len(unit["prices"])
    limits = np.zeros(hours), np.full(hours, unit["mwh"])
    store = Reservoir(*limits, unit["efficiency"], unit["level"], unit["level"])
    offer = offer_of(hours, -unit["mw"], {0: 0, unit["mw"]: unit["price"]}, reservoir=store)
    return offer, prices_of(lbmp=unit["prices"])


def solved(build, unit):
    offer, prices = build(unit)
    return profit_of(best_schedule(offer, prices), offer, prices)


def in_pypsa(cases, folder):
    python = os.environ.get("SHADOWBOOK_PYPSA_PYTHON", sys.executable)
    if subprocess.run([python, "-c", "import pypsa"], capture_output=True).returncode:
        return None
    (path := folder / "cases.json").write_text(json.dumps(cases), "utf-8")
    output = process(Path(__file__).with_name("planning_in_pypsa.py"), path, python=python).output
    return json.loads(next(line for line in output.splitlines() if line.startswith('{"version"')))


def optimising(folder):
    """Each side is timed from its numbers to its answer, warm, with its imports left out."""
    week = made_up_prices(Span(midnight(date(2025, 6, 2)), midnight(date(2025, 6, 9))).hours())
    cases = {
        "repeats": REPEATS,
        "thermal": {
            "prices": week[:24].tolist(),
            "uol": 240,
            "min_gen": 90,
            "price": 33,
            "ramp": 60,
            "min_gen_cost": 3900,
            "start": 2500,
            "min_run": 5,
            "min_down": 4,
        },
        "storage": {
            "prices": week.tolist(),
            "mw": 25,
            "mwh": 100,
            "efficiency": 0.86,
            "level": 50,
            "price": 3,
        },
    }
    theirs = in_pypsa(cases, folder)
    for build, work in ((thermal, "Plan a thermal day"), (storage, "Plan a storage week")):
        unit, target = cases[build.__name__], "PyPSA's profit, in a fifth of its time"
        profit = solved(build, unit)
        times = (timed(lambda b=build, u=unit: solved(b, u)) for _ in range(REPEATS))
        seconds = statistics.median(times)
        ours = f"${profit:,.2f} in {seconds * 1000:.1f} ms"
        if theirs is None:
            yield Result(work, f"{ours}; not compared: PyPSA is not installed", target, None)
            continue
        their_profit, their_seconds = theirs[build.__name__]
        other = f"PyPSA {theirs['version']}: ${their_profit:,.2f} in {their_seconds * 1000:.0f} ms"
        met = profit > 0 and abs(profit - their_profit) < 0.005 and seconds <= their_seconds / 5
        yield Result(work, f"{ours}; {other}", target, met)


def year_book(folder):
    """A thermal unit and a battery, both offering services, with a year of prices and bids."""
    year = Span(midnight(date(2025, 1, 1)), midnight(date(2026, 1, 1)))
    hours, ends = year.hours(), np.arange(year.start + 300, year.end + 1, 300)
    lbmp, swing = (
        made_up_prices(hours),
        np.exp(0.2 * wander(np.random.default_rng(5), len(ends), 20)),
    )
    services = {
        "spin": lbmp / 9,
        "nonsync": lbmp / 12,
        "reserve30": lbmp / 15,
        "regulation": lbmp / 4,
    }
    by_interval = {name: np.repeat(price, 12) * swing for name, price in services.items()}
    bid = {
        "market": "DA",
        "hour_beginning": hours,
        "mode": "iso_flexible",
        "regulation_mw": 10,
        "regulation_price": 4,
        "spin_price": 1.5,
        "reserve30_price": 1,
        "normal_rate": 2.5,
        "emergency_rate": 4,
    }
    steps = {"mw_1": 140, "price_1": 30, "mw_2": 200, "price_2": 36, "mw_3": 240, "price_3": 47}
    tables = {
        "resources": {
            "resource": ["Thermal", "Battery"],
            "type": ["generator", "storage"],
            "ptid": CAPITL,
            "min_run_hours": [6, None],
            "min_down_hours": [4, None],
            "storage_mwh": [None, 100],
        },
        "damlbmp": {"hour_beginning": hours, "ptid": CAPITL, "lbmp": lbmp},
        "damasp": {"hour_beginning": hours, "ptid": CAPITL, **services},
        "realtime": {"interval_ending": ends, "ptid": CAPITL, "lbmp": np.repeat(lbmp, 12) * swing},
        "rtasp": {"interval_ending": ends, "ptid": CAPITL, **by_interval, "movement": 0.1},
        "thermal": {
            "resource": "Thermal",
            **bid,
            "uol_normal_mw": 240,
            "uol_emergency_mw": 240,
            "min_gen_mw": 40,
            "min_gen_cost": 2700,
            "startup_cost": 6000,
            **steps,
        },
        "battery": {
            "resource": "Battery",
            **bid,
            "uol_normal_mw": 25,
            "uol_emergency_mw": 25,
            "lower_limit_mw": -25,
            "energy_management": "iso_managed",
            "mw_1": 0,
            "price_1": 0,
            "mw_2": 25,
            "price_2": 4,
        },
    }
    (files := folder / "year").mkdir()
    for name, columns in tables.items():
        write_table(files / f"{name}.csv", pd.DataFrame(columns).round(2))
    with Book.open(folder / "year.shadowbook", create=True) as book:
        book.import_files(files)
        desk = BidDesk(book.file)
        for resource in ("Thermal", "Battery"):
            desk.add(desk.submitted(resource, date(2025, 1, 1)))
        return book.file.path


def back_testing(folder):
    book = year_book(folder)
    for work, resource, *options in (
        ("a thermal unit", "Thermal"),
        ("a battery", "Battery"),
        ("a thermal unit that follows real-time prices", "Thermal", "--real-time"),
    ):
        draft = ("--draft", "DA bid of 2025-01-01")
        cost = shadowbook(
            "backtest", book, resource, "2025-01", "2025-12", *draft, *options, "--csv"
        )
        assert cost.output.count("DA bid of 2025-01-01,2025-") == 365
        yield Result(
            f"Back-test a year of {work}", f"{cost.seconds:.1f} s", "10 s", cost.seconds < 10
        )


def run(folder):
    for part in (validating, optimising, back_testing):
        yield from part(folder)
