"""The findings, ranked by dollars, with their lines, states and notes."""

import pandas as pd
from PySide6.QtWidgets import QLineEdit, QWidget

from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.reconcile.causes import CAUSE_TITLES
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import RECOVERED, STATES, Finding
from shadowbook.reconcile.scenarios import reading_in_words, reading_of
from shadowbook.reconcile.statuses import STATUS_TITLES
from shadowbook.reports.lines import periods
from shadowbook.rules.catalogue import title_of
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.invoice.lines import AMOUNTS
from shadowbook_desktop.pages.invoice.working import WorkingPanel
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import (
    STRETCH,
    Choice,
    Label,
    button,
    column,
    holding,
    named,
    row,
    split,
)
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table

_FINDINGS = (
    fields.money("Difference", "cents"),
    Field("Resource", "resource"),
    Field("Charge", "charges"),
    Field("Cause", "cause"),
    fields.titled("State", "state", str.capitalize, {RECOVERED: "good", "disputed": "warn"}),
)
_LINES = (
    Field("Period", "period", sort_key="start"),
    *AMOUNTS,
    Field("Resource", "resource"),
    fields.titled("Charge", "charge", title_of),
)


class FindingsView(QWidget):
    def __init__(self, session: Session, working: WorkingPanel) -> None:
        super().__init__()
        self._session, self._working = session, working
        self._check: Check | None = None
        self._findings: list[Finding] = []
        self.table, self.lines = Table("Findings"), Table("The finding's lines")
        self.table.picked.connect(lambda row: self._show_finding(self._findings[row["number"]]))
        self.lines.picked.connect(lambda _: self.explain_current())
        self.sentence = Label(wrap=True)
        self.state = Choice("State", self.track).offer(
            (state.capitalize(), state) for state in STATES
        )
        self.note = named(
            QLineEdit(placeholderText="Your note, kept through later imports"), "Note"
        )
        self.note.editingFinished.connect(lambda: self.track() if self.note.isModified() else None)
        self.adopt = button(
            "Adopt this reading", self._adopt, "Use this setting for the whole book"
        )
        self.pack = button(
            "Dispute pack…", self._write_pack, "A workbook for the selected findings"
        )
        hint = Label("Select several for one pack.", "muted")
        top = column(row(self.table.filter_box(), STRETCH, hint, self.pack), self.table)
        self._detail = holding(
            column(
                self.sentence, row(self.state, self.note, self.adopt), self.lines, grow=self.lines
            )
        )
        self.setLayout(
            column(split("findings", {holding(top): 300, self._detail: 260}, stacked=True))
        )

    @property
    def current(self) -> Finding | None:
        row = self.table.current()
        return self._findings[row["number"]] if row else None

    def show_findings(self, check: Check, findings: list[Finding], wanted: int | None) -> None:
        before = self.current
        self._check, self._findings = check, findings
        rows = [
            {
                "number": n,
                "cents": f.cents,
                "resource": f.resources,
                "charges": f.charges,
                "cause": CAUSE_TITLES[f.cause]
                or STATUS_TITLES[f.rows["status"].iloc[0]].replace("Matches", "Since paid"),
                "state": f.state,
            }
            for n, f in enumerate(findings)
        ]
        self.table.empty = check.verdict
        self.table.show_rows(pd.DataFrame(rows), _FINDINGS)
        self._detail.setVisible(bool(findings))
        self.pack.setEnabled(bool(findings))
        if wanted is None and before:
            wanted = next(
                (n for n, f in enumerate(findings) if f.sentence == before.sentence), None
            )
        if not self.table.select_where(number=wanted):
            self.table.select_where()

    def _show_finding(self, finding: Finding) -> None:
        self.sentence.setText(finding.sentence)
        self.state.pick("resolved" if finding.state == RECOVERED else finding.state)
        self.state.setEnabled(finding.state != RECOVERED)
        self.note.setText(finding.note)
        self.adopt.setVisible(finding.cause == "other_reading")
        self.lines.show_rows(finding.rows.assign(period=periods(finding.rows, spoken)), _LINES)
        self.lines.select_where()

    def explain_current(self) -> None:
        if self.isVisible() and (line := self.lines.current()) and self._findings:
            span = Span.around(line["start"], Grain(line["grain"]))
            self._working.explain(line["resource"], line["charge"], span)

    def track(self) -> None:
        state, note = self.state.value, self.note.text()
        self.note.setModified(False)
        if finding := self.current:
            self._session.change(lambda book, *_: book.review.track(finding, state, note))

    def _adopt(self) -> None:
        detail = self.current.detail if self.current else ""
        name, value = reading_of(detail)
        question = f"Settle every month of this book with {reading_in_words(detail)}?"
        if name and prompts.choose(self, question, "Adopt it"):
            self._session.change(
                lambda book, _, reopen: book.data.set_setting(name, value, reopen=reopen)
            )

    def _write_pack(self) -> None:
        check, session = self._check, self._session
        chosen = [self._findings[n] for n in self.table.selection()["number"]]
        chosen = [finding for finding in chosen if finding.state != RECOVERED]
        if check is None or not chosen:
            prompts.warn(self, "Select one or more findings that have not been recovered.")
        elif path := prompts.save_path(
            self, "Write the dispute pack", f"Dispute {check.span}", prompts.WORKBOOK
        ):
            session.save(
                path, lambda book, progress: book.write_dispute_pack(path, check, chosen, progress)
            )
