"""NYISO's invoices: approving them, disputing them, closing the month, and NYISO's own record."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

import pandas as pd

from shadowbook.book.bookfile import BookFile, Period
from shadowbook.book.desks.desk import Desk
from shadowbook.book.desks.review_desk import ReviewDesk
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import fold, listed
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import STATES, Finding
from shadowbook.reconcile.invoices import tables
from shadowbook.reconcile.invoices.accrual import USUAL_CLOSING_DAY, month_end
from shadowbook.reconcile.invoices.approval import Approval, approval_of
from shadowbook.reconcile.invoices.billing import Billing
from shadowbook.reconcile.invoices.calendar import Expected, expected_invoices
from shadowbook.reconcile.invoices.listing import (
    DECISIONS,
    Carried,
    Invoice,
    carried_in,
    invoices_of,
)
from shadowbook.reconcile.invoices.posting import Journal, journal_of
from shadowbook.reconcile.invoices.register import LET_GO, Dispute, disputes_of
from shadowbook.reconcile.records.comparing import Comparison, compare_records
from shadowbook.reconcile.records.waterfall import waterfalls
from shadowbook.reconcile.recovery import Outcomes, line_keys, recovered_cents
from shadowbook.reconcile.statement import described
from shadowbook.reconcile.statuses import DIFFERENCES
from shadowbook.reports.journal import journal_table, write_journal, write_register
from shadowbook.settlement.ledger import Ledger

#: How far back invoices that nobody has decided on still ask for attention.
_RECENT_MONTHS = 3
_LATEST_CLOSING_DAY = 28


class InvoiceDesk(Desk):
    invoice_table = staticmethod(tables.invoice_table)
    dispute_table = staticmethod(tables.dispute_table)
    value_table = staticmethod(tables.value_table)
    split_table = staticmethod(tables.split_table)
    journal_table = staticmethod(journal_table)
    described = staticmethod(described)

    def __init__(self, book: BookFile) -> None:
        super().__init__(book)
        self._kept: tuple[Ledger | None, dict[Span, list[Carried]]] = (None, {})

    @property
    def _review(self) -> ReviewDesk:
        return self._desk(ReviewDesk)

    def _file_months(self) -> dict[int, list[Span]]:
        """The months of each statement file, and the next, into which a line may run."""
        return {
            file.id: Span(
                file.first_time, Span.around(file.last_time, Grain.MONTH).end + 1
            ).months()
            for file in self._book.files_in_force()
            if file.kind == "statement" and file.first_time and file.last_time
        }

    def _carried(self, month: Span) -> list[Carried]:
        ledger = self._book.ledger
        if self._kept[0] is not ledger:
            self._kept = (ledger, {})
        if month not in self._kept[1]:
            self._kept[1][month] = carried_in(Billing(ledger, month))
        return self._kept[1][month]

    def _invoices(self, months: Iterable[Span]) -> list[Invoice]:
        carried = [part for month in sorted(set(months)) for part in self._carried(month)]
        return invoices_of(carried, self._book.documents("invoices").all())

    def listing(self, period: Period | None = None) -> list[Invoice]:
        """The invoices that bill any month of the period, each whole; or all of them."""
        every = self._invoices(month for months in self._file_months().values() for month in months)
        if period is None:
            return every
        months = set(Span.parse(period).months())
        return [invoice for invoice in every if not months.isdisjoint(invoice.months)]

    def find(self, name: str) -> Invoice:
        every = self.listing()
        if found := [invoice for invoice in every if fold(invoice.name) == fold(name)]:
            return found[0]
        names = listed((invoice.name for invoice in reversed(every)), most=8) or "none"
        raise ShadowbookError(f"The book has no invoice named '{name}'. It has: {names}.")

    def unchecked(self) -> list[Invoice]:
        """Those of the latest open months that are neither approved nor held."""
        files = self._file_months()
        recent = set(
            sorted({m for months in files.values() for m in months[:-1]})[-_RECENT_MONTHS:]
        )
        recent -= set(self._book.closed_months())
        # A named invoice may reach further back, in the files that carry it.
        parts = [part for month in recent for part in self._carried(month) if part.issue.invoice]
        near = [month for part in parts for n in part.files for month in files.get(n, ())]
        invoices = self._invoices([*recent, *near])
        return [i for i in invoices if not (i.decision or recent.isdisjoint(i.months))]

    def expected(self, month: Span) -> list[Expected]:
        """What the invoice calendar still promises for a month."""
        return expected_invoices(month, [(p.issue.version, p.days) for p in self._carried(month)])

    def approvals(self, invoices: list[Invoice], progress: Progress = silent) -> list[Approval]:
        def check_of(month: Span, version: float | None) -> Check:
            is_latest = version == self._review.versions(month)[-1]
            return self._review.check(month, None if is_latest else version, progress)

        return [approval_of(invoice, check_of, self._let_go) for invoice in invoices]

    def _let_go(self, check: Check) -> set[str]:
        tracking = self._book.documents(f"findings {check.span}").all()
        if not any(entry["state"] in LET_GO for entry in tracking.values()):
            return set()
        closed = (each for each in self._review.findings(check) if each.state in LET_GO)
        return {key for finding in closed for key in line_keys(finding.rows)}

    def _say_of(self, invoice: Invoice, **values: object) -> None:
        documents, key = self._book.documents("invoices"), fold(invoice.name)
        documents.update({key: {**(documents.get(key) or {}), **values}})

    def decide(self, invoice: Invoice, decision: str) -> None:
        """Approve it or hold it. A blank takes the decision back."""
        if decision not in (*DECISIONS, ""):
            raise ShadowbookError(f"An invoice is {listed(DECISIONS, 'or')}.")
        self._say_of(invoice, decision=decision, on=str(date.today()), cents=invoice.amounts)

    def set_date(self, invoice: Invoice, issued: date | None) -> None:
        self._say_of(invoice, issued=issued and str(issued))

    def recovered(self, month: Span) -> int:
        """The cents that NYISO has put right in a service month, part payments included."""
        versions = self._review.versions(month)
        tracking = self._book.documents(f"findings {month}").all()
        if not (versions[1:] or tracking or any(p.has_adjustments for p in self._carried(month))):
            return 0
        earlier = [self._review.compared(month, version) for version in versions[:-1]]
        return recovered_cents(self._review.compared(month, None), earlier, tracking)

    def disputes(self, progress: Progress = silent) -> list[Dispute]:
        """The register, oldest first."""
        topics = self._book.topics("findings ")
        found: list[Dispute] = []
        for n, topic in enumerate(topics):
            month = Span.parse(topic.split()[1])
            progress(n / len(topics), f"Following the disputes of {month.title}")
            found += disputes_of(
                month,
                self._book.documents(topic).all(),
                self._book.documents(f"disputes {month}").all(),
                Outcomes(self._review.compared(month, None)),
                self._review.month_state(month).challenge_by,
            )
        return found

    def file_dispute(
        self, dispute: Dispute, *, state: str = "", remark: str = "", **details: str | date | None
    ) -> None:
        """`details` are any of ticket, sent_on and answered_on. A remark joins its history."""
        if state and state not in STATES:
            raise ShadowbookError(f"A finding's state is one of: {', '.join(STATES)}.")
        days = [details.get(name, getattr(dispute, name)) for name in ("sent_on", "answered_on")]
        if all(days) and str(days[1]) < str(days[0]):
            raise ShadowbookError("NYISO's answer cannot be dated before the dispute was sent.")
        documents, today = self._book.documents(f"disputes {dispute.month}"), str(date.today())
        filed = documents.get(next(iter(dispute.claims))) or {}
        said = [remark.strip()]
        if details.get("ticket", dispute.ticket) != dispute.ticket:
            said.insert(0, f"NYISO's ticket is {details['ticket'] or 'taken off'}.")
        log = [*filed.get("log", []), *([today, text] for text in said if text)]
        filed |= {name: str(value or "") for name, value in details.items()} | {"log": log}
        documents.update(dict.fromkeys(dispute.claims, filed))
        if state and state != dispute.stated:
            tracking = self._book.documents(f"findings {dispute.month}")
            entries = {key: entry for key, entry in tracking.all().items() if key in dispute.claims}
            for entry in entries.values():
                history = entry.get("history") or [[None, entry["state"]]]
                entry |= {"state": state, "history": [*history, [today, state]]}
            tracking.update(entries)

    def write_register(self, target: str | Path) -> None:
        table = tables.dispute_table(dict(enumerate(self.disputes(), 1)))
        write_register(Path(target), table, self._book.title)

    def ticket(self, finding: Finding) -> str:
        """NYISO's ticket numbers for its lines, if any."""
        span = Span(int(finding.rows["start"].min()), int(finding.rows["start"].max()) + 1)
        filed = {
            key: details.get("ticket", "")
            for month in span.months()
            for key, details in self._book.documents(f"disputes {month}").all().items()
        }
        return listed(filter(None, dict.fromkeys(map(filed.get, line_keys(finding.rows)))))

    @property
    def closing_day(self) -> int:
        """The day of the next month up to which invoices count in a month's journal."""
        day = self._book.documents("book").get("closing_day")
        return USUAL_CLOSING_DAY if day is None else int(day)

    def set_closing_day(self, day: int) -> None:
        if not 0 <= day <= _LATEST_CLOSING_DAY:
            raise ShadowbookError(f"The closing day is from 0 to {_LATEST_CLOSING_DAY}.")
        self._book.documents("book").update({"closing_day": day})

    def journal(
        self, period: Period, closing_day: int | None = None, progress: Progress = silent
    ) -> Journal:
        month, ledger = Span.parse(period), self._book.ledger
        if month.months() != [month]:
            raise ShadowbookError(f"A journal is for one month, such as {month.months()[0]}.")
        check = self._review.check(month, None, progress)
        day = self.closing_day if closing_day is None else closing_day
        end = month_end(check, self._let_go(check), self.listing(), day)
        return journal_of(end, ledger.records, ledger.lines)

    def write_journal(self, journal: Journal, target: str | Path) -> None:
        """A workbook if the name ends in .xlsx, or else CSV."""
        write_journal(Path(target), journal, self._book.title)

    @property
    def has_two_records(self) -> bool:
        return bool(self._book.ledger.records.nyiso_kinds)

    def records(self, period: Period, resource: str | None = None) -> Comparison:
        """Our values beside NYISO's."""
        ledger = self._book.ledger
        name = resource and ledger.resource(resource).name
        return compare_records(ledger.records, Span.parse(period), name, self._book.file_names())

    def waterfalls(
        self, period: Period, resource: str | None = None, progress: Progress = silent
    ) -> pd.DataFrame:
        """The differences that NYISO's record bears on, each with its `waterfall`."""
        ledger, check = self._book.ledger, self._review.check(Span.parse(period), None, progress)
        check = check.of_resource(ledger.resource(resource).name) if resource else check
        return waterfalls(check.having(*DIFFERENCES), ledger)
