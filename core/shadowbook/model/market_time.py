"""Time is UTC seconds inside, and New York at the edges. The PC's own zone never matters."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from enum import IntEnum
from functools import cache, lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.errors import ShadowbookError

NEW_YORK = ZoneInfo("America/New_York")
HOUR_SECONDS = 3600
DAY_SECONDS = 86_400
FIRST_YEAR, LAST_YEAR = 1999, 2099
EPOCH = date(1970, 1, 1)


class Grain(IntEnum):
    """How finely time is cut. Larger is coarser."""

    INTERVAL = 0
    HOUR = 1
    DAY = 2
    MONTH = 3


def clock(time: float) -> datetime:
    return datetime.fromtimestamp(int(time), NEW_YORK)


@lru_cache(maxsize=16384)
def midnight(day: date) -> int:
    return int(datetime(day.year, day.month, day.day, tzinfo=NEW_YORK).timestamp())


def add_months(day: date, months: int) -> date:
    """The first of the month that lies `months` from this day's."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of time, from `start` up to `end`."""

    start: int
    end: int

    @classmethod
    def of_day(cls, day: date) -> "Span":
        return cls(midnight(day), midnight(day + timedelta(days=1)))

    @classmethod
    def of_month(cls, day: date) -> "Span":
        return cls(midnight(add_months(day, 0)), midnight(add_months(day, 1)))

    @classmethod
    def around(cls, time: int, grain: Grain) -> "Span":
        """The hour, day or month that holds this time."""
        if grain <= Grain.HOUR:
            start = int(time) // HOUR_SECONDS * HOUR_SECONDS
            return cls(start, start + HOUR_SECONDS)
        day = clock(time).date()
        return cls.of_day(day) if grain == Grain.DAY else cls.of_month(day)

    @classmethod
    def of_days(cls, first: date, last: date) -> "Span":
        """Both days included."""
        return cls(midnight(first), midnight(last + timedelta(days=1)))

    @classmethod
    def of_year(cls, year: int) -> "Span":
        return cls.of_days(date(year, 1, 1), date(year, 12, 31))

    @classmethod
    def parse(cls, period: "str | date | Span") -> "Span":
        """`2024`, `2024-11`, `2024-11-03`, `2024-11-02/2024-11-08` or `2024-11-03T01:00-05:00`."""
        if isinstance(period, Span):
            return period
        text = (period.isoformat() if isinstance(period, date) else str(period)).strip()
        try:
            return cls._run(text) if "/" in text else cls._single(text)
        except ValueError:
            raise ShadowbookError(
                f"'{text}' is not a period. Write a year (2024), a month (2024-11), "
                "a day (2024-11-03), a run of days (2024-11-02/2024-11-08) "
                "or an hour (2024-11-03T01:00-05:00)."
            ) from None

    @classmethod
    def _run(cls, text: str) -> "Span":
        first, last = (cls._single(end.strip()) for end in text.split("/"))
        if Grain.HOUR in (first.grain, last.grain):
            raise ValueError(text)
        if last.start < first.start:
            raise ShadowbookError(f"The period '{text}' ends before it begins.")
        return cls(first.start, last.end)

    @classmethod
    def _single(cls, text: str) -> "Span":
        year, month = re.fullmatch(r"\d{4}", text), re.fullmatch(r"\d{4}-\d\d", text)
        moment = datetime.fromisoformat(text + ("-01-01" if year else "-01" if month else ""))
        if not FIRST_YEAR <= moment.year <= LAST_YEAR or moment.minute or moment.second:
            raise ValueError(text)
        if year:
            return cls.of_year(moment.year)
        if len(text) <= len("2024-11-03"):
            return cls.of_month(moment.date()) if month else cls.of_day(moment.date())
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=NEW_YORK)
            if moment.utcoffset() != moment.replace(fold=1).utcoffset():
                raise ShadowbookError(f"The clocks change at {text}. Add -04:00 or -05:00.")
        return cls.around(int(moment.timestamp()), Grain.HOUR)

    @property
    def first_day(self) -> date:
        return clock(self.start).date()

    @property
    def last_day(self) -> date:
        return clock(self.end - 1).date()

    @property
    def grain(self) -> Grain:
        """What it is made of: a year of months, a week of days."""
        if self.end - self.start <= HOUR_SECONDS:
            return Grain.HOUR
        return Grain.MONTH if self.first_day.day == clock(self.end).day == 1 else Grain.DAY

    @property
    def is_single(self) -> bool:
        """Whether it is one hour, one day or one month."""
        return self.end <= Span.around(self.start, self.grain).end

    @property
    def is_year(self) -> bool:
        year = Span.of_year(self.first_day.year)
        return (self.start, self.end) == (year.start, year.end)

    def hours(self) -> Ints:
        return np.arange(self.start, self.end, HOUR_SECONDS, dtype=np.int64)

    def days(self) -> list[date]:
        first, last = self.first_day, self.last_day
        return [first + timedelta(days=n) for n in range((last - first).days + 1)]

    def months(self) -> list["Span"]:
        first, last = self.first_day, self.last_day
        more = (last.year - first.year) * 12 + last.month - first.month if first <= last else -1
        return [Span.of_month(add_months(first, n)) for n in range(more + 1)]

    def by_month(self) -> list[tuple["Span", "Span"]]:
        """Each month that it touches, with its own part of that month."""
        return [(m, Span(max(m.start, self.start), min(m.end, self.end))) for m in self.months()]

    def shifted(self, by: int) -> "Span":
        """The days or the months that lie so many of its own lengths later."""
        if self.grain == Grain.MONTH:
            months, edges = by * len(self.months()), (self.first_day, clock(self.end).date())
            return Span(*(midnight(add_months(edge, months)) for edge in edges))
        days = timedelta(days=by * len(self.days()))
        return Span.of_days(self.first_day + days, self.last_day + days)

    def padded(self, before: int, after: int) -> "Span":
        """Whole days, with some more on each side."""
        return Span.of_days(
            self.first_day - timedelta(days=before), self.last_day + timedelta(days=after)
        )

    def __str__(self) -> str:
        if self.is_single:
            return iso(self.start, self.grain)
        return str(self.first_day.year) if self.is_year else f"{self.first_day}/{self.last_day}"

    @property
    def title(self) -> str:
        """`November 2024`, `2024` or `2 to 8 Nov 2024`."""
        first, last = self.first_day, self.last_day
        if self.is_single:
            return spoken(self.start, self.grain)
        if self.is_year:
            return str(first.year)
        year = "" if first.year == last.year else f" {first.year}"
        if self.grain == Grain.MONTH:
            return f"{first:%B}{year} to {last:%B %Y}"
        month = f" {first:%b}" if year or first.month != last.month else ""
        return f"{first.day}{month}{year} to {last.day} {last:%b %Y}"


