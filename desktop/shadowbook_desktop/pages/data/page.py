"""Everything that the book holds: its tables, its imports, and the checks on them."""

from functools import cached_property
from typing import Any

from shadowbook_desktop.pages.data.checks import MeterChecksTab, PriceChecksTab, ReactiveTab
from shadowbook_desktop.pages.data.imports import ImportsTab
from shadowbook_desktop.pages.data.mappings import MappingsTab
from shadowbook_desktop.pages.data.tables import TablesTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import LazyTabs, button, holding, row
from shadowbook_desktop.widgets.page import Page


class DataPage(Page):
    manual = "files"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.tables = TablesTab(session)
        self.tabs = LazyTabs(
            {
                "Tables": lambda: self.tables,
                "Imports": lambda: self.imports,
                "Meter checks": lambda: self.meter,
                "Price checks": lambda: self.prices,
                "Reactive tests": lambda: self.reactive,
                "Mappings": lambda: self.mappings,
            }
        )
        self.tabs.setCornerWidget(
            holding(row(button("Import files…", lambda: session.go("Import"))))
        )
        self.set_body(self.tabs)

    @cached_property
    def imports(self) -> ImportsTab:
        return ImportsTab(self.session)

    @cached_property
    def meter(self) -> MeterChecksTab:
        return MeterChecksTab(self.session)

    @cached_property
    def prices(self) -> PriceChecksTab:
        return PriceChecksTab(self.session)

    @cached_property
    def reactive(self) -> ReactiveTab:
        return ReactiveTab(self.session)

    @cached_property
    def mappings(self) -> MappingsTab:
        return MappingsTab(self.session)

    def reveal(self, **what: Any) -> None:
        self.tabs.setCurrentWidget(self.tables)
        self.tables.reveal(**what)
