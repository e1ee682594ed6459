"""What every model's tab has: its inputs, its answer, its tables, a chart and the working."""

from collections.abc import Callable

import pandas as pd
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QTabWidget, QWidget

from shadowbook.book.book import Book
from shadowbook.market.study import Form, Heading, Sheet, Study
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress
from shadowbook.model.tables import table
from shadowbook_desktop.pages.capacity.parts import WorkingTable
from shadowbook_desktop.pages.market.charts import Charts
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, Part, column, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

Asking = Callable[[Book, Progress], Study]


class Figure(QLineEdit):
    """A number to try. Left blank, it shows what stands in its place."""

    def __init__(self, name: str, blank: str, changed: Callable[[], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(f"{name}. Type a number and press Enter.")
        self.setPlaceholderText(blank)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(f"{blank:0<7}") + 24)
        self._changed = changed
        self.editingFinished.connect(self._finish)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._changed()

    @property
    def value(self) -> float | None:
        text = self.text().replace(",", "").replace("$", "").replace("−", "-").strip()
        try:
            return float(text) if text else None
        except ValueError:
            raise ShadowbookError(f"{self.accessibleName()}: '{text}' is not a number.") from None


def _field(heading: Heading) -> Field:
    blank = "" if heading.form is Form.TEXT else "–"
    return Field(
        heading.title, heading.key, heading.shown, heading.plain, heading.is_number, blank=blank
    )


class StudyTab(Page):
    manual = "market"
    #: The tables that its model reads.
    kinds: tuple[str, ...] = ()
    is_monthly = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.study: Study | None = None
        self.answer, self.notes = Label(wrap=True), Label("", "muted", wrap=True)
        self.sheets, self.charts, self.working = QTabWidget(), Charts(), WorkingTable()
        self.tables: dict[str, Table] = {}
        self._picked: dict[str, int] = {}
        self.sheets.setTabBarAutoHide(True)
        self.sheets.currentChanged.connect(self._explain)
        inputs = row(*self.inputs(), STRETCH, self._edit_menu())
        self._results = self.results()
        parts = (inputs, self.answer, self._results, self.notes)
        self.set_body(body := column(*parts, grow=self._results))
        body.addStretch()

    def inputs(self) -> list[Part]:
        return []

    def results(self) -> QWidget:
        below = split("market-working", {self.charts: 40, self.working: 60})
        return split("market", {self.sheets: 42, below: 58}, stacked=True)

    def asking(self) -> Asking:
        """Read the inputs here. What is returned runs on the worker, and must touch no widget."""
        raise NotImplementedError

    def figure(self, name: str, blank: str) -> Figure:
        return Figure(name, blank, self.invalidate)

    def period(self) -> Callable[[Book], Span]:
        span = self.session.month if self.is_monthly else self.session.span
        return lambda book: span or book.market.next_month

    def _edit_menu(self) -> QPushButton:
        made = QPushButton("Edit data")
        menu = QMenu(made)
        for kind in self.kinds:
            entry = menu.addAction(table(kind).title)
            entry.triggered.connect(lambda _=False, kind=kind: self.session.go("Data", kind=kind))
        made.setMenu(menu)
        return made

    def refresh(self) -> None:
        try:
            self.session.run(self.asking(), self._draw, key=self, failed=self._refused)
        except ShadowbookError as error:
            self.session.forget(self)
            self._refused(error)

    def _refused(self, error: ShadowbookError) -> None:
        """The inputs stay in view, since one of them may be the cause."""
        self.study = None
        self.answer.announce(str(error), "warn")
        self._results.hide()
        self.notes.hide()

    def _draw(self, study: Study) -> None:
        self.study, is_first = None, not self.tables
        self.answer.announce(study.answer, "warn" if study.needs_look else "heading")
        self.notes.setText(" ".join(study.notes))
        for sheet in study.sheets:
            self._fill(sheet)
        if is_first:
            filled = (n for n, sheet in enumerate(study.sheets) if sheet.rows)
            self.sheets.setCurrentIndex(next(filled, 0))
        self._results.show()
        self.notes.show()
        self.study = study
        self._explain()

    def _fill(self, sheet: Sheet) -> None:
        if sheet.name not in self.tables:
            self.tables[sheet.name] = made = Table(sheet.title)
            made.picked.connect(lambda record: self._pick(sheet.name, record))
            self.sheets.addTab(made, sheet.title)
        shown, frame = self.tables[sheet.name], sheet.frame()
        shown.empty = sheet.empty
        used = [h for h in sheet.headings if h.key != "note" or any(frame["note"])]
        shown.show_rows(frame.assign(place=pd.RangeIndex(len(frame))), [*map(_field, used)])
        shown.select_where(place=min(self._picked.get(sheet.name, 0), len(frame) - 1))

    def _pick(self, name: str, record: Record) -> None:
        self._picked[name] = int(record["place"])
        self._explain()

    def _row_of(self, sheet: Sheet) -> Record:
        return (
            sheet.rows[min(self._picked.get(sheet.name, 0), len(sheet.rows) - 1)]
            if sheet.rows
            else {}
        )

    def _explain(self) -> None:
        if self.study is None:
            return
        sheets = self.study.sheets
        picked = self._row_of(sheets[self.sheets.currentIndex()])
        self.working.explain(*picked.get("working", ()))
        if self.working.parent() is not None:
            self.working.setVisible("working" in picked)
        if self.charts.parent() is None:
            return
        # A row with no chart of its own shows its locality's, from the first table.
        place = picked.get("locality")
        beside = [each for each in sheets[0].rows if place and each.get("locality") == place]
        own = (
            each["chart"] for each in (picked, *beside, self._row_of(sheets[0])) if "chart" in each
        )
        chart = next(own, None)
        self.charts.show_charts([*self.study.charts, *([chart] if chart else [])])
