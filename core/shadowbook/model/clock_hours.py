"""A day's hours by the clock: matching them between days, naming them, and reading their names."""

from datetime import date
from functools import lru_cache

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, clock, hours_of_day, midnight, spoken
from shadowbook.model.words import listed


@lru_cache(maxsize=2048)
def clock_hours(day: date) -> Ints:
    return hours_of_day(Span.of_day(day).hours())


def like_hours(source: date, target: date) -> Ints:
    """For each hour of the target day, the source's hour with the same clock time.

    November's repeated hour takes the source's one twice. March's lost hour takes the one before.
    """
    theirs, ours = clock_hours(source), clock_hours(target)
    if len(theirs) == len(ours):
        return np.arange(len(ours))
    at = np.searchsorted(theirs, ours)
    return np.where(theirs[at] == ours, at, at - 1)


def day_title(day: date) -> str:
    return spoken(midnight(day), Grain.DAY)


def hour_label(time: int) -> str:
    """`01:00`, with its zone on the day when the clock shows it twice."""
    moment = clock(time)
    twice = moment.hour == 1 and len(clock_hours(moment.date())) == 25
    return f"{moment:%H:%M %Z}" if twice else f"{moment:%H:%M}"


def named_hours(hours: Ints) -> str:
    return listed(map(hour_label, hours.tolist()), most=4)


def hours_named(text: str, day: date) -> tuple[int, ...]:
    """The positions in the day of hours beginning such as `7-10, 17`."""
    wanted: set[int] = set()
    for part in text.replace("–", "-").replace(" - ", "-").replace(",", " ").split():
        first, _, last = part.partition("-")
        ends = (first, last or first)
        if not all(end.isdecimal() for end in ends) or not int(ends[0]) <= int(ends[1]) <= 23:
            raise ShadowbookError(f"'{part}' names no hours. Write hours beginning, as 7-10, 17.")
        wanted.update(range(int(ends[0]), int(ends[1]) + 1))
    return tuple(np.flatnonzero(np.isin(clock_hours(day), list(wanted))).tolist())


def day_named(text: str) -> date:
    span = Span.parse(text)
    if span != Span.of_day(span.first_day):
        raise ShadowbookError(f"'{text}' is not a day. Write one as 2024-11-03.")
    return span.first_day
