"""Labels, buttons and layouts. A label never reads its text as HTML."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from shadowbook_desktop.preferences import Preferences

#: In a row or a column, the space that takes up the slack.
STRETCH = None
Part = QWidget | QLayout | str | None
W = TypeVar("W", bound=QWidget)
_SYMBOLS = {"good": "✓", "warn": "!", "bad": "✕"}
_JOINER = "\u2060"


def unbroken(text: str) -> str:
    """Qt would end a line between a minus and its dollars, which then read as positive."""
    return text.replace("−$", f"−{_JOINER}$")


class Label(QLabel):
    """Roles: title, heading, figure, muted; and good, warn and bad for a banner."""

    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setWordWrap(wrap)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(unbroken(text))

    def text(self) -> str:
        return super().text().replace(_JOINER, "")

    def announce(self, text: str, role: str) -> None:
        """Show a banner, with a symbol beside its colour. No text hides it."""
        self.setText(f"{_SYMBOLS[role]}  {text}" if role in _SYMBOLS else text)
        self.setProperty("role", role)
        self.style().unpolish(self)
        self.style().polish(self)
        side = 12 * (role != "heading")  # with no wash behind it, it lines up with the page
        self.setContentsMargins(side, 8, side, 8)
        self.setVisible(bool(text))


def named(widget: W, name: str) -> W:
    """The widget, with the name that a screen reader gives it."""
    widget.setAccessibleName(name)
    return widget


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


class Choice(QComboBox):
    """A drop-down of values. `action` runs only when the user picks one."""

    def __init__(self, name: str, action: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMaxVisibleItems(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(300)
        self._values: list[Any] = []
        if action:
            self.activated.connect(lambda: action())

    def offer(self, options: Iterable[tuple[str, Any]], chosen: Any = None) -> "Choice":
        pairs = list(options)
        self._values = [value for _, value in pairs]
        self.clear()
        self.addItems([text for text, _ in pairs])
        self.pick(chosen)
        return self

    def pick(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self._values else None


def _filled(layout: QBoxLayout, parts: Iterable[Part], grow: QWidget | QLayout | None) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(8)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(Label(part) if isinstance(part, str) else part, int(part is grow))


def row(*parts: Part, grow: QWidget | QLayout | None = None) -> QHBoxLayout:
    _filled(layout := QHBoxLayout(), parts, grow)
    return layout


def column(*parts: Part, grow: QWidget | QLayout | None = None) -> QVBoxLayout:
    _filled(layout := QVBoxLayout(), parts, grow)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(layout: QLayout) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    layout.setContentsMargins(12, 9, 12, 9)
    frame.setLayout(layout)
    return frame


def tabs(pages: dict[str, QWidget]) -> QTabWidget:
    widget = QTabWidget()
    for title, page in pages.items():
        widget.addTab(page, title)
    return widget


class LazyTabs(QTabWidget):
    """Each tab is made when it is first shown, so that a page opens without a pause.

    A maker must give the same widget every time, as a cached property does.
    """

    def __init__(self, makers: dict[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self._makers = list(makers.values())
        self._layouts = [column() for _ in makers]
        for title, layout in zip(makers, self._layouts, strict=True):
            self.addTab(holding(layout), title)
        self.currentChanged.connect(self._fill)
        self._fill(0)

    def _fill(self, n: int) -> None:
        if not self._layouts[n].count():
            self._layouts[n].addWidget(tab := self._makers[n](), 1)
            tab.show()  # at once, since a tab that is not visible draws nothing

    def put_above(self, widget: QWidget) -> None:
        """Move a part that several tabs share to the top of the one in view."""
        layout = self._layouts[self.currentIndex()]
        if layout.indexOf(widget) < 0:
            layout.insertWidget(0, widget)

    def currentWidget(self) -> QWidget:
        return self._makers[self.currentIndex()]()

    def setCurrentWidget(self, widget: QWidget) -> None:
        self.setCurrentIndex(next(n for n, make in enumerate(self._makers) if make() is widget))


def split(name: str, sizes: dict[QWidget, int], *, stacked: bool = False) -> QSplitter:
    """Panes that the user can resize. Their sizes are remembered under `name`."""
    splitter = QSplitter(Qt.Orientation.Vertical if stacked else Qt.Orientation.Horizontal)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(10)
    for pane in sizes:
        splitter.addWidget(pane)
    splitter.setSizes([size * 10 for size in sizes.values()])
    if state := Preferences().get(f"split/{name}"):
        splitter.restoreState(state)
    splitter.splitterMoved.connect(lambda: Preferences().put(f"split/{name}", splitter.saveState()))
    return splitter
