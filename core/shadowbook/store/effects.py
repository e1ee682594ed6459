"""What an import alters: which months, and whose kept results."""

import sqlite3
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.rows import Rows
from shadowbook.store import results
from shadowbook.store.view import View


@dataclass
class Effects:
    """So that closed months can object."""

    months: set[int] = field(default_factory=set)
    every_month: bool = False
    #: Every month from this time on, as when a resource changes from a day.
    since: float = np.inf

    def touches(self, month: Span) -> bool:
        return self.every_month or month.start in self.months or month.end > self.since

    def note(self, rows: Rows, *, supersedes: bool) -> int | None:
        """Returns the earliest time that the rows bear on, where they have one."""
        table = rows.table
        if table.time:
            times = rows.times - table.ends_intervals
            earliest = int(times.min())
            ends = rows[table.until] - 1 if table.until else times
            whole = Span(earliest, int(max(ends.max(), earliest)) + 1).months()
            spread = len(whole) > 1 and not table.until
            months = floor_to(times, Grain.MONTH) if spread else [month.start for month in whole]
            self.months.update(np.unique(months).tolist())
            return earliest
        if "month" in table:
            self.months.update(rows["month"].tolist())
        elif table.settles:
            starts = rows["from"] if "from" in table else np.full(len(rows), np.nan)
            self.since = float(np.fmin.reduce(starts, initial=self.since))
            self.every_month |= bool(np.isnan(starts).any()) and (
                supersedes or "resource" not in table
            )
        return None


def forget_results(sql: sqlite3.Connection, view: View, rows: Rows, since: int | None) -> None:
    if rows.table.settles:
        results.forget(sql, _owners(view, rows), since)


def _owners(view: View, rows: Rows) -> list[str] | None:
    """The resources whose figures these rows bear on; None for all."""
    # Whether a month has any capacity sales decides every resource's capacity lines.
    if "resource" not in rows or rows.table.kind in ("resources", "capacity_sales"):
        return None
    # Results are kept under a resource's present name, and grouped units share their start-ups.
    if view.ever_gave("resources", "formerly") or (
        rows.table.kind == "events" and view.ever_gave("resources", "unit_group")
    ):
        return None
    column = rows["resource"]
    # A series is in its owners' order, so one owner shows at its ends.
    is_one = rows.table.series and column[0] == column[-1]
    owners = pd.unique(column[:1] if is_one else column).tolist()
    if rows.table.series:
        return [view.names.by_id(number).shown for number in owners]
    if any(not isinstance(name, str) or name.startswith("PTID ") for name in owners):
        return None
    return [view.names.shown(name) for name in owners]
