"""Adds files to the book inside one transaction, noting what each one adds, changes or drops."""

import json
import sqlite3
import time
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import astuple

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Flags
from shadowbook.model.errors import Problem
from shadowbook.model.rows import Rows
from shadowbook.model.words import figure
from shadowbook.store import blocks, history
from shadowbook.store.comparing import (
    awarded_since,
    compared,
    rows_in_force,
    without_empty_readings,
)
from shadowbook.store.connection import Connection
from shadowbook.store.effects import Effects, forget_results
from shadowbook.store.history import FILE_FIELDS, OURS, TWO_RECORD_KINDS, FileRecord
from shadowbook.store.reissues import Reissue
from shadowbook.store.series import identities
from shadowbook.store.view import View

_MOST_CONFLICTS = 200


class Writer:
    def __init__(
        self, connection: Connection, sql: sqlite3.Connection, title: str, source: str = OURS
    ) -> None:
        self._sql, self._source = sql, source
        past = history.imports(connection)
        self._files = {file.id: file for record in past for file in record.files}
        # One record neither repeats nor replaces the other.
        self.view = View(connection, history.discounted_files(past)).only(source)
        self.import_id = int(
            sql.execute(
                "INSERT INTO imports (at, title, undone) VALUES (?, ?, 0)",
                (int(time.time()), title),
            ).lastrowid
            or 0
        )
        self.files: list[FileRecord] = []
        self.conflicts: list[Problem] = []
        self.effects = Effects()

    def add_file(self, file: FileRecord, parts: Iterable[Rows], *, is_edit: bool = False) -> None:
        """Store one file. An edit never counts as a reissue of another file."""
        file.id, file.import_id = max(self._files, default=0) + 1, self.import_id
        self._files[file.id] = file
        file.source = self._source if file.kind in TWO_RECORD_KINDS else OURS
        self._sql.execute("SAVEPOINT file")
        given: set[str] = set()
        repeated: Counter[int] = Counter()
        for part in parts:
            if len(part):
                stored, held = self._add_part(file, self._as_stored(part), is_edit)
                given.update(stored)
                repeated += held
        if not file.is_news and len(repeated) == 1:
            earlier = self._files[next(iter(repeated))]
            alike = given == self.view.columns_of(earlier.id) and file.issued == earlier.issued
            if alike and earlier.rows == file.rows and not earlier.withdrawn:
                file.same_as = earlier.id
                self._sql.execute("ROLLBACK TO file")
                self.view.blocks.forget()
        self._sql.execute("RELEASE file")
        remarks = json.dumps([astuple(remark) for remark in file.remarks[:50]])
        self._sql.execute(
            f"INSERT INTO files ({', '.join(FILE_FIELDS)}, columns, remarks) "
            f"VALUES ({', '.join('?' * (len(FILE_FIELDS) + 2))})",
            [*(getattr(file, name) for name in FILE_FIELDS), json.dumps(sorted(given)), remarks],
        )
        self.files.append(file)
        self.view.note_file(file.id, file.kind, file.source, given)

    def _as_stored(self, part: Rows) -> Rows:
        """With each resource as its number (a series) or its stored spelling."""
        table = part.table
        if "resource" not in part:
            return part
        spelled = pd.Categorical(part.columns["resource"])
        names = [
            self.view.names.enter(spelling, authoritative=table.kind == "resources")
            for spelling in spelled.categories
        ]
        if not table.series:
            stored = np.array([*(name.stored for name in names), None], dtype=object)
            return part.with_columns(resource=stored[spelled.codes])
        part = part.with_columns(resource=np.array([name.id for name in names])[spelled.codes])
        keys = identities(part["resource"], part.times)
        return part if (keys[1:] > keys[:-1]).all() else part.take(np.argsort(keys, kind="stable"))

    def _add_part(
        self, file: FileRecord, part: Rows, is_edit: bool
    ) -> tuple[list[str], Counter[int]]:
        """Returns the columns that were stored, and how many of its keys each earlier file held."""
        table = part.table
        # What a later download withdrew stays withdrawn, in whatever order the two are read.
        earlier, at = rows_in_force(self.view, part, withdrawals=file.issued is not None)
        file.rows += len(part)
        if file.issued is not None and len(earlier):
            newer = [f.id for f in self._files.values() if (f.issued or 0) > file.issued]
            current = (at < 0) | ~np.isin(earlier["file_id"][at], newer)
            if not current.all():
                cause = "a later download holds some of its rows, and was kept for those."
                file.remarks.append(Problem(file.name, cause))
                part, at = part.take(current), at[current]
            if not len(part):
                return [], Counter()
        known, is_repeat = at >= 0, np.zeros(len(part), dtype=bool)
        removes = part["withdrawn"] == 1
        if file.issued is not None and known.any():
            was_removed = known & (earlier["withdrawn"][at] == 1)
            known, is_repeat = known & ~was_removed, was_removed & removes
        news = ~known & ~removes
        repeated: Counter[int] = Counter()
        if known.any():
            part = part if is_edit else without_empty_readings(part)
            before, after = earlier.take(at[known]), part.take(known)
            replaced, is_completed = compared(before, after)
            removed = removes[known]
            replaced = {name: differs & ~removed for name, differs in replaced.items()}
            differs = np.any([*replaced.values(), np.zeros(len(after), dtype=bool)], axis=0)
            differs |= awarded_since(before, after)
            news[known] = differs | removed | is_completed
            file.added += int((is_completed & ~differs & ~removed).sum())
            file.changed += int((differs & ~removed).sum())
            file.withdrawn += int(removed.sum())
            self._note_conflicts(file, before, after, replaced)
            numbers, counts = np.unique(before["file_id"], return_counts=True)
            repeated.update(dict(zip(numbers.tolist(), counts.tolist(), strict=True)))
        file.added += int((~known & ~is_repeat).sum())
        if table.time:
            times = part.times - table.ends_intervals
            file.first_time = min(int(times.min()), file.first_time or 2**62)
            file.last_time = max(int(times.max()), file.last_time or 0)
        self._write(file, part)
        self._note_effects(part, news, supersedes=bool((news & known).any()))
        # A download covers whatever hours were asked for, so what it lacks is not withdrawn.
        if len(earlier) and table.reissue_scope is not None and not is_edit and not file.issued:
            self._withdraw(Reissue(self.view, self._files, file, part, earlier, at, repeated))
        return list(part.columns), repeated

    def _note_conflicts(
        self, file: FileRecord, before: Rows, after: Rows, replaced: dict[str, Flags]
    ) -> None:
        """Within one import there is no telling which of two values is the correction."""
        rivals = [
            other.id
            for other in (file, *self.files)
            if not (other.issued and file.issued and other.issued < file.issued)
        ]
        found: dict[int, str] = {}
        for name, differs in replaced.items():
            clashing = np.flatnonzero(differs & np.isin(before.places(name)[0], rivals))
            found = dict.fromkeys(clashing[:_MOST_CONFLICTS].tolist(), name) | found
        for n, name in sorted(found.items())[: max(_MOST_CONFLICTS - len(self.conflicts), 0)]:
            old, new = before.take(slice(n, n + 1)), after.take(slice(n, n + 1))
            number, row = (int(place[0]) for place in old.places(name))
            other = self._files[number]
            advice = "" if other is file else " Import the original first, then the correction."
            cause = (
                f"it conflicts with {other.name}, row {row}: {_shown(new[name])} here, "
                f"{_shown(old[name])} there.{advice}"
            )
            self.conflicts.append(Problem(file.name, cause, int(new["row"][0]), name))

    def _withdraw(self, reissue: Reissue) -> None:
        file = reissue.file
        if len(again := reissue.withdrawn_before()):
            self._write(file, again)
        if len(gone := reissue.dropped()):
            ones = np.ones(len(gone), dtype=np.int64)
            self._write(file, gone.with_columns(withdrawn=ones, row=ones * 0))
            self._note_effects(gone, ones == 1, supersedes=True)
            file.withdrawn += len(gone)
        file.remarks += reissue.remarks(gone)

    def _write(self, file: FileRecord, rows: Rows) -> None:
        table = rows.table
        names = [name for name in rows.columns if name != "file_id" and ":" not in name]
        if table.series:
            for cut in blocks.cuts(rows[table.series]):
                block = rows.take(cut)
                data = blocks.encode({name: block[name] for name in names})
                series, times = block[table.series], block.times
                self._sql.execute(
                    "INSERT INTO blocks (kind, file_id, first_series, last_series, first_time, "
                    "last_time, checksum, data) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                    (
                        table.kind,
                        file.id,
                        int(series[0]),
                        int(series[-1]),
                        int(times.min()),
                        int(times.max()),
                        zlib.crc32(data),
                        data,
                    ),
                )
            return
        names = list(dict.fromkeys([*names, "withdrawn"]))
        quoted = ", ".join(f'"{name}"' for name in names)
        # SQLite stores a NaN as NULL.
        self._sql.executemany(
            f'INSERT INTO "{table.kind}" (file_id, {quoted}) '
            f"VALUES ({file.id}{', ?' * len(names)})",
            zip(*(rows[name].tolist() for name in names), strict=True),
        )

    def _note_effects(self, part: Rows, news: Flags, *, supersedes: bool) -> None:
        if news.any():
            rows = part if news.all() else part.take(news)
            since = self.effects.note(rows, supersedes=supersedes)
            forget_results(self._sql, self.view, rows, since)


def _shown(cell: Array) -> str:
    value = cell[0]
    if value is None or value != value:
        return "blank"
    return f"'{value}'" if isinstance(value, str) else figure(float(value))
