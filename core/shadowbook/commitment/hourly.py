"""Bids with one row for each hour of a day, and carrying one day's hours onto another's."""

from datetime import date

import numpy as np

from shadowbook.model.arrays import Array, Flags, Ints, locate
from shadowbook.model.clock_hours import like_hours
from shadowbook.model.market_time import Span, clock
from shadowbook.model.rows import Rows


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
