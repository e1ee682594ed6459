"""A read-only table over a data frame: it sorts, filters, and copies into Excel."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QItemSelectionModel, QModelIndex, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QFontMetrics, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView, QWidget

from shadowbook.model.arrays import Ints
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.frame_model import FrameModel
from shadowbook_desktop.widgets.slices import Slices

Record = dict[Any, Any]
_MEASURED_CELLS, _MEASURED_TEXTS = 1200, 12
_PADDING, _SORT_ARROW, _NARROWEST, _WIDEST = 18, 6, 105, 260
#: What the style keeps clear in a cell, on its two sides together.
_MARGINS = 15
#: A longer table cuts its text, since measuring every row would block the window.
_MOST_WRAPPED_ROWS = 200


def action(
    parent: QWidget, text: str, keys: QKeySequence.StandardKey | str, work: Callable[[], object]
) -> QAction:
    """An entry of the widget's context menu, whose shortcut works while it has the focus."""
    made = QAction(text, parent)
    made.setShortcut(QKeySequence(keys))
    made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    made.triggered.connect(lambda: work())
    parent.addAction(made)
    parent.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return made


class Table(QTableView):
    #: The row that the cursor moved to, as a dictionary of the frame's columns.
    picked = Signal(object)
    #: The row that was double-clicked, or had Enter pressed on it.
    opened = Signal(object)

    def __init__(self, name: str, empty: str = "", *, most_lines: int = 3) -> None:
        """Text that does not fit its column wraps, to `most_lines` lines."""
        super().__init__()
        self._most_lines = most_lines
        self.empty, self._widths = empty, list[int]()
        self.rows, self._copier = FrameModel(self), Slices(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        # A header that shares the selection asks about every selected row each time it paints.
        header.setSelectionModel(QItemSelectionModel(self.rows, header))
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self._wrapper = QTimer(self, singleShot=True, interval=0)
        self._wrapper.timeout.connect(self._wrap)
        header.sectionResized.connect(lambda: self._wrapper.start())
        self.rows.modelReset.connect(self._wrapper.start)
        self.activated.connect(lambda index: self.opened.emit(self.record(index.row())))
        self.selectionModel().currentRowChanged.connect(self._moved)
        action(self, "Copy", QKeySequence.StandardKey.Copy, self.copy)
        action(self, "Select all", QKeySequence.StandardKey.SelectAll, self.selectAll)

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.picked.emit(self.record(index.row()))

    def show_rows(self, frame: pd.DataFrame, fields: Sequence[Field]) -> None:
        if [f.title for f in fields] != [f.title for f in self.rows.fields]:
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.rows.load(frame, fields)
        metrics, count = self.fontMetrics(), len(frame)
        (font := self.font()).setBold(True)
        bold = QFontMetrics(font)
        sample = range(0, count, count * len(fields) // _MEASURED_CELLS + 1)
        self._widths = []
        for n, field in enumerate(fields):
            # Of texts about as long, the one with most letters need not be the widest.
            longest = sorted({self.rows.text_at(row, n) for row in sample}, key=len)[
                -_MEASURED_TEXTS:
            ]
            widest = max(map(metrics.horizontalAdvance, longest), default=0)
            title = bold.horizontalAdvance(field.title) + _PADDING + _SORT_ARROW * field.right
            self._widths.append(max(int(widest * 1.04) + _PADDING, title))
        self._fit()

    def _fit(self) -> None:
        """Where all the columns can be made to fit, narrow the widest text. Never cut a number."""
        fields, room = self.rows.fields, self.viewport().width()

        def capped(most: int) -> list[int]:
            return [
                w if f.right or f.is_never_cut else min(w, most)
                for f, w in zip(fields, self._widths, strict=True)
            ]

        # Judged without the scroll bar, which comes and goes as the rows wrap.
        can_fit = sum(capped(_NARROWEST)) <= self.maximumViewportSize().width()
        fitting = (m for m in range(room, _NARROWEST, -4) if sum(capped(m)) <= room)
        most = next(fitting, _NARROWEST if can_fit else _WIDEST)
        self.horizontalHeader().setStretchLastSection(bool(fields) and not fields[-1].right)
        for n, width in enumerate(capped(most)):
            self.setColumnWidth(n, width)

    def _wrap(self) -> None:
        """Qt's own measure leaves out a cell's padding, and then cuts its last line."""
        metrics, rows = self.fontMetrics(), self.rows.rowCount()
        narrow = [
            (n, QRect(0, 0, self.columnWidth(n) - _MARGINS, 0))
            for n, (field, width) in enumerate(zip(self.rows.fields, self._widths, strict=False))
            if self.columnWidth(n) < width and not (field.right or field.is_never_cut)
        ]
        was_wrapped = self.wordWrap()
        self.setWordWrap(bool(narrow) and rows <= _MOST_WRAPPED_ROWS and self._most_lines > 1)
        narrow *= self.wordWrap()
        usual, step = self.verticalHeader().defaultSectionSize(), metrics.lineSpacing()
        for row in range(min(rows, _MOST_WRAPPED_ROWS) if narrow or was_wrapped else 0):
            boxes = (
                metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, self.rows.text(row, n))
                for n, room in narrow
            )
            lines = max([1, *(round(box.height() / step) for box in boxes)])
            self.setRowHeight(row, usual + step * (min(lines, self._most_lines) - 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width() and len(self._widths) == len(
            self.rows.fields
        ):
            self._fit()

    def filter_box(self) -> QLineEdit:
        """A box that keeps only the rows with all of its words. Place it near the table."""
        box = QLineEdit()
        box.setObjectName("filter")
        box.setPlaceholderText("Filter")
        box.setAccessibleName(f"Filter {self.accessibleName()}")
        box.setClearButtonEnabled(True)
        box.setMaximumWidth(180)
        box.textChanged.connect(self.rows.filter)
        return box

    def record(self, row: int) -> Record:
        return self.rows.frame.iloc[[self.rows.order[row]]].to_dict("records")[0]

    def current(self) -> Record | None:
        index = self.currentIndex()
        return self.record(index.row()) if index.isValid() else None

    def _selected_rows(self) -> Ints:
        chosen, selected = self.selectionModel().selection(), np.zeros(len(self.rows.order), bool)
        for each in map(chosen.at, range(chosen.count())):
            selected[each.top() : each.bottom() + 1] = True
        return np.flatnonzero(selected)

    def selection(self) -> pd.DataFrame:
        return self.rows.frame.iloc[self.rows.order[self._selected_rows()]]

    def select_where(self, **equal: object) -> bool:
        """Put the cursor on the first row with these values, if there is one."""
        found = np.ones(len(self.rows.order), dtype=bool)
        for key, value in equal.items() if len(found) else ():
            found &= (self.rows.frame[key] == value).to_numpy()[self.rows.order]
        if found.any():
            self.setCurrentIndex(self.rows.index(int(found.argmax()), 0))
            # Once the rows have wrapped, since that moves them.
            QTimer.singleShot(0, self, lambda: self.scrollTo(self.currentIndex()))
        return bool(found.any())

    def copy(self) -> None:
        def copying() -> Iterator[None]:
            text = yield from self.rows.copying(self._selected_rows())
            QApplication.clipboard().setText(text)

        self._copier.run(copying())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                text = "No row matches the filter." if len(self.rows.frame) else self.empty
                text = "Searching…" if self.rows.is_searching else text
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(20, 0, -20, 0), flags, text)
