"""Is this invoice right, and if not, by how much, where and why?"""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count
from shadowbook.reconcile.answer.surer import Want
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.deadlines import MonthState
from shadowbook.reconcile.findings import Finding
from shadowbook_desktop.pages.overview.calendar import Coverage
from shadowbook_desktop.pages.overview.deadlines import DeadlinesDialog
from shadowbook_desktop.pages.overview.figures import Figures
from shadowbook_desktop.pages.overview.notes import NotesDialog, notes_of
from shadowbook_desktop.pages.overview.shares import Shares
from shadowbook_desktop.pages.overview.surer import SurerList
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import FIRST_IMPORT, NO_RESOURCES, Page
from shadowbook_desktop.widgets.table import Table

_FINDINGS = (
    fields.money("Difference", "cents"),
    Field("State", "state", is_never_cut=True),
    Field("Largest findings", "sentence"),
)
_FINDINGS_SHOWN = 30


@dataclass(frozen=True)
class _Answer:
    check: Check
    verdict: str
    findings: list[Finding]
    rows: pd.DataFrame
    wants: list[Want]
    month: Span
    coverage: dict[str, list[float]]
    state: MonthState
    today: date


def _finding_rows(findings: list[Finding]) -> pd.DataFrame:
    """The largest, and the rest as one row, so that the column still adds up."""
    rows = [
        {"number": n, "cents": f.difference, "state": f.state_title, "sentence": f.sentence}
        for n, f in enumerate(findings[:_FINDINGS_SHOWN])
    ]
    if rest := findings[_FINDINGS_SHOWN:]:
        more = f"And {count(len(rest), 'more finding')}."
        cents = sum(finding.difference or 0 for finding in rest)
        rows.append({"number": len(rows), "cents": cents, "state": "", "sentence": more})
    return pd.DataFrame(rows)


class OverviewPage(Page):
    manual = "checking"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.verdict = Label(wrap=True)
        self.verdict.setObjectName("verdict")
        self.figures, self.shares, self.surer = Figures(), Shares(), SurerList(session)
        self.findings, self.coverage = Table("Largest findings", most_lines=12), Coverage(session)
        self._notes: list[str] = []
        self.notes = button("Notes", lambda: NotesDialog(session, self._notes).open())
        heading = row(Label("What would make this surer", "heading"), STRETCH, self.notes)
        middle = row(self.findings, side := column(heading, self.surer, grow=self.surer))
        side.setSpacing(4)
        middle.setStretch(0, 3)
        middle.setStretch(1, 2)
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
        parts = (self.verdict, self.figures, self.shares, middle, self.coverage, actions)
        self.set_body(column(*parts, grow=middle))
        self._state: MonthState | None = None

    def refresh(self) -> None:
        span, month, resource = self.session.span, self.session.month, self.session.resource
        if span is None or month is None or not self.session.resources:
            self.show_empty(NO_RESOURCES if span else FIRST_IMPORT)
            return
        names = [resource] if resource else list(self.session.resources)

        def work(book: Book, progress: Progress) -> _Answer:
            check = book.check(span, progress=progress)
            shown = check.of_resource(resource) if resource else check
            findings = book.review.findings(check, resource)
            return _Answer(
                shown,
                shown.verdict,
                findings,
                _finding_rows(findings),
                book.review.wants(shown),
                month,
                book.review.coverage(month, names),
                book.review.month_state(month),
                book.icap.today,
            )

        self.load(work, self._show)

    def _show(self, answer: _Answer) -> None:
        check, self._state = answer.check, answer.state
        is_wrong = any(finding.is_claim for finding in answer.findings)
        tone = "good" if check.is_clean else "bad" if is_wrong else "warn"
        self.verdict.announce(answer.verdict, tone)
        self.figures.show_check(check)
        self.shares.show_shares(check.totals.shares)
        waiting = "Import NYISO's statement to compare it with this estimate."
        nothing = "No line differs." if check.totals.checked else "No line could be compared."
        self.findings.empty = waiting if check.version is None else nothing
        self.findings.show_rows(answer.rows, _FINDINGS)
        self.surer.show_wants(answer.wants)
        self._notes = notes_of(check)
        self.notes.setText(f"{count(len(self._notes), 'note')}…")
        self.notes.setVisible(bool(self._notes))
        self.coverage.show_month(answer.month, answer.coverage)
        closed = "This month is closed. " if answer.state.closed else ""
        self.deadline.setText(closed + answer.state.countdown(answer.today))
        self.closing.setText("Reopen the month" if answer.state.closed else "Close the month")

    def _toggle_closed(self) -> None:
        if (month := self.session.month) and (state := self._state):
            self.session.change(
                lambda book, *_: book.review.set_month(month, closed=not state.closed)
            )

    def _set_dates(self) -> None:
        if self.session.month and self._state:
            DeadlinesDialog(self.session, self.session.month, self._state).open()
