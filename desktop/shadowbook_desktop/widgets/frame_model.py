"""A data frame as Qt's rows, sorted and filtered."""

import html
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QWidget

from shadowbook.model.arrays import Array, Ints
from shadowbook.model.cells import as_text
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.basics import unbroken
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.slices import Slices

Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _TIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT, _FOREGROUND = Qt.ItemDataRole.TextAlignmentRole, Qt.ItemDataRole.ForegroundRole
_SIDES = [
    int(side | Qt.AlignmentFlag.AlignVCenter)
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
]
_STEP = 500


def tip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so it is always made so."""
    return f"<span>{html.escape(text)}</span>" if text else ""


def _as_typed(text: str) -> str:
    """So that `-1200` finds `−1,200.50`."""
    return text.casefold().replace(",", "").replace("−", "-")


def _spelled(
    cells: Array, spell: Callable[[Any], str]
) -> Generator[None, None, tuple[Ints, list[str]]]:
    """Each cell's place among the texts of the distinct values, whose last is the blank."""
    codes, distinct = pd.factorize(cells)
    texts: list[str] = []
    for start in range(0, len(distinct), _STEP):
        yield
        texts += map(spell, distinct[start : start + _STEP])
    return codes, [*texts, ""]


class FrameModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.frame, self.fields = pd.DataFrame(), list[Field]()
        #: The frame's positions, as sorted and filtered.
        self.order: Ints = np.zeros(0, dtype=np.int64)
        self._columns: list[Array] = []
        self._sorting, self._words = (-1, False), list[str]()
        self._searchable: dict[int, tuple[Ints, list[str]]] = {}
        self._search = Slices(self)

    @property
    def is_searching(self) -> bool:
        return self._search.isActive()

    def load(self, frame: pd.DataFrame, fields: Sequence[Field]) -> None:
        self.beginResetModel()
        if [f.title for f in fields] != [f.title for f in self.fields]:
            self._sorting = (-1, False)
        self.frame, self.fields = frame.reset_index(drop=True), list(fields)
        self._columns = [
            self.frame[f.key].to_numpy() if len(frame) else np.zeros(0) for f in fields
        ]
        self._searchable, self.order = {}, self.order[:0]
        self.endResetModel()
        self._search.run(self._arranging())

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order == Qt.SortOrder.DescendingOrder)
        self._search.run(self._arranging())

    def filter(self, text: str) -> None:
        self._words = _as_typed(text).split()
        self._search.run(self._arranging())

    def _show(self, order: Ints) -> None:
        self.beginResetModel()
        self.order = order
        self.endResetModel()

    def _sorted(self) -> Ints:
        section, descending = self._sorting
        if not (0 <= section < len(self.fields) and len(self.frame)):
            return np.arange(len(self.frame))
        values = self.frame[self.fields[section].sort_key or self.fields[section].key]
        try:
            return values.sort_values(ascending=not descending, kind="stable").index.to_numpy()
        except TypeError:  # numbers and text together
            return values.astype(str).sort_values(ascending=not descending).index.to_numpy()

    def _arranging(self) -> Iterator[None]:
        order = self._sorted()
        if self._words:
            self._show(order[:0])
        for word in self._words:
            found = np.zeros(len(self.frame), dtype=bool)
            for n in range(len(self.fields)):
                codes, texts = yield from self._search_texts(n)
                found |= np.array([word in text for text in texts])[codes]
                yield
            order = order[found[order]]
        self._show(order)

    def _search_texts(self, column: int) -> Generator[None, None, tuple[Ints, list[str]]]:
        if column not in self._searchable:
            shown = self.fields[column].shown
            self._searchable[column] = yield from _spelled(
                self._columns[column], lambda value: _as_typed(shown(value))
            )
        return self._searchable[column]

    def copying(self, rows: Ints) -> Generator[None, None, str]:
        """These rows under their headings, with numbers that Excel reads as numbers."""

        def cell(text: str) -> str:
            return as_text(" ".join(text.split()))

        fields, positions, columns = self.fields, self.order[rows], []
        for field, cells in zip(fields, self._columns, strict=True):

            def spell(value: Any, field: Field = field) -> str:
                return cell((field.copied or field.shown)(value))

            codes, texts = yield from _spelled(cells[positions], spell)
            columns.append(np.array(texts, dtype=object)[codes])
        lines = ["\t".join(cell(field.title) for field in fields)]
        for start in range(0, len(positions), _STEP):
            yield
            lines += map("\t".join, zip(*(c[start : start + _STEP] for c in columns), strict=True))
        return "\n".join(lines)

    def text(self, row: int, column: int) -> str:
        return self.text_at(self.order[row], column)

    def text_at(self, position: int, column: int) -> str:
        """By position in the frame, whatever the order and the filter."""
        field, value = self.fields[column], self._columns[column][position]
        return field.blank if value is None or value != value else field.shown(value)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.fields)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return unbroken(self.text(index.row(), index.column()))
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
