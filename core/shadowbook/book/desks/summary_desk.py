"""The book over any period: month by month, what needs attention, and money left on the table."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.book.desks.invoice_desk import InvoiceDesk
from shadowbook.book.desks.market_desk import MarketDesk
from shadowbook.book.desks.review_desk import ReviewDesk
from shadowbook.book.keeping import Keeper
from shadowbook.forgone.operating import lacks_dispatch
from shadowbook.forgone.pricing import Effect, effects_of
from shadowbook.forgone.ranking import LeftOnTable, ranked
from shadowbook.model.market_time import Grain, Span, add_months, midnight
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.model.words import count, listed
from shadowbook.reports.lines import decimal_amounts, plain_amounts
from shadowbook.reports.year.attention import Attention, in_order, month_matters
from shadowbook.reports.year.digest import Digest, digest_of
from shadowbook.reports.year.summary import Summary

#: The topics of what the user has said about a month, which its digest depends on.
_SAID = ("findings", "no events")


def _steps(parts: list[Span], progress: Progress) -> Iterator[tuple[Span, Progress]]:
    for n, part in enumerate(parts):
        yield part, portion(progress, n / len(parts), (n + 1) / len(parts))


class SummaryDesk(Desk):
    def _name(self, resource: str | None) -> str | None:
        return None if resource is None else self._book.ledger.resource(resource).name

    def _digest(self, span: Span, progress: Progress) -> Digest:
        progress(0, f"Checking {span.title}")
        review = self._desk(ReviewDesk)
        check = review.check(span, None, progress)
        digest = digest_of(check, review.findings(check))
        if span != span.months()[0]:
            return digest
        recovered = self._desk(InvoiceDesk).recovered(span)  # with part payments
        return replace(digest, whole=digest.whole._replace(recovered=recovered))

    def _digests(self, parts: list[Span], progress: Progress) -> list[Digest]:
        held, keeper = set(self._desk(DataDesk).months()), Keeper(self._book)

        def digest(part: Span, step: Progress) -> Digest:
            if Span.around(part.start, Grain.MONTH) not in held:
                return Digest.empty(part)
            if part not in held:
                return self._digest(part, step)
            said = [self._book.documents(f"{topic} {part}").all() for topic in _SAID]
            text = keeper.kept("digest", part, lambda: self._digest(part, step).to_json(), said)
            return Digest.from_json(part, text)

        return [digest(*step) for step in _steps(parts, progress)]

    def of(
        self, period: Period, resource: str | None = None, *, progress: Progress = silent
    ) -> Summary:
        """Each month of the period against its latest statement."""
        span, name = Span.parse(period), self._name(resource)
        sizes = {
            each.name: each.row.get("uol_mw") or np.nan
            for each in self._book.ledger.resources.values()
            if each.type in PRODUCERS
        }
        digests = self._digests([part for _, part in span.by_month()], progress)
        return Summary(span, digests, name, sizes)

    @staticmethod
    def table(found: Summary | LeftOnTable, *, plain: bool = False) -> pd.DataFrame:
        """As scripts get it, with amounts as decimals or as `plain` text."""
        return found.table(plain_amounts if plain else decimal_amounts)

    def months(self, period: Period, resource: str | None = None) -> pd.DataFrame:
        """The columns of `shadowbook summary --csv`. An amount is a Decimal, or None."""
        return self.table(self.of(period, resource))

    def year_around(self, span: Span) -> Span:
        """The book's last twelve months, or those up to an earlier period. A longer one stays."""
        if len(span.months()) > 1 and len(span.days()) > 31:
            return span
        data, today = self._desk(DataDesk), self._desk(CapacityDesk).today
        months, shown = data.months(), span.months()[-1]
        begun = (month for month in months if month.first_day <= today)
        last = max([shown, data.latest_month() or shown, *begun])
        if shown.first_day < add_months(last.first_day, -11):
            last = shown
        start = midnight(add_months(last.first_day, -11))
        return Span(min(m.start for m in (*months, shown) if m.start >= start), last.end)

    def _undecided_invoices(self) -> list[tuple[str, Span]]:
        """Each with the last month that it bills. Finding them reads whole statements."""

        def work() -> str:
            invoices = self._desk(InvoiceDesk).unchecked()
            return json.dumps([(each.name, str(max(each.months))) for each in invoices])

        if not (months := self._desk(DataDesk).months()):
            return []
        said = [self._book.documents(topic).all() for topic in ("invoices", "months")]
        kept = Keeper(self._book).kept("invoices", months[-1], work, said)
        return [(name, Span.parse(month)) for name, month in json.loads(kept)]

    def attention(self, *, progress: Progress = silent) -> list[Attention]:
        """Of the whole book. A month that is closed, or past challenging, needs none."""
        icap, review = self._desk(CapacityDesk), self._desk(ReviewDesk)
        today, months = icap.today, reversed(self._desk(DataDesk).months())
        states = {month: review.month_state(month) for month in months if month.first_day <= today}
        live = {m: s for m, s in states.items() if not s.closed and s.challenge_by >= today}
        digests = self._digests([*live], progress)
        found = [*month_matters([(digest, live[digest.span]) for digest in digests], today)]
        waiting = [(name, month) for name, month in self._undecided_invoices() if month in live]
        if waiting:
            names = listed((name for name, _ in reversed(waiting)), most=2)
            text = f"{count(len(waiting), 'invoice')} not yet approved or held: {names}."
            found.append(Attention("invoice", text, waiting[-1][1]))
        if (tomorrow := icap.tomorrow()) and not tomorrow.is_clean:
            found.append(Attention("capacity", tomorrow.text, Span.of_day(tomorrow.day)))
        if unoffered := self._desk(MarketDesk).unoffered():
            text = " ".join(each.text for each in unoffered)
            found.append(Attention("offer", text, unoffered[0].month))
        return in_order(found)

    def _chances(self, month: Span, progress: Progress) -> str:
        """Their effects, and the resources whose output could not be set beside a base point."""
        ledger, effects, undispatched = self._book.ledger, list[Effect](), []
        for n, name in enumerate(ledger.resources):
            progress(n / len(ledger.resources), f"Settling {month.title} again: {name}")
            facts = ledger.facts(name, month)
            effects += effects_of(facts)
            undispatched += [name] * lacks_dispatch(facts)
        return json.dumps([effects, undispatched])

    def left_on_table(
        self, period: Period, resource: str | None = None, *, progress: Progress = silent
    ) -> LeftOnTable:
        """What acting otherwise would have earned, in the whole days and months of the period."""
        span, name, keeper = Span.parse(period), self._name(resource), Keeper(self._book)
        held, today = self._desk(DataDesk).months(), self._desk(CapacityDesk).today
        begun = [month for month in span.months() if month in held and month.first_day <= today]
        effects, undispatched = list[Effect](), Counter[str]()
        for month, step in _steps(begun, progress):
            rows, names = json.loads(
                keeper.kept("forgone", month, partial(self._chances, month, step))
            )
            effects += (Effect(*row) for row in rows)
            undispatched.update(each for each in names if name in (None, each))
        own = [e for e in effects if name in (None, e.resource) and e.lies_in(span)]
        return LeftOnTable(span, ranked(own), undispatched)

    def forgone(self, period: Period, resource: str | None = None) -> pd.DataFrame:
        """The columns of `shadowbook forgone --csv`."""
        return self.table(self.left_on_table(period, resource))
