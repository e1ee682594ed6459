"""The tables that scripts get. Their columns are a promise: add after them, never rename."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, iso
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statuses import ESTIMATE, MATCH

#: Turns whole cents, with NaN for missing, into what the table shows.
Amounts = Callable[["pd.Series[float]"], Sequence[object]]


def plain_amounts(cents: "pd.Series[float]") -> list[str]:
    """`-1234.50`. A whole number of cents prints exactly."""
    return [f"{value:.2f}" if value == value else "" for value in (cents / 100 + 0.0).tolist()]


def periods(lines: pd.DataFrame, write: Callable[[int, Grain], str] = iso) -> list[str]:
    codes, distinct = pd.factorize(
        lines["start"].to_numpy(np.int64) * 4 + lines["grain"].to_numpy(np.int64)
    )
    texts = np.array([write(key // 4, Grain(key % 4)) for key in distinct.tolist()], dtype=object)
    return texts[codes].tolist()  # type: ignore[no-any-return]


def price_table(prices: pd.DataFrame) -> pd.DataFrame:
    hours = periods(prices.assign(grain=int(Grain.HOUR)))
    return pd.DataFrame({"ptid": prices["ptid"], "hour_beginning": hours, "lbmp": prices["lbmp"]})


def line_table(lines: pd.DataFrame, amounts: Amounts) -> pd.DataFrame:
    shown = lines.assign(
        period=periods(lines), amount=np.array(amounts(lines["cents"]), dtype=object)
    )
    return shown[["resource", "charge", "period", "amount", "note"]].reset_index(drop=True)


def full_notes(rows: pd.DataFrame) -> list[str]:
    """What a line rests on or lacks, then the detail of its cause."""
    return [" ".join(filter(None, pair)) for pair in zip(rows["note"], rows["detail"], strict=True)]


def check_table(check: Check, amounts: Amounts) -> pd.DataFrame:
    rows = check.rows[~check.rows["status"].isin((MATCH, ESTIMATE))]
    money = {
        n: np.array(amounts(rows[n]), dtype=object) for n in ("shadow", "billed", "difference")
    }
    shown = rows.assign(period=periods(rows), note=full_notes(rows), **money)
    columns = ["resource", "charge", "period", *money, "status", "cause", "note"]
    return shown[columns].reset_index(drop=True)
