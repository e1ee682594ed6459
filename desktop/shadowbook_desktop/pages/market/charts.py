"""A study's charts, one above another."""

from collections.abc import Sequence
from html import escape
from itertools import cycle

import numpy as np
from PySide6.QtWidgets import QWidget

from shadowbook.market.study import Chart
from shadowbook_desktop.widgets.basics import column
from shadowbook_desktop.widgets.plots import SERIES_TONES, Plot, brush, pen

#: A longer line is thinned to the pixels, and can be dragged and zoomed.
_MOST_PLAIN_POINTS = 2000


class Charts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._shown: list[Chart] = []
        self._column = column()
        self.setLayout(self._column)

    def show_charts(self, charts: Sequence[Chart]) -> None:
        self.setVisible(bool(charts))
        if [*map(id, charts)] == [*map(id, self._shown)]:
            return
        self._shown = list(charts)
        for n, chart in enumerate(charts):
            if n == len(self.plots):
                self.plots.append(Plot("Chart", timed=not chart.across))
                self._column.addWidget(self.plots[n])
                if n:
                    self.plots[n].setXLink(self.plots[0])
            _draw(self.plots[n], chart)
        for n, plot in enumerate(self.plots):
            plot.setVisible(n < len(charts))


def _draw(plot: Plot, chart: Chart) -> None:
    item, is_long = plot.plotItem, len(chart.lines[0].x) > _MOST_PLAIN_POINTS
    item.clear()
    plot.setAccessibleName(chart.up)
    plot.setAntialiasing(not is_long)
    item.setMouseEnabled(x=is_long, y=False)
    item.setLabel("left", escape(chart.up))
    item.getAxis("left").setWidth(64)
    if chart.across:
        item.setLabel("bottom", escape(chart.across))
    for line, tone, symbol in zip(chart.lines, cycle(SERIES_TONES), cycle("osd")):
        x, y = np.asarray(line.x, dtype=float), np.asarray(line.y, dtype=float)
        if line.is_points:
            marks = {"symbol": symbol, "symbolBrush": brush(tone), "symbolPen": pen(tone)}
            item.plot(x, y, pen=None, name=line.name, symbolSize=8, **marks)
        else:
            drawn = item.plot(x, y, pen=pen(tone, 1 if is_long else 2), name=line.name)
            drawn.setDownsampling(auto=is_long, method="peak")
    heights = np.concatenate([line.y for line in chart.lines])
    low, high = np.nanmin([*heights, np.inf]), np.nanmax([*heights, -np.inf])
    if low <= high:
        item.setYRange(low, high + 0.25 * (high - low or 1))
    if is_long:
        first, last = float(chart.lines[0].x[0]), float(chart.lines[0].x[-1])
        is_new = item.vb.state["limits"]["xLimits"] != [first, last]
        item.setLimits(xMin=first, xMax=last, minXRange=60)
        if is_new:
            item.setXRange(first, last, padding=0)
    else:
        item.setLimits(xMin=None, xMax=None, minXRange=None)
        item.enableAutoRange(axis="x")
