"""Records that go through the real reader but skip SQLite, which would take most of the time."""

from functools import cache

import numpy as np

from shadowbook.files.containers.sheets import GridSheet
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.reader import read_sheet
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table


@cache
def _read(name, grid):
    sheet = GridSheet(f"{name}.csv", "", [list(row) for row in grid])
    sheet.delimiter = ","
    reading = read_sheet(sheet, Answers())
    parts = list(reading.parts)
    rows = Rows.join(parts[0].table, parts)
    return rows.take(np.argsort(rows.times, kind="stable")) if rows.table.time else rows


class Memory:
    def __init__(self, files):
        self._tables = {}
        for name, rows in files.items():
            names = tuple(dict.fromkeys(name for row in rows for name in row))
            cells = (tuple("" if r.get(n) is None else str(r[n]) for n in names) for r in rows)
            found = _read(name, (names, *cells))
            self._tables[found.table.kind] = found

    def rows(self, kind, span=None, of=None, columns=None):
        declared = table(kind)
        rows = self._tables.get(kind, Rows.empty(declared))
        if of is not None:
            rows = rows.where(**{"ptid" if isinstance(of, int) else "resource": of})
        if span and declared.time:
            starts = rows.times - declared.ends_intervals
            ends = rows[declared.until] if declared.until else starts + 1
            rows = rows.take((starts < span.end) & (ends > span.start))
        return rows
