"""The lines as a table, their working, and the hourly prices behind them."""

import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desk import Desk
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.progress import Progress, silent
from shadowbook.reports.lines import decimal_amounts, line_table
from shadowbook.reports.tables import price_table
from shadowbook.rules.catalogue import charge_named
from shadowbook.settlement.explanation import Explanation, explain, summarise
from shadowbook.settlement.hourly_prices import HourlyPrices, hourly_prices


class WorkingDesk(Desk):
    def _hourly_prices(self, period: Period, market: str) -> HourlyPrices:
        if market not in ("da", "rt"):
            raise ShadowbookError(f"The market is da or rt, not '{market}'.")
        return hourly_prices(self._book.ledger.records, Span.parse(period), market)

    def price_table(self, period: Period, market: str) -> tuple[pd.DataFrame, list[str]]:
        """With the warnings of what was left out."""
        found = self._hourly_prices(period, market)
        return price_table(found.table), list(found.warnings)

    def table(self, period: Period, *, progress: Progress = silent) -> pd.DataFrame:
        """resource, charge, period, amount and note, for each line that is not zero."""
        return pd.DataFrame(
            line_table(self._book.ledger.lines(Span.parse(period), progress), decimal_amounts)
        )

    def explain(
        self, resource: str, charge: str, period: Period, *, interval: bool = False
    ) -> Explanation:
        """The working of a line, of a part of it, or of the lines in a longer period."""
        span, declared = Span.parse(period), charge_named(charge)
        if span.grain == Grain.MONTH > declared.grain:
            name, lines = self._book.ledger.resource(resource).name, self._book.ledger.lines(span)
            if len(own := lines[(lines["resource"] == name) & (lines["charge"] == declared.name)]):
                return summarise(name, declared, span, own)
        days = span.months()[0] if declared.grain == Grain.MONTH else span.padded(0, 0)
        facts = self._book.ledger.facts(resource, days)
        grain = Grain.INTERVAL if interval else span.grain
        return explain(facts, declared, span, grain, self._book.file_names())
