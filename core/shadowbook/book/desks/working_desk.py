"""The lines as a table, their working, and the hourly prices behind them."""

from collections.abc import Mapping

import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.desk import Desk
from shadowbook.book.desks.review_desk import ReviewDesk
from shadowbook.model.certainty import Evidence
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.running.progress import Progress, silent
from shadowbook.reports.lines import decimal_amounts, line_table
from shadowbook.reports.tables import price_table
from shadowbook.rules.catalogue import charge_named
from shadowbook.settlement.explanation import Explanation, explain, summarise
from shadowbook.settlement.hourly_prices import HourlyPrices, hourly_prices
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import inside, joined, lines_frame


class WorkingDesk(Desk):
    _kept: tuple[Ledger, Mapping[str, Evidence], Ledger] | None = None

    def _hourly_prices(self, period: Period, market: str) -> HourlyPrices:
        if market not in ("da", "rt"):
            raise ShadowbookError(f"The market is da or rt, not '{market}'.")
        return hourly_prices(self._book.ledger.records, Span.parse(period), market)

    def price_table(self, period: Period, market: str) -> tuple[pd.DataFrame, list[str]]:
        """With the warnings of what was left out."""
        found = self._hourly_prices(period, market)
        return price_table(found.table), list(found.warnings)

    def table(self, period: Period, *, progress: Progress = silent) -> pd.DataFrame:
        """resource, charge, period, amount, note, low and high, for each line that is not zero."""
        return pd.DataFrame(
            line_table(self._book.ledger.lines(Span.parse(period), progress), decimal_amounts)
        )

    def explain(
        self, resource: str, charge: str, period: Period, *, interval: bool = False
    ) -> Explanation:
        """The working of a line, of a part of it, or of the lines in a longer period."""
        span, declared = Span.parse(period), charge_named(charge)
        name, grain = self._book.ledger.resource(resource).name, span.grain
        if not interval and (grain == Grain.MONTH > declared.grain or _is_several(span)):
            own = joined(self._own_lines(name, declared.name, part) for _, part in span.by_month())
            if len(own) or _is_several(span):
                return summarise(name, declared, span, own)
        days = span.months()[0] if declared.grain == Grain.MONTH else span.padded(0, 0)
        facts = self._informed(span.months()[0]).facts(name, days)
        grain = Grain.INTERVAL if interval else grain
        return explain(facts, declared, span, grain, self._book.file_names())

    def _informed(self, month: Span) -> Ledger:
        """The book as the check reads it, so that the working shows the same ranges."""
        plain, evidence = self._book.ledger, self._desk(ReviewDesk).evidence(month)
        if self._kept is None or self._kept[0] is not plain or self._kept[1] != evidence:
            self._kept = (plain, evidence, plain.knowing(evidence) if evidence else plain)
        return self._kept[2]

    def _own_lines(self, name: str, charge: str, part: Span) -> pd.DataFrame:
        month = part.months()[0]
        lines = lines_frame([self._informed(month).settled(month)[name]], zeros=True)
        return lines[inside(lines, part) & (lines["charge"] == charge)]


def _is_several(span: Span) -> bool:
    return not span.is_single and span.grain > Grain.HOUR
