"""What falls due in the coming year."""

import pandas as pd

from shadowbook.book.book import Book
from shadowbook.model.market_time import Grain, midnight, spoken
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, column
from shadowbook_desktop.widgets.fields import STANDING, Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

_SOON_DAYS = 30
_FIELDS = (
    fields.time("Day", "day", Grain.DAY),
    Field("Days left", "days_left", right=True, tone=lambda n: "warn" if n <= _SOON_DAYS else ""),
    Field("What", "what"),
    Field("For", "who"),
    STANDING,
    Field("Source", "source"),
)


def _fetch(book: Book, _: Progress) -> tuple[str, pd.DataFrame]:
    desk = book.icap
    today = desk.today
    return spoken(midnight(today), Grain.DAY), desk.deadline_table(today)


class DeadlinesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.since, self.deadlines = Label("", "muted", wrap=True), Table("Deadlines")
        self.set_body(column(self.since, self.deadlines, grow=self.deadlines))

    def refresh(self) -> None:
        self.load(_fetch, lambda found: self._draw(*found))

    def _draw(self, today: str, table: pd.DataFrame) -> None:
        self.since.setText(
            f"The year from {today}. Check a reconstructed date against NYISO's calendar: "
            "you can change any of them on the Rules page."
        )
        self.deadlines.show_rows(table, _FIELDS)
