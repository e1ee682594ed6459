"""A time that is written in pieces: year, month and day, or a date and its numbered interval."""

import re
from collections.abc import Callable, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from shadowbook.files import headings as names
from shadowbook.files.clues.periods import is_month
from shadowbook.files.containers.sheets import TEXT, distinct
from shadowbook.files.mappings.mapping import MONTH, PART, YEAR, Mapping, clock_of
from shadowbook.files.mappings.suggest import DATES, unused
from shadowbook.files.stamps import split_stamp
from shadowbook.model.words import slug

#: Gives the first cells under a heading.
Cells = Callable[[str], list[str]]
_INTERVALS = ("interval", "interval number", "interval no", "delivery interval", "period")
_INTERVALS_ACROSS = (48, 50, 96, 100, 288, 300)


def intervals_across(row: Sequence[str]) -> dict[str, str]:
    """The number of each heading, where a day's intervals are numbered across the top."""
    found = (re.fullmatch(r"(?:i|int|interval|p|period|q)?0*(\d+)", slug(h)) for h in row)
    numbers = {h: n[1] for h, n in zip(row, found, strict=True) if n and ":" not in h}
    is_run = [*numbers.values()] == [str(n + 1) for n in range(len(numbers))]
    return numbers if is_run and len(numbers) in _INTERVALS_ACROSS else {}


def match_intervals(mapping: Mapping, cells: Cells) -> None:
    """A meter's date and the number of an interval in that day, with no hour."""
    time, free = mapping.table.time or "", unused(mapping)
    date, part = names.find(free, *DATES), names.find(free, *_INTERVALS)
    if mapping.kind != "meter" or time in mapping.columns or not (date and part):
        return
    if all(map(str.isdecimal, cells(part))) and not any(":" in cell for cell in cells(date)):
        mapping.columns |= {time: date, PART: part}


def _is_whole(cell: str) -> bool:
    """A month or a date, and no mere number of an hour."""
    return len(cell) > len("2400") and bool(split_stamp(cell)) and not cell.isdecimal()


def match_date_pieces(mapping: Mapping, cells: Cells) -> None:
    time, columns = mapping.table.time or "", mapping.columns
    stamps = cells(columns.get(clock_of(time), "\0"))[:9]
    is_own = names.is_called(columns.get(clock_of(time), ""), time)
    if is_own and stamps and all(map(_is_whole, stamps)):
        # Our own column says it all, whatever Day or Date stands beside it.
        columns[time] = columns.pop(clock_of(time))
    if time not in columns or not (own := [c for c in cells(columns[time])[:9] if c != "Total"]):
        return
    free = unused(mapping)
    year, month = names.find(free, "year", "yr", "yyyy"), names.find(free, "month", "mo", "mm")
    if names.is_called(columns[time], "month"):
        if year and all(is_month(cell) or (cell.isdecimal() and len(cell) < 3) for cell in own):
            columns[YEAR] = year
    elif month and all(cell.isdecimal() and len(cell) < 3 for cell in own):
        columns |= {MONTH: month} | ({YEAR: year} if year else {})


def _date(year: str, month: str, day: str | None) -> str:
    year = f"20{year}" if len(year) == 2 else year
    if day is None:
        return f"{month} {year}" if is_month(month) else f"{year}-{month}"
    if whole := len(month) > 2 and split_stamp(month):
        return f"{whole[0].year}-{whole[0].month}-{day}"
    return f"{year}-{month}-{day}"


def joined(cells: dict[str, pa.Array], time: str, year: str) -> pa.Array:
    """The pieces as dates, or as months if there is no day. `year` stands in for a column."""
    given = [cells[name] for name in (YEAR, MONTH, time) if name in cells]
    pieces = (pc.utf8_trim_whitespace(piece.cast(TEXT)).fill_null("") for piece in given)
    codes, texts = distinct(pc.binary_join_element_wise(*pieces, "|"))
    dates = []
    for text in texts:
        parts = ([] if YEAR in cells else [year]) + text.split("|")
        is_whole = len(parts) > 1 and all(parts[YEAR not in cells :])
        day = parts[-1] if MONTH in cells else None
        dates.append(_date(parts[0], parts[1], day) if is_whole else text.strip("|") or None)
    return pa.array(dates, TEXT).take(pa.array(codes))
