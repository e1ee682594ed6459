"""The book's records with some tables added to, replaced or changed, for settling a what-if."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from shadowbook.model.arrays import factorize
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table as table_of
from shadowbook.model.words import fold


def _selected(rows: Rows, span: Span | None, of: str | int | None) -> Rows:
    table = rows.table
    if span and table.time:
        times = rows.times - table.ends_intervals
        begun = rows[table.until] > span.start if table.until else times >= span.start
        rows = rows.take(begun & (times < span.end))
    if isinstance(of, str) and len(rows):
        codes, names = factorize(rows["resource"])
        rows = rows.take(np.isin(codes, [n for n, v in enumerate(names) if fold(v) == fold(of)]))
    return rows


class Overlay:
    """`added` supersedes the book's rows key by key. `instead` hides all its rows of a kind.

    With an `owner`, it hides that resource's alone. `changed` rewrites the book's rows of a kind.
    """

    def __init__(
        self,
        book: Records | None,
        *,
        added: Mapping[str, Rows] | None = None,
        instead: Mapping[str, Rows] | None = None,
        changed: Mapping[str, Callable[[Rows], Rows]] | None = None,
        owner: str | None = None,
    ) -> None:
        self._book, self._added, self._instead = book, added or {}, instead or {}
        self._changed, self._owner = changed or {}, owner

    def columns_of(self, file_id: int) -> frozenset[str]:
        """None for a row that is in no file."""
        if self._book is None or not hasattr(self._book, "columns_of"):
            return frozenset()
        return frozenset(self._book.columns_of(file_id))

    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        table = table_of(kind)
        if kind in self._instead and self._owner in (None, of):
            return _selected(self._instead[kind], span, of)
        filed = self._book.rows(kind, span, of, columns) if self._book else Rows.empty(table)
        if kind in self._changed:
            filed = self._changed[kind](filed)
        if kind not in self._added:
            return filed
        rows = Rows.join(table, [filed, _selected(self._added[kind], span, of)])
        from_last = np.unique(rows.key_codes(table.identity)[::-1], return_index=True)[1]
        rows = rows.take(np.sort(len(rows) - 1 - from_last))
        return rows.take(np.argsort(rows.times, kind="stable")) if table.time else rows


def without(book: Records, *kinds: str) -> Overlay:
    return Overlay(book, instead={kind: Rows.empty(table_of(kind)) for kind in kinds})
