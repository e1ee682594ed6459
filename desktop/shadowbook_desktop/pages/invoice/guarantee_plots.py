"""A guarantee's bid cost against its revenue through the day, and the area under its bid curve."""

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, clock
from shadowbook.model.words import figure
from shadowbook.traces.guarantee_chart import GuaranteeChart, ShadedCurve
from shadowbook_desktop.widgets.basics import Label, column
from shadowbook_desktop.widgets.plots import Plot, brush, pen


class GuaranteePlots(QWidget):
    """The plots are made and drawn only when they are in view."""

    def __init__(self) -> None:
        super().__init__()
        self.caption = Label("", "muted", wrap=True)
        self._is_built = False
        self._waiting: GuaranteeChart | None = None

    def _build(self) -> None:
        self.day = Plot("Cost and revenue by hour", "$", timed=True)
        self.curve = Plot("Bid curve", "$/MWh", "MW")
        self.setLayout(column(self.day, self.curve, self.caption))
        self._is_built = True

    def show_chart(self, chart: GuaranteeChart) -> None:
        self._waiting = chart
        if self.isVisible():
            self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        chart, self._waiting = self._waiting, None
        if chart is None:
            return
        if not self._is_built:
            self._build()
        edges = np.append(chart.hours, chart.hours[-1] + HOUR_SECONDS)
        self.day.clear()
        self.day.setVisible(bool(chart.costs.any() or chart.revenues.any()))
        self.day.plot(
            edges,
            chart.revenues,
            stepMode="center",
            name="Revenue",
            pen=pen("blue", 2),
            fillLevel=0,
            brush=brush("blue", 50),
        )
        self.day.plot(
            edges,
            chart.costs,
            stepMode="center",
            name="Bid cost",
            pen=pen("orange", 2, dashed=True),
        )
        self.day.show_span(np.append(chart.costs, chart.revenues))
        self.curve.setVisible(chart.curve is not None)
        self.caption.setText("Only the hours and intervals that count are shown.")
        if chart.curve is not None:
            self._show_curve(chart.curve)

    def _show_curve(self, curve: ShadedCurve) -> None:
        low, high = sorted((curve.from_mw, curve.to_mw))
        edges: Floats = np.concatenate([[min(0, low, curve.tops[0])], curve.tops])
        edges[-1] = max(edges[-1], high)
        self.curve.clear()
        self.curve.plot(
            np.clip(edges, low, high),
            curve.prices,
            stepMode="center",
            pen=None,
            fillLevel=0,
            brush=brush("orange", 70),
        )
        self.curve.plot(edges, curve.prices, stepMode="center", name="Bid", pen=pen("orange", 2))
        if curve.lbmp == curve.lbmp:
            self.curve.plot(
                edges[[0, -1]], [curve.lbmp] * 2, name="LBMP", pen=pen("blue", 2, dashed=True)
            )
        self.curve.show_span(np.append(curve.prices, curve.lbmp))
        when = f"{clock(curve.period.start):%H:%M} to {clock(curve.period.end):%H:%M}"
        self.caption.setText(
            f"Above, the periods that count. Below, the largest area: {when}, from "
            f"{figure(curve.from_mw, 1)} to {figure(curve.to_mw, 1)} MW."
        )
