"""Tab follows the order in which a window is read. Qt's own is the order in which it was built."""

from collections.abc import Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QScrollArea, QWidget


def _bands(widgets: list[QWidget], *, across: bool) -> list[list[QWidget]]:
    """Parted at each gap that runs the whole way through."""

    def extent(widget: QWidget) -> tuple[int, int]:
        box = widget.geometry()
        return (box.left(), box.right()) if across else (box.top(), box.bottom())

    bands: list[list[QWidget]] = []
    for widget in sorted(widgets, key=extent):
        if not bands or extent(widget)[0] > max(extent(each)[1] for each in bands[-1]):
            bands.append([])
        bands[-1].append(widget)
    return bands


def _as_read(widgets: list[QWidget]) -> list[QWidget]:
    """Rows from the top, and columns from the left."""
    for across in (False, True):
        if len(bands := _bands(widgets, across=across)) > 1:
            return [widget for band in bands for widget in _as_read(band)]
    return sorted(widgets, key=lambda widget: (widget.y(), widget.x()))


def stops(parent: QWidget) -> Iterator[QWidget]:
    """The widgets in it that Tab can reach."""
    children = [
        child
        for child in parent.children()
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow()
    ]
    for child in _as_read(children):
        is_stop = child.focusPolicy() & Qt.FocusPolicy.TabFocus and child.isEnabled()
        # A scrolling panel shows no focus, and follows that of its parts.
        if is_stop and child.focusProxy() is None and not isinstance(child, QScrollArea):
            yield child
        if not isinstance(child, QComboBox | QAbstractSpinBox):
            yield from stops(child)


def step(window: QWidget, forward: bool) -> bool:
    """Move the focus on. False if it is not at a stop, which leaves the choice to Qt."""
    order, focused = list(stops(window)), window.focusWidget()
    if focused not in order:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    order[(order.index(focused) + (1 if forward else -1)) % len(order)].setFocus(reason)
    return True
