"""The tabs of energy and ancillary services."""

from typing import Any

from PySide6.QtWidgets import QWidget

from shadowbook.book.book import Book
from shadowbook.market.study import Study
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.pages.market.study_tab import Asking, StudyTab
from shadowbook_desktop.widgets.basics import Choice, Part, button, split

_MARKETS = {
    "Day-Ahead": "da",
    "Real time": "rt",
    "Scarcity rule A": "scarcity-a",
    "Scarcity rule B": "scarcity-b",
}


class NetRevenueTab(StudyTab):
    kinds = ("peaking_plants", "excess_factors", "heat_rates", "fuel_prices", "allowance_prices")
    is_monthly = False

    def inputs(self) -> list[Part]:
        self._followed: str | None = None
        self.plant = Choice("Plant", super().refresh)
        self.over = Choice("Period", super().refresh)
        self.over.offer([("the period above", False), ("all the book's prices", True)])
        self.hours = self.figure("The most hours that it may run in a year", "its own")
        self.adder = self.figure("Net ancillary revenue, in $/kW-year", "its own")
        limits = ("  Hours a year", self.hours, "Ancillary ($/kW-year)", self.adder)
        return ["Value", self.plant, "over", self.over, *limits]

    def refresh(self) -> None:
        self.load(lambda book, _: book.market.plants(), self._offer)

    def _offer(self, names: list[str]) -> None:
        picked = self.session.resource
        chosen = picked if picked != self._followed and picked in names else self.plant.value
        self._followed = picked
        self.plant.offer(((name, name) for name in names), chosen)
        super().refresh()

    def asking(self) -> Asking:
        name, period, is_whole = self.plant.value, self.period(), self.over.value
        hours, adder = self.hours.value, self.adder.value
        if name is None:
            raise ShadowbookError(
                "Import a generator or storage with its bids, or enter a peaking plant under Edit "
                "data. Then import NYISO's Day-Ahead prices, for as many years as you like."
            )

        def ask(book: Book, progress: Progress) -> Study:
            span = (is_whole and book.market.priced_days()) or period(book)
            return book.market.net_revenue(
                name, span, yearly_hours=hours, ancillary_adder=adder, progress=progress
            )

        return ask


class ReservesTab(StudyTab):
    kinds = ("bids", "settings")
    is_monthly = False

    def inputs(self) -> list[Part]:
        self.market = Choice("Market", self.invalidate).offer(_MARKETS.items())
        self.offer = self.figure("Your availability bid for every service, in $/MWh", "as bid")
        self.lbmp = self.figure("The price of energy, in $/MWh", "as posted")
        self.target = self.figure("NYISO's target level of regulation, in MW", "as set")
        tried = ("  Offer at ($/MWh)", self.offer, "LBMP", self.lbmp)
        return [self.market, *tried, "Regulation target (MW)", self.target]

    def asking(self) -> Asking:
        period, resource = self.period(), self.session.resource
        question: dict[str, Any] = {
            "market": self.market.value,
            "offer_price": self.offer.value,
            "lbmp": self.lbmp.value,
            "regulation_mw": self.target.value,
        }
        return lambda book, progress: book.market.reserves(
            period(book), resource, **question, progress=progress
        )


class AreaTraces(StudyTab):
    """Area control with room for its plots, as the Traces page shows it."""

    kinds = ("agc_units", "control_error", "settings")
    is_monthly = False

    def inputs(self) -> list[Part]:
        self.tried = {
            "regulation_mw": self.figure("Regulation MW to try", "as held"),
            "rate": self.figure("Response rate to try, in MW a minute", "its own"),
            "lag": self.figure("Lag to try, in seconds", "its own"),
        }
        titles = ("Try regulation (MW)", "rate (MW/min)", "lag (s)")
        return [part for pair in zip(titles, self.tried.values(), strict=True) for part in pair]

    def reveal(self, **what: Any) -> None:
        for name, text in what["area"].items():
            self.tried[name].setText(text)
        self.invalidate()

    def results(self) -> QWidget:
        return split("area-traces", {self.charts: 72, self.sheets: 28}, stacked=True)

    def asking(self) -> Asking:
        period, resource = self.period(), self.session.resource
        change: dict[str, Any] = {name: box.value for name, box in self.tried.items()}
        return lambda book, progress: book.market.area_control(
            period(book), resource, **change, progress=progress
        )


class AreaTab(AreaTraces):
    """The same with its working, and the plots a click away."""

    def inputs(self) -> list[Part]:
        return [*super().inputs(), button("Plot on Traces", self.plot)]

    def results(self) -> QWidget:
        return split("market-area", {self.sheets: 42, self.working: 58}, stacked=True)

    def plot(self) -> None:
        self.session.go("Traces", area={name: box.text() for name, box in self.tried.items()})
