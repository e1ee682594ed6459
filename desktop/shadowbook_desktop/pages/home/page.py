"""The whole book: what needs attention, each month, its revenue, and what was left unearned."""

from functools import cached_property

from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.home.attention import AttentionPanel
from shadowbook_desktop.pages.home.forgone import ForgoneTab
from shadowbook_desktop.pages.home.months import MonthsTab
from shadowbook_desktop.pages.home.revenue import RevenueTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import LazyTabs, button, column
from shadowbook_desktop.widgets.page import FIRST_IMPORT, NO_RESOURCES, Page


class HomePage(Page):
    manual = "year"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.attention, self.months = AttentionPanel(session), MonthsTab(session)
        self.tabs = LazyTabs(
            {
                "Month by month": lambda: self.months,
                "Revenue": lambda: self.revenue,
                "Left on the table": lambda: self.forgone,
            }
        )
        self.tabs.setCornerWidget(button("Export the year…", self.export, "All three, to print"))
        self.set_body(column(self.attention, self.tabs, grow=self.tabs))

    @cached_property
    def revenue(self) -> RevenueTab:
        return RevenueTab(self.session)

    @cached_property
    def forgone(self) -> ForgoneTab:
        return ForgoneTab(self.session)

    def refresh(self) -> None:
        if self.session.span is None or not self.session.resources:
            self.show_empty(NO_RESOURCES if self.session.span else FIRST_IMPORT)

    def export(self) -> None:
        session = self.session
        book, span, resource = session.book, session.span, session.resource
        if book is None or span is None:
            return
        name = f"{book.path.stem} summary"
        if path := prompts.save_path(self, "Export the year", name, prompts.WORKBOOK):
            session.save(
                path,
                lambda book, progress: book.papers.export_summary(
                    book.summary.year_around(span), path, resource, progress=progress
                ),
            )
