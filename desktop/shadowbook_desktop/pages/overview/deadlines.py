"""Setting a month's invoice date and its deadlines."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QFormLayout

from shadowbook.model.market_time import Span
from shadowbook.reconcile.deadlines import MonthState
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column

_DATES = {
    "invoiced_on": "First invoice",
    "challenge_by": "Challenge by",
    "meter_by": "Challenge meter data by",
}


class DeadlinesDialog(Form):
    def __init__(self, session: Session, month: Span, state: MonthState) -> None:
        super().__init__(session.window, f"Dates for {month.title}", 420, 200)
        self._session, self._month, self._state = session, month, state
        form, self.dates = QFormLayout(), dict[str, QDateEdit]()
        for name, title in _DATES.items():
            day: date = getattr(state, name)
            self.dates[name] = QDateEdit(QDate(day.year, day.month, day.day))
            self.dates[name].setCalendarPopup(True)
            self.dates[name].setDisplayFormat("d MMM yyyy")
            form.addRow(title, self.dates[name])
        note = "A deadline left as it is follows the first invoice. Our defaults are reconstructed."
        self.add_button("Save", self.save)
        self.add_button("Use the defaults", lambda: self._store(dict.fromkeys(_DATES)))
        self.set_body(column(form, Label(note, "muted", wrap=True)))

    def save(self) -> None:
        days = {
            name: date.fromisoformat(box.date().toString("yyyy-MM-dd"))
            for name, box in self.dates.items()
        }
        self._store({name: day for name, day in days.items() if day != getattr(self._state, name)})

    def _store(self, days: dict[str, date | None]) -> None:
        month = self._month
        self._session.change(lambda book, *_: book.review.set_month(month, **days))
        self.accept()
