"""The demand curves, and the spot price and revenue that a given supply would bring."""

import math

from PySide6.QtWidgets import QDoubleSpinBox

from shadowbook.book.book import Book
from shadowbook.capacity.months import SpotEstimate
from shadowbook.capacity.tables import clearing_table, offer_table
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.progress import Progress
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.rules.capacity.working import value
from shadowbook_desktop.pages.capacity.parts import NOTE, RESOURCE, WorkingTable, price
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import (
    STRETCH,
    Label,
    button,
    column,
    holding,
    row,
    split,
    tabs,
)
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Record, Table

_LOCALITY = Field("Locality", "locality")
_PRICES = (
    _LOCALITY,
    fields.number("Requirement (MW)", "requirement_mw", 1),
    fields.number("Zero price at (MW)", "zero_mw", 1),
    price("Reference price", "reference_price"),
    price("Estimated price", "price"),
    price("Price on file", "posted_price"),
    NOTE,
)
_OFFERS = (
    RESOURCE,
    _LOCALITY,
    fields.number("Left for spot (MW)", "mw"),
    price("Price", "price"),
    fields.money("Revenue", "cents"),
    NOTE,
)


class CurveTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.estimate: SpotEstimate | None = None
        self._typed: dict[str, float] = {}
        self._locality = LOCALITIES[0]
        self.supply = {name: self._supply_box(name) for name in LOCALITIES}
        self.summary = Label(wrap=True)
        self.prices, self.working = Table("Spot prices"), WorkingTable()
        self.offers = Table("Spot revenue", "Import ratings to see what each resource would earn.")
        self.plot = Plot("Demand curve", "$/kW-month", "UCAP (MW)")
        boxes = (part for name, box in self.supply.items() for part in (Label(name, "muted"), box))
        enter = button("Enter curves…", lambda: session.go("Data", kind="demand_curves"))
        inputs = row("Supply in UCAP, with the localities inside:", *boxes, STRETCH, enter)
        beside = tabs({"Revenue": self.offers, "Working": self.working})
        below = split("capacity-curve", {self.plot: 45, beside: 55})
        self.prices.setFixedHeight(5 * self.prices.verticalHeader().defaultSectionSize() + 8)
        self.set_body(holding(column(inputs, self.prices, self.summary, below, grow=below)))
        self.prices.picked.connect(self._show_locality)

    def _supply_box(self, locality: str) -> QDoubleSpinBox:
        box = QDoubleSpinBox(maximum=100_000, decimals=1, singleStep=50, suffix=" MW")
        box.setAccessibleName(f"{locality} supply")
        box.setSpecialValueText("not given")
        box.setGroupSeparatorShown(True)
        box.setKeyboardTracking(False)
        box.valueChanged.connect(lambda mw: self._try(locality, mw))
        return box

    def _try(self, locality: str, mw: float) -> None:
        self._typed[locality], self._locality = mw or math.nan, locality
        self._fetch()

    def refresh(self) -> None:
        self._typed = {}
        self._fetch()

    def _fetch(self) -> None:
        month, resource, typed = self.session.month, self.session.resource, dict(self._typed)

        def fetch(book: Book, _: Progress) -> SpotEstimate:
            desk = book.icap
            return desk.spot(month or Span.of_month(desk.today), typed, resource)

        self.load(fetch, self._draw)

    def _draw(self, estimate: SpotEstimate) -> None:
        self.estimate = estimate
        for name, box in self.supply.items():
            supply = estimate.cleared[name].supply_mw
            box.blockSignals(True)
            box.setValue(0 if math.isnan(supply) else supply)
            box.blockSignals(False)
        self.prices.show_rows(clearing_table(estimate), _PRICES)
        self.offers.show_rows(offer_table(estimate), _OFFERS)
        self.prices.select_where(locality=self._locality)
        if estimate.faults:
            self.summary.announce(" ".join(estimate.faults), "warn")
        elif estimate.revenue_cents is None:
            text = "The revenue cannot be estimated yet: the notes say what is missing."
            self.summary.announce(text, "muted")
        else:
            text = (
                f"Selling all unsold UCAP in the {estimate.month.title} spot auction would earn "
                f"about {money(estimate.revenue_cents)}. It assumes that all supply clears."
            )
            self.summary.announce(text, "heading")

    def _show_locality(self, picked: Record) -> None:
        assert self.estimate
        self._locality = name = picked["locality"]
        clearing, plot = self.estimate.cleared[name], self.plot.plotItem
        self.working.explain(clearing.price)
        plot.clear()
        corners = clearing.curve.corners()
        self.plot.setVisible(bool(corners))
        if not corners:
            return
        plot.setLabel("bottom", f"{name} UCAP (MW)")
        mw, prices = zip(*corners, strict=True)
        plot.plot(mw, prices, pen=pen("blue", 2), name="Demand curve")
        for title, symbol, tone, x, y in (
            ("Reference", "s", "blue", picked["requirement_mw"], picked["reference_price"]),
            ("Estimate", "o", "orange", clearing.supply_mw, value(clearing.price)),
        ):
            if not math.isnan(x + y):
                marks = {"symbol": symbol, "symbolBrush": brush(tone), "symbolPen": pen(tone)}
                plot.plot([x], [y], pen=None, name=title, **marks)
        plot.enableAutoRange(axis="x")
        plot.setYRange(0, max(prices) * 1.25 or 1, padding=0.02)
