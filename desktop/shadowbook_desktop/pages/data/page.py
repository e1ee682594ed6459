"""Everything that the book holds: its tables, its imports, and the checks on them."""

from typing import Any

from shadowbook_desktop.pages.data.checks import MeterChecksTab, PriceChecksTab, ReactiveTab
from shadowbook_desktop.pages.data.imports import ImportsTab
from shadowbook_desktop.pages.data.mappings import MappingsTab
from shadowbook_desktop.pages.data.tables import TablesTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import button, holding, row, tabs
from shadowbook_desktop.widgets.page import Page


class DataPage(Page):
    manual = "files"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tables, self.imports = TablesTab(session), ImportsTab(session)
        self.meter, self.prices = MeterChecksTab(session), PriceChecksTab(session)
        self.reactive, self.mappings = ReactiveTab(session), MappingsTab(session)
        self.tabs = tabs(
            {
                "Tables": self.tables,
                "Imports": self.imports,
                "Meter checks": self.meter,
                "Price checks": self.prices,
                "Reactive tests": self.reactive,
                "Mappings": self.mappings,
            }
        )
        self.tabs.setCornerWidget(
            holding(row(button("Import files…", lambda: session.go("Import"))))
        )
        self.set_body(self.tabs)

    def reveal(self, **what: Any) -> None:
        self.tabs.setCurrentWidget(self.tables)
        self.tables.reveal(**what)
