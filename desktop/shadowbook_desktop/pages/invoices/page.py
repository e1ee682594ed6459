"""What follows an invoice: approving it, comparing records, disputing it and closing the month."""

from functools import cached_property
from typing import Any

from shadowbook_desktop.pages.invoices.approving import InvoicesTab
from shadowbook_desktop.pages.invoices.disputes import DisputesTab
from shadowbook_desktop.pages.invoices.month_end import MonthEndTab
from shadowbook_desktop.pages.invoices.records import RecordsTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import LazyTabs
from shadowbook_desktop.widgets.page import Page


class InvoicesPage(Page):
    manual = "invoices"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.invoices = InvoicesTab(session)
        self.tabs = LazyTabs(
            {
                "Approval": lambda: self.invoices,
                "Two records": lambda: self.records,
                "Disputes": lambda: self.disputes,
                "Month end": lambda: self.month_end,
            }
        )
        self.set_body(self.tabs)

    @cached_property
    def records(self) -> RecordsTab:
        return RecordsTab(self.session)

    @cached_property
    def disputes(self) -> DisputesTab:
        return DisputesTab(self.session)

    @cached_property
    def month_end(self) -> MonthEndTab:
        return MonthEndTab(self.session)

    def reveal(self, **what: Any) -> None:
        """A `tab` by its title, or an `invoice` by its name."""
        titles = [self.tabs.tabText(n) for n in range(self.tabs.count())]
        self.tabs.setCurrentIndex(titles.index(what.get("tab", titles[0])))
        if "invoice" in what:
            self.invoices.reveal(**what)
