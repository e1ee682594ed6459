"""What an hour's label means: its beginning or its end, and which hour on a day of change."""

from zoneinfo import ZoneInfo

import numpy as np

from shadowbook.files.faults import Faults
from shadowbook.files.times.clock_change import change_days
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, utc_offsets
from shadowbook.model.rows import Rows


def are_endings(walls: Ints, offsets: Floats, zone: ZoneInfo, step: int) -> bool | None:
    """Whole days of stamps show it: endings run from one step past midnight to midnight."""
    ends = np.array([walls.argmin(), walls.argmax()])
    own = np.where(np.isnan(offsets[ends]), utc_offsets(walls[ends], zone), offsets[ends])
    times = walls[ends] - own.astype(np.int64)
    # The days may be New York's or the file's own, and the two readings may disagree.
    days = ((times + utc_offsets(times)) % DAY_SECONDS, walls[ends] % DAY_SECONDS)
    found = {bool(a) for a, b in days if (a, b) in ((step, 0), (0, DAY_SECONDS - step))}
    return found.pop() if len(found) == 1 else None


def without_idle_hour_25(rows: Rows, zone: ZoneInfo) -> Rows:
    """A sheet with a column for November's extra hour often fills it with zeros all year."""
    table = rows.table
    seconds, marked = rows[f"{table.time}:seconds"], ~np.isnan(rows[f"{table.time}:offset"])
    beyond = seconds > DAY_SECONDS - (seconds.min() == 0)
    if (
        marked.any()
        and np.ptp(seconds[marked]) == 0
        and (seconds[~marked] == seconds[marked][0]).any()
    ):
        # A column such as HE2*, beside HE2.
        beyond |= marked & np.isin(rows["row"], rows["row"][~marked])
    if not beyond.any():
        return rows
    long_days = [day for day, (_, old, new) in change_days(rows.times, zone).items() if new < old]
    numbers = [rows[c] for c in table.values if c in rows and rows[c].dtype == float]
    idle = beyond & ~np.isin(rows.times, long_days) & ~np.nan_to_num(numbers).any(axis=0)
    return rows if idle.all() else rows.take(~idle)


def without_placeholders(rows: Rows, zone: ZoneInfo, ending: bool, faults: Faults) -> Rows:
    """The 23-hour day often keeps 24 rows, one of them empty or zero."""
    name, table = rows.table.time or "", rows.table
    drop = np.zeros(len(rows), dtype=bool)
    for midnight, (at, old, new) in change_days(rows.times, zone).items():
        day = np.flatnonzero((rows.times == midnight) & np.isnan(rows[f"{name}:offset"]))
        if new < old or not len(day):
            continue
        some, edge = rows.take(day), at + old - midnight
        numbers = [some[c] for c in table.values if c in some and some[c].dtype == float]
        blank = np.isnan(numbers).all(axis=0) if numbers else np.zeros(len(day), dtype=bool)
        empty = ~np.nan_to_num(numbers).any(axis=0) if numbers else blank
        seconds = some[f"{name}:seconds"] - HOUR_SECONDS * ending
        series = some.key_codes([key for key in table.identity if key != name])
        before, last = edge - HOUR_SECONDS, DAY_SECONDS - HOUR_SECONDS
        for owner in np.unique(series):
            own = series == owner
            if not np.isin([before, edge, last], seconds[own]).all():
                continue
            likely = [(blank, edge), (blank, last), *[(blank, before)] * ending, (empty, edge)]
            likely += [(empty, before)] * ending + [(empty, last)]
            found = (own & kind & (seconds == hour) for kind, hour in likely)
            drop[day[next(filter(np.any, found), np.zeros(len(day), dtype=bool))]] = True
    if not drop.any():
        return rows
    cause = "the day on which the clocks go forward has 23 hours, so an empty 24th was left out."
    faults.remark(cause, int(rows["row"][drop][0]))
    return rows.take(~drop)


def flagged_offsets(
    midnights: Ints, seconds: Ints, flags: Floats, heading: str, zone: ZoneInfo
) -> Floats:
    """The offset of each row in November's repeated hour, by its flag; NaN for the others.

    Some exports flag the repeat, and some flag every row for which daylight time is in force.
    """
    offsets = np.full(len(seconds), np.nan)
    for midnight, (at, old, new) in change_days(midnights, zone).items():
        repeated: Flags = (midnights == midnight) & (
            (seconds - (at + new - midnight)) // HOUR_SECONDS == 0
        )
        if new < old and (flags[repeated] == 1).any():
            earlier = midnights + seconds < at + new
            named = "flag" in heading.lower() or "repeat" in heading.lower()
            in_force = (flags[earlier] == 1).any() if earlier.any() else not named
            offsets[repeated] = np.where((flags[repeated] == 1) == in_force, old, new)
    return offsets


def ending_at_midnight(midnights: Ints, seconds: Ints) -> Flags:
    """Rows stamped 00:00 that close their own date, in a file whose times run in order."""
    same_date = midnights[1:] == midnights[:-1]
    closing = np.append(
        False, same_date & (seconds[1:] == 0) & (seconds[:-1] >= DAY_SECONDS - HOUR_SECONDS)
    )
    return np.asarray(closing & ((np.diff(seconds) < 0).sum() <= 2 * closing.sum()))
