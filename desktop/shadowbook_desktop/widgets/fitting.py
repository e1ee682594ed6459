"""Keeping a window, with its buttons and status bar, on a small screen."""

from PySide6.QtCore import QMargins, QSize
from PySide6.QtWidgets import QLayout, QScrollArea, QVBoxLayout, QWidget

from shadowbook_desktop.widgets.basics import holding

_FRAME = QMargins(4, 36, 4, 4)


def take_size(window: QWidget, width: int, height: int) -> None:
    """Or as much of it as the screen has. A size leaves out the title bar."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize().shrunkBy(_FRAME)))


class _Squeezable(QVBoxLayout):
    def hasHeightForWidth(self) -> bool:
        """Or the scroll area would insist on the height that wrapped text likes best."""
        return False


def scrolling_if_cramped(body: QLayout) -> QScrollArea:
    """It scrolls only when it is given less than its least size."""
    layout = _Squeezable()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addLayout(body)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(holding(layout))
    return area
