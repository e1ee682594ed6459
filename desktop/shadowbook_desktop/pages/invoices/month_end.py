"""The month's accrual and prior-period adjustments, as a journal."""

from PySide6.QtWidgets import QSpinBox

from shadowbook.book.book import Book
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress
from shadowbook.reconcile.invoices.posting import Journal
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, card, column, named, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import FIRST_IMPORT, Page
from shadowbook_desktop.widgets.table import Table

_CARDS = ("Our estimate", "Billed", "Accrual", "Prior-period adjustments")
_LINES = (
    Field("Entry", "entry"),
    Field("Service month", "month"),
    Field("Invoice", "invoice"),
    Field("Owner", "owner"),
    Field("Account", "account"),
    Field("Description", "description"),
    Field("Resource", "resource"),
    fields.money("Debit", "debit"),
    fields.money("Credit", "credit"),
)


class MonthEndTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.figures = {title: Label("", "figure") for title in _CARDS}
        self.notes, self.balance = Label("", "muted", wrap=True), Label("", "heading")
        self.lines = Table("Journal", "There is nothing to post: the month is billed as we expect.")
        self.closing_day = named(QSpinBox(), "Closing day")
        self.closing_day.setRange(0, 28)
        self.closing_day.setKeyboardTracking(False)
        self.closing_day.setToolTip("0 is the month's own last day")
        self.closing_day.valueChanged.connect(self._set_closing_day)
        self.export = button("Export the journal…", self._export)
        controls = row(
            "Count invoices dated up to day",
            self.closing_day,
            "of the next month",
            STRETCH,
            button("Account codes…", lambda: session.go("Data", kind="accounts")),
            button("Owners' shares…", lambda: session.go("Data", kind="owners")),
            self.export,
        )
        cards = row(*(card(column(Label(t, "muted"), f)) for t, f in self.figures.items()))
        footer = row(self.balance, self.lines.filter_box(), grow=self.balance)
        self.set_body(column(controls, cards, self.notes, footer, self.lines, grow=self.lines))
        self._journal: Journal | None = None

    def refresh(self) -> None:
        if (month := self.session.month) is None:
            self.show_empty(FIRST_IMPORT)
            return

        def work(book: Book, progress: Progress) -> tuple[Journal, int]:
            return book.invoices.journal(month, progress=progress), book.invoices.closing_day

        self.load(work, lambda found: self._show(*found))

    def _show(self, journal: Journal, closing_day: int) -> None:
        self._journal, end, lines = journal, journal.end, journal.lines
        self.closing_day.blockSignals(True)
        self.closing_day.setValue(closing_day)
        self.closing_day.blockSignals(False)
        amounts = (end.estimate, end.billed, end.estimate - end.billed, end.prior["cents"].sum())
        for label, cents in zip(self.figures.values(), amounts, strict=True):
            label.setText(money(cents))
        self.notes.setText(" ".join(journal.notes))
        self.balance.setText(
            f"Journal for {end.month.title}: debits {money(lines['debit'].sum())}, "
            f"credits {money(lines['credit'].sum())}."
        )
        used = [
            f for f in _LINES if f.key not in ("invoice", "owner") or (lines[f.key] != "").any()
        ]
        self.lines.show_rows(lines, used)

    def _set_closing_day(self, day: int) -> None:
        self.session.change(lambda book, *_: book.invoices.set_closing_day(day))

    def _export(self) -> None:
        if (journal := self._journal) is None:
            return
        name, kinds = f"Journal {journal.end.month}", (prompts.WORKBOOK, prompts.CSV)
        if path := prompts.save_path(self, "Export the journal", name, *kinds):
            self.session.save(path, lambda book, _: book.invoices.write_journal(journal, path))
