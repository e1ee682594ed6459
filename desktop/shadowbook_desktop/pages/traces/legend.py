"""The legend: it hides series, and shows their values at the crosshair."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.words import figure
from shadowbook.traces.series import Traces
from shadowbook_desktop import theme
from shadowbook_desktop.pages.traces.chart import LINES, PANELS, Line, TraceChart
from shadowbook_desktop.widgets.basics import Label
from shadowbook_desktop.widgets.plots import pen

_ORDER = [key for panel in PANELS for key in reversed(LINES) if LINES[key].panel == panel]


def _swatch(line: Line) -> QIcon:
    picture = QPixmap(16, 16)
    picture.fill(theme.colour(line.tone, 70 if line.is_band else 0))
    if not line.is_band:
        with QPainter(picture) as painter:
            painter.setPen(pen(line.tone, 2, dashed=line.dashed))
            painter.drawLine(0, 8, 16, 8)
    return QIcon(picture)


class Legend(QWidget):
    def __init__(self, chart: TraceChart) -> None:
        super().__init__()
        self._chart = chart
        self._traces: Traces | None = None
        self.time, self.remark = Label("", "heading"), Label("", "muted")
        self.boxes = {key: QCheckBox(LINES[key].title) for key in _ORDER}
        self.values = {key: Label() for key in _ORDER}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        grid.addWidget(self.time, 0, 0, 1, 2)
        for n, (key, box) in enumerate(self.boxes.items(), 1):
            box.setChecked(True)
            box.toggled.connect(lambda shown, key=key: chart.set_shown(key, shown))
            self.values[key].setAlignment(
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )
            grid.addWidget(box, n, 0)
            grid.addWidget(self.values[key], n, 1)
        grid.addWidget(self.remark, len(_ORDER) + 1, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        chart.pointed.connect(self._read)

    def describe(self, traces: Traces) -> None:
        self._traces = traces
        for key, box in self.boxes.items():
            box.setIcon(_swatch(LINES[key]))
            for part in (box, self.values[key]):
                part.setVisible(self._chart.has(key))

    def _read(self, time: float) -> None:
        if (traces := self._traces) is None:
            return
        sampled = traces.samples["time"].to_numpy()
        near = sampled[max(np.searchsorted(sampled, time) - 1, 0) :][:2]
        if (
            len(near) and np.abs(near - time).min() <= 6
        ):  # snap to a sample, to show what was recorded
            time = float(near[np.abs(near - time).argmin()])
        self.time.setText(spoken(int(time), Grain.INTERVAL))
        for key, label in self.values.items():
            values = [float(series.at(np.array([time]))[0]) for series in self._chart.series[key]]
            decimals = 1 if LINES[key].is_band else 2
            label.setText(
                "–" if np.isnan(values).any() else " to ".join(figure(v, decimals) for v in values)
            )
        table = traces.intervals
        interval = min(int(np.searchsorted(table["end"].to_numpy(), time)), len(table) - 1)
        remarks = [
            name.replace("_", " ") for name, _, start, end in traces.events if start < time <= end
        ]
        remarks += ["too few samples"] * bool(table["too_few_samples"].iloc[interval])
        remarks += ["no dispatch on file"] * bool(np.isnan(table["base_point_mw"].iloc[interval]))
        self.remark.setText(", ".join(remarks).capitalize()[:44])
