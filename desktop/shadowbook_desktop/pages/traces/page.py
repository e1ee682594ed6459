"""The Traces page: a unit as it ran, and the fleet under simulated AGC."""

from functools import cached_property
from typing import Any

from shadowbook_desktop.pages.market.energy_tabs import AreaTraces
from shadowbook_desktop.pages.traces.recorded import RecordedTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import LazyTabs
from shadowbook_desktop.widgets.page import Page


class TracesPage(Page):
    manual = "traces"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.recorded = RecordedTab(session)
        self.chart, self.title = self.recorded.chart, self.recorded.title
        self.tabs = LazyTabs(
            {"As it ran": lambda: self.recorded, "Simulated area control": lambda: self.area}
        )
        self.set_body(self.tabs)

    @cached_property
    def area(self) -> AreaTraces:
        return AreaTraces(self.session)

    def reveal(self, **what: Any) -> None:
        """A `resource` and a `span` as it ran, or the texts to try on the `area`."""
        tab: Page = self.area if "area" in what else self.recorded
        tab.reveal(**what)
        self.tabs.setCurrentWidget(tab)
