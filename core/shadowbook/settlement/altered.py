"""Records with one kind of table changed, for settling a what-if."""

from collections.abc import Callable, Sequence

from shadowbook.model.market_time import Span
from shadowbook.model.rows import Records, Rows


class Altered:
    def __init__(self, records: Records, **changes: Callable[[Rows], Rows]) -> None:
        self._records, self._changes = records, changes

    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        rows = self._records.rows(kind, span, of, columns)
        return self._changes[kind](rows) if kind in self._changes else rows
