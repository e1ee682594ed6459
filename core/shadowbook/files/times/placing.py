"""From the times that a table's rows were written with to UTC."""

import numpy as np

from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import (
    DAYLIGHT,
    END,
    PART,
    PRICE_VERSION,
)
from shadowbook.files.times.clock_change import WallTimes, change_days, to_utc
from shadowbook.files.times.date_cells import are_all_midnights, statement_grains
from shadowbook.files.times.hour_labels import (
    are_endings,
    flagged_offsets,
    without_idle_hour_25,
    without_placeholders,
)
from shadowbook.files.times.time_columns import TimeColumns
from shadowbook.files.times.within_hours import STEP, in_their_days, numbered, steps_of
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

_LEAST_DAYS = 10


class Placing(TimeColumns):
    """Places rows once `read` has seen how the file writes its times."""

    def on_change_days(self, rows: Rows) -> Flags:
        """Rows that can be placed only together with the rest of their day."""
        return np.isin(rows.times, list(change_days(rows.times, self._zone)))

    def resolve(self, rows: Rows, faults: Faults) -> Rows:
        """The rows with every time in UTC seconds."""
        table = self._table
        if table.time and table[table.time].type is Type.HOUR and len(rows):
            seconds = rows[f"{table.time}:seconds"]
            if not table.public and not (seconds % HOUR_SECONDS).any():
                ending = bool(seconds.min() if self._hour_ending is None else self._hour_ending)
                rows = without_idle_hour_25(rows, self._zone)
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
        offsets, is_numbered = rows[f"{name}:offset"], self.parts[name] == 1
        if DAYLIGHT in rows:
            flagged = flagged_offsets(midnights, seconds, rows[DAYLIGHT], self._flag, self._zone)
            offsets = np.where(np.isnan(offsets), flagged, offsets)
        heading = self._headings[name]
        return WallTimes(
            midnights, seconds, offsets, rows["row"], heading, hourly, is_numbered, ending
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
        if PART in rows and not self.parts[name]:
            starts = midnights - utc_offsets(
                midnights - utc_offsets(midnights, self._zone), self._zone
            )
            times, steps = in_their_days(rows[PART], starts, self._zone, rows["row"], faults)
            return times, {STEP: steps} if (steps < HOUR_SECONDS).any() else {}
        if column.type is Type.HOUR and not self.parts[name] and np.ptp(midnights):
            faults.first(rows["row"], hours, heading, "it has dates, but no hours.")
        steps = np.full(len(rows), HOUR_SECONDS)
        if self._table.kind == "meter":
            steps = steps_of(midnights + seconds, rows.key_codes(["resource"]))
            if self.parts[name] > 1 and not seconds.any() and len(set(midnights)) >= _LEAST_DAYS:
                cause = "every time is 0:00, so these seem to be daily totals. Give each hour."
                faults.first(rows["row"], hours, heading, cause)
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
            parts = numbered(rows[PART])
            most = int(np.nan_to_num(parts).max())
            odd = ~np.isin(parts, range(1, most + 1)) | (most not in (1, 2, 4, 6, 12))
            cause = "its intervals are not numbered from 1 to 2, 4, 6 or 12 within each hour."
            faults.first(wall.rows, odd, None, cause)
            if not odd.any():
                steps = steps // most
                times = times + (parts.astype(np.int64) - 1) * steps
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
