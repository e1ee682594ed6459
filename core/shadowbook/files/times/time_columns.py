"""A table's time columns: first as the wall clock had them, then in UTC."""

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
    END,
    PART,
    PRICE_VERSION,
    Answers,
    Mapping,
    clock_of,
)
from shadowbook.files.stamps import read_clock, read_offset, split_stamp
from shadowbook.files.times.clock_change import WallTimes, change_days, to_utc
from shadowbook.files.times.date_cells import are_all_midnights, check_bare_digits, statement_grains
from shadowbook.files.times.hour_labels import (
    are_endings,
    ending_at_midnight,
    flagged_offsets,
    without_placeholders,
)
from shadowbook.files.times.time_cells import (
    TimeCells,
    order_evidence,
    read_times,
    run_only_day_first,
)
from shadowbook.files.times.within_hours import STEP, steps_of
from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.market_time import (
    DAY_SECONDS,
    EPOCH,
    HOUR_SECONDS,
    NEW_YORK,
    Grain,
    floor_to,
    utc_offsets,
)
from shadowbook.model.rows import Rows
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

    def resolve(self, rows: Rows, faults: Faults) -> Rows:
        """The rows with every time in UTC seconds."""
        table = self._table
        if table.time and table[table.time].type is Type.HOUR and len(rows):
            seconds = rows[f"{table.time}:seconds"]
            if not table.public and not (seconds % HOUR_SECONDS).any():
                ending = bool(seconds.min() if self._hour_ending is None else self._hour_ending)
                rows = without_placeholders(rows, self._zone, ending, faults)
        passing = (PART, END, DAYLIGHT)
        columns = {
            n: cells for n, cells in rows.columns.items() if ":" not in n and n not in passing
        }
        for column in table.columns:
            if column.type.is_time and column.name in rows:
                if column.type is Type.PERIOD:
                    columns["grain"] = statement_grains(rows, self._charges, faults)
                columns |= self._resolve(column, rows, columns.get("grain"), faults)
        return Rows(table, columns)

    def _resolve(
        self, column: Column, rows: Rows, grains: Array | None, faults: Faults
    ) -> dict[str, Array]:
        name = column.name
        absent = rows[name] == 0
        if absent.all():
            return {name: np.full(len(rows), np.nan)}
        midnights = np.where(absent, rows[name].max(), rows[name]) if absent.any() else rows[name]
        found: dict[str, Array] = {}
        if column.type in (Type.DAY, Type.MONTH):
            times = midnights - utc_offsets(midnights)
            times = floor_to(times, Grain.MONTH) if column.type is Type.MONTH else times
        elif column.type in (Type.HOUR, Type.PERIOD):
            times, found = self._hours(column, rows, midnights, grains, faults)
        else:
            wall = self._wall(name, rows, midnights, rows[f"{name}:seconds"], False, False)
            times = self._in_utc(wall, rows, faults)
        return found | {
            name: np.where(absent, np.nan, times) if column.dtype == "float64" else times
        }

    def _wall(
        self, name: str, rows: Rows, midnights: Ints, seconds: Ints, hourly: bool, ending: bool
    ) -> WallTimes:
        offsets, numbered = rows[f"{name}:offset"], self.parts[name] == 1
        if DAYLIGHT in rows:
            flagged = flagged_offsets(midnights, seconds, rows[DAYLIGHT], self._flag, self._zone)
            offsets = np.where(np.isnan(offsets), flagged, offsets)
        heading = self._headings[name]
        return WallTimes(
            midnights, seconds, offsets, rows["row"], heading, hourly, numbered, ending
        )

    def _in_utc(self, wall: WallTimes, rows: Rows, faults: Faults) -> Ints:
        def groups(which: Ints) -> tuple[Ints, Ints]:
            some = rows.take(which)
            others = [key for key in self._table.identity if key != self._table.time]
            return some.key_codes([*others, PRICE_VERSION, PART]), some.key_codes(
                self._table.values
            )

        times = to_utc(wall, self._zone, groups, faults)
        standard = wall.offsets == -5 * HOUR_SECONDS
        if standard.any() and (utc_offsets(times[standard], NEW_YORK) > -5 * HOUR_SECONDS).any():
            faults.remark(
                "it has EST in summer, read as written: an hour behind New York's clocks."
            )
        return times

    def _hours(
        self, column: Column, rows: Rows, midnights: Ints, grains: Array | None, faults: Faults
    ) -> tuple[Ints, dict[str, Array]]:
        """The beginning of each row's hour, or of its part of an hour; and columns that follow."""
        name, heading = column.name, self._headings[column.name]
        hours = np.ones(len(rows), dtype=bool) if grains is None else grains == Grain.HOUR
        seconds = rows[f"{name}:seconds"]
        if column.type is Type.HOUR and not self.parts[name] and np.ptp(midnights):
            faults.first(rows["row"], hours, heading, "it has dates, but no hours.")
        steps = np.full(len(rows), HOUR_SECONDS)
        if self._table.kind == "meter":
            steps = steps_of(midnights + seconds, rows.key_codes(["resource"]))
        hourly = bool((steps == HOUR_SECONDS).all())
        ending = self._are_endings(name, rows.take(hours), int(steps.min()), faults)
        # An instant that ends a short interval is placed first, unless 02:00 itself comes twice.
        changing = np.isin(midnights, list(change_days(midnights, self._zone)))
        at = [int((changing & (seconds == n * HOUR_SECONDS)).sum()) for n in (1, 2)]
        back = steps * hours * ending
        first = back * (hourly or at[1] > at[0])
        wall = self._wall(name, rows, midnights, seconds - first, hourly, ending and hourly)
        if wall.numbered and ending:
            faults.at(wall.rows, wall.seconds < 0, heading, "an hour ending cannot be 0.")
        elif wall.numbered and hours.any() and seconds[hours].min() > 0:
            cause = (
                "its hours run from 1 to 24. If they are hours ending, name the column hour_ending."
            )
            faults.first(wall.rows, ~changing & (seconds == DAY_SECONDS), heading, cause, "hours")
        times = self._in_utc(wall, rows, faults) - (back - first)
        found: dict[str, Array] = {}
        if grains is not None:
            if self._zone != NEW_YORK and are_all_midnights(times[hours]):
                faults.remark(
                    "every time is midnight in New York, so each was read as a whole day."
                )
                found["grain"] = np.where(hours, Grain.DAY, grains)
            times = np.where(hours, times, midnights - utc_offsets(midnights))
            times = np.where(grains == Grain.MONTH, floor_to(times, Grain.MONTH), times)
        off = times % steps != 0
        faults.at(wall.rows, off & (steps == HOUR_SECONDS), heading, "it is not on the hour.")
        faults.at(
            wall.rows, off & (steps < HOUR_SECONDS), heading, "it is out of step with the rest."
        )
        if PART in rows and hourly:
            most = int(np.nan_to_num(rows[PART]).max())
            odd = ~np.isin(rows[PART], range(1, most + 1)) | (most not in (1, 2, 4, 6, 12))
            cause = "its intervals are not numbered from 1 to 2, 4, 6 or 12 within each hour."
            faults.first(wall.rows, odd, None, cause)
            if not odd.any():
                steps = steps // most
                times = times + (rows[PART].astype(np.int64) - 1) * steps
        if END in rows:
            over = np.abs(rows[END] - steps)
            cause = "its start and end are not an hour apart. Give a row for each hour."
            faults.at(
                wall.rows,
                (over > 60)
                & ~(
                    changing
                    & ((over <= HOUR_SECONDS + 60) | (rows[END] > DAY_SECONDS - HOUR_SECONDS))
                ),
                heading,
                cause,
            )
        return times, found | ({STEP: steps} if (steps < HOUR_SECONDS).any() else {})

    def _are_endings(self, name: str, rows: Rows, step: int, faults: Faults) -> bool:
        if self._hour_ending is None and len(rows):
            seconds = rows[f"{name}:seconds"]
            walls = rows[name] + seconds
            if seconds.max() >= DAY_SECONDS or (self.parts[name] == 1 and seconds.min() == 0):
                self._hour_ending = bool(seconds.min() > 0)
            elif self.parts[name] > 1:
                self._hour_ending = are_endings(walls, rows[f"{name}:offset"], self._zone, step)
            # In doubt a column called Time gives beginnings, as does an Hour that has a midnight.
            begins = self._word == "time" or (self._word in ("hour", "hr") and seconds.min() == 0)
            if self._hour_ending is not None and self.parts[name] > 1 and not self._table.public:
                side = "ends" if self._hour_ending else "beginnings"
                faults.remark(f"its stamps cover whole days if they are {side}, and were read so.")
            elif self._hour_ending is None and not begins:
                cause = (
                    "its hours may be beginning or ending. Say which (--hours), or name the column."
                )
                faults.first(rows["row"], seconds >= 0, self._headings[name], cause, "hours")
        return bool(self._hour_ending)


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