@lru_cache(maxsize=16384)
def iso(time: int, grain: Grain) -> str:
    """A period as scripts read it: `2024-11-03T01:00-05:00`."""
    moment = clock(time)
    if grain >= Grain.DAY:
        return f"{moment:%Y-%m-%d}" if grain == Grain.DAY else f"{moment:%Y-%m}"
    return moment.isoformat(timespec="minutes" if grain == Grain.HOUR else "seconds")


@lru_cache(maxsize=16384)
def spoken(time: int, grain: Grain) -> str:
    """A period as people read it: `Sun 3 Nov 2024, 01:00 EST`."""
    moment = clock(time)
    if grain == Grain.MONTH:
        return f"{moment:%B %Y}"
    day = f"{moment:%a} {moment.day} {moment:%b %Y}"
    if grain == Grain.DAY:
        return day
    return f"{day}, {moment:%H:%M %Z}" if grain == Grain.HOUR else f"{day}, {moment:%H:%M:%S %Z}"


@cache
def _changes(zone: ZoneInfo, year: int) -> list[tuple[int, int]]:
    """Each UTC offset of the year, with the time from which it holds."""

    def offset(time: int) -> int:
        return int((datetime.fromtimestamp(time, zone).utcoffset() or timedelta()).total_seconds())

    start, end = (int(datetime(y, 1, 1, tzinfo=UTC).timestamp()) for y in (year, year + 1))
    found = [(start, offset(start))]
    for day in range(start, end, DAY_SECONDS):
        if offset(day + DAY_SECONDS) != found[-1][1]:
            half_hours = range(day, day + DAY_SECONDS + 1, 1800)
            change = next(time for time in half_hours if offset(time) != found[-1][1])
            found.append((change, offset(change)))
    return found


def _offsets_between(first: int, last: int, zone: ZoneInfo) -> list[tuple[int, int]]:
    years = (datetime.fromtimestamp(time, UTC).year for time in (first, last))
    return [c for year in range(next(years), next(years) + 1) for c in _changes(zone, year)]


def clock_changes(first: int, last: int, zone: ZoneInfo = NEW_YORK) -> list[tuple[int, int, int]]:
    """Each change of the clocks between two times: when, the old offset, and the new."""
    steps = pairwise(_offsets_between(first, last, zone))
    return [(at, old, new) for (_, old), (at, new) in steps if old != new and first <= at <= last]


def utc_offsets(times: Ints, zone: ZoneInfo = NEW_YORK) -> Ints:
    """The zone's offset in seconds at each time."""
    if not len(times):
        return np.zeros(0, dtype=np.int64)
    first, last = int(times.min()), int(times.max())
    offset = [offset for at, offset in _offsets_between(first, first, zone) if at <= first][-1]
    offsets = np.full(len(times), offset, dtype=np.int64)
    for at, _, new in clock_changes(first, last, zone):
        offsets[times >= at] = new
    return offsets


def hours_of_day(times: Ints) -> Ints:
    """The hour that a New York clock shows at each time."""
    return (times + utc_offsets(times)) % DAY_SECONDS // HOUR_SECONDS


def floor_to(times: Ints, grain: Grain) -> Ints:
    """The start of the hour, day or month that holds each time."""
    if grain <= Grain.HOUR or not len(times):
        return times // HOUR_SECONDS * HOUR_SECONDS
    days = Span(int(times.min()), int(times.max()) + 1).days()
    starts = np.unique([midnight(d if grain == Grain.DAY else d.replace(day=1)) for d in days])
    floors: Ints = starts[np.searchsorted(starts, times, side="right") - 1]
    return floors
