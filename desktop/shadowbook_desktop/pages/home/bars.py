"""Bar charts of dollars."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Span
from shadowbook_desktop.widgets.plots import Plot, brush

MOST_BARS = 16
_MOST_MONTH_LABELS = 13


def _in_units(cents: Floats) -> tuple[float, str]:
    """The cents in one unit of an axis, and that unit's name."""
    largest = np.nanmax(np.abs(cents), initial=0)
    units = ((1e8, "$ million"), (1e5, "$ thousand"))
    return next((unit for unit in units if largest >= 3 * unit[0]), (100, "$"))


class MonthBars(Plot):
    """Several series, side by side in each month. What is not known has no bar."""

    def draw(self, months: Sequence[Span], series: dict[str, tuple[str, Floats]]) -> None:
        """`series` gives a tone and cents for each name."""
        self.clear()
        every = np.concatenate([cents for _, cents in series.values()])
        (unit, name), width = _in_units(every), 0.76 / len(series)
        for n, (title, (tone, cents)) in enumerate(series.items()):
            places = np.arange(len(months)) + width * (n - (len(series) - 1) / 2)
            heights = np.nan_to_num(cents) / unit
            looks = {"brush": brush(tone), "pen": pg.mkPen(None), "name": title}
            self.addItem(pg.BarGraphItem(x=places, height=heights, width=width * 0.92, **looks))
        step = -(-len(months) // _MOST_MONTH_LABELS)
        ticks = [(n, f"{month.first_day:%b}") for n, month in enumerate(months) if n % step == 0]
        self.getAxis("bottom").setTicks([ticks])
        self.getAxis("left").setWidth(52)
        self.plotItem.legend.anchor((0, 0), (0, 0), (8, -12))  # clear of a low chart's bars
        self.setLabel("left", name)
        self.setXRange(-0.6, max(len(months), 4) - 0.4, padding=0)
        self.show_span(np.append(every, 1.2 * np.nanmax(every, initial=0)) / unit)


class RankedBars(Plot):
    """A bar for each name, from the top down. Of many, the largest."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.showGrid(x=True, y=False, alpha=0.35)
        self.invertY()
        self.plotItem.legend.hide()

    def draw(self, names: Sequence[str], cents: Floats) -> None:
        self.clear()
        cents = np.nan_to_num(cents)
        shown, (unit, title) = np.sort(np.argsort(-np.abs(cents))[:MOST_BARS]), _in_units(cents)
        cut = f": the {MOST_BARS} largest of {len(names)}" * (len(names) > MOST_BARS)
        self.setLabel("bottom", title + cut)
        if len(shown):
            values = cents[shown] / unit
            brushes = [brush("blue" if value >= 0 else "orange") for value in values]
            looks = {"height": 0.66, "brushes": brushes, "pen": pg.mkPen(None)}
            self.addItem(pg.BarGraphItem(x0=0, y=np.arange(len(shown)), width=values, **looks))
            self.setYRange(-0.6, max(len(shown), 6) - 0.4, padding=0)
        labels = [names[at][:42] for at in shown]
        self.getAxis("left").setTicks([list(enumerate(labels))])
        widest = max(map(self.fontMetrics().horizontalAdvance, labels), default=0)
        self.getAxis("left").setWidth(widest + 16)
