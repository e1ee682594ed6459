"""Editing rows. They go through the same reader as a file, and are recorded like an import."""

import numpy as np
from shiboken6 import isValid

from shadowbook.model.errors import Refused, ShadowbookError
from shadowbook.model.rows import Rows
from shadowbook.model.words import sentence
from shadowbook.reports.data_files import column_guide, row_texts
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column
from shadowbook_desktop.widgets.grid import Grid

MOST_EDITED_ROWS = 2000
_BLANK_ROWS = 8


class RowEditor(Form):
    def __init__(self, session: Session, rows: Rows) -> None:
        super().__init__(session.window, f"Edit: {rows.table.title}", 1080, 480)
        self._session, self._rows, self._columns = session, rows, rows.table.columns
        self.grid, self.banner, guide = (
            Grid("Rows"),
            Label(wrap=True),
            Label("", "muted", wrap=True),
        )
        self._before = list(row_texts(rows, self._columns))
        headings = [c.title + " *" * c.required for c in self._columns]
        guides = [f"{column_guide(c)}{f' ({c.unit})' if c.unit else ''}" for c in self._columns]
        self.grid.sheet.load(headings, self._before, guides)
        self.grid.sheet.grow(len(rows) + _BLANK_ROWS)
        self.grid.resizeColumnsToContents()
        for n, declared in enumerate(self._columns):
            if declared.type.is_time or declared.type.is_text:
                self.grid.setColumnWidth(
                    n, max(self.grid.columnWidth(n), 190 if declared.type.is_time else 130)
                )
        self.grid.selectionModel().currentChanged.connect(
            lambda index: guide.setText(guides[index.column()])
        )
        guide.setText(
            "Columns with * are required. Paste from Excel with Ctrl+V, and fill down with Ctrl+D."
        )
        self.banner.hide()
        self._save = self.add_button("Save", self.save)
        self.set_body(column(self.banner, self.grid, guide, grow=self.grid))

    def save(self) -> None:
        self._save.setFocus()  # commits a cell that is still being typed in
        cells, before = self.grid.sheet.cells, self._before
        changed = [
            n for n, row in enumerate(cells) if (row != before[n] if n < len(before) else any(row))
        ]
        written = [
            {c.name: text for c, text in zip(self._columns, row, strict=True)}
            if n in changed
            else {}
            for n, row in enumerate(cells)
        ]
        removed = self._rows.take(np.array([n for n in changed if n < len(before)], dtype=np.int64))
        kind, session = self._rows.table.kind, self._session
        self._session.change(
            lambda book, _, reopen: book.data.edit(kind, written, removed, reopen=reopen),
            lambda report: (session.said.emit(report.summary), isValid(self) and self.accept()),  # type: ignore[func-returns-value]
            failed=self._refused,
        )

    def _refused(self, error: ShadowbookError) -> None:
        if not isValid(self) or not isinstance(error, Refused):
            self._session.report(error)
            return
        names = [c.name for c in self._columns]
        marks = {
            (problem.row - 2, names.index(problem.column) if problem.column in names else 0): (
                "bad",
                sentence(problem.cause),
            )
            for problem in error.problems
            if problem.row
        }
        self.grid.sheet.mark(marks)
        first = error.problems[0]
        place = f"Row {first.row - 1}, {first.column or 'its cells'}: " if first.row else ""
        self.banner.announce(f"Nothing was saved. {place}{first.cause}", "bad")
