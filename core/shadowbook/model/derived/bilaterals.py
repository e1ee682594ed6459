"""Bilateral MW, summed from the transactions where a schedule or a dispatch row has none."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.rows import Rows

Key = tuple[str, int]


def _sums(transactions: Rows, side: str) -> dict[Key, float]:
    sums: dict[Key, float] = defaultdict(float)
    for row in transactions.where(side=side).records():
        sums[row["resource"], row["hour_beginning"]] += row["mw"]
    return dict(sums)


def _hub_schedules(schedules: Rows, transactions: Rows) -> Rows:
    """A hub buys what it is the source of, and sells what it is the sink of (MST 4.2.6)."""
    sold, bought = _sums(transactions, "sink"), _sums(transactions, "source")
    held = set(zip(schedules["resource"].tolist(), schedules.times.tolist(), strict=True))
    first = {(r["resource"], r["hour_beginning"]): n for n, r in enumerate(transactions.records())}
    at = np.array([n for key, n in first.items() if key not in held], dtype=np.int64)
    mw = [bought.get(key, 0) - sold.get(key, 0) for key in first if key not in held]
    columns = {
        name: transactions[name][at] for name in ("resource", "hour_beginning", "file_id", "row")
    }
    added = Rows(schedules.table, {**columns, "energy_mw": np.array(mw, dtype=np.float64)})
    rows = Rows.join(schedules.table, [schedules, added])
    return rows.take(np.argsort(rows.times, kind="stable"))


def with_bilaterals(rows: Rows, transactions: Rows, hubs: Collection[str]) -> Rows:
    """`rows` are schedules or dispatch. A load's schedule grows by what it is the sink of."""
    is_day_ahead = rows.table.kind == "schedules"
    transactions = transactions.where(market="DA" if is_day_ahead else "RT")
    at_hub = np.isin(transactions["resource"], list(hubs))
    if is_day_ahead and at_hub.any():
        rows = _hub_schedules(rows, transactions.take(at_hub))
    transactions = transactions.take(~at_hub)
    if not len(transactions) or not len(rows):
        return rows
    hours = (rows.times - rows.table.ends_intervals) // HOUR_SECONDS * HOUR_SECONDS
    keys = list(zip(rows["resource"].tolist(), hours.tolist(), strict=True))
    sold, bought = (
        np.array([sums.get(key, np.nan) for key in keys])
        for sums in (_sums(transactions, "source"), _sums(transactions, "sink"))
    )
    blank = np.isnan(rows["bilateral_mw"])
    rows = rows.with_columns(
        bilateral_mw=np.where(blank, np.fmax(sold, bought), rows["bilateral_mw"])
    )
    if is_day_ahead:
        rows = rows.with_columns(energy_mw=rows["energy_mw"] + blank * np.nan_to_num(bought))
    return rows
