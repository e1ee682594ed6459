"""Everything that the book holds: a checklist, its tables, its imports, and the checks on them."""

from functools import cached_property
from typing import Any

from shadowbook_desktop.dialogs.intake.setup import open_setup
from shadowbook_desktop.dialogs.intake.totals import TotalsDialog
from shadowbook_desktop.pages.data.checklist import ChecklistTab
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
        self.checklist = ChecklistTab(session)
        self.tabs = LazyTabs(
            {
                "Checklist": lambda: self.checklist,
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
    def tables(self) -> TablesTab:
        return TablesTab(self.session)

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
        """A table's `kind`; or else the checklist, with the dialog for `setup` or `totals`."""
        if "kind" in what:
            self.tabs.setCurrentWidget(self.tables)
            self.tables.reveal(**what)
            return
        self.tabs.setCurrentWidget(self.checklist)
        if what.get("setup"):
            open_setup(self.session)
        elif what.get("totals"):
            TotalsDialog(self.session).open()
