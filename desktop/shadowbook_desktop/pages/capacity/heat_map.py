"""Days across and hours down: each hour's obligation against its cover."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from shadowbook.capacity.hours import Cover, HourMap
from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.words import figure
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.frame_model import tip

_LEFT, _TOP, _LEGEND = 24, 17, 22
_CENTRED = Qt.AlignmentFlag.AlignCenter
#: Each state's tone and opacity.
_FILLS = {
    Cover.NOTHING_OWED: ("line", 70),
    Cover.NOT_DUE: ("line", 0),
    Cover.COVERED: ("good", 60),
    Cover.DECLARED_OUT: ("blue", 90),
    Cover.FAILED: ("warn", 130),
    Cover.UNKNOWN: ("muted", 110),
    Cover.SHORT: ("bad", 255),
}
_STEPS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def _paint_cell(painter: QPainter, box: QRectF, cover: Cover) -> None:
    """Every state that needs attention has a mark as well as a colour."""
    box = box.adjusted(0.5, 0.5, -0.5, -0.5)
    painter.fillRect(box, theme.colour(*_FILLS[cover]))
    centre, reach = box.center(), min(box.height(), box.width()) * 0.27
    painter.setPen(QPen(theme.colour("base" if cover == Cover.SHORT else "text"), 1.3))
    rising, falling, level = QPointF(reach, -reach), QPointF(reach, reach), QPointF(reach, 0)
    strokes = {
        Cover.SHORT: (rising, falling),
        Cover.FAILED: (rising,),
        Cover.DECLARED_OUT: (level,),
    }
    for half in strokes.get(cover, ()):
        painter.drawLine(centre - half, centre + half)
    if cover == Cover.UNKNOWN:
        painter.drawEllipse(centre, reach, reach)
    elif cover == Cover.NOT_DUE:
        painter.setPen(QPen(theme.colour("line"), 0.6))
        painter.drawRect(box)


class HeatMap(QWidget):
    #: The position of the hour that was clicked, or reached with the arrow keys.
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.hours: HourMap | None = None
        self.current: int | None = None
        self.setAccessibleName("Obligation against cover, by day and hour")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(480, 230)

    def show_hours(self, hours: HourMap) -> None:
        self.hours, self.current = hours, None
        self.update()

    def mark(self, position: int) -> None:
        self.current = position
        self.setAccessibleDescription(self.describe(position))
        self.update()

    def describe(self, n: int) -> str:
        assert self.hours
        hours, cover = self.hours, Cover(self.hours.cover[n])
        text = f"{spoken(int(hours.hours[n]), Grain.HOUR)}: {cover.title.lower()}"
        if cover == Cover.SHORT:
            text += f" by {figure(hours.short_mw[n], 3)} MW"
        if hours.obligation_mw[n] > 0:
            text += f"; {figure(hours.obligation_mw[n], 3)} MW owed"
        return f"{text} ({hours.worst[n]})" if cover >= Cover.DECLARED_OUT else text

    def _cell_size(self) -> tuple[float, float]:
        days = len(self.hours.dates) if self.hours else 1
        return (self.width() - _LEFT - 4) / days, (self.height() - _TOP - _LEGEND) / 24

    def box(self, n: int) -> QRectF:
        """The two runs of November's repeated hour share a cell, side by side."""
        assert self.hours
        (width, height), clock = self._cell_size(), self.hours.clock_hours
        left, top = _LEFT + self.hours.day_of_hour[n] * width, _TOP + clock[n] * height
        is_second = n > 0 and clock[n - 1] == clock[n]
        if is_second or (n + 1 < len(clock) and clock[n + 1] == clock[n]):
            return QRectF(left + width / 2 * is_second, top, width / 2, height)
        return QRectF(left, top, width, height)

    def _at(self, point: QPointF) -> int | None:
        hours = range(len(self.hours.hours) if self.hours else 0)
        return next((n for n in hours if self.box(n).contains(point)), None)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hours is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), theme.colour("base"))
            font = painter.font()
            font.setPixelSize(11)
            painter.setFont(font)
            for n, cover in enumerate(self.hours.cover.tolist()):
                _paint_cell(painter, self.box(n), Cover(cover))
            self._paint_labels(painter, self.hours)
            if self.current is not None:
                painter.setPen(QPen(theme.colour("accent" if self.hasFocus() else "text"), 2))
                painter.drawRect(self.box(self.current).adjusted(-1, -1, 1, 1))

    def _paint_labels(self, painter: QPainter, hours: HourMap) -> None:
        width, height = self._cell_size()
        painter.setPen(theme.colour("muted"))
        for n, day in enumerate(hours.dates):
            painter.drawText(QRectF(_LEFT + n * width, 0, width, _TOP), _CENTRED, str(day.day))
        for hour in range(0, 24, 2):
            place = QRectF(0, _TOP + (hour - 0.5) * height, _LEFT, 2 * height)
            painter.drawText(place, _CENTRED, f"{hour:02}")
        left, top = float(_LEFT), self.height() - _LEGEND + 5
        for cover in map(Cover, np.unique(hours.cover)[::-1].tolist()):
            _paint_cell(painter, QRectF(left, top, 16, 13), cover)
            painter.setPen(theme.colour("muted"))
            painter.drawText(QPointF(left + 20, top + 10.5), cover.title)
            left += 32 + painter.fontMetrics().horizontalAdvance(cover.title)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (n := self._at(event.position())) is not None:
            self.picked.emit(n)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = _STEPS.get(Qt.Key(event.key()))
        if step is None or self.hours is None:
            super().keyPressEvent(event)
            return
        hours, n = self.hours, self.current or 0
        if step[0]:
            day = np.flatnonzero(hours.day_of_hour == hours.day_of_hour[n] + step[0])
            n = (
                int(day[np.abs(hours.clock_hours[day] - hours.clock_hours[n]).argmin()])
                if len(day)
                else n
            )
        self.picked.emit(min(max(n + step[1], 0), len(hours.hours) - 1))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            n = self._at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), "" if n is None else tip(self.describe(n)), self)
            return True
        return super().event(event)
