"""A column of stamps as days and times of day. Each distinct date and clock is read only once."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shadowbook.files.containers.sheets import TEXT, distinct
from shadowbook.files.stamps import Clock, Day, read_clock, split_stamp, start_of_range
from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.market_time import DAY_SECONDS, EPOCH

_SPLIT_FROM_ROWS = 5000
_LONG_AGO, _LATELY = 2020, 2022
_CLOCK_WIDTH = len("00:00:00")


@dataclass
class TimeCells:
    """None in either list is text that could not be read."""

    day_codes: Array
    days: list[Day | None]
    clock_codes: Array
    #: For each distinct clock: its seconds (-1 if unreadable), offset and parts.
    seconds: Ints
    offsets: Array
    parts: Ints

    @classmethod
    def of(
        cls, day_codes: Array, days: list[Day | None], codes: Array, clocks: list[Clock | None]
    ) -> "TimeCells":
        known = [clock or Clock(-1) for clock in clocks]
        seconds, offsets, parts = zip(*known, strict=True)
        return cls(
            day_codes, days, codes, np.array(seconds), np.array(offsets, float), np.array(parts)
        )

    def midnights(self, day_first: bool) -> tuple[Ints, Flags]:
        """Each row's date as seconds on the wall clock, and the rows that could not be read."""
        dates = [day and day.resolved(day_first) for day in self.days]
        seconds = np.array([(d - EPOCH).days * DAY_SECONDS if d else -1 for d in dates])
        midnights = seconds[self.day_codes]
        unreadable = midnights < 0
        if (self.seconds < 0).any():
            unreadable |= (self.seconds < 0)[self.clock_codes]
        return midnights, unreadable


def _whole(cells: pa.Array) -> TimeCells:
    codes, texts = distinct(cells)
    splits = [split_stamp(text) for text in texts]
    clocks = [read_clock(split[1]) if split else Clock(0) for split in splits]
    return TimeCells.of(codes, [split[0] if split else None for split in splits], codes, clocks)


def _dates_alone(texts: list[str]) -> list[Day | None] | None:
    splits = [split_stamp(text) for text in texts]
    if any(split is None or split[1] for split in splits):
        return None
    return [split[0] if split else None for split in splits]


def _fixed_width(cells: pa.Array, width: int) -> TimeCells | None:
    """Stamps of one length that end in HH:MM:SS, read straight from their bytes."""
    offsets = np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1, cells.offset * 4)
    cut = width - _CLOCK_WIDTH
    if not 9 <= cut <= 16 or (np.diff(offsets) != width).any():
        return None

    def word(at: int) -> Array:
        view = np.ndarray(len(cells), "<u8", cells.buffers()[2], offsets[0] + at, (width,))
        return view.copy()

    # XOR with "00:00:00" leaves each digit's value in its byte, and zero under each colon.
    digits = word(cut) ^ np.uint64(int.from_bytes(b"00:00:00", "little"))
    room = np.uint64(int.from_bytes(bytes(0x7F - n for n in (2, 9, 0, 5, 9, 0, 5, 9)), "little"))
    if ((digits | (digits + room)) & np.uint64(0x8080808080808080)).any():
        return None
    pairs = (digits * np.uint64(10) + (digits >> np.uint64(8))).view(np.uint8).reshape(-1, 8)
    seconds = (pairs[:, 0].astype(np.int32) * 60 + pairs[:, 3]) * 60 + pairs[:, 6]
    front, back = word(0), word(cut - 8)
    changes = np.flatnonzero((front[1:] != front[:-1]) | (back[1:] != back[:-1])) + 1
    if seconds.max() > DAY_SECONDS or len(changes) > _SPLIT_FROM_ROWS:
        return None
    starts = np.append(0, changes)
    days = _dates_alone([text[:cut].rstrip(" T") for text in cells.take(starts).to_pylist()])
    if days is None:
        return None
    codes = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(cells)))
    every_second = np.arange(DAY_SECONDS + 1)
    no_offset, three_parts = np.full(DAY_SECONDS + 1, np.nan), np.full(DAY_SECONDS + 1, 3)
    return TimeCells(codes, days, seconds, every_second, no_offset, three_parts)


def _in_two(cells: pa.Array) -> TimeCells | None:
    """Long columns split at the place where their first stamp splits."""
    first = cells[0].as_py()
    split = split_stamp(first)
    if not split or not split[1] or not first.endswith(split[1]):
        return None
    if fixed := _fixed_width(cells, len(first)):
        return fixed
    date = first[: -len(split[1])]
    if date[-1] not in " T":
        return None
    pieces = pc.split_pattern(cells, date[-1], max_splits=date.count(date[-1]))
    if pc.min(pc.list_value_length(pieces)).as_py() != date.count(date[-1]) + 1:
        return None
    day_codes, dates = distinct(pc.binary_join(pc.list_slice(pieces, 0, date.count(date[-1])), " "))
    clock_codes, clocks = distinct(pc.list_element(pieces, date.count(date[-1])))
    days = _dates_alone(dates[:-1])
    if days is None:
        return None
    return TimeCells.of(day_codes, days, clock_codes, [*map(read_clock, clocks)])


def read_times(cells: pa.Array, clock_cells: pa.Array | None) -> TimeCells:
    """`clock_cells` holds the time of day, where that has a column of its own."""
    long = len(cells) > _SPLIT_FROM_ROWS and cells.type == TEXT and not cells.null_count
    times = (_in_two(cells) if long else None) or _whole(cells)
    if clock_cells is None:
        return times
    codes, texts = distinct(clock_cells)
    starts = [start_of_range(text) for text in texts[:-1]]
    if all(starts):
        texts = [*map(str, starts), ""]
    splits = [split_stamp(text) if len(text) > _CLOCK_WIDTH + 2 else None for text in texts]
    # A whole stamp beside a date column speaks for itself.
    if any(split and split[1] and split[0].year > 1900 for split in splits):
        return _whole(clock_cells)
    clocks = [read_clock(split[1] if split else t) for split, t in zip(splits, texts, strict=True)]
    return TimeCells.of(times.day_codes, times.days, codes, clocks)


def order_evidence(days: list[Day]) -> tuple[bool | None, bool]:
    """Whether the day comes first, if the dates show it; and whether they contradict each other."""
    doubtful = {day for day in days if day.either}
    day_first = any(day.resolved(True) and not day.resolved(False) for day in doubtful)
    month_first = any(day.resolved(False) and not day.resolved(True) for day in doubtful)
    if day_first or month_first:
        return day_first and not month_first, day_first and month_first
    if any(day.either == "." for day in doubtful):
        return True, False
    return None, False


def may_begin_with_year(days: list[Day]) -> bool:
    """`24-06-05` is 24 June 2005, or 5 June 2024. Other days of the file would have told."""
    short = [day for day in days if day.either and day.has_short_year]
    if len({day.month for day in short}) != 1:
        return False
    day = short[0]
    other = Day(2000 + day.month, day.day, day.year % 100 or 99).resolved(False)
    if not other or other == day.resolved(True) or other.year > date.today().year + 1:
        return False
    return day.year < _LONG_AGO <= other.year or (day.either == "-" and other.year >= _LATELY)


def run_only_day_first(days: list[Day]) -> bool:
    """Whether the dates lie months apart unless the day is first, and then share a month."""
    dates = set(filter(None, {day.resolved(True) for day in days if day.either}))
    return len(dates) > 1 and len({(one.year, one.month) for one in dates}) == 1
