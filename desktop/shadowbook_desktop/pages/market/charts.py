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
        # The first is drawn last, since the others follow its view.
        for plot, chart in reversed(list(zip(self.plots, charts, strict=False))):
            _draw(plot, chart)
        for n, plot in enumerate(self.plots):
            plot.setVisible(n < len(charts))


def _draw(plot: Plot, chart: Chart) -> None:
    item, is_long = plot.plotItem, len(chart.lines[0].x) > _MOST_PLAIN_POINTS
    item.clear()
    plot.setAccessibleName(chart.up)
    plot.setAntialiasing(not is_long)
    item.setMouseEnabled(x=is_long, y=False)
    item.setLabel("left", escape(chart.up))
    item.getAxis("left").setWidth(84 if is_long else None)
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
    low, high = _heights(chart, is_long)
    if low <= high:
        item.setYRange(low, high + 0.3 * (high - low or 1))
    first, last = (float(chart.lines[0].x[n]) for n in (0, -1))
    limits = [first, last] if is_long else [None, None]
    # Trying another figure on the same day keeps the stretch that is being looked at.
    is_kept = is_long and item.vb.state["limits"]["xLimits"] == limits
    item.setLimits(xMin=limits[0], xMax=limits[1])
    if chart.focus and not is_kept:
        item.setXRange(*chart.focus, padding=0)
    elif not is_kept and item.vb.linkedView(0) is None:
        item.enableAutoRange(axis="x")


def _heights(chart: Chart, is_long: bool) -> tuple[float, float]:
    """A still chart with a focus is fitted to its first line there, from zero."""
    if chart.focus and not is_long:
        top = np.interp(chart.focus, chart.lines[0].x, chart.lines[0].y).max()
        return 0, float(top) or float(np.max(chart.lines[0].y))
    heights = np.concatenate([line.y for line in chart.lines])
    return np.fmin.reduce(heights), np.fmax.reduce(heights)
