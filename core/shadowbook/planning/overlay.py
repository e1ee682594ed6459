"""Records with some tables held in memory: files that were not imported, or a trial's awards."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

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
        codes, names = pd.factorize(rows["resource"])
        rows = rows.take(np.isin(codes, [n for n, v in enumerate(names) if fold(v) == fold(of)]))
    return rows


class Overlay:
    """`added` supersedes the book's rows key by key. `instead` hides all its rows of a kind.

    With an `owner`, it hides that resource's alone.
    """

    def __init__(
        self,
        book: Records | None,
        *,
        added: Mapping[str, Rows] | None = None,
        instead: Mapping[str, Rows] | None = None,
        owner: str | None = None,
    ) -> None:
        self._book, self._added, self._instead = book, added or {}, instead or {}
        self._owner = owner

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
        if kind not in self._added:
            return filed
        rows = Rows.join(table, [filed, _selected(self._added[kind], span, of)])
        rows = rows.take(~pd.Index(rows.key_codes(table.identity)).duplicated(keep="last"))
        return rows.take(np.argsort(rows.times, kind="stable")) if table.time else rows
