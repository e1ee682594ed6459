"""A read-only table over a data frame: it sorts, filters, and copies into Excel."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView, QWidget

from shadowbook.model.arrays import Array, Ints
from shadowbook.reports.saving import as_text
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.fields import Field

Index = QModelIndex | QPersistentModelIndex
Record = dict[Any, Any]
_DISPLAY, _TIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT, _FOREGROUND = Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ForegroundRole
_SIDES = [
    int(side | Qt.AlignmentFlag.AlignVCenter)
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
]
_MEASURED_CELLS = 1200
_PADDING, _NARROWEST, _WIDEST = 18, 105, 260


def tip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so it is always made so."""
    return f"<span>{html.escape(text)}</span>" if text else ""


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


def _text(field: Field, value: Any, *, copied: bool = False) -> str:
    if value is None or value != value:
        return "" if copied else field.blank
    return (field.copied if copied and field.copied else field.shown)(value)


class FrameModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.frame, self.fields = pd.DataFrame(), list[Field]()
        #: The frame's positions, as sorted and filtered.
        self.order: Ints = np.zeros(0, dtype=np.int64)
        self._columns: list[Array] = []
        self._sorting, self._words = (-1, False), list[str]()

    def load(self, frame: pd.DataFrame, fields: Sequence[Field]) -> None:
        self.beginResetModel()
        if [f.title for f in fields] != [f.title for f in self.fields]:
            self._sorting = (-1, False)
        self.frame, self.fields = frame.reset_index(drop=True), list(fields)
        self._columns = [
            self.frame[f.key].to_numpy() if len(frame) else np.zeros(0) for f in fields
        ]
        self._arrange()
        self.endResetModel()

    def _arrange(self) -> None:
        order = np.arange(len(self.frame))
        section, descending = self._sorting
        if 0 <= section < len(self.fields) and len(order):
            values = self.frame[self.fields[section].sort_key or self.fields[section].key]
            try:
                order = values.sort_values(ascending=not descending, kind="stable").index.to_numpy()
            except TypeError:  # numbers and text together
                order = values.astype(str).sort_values(ascending=not descending).index.to_numpy()
        for word in self._words:
            found = np.zeros(len(self.frame), dtype=bool)
            for field, cells in zip(self.fields, self._columns, strict=True):
                codes, distinct = pd.factorize(cells)
                if len(distinct) <= 20_000:
                    matches = [word in _text(field, value).casefold() for value in distinct]
                    found |= np.array([*matches, False])[codes]
            order = order[found[order]]
        self.order = order

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange()
        self.endResetModel()

    def filter(self, text: str) -> None:
        self._words = text.casefold().split()
        self.load(self.frame, self.fields)

    def text(self, row: int, column: int, *, copied: bool = False) -> str:
        return _text(self.fields[column], self._columns[column][self.order[row]], copied=copied)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.fields)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return _SIDES[self.fields[index.column()].right]
        if role == _FOREGROUND and (tone := self.fields[index.column()].tone):
            value = self._columns[index.column()][self.order[index.row()]]
            return theme.colour(tone(value) or "text" if value == value else "muted")
        if role == _TIP:
            text = self.text(index.row(), index.column())
            return tip(text) if len(text) > 20 else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        field = self.fields[section]
        return (
            field.title if role == _DISPLAY else _SIDES[field.right] if role == _ALIGNMENT else None
        )


class Table(QTableView):
    #: The row that the cursor moved to, as a dictionary of the frame's columns.
    picked = Signal(object)
    #: The row that was double-clicked, or had Enter pressed on it.
    opened = Signal(object)

    def __init__(self, name: str, empty: str = "") -> None:
        super().__init__()
        self.empty, self._widths = empty, list[int]()
        self.rows = FrameModel(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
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
        metrics, count = self.fontMetrics(), self.rows.rowCount()
        sample = range(0, count, count * len(fields) // _MEASURED_CELLS + 1)
        self._widths = []
        for n, field in enumerate(fields):
            longest = max((self.rows.text(row, n) for row in sample), key=len, default="")
            title = int(metrics.horizontalAdvance(field.title) * 1.08) + _PADDING
            self._widths.append(
                max(int(metrics.horizontalAdvance(longest) * 1.04) + _PADDING, title)
            )
        self._fit()

    def _fit(self) -> None:
        """Where all the columns can be made to fit, cut the widest text. Never cut a number."""
        fields, room = self.rows.fields, self.viewport().width()

        def capped(most: int) -> list[int]:
            return [
                w if f.right else min(w, most) for f, w in zip(fields, self._widths, strict=True)
            ]

        most = next((m for m in range(room, _NARROWEST, -4) if sum(capped(m)) <= room), _WIDEST)
        self.horizontalHeader().setStretchLastSection(bool(fields) and not fields[-1].right)
        for n, width in enumerate(capped(most)):
            self.setColumnWidth(n, width)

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

    def _selected_rows(self) -> list[int]:
        chosen = self.selectionModel().selection()
        ranges = (chosen.at(n) for n in range(chosen.count()))
        return sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})

    def selection(self) -> pd.DataFrame:
        return self.rows.frame.iloc[self.rows.order[self._selected_rows()]]

    def select_where(self, **equal: object) -> bool:
        """Put the cursor on the first row with these values, if there is one."""
        found = np.ones(len(self.rows.order), dtype=bool)
        for key, value in equal.items() if len(found) else ():
            found &= (self.rows.frame[key] == value).to_numpy()[self.rows.order]
        if found.any():
            self.setCurrentIndex(self.rows.index(int(found.argmax()), 0))
        return bool(found.any())

    def copy(self) -> None:
        """The selected rows under their headings, with numbers that Excel reads as numbers."""
        columns = range(self.rows.columnCount())
        lines = [[field.title for field in self.rows.fields]]
        lines += (
            [self.rows.text(row, n, copied=True) for n in columns] for row in self._selected_rows()
        )
        cells = ((as_text(" ".join(cell.split())) for cell in line) for line in lines)
        QApplication.clipboard().setText("\n".join("\t".join(line) for line in cells))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                text = "No row matches the filter." if len(self.rows.frame) else self.empty
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(20, 0, -20, 0), flags, text)
