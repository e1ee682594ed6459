"""The settled lines as plain arrays. It loads no pandas, so that `shadowbook settle` is quick."""

from shadowbook.book.desk import Desk
from shadowbook.model.arrays import Array
from shadowbook.model.market_time import Span
from shadowbook.settlement.coverage import coverage_notes
from shadowbook.settlement.settled import inside, line_columns


class LineDesk(Desk):
    def columns(self, span: Span) -> dict[str, Array]:
        columns = line_columns(self._book.ledger.settled(span.months()[0]).values())
        wanted = inside(columns, span)
        return {name: values[wanted] for name, values in columns.items()}

    def gaps(self, span: Span) -> list[str]:
        return [text for _, text in coverage_notes(self._book.ledger, span, set())[0]]
