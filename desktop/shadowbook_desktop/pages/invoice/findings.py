"""The findings, ranked by dollars, with their lines, states and notes."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd
from PySide6.QtWidgets import QDoubleSpinBox, QLineEdit, QWidget

from shadowbook.model.market_time import Span
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import RECOVERED, STATES, Finding
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.letter import draft_letter
from shadowbook_desktop.pages.invoice.events import EventActions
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
    fields.titled("State", "state_title", str, {"Recovered": "good", "Disputed": "warn"}),
)
_LINES = (
    Field("Period", "period", sort_key="start", is_never_cut=True),
    *AMOUNTS,
)
_RANGE = (fields.money("Low", "low"), fields.money("High", "high"))
_WHOSE = (fields.WHOSE, Field("Charge", "title"))


class Listed(NamedTuple):
    """The findings in words. It is made on the worker, since that takes long enough to notice."""

    findings: list[Finding]
    rows: pd.DataFrame
    verdict: str

    @classmethod
    def of(cls, check: Check, findings: list[Finding]) -> "Listed":
        rows = [
            {
                "number": n,
                "sentence": f.sentence,
                "cents": f.difference,
                "resource": f.resources,
                "charges": f.charges,
                "cause": f.cause_title,
                "state": f.state,
                "state_title": f.state_title,
            }
            for n, f in enumerate(findings)
        ]
        return cls(findings, pd.DataFrame(rows), check.verdict)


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
        self.note.editingFinished.connect(self.save_note)
        session.leaving.connect(lambda: self.save_note(redraw=False))
        #: The finding whose note is in the box.
        self._noted: Finding | None = None
        self.events = EventActions(session)
        self.threshold = named(QDoubleSpinBox(prefix="$", maximum=1e6), "Fold findings under")
        self.threshold.setKeyboardTracking(False)
        self.threshold.setToolTip("Smaller findings are shown as one. Their dollars still count.")
        self.threshold.editingFinished.connect(self.set_threshold)
        self.adopt = button(
            "Adopt this reading", self._adopt, "Use this setting for the whole book"
        )
        self.letter = button(
            "Dispute &letter…",
            self._draft_letter,
            "A letter and its workbook for the selected findings",
        )
        fold = (Label("Fold findings under", "muted"), self.threshold)
        top = column(row(self.table.filter_box(), STRETCH, *fold, self.letter), self.table)
        self._detail = holding(
            column(
                self.sentence,
                self.events,
                row(self.state, self.note, self.adopt),
                self.lines,
                grow=self.lines,
            )
        )
        self.setLayout(
            column(split("findings", {holding(top): 300, self._detail: 260}, stacked=True))
        )

    @property
    def current(self) -> Finding | None:
        row = self.table.current()
        return self._findings[row["number"]] if row else None

    @property
    def _selected(self) -> list[Finding]:
        return [self._findings[n] for n in self.table.selection().get("number", ())]

    def show_findings(self, check: Check, listed: Listed, wanted: int | None) -> None:
        before, findings = self.current, listed.findings
        self._check, self._findings = check, findings
        self.table.empty = listed.verdict
        self.threshold.setValue(check.threshold / 100)
        self.table.show_rows(listed.rows, _FINDINGS)
        self._detail.setVisible(bool(findings))
        self.letter.setEnabled(bool(findings))
        same = {"sentence": before.sentence} if wanted is None and before else {"number": wanted}
        if not self.table.select_where(**same):
            self.table.select_where()

    def _show_finding(self, finding: Finding) -> None:
        self.save_note()
        self._noted = finding
        self.sentence.setText(finding.sentence)
        self.events.show_finding(finding)
        self.state.pick("resolved" if finding.state == RECOVERED else finding.state)
        self.state.setEnabled(finding.state != RECOVERED)
        self.note.setText(finding.note)
        self.adopt.setVisible(finding.cause == "other_reading")
        lines = finding.lines
        is_ranged = finding.state != RECOVERED and (lines["low"] < lines["high"]).any()
        varying = (field for field in _WHOSE if lines[field.key].nunique() > 1)
        self.lines.show_rows(lines, (*_LINES, *(_RANGE if is_ranged else ()), *varying))
        self.lines.select_where()

    def explain_current(self) -> None:
        if self.isVisible() and (line := self.lines.current()) and self._findings:
            span = Span(int(line["start"]), int(line["end"]))
            self._working.explain(line["resource"], line["charge"], span)

    def track(self) -> None:
        """Of all that are selected, as after one letter about several."""
        self.save_note()
        state, selected = self.state.value, self._selected
        chosen = (
            [f for f in selected if f.is_claim] if selected[1:] else [*filter(None, [self.current])]
        )
        self._session.change(lambda book, *_: [book.review.track(f, state) for f in chosen])

    def save_note(self, *, redraw: bool = True) -> None:
        """The note alone, since another window may have set the state."""
        note, finding = self.note.text(), self._noted
        if finding and note != finding.note:
            self._noted = replace(finding, note=note)
            save = self._session.change if redraw else self._session.run
            save(lambda book, *_: book.review.track(finding, note=note))

    def set_threshold(self) -> None:
        dollars = self.threshold.value()
        if self._check and round(dollars * 100) != self._check.threshold:
            self._session.change(
                lambda book, _, reopen: book.data.set_setting(
                    "finding_threshold", f"{dollars:.2f}", reopen=reopen
                )
            )

    def _adopt(self) -> None:
        name, value, words = self.current.reading if self.current else ("", "", "")
        question = f"Settle every month of this book with {words}?"
        if name and prompts.choose(self, question, "Adopt it"):
            self._session.change(
                lambda book, _, reopen: book.data.set_setting(name, value, reopen=reopen)
            )

    def _draft_letter(self) -> None:
        check, session = self._check, self._session
        chosen = [finding for finding in self._selected if finding.is_claim]
        if check is None or not chosen:
            prompts.warn(self, "Select one or more findings that are not recovered or set apart.")
        else:
            draft_letter(session, check, chosen)
