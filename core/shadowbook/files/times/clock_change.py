"""From wall-clock times to UTC, across the short day in March and the long day in November."""

from collections.abc import Callable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, clock_changes, utc_offsets

_UNTOLD = (
    "the clocks go back on this day, and this row does not show which of the two hours it means. "
    "Add EDT or EST to its time."
)


@dataclass
class WallTimes:
    """Times as a file wrote them, with what is needed to tell repeated hours apart."""

    midnights: Ints
    #: Since midnight, to the start of the hour if the file gave its end.
    seconds: Ints
    #: NaN where none was written.
    offsets: Floats
    rows: Ints
    column: str
    #: Hours, and not instants.
    hourly: bool
    #: The file gave hour numbers, and not times of day.
    numbered: bool
    hour_ending: bool


def change_days(midnights: Ints, zone: ZoneInfo) -> dict[int, tuple[int, int, int]]:
    """For each change of the clocks in this range, its wall-clock midnight and the change."""
    if not len(midnights):
        return {}
    found = clock_changes(int(midnights.min()), int(midnights.max()) + 2 * DAY_SECONDS, zone)
    return {(at + old) // DAY_SECONDS * DAY_SECONDS: (at, old, new) for at, old, new in found}


def _short_day(times: WallTimes, own: Ints, edge: int, faults: Faults) -> Flags:
    """Whether each of one series' rows is on the new offset."""
    seconds = times.seconds[own]
    skipped = (seconds >= edge) & (seconds < edge + HOUR_SECONDS)
    if not times.hourly:
        skipped &= seconds != edge  # 02:00:00 is a fair name for the instant of the change
    elif skipped.any() and times.hour_ending and edge - HOUR_SECONDS not in seconds:
        return seconds >= edge  # the hour that ends at 03:00 began at 01:00
    cause = "this time does not exist: the clocks go forward from 02:00 to 03:00 on this day."
    faults.at(times.rows[own], skipped, times.column, cause)
    return seconds > edge


def _second_run(seconds: Ints, repeated: Flags, alike: bool) -> Flags | None:
    """Which rows of the repeated hour are in its second run, going by their order."""
    inside, steps = seconds[repeated], np.diff(seconds[~repeated])
    for copies in (2, 3):
        # Files that overlap were joined, so that the day comes round again.
        day, *others = np.array_split(seconds, copies)
        if len(day) > 3 and (steps < 0).any() and all(np.array_equal(day, o) for o in others):
            once = _second_run(day, repeated[: len(day)], alike)
            return None if once is None else np.tile(once, copies)
    position = np.arange(len(inside))
    rising, falling = (steps >= 0).all(), len(steps) > 0 and (steps <= 0).all()
    if rising or (alike and len(inside) == 2):
        restarts = np.flatnonzero(np.diff(inside) <= 0)
        if len(restarts) == 1:
            return np.asarray(position > restarts[0])
        if len(inside) % 2 == 0 and np.array_equal(inside[::2], inside[1::2]):
            return np.asarray(position % 2 == 1)  # sorted by stamp, which keeps each pair in order
    elif falling and len(inside) > 2:
        restarts = np.flatnonzero(np.diff(inside) >= 0)
        if len(restarts) == 1:
            return np.asarray(position <= restarts[0])
    return None


def _long_day(
    times: WallTimes, own: Ints, marked: Ints, edge: int, old: int, alike: Ints, faults: Faults
) -> Flags:
    """Whether each of one series' rows is on the new offset. `marked` rows wrote their own."""
    seconds = times.seconds[own]
    repeated = (seconds >= edge) & (seconds < edge + HOUR_SECONDS)
    later = seconds >= edge + HOUR_SECONDS
    in_hour = marked[(times.seconds[marked] - edge) // HOUR_SECONDS == 0]
    if not repeated.any():
        if times.numbered and not len(in_hour):
            faults.remark("its hour numbers on the 25-hour day were read as clock hours.")
        return later
    second = None
    if len(set(times.offsets[in_hour].tolist())) == 1:
        second = np.full(repeated.sum(), times.offsets[in_hour[0]] == old)
    elif not len(in_hour):
        second = _second_run(seconds, repeated, len(set(alike[own[repeated]].tolist())) == 1)
    if second is None:
        faults.at(times.rows[own], repeated, times.column, _UNTOLD)
    else:
        later[repeated] = second
    return later


def _mark_extra_hour(times: WallTimes, day: Ints, series: Ints, edge: int, new: int) -> None:
    """NYISO's bid uploads call the repeated hour 25:00."""
    seconds = times.seconds[day]
    extra = seconds == DAY_SECONDS + HOUR_SECONDS * (not times.hour_ending)
    if times.hour_ending:
        # Hour ending 25 is the day's last, unless it is written just after the hour it repeats.
        order = np.argsort(series, kind="stable")
        follows = np.zeros(len(day), dtype=bool)
        follows[order[1:]] = seconds[order[:-1]] == edge
        extra &= follows
    if extra.any():
        first = (seconds == edge) & np.isnan(times.offsets[day])
        times.offsets[day[first]] = new + HOUR_SECONDS
        times.seconds[day[extra]], times.offsets[day[extra]] = edge, new


def _numbered_in_a_row(times: WallTimes, day: Ints, series: Ints, edge: int, is_long: bool) -> bool:
    """Whether the day's 23 or 25 hours are counted from midnight, and not read off the clock.

    It is judged for the whole file, since a series with few hours cannot show it.
    """
    seconds = times.seconds[day]
    if not times.hourly or not np.isnan(times.offsets[day]).all():
        return False
    if is_long:
        odd = series[seconds == edge]
        last = int((seconds == DAY_SECONDS).sum())
        return last > 0 and len(odd) <= max(len(np.unique(odd)), last)
    last = DAY_SECONDS - 2 * HOUR_SECONDS
    return bool(
        times.numbered
        and edge in seconds
        and edge - HOUR_SECONDS in seconds
        and seconds.max() == last
    )


def to_utc(
    times: WallTimes, zone: ZoneInfo, groups: Callable[[Ints], tuple[Ints, Ints]], faults: Faults
) -> Ints:
    """`groups` gives, for some rows, a code for each one's series and a code for its values."""
    offsets = utc_offsets(times.midnights + DAY_SECONDS // 2, zone)
    for midnight, (at, old, new) in change_days(times.midnights, zone).items():
        day = np.flatnonzero(times.midnights == midnight)
        if not len(day):
            continue
        times.offsets, times.seconds = times.offsets.copy(), times.seconds.copy()
        edge = at + min(old, new) - midnight
        series, values = groups(day)
        alike = np.zeros(len(offsets), dtype=np.int64)
        alike[day] = values
        if new < old and times.hourly:
            _mark_extra_hour(times, day, series, edge, new)
        if _numbered_in_a_row(times, day, series, edge, new < old):
            offsets[day] = old
            continue
        order = np.argsort(series, kind="stable")
        for members in np.split(day[order], np.flatnonzero(np.diff(series[order])) + 1):
            written = ~np.isnan(times.offsets[members])
            own = members[~written]
            if len(own) and new > old:
                offsets[own] = np.where(_short_day(times, own, edge, faults), new, old)
            elif len(own):
                later = _long_day(times, own, members[written], edge, old, alike, faults)
                offsets[own] = np.where(later, new, old)
    if times.seconds.max(initial=0) > DAY_SECONDS - times.hour_ending:
        beyond = times.seconds > DAY_SECONDS - times.hour_ending
        usual = offsets == utc_offsets(times.midnights + DAY_SECONDS // 2, zone)
        cause = "hour 25 exists only on the day in November when the clocks go back."
        faults.at(times.rows, beyond & (usual | (times.seconds > DAY_SECONDS)), times.column, cause)
    written = ~np.isnan(times.offsets)
    if written.any():
        offsets[written] = times.offsets[written]
    return times.midnights + times.seconds - offsets
