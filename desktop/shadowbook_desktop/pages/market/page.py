"""The Market page: models of NYISO's side, each answering one of a Supplier's questions."""

from functools import cache, partial
from typing import Any

from shadowbook.market.capacity.withholding import Unoffered
from shadowbook.model.market_time import Span
from shadowbook_desktop.pages.market.capacity_tabs import (
    CurvesTab,
    ExternalTab,
    LoadTab,
    SpotTab,
    WithholdingTab,
)
from shadowbook_desktop.pages.market.energy_tabs import AreaTab, NetRevenueTab, ReservesTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, LazyTabs, button, column, holding, row
from shadowbook_desktop.widgets.page import Page

#: Each tab, with the question that it answers.
_TABS = {
    "Spot auction": (SpotTab, "What price should I offer, and what would I clear?"),
    "Withholding": (WithholdingTab, "What do I risk by not offering, or by exporting?"),
    "Net revenue": (NetRevenueTab, "What is a unit worth here?"),
    "Demand curves": (CurvesTab, "Where are capacity prices going?"),
    "External CRIS": (ExternalTab, "What must I offer, and at most at what price?"),
    "Load's charges": (LoadTab, "What does my load pay, and get back?"),
    "Area control": (AreaTab, "What if I offered more regulation, or answered faster?"),
    "Reserves": (ReservesTab, "At what offer would I have been picked?"),
}


class MarketPage(Page):
    manual = "market"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.warning, self._month = Label(wrap=True), Span(0, 0)
        self._has_warning = False
        self.show_risk = button(
            "Show the risk", lambda: self.reveal(tab="Withholding", month=self._month)
        )
        self._ahead = holding(row(self.warning, self.show_risk, grow=self.warning))
        self.tabs = LazyTabs(
            {title: cache(partial(tab, session)) for title, (tab, _) in _TABS.items()}
        )
        for n, (_, question) in enumerate(_TABS.values()):
            self.tabs.setTabToolTip(n, question)
        self.set_body(column(self._ahead, self.tabs, grow=self.tabs))
        self._ahead.hide()
        self.tabs.currentChanged.connect(self._place_warning)

    def reveal(self, **what: Any) -> None:
        if "month" in what:
            self.session.choose(what["month"], self.session.resource)
        self.tabs.setCurrentIndex(list(_TABS).index(what.get("tab", "Spot auction")))

    def refresh(self) -> None:
        self.session.run(
            lambda book, _: book.market.unoffered(),
            self._warn,
            key=self,
            failed=lambda _: self._warn([]),
        )

    def _warn(self, found: list[Unoffered]) -> None:
        self._month = found[0].month if found else self._month
        self.warning.announce(" ".join(each.text for each in found), "warn")
        self._has_warning = bool(found)
        self._place_warning()

    def _place_warning(self) -> None:
        """It belongs with the auction. In its own month, the Withholding tab says the same."""
        tab, is_own_month = list(_TABS)[self.tabs.currentIndex()], self._month == self.session.month
        is_wanted = tab == "Spot auction" or (tab == "Withholding" and not is_own_month)
        self._ahead.setVisible(self._has_warning and is_wanted)
