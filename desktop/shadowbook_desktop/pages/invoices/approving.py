"""The period's invoices, each with its answer to "may I approve this one?"."""

from typing import Any

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count
from shadowbook.reconcile.invoices.approval import NO, UNSURE, YES, Approval
from shadowbook.reconcile.invoices.calendar import Expected
from shadowbook.reconcile.invoices.listing import APPROVED, HELD, Invoice
from shadowbook.reconcile.statuses import MISSING_EVENT
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.pages.invoices.parts import OptionalDay, day_field, day_text
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import FIRST_IMPORT, Page
from shadowbook_desktop.widgets.table import Record, Table

_TONES = {YES: "good", NO: "bad", UNSURE: "warn"}
_INVOICES = (
    Field("Invoice", "name"),
    day_field("Date", "issued"),
    Field("Covers", "covers"),
    fields.money("Amount", "cents"),
    fields.money("For this period", "part"),
    fields.money("Billed so far", "so_far"),
    fields.money("Still owed", "owed", alarming=True),
    fields.titled("May I approve?", "answer", str, _TONES),
    Field("Decision", "decision"),
)
_LINES = (
    fields.WHOSE,
    Field("Charge", "title"),
    Field("Period", "period", sort_key="start", is_never_cut=True),
    fields.money("Shadow", "shadow"),
    fields.money("Billed", "billed"),
    fields.money("Still owed", "still_owed", alarming=True),
    Field("Why", "why"),
)


def _to_look_at(approval: Approval) -> pd.DataFrame:
    lines = approval.to_look_at
    is_apart = lines["cause"] == MISSING_EVENT  # no claim, so not in the invoice's Still owed
    lines = lines.assign(still_owed=lines["still_owed"].mask(is_apart))
    return lines.iloc[is_apart.to_numpy().argsort(kind="stable")]


def _listed(approvals: list[Approval], months: list[Span]) -> pd.DataFrame:
    def cells(approval: Approval) -> Record:
        invoice = approval.invoice
        on = invoice.decided_on
        return {
            "approval": approval,
            "name": invoice.name,
            "issued": invoice.issued,
            "covers": invoice.covers,
            "cents": invoice.cents,
            "part": invoice.cents_in(months),
            "owed": approval.owed,
            "answer": approval.answer,
            "sentence": approval.sentence,
            "lines": _to_look_at(approval),
            "decision": f"{invoice.decision.capitalize()} {day_text(on)}" if on else "",
        }

    frame = pd.DataFrame(map(cells, approvals))
    return frame.assign(so_far=frame["part"].cumsum()) if approvals else frame


def _still_to_come(expected: list[Expected]) -> str:
    each = (f"{e.title.lower()} for {e.span.title}, about {day_text(e.on)}" for e in expected)
    return f"Not on file yet: {'; '.join(each)}." if expected else ""


class DateDialog(Form):
    def __init__(self, session: Session, invoice: Invoice) -> None:
        super().__init__(session.window, f"Date of {invoice.name}", 380, 140)
        self._session, self._invoice = session, invoice
        self.day = OptionalDay("Date", invoice.issued if invoice.is_dated else None, invoice.issued)
        note = "With no date, it is the one in its name, or else the calendar's usual one."
        self.add_button("Save", self.save)
        self.set_body(column(self.day, Label(note, "muted", wrap=True)))

    def save(self) -> None:
        invoice, day = self._invoice, self.day.value
        self._session.change(lambda book, *_: book.invoices.set_date(invoice, day))
        self.accept()


class InvoicesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.summary, self.calendar = Label("", "heading"), Label("", "muted", wrap=True)
        self.answer = Label(wrap=True)
        self.invoices = Table("Invoices")
        self.lines = Table("Lines to look at", "No line of this invoice needs a look.")
        self.invoices.picked.connect(self._pick)
        self.lines.opened.connect(lambda _: session.go("Invoice check"))
        self.approve = button("Approve", lambda: self._decide(APPROVED))
        self.hold = button("Hold", lambda: self._decide(HELD))
        self.undecide = button("Clear decision", lambda: self._decide(""))
        actions = row(self.approve, self.hold, self.undecide, button("Set date…", self._date))
        upper = column(row(self.summary, STRETCH), self.invoices, self.calendar)
        lower = column(row(self.answer, actions, grow=self.answer), self.lines, grow=self.lines)
        self.set_body(split("invoices", {holding(upper): 280, holding(lower): 330}, stacked=True))
        self._chosen: Approval | None = None
        self._wanted = ""

    def reveal(self, **what: Any) -> None:
        self._wanted = what["invoice"]
        self.invalidate()

    def refresh(self) -> None:
        span, month = self.session.span, self.session.month
        if span is None or month is None:
            self.show_empty(FIRST_IMPORT)
            return

        def work(book: Book, progress: Progress) -> tuple[pd.DataFrame, list[Expected]]:
            approvals = book.invoices.approvals(book.invoices.listing(span), progress)
            return _listed(approvals, span.months()), book.invoices.expected(month)

        self.load(work, lambda found: self._show(*found, span.months()))

    def _show(self, frame: pd.DataFrame, expected: list[Expected], months: list[Span]) -> None:
        period = Span(months[0].start, months[-1].end).title
        if not len(frame):
            self.show_empty(
                f"No invoice for {period} is on file. Drop each on this window as it comes.\n\n"
                + _still_to_come(expected).replace(": ", ":\n").replace("; ", ";\n")
            )
            return
        self.summary.setText(
            f"{money(frame['part'].sum())} has been billed for {period} so far, "
            f"on {count(len(frame), 'invoice')}."
        )
        self.calendar.setText(_still_to_come(expected))
        self.calendar.setVisible(bool(expected))
        is_whole = (frame["part"] == frame["cents"]).all()
        self.invoices.show_rows(frame, [f for f in _INVOICES if f.key != "part" or not is_whole])
        if not self.invoices.select_where(name=self._wanted):
            self.invoices.select_where(name=frame["name"][(frame["decision"] != "").argmin()])

    def _pick(self, record: Record) -> None:
        approval = self._chosen = record["approval"]
        self._wanted = approval.invoice.name
        self.answer.announce(record["sentence"], _TONES[record["answer"]])
        self.lines.show_rows(record["lines"], _LINES)
        self.undecide.setEnabled(bool(approval.invoice.decision))

    def _decide(self, decision: str) -> None:
        if (approval := self._chosen) is None:
            return
        if decision == APPROVED and approval.answer != YES:
            question = f"{approval.invoice.name}. {approval.sentence}"
            if not prompts.choose(self, question, "Approve it anyway"):
                return
        self.session.change(lambda book, *_: book.invoices.decide(approval.invoice, decision))

    def _date(self) -> None:
        if self._chosen:
            DateDialog(self.session, self._chosen.invoice).open()
