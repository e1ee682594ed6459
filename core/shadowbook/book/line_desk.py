"""The settled lines as plain arrays. It loads no pandas, so that `shadowbook settle` is quick."""

import numpy as np

from shadowbook.book.desk import Desk
from shadowbook.model.arrays import Array
from shadowbook.model.market_time import Span
from shadowbook.model.words import count, listed
from shadowbook.settlement.coverage import coverage_notes, warnings_of
from shadowbook.settlement.settled import inside, line_columns


class LineDesk(Desk):
    def columns(self, span: Span) -> dict[str, Array]:
        parts = []
        for month, part in span.by_month():
            columns = line_columns(self._book.ledger.settled(month).values())
            wanted = inside(columns, part)
            parts.append({name: values[wanted] for name, values in columns.items()})
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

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
