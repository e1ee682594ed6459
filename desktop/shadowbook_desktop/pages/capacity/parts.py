"""What the Capacity page's tabs share."""

from PySide6.QtWidgets import QMenu, QPushButton

from shadowbook.book.desks.capacity_desk import Checked, working_rows
from shadowbook.model.tables import table
from shadowbook.terms.term import Term
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.fields import STANDING, Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

RESOURCE, NOTE = Field("Resource", "resource"), Field("Note", "note")
RULE = (Field("Section", "section"), STANDING)
_EDITABLE = (
    ("ratings", "capacity_sales", "capacity_prices", "outages"),
    ("capacity_purchases", "site_limits", "capacity_calls", "late_filings", "firm_fuel"),
    ("operating_hours", "output_history", "aggregation_members", "peak_loads"),
    ("scr_enrollments", "site_loads", "scr_reports"),
)


def edit_menu(session: Session) -> QPushButton:
    """Opens any of the capacity tables on the Data page."""
    made = QPushButton("Edit data")
    menu = QMenu(made)
    for kinds in _EDITABLE:
        for kind in kinds:
            entry = menu.addAction(table(kind).title)
            entry.triggered.connect(lambda _=False, kind=kind: session.go("Data", kind=kind))
        menu.addSeparator()
    made.setMenu(menu)
    return made


class ReviewTab(Page):
    """A tab that is handed the month's review by the page, and loads none of its own."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        session.changed.disconnect(self.invalidate)
        self.checked: Checked | None = None

    def take(self, checked: Checked) -> None:
        self.checked = checked
        self.invalidate()

    def refresh(self) -> None:
        if self.checked:
            self.draw(self.checked)

    def draw(self, checked: Checked) -> None:
        raise NotImplementedError


class WorkingTable(Table):
    """A figure's terms from the result down, then the cases of the rule that applied."""

    def __init__(self) -> None:
        super().__init__("Working", "Pick a row above to see its working.", most_lines=12)
        self.setSortingEnabled(False)

    def explain(self, *figures: Term | None) -> None:
        fields = (
            Field("Term", "name"),
            Field("Value", "value", copied=lambda text: text.replace("−", "-"), right=True),
            Field("Unit", "unit"),
            Field("How it is worked out", "how"),
        )
        self.show_rows(working_rows(*figures), fields)
