"""A Marketplace file's rows by field name, with their resources, times and statuses."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from shadowbook.files.cells import values
from shadowbook.files.containers.sheets import TEXT
from shadowbook.files.faults import Faults
from shadowbook.files.marketplace.envelope import Envelope
from shadowbook.files.stamps import read_clock, split_stamp
from shadowbook.files.times.clock_change import WallTimes, to_utc
from shadowbook.model.arrays import Ints, factorize
from shadowbook.model.columns import Table, Type
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, NEW_YORK, Span
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import count, fold, listed

#: A row's cells by field. `row` is its line in the file; `resource` and times are added to it.
Entry = dict[str, Any]
FAILED, ACCEPTED, REJECTED = "VALIDATION FAILED", "BID ACCEPTED", "BID REJECTED"
_STATUSES = (FAILED, ACCEPTED, REJECTED, "VALIDATION PASSED", "EVALUATING", "WAITING CONFIRMATION")
_EPOCH = date(1970, 1, 1)
_EDT = -4 * HOUR_SECONDS


@dataclass
class Download:
    envelope: Envelope
    faults: Faults
    records: Records | None
    resources: dict[str, Resource] = field(init=False)

    def __post_init__(self) -> None:
        self.resources = resources_in(self.records) if self.records else {}
        self._owners: dict[tuple[str, str], Resource | None] = {}

    def fault(self, entry: Entry, column: str | None, cause: str) -> None:
        self.faults.at(np.array([entry["row"]]), np.array([True]), column, cause)

    def left_out(self, entries: Sequence[Entry], why: str) -> None:
        if entries:
            self.faults.remark(f"{count(len(entries), 'row')} left out: {why}.", entries[0]["row"])

    def entries(self, *layouts: Sequence[str]) -> list[Entry]:
        """Each row under the layout of its width. A re-saved file may have padded its rows."""
        by_width = {len(layout): layout for layout in layouts}
        found = []
        for number, cells in self.envelope.lines:
            if len(cells) > max(by_width) and not any(cells[max(by_width) :]):
                cells = cells[: max(by_width)]
            if len(cells) in by_width:
                found.append(dict(zip(by_width[len(cells)], cells, strict=True), row=number))
            else:
                widths = listed(map(str, by_width), "or")
                cause = f"it has {count(len(cells), 'field')}, and a row of this kind has {widths}."
                self.fault({"row": number}, None, cause)
        return found

    def binding(self, entries: list[Entry]) -> list[Entry]:
        """Without the advisory rows, which are never settled."""
        kept, advisory = [], []
        for entry in entries:
            status = entry["status"] = " ".join(entry["status"].upper().split())
            flag = entry.get("advisory", "N").upper()
            if flag == "Y" or status.startswith("ADVISORY"):
                advisory.append(entry)
            elif flag != "N":
                self.fault(entry, "advisory flag", "it must be Y or N.")
            elif status not in _STATUSES:
                cause = f"{values.quoted(status)} is not {listed(_STATUSES, 'or')}."
                self.fault(entry, "bid status", cause)
            else:
                kept.append(entry)
        self.left_out(advisory, "an advisory schedule is never settled")
        return kept

    def owner(self, name: str, ptid: str = "") -> Resource | None:
        """By name, or else the one resource at that PTID. An upload's name may be a PTID."""
        if (name, ptid) not in self._owners:
            known = self.resources.values()
            number = ptid or (name if name.isdigit() else "")
            named = [r for r in known if fold(r.name) == fold(name)]
            placed = [r for r in known if str(r.ptid) == number]
            self._owners[name, ptid] = (
                named[0] if named else placed[0] if len(placed) == 1 else None
            )
            if placed and not named:
                names = listed((r.name for r in placed), "or")
                if len(placed) == 1:
                    self.faults.remark(f"{name} was matched to {names} by PTID {number}.")
                else:
                    self.faults.remark(f"{name} was not matched: PTID {number} could be {names}.")
        return self._owners[name, ptid]

    def name_resources(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            owner = self.owner(entry["name"], entry.get("ptid", ""))
            entry["resource"] = owner.name if owner else entry["name"]

    def timed(
        self,
        entries: list[Entry],
        name: str = "time",
        *,
        hourly: bool = True,
        series: Callable[[Entry], object] = lambda e: (e["name"], e.get("market")),
    ) -> list[Entry]:
        """The entries whose field is a time, with that as UTC seconds."""
        read = [(entry, _wall_time(entry[name], hourly)) for entry in entries]
        for entry, wall in read:
            if wall is None:
                like = "an hour such as 05/05/2025 14:00" if hourly else "a date and time"
                self.fault(entry, name, f"{values.quoted(entry[name])} is not {like}.")
        kept = [entry for entry, wall in read if wall]
        if not kept:
            return []
        days, seconds, offsets = np.array([wall for _, wall in read if wall]).T
        if self.envelope.issued is None:
            # An upload calls the repeated hour 25:00, so its 01:00 is always the first.
            is_long = np.isin(days, [day for day in set(days) if _is_long(int(day))])
            offsets[is_long & (seconds == HOUR_SECONDS) & np.isnan(offsets)] = _EDT
        rows = np.array([entry["row"] for entry in kept])
        times = WallTimes(
            days.astype(np.int64),
            seconds.astype(np.int64),
            offsets,
            rows,
            name,
            hourly,
            False,
            False,
        )
        codes = factorize(np.array([repr(series(entry)) for entry in kept], dtype=object))[0]

        def groups(which: Ints) -> tuple[Ints, Ints]:
            return codes[which], which

        for entry, time in zip(kept, to_utc(times, NEW_YORK, groups, self.faults), strict=True):
            entry[name] = int(time)
        return kept

    def rows(self, table: Table, entries: Sequence[Entry]) -> Rows:
        """The entries' fields that the table has. Text is read as any file's would be."""
        numbers = np.array([entry["row"] for entry in entries], dtype=np.int64)
        columns: dict[str, Any] = {"row": numbers}
        for column in table.columns:
            if not any(column.name in entry for entry in entries):
                continue
            cells = [entry.get(column.name) for entry in entries]
            if column.type.is_time:
                columns[column.name] = np.array([c or None for c in cells], dtype=column.dtype)
                continue
            texts = pa.array([None if c in (None, "") else str(c) for c in cells], TEXT)
            if column.type in (Type.NUMBER, Type.WHOLE):
                read = values.read_numbers(column, texts, numbers, column.name, False, self.faults)
                values.check_limits(column, read, numbers, column.name, self.faults)
            else:
                read = values.read_words(column, texts, numbers, column.name, self.faults)
            columns[column.name] = read
        return Rows(table, columns)

    def number(self, entry: Entry, *names: str) -> float | None:
        """The sum of some fields; None if all are blank."""
        given = [name for name in names if entry[name]]
        for name in given:
            if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", entry[name]):
                self.fault(entry, name, f"{values.quoted(entry[name])} is not a number.")
                return None
        return round(sum(float(entry[name]) for name in given), 6) if given else None


def _is_long(midnight: int) -> bool:
    return (
        len(Span.of_day(date.fromordinal(_EPOCH.toordinal() + midnight // DAY_SECONDS)).hours())
        > 24
    )


def _wall_time(text: str, hourly: bool) -> tuple[int, int, float] | None:
    """The day's midnight and the seconds since, as the clock had them, and any offset."""
    split = split_stamp(text)
    day, clock = (split[0].resolved(False), read_clock(split[1])) if split else (None, None)
    if day is None or clock is None or (hourly and clock.seconds % HOUR_SECONDS):
        return None
    offset = np.nan if clock.offset is None else clock.offset
    return (day - _EPOCH).days * DAY_SECONDS, clock.seconds, offset
