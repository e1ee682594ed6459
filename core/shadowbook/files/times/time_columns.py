"""A table's time columns, as the wall clock had them."""

from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from shadowbook.files.cells.values import BLANK, quoted
from shadowbook.files.containers.sheets import distinct
from shadowbook.files.faults import Faults
from shadowbook.files.headings import split_unit
from shadowbook.files.mappings.mapping import (
    DAYLIGHT,
    Answers,
    Mapping,
    clock_of,
)
from shadowbook.files.stamps import read_clock, read_offset, split_stamp
from shadowbook.files.times.date_cells import check_bare_digits
from shadowbook.files.times.hour_labels import (
    ending_at_midnight,
)
from shadowbook.files.times.time_cells import (
    TimeCells,
    may_begin_with_year,
    order_evidence,
    read_times,
    run_only_day_first,
)
from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.market_time import (
    DAY_SECONDS,
    EPOCH,
    Grain,
)
from shadowbook.model.words import slug

#: The cells of a time column, those of its time of day if that is apart, and its heading.
Cells = tuple[pa.Array, pa.Array | None, str]
_MOST_OFFSETS = 5
_EXAMPLES = {Type.MONTH: "2025-05", Type.DAY: "2025-05-31", Type.PERIOD: "2025-05-31 14:00"}


class TimeColumns:
    def __init__(self, mapping: Mapping, answers: Answers) -> None:
        self._charges = answers.charges
        self._table, self._zone = mapping.table, ZoneInfo(mapping.time_zone)
        self._hour_ending = mapping.hour_ending
        self._day_first = answers.day_first if mapping.day_first is None else mapping.day_first
        self._flag, time = mapping.columns.get(DAYLIGHT, ""), self._table.time or ""
        self._word = slug(mapping.columns.get(clock_of(time), mapping.columns.get(time, "")))
        self._headings: dict[str, str] = {}
        #: The most of hours, minutes and seconds that any stamp of each column has shown.
        self.parts: dict[str, int] = {}

    def read(
        self, timed: dict[Column, Cells], zones: pa.Array | None, rows: Ints, faults: Faults
    ) -> dict[str, Any]:
        read = {column: read_times(cells, clocks) for column, (cells, clocks, _) in timed.items()}
        self._learn_date_order(list(read.values()), rows, faults)
        for times in read.values():
            check_bare_digits([day for day in times.days if day and day.digits], rows, faults)
        stated = None if zones is None else _stated_offsets(zones, rows, faults)
        columns: dict[str, Any] = {}
        for column, times in read.items():
            name = column.name
            self._headings[name] = timed[column][2]
            midnights, unreadable = times.midnights(bool(self._day_first))
            months = np.array([bool(day and not day.day) for day in times.days])
            if months.any() and column.type not in (Type.MONTH, Type.PERIOD):
                unreadable |= months[times.day_codes]
            if unreadable.any():
                _report(column, timed[column], unreadable, rows, faults)
                midnights[unreadable] = 0
            offsets = (
                np.broadcast_to(_headed_offset(timed[column][2]), len(rows))
                if stated is None
                else stated
            )
            if not np.isnan(times.offsets).all():
                own = times.offsets[times.clock_codes]
                if len(np.unique(times.offsets)) > _MOST_OFFSETS:
                    cause = "its stamps seem to be ranges. Give only the start of each."
                    faults.first(rows, rows > 0, timed[column][2], cause)
                offsets = np.where(np.isnan(own), offsets, own)
            parts = times.parts[times.clock_codes]
            self.parts[name] = max(self.parts.get(name, 0), int(parts.max(initial=0)))
            seconds = times.seconds[times.clock_codes]
            # A time of day in its own column has no way to move the date on.
            if timed[column][1] is not None and (
                self._hour_ending is not False or self._table.kind == "dispatch"
            ):
                closing = ending_at_midnight(midnights, seconds)
                if self._hour_ending is not None or (closing == (seconds == 0)).all():
                    seconds = seconds + DAY_SECONDS * closing
            columns |= {
                name: midnights,
                f"{name}:seconds": seconds,
                f"{name}:offset": offsets,
            }
            if column.type is Type.PERIOD:
                whole = np.where(months[times.day_codes], Grain.MONTH, Grain.DAY)
                cells = np.array([bool(day and day.is_cell) for day in times.days])[times.day_codes]
                columns["grain"] = np.where(parts > 0, Grain.HOUR, np.where(cells, np.nan, whole))
            elif column.type is Type.HOUR and timed[column][1] is not None:
                faults.at(rows, parts == 0, timed[column][2], "its hour is blank.")
        return columns

    def _learn_date_order(self, read: list[TimeCells], rows: Ints, faults: Faults) -> None:
        if self._day_first is not None:
            return
        days = [day for times in read for day in times.days if day]
        self._day_first, mixed = order_evidence(days)
        doubtful = any(day.either and day.day != day.month for day in days)
        by_clock = not self._table.until and any(times.parts.any() for times in read)
        spread = [day for day in days if day.either]
        if (
            self._day_first
            and by_clock
            and len({d.month for d in spread}) == 1 < len({d.year for d in spread})
        ):
            cause = "its dates seem to begin with a two-digit year. Write the year in full."
            faults.first(rows, rows > 0, None, cause)
        elif self._day_first and not mixed and may_begin_with_year(days):
            cause = (
                "its date may begin with the day or with a two-digit year. Write the year in "
                "full, or say that the day is first (--dates day-first)."
            )
            faults.first(rows, rows > 0, None, cause, "dates")
        elif mixed:
            cause = "some of its dates have the day first, and some the month. Write them one way."
            faults.first(rows, rows > 0, None, cause)
        elif self._day_first:
            faults.remark("its dates were read with the day first.")
        elif self._day_first is None and by_clock and run_only_day_first(days):
            cause = (
                "its dates are months apart, or in one month if the day comes first. "
                "Say which (--dates day-first or --dates month-first)."
            )
            faults.first(rows, rows > 0, None, cause, "dates")
        elif self._day_first is None and doubtful and not self._table.public:
            faults.remark("its dates could be either way round, and were read month first.")

    def lengths(self, starts: dict[str, Any], cells: pa.Array) -> Array:
        """How long each row lasts on the wall clock, from a column of ends. NaN if unclear."""
        codes, texts = distinct(cells)
        splits = [split_stamp(text) if len(text) > len("00:00:00 AM") else None for text in texts]
        clocks = [read_clock(s[1] if s else t) for s, t in zip(splits, texts, strict=True)]
        dates = [split[0].resolved(bool(self._day_first)) if split else None for split in splits]
        ends = np.array([c.seconds if c and c.parts else np.nan for c in clocks])[codes]
        days = np.array([(d - EPOCH).days * DAY_SECONDS if d else np.nan for d in dates])[codes]
        name = self._table.time or ""
        apart = ends - starts[f"{name}:seconds"]
        within_a_day = (apart - 1) % DAY_SECONDS + 1
        return np.asarray(np.where(np.isnan(days), within_a_day, days - starts[name] + apart))


