"""A settled year of 20 resources, with five-minute dispatch and an hourly statement."""

from unittest.mock import patch

import pandas as pd

from shadowbook import Book
from shadowbook.model.market_time import Span
from shadowbook.reports.lines import line_table, plain_amounts
from tests.benchmarks import fleet
from tests.benchmarks.harness import Result, shadowbook, timed

YEAR, RESOURCES = Span.of_year(2026), 20


def build(folder, year=YEAR):
    path = folder / "year.shadowbook"
    with Book.open(path, create=True) as book:
        for month in year.months():
            with patch.object(fleet, "MONTH", month):
                files = fleet.write_fleet(folder / str(month), RESOURCES, with_telemetry=False)
            book.import_files(files)
        for month in year.months():
            lines = book.file.ledger.lines(month).dropna(subset="cents")
            lines.loc[lines["cents"].idxmax(), "cents"] -= 12_345
            table = pd.DataFrame(line_table(lines, plain_amounts))
            statement = folder / f"statement {month}.csv"
            table[["resource", "charge", "period", "amount"]].to_csv(statement, index=False)
            book.import_files(statement)
        book.icap.fix_today(year.last_day)
    return path


def home_page(path):
    """All that the window asks for when it opens the book."""
    with Book.open(path) as book:
        book.summary.attention()
        summary = book.summary.of(book.summary.year_around(book.data.latest_month()))
        assert summary.months["open"].eq(12_345).all() and len(summary.revenue("resource")) == 20


def run(folder):
    path, size = build(folder), f"a year of {RESOURCES} resources"
    first = timed(lambda: home_page(path))
    yield Result(f"Check {size} for the home page, the first time", f"{first:.1f} s", "", None)
    again = min(timed(lambda: home_page(path)) for _ in range(3))
    yield Result(f"Open {size} at the home page", f"{again:.2f} s", "1 s", again < 1)
    whole = shadowbook("summary", path, YEAR, "--csv").seconds
    yield Result(f"`summary` of {size}, with Python's start", f"{whole:.2f} s", "", None)
