"""A real-time report saved during its own day ends in advisory rows that carry no flag."""

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Ints
from shadowbook.model.errors import Problem
from shadowbook.model.market_time import Grain, Span, clock, floor_to, spoken
from shadowbook.model.rows import Rows
from shadowbook.model.words import count

LOOK_AHEAD_SECONDS = 900
_LONG_SECONDS = 600


def _days(stamps: Ints) -> list[Ints]:
    return np.split(stamps, np.flatnonzero(np.diff(floor_to(stamps - 1, Grain.DAY))) + 1)


def _advisory(day: Ints) -> Ints:
    """The day's closing run of quarter-hours.

    The run's first stamp goes too: it follows the last real interval by any number of minutes,
    so it cannot be told from one.
    """
    quarterly = np.diff(day) == LOOK_AHEAD_SECONDS
    if quarterly.all():
        return day[:0]
    run = int(np.argmin(quarterly[::-1]))
    finished = day[-1] == Span.around(day[0] - 1, Grain.DAY).end
    return day[-run - 1 :] if run >= 1 + finished else day[:0]


def without_look_ahead(rows: Rows, faults: Faults) -> tuple[Rows, Ints]:
    """The real rows, and their stamps."""
    stamps = np.sort(pd.unique(rows.times))
    advisory = np.concatenate([_advisory(day) for day in _days(stamps)])
    if len(advisory):
        faults.remark(
            f"{count(len(advisory), 'look-ahead stamp')} from "
            f"{spoken(advisory[0], Grain.INTERVAL)} "
            "left out. They are advisory, and are never settled."
        )
        rows = rows.take(~np.isin(rows.times, advisory))
    return rows, np.setdiff1d(stamps, advisory)


def refuse_starts(stamps: Ints, heading: str, faults: Faults) -> None:
    """Ends run from 00:05 to midnight. These may be beginnings, or ends cut by calendar date."""
    first, last = (Span.around(int(stamps[n]), Grain.DAY) for n in (0, -1))
    if stamps[0] == first.start and 0 < last.end - stamps[-1] <= LOOK_AHEAD_SECONDS:
        cause = (
            f"its stamps run from 00:00 to {clock(stamps[-1]):%H:%M}, so they seem to begin their "
            "intervals. Add a column Interval End; or, if they are ends, say so (--hours ending)."
        )
        faults.problems.append(Problem(faults.file, cause, None, heading, "hours"))


def remark_on_stamps(stamps: Ints, faults: Faults) -> None:
    for day in _days(stamps) if len(stamps) else []:
        span = Span.around(day[0] - 1, Grain.DAY)
        if day[-1] != span.end:
            faults.remark(
                f"{span.first_day} is unfinished: it stops at {clock(day[-1]):%H:%M}. "
                "Import the file again once the day is over."
            )
        lengths = np.diff(day)
        if (lengths >= _LONG_SECONDS).any():
            at = int(np.argmax(lengths))
            faults.remark(
                f"the interval ending {spoken(day[at + 1], Grain.INTERVAL)} lasts {lengths[at]:,} "
                "s. If another report or your dispatch has a stamp inside it, a row is lost, and "
                "that hour is not settled."
            )
