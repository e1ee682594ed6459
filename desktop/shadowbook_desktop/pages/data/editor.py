"""Editing rows. They go through the same reader as a file, and are recorded like an import."""

import numpy as np

from shadowbook.book.desks.data_desk import as_typed, guide_to
from shadowbook.model.rows import Rows
from shadowbook_desktop.dialogs.intake.from_when import UNANSWERED, FromWhen
from shadowbook_desktop.dialogs.intake.typed_rows import TypingForm
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column

MOST_EDITED_ROWS = 2000
_HELP = "Columns with * are required. Paste from Excel with Ctrl+V, and fill down with Ctrl+D."


class RowEditor(TypingForm):
    def __init__(self, session: Session, rows: Rows) -> None:
        columns = rows.table.columns
        super().__init__(session, f"Edit: {rows.table.title}", 1080, 480, [c.name for c in columns])
        self._rows, self.from_when = rows, FromWhen(session)
        guide, guides = Label(_HELP, "muted", wrap=True), [*map(guide_to, columns)]
        self.load([c.title + " *" * c.required for c in columns], as_typed(rows, columns), guides)
        self.grid.resizeColumnsToContents()
        for n, declared in enumerate(columns):
            least = 190 if declared.type.is_time else 130 if declared.type.is_text else 0
            self.grid.setColumnWidth(n, max(self.grid.columnWidth(n), least))
        self.grid.selectionModel().currentChanged.connect(
            lambda index: guide.setText(guides[index.column()])
        )
        self.set_body(column(self.banner, self.grid, self.from_when, guide, grow=self.grid))

    def save(self) -> None:
        changed, kind = set(self.changed_rows()), self._rows.table.kind
        before, typed = (
            [dict(zip(self.names, row, strict=True)) for row in rows]
            for rows in (self.before, self.cells())
        )
        replaced = sorted(n for n in changed if n < len(before))
        # A change to these rewrites earlier months, unless it is given a first day.
        undated = [
            n
            for n in (replaced if kind in ("resources", "ratings") else ())
            if typed[n]["resource"] and typed[n]["from"] == before[n]["from"]
        ]
        since = self.from_when.answer(is_change=bool(undated))
        if since is None:
            self.banner.announce(UNANSWERED, "warn")
        elif kind == "resources":
            self.submit(
                lambda book, _, reopen: book.data.edit_resources(
                    before, typed, since, reopen=reopen
                )
            )
        else:
            for n in undated if since else ():
                typed[n]["from"] = since
                replaced.remove(n)
            written = [row if n in changed else {} for n, row in enumerate(typed)]
            removed = self._rows.take(np.array(replaced, dtype=np.int64))
            self.submit(
                lambda book, _, reopen: book.data.edit(kind, written, removed, reopen=reopen)
            )
