"""Bids with one row for each hour of a day, and carrying one day's hours onto another's."""

from datetime import date
from functools import lru_cache

import numpy as np

from shadowbook.model.arrays import Array, Flags, Ints, locate
from shadowbook.model.market_time import Grain, Span, clock, hours_of_day, midnight, spoken
from shadowbook.model.rows import Rows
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


def _blank_where(values: Array, blank: Flags) -> Array:
    values[blank] = {"O": None, "f": np.nan}.get(values.dtype.kind, 0)
    return values


def on_hours(bids: Rows, hours: Ints) -> Rows:
    """One row for each hour, from bids in time order. An hour with no bid is blank."""
    at = locate(bids.times, hours)
    if not len(bids):
        return Rows(bids.table, {"row": hours * 0, "hour_beginning": hours})
    columns = {name: _blank_where(bids[name][at], at < 0) for name in bids.columns}
    return Rows(bids.table, {**columns, "hour_beginning": hours})


def onto_day(bids: Rows, day: date) -> Rows:
    """One day's hourly bids, as the bids of another."""
    moved = bids.take(like_hours(clock(bids.times[0]).date(), day))
    return moved.with_columns(hour_beginning=Span.of_day(day).hours())


def is_bid(bids: Rows) -> Flags:
    return np.asarray(~np.isnan(bids["uol_normal_mw"]))


def day_title(day: date) -> str:
    return spoken(midnight(day), Grain.DAY)


def hour_label(time: int) -> str:
    """`01:00`, with its zone on the day when the clock shows it twice."""
    moment = clock(time)
    twice = moment.hour == 1 and len(clock_hours(moment.date())) == 25
    return f"{moment:%H:%M %Z}" if twice else f"{moment:%H:%M}"


def named_hours(hours: Ints) -> str:
    return listed(map(hour_label, hours.tolist()), most=4)
