"""The linked panels of the Traces page, with their overview strip and crosshair."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent

from shadowbook.model.arrays import Floats
from shadowbook.traces.series import Traces
from shadowbook_desktop import theme
from shadowbook_desktop.pages.traces.series import Series, upright_lines
from shadowbook_desktop.widgets.plots import brush, panel, pen, restyle

PANELS = {"mw": ("MW", 9), "price": ("$/MWh", 3), "index": ("Index", 2), "lost": ("$ lost", 3)}
_SHORTEST_VIEW_SECONDS = 60
#: With fewer samples than this in view, each gets a dot.
_DOTTED_SAMPLES = 130


@dataclass(frozen=True)
class Line:
    title: str
    panel: str
    tone: str
    dashed: bool = False
    is_band: bool = False


#: Drawn in this order, so the last is on top.
LINES = {
    "tolerance": Line("Tolerance band", "mw", "muted", is_band=True),
    "regulation": Line("Regulation band", "mw", "green", is_band=True),
    "schedule_mw": Line("Day-Ahead schedule", "mw", "purple", dashed=True),
    "base_point_mw": Line("RTD base point", "mw", "text"),
    "ramped_mw": Line("Ramped base point", "mw", "green", dashed=True),
    "agc_mw": Line("AGC signal", "mw", "orange"),
    "actual_mw": Line("Actual output", "mw", "blue"),
    "regulation_price": Line("Regulation price", "price", "green", dashed=True),
    "lbmp": Line("Real-time LBMP", "price", "purple"),
    "given_index": Line("NYISO's index", "index", "orange", dashed=True),
    "our_index": Line("Our index", "index", "blue"),
    "lost": Line("Dollars lost", "lost", "bad"),
}


def series_of(traces: Traces) -> dict[str, list[Series]]:
    """For each line its series, and for each band its two edges."""
    table, samples = traces.intervals, traces.samples

    def steps(name: str, ending: str | None = None) -> Series:
        columns = [table[key].to_numpy() for key in ("start", "end", name, ending) if key]
        return Series.steps(*columns)

    found = {key: [steps(key)] for key in LINES if key in table}
    found["ramped_mw"] = [steps("ramp_from_mw", "ramp_to_mw")]
    for key in ("agc_mw", "actual_mw", "ramped_mw") if len(samples) > 1 else ():
        found[key] = [Series.of(samples["time"].to_numpy(), samples[key].to_numpy())]
    return found | {
        key: [steps(f"{key}_low_mw"), steps(f"{key}_high_mw")]
        for key in ("tolerance", "regulation")
    }


class _Curve(pg.PlotCurveItem):  # type: ignore[misc]
    """It is given only what is in view, so the view is its bounds and its points need no search."""

    def boundingRect(self) -> QRectF:
        box = self.getViewBox()
        return box.viewRect() if isinstance(box, pg.ViewBox) else QRectF()


class TraceChart(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    """Arrows pan and zoom, Home shows it all, and comma and full stop move the crosshair."""

    pointed = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Traces")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.ci.setSpacing(4)
        self.series: dict[str, list[Series]] = {}
        self.hidden: set[str] = set()
        self.view, self._limits = (0.0, 1.0), (0.0, 1.0)
        self._events: Floats = np.zeros((0, 2))
        self.panels: dict[str, Any] = {}
        # All at once, the panels would hold the window up. They are made while the data loads.
        self._building = self._build()
        QTimer.singleShot(0, self, self._build_on)

    def _build_on(self) -> None:
        if next(self._building, False):
            QTimer.singleShot(1, self, self._build_on)

    def _build(self) -> Iterator[bool]:
        for key in PANELS:
            self.panels[key] = self._add_panel(key)
            yield True
        self.strip = panel(timed=True)
        self.strip.setMouseEnabled(x=False, y=False)
        self.strip.getAxis("left").setStyle(showValues=False)
        self.strip.getAxis("left").setWidth(56)
        self.strip.showGrid(y=False)
        self.strip.setFixedHeight(54)
        self.addItem(self.strip, len(PANELS), 0)
        self._outline, self._window = pg.PlotCurveItem(), pg.LinearRegionItem()
        self.strip.addItem(self._outline)
        self.strip.addItem(self._window, ignoreBounds=True)
        self._window.sigRegionChanged.connect(lambda: self.look_at(*self._window.getRegion()))
        yield True
        self._shading = {key: self._add(key, _Curve()) for key in PANELS}
        self.curves = {key: self._add(line.panel, _Curve()) for key, line in LINES.items()}
        self._dots = self._add("mw", pg.ScatterPlotItem(size=5, pen=None))
        self._crosshairs = [self._add(key, pg.InfiniteLine(angle=90)) for key in PANELS]
        self.scene().sigMouseMoved.connect(self._hover)
        self.panels["mw"].vb.sigResized.connect(lambda: self._draw())

    def _add_panel(self, key: str) -> Any:
        item, n = panel(PANELS[key][0], timed=True), list(PANELS).index(key)
        item.setMouseEnabled(x=True, y=False)
        item.disableAutoRange()
        item.getAxis("left").setWidth(56)
        item.showAxis("bottom", key == "lost")
        item.vb.sigRangeChangedManually.connect(lambda: self.look_at(*item.vb.viewRange()[0]))
        self.addItem(item, n, 0)
        self.ci.layout.setRowStretchFactor(n, PANELS[key][1])
        self.ci.layout.setRowPreferredHeight(n, 0)
        return item

    def _add(self, key: str, item: Any) -> Any:
        self.panels[key].addItem(item, ignoreBounds=True)
        return item

    def show_traces(self, traces: Traces, series: dict[str, list[Series]]) -> None:
        list(self._building)
        self.series, self._limits = series, (traces.span.start, traces.span.end)
        self._events = np.array([event[2:] for event in traces.events], dtype=np.float64).reshape(
            -1, 2
        )
        self.setBackground(theme.colour("base"))
        for item in (*self.panels.values(), self.strip):
            restyle(item)
        for line in self._crosshairs:
            line.setPen(pen("muted"))
        self._dots.setBrush(brush("blue"))
        self._window.setBrush(brush("accent", 45))
        for edge in self._window.lines:
            edge.setPen(pen("accent", 2))
        edges = np.linspace(*self._limits, 1200)
        self._outline.setData(
            *upright_lines(edges, *series["actual_mw"][0].extremes(edges)),
            connect="pairs",
            pen=pen("muted"),
        )
        self.strip.setXRange(*self._limits, padding=0)

    def has(self, key: str) -> bool:
        return not np.isnan(self.series[key][0].values).all()

    def look_at(self, start: float, end: float) -> None:
        first, last = self._limits
        length = min(max(end - start, _SHORTEST_VIEW_SECONDS), last - first)
        start = min(max((start + end - length) / 2, first), last - length)
        self.view = (start, start + length)
        self._window.blockSignals(True)
        self._window.setRegion(self.view)
        self._window.blockSignals(False)
        self._draw()

    def set_shown(self, key: str, is_shown: bool) -> None:
        self.hidden = self.hidden - {key} if is_shown else self.hidden | {key}
        self._draw()

    def _draw(self) -> None:
        if not self.series:
            return
        ratio = self.devicePixelRatioF()
        columns = max(int(self.panels["mw"].vb.width() * ratio), 50)
        edges = np.linspace(*self.view, columns + 1)
        heights: dict[str, list[Floats]] = {key: [np.zeros(0)] for key in PANELS}
        for key, line in LINES.items():
            self.curves[key].setVisible(key not in self.hidden)
            if key not in self.hidden:
                heights[line.panel].append(self._draw_line(key, edges))
        for key, item in self.panels.items():
            low, high = _height(np.concatenate(heights[key]), key)
            item.setRange(xRange=self.view, yRange=(low, high), padding=0)
            self._shade(key, edges, low, high)
        near = self.series["actual_mw"][0].in_view(*self.view)
        dotted = len(near.times) < _DOTTED_SAMPLES and "actual_mw" not in self.hidden
        dotted = dotted and len(np.unique(near.times)) == len(near.times)
        known = ~np.isnan(near.values) & dotted
        self._dots.setData(near.times[known], near.values[known])
        self.scene().prepareForPaint()  # left to the paint itself, this asks for a second one

    def _draw_line(self, key: str, edges: Floats) -> Floats:
        line, curve, (series, *upper) = LINES[key], self.curves[key], self.series[key]
        near = series.in_view(edges[0], edges[-1])
        if line.is_band:
            middles = (edges[:-1] + edges[1:]) / 2
            x, y = upright_lines(edges, series.at(middles), upper[0].at(middles))
            curve.setData(x, y, connect="pairs", pen=pen(line.tone, alpha=38), skipFiniteCheck=True)
        elif len(near.times) > len(edges):
            x, y = upright_lines(edges, *series.extremes(edges))
            # A level stretch would give lines of no length, so each leans across its own column.
            x += (
                np.tile([-0.5, 0.5], len(x) // 2)
                * (edges[1] - edges[0])
                * np.repeat(y[::2] == y[1::2], 2)
            )
            curve.setData(x, y, connect="pairs", pen=pen(line.tone), skipFiniteCheck=True)
        else:
            y = near.values
            curve.setData(
                near.times,
                y,
                connect="finite",
                pen=pen(line.tone, dashed=line.dashed),
                skipFiniteCheck=False,
            )
        return y

    def _shade(self, key: str, edges: Floats, low: float, high: float) -> None:
        begun = np.searchsorted(np.sort(self._events[:, 0]), edges[1:])
        ended = np.searchsorted(np.sort(self._events[:, 1]), edges[:-1], side="right")
        inside = np.where(begun > ended, 1.0, np.nan)
        self._shading[key].setData(
            *upright_lines(edges, inside * low, inside * high),
            connect="pairs",
            pen=pen("warn", alpha=45),
        )

    def point_at(self, time: float) -> None:
        for line in self._crosshairs:
            line.setPos(time)
        self.pointed.emit(time)

    def _hover(self, position: QPointF) -> None:
        time = self.panels["mw"].vb.mapSceneToView(position).x()
        if self.view[0] <= time <= self.view[1]:
            self.point_at(time)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        (start, end), keys = self.view, Qt.Key
        step = (end - start) / 5
        views = {
            keys.Key_Left: (start - step, end - step),
            keys.Key_Right: (start + step, end + step),
            keys.Key_Up: (start + step, end - step),
            keys.Key_Down: (start - step, end + step),
            keys.Key_Home: self._limits,
        }
        key = keys(event.key())
        if not self.series:
            event.ignore()
        elif key in views:
            self.look_at(*views[key])
            self.point_at(sum(self.view) / 2)
        elif key in (keys.Key_Comma, keys.Key_Period):
            self.point_at(
                self._crosshairs[0].value()
                + max(step / 20, 6) * (1 if key == keys.Key_Period else -1)
            )
        else:
            event.ignore()


def _height(values: Floats, key: str) -> tuple[float, float]:
    values = values[~np.isnan(values)]
    if key == "index":
        return -0.15, 1.2
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if key == "lost":
        low, high = min(low, 0), max(high, 1)
    margin = (high - low) * 0.08 or 1
    return low - margin, high + margin
