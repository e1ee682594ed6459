"""UCAP qualified against sold, by month, with the working of each."""

import pandas as pd
import pyqtgraph as pg

from shadowbook.book.book import Book
from shadowbook.model.market_time import Grain, Span, clock
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.pages.capacity.parts import NOTE, RESOURCE, WorkingTable
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import holding, row, split
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.plots import Plot, brush, pen
from shadowbook_desktop.widgets.table import Table

_FUEL = fields.number("Short of fuel", "fuel_short_mw")
_FIELDS = (
    RESOURCE,
    fields.time("Month", "month", Grain.MONTH),
    fields.number("ICAP", "icap_mw"),
    fields.number("Factor", "factor", 4),
    fields.number("Derating", "derating", 4),
    fields.number("Qualified", "ucap_mw"),
    fields.number("Sold", "sold_mw"),
    fields.number("Bought", "bought_mw"),
    fields.number("Shortfall", "shortfall_mw"),
    _FUEL,
    fields.money("Paid", "revenue"),
    fields.money("Deficiency", "deficiency", alarming=True),
    NOTE,
)
_ADVICE = "To see what each resource may sell, import its ratings."


class UcapTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.months, self.working = Table("UCAP by month, in MW"), WorkingTable()
        self.plot = Plot("UCAP qualified against sold", "UCAP (MW)")
        self.plot.setFixedWidth(370)
        below = holding(row(self.plot, self.working, grow=self.working))
        self.set_body(split("capacity-ucap", {self.months: 48, below: 52}, stacked=True))
        self.months.picked.connect(lambda month: self.working.explain(month["figure"]))

    def refresh(self) -> None:
        month, resource = self.session.month, self.session.resource

        def fetch(book: Book, _: Progress) -> tuple[Span, pd.DataFrame, pd.DataFrame]:
            desk = book.icap
            shown = month or Span.of_month(desk.today)
            return shown, *desk.ucap_tables(shown, resource)

        self.load(fetch, lambda found: self._draw(*found))

    def _draw(self, month: Span, table: pd.DataFrame, totals: pd.DataFrame) -> None:
        if not len(table):
            self.show_empty(_ADVICE)
            return
        lost_fuel = table[_FUEL.key].any()
        self.months.show_rows(table, [f for f in _FIELDS if f is not _FUEL or lost_fuel])
        if not self.months.select_where(month=month.start):
            self.months.selectRow(0)
        plot = self.plot.plotItem
        plot.clear()
        for name, key, shift, fill in (
            ("Qualified", "ucap_mw", -0.2, 45),
            ("Sold", "sold_mw", 0.2, 255),
        ):
            known = totals[totals[key] > 0]
            bars = pg.BarGraphItem(
                x=known.index.to_numpy() + shift,
                height=known[key].to_numpy(),
                width=0.38,
                brush=brush("blue", fill),
                pen=pen("blue"),
                name=name,
            )
            if len(known):
                plot.addItem(bars)
        names = [f"{clock(start):%b}" for start in totals["month"]]
        plot.getAxis("bottom").setTicks([list(enumerate(names))])
        top = totals[["ucap_mw", "sold_mw"]].max().max() if len(totals) else 0
        plot.setRange(xRange=(-0.6, len(totals) - 0.4), yRange=(0, top * 1.25 or 1), padding=0)