def _headed_offset(heading: str) -> float:
    """The zone in a heading such as `Time (UTC)`; NaN if there is none."""
    try:
        offset = read_offset(split_unit(heading)[1])
    except ValueError:
        return np.nan
    return np.nan if offset is None else offset


def _stated_offsets(cells: pa.Array, rows: Ints, faults: Faults) -> Array:
    codes, texts = distinct(cells)
    offsets = np.full(len(texts), np.nan)
    for code, text in enumerate(texts):
        try:
            offset = read_offset(text)
            offsets[code] = np.nan if offset is None else offset
        except ValueError:
            cause = f"{quoted(text)} is not a time zone. Write EDT, EST, UTC or an offset."
            faults.at(rows, codes == code, "time zone", cause)
    return offsets[codes]


def _report(column: Column, cells: Cells, unreadable: Flags, rows: Ints, faults: Faults) -> None:
    def text(n: int) -> str:
        return " ".join(part[n].as_py() or "" for part in cells[:2] if part is not None).strip()

    if not column.required:
        codes, texts = distinct(cells[0])
        unreadable = unreadable & np.array([*map(bool, texts)])[codes]
    example = _EXAMPLES.get(column.type, "2025-05-31 14:00:00")
    noun = column.type.name.lower() if column.type in _EXAMPLES else "date and time"
    cause = f"is not a {noun} from 1999 to 2099. Write it like {example}."
    faults.at(
        rows, unreadable, cells[2], lambda n: f"{quoted(text(n))} {cause}" if text(n) else BLANK
    )
