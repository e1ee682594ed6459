"""The hours of some days, and the Peak Load Window on each (MST 5.12.14)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Span, hours_of_day, midnight
from shadowbook.model.parameters import Settings
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market

LONG_WINDOW_HOURS = 8


@dataclass(frozen=True)
class MonthPart:
    """Where one month lies among a calendar's hours and days."""

    span: Span
    season: Season
    hours: slice
    days: slice
    days_in_month: int


class Calendar:
    """Whole days. What depends only on the date is worked out once for all resources."""

    def __init__(self, span: Span, settings: Settings) -> None:
        self.span, self.settings = span, settings
        self.dates, self.hours = span.days(), span.hours()
        self.midnights = np.array([*map(midnight, self.dates)], dtype=np.int64)
        #: The position of each day's first hour, and one past the last.
        self.day_edges: Ints = (np.append(self.midnights, span.end) - span.start) // HOUR_SECONDS
        self.day_of_hour: Ints = np.repeat(np.arange(len(self.dates)), np.diff(self.day_edges))
        self.clock_hours = hours_of_day(self.hours)
        self._windows: dict[bool, Flags] = {}

    @classmethod
    def of(cls, market: Market, span: Span) -> "Calendar":
        span = span.padded(0, 0)
        if ("calendar", span) not in market.memo:
            market.memo["calendar", span] = cls(span, market.settings)
        calendar: Calendar = market.memo["calendar", span]
        return calendar

    @cached_property
    def months(self) -> list[MonthPart]:
        def part(times: Ints, month: Span) -> slice:
            return slice(*np.searchsorted(times, [month.start, month.end]).tolist())

        return [
            MonthPart(
                m, Season.at(m.start), part(self.hours, m), part(self.midnights, m), len(m.days())
            )
            for m in self.span.months()
        ]

    def month_of(self, day: int) -> MonthPart:
        return next(month for month in self.months if day < month.days.stop)

    @cached_property
    def counts_normal_limit(self) -> Flags:
        daily = [self.settings.on("capacity_bid_limit", day) == "normal" for day in self.dates]
        return np.asarray(np.array(daily)[self.day_of_hour])

    @cached_property
    def sanction_multiples(self) -> Floats:
        return np.array([self.settings.number("capacity_sanction_multiple", d) for d in self.dates])

    def window(self, duration_hours: float) -> Flags:
        """The hours in the Peak Load Window of a resource with this duration."""
        is_long = duration_hours >= LONG_WINDOW_HOURS
        if is_long not in self._windows:
            bounds = []
            for day in self.dates:
                size = 8 if is_long or self.settings.on("duration_table", day) == "table_2" else 6
                name = f"peak_window_{size}h_{'summer' if Season.of(day).is_summer else 'winter'}"
                bounds.append([self.settings.number(f"{name}_{e}", day) for e in ("first", "last")])
            first, last = np.array(bounds)[self.day_of_hour].T
            self._windows[is_long] = (self.clock_hours >= first) & (self.clock_hours <= last)
        return self._windows[is_long]

    def daily_most(self, hourly: Floats) -> Floats:
        """Each day's largest value; NaN if any of its hours is."""
        return np.maximum.reduceat(hourly, self.day_edges[:-1])


def owed_run(window: Flags, short_mw: Floats, duration_hours: float) -> slice:
    """The hours of one day that a duration-limited resource owes: the run that suits it best.

    The run lies inside the window. One that is longer holds all the window.
    """
    inside = np.flatnonzero(window)
    if not len(inside):
        return slice(0, 0)
    first, stop = int(inside[0]), int(inside[-1]) + 1
    length = min(math.ceil(duration_hours), len(window))
    low, high = sorted((first, stop - length))
    starts = range(max(low, 0), min(high, len(window) - length) + 1)
    short = short_mw.tolist()

    def cost(start: int) -> tuple[float, float, int]:
        run = short[start : start + length]
        return max(run), sum(run), abs(2 * start + length - first - stop)

    best = min(starts, key=cost)
    return slice(best, best + length)
