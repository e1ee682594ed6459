"""What this page's tabs share."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCheckBox, QDateEdit, QWidget

from shadowbook_desktop.widgets.basics import STRETCH, named, row
from shadowbook_desktop.widgets.fields import Field


def day_text(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def day_field(title: str, key: str) -> Field:
    return Field(title, key, day_text, date.isoformat, is_never_cut=True)


class OptionalDay(QWidget):
    """A day, or none while its box is not ticked."""

    def __init__(self, name: str, day: date | None, usual: date | None = None) -> None:
        super().__init__()
        shown = day or usual or date.today()
        self.is_set = named(QCheckBox(), f"{name} is known")
        self.box = named(QDateEdit(QDate(shown.year, shown.month, shown.day)), name)
        self.box.setCalendarPopup(True)
        self.box.setDisplayFormat("d MMM yyyy")
        self.is_set.setChecked(day is not None)
        self.box.setEnabled(day is not None)
        self.is_set.toggled.connect(self.box.setEnabled)
        self.setLayout(row(self.is_set, self.box, STRETCH))

    @property
    def value(self) -> date | None:
        day = self.box.date()
        return date(day.year(), day.month(), day.day()) if self.is_set.isChecked() else None
