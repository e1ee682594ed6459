"""Small pieces of the Bids page's forms and lists."""

from datetime import date

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import (
    QDateEdit,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from shadowbook.book.desks.draft_desk import number_typed, rule_title
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import FIRST_YEAR, LAST_YEAR
from shadowbook.model.words import count
from shadowbook.planning.draft_review import NOT_CHECKED
from shadowbook.planning.prices.expected import MOST_DAYS
from shadowbook.planning.validation.report import Validation
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label

SEVERITY = fields.titled(
    "Severity",
    "severity",
    {"error": "✕ Error", "warning": "! Warning", NOT_CHECKED: "Not checked"},
    {"error": "bad", "warning": "warn", NOT_CHECKED: "muted"},
)
RULE = fields.titled("Rule", "rule", rule_title)


def tone_of(validation: Validation) -> str:
    return "bad" if validation.errors else "warn" if validation.messages else "good"


def price(title: str, key: str) -> fields.Field:
    def shown(dollars: float) -> str:
        return f"{dollars:,.2f}".replace("-", "−")

    return fields.Field(title, key, shown, lambda dollars: f"{dollars:.6f}", right=True, blank="–")


class DayBox(QDateEdit):
    def __init__(self, name: str, day: date | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setCalendarPopup(True)
        self.setDisplayFormat("yyyy-MM-dd")
        self.setDateRange(QDate(FIRST_YEAR + 1, 1, 1), QDate(LAST_YEAR - 1, 12, 31))
        if day:
            self.day = day

    @property
    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    @day.setter
    def day(self, day: date) -> None:
        self.setDate(QDate(day.year, day.month, day.day))


class Entry(QLineEdit):
    """A box that may be left blank. Its hint says what a blank means."""

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(hint)

    @property
    def number(self) -> float | None:
        if not self.text().strip():
            return None
        found = number_typed(self.text().strip())
        if found is None:
            raise ShadowbookError(f"{self.accessibleName()}: '{self.text()}' is not a number.")
        return found


def horizon() -> Choice:
    return Choice("Looks over").offer((count(n, "day"), n) for n in range(1, MOST_DAYS + 1))


def form(*parts: QWidget) -> QFormLayout:
    """Each part beside its accessible name. One with none takes the whole width."""
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setVerticalSpacing(5)
    layout.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for part in parts:
        if part.accessibleName():
            layout.addRow(Label(part.accessibleName()), part)
        else:
            layout.addRow(part)
    return layout


def hidden_in_place(widget: QWidget) -> QWidget:
    """Hidden until there is a result for it, without the rest of the page moving."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)
    widget.hide()
    return widget


class Notes(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setReadOnly(True)
        self.setTabChangesFocus(True)

    def show_notes(self, notes: list[str]) -> None:
        self.setPlainText("\n".join(f"• {note}" for note in notes))
