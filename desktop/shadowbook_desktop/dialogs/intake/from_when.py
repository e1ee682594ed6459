"""The question that a change to a resource must answer, so that it rewrites no earlier month."""

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QWidget

from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Choice, named, row

UNANSWERED = "Say from when the change holds."


class FromWhen(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        start = session.month.first_day if session.month else None
        self.day = named(QDateEdit(QDate(start) if start else QDate.currentDate()), "First day")
        self.day.setCalendarPopup(True)
        self.day.setDisplayFormat("yyyy-MM-dd")
        self.day.hide()
        self.choice = Choice("From when?").offer(
            [
                ("Choose…", None),
                ("From a day, and not before", True),
                ("Always: it corrects a mistake", False),
            ]
        )
        self.choice.currentIndexChanged.connect(
            lambda: self.day.setVisible(bool(self.choice.value))
        )
        self._has_history = bool(session.months)
        self.setLayout(row("From when does this change hold?", self.choice, self.day, STRETCH))
        self.hide()

    def answer(self, *, is_change: bool) -> str | None:
        """The first day, or blank for always. None, with the question shown, until answered."""
        if not (is_change and self._has_history):
            return ""
        self.show()
        if self.choice.value is None:
            self.choice.setFocus()
            return None
        return self.day.text() if self.choice.value else ""
