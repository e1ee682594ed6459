"""A table's time columns: first as the wall clock had them, then in UTC."""

from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

from shadowbook.files.cells.values import BLANK, quoted
from shadowbook.files.containers.sheets import distinct
from shadowbook.files.faults import Faults
from shadowbook.files.headings import split_unit
from shadowbook.files.mappings.mapping import PRICE_VERSION, Answers, Mapping
from shadowbook.files.stamps import read_offset
from shadowbook.files.times.clock_change import WallTimes, change_days, to_utc
from shadowbook.files.times.date_cells import statement_grains
from shadowbook.files.times.time_cells import (
    TimeCells,
    order_evidence,
    read_times,
    run_only_day_first,
)
from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.market_time import (
    DAY_SECONDS,
    HOUR_SECONDS,
    NEW_YORK,
    Grain,
    floor_to,
    utc_offsets,
)
from shadowbook.model.rows import Rows

#: The cells of a time column, those of its time of day if that is apart, and its heading.
Cells = tuple[pa.Array, pa.Array | None, str]
_EXAMPLES = {Type.MONTH: "2025-05", Type.DAY: "2025-05-31", Type.PERIOD: "2025-05-31 14:00"}


class TimeColumns:
    def __init__(self, mapping: Mapping, answers: Answers) -> None:
        self._charges = answers.charges
        self._table, self._zone = mapping.table, ZoneInfo(mapping.time_zone)
        self._hour_ending = mapping.hour_ending
        self._day_first = answers.day_first if mapping.day_first is None else mapping.day_first
        self._headings: dict[str, str] = {}
        #: The most of hours, minutes and seconds that any stamp of each column has shown.
        self.parts: dict[str, int] = {}

    def read(
        self, timed: dict[Column, Cells], zones: pa.Array | None, rows: Ints, faults: Faults
    ) -> dict[str, Any]:
        read = {column: read_times(cells, clocks) for column, (cells, clocks, _) in timed.items()}
        self._learn_date_order(list(read.values()), rows, faults)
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
                offsets = np.where(np.isnan(own), offsets, own)
            parts = times.parts[times.clock_codes]
            self.parts[name] = max(self.parts.get(name, 0), int(parts.max(initial=0)))
            seconds = times.seconds[times.clock_codes]
            # A time of day in its own column has no way to move the date on.
            if timed[column][1] is not None and (
                self._hour_ending or self._table.kind == "dispatch"
            ):
                seconds = seconds + DAY_SECONDS * _ending_at_midnight(midnights, seconds)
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
        if mixed:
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

    def on_change_days(self, rows: Rows) -> Flags:
        """Rows that can be placed only together with the rest of their day."""
        return np.isin(rows.times, list(change_days(rows.times, self._zone)))

    def resolve(self, rows: Rows, faults: Faults) -> Rows:
        """The rows with every time in UTC seconds."""
        columns = {name: cells for name, cells in rows.columns.items() if ":" not in name}
        for column in self._table.columns:
            if column.type.is_time and column.name in rows:
                if column.type is Type.PERIOD:
                    columns["grain"] = statement_grains(rows, self._charges, faults)
                columns[column.name] = self._resolve(column, rows, columns.get("grain"), faults)
        return Rows(self._table, columns)

    def _resolve(self, column: Column, rows: Rows, grains: Array | None, faults: Faults) -> Array:
        name, heading = column.name, self._headings[column.name]
        absent = rows[name] == 0
        if absent.all():
            return np.full(len(rows), np.nan)
        midnights = np.where(absent, rows[name].max(), rows[name]) if absent.any() else rows[name]
        if column.type in (Type.DAY, Type.MONTH):
            days = midnights - utc_offsets(midnights)
            days = floor_to(days, Grain.MONTH) if column.type is Type.MONTH else days
            return np.where(absent, np.nan, days).astype(column.dtype)
        hourly = column.type in (Type.HOUR, Type.PERIOD)
        hours = np.ones(len(rows), dtype=bool) if grains is None else grains == Grain.HOUR
        seconds = rows[f"{name}:seconds"]
        if column.type is Type.HOUR and not self.parts[name] and np.ptp(midnights):
            faults.first(rows["row"], hours, heading, "it has dates, but no hours.")
        ending = hourly and self._is_hour_ending(
            seconds[hours], rows["row"][hours], heading, faults
        )
        wall = WallTimes(
            midnights,
            seconds - HOUR_SECONDS * hours if ending else seconds,
            rows[f"{name}:offset"],
            rows["row"],
            heading,
            hourly,
            self.parts[name] == 1,
            ending,
        )
        if wall.numbered and ending:
            faults.at(wall.rows, wall.seconds < 0, heading, "an hour ending cannot be 0.")

        elif wall.numbered and hourly and seconds[hours].min() > 0:
            ordinary = ~np.isin(midnights, list(change_days(midnights, self._zone)))
            cause = (
                "its hours run from 1 to 24. If they are hours ending, name the column hour_ending."
            )
            faults.first(wall.rows, ordinary & (seconds == DAY_SECONDS), heading, cause, "mapping")

        def groups(which: Ints) -> tuple[Ints, Ints]:
            some = rows.take(which)
            others = [key for key in self._table.identity if key != self._table.time]
            return some.key_codes([*others, PRICE_VERSION]), some.key_codes(self._table.values)

        times = to_utc(wall, self._zone, groups, faults)
        if grains is not None:
            times = np.where(hours, times, midnights - utc_offsets(midnights))
            times = np.where(grains == Grain.MONTH, floor_to(times, Grain.MONTH), times)
        if hourly:
            faults.at(wall.rows, times % HOUR_SECONDS != 0, heading, "it is not on the hour.")
        standard = wall.offsets == -5 * HOUR_SECONDS
        if standard.any() and (utc_offsets(times[standard], NEW_YORK) > -5 * HOUR_SECONDS).any():
            faults.remark(
                "it has EST in summer, read as written: an hour behind New York's clocks."
            )
        return np.where(absent, np.nan, times) if column.dtype == "float64" else times

    def _is_hour_ending(self, seconds: Ints, rows: Ints, heading: str, faults: Faults) -> bool:
        if self._hour_ending is None and len(seconds):
            if seconds.min() == 0 or seconds.max() >= DAY_SECONDS:
                self._hour_ending = bool(seconds.min() > 0)
            else:
                cause = "its hours may be beginning or ending. Name the column, or map the file."
                faults.first(rows, rows > 0, heading, cause, "mapping")
        return bool(self._hour_ending)


def _headed_offset(heading: str) -> float:
    """The zone in a heading such as `Time (UTC)`; NaN if there is none."""
    try:
        offset = read_offset(split_unit(heading)[1])
    except ValueError:
        return np.nan
    return np.nan if offset is None else offset


def _ending_at_midnight(midnights: Ints, seconds: Ints) -> Flags:
    """Rows stamped 00:00 that close their own date, in a file whose times run in order."""
    same_date = midnights[1:] == midnights[:-1]
    closing = np.append(
        False, same_date & (seconds[1:] == 0) & (seconds[:-1] >= DAY_SECONDS - HOUR_SECONDS)
    )
    return np.asarray(closing & ((np.diff(seconds) < 0).sum() <= 2 * closing.sum()))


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
