"""The rows in force: for each key, the latest row from a file that counts."""

import json
from collections import Counter, OrderedDict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from shadowbook.model.arrays import Array, factorize
from shadowbook.model.columns import Table
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table as table_of
from shadowbook.store import merging
from shadowbook.store.connection import Connection
from shadowbook.store.history import NYISO, OURS, TWO_RECORD_KINDS
from shadowbook.store.names import Names
from shadowbook.store.series import BlockReader

ALL_TIME = Span(0, 2**32 - 1)
_KEPT_READS = 64


def meter_alias(ptid: int) -> str:
    """The name under which meter data known only by its PTID is kept."""
    return f"PTID {ptid}"


def unaliased(rows: Rows, aliases: dict[str, str]) -> Rows:
    if not aliases or "resource" not in rows:
        return rows
    codes, names = factorize(rows["resource"])
    real = np.array([aliases.get(name, name) for name in names], dtype=object)
    return rows.with_columns(resource=real[codes])


def _standing(rows: Rows) -> Rows:
    return rows.take(rows["withdrawn"] == 0) if "withdrawn" in rows else rows


class _File(NamedTuple):
    kind: str
    source: str
    columns: frozenset[str]


class FiledRows:
    """The book as it reads without the files in `excluded`.

    Where there are two records, the `preferred` one is used, and the other fills its gaps.
    """

    def __init__(
        self, connection: Connection, excluded: Iterable[int] = (), preferred: str = OURS
    ) -> None:
        self.connection, self.preferred = connection, preferred
        self.excluded = frozenset(excluded)
        self._records: dict[str, Self] = {}
        self.blocks = BlockReader(connection)
        self._aliases: dict[str, str] | None = None
        self._shared: dict[tuple[str, Span | None, str | int | None], Rows] = {}
        self._own: OrderedDict[tuple[str, Span | None, str], Rows] = OrderedDict()

    def without(self, file_ids: Iterable[int]) -> Self:
        view = type(self)(self.connection, self.excluded | set(file_ids), self.preferred)
        view.names, view.blocks = self.names, self.blocks
        return view

    def preferring(self, source: str) -> Self:
        view = self.without(())
        view.preferred = source
        return view

    def only(self, source: str) -> Self:
        """One record, with no gap filled from the other."""
        if source not in self._records:
            self._records[source] = self.without(
                number
                for number, file in self._files.items()
                if file.kind in TWO_RECORD_KINDS and file.source != source
            )
        return self._records[source]

    @cached_property
    def nyiso_kinds(self) -> set[str]:
        """The kinds of which the book holds NYISO's own record."""
        return {file.kind for file in self._files.values() if file.source == NYISO}

    @cached_property
    def names(self) -> Names:
        return Names(self.connection)

    @cached_property
    def _files(self) -> dict[int, _File]:
        found = self.connection.fetch("SELECT id, kind, source, columns FROM files")
        named = {text: frozenset(json.loads(text or "[]")) for text in {row[3] for row in found}}
        return {
            number: _File(kind, source, named[text])
            for number, kind, source, text in found
            if number not in self.excluded
        }

    @cached_property
    def _given(self) -> dict[str, set[str]]:
        """For each kind, the columns that any file gave."""
        given: dict[str, set[str]] = {}
        for file in set(self._files.values()):
            given.setdefault(file.kind, set()).update(file.columns)
        return given

    def columns_of(self, file_id: int) -> frozenset[str]:
        """A file that is still being written has none yet."""
        return self._files[file_id].columns if file_id in self._files else frozenset()

    def note_file(self, file_id: int, kind: str, source: str, columns: Iterable[str]) -> None:
        """Needed while importing, when files are still being added."""
        self._files[file_id] = _File(kind, source, frozenset(columns))
        self._own.clear()

    def ever_gave(self, kind: str, column: str) -> bool:
        return any(file.kind == kind and column in file.columns for file in self._files.values())

    def filed(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        table = table_of(kind)
        if kind not in self._given:
            return Rows.empty(table)
        if kind == "telemetry" or columns is not None or (table.series and of is None):
            return self._read(table, span, of, columns)
        # A check settles a resource several ways, so the last few resources' rows are kept.
        if isinstance(of, str):
            if (kind, span, of) not in self._own:
                self._own[kind, span, of] = self._read(table, span, of, None)
                if len(self._own) > _KEPT_READS:
                    self._own.popitem(last=False)
            return self._own[kind, span, of]
        if (kind, span, of) not in self._shared:
            if len(self._shared) > 128:
                self._shared.clear()
            self._shared[kind, span, of] = self._read(table, span, of, None)
        return self._shared[kind, span, of]

    def _read(
        self, table: Table, span: Span | None, of: str | int | None, columns: Sequence[str] | None
    ) -> Rows:
        if table.kind in self.nyiso_kinds and self.only(OURS)._given.get(table.kind):
            sources = (OURS, NYISO) if self.preferred == OURS else (NYISO, OURS)
            return merging.filled(
                *(self.only(s).filed(table.kind, span, of, columns) for s in sources)
            )
        if not table.series:
            wanted = set(columns) if columns is not None else self._given[table.kind]
            name = None if of is None else self.names.find(str(of))
            owners = None if of is None else [name.stored] if name else []
            return self._shown(self.plain(table, span, owners, wanted), of)
        span = span or ALL_TIME
        first, last = span.start + table.ends_intervals, span.end - 1 + table.ends_intervals
        if of is None:
            return self._named(self.series(table, (0, 2**31), (first, last)))
        name = self.names.find(of) if isinstance(of, str) else None
        number = of if isinstance(of, int) else name.id if name else -1
        return self._named(self.series(table, (number, number), (first, last)))

    def first_reaching(self, kind: str, column: str, time: int) -> int | None:
        """The earliest start of a row that begins before this time, and reaches it in `column`."""
        start = table_of(kind).time
        query = f'SELECT min("{start}") FROM "{kind}" WHERE "{start}" < ? AND "{column}" >= ?'
        found: int | None = self.connection.fetch(query, (time, time))[0][0]
        return found

    def aliases(self, table: Table) -> dict[str, str]:
        """For meter data known only by its PTID: the one resource there. Both are as stored."""
        if table.kind != "meter":
            return {}
        if self._aliases is None:
            known = self.plain(table_of("resources"), None, None, {"ptid"})
            places = set(zip(known["ptid"].tolist(), known["resource"], strict=True))
            sharing = Counter(ptid for ptid, _ in places)
            self._aliases = {
                alias.stored: owner
                for ptid, owner in places
                if sharing[ptid] == 1 and (alias := self.names.find(meter_alias(ptid)))
            }
        return self._aliases

    def forget_aliases(self) -> None:
        """Needed while importing, when resources and names are still being added."""
        self._aliases = None

    def _shown(self, rows: Rows, of: str | int | None) -> Rows:
        if "resource" not in rows:
            return rows
        if of is not None:
            name = np.array(self.names.shown(str(of)), dtype=object)
            return rows.with_columns(resource=np.broadcast_to(name, len(rows)))
        codes, stored = factorize(rows["resource"])
        shown = [name and self.names.shown(name) for name in stored]
        return rows.with_columns(resource=np.array(shown, dtype=object)[codes])

    def _named(self, rows: Rows) -> Rows:
        if "resource" not in rows:
            return rows
        numbers = rows["resource"]
        if len(rows) and numbers[0] == numbers[-1]:
            name = np.array(self.names.by_id(numbers[0]).shown, dtype=object)
            return rows.with_columns(resource=np.broadcast_to(name, len(rows)))
        codes, distinct = factorize(numbers)
        shown = [self.names.by_id(number).shown for number in distinct]
        return rows.with_columns(resource=np.array(shown, dtype=object)[codes])

    def plain(
        self,
        table: Table,
        span: Span | None,
        owners: Sequence[str] | None,
        wanted: set[str],
        *,
        withdrawals: bool = False,
    ) -> Rows:
        """Rows of an ordinary table, with resources as they are stored."""
        aliases = self.aliases(table)
        if owners is not None and aliases:
            real = {aliases.get(name, name) for name in owners}
            owners = [*real, *(alias for alias, name in aliases.items() if name in real)]
        needed = wanted | {*table.identity, table.time, table.until}
        names = [column.name for column in table.stored if column.name in needed]
        # One owner's name is the same in every row, and text is slow to fetch.
        sole = owners[0] if owners and len(owners) == 1 and "resource" in names else None
        names = [name for name in names if not (sole and name == "resource")]
        tests, values = ["1"], list[object]()
        if owners is not None:
            tests.append(f"resource IN ({','.join('?' * len(owners))})")
            values += owners
        if span and table.time:
            tests.append(f'"{table.time}" < ?')
            values.append(span.end + table.ends_intervals)
            if not table.until:
                tests.append(f'"{table.time}" >= ?')
                values.append(span.start + table.ends_intervals)
        selected = ", ".join(f'"{name}"' for name in [*names, "file_id", "row", "withdrawn"])
        query = f'SELECT {selected} FROM "{table.kind}" WHERE {" AND ".join(tests)}'
        dtypes = {name: table[name].dtype for name in names}
        dtypes |= dict.fromkeys(("file_id", "row", "withdrawn"), "int64")
        with self.connection.guarded():
            cells = np.fromiter(self.connection.sql.execute(query, values), list(dtypes.items()))
        if not len(cells):
            return Rows.empty(table)
        rows = unaliased(Rows(table, {name: cells[name] for name in dtypes}), aliases)
        order = np.lexsort((rows["row"], rows["file_id"]))
        if self.excluded:
            order = order[~np.isin(rows["file_id"][order], list(self.excluded))]
        rows = rows.take(order)
        # Rows of one owner supersede nothing unless two of them share a time.
        if len(rows) and not (sole and table.time and (np.diff(rows.times) > 0).all()):
            rows = merging.latest(rows, rows.key_codes(table.identity), self._gave(rows))
        order = np.lexsort((rows["row"], rows["file_id"]))
        if table.time:
            order = order[np.argsort(rows.times[order], kind="stable")]
        rows = rows.take(order) if withdrawals else _standing(rows.take(order))
        if sole:
            rows = rows.with_columns(resource=np.full(len(rows), sole, dtype=object))
        # An event's end may have been corrected, so it is tested only on the row in force.
        return rows.take(rows[table.until] > span.start) if span and table.until else rows

    def _gave(self, rows: Rows) -> dict[str, Array]:
        names = [name for name in merging.lasting_columns(rows.table) if name in rows]
        at, numbers = factorize(rows["file_id"]) if names else (np.zeros(0, dtype=np.int64), [])
        held = [self.columns_of(int(number)) for number in numbers]
        return {name: np.array([not c or name in c for c in held])[at] for name in names}

    def series(
        self,
        table: Table,
        numbers: tuple[int, int],
        times: tuple[int, int],
        *,
        withdrawals: bool = False,
    ) -> Rows:
        """Rows of a series table within inclusive ranges, sorted, with resources as numbers."""
        rows = self.blocks.rows(table, numbers, times, self.excluded)
        return rows if withdrawals else _standing(rows)
