"""A dialog with a grid whose rows go through the reader. It never drops them unasked."""

from collections.abc import Callable, Sequence

from shiboken6 import isValid

from shadowbook.book.book import Book
from shadowbook.book.importing import ImportReport
from shadowbook.model.errors import Refused, ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import sentence
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label
from shadowbook_desktop.widgets.grid import Grid

_BLANK_ROWS = 8


class TypingForm(Form):
    def __init__(
        self, session: Session, title: str, width: int, height: int, names: list[str]
    ) -> None:
        """`names` are the table's columns that the grid's stand for."""
        super().__init__(session.window, title, width, height)
        self.session, self.names = session, names
        self.grid, self.banner = Grid("Rows"), Label(wrap=True)
        self.banner.hide()
        self.before: list[list[str]] = []
        self._save = self.add_button("Save", self.save)

    def load(self, headings: list[str], rows: list[list[str]], guides: Sequence[str] = ()) -> None:
        self.before = rows
        self.grid.sheet.load(headings, rows, guides)
        self.grid.sheet.grow(len(rows) + _BLANK_ROWS)
        self.grid.setCurrentIndex(self.grid.sheet.index(0, 0))

    def cells(self) -> list[list[str]]:
        self._save.setFocus()  # commits a cell that is still being typed in
        return [list(row) for row in self.grid.sheet.cells]

    def changed_rows(self) -> list[int]:
        before = self.before
        rows = enumerate(self.cells())
        return [n for n, row in rows if (row != before[n] if n < len(before) else any(row))]

    def save(self) -> None:
        raise NotImplementedError

    def submit(self, work: Callable[[Book, Progress, bool], ImportReport]) -> None:
        def saved(report: ImportReport) -> None:
            self.session.said.emit(report.summary)
            if isValid(self):
                self.accept()

        self.session.change(work, saved, failed=self._refused)

    def _refused(self, error: ShadowbookError) -> None:
        if not isValid(self):
            self.session.report(error)
            return
        problems, names = error.problems if isinstance(error, Refused) else [], self.names
        self.grid.sheet.mark(
            {
                (p.row - 2, names.index(p.column) if p.column in names else 0): (
                    "bad",
                    sentence(p.cause),
                )
                for p in problems
                if p.row
            }
        )
        words = str(error)
        for first in problems[:1]:
            place = f"Row {first.row - 1}, {first.column or 'its cells'}: " if first.row else ""
            words = place + first.cause
        self.banner.announce(f"Nothing was saved. {words}", "bad")

    def reject(self) -> None:
        question = "The rows that you typed have not been saved."
        if not self.changed_rows() or prompts.choose(self, question, "Discard them"):
            super().reject()
