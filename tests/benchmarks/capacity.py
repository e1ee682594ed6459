"""A year of 20 resources, checked hour by hour from a book that has just been opened."""

from datetime import date
from statistics import median
from time import process_time

import numpy as np
import pandas as pd

from shadowbook import Book
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.model.market_time import Span
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.sample.supplier import write_table
from tests.benchmarks.harness import Result, timed
from tests.support import write_rows

YEAR = Span(Span.parse("2025-01").start, Span.parse("2025-12").end)
SEASONS = ("Winter 2024-25", "Summer 2025", "Winter 2025-26")
#: Each one's type and duration limit. All must bid, so none is spared the check.
FLEET = [("generator", None)] * 12 + [("storage", 4)] * 4 + [("generator", 6), ("import", None)] * 2


def write_fleet(folder):
    random, hours, months = np.random.default_rng(5), YEAR.hours(), list(map(str, YEAR.months()))
    resources, ratings, sales, bids, outages = [], [], [], [], []
    for n, (kind, duration) in enumerate(FLEET):
        own = {"resource": f"Unit {n}"}
        resources.append({**own, "type": kind, "ptid": 61752 + n % 11})
        rating = {"dmnc_mw": 100, "derating_factor": 0.05, "accreditation_factor": 1}
        ratings += [
            {**own, "capability_period": s, **rating, "duration_hours": duration} for s in SEASONS
        ]
        sales += [{**own, "month": m, "auction": "spot", "ucap_mw": 90, "price": 4} for m in months]
        limit = np.where(random.random(len(hours)) < 0.003, 70, 100)
        table = {
            **own,
            "market": "DA",
            "hour_beginning": hours,
            "mode": "iso_flexible",
            "uol_normal_mw": limit,
            "uol_emergency_mw": limit,
            "mw_1": limit,
            "price_1": 30,
            "lower_limit_mw": -100 * (kind == "storage"),
        }
        bids.append(pd.DataFrame(table))
        starts = random.choice(hours, 24, replace=False)
        outages.append(
            pd.DataFrame({**own, "start": starts, "end": starts + 7200, "outage_mw": 30})
        )
    prices = [{"month": m, "locality": at, "spot_price": 4} for m in months for at in LOCALITIES]
    for name, rows in (
        ("resources", resources),
        ("ratings", ratings),
        ("sales", sales),
        ("prices", prices),
    ):
        write_rows(folder / f"{name}.csv", rows)
    write_table(folder / "bids.csv", pd.concat(bids))
    write_table(folder / "outages.csv", pd.concat(outages))


def run(folder):
    write_fleet(folder / "input")
    path, found = folder / "year.shadowbook", []
    with Book.open(path, create=True) as book:
        book.import_files(folder / "input")

    def check():
        with Book.open(path) as book:
            found.append(len(CapacityDesk(book.file).review(YEAR, today=date(2026, 1, 1)).findings))

    started = process_time()
    seconds = median(timed(check) for _ in range(5))
    processor = (process_time() - started) / 5
    work = f"Check a year of capacity for 20 resources ({found[0]} days short; median of 5)"
    yield Result(
        work, f"{seconds:.2f} s ({processor:.2f} s of processor)", "under 1 s", seconds < 1
    )
