"""The Capacity page: was every duty met, and what is at risk?"""

from functools import cached_property

from PySide6.QtCore import Qt

from shadowbook.book.book import Book
from shadowbook.book.desks.capacity_desk import Checked, Tomorrow
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.pages.capacity.availability_tab import AvailabilityTab
from shadowbook_desktop.pages.capacity.deadlines_tab import DeadlinesTab
from shadowbook_desktop.pages.capacity.exposure_tab import ExposureTab
from shadowbook_desktop.pages.capacity.parts import edit_menu
from shadowbook_desktop.pages.capacity.scr_tab import ScrTab
from shadowbook_desktop.pages.capacity.ucap_tab import UcapTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, LazyTabs, button, column, row
from shadowbook_desktop.widgets.page import Page


class CapacityPage(Page):
    """It always shows a whole month. A day in the picker chooses the hour that is opened."""

    manual = "capacity"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.verdict, self.missing = Label(wrap=True), Label(wrap=True)
        self.tomorrow, self._tomorrow = Label(wrap=True), Span(0, 0)
        self.open_tomorrow = button("Show tomorrow", self._show_tomorrow)
        self.availability = AvailabilityTab(session)
        self.exposure, self.scr = ExposureTab(session), ScrTab(session)
        self.tabs = LazyTabs(
            {
                "Availability": lambda: self.availability,
                "UCAP": lambda: self.ucap,
                "Other exposure": lambda: self.exposure,
                "Special Case Resources": lambda: self.scr,
                "Deadlines": lambda: self.deadlines,
            }
        )
        self.edit = edit_menu(session)
        self.tabs.setCornerWidget(self.edit, Qt.Corner.TopRightCorner)
        ahead = row(self.tomorrow, self.open_tomorrow, grow=self.tomorrow)
        self.set_body(column(self.verdict, self.missing, ahead, self.tabs, grow=self.tabs))
        for part in (self.missing, self.tomorrow, self.open_tomorrow):
            part.hide()

    @cached_property
    def ucap(self) -> UcapTab:
        return UcapTab(self.session)

    @cached_property
    def deadlines(self) -> DeadlinesTab:
        return DeadlinesTab(self.session)

    def refresh(self) -> None:
        month, resource = self.session.month, self.session.resource

        def fetch(book: Book, progress: Progress) -> tuple[Checked, Tomorrow | None]:
            desk = book.icap
            shown = month or Span.of_month(desk.today)
            return desk.checked(shown, resource, progress=progress), desk.tomorrow(resource)

        self.load(fetch, lambda found: self._draw(*found))

    def _draw(self, checked: Checked, tomorrow: Tomorrow | None) -> None:
        review = checked.review
        at_risk = review.sanction_cents or review.exposure_cents or review.deficiency_cents
        tone = "bad" if at_risk else "good" if review.is_clean else "warn"
        self.verdict.announce(review.verdict, "muted" if review.is_empty else tone)
        self.missing.announce(review.missing, "warn")
        self.open_tomorrow.setVisible(tomorrow is not None)
        if tomorrow is None:
            self.tomorrow.hide()
        else:
            self._tomorrow = Span.of_day(tomorrow.day)
            self.tomorrow.announce(tomorrow.text, "good" if tomorrow.is_clean else "warn")
        for tab in (self.availability, self.exposure, self.scr):
            tab.take(checked)

    def _show_tomorrow(self) -> None:
        self.tabs.setCurrentWidget(self.availability)
        self.session.choose(self._tomorrow, self.session.resource)
