"""New York's highest load hours, and a resource's own figures in them."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import Span
from shadowbook.rules.capacity.seller import Market


def ranked_hours(market: Market, span: Span) -> Ints:
    """The hours whose NYCA load is on file, highest load first; the earlier of two that tie."""
    if ("ranked", span) not in market.memo:
        totals, peaks = (market.records.rows(k, span) for k in ("hourly_totals", "peak_loads"))
        loads = dict(zip(totals["hour_beginning"].tolist(), totals["nyca_load_mwh"], strict=True))
        has_peaks = any(span.start <= hour < span.end for hour in peaks["hour_beginning"].tolist())
        if not has_peaks and len(loads) < len(span.hours()):
            loads = {}  # a part of the period need not hold its peaks
        loads |= zip(peaks["hour_beginning"].tolist(), peaks["system_load_mw"], strict=True)
        inside = (hour for hour in loads if span.start <= hour < span.end)
        ordered = sorted(inside, key=lambda hour: (-loads[hour], hour))
        market.memo["ranked", span] = np.array(ordered, dtype=np.int64)
    ranked: Ints = market.memo["ranked", span]
    return ranked


def mean_of_highest(loads: Floats, counted: int) -> float:
    """NaN if fewer than that many are known."""
    known = np.sort(loads[~np.isnan(loads)])
    return float(known[-counted:].mean()) if len(known) >= counted else np.nan
