"""Prices and the check as scripts get them. Their columns, too, are a promise."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.statuses import ESTIMATE, MATCH
from shadowbook.reports.lines import Amounts, periods


def price_table(prices: pd.DataFrame) -> pd.DataFrame:
    hours = periods(prices.assign(grain=int(Grain.HOUR)))
    return pd.DataFrame({"ptid": prices["ptid"], "hour_beginning": hours, "lbmp": prices["lbmp"]})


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
