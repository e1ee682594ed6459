"""Is this invoice right, and if not, by how much, where and why?"""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.money import money
from shadowbook.model.progress import Progress
from shadowbook.model.words import count
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.deadlines import MonthState
from shadowbook.reconcile.findings import Finding
from shadowbook.reconcile.statuses import DIFFERENCES
from shadowbook_desktop.pages.overview.calendar import Calendar
from shadowbook_desktop.pages.overview.deadlines import DeadlinesDialog
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, card, column, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.frame_model import tip
from shadowbook_desktop.widgets.page import FIRST_IMPORT, NO_RESOURCES, Page
from shadowbook_desktop.widgets.table import Table

_FINDINGS = (
    fields.money("Difference", "cents"),
    fields.titled("State", "state", str.capitalize),
    Field("Largest findings", "sentence"),
)
_NOTES_SHOWN = 3


@dataclass(frozen=True)
class _Answer:
    check: Check
    findings: list[Finding]
    coverage: dict[str, list[float]]
    state: MonthState


class OverviewPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.verdict, self.notes = Label(wrap=True), Label("", "muted", wrap=True)
        self.verdict.setObjectName("verdict")
        self.figures = {
            title: (Label("", "figure"), Label("", "muted", wrap=True))
            for title in (
                "Shadow total",
                "Billed total",
                "Difference",
                "Checked, payments plus charges",
            )
        }
        cards = row(
            *(
                card(column(Label(title, "muted"), *labels, None))
                for title, labels in self.figures.items()
            )
        )
        for n in range(cards.count()):
            cards.setStretch(n, 1)
        self.findings, self.calendar = Table("Largest findings"), Calendar(session)
        self.findings.opened.connect(lambda row: session.go("Invoice check", finding=row["number"]))
        self.deadline = Label("", "muted", wrap=True)
        self.closing = button(
            "Close the month",
            self._toggle_closed,
            "An import that would change a closed month asks first",
        )
        actions = row(
            self.deadline,
            button("Set dates…", self._set_dates),
            self.closing,
            button("Export the workbook…", lambda: session.go("Export")),
            grow=self.deadline,
        )
        parts = (self.verdict, cards, self.findings, self.notes, self.calendar, actions)
        self.set_body(column(*parts, grow=self.findings))
        self._state: MonthState | None = None

    def refresh(self) -> None:
        span, month, resource = self.session.span, self.session.month, self.session.resource
        if span is None or month is None or not self.session.resources:
            self.show_empty(NO_RESOURCES if span else FIRST_IMPORT)
            return
        names = [resource] if resource else list(self.session.resources)

        def work(book: Book, progress: Progress) -> _Answer:
            check = book.check(span, progress=progress)
            return _Answer(
                check.of_resource(resource) if resource else check,
                book.review.findings(check, resource),
                book.review.coverage(month, names),
                book.review.month_state(month),
            )

        self.load(work, self._show)

    def _show(self, answer: _Answer) -> None:
        check, self._state = answer.check, answer.state
        tone = "good" if check.is_clean else "bad" if len(check.having(*DIFFERENCES)) else "warn"
        self.verdict.announce(check.verdict, tone)
        self._show_figures(check)
        rows = [
            {
                "number": n,
                "cents": finding.cents,
                "state": finding.state,
                "sentence": finding.sentence,
            }
            for n, finding in enumerate(answer.findings[:100])
        ]
        waiting = "Import NYISO's statement to compare it with this estimate."
        self.findings.empty = waiting if check.version is None else "No line differs."
        self.findings.show_rows(pd.DataFrame(rows), _FINDINGS)
        notes = [
            *check.having("incomplete")["note"].unique(),
            *(t for _, t in check.gaps + check.caveats),
        ]
        more = f" And {len(notes) - _NOTES_SHOWN} more." if len(notes) > _NOTES_SHOWN else ""
        self.notes.setText(" ".join(notes[:_NOTES_SHOWN]) + more)
        self.notes.setToolTip(tip(" ".join(notes[:40])))
        self.notes.setVisible(bool(notes))
        self.calendar.show_month(check.span.months()[0], answer.coverage)
        closed = "This month is closed. " if answer.state.closed else ""
        self.deadline.setText(closed + answer.state.countdown(date.today()))
        self.closing.setText("Reopen the month" if answer.state.closed else "Close the month")

    def _show_figures(self, check: Check) -> None:
        totals, billed = check.totals, check.version is not None
        unchecked = (
            f"{money(totals.as_billed)} as billed; {money(totals.not_computable)} not computable"
        )
        values = (
            (
                totals.shadow,
                f"From {count(len(check.lines), 'line')}" + (" and those as billed" * billed),
            ),
            (
                totals.billed,
                f"Statement version {check.version or 0:.1f}" if billed else "No statement yet",
            ),
            (totals.difference, "Shadow less billed: positive is owed to you"),
            (totals.checked, unchecked if billed else "Nothing is checked yet"),
        )
        for n, ((figure, caption), (cents, text)) in enumerate(
            zip(self.figures.values(), values, strict=True)
        ):
            figure.setText(money(cents) if billed or not n else "–")
            caption.setText(text)

    def _toggle_closed(self) -> None:
        if (month := self.session.month) and (state := self._state):
            self.session.change(
                lambda book, *_: book.review.set_month(month, closed=not state.closed)
            )

    def _set_dates(self) -> None:
        if self.session.month and self._state:
            DeadlinesDialog(self.session, self.session.month, self._state).open()
