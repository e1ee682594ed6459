"""Every amount, opened step by step: charge, resource, day, hour."""

import pandas as pd
from PySide6.QtWidgets import QCheckBox, QWidget

from shadowbook.reconcile.check import Check
from shadowbook.reconcile.drill import Place
from shadowbook.reconcile.zeros import NO_LINE
from shadowbook_desktop.pages.invoice.working import WorkingPanel
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Record, Table, action

AMOUNTS = (
    fields.money("Shadow", "shadow"),
    fields.money("Billed", "billed"),
    fields.money("Difference", "difference"),
)
#: Shown only where a row has such an amount.
_OTHER_AMOUNTS = (fields.money("Not compared", "unchecked"), fields.money("To come", "awaited"))

_OPEN = ("differing", "incomplete", "as_billed")


def _tone(summary: str) -> str:
    if summary in ("Matches", "Estimate", NO_LINE):
        return "muted"
    return (
        "bad" if summary in ("Differs", "Not billed", "Not expected") or "differ" in summary else ""
    )


class LinesView(QWidget):
    def __init__(self, session: Session, working: WorkingPanel) -> None:
        super().__init__()
        self._session, self._working = session, working
        self._check: Check | None = None
        #: The rows that were opened to get here: each one's title and place.
        self.trail: list[tuple[str, Place]] = []
        self.table, self.crumbs = (
            Table("Amounts", "Nothing was settled or billed here."),
            Label("", "heading", wrap=True),
        )
        self.up = button("‹ Up", self.go_up, "Back to the level above (Backspace)")
        self.only_open = QCheckBox("Hide matches")
        self.only_open.toggled.connect(lambda: self._load())
        self.zeros = QCheckBox("Show zeros")
        self.zeros.setToolTip("List what has no line too. Select one to see why.")
        self.zeros.toggled.connect(lambda: self._load())
        self.table.opened.connect(self._open)
        self.table.picked.connect(lambda _: self.explain_current())
        action(self.table, "Up", "Backspace", self.go_up)
        self._filter = self.table.filter_box()
        controls = (self.up, self.crumbs, self.only_open, self.zeros, self._filter)
        self.setLayout(column(row(*controls, grow=self.crumbs), self.table))

    def show_check(self, check: Check) -> None:
        if self._check is None or self._check.span != check.span:
            self.trail = []
        self._check = check
        self._load()

    def _load(self, cursor: Place | None = None) -> None:
        check, place = self._check, self.trail[-1][1] if self.trail else Place()
        if check is None:
            return
        session, shows_zeros = self._session, self.zeros.isChecked()
        types = {n: kind for n, kind in session.resources.items() if session.resource in (None, n)}

        session.run(
            lambda book, _: book.review.level(check, place, types if shows_zeros else None),
            lambda rows: self._show(rows, cursor),
            key=self,
        )

    def _show(self, rows: pd.DataFrame, cursor: Place | None) -> None:
        if self.only_open.isChecked():
            agreeing = rows["difference"].notna() & (rows[list(_OPEN)].sum(axis=1) == 0)
            rows = rows[~agreeing]
        heading = ("Charge", "Resource", "Period")[min(len(self.trail), 2)]
        estimate = self._check is not None and self._check.version is None
        amounts = [*AMOUNTS[:1]] if estimate else [*AMOUNTS]
        amounts += [field for field in _OTHER_AMOUNTS if rows[field.key].notna().any()]
        self.table.show_rows(
            rows.assign(differs=rows["differing"] > 0),
            (
                Field(heading, "title", sort_key="order"),
                *amounts,
                Field("Status", "summary", tone=_tone),
            ),
        )
        self.crumbs.setText(" › ".join(title for title, _ in self.trail) or "All charges")
        self.up.setEnabled(bool(self.trail))
        if not (self.table.select_where(place=cursor) or self.table.select_where(differs=True)):
            self.table.select_where()

    def _open(self, row: Record) -> None:
        if row["place"].can_open:
            self.trail.append((row["title"], row["place"]))
            self._filter.clear()
            self._load()
        else:
            self._working.show_parts()

    def go_up(self) -> None:
        if self.trail:
            self._load(self.trail.pop()[1])

    def explain_current(self) -> None:
        if self.isVisible() and self._check and (row := self.table.current()):
            place = row["place"]
            self._working.explain(place.resource, place.charge, place.span or self._check.span)
