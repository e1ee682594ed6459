"""Our own lines, by day and by hour."""

from collections.abc import Iterator

import pandas as pd

from shadowbook.model.market_time import Grain, clock
from shadowbook.model.running.progress import Progress
from shadowbook.reconcile.statement import lifted
from shadowbook.reports.excel import (
    CLOCK,
    DAY,
    HOUR,
    MONEY,
    NUMBER,
    Excel,
    Heading,
    dollars,
    local,
)
from shadowbook.reports.workbooks.check_sheets import CHARGE, RANGE, RESOURCE, bounds
from shadowbook.rules.catalogue import all_charges, title_of

_AMOUNT = Heading("Amount", MONEY, totalled=True)
_PARTS = [
    Heading(f"{n} part", MONEY, 14, totalled=True) for n in ("Energy", "Losses", "Congestion")
]
_ROWS_BETWEEN_REPORTS = 2000


def _daily(excel: Excel, lines: pd.DataFrame) -> None:
    groups = lifted(lines, int(Grain.DAY)).groupby(
        ["resource", "charge", "start", "grain"], sort=False
    )
    sums = groups["cents"].agg(["sum", "count", "size"]).reset_index()

    def rows() -> Iterator[tuple[object, ...]]:
        for name, charge, start, grain, cents, known, size in sums.itertuples(False, None):
            whole = "The whole month's line." * (grain == Grain.MONTH)
            note = f"Lines with no amount: {size - known}." if known < size else whole
            yield name, title_of(charge), local(start), dollars(cents) if known else None, note

    note = Heading("Note", width=26)
    excel.table("Daily", (RESOURCE, CHARGE, Heading("Day", DAY), _AMOUNT, note), rows())


def _hourly(excel: Excel, lines: pd.DataFrame, progress: Progress) -> None:
    hourly = lines[lines["grain"] == Grain.HOUR]
    titles = {name: charge.title for name, charge in all_charges().items()}
    is_ranged = bool((hourly["low"] < hourly["high"]).any())
    headings = (
        RESOURCE,
        CHARGE,
        Heading("Hour beginning", HOUR),
        CLOCK,
        _AMOUNT,
        Heading("MWh", NUMBER, 11),
        *_PARTS,
        Heading("Note", width=40),
        *RANGE * is_ranged,
    )
    columns = ["resource", "charge", "start", "cents", "mwh", "losses", "congestion", "note"]

    def rows() -> Iterator[tuple[object, ...]]:
        for n, line in enumerate(hourly[[*columns, "low", "high"]].itertuples(False, None)):
            name, charge, start, cents, mwh, losses, congestion, note, low, high = line
            if n % _ROWS_BETWEEN_REPORTS == 0:
                progress(n / len(hourly), "Writing the hourly lines")
            when = local(start), clock(start).tzname()
            parts = map(dollars, (cents - losses - congestion, losses, congestion))
            ends = bounds(low, high) * is_ranged
            yield name, titles[charge], *when, dollars(cents), mwh, *parts, note, *ends

    excel.table("Hourly", headings, rows())


def add_line_sheets(excel: Excel, lines: pd.DataFrame, progress: Progress) -> None:
    _daily(excel, lines)
    _hourly(excel, lines, progress)
