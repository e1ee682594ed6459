"""Hourly LBMPs at every location in the book."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats, locate, pick
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Records
from shadowbook.model.timeline import Timeline
from shadowbook.rules.facts import interval_stamps
from shadowbook.rules.inputs.prices import real_time_rows, time_weighted


@dataclass(frozen=True)
class HourlyPrices:
    #: ptid, start, lbmp; an hour that lacks any of its prices is left out.
    table: pd.DataFrame
    warnings: list[str]


def _real_time(records: Records, days: Span, ptid: int) -> Floats:
    timeline = Timeline(days, interval_stamps(records, days, ptid))
    rows, at = real_time_rows(records, timeline, ptid)
    ours = time_weighted(pick(rows["lbmp"], at), timeline)
    # NYISO's own hourly price stands in only for a day that has no interval prices at all.
    day = timeline.hours.within(timeline.days)
    bare = ~np.isin(day, timeline.days.holding(rows.times - 1))
    return np.where(bare, _posted(records, "rt_hourly_lbmp", days, ptid), ours)


def _posted(records: Records, kind: str, days: Span, ptid: int) -> Floats:
    rows = records.rows(kind, days, ptid)
    return pick(rows["lbmp"], locate(rows.times, days.hours()))


def prices_at(records: Records, days: Span, ptid: int, market: str) -> Floats:
    """One location's price in each hour of these whole days; NaN where it is incomplete."""
    return (
        _posted(records, "da_lbmp", days, ptid)
        if market == "da"
        else _real_time(records, days, ptid)
    )


def hourly_prices(records: Records, span: Span, market: str) -> HourlyPrices:
    days = span.padded(0, 0)
    kinds = ["da_lbmp"] if market == "da" else ["rt_lbmp", "rt_hourly_lbmp"]
    found = (records.rows(kind, Span.of_day(day))["ptid"] for kind in kinds for day in days.days())
    ptids = sorted({ptid for column in found for ptid in pd.unique(column).tolist()})
    hours = days.hours()
    inside = (hours >= span.start) & (hours < span.end)
    prices = np.array([prices_at(records, days, ptid, market)[inside] for ptid in ptids])
    prices, hours = prices.reshape(len(ptids), int(inside.sum())), hours[inside]
    table = pd.DataFrame(
        {
            "ptid": np.repeat(ptids, len(hours)),
            "start": np.tile(hours, len(ptids)),
            "lbmp": prices.ravel(),
        }
    )
    absent, warnings = [], []
    for day in map(Span.of_day, span.days()):
        gaps = np.isnan(prices[:, (hours >= day.start) & (hours < day.end)])
        if gaps.all():
            absent.append(str(day))
        elif gaps.any():
            state = "is unfinished" if gaps[:, -1].all() else "is incomplete"
            warnings.append(f"{day} {state}: {gaps.any(axis=0).sum()} of its hours lack prices.")
    if absent:
        more = f" and {len(absent) - 1} more days" if len(absent) > 1 else ""
        warnings.append(f"The book has no such prices for {absent[0]}{more}.")
    return HourlyPrices(table.dropna().reset_index(drop=True), warnings)
