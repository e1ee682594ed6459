"""Revenue by resource, charge and month, for accruals and management."""

import numpy as np
import pandas as pd
import pyqtgraph as pg

from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.money import money
from shadowbook.model.words import count
from shadowbook.reports.frames import save_frames
from shadowbook.rules.catalogue import title_of
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Choice, Label, button, column, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.plots import Plot, brush
from shadowbook_desktop.widgets.table import Table

_MOST_BARS = 16
_WAYS = ("Charge", "Resource", "Month")


class RevenueTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.by = Choice("Rows", self._draw).offer((f"By {way.lower()}", way) for way in _WAYS)
        self.months = Choice("Months", self.invalidate).offer(
            [("This month", 1), ("Up to 3 months", 3), ("Up to 12 months", 12)]
        )
        self.total, self.table = (
            Label("", "heading"),
            Table("Revenue", "Nothing was settled in these months."),
        )
        self._revenue = pd.DataFrame()
        self.plot = plot = Plot("Revenue", bottom="$ thousand")
        plot.showGrid(x=True, y=False, alpha=0.35)
        plot.invertY()
        plot.plotItem.legend.hide()
        controls = row(
            self.by,
            self.months,
            self.total,
            button("Export revenue…", self._export),
            grow=self.total,
        )
        body = split("revenue", {self.table: 540, plot: 620})
        self.set_body(column(controls, body, grow=body))

    def refresh(self) -> None:
        if last := self.session.month:
            months = [*(month for month in self.session.months if month < last), last][
                -self.months.value :
            ]
            self.load(lambda book, progress: book.review.revenue(months, progress), self._adopt)

    def _adopt(self, revenue: pd.DataFrame) -> None:
        if self.session.resource:
            revenue = revenue[revenue["resource"] == self.session.resource]
        self._revenue = revenue.assign(
            Month=[spoken(start, Grain.MONTH) for start in revenue["month"]],
            Resource=revenue["resource"],
            Charge=[title_of(name) for name in revenue["charge"]],
        )
        self._draw()

    def _draw(self) -> None:
        revenue, by = self._revenue, self.by.value
        sums = revenue.groupby(by, sort=False)[["cents", "missing"]].sum()
        months = (
            list(revenue["Month"].unique())
            if by != "Month" and revenue["Month"].nunique() > 1
            else []
        )
        for month in months:
            sums[month] = revenue[revenue["Month"] == month].groupby(by)["cents"].sum()
        if by != "Month":
            sums = sums.sort_values("cents", ascending=False)
        columns = (
            *(fields.money(m, m) for m in months),
            fields.money("Total", "cents"),
            fields.tally("Lines missing", "missing"),
        )
        self.table.show_rows(sums.reset_index(), (Field(by, by), *columns))
        missing = int(revenue["missing"].sum())
        lacking = (
            f", without {count(missing, 'line')} that could not be computed" if missing else ""
        )
        self.total.setText(f"Our figures come to {money(revenue['cents'].sum())}{lacking}.")
        largest = sums[sums["cents"].abs().rank(ascending=False, method="first") <= _MOST_BARS]
        self.plot.clear()
        cut = f": the {_MOST_BARS} largest of {len(sums)}" if len(sums) > _MOST_BARS else ""
        self.plot.setLabel("bottom", f"$ thousand{cut}")
        if len(largest):
            places, values = np.arange(len(largest)), largest["cents"].to_numpy(float) / 100_000
            brushes = [brush("blue" if value >= 0 else "orange") for value in values]
            self.plot.addItem(
                pg.BarGraphItem(
                    x0=0, y=places, height=0.66, width=values, brushes=brushes, pen=pg.mkPen(None)
                )
            )
            self.plot.setYRange(-0.6, max(len(largest), 6) - 0.4, padding=0)
        self.plot.getAxis("left").setTicks(
            [[(n, name[:34]) for n, name in enumerate(largest.index)]]
        )
        self.plot.getAxis("left").setWidth(230)

    def _export(self) -> None:
        table = self._revenue.assign(
            **{"Amount": self._revenue["cents"] / 100, "Lines missing": self._revenue["missing"]}
        )
        frames = {"Revenue": table[[*reversed(_WAYS), "Amount", "Lines missing"]]}
        if path := prompts.save_path(
            self, "Export revenue", "Revenue", prompts.WORKBOOK, prompts.CSV
        ):
            self.session.save(path, lambda *_: save_frames(path, frames))
