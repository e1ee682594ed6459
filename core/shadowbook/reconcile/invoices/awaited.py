"""The days that no invoice on file covers. What we work out for them is an estimate."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain, Span
from shadowbook.reconcile.invoices.calendar import week_of
from shadowbook.reconcile.invoices.standing import is_plain
from shadowbook.reconcile.statement import hull, is_run, lifted, overlapping, spans_of

_REACH = ["grain", "start", "end", "is_ours", "finest", "is_adjustment"]


def joined(spans: Iterable[Span]) -> list[Span]:
    """Spans that touch or overlap, made one."""
    found: list[Span] = []
    for span in sorted(spans):
        if found and span.start <= found[-1].end:
            found[-1] = Span(found[-1].start, max(found[-1].end, span.end))
        else:
            found.append(span)
    return found


def reach_of(lines: pd.DataFrame) -> list[Span]:
    """The days that one invoice's lines bill. A monthly charge says nothing of any day."""
    daily = (lines["grain"] < Grain.MONTH) | (lines["is_ours"] & (lines["finest"] < Grain.MONTH))
    periods = lines.loc[daily & ~lines["is_adjustment"], ["grain", "start", "end"]]
    if not len(periods):
        return []
    if is_run(periods).any():
        return joined(spans_of(lifted(periods, int(Grain.DAY))))
    return [hull(periods)]


def _reach_of_plain(lines: pd.DataFrame, month: Span) -> list[Span]:
    """Nothing says which days were invoiced, so each week that a file touches is taken to be,
    as far as the last day of any.
    """
    if (lines["grain"] == Grain.MONTH).any():
        return [month]
    files = [hull(own) for _, own in lines[["start", "end"]].groupby(lines["file_id"])]
    weeks = (Span(week_of(f.first_day).start, week_of(f.last_day).end) for f in files)
    return [Span(span.start, min(span.end, max(file.end for file in files))) for span in weeks]


def awaited_days(lines: pd.DataFrame, month: Span) -> list[Span]:
    """`lines` are those that stand."""
    if not len(lines):
        return []
    if is_plain(lines):
        reaches = _reach_of_plain(lines, month)
    else:
        reaches = [s for _, own in lines[_REACH].groupby(lines["invoice"]) for s in reach_of(own)]
    days = map(Span.of_day, month.days())
    return joined(d for d in days if not any(r.start <= d.start < r.end for r in reaches))


def is_awaited(rows: pd.DataFrame, awaited: list[Span]) -> Flags:
    """The rows with nothing billed that may yet be: a monthly charge waits for the whole month."""
    waiting = np.zeros(len(rows), dtype=bool)
    for span in awaited:
        waiting |= overlapping(rows, span)
    return np.asarray(waiting & rows["billed"].isna())
