"""Plots in the window's theme, and a time axis that is New York's on any PC."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QPen

from shadowbook.model.market_time import (
    DAY_SECONDS,
    HOUR_SECONDS,
    Span,
    clock,
    hours_of_day,
    midnight,
)
from shadowbook.model.words import figure
from shadowbook_desktop import theme

SERIES_TONES = ("blue", "orange", "green", "purple", "bad", "muted")
_STEPS = (
    6,
    30,
    60,
    300,
    900,
    1800,
    3600,
    3 * 3600,
    6 * 3600,
    *(n * DAY_SECONDS for n in (1, 2, 7, 28, 91)),
)
_TICK_PIXELS = 85


def time_ticks(start: float, end: float, pixels: float) -> tuple[int, list[int]]:
    """The step, and the times of round New York clock readings."""
    if not 0 < start < end < 2**32:
        return DAY_SECONDS, []
    step = next((s for s in _STEPS if (end - start) / s * _TICK_PIXELS <= pixels), _STEPS[-1])
    if step <= HOUR_SECONDS:
        return step, list(range(-(-int(start) // step) * step, int(end) + 1, step))
    if step < DAY_SECONDS:
        hours = np.arange(-(-int(start) // HOUR_SECONDS) * HOUR_SECONDS, int(end) + 1, HOUR_SECONDS)
        return step, hours[hours_of_day(hours) % (step // HOUR_SECONDS) == 0].tolist()
    days = Span(int(start), int(end) + 1).days()
    every = step // DAY_SECONDS
    return step, [
        midnight(day) for day in days if day.toordinal() % every == 0 and midnight(day) >= start
    ]


def tick_text(time: float, step: float) -> str:
    moment = clock(time)
    if step >= DAY_SECONDS or (moment.hour, moment.minute, moment.second) == (0, 0, 0):
        return f"{moment:%a} {moment.day} {moment:%b}"
    repeated = (moment.utcoffset() or timedelta()) != moment.replace(
        fold=1 - moment.fold
    ).utcoffset()
    return (
        f"{moment:%H:%M}"
        + (f":{moment:%S}" if step < 60 else "")
        + (f" {moment:%Z}" if repeated else "")
    )


class TimeAxis(pg.AxisItem):  # type: ignore[misc]
    """Over UTC seconds. The hour that repeats in November carries EDT or EST."""

    def __init__(self) -> None:
        super().__init__("bottom")

    def tickValues(self, start: float, end: float, pixels: float) -> list[tuple[int, list[int]]]:
        return [time_ticks(start, end, pixels)]

    def tickStrings(self, values: Sequence[float], scale: float, step: float) -> list[str]:
        return [tick_text(value, step) for value in values]


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """With separators, and never an exponent or a prefix."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0)

    def tickStrings(self, values: Sequence[float], scale: float, step: float) -> list[str]:
        return [figure(value, 3) for value in values]


def pen(tone: str, width: float = 1, *, dashed: bool = False, alpha: int = 255) -> Any:
    made = QPen(
        theme.colour(tone, alpha), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    )
    made.setCosmetic(True)
    return made


def brush(tone: str, alpha: int = 255) -> Any:
    return pg.mkBrush(theme.colour(tone, alpha))


def panel(left: str = "", bottom: str = "", *, timed: bool = False) -> Any:
    """A pyqtgraph PlotItem. Its titles and legend read HTML, so escape a user's text."""
    axes = {"left": NumberAxis("left"), "bottom": TimeAxis() if timed else NumberAxis("bottom")}
    item = pg.PlotItem(axisItems=axes, enableMenu=False)
    item.hideButtons()
    for axis in axes.values():
        axis.setZValue(-1000)  # the grid goes under the data
    item.showGrid(y=True, alpha=0.35)
    for side, title in (("left", left), ("bottom", bottom)):
        if title:
            item.setLabel(side, title)
    restyle(item)
    return item


def restyle(item: Any) -> None:
    for side in ("left", "bottom"):
        item.getAxis(side).setPen(pen("line"))
        item.getAxis(side).setTextPen(pen("muted"))
    if item.legend:
        item.legend.setLabelTextColor(theme.colour("text"))
        item.legend.setBrush(brush("base", 210))


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """One still panel that follows the theme. Draw on it again in the page's `refresh`."""

    def __init__(self, name: str, left: str = "", bottom: str = "", *, timed: bool = False) -> None:
        super().__init__(plotItem=panel(left, bottom, timed=timed), background=theme.colour("base"))
        self.setAccessibleName(name)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(110)
        self.plotItem.setMouseEnabled(x=False, y=False)
        self.plotItem.setContentsMargins(4, 8, 10, 4)
        self.plotItem.addLegend(offset=(8, 2), colCount=4)
        restyle(self.plotItem)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.__dict__.get("plotItem") is not None:
            self.setBackground(theme.colour("base"))
            restyle(self.plotItem)

    def show_span(self, values: Any) -> None:
        """Fit the height to these values and zero, with room above for the legend."""
        low, high = np.nanmin([0, *values]), np.nanmax([0, *values])
        self.setYRange(low, high + 0.25 * (high - low or 1))
