"""The settled lines as plain arrays. It loads no pandas, so that `shadowbook settle` is quick."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cache

import numpy as np

from shadowbook.book.desks.desk import Desk
from shadowbook.model.arrays import Array
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reports.lines import line_table, plain_amounts
from shadowbook.rules.catalogue import title_of
from shadowbook.settlement.coverage import coverage_notes, warnings_of
from shadowbook.settlement.settled import inside, line_columns


class LineDesk(Desk):
    def settling_ahead(self, span: Span) -> AbstractContextManager[None]:
        """Makes a start on the period's first month, for work that will soon need it."""
        return self._book.ledger.settling_ahead(span.months()[0])

    def columns(self, span: Span) -> dict[str, Array]:
        parts = []
        for month, part in span.by_month():
            columns = line_columns(self._book.ledger.settled(month).values())
            wanted = inside(columns, part)
            parts.append({name: values[wanted] for name, values in columns.items()})
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    @staticmethod
    def for_scripts(columns: dict[str, Array]) -> dict[str, Sequence[object]]:
        return line_table(columns, plain_amounts)

    @staticmethod
    def for_people(columns: dict[str, Array]) -> dict[str, Sequence[object]]:
        """With titles and separators, and with a low and a high only where they differ."""
        ranged = columns["low"] < columns["high"]
        ends = {end: np.where(ranged, columns[end], np.nan) for end in ("low", "high")}
        table = line_table(
            columns | ends, lambda cents: [money(c, "") if c == c else "" for c in cents]
        )
        table["charge"] = [*map(cache(title_of), columns["charge"])]
        return {name: cells for name, cells in table.items() if ranged.any() or name not in ends}

    def gaps(self, span: Span) -> list[str]:
        """What the period's data lacks. Months with none at all are named together."""
        ledger, gaps, empty = self._book.ledger, [], []
        for month, part in span.by_month():
            found = [text for _, text in coverage_notes(ledger, part, set())[0]]
            if not found and not any(len(one.lines) for one in ledger.settled(month).values()):
                empty.append(str(month))
            gaps += found
        if 0 < len(empty) < len(span.months()):
            gaps.append(f"The book has no data in {count(len(empty), 'month')}: {listed(empty)}.")
        return [*dict.fromkeys(gaps)]

    def warnings(self, span: Span) -> list[str]:
        """What looks wrong in the inputs, although the lines could be worked out."""
        ledger = self._book.ledger
        found = (text for month in span.months() for _, text in warnings_of(ledger, month))
        return [*dict.fromkeys(found)]
