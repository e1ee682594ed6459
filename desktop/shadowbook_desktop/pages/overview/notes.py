"""What a reader should know about a check, although it stops nothing."""

from html import escape

from PySide6.QtWidgets import QTextBrowser

from shadowbook.model.money import money
from shadowbook.model.words import count
from shadowbook.reconcile.check import Check
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import column, named


def notes_of(check: Check) -> list[str]:
    unchecked = [
        f"{row['title']} is not checked on {count(row['lines'], 'line')}"
        + (f", billed at {money(row['billed'])}" if row["billed"] == row["billed"] else "")
        + f". {row['note']}"
        for row in check.unchecked.to_dict("records")
    ]
    return [*unchecked, *(text for _, text in (*check.gaps, *check.caveats))]


class NotesDialog(Form):
    def __init__(self, session: Session, notes: list[str]) -> None:
        super().__init__(session.window, "Notes on this check", 640, 380)
        self._session, self.text = session, named(QTextBrowser(), "Notes")
        self.text.document().setDocumentMargin(10)
        self.text.setHtml("".join(f"<p>{escape(note)}</p>" for note in notes))
        self.add_button("Say whose readings they are", self._state_readings).setToolTip(
            "Fill in the columns Readings and Stray percent of the resources table"
        )
        self.set_body(column(self.text), "Close")

    def _state_readings(self) -> None:
        self.accept()
        self._session.go("Data", kind="resources")
