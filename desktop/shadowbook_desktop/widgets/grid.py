"""An editable grid of text, with paste from Excel, fill and undo."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from shadowbook.model.cells import as_text
from shadowbook.model.words import count, listed
from shadowbook_desktop import theme
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.widgets.frame_model import Index, tip
from shadowbook_desktop.widgets.table import action

Cell = tuple[int, int]
_Role, _Hint = Qt.ItemDataRole, QAbstractItemDelegate.EndEditHint


class GridModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.headings, self.guides, self.row_titles = list[str](), list[str](), list[str]()
        self.cells: list[list[str]] = []
        #: For a cell, a tone (bad or warn) and the message that goes with it.
        self._marks: dict[Cell, tuple[str, str]] = {}
        self._undo: list[dict[Cell, str]] = []
        self._redo: list[dict[Cell, str]] = []

    def load(
        self,
        headings: Sequence[str],
        cells: Sequence[Sequence[str]],
        guides: Sequence[str] = (),
        row_titles: Sequence[str] = (),
    ) -> None:
        """With `row_titles` the rows are fixed. Without, the grid grows to take a paste."""
        self.beginResetModel()
        self.headings, self.guides, self.row_titles = list(headings), list(guides), list(row_titles)
        self.cells = [list(row) for row in cells]
        self._marks, self._undo, self._redo = {}, [], []
        self.endResetModel()

    def grow(self, rows: int) -> None:
        if rows > len(self.cells) and not self.row_titles:
            self.beginInsertRows(self.index(-1, -1), len(self.cells), rows - 1)
            self.cells += [[""] * len(self.headings) for _ in range(rows - len(self.cells))]
            self.endInsertRows()

    def _swap(self, changes: dict[Cell, str]) -> dict[Cell, str]:
        before = {(r, c): self.cells[r][c] for r, c in changes}
        for (r, c), text in changes.items():
            self.cells[r][c] = text
        self._repaint()
        self.edited.emit()
        return before

    def _repaint(self) -> None:
        if self.cells:
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(self.cells) - 1, len(self.headings) - 1)
            )

    def put(self, changes: dict[Cell, str]) -> None:
        """Change cells, as one step that can be undone. Those outside the grid are left out."""
        self.grow(max((r for r, _ in changes), default=0) + 2)
        real = {
            (r, c): text
            for (r, c), text in changes.items()
            if r < len(self.cells) and c < len(self.headings) and self.cells[r][c] != text
        }
        if real:
            self._redo.clear()
            self._undo.append(self._swap(real))

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self._swap(self._undo.pop()))

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self._swap(self._redo.pop()))

    def mark(self, marks: dict[Cell, tuple[str, str]]) -> None:
        self._marks = marks
        self._repaint()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.cells)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        text = self.cells[index.row()][index.column()]
        tone, message = self._marks.get((index.row(), index.column()), ("", ""))
        if role == _Role.DisplayRole:
            return f"{'✕' if tone == 'bad' else '!'} {text}" if tone else text
        if role == _Role.EditRole:
            return text
        if role == _Role.BackgroundRole and tone:
            return theme.colour(f"{tone}_wash")
        return tip(message) if role == _Role.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.put({(index.row(), index.column()): str(value).strip()})
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if role == _Role.DisplayRole:
            titles = self.headings if across else self.row_titles
            return titles[section] if section < len(titles) else section + 1
        return (
            tip(self.guides[section])
            if role == _Role.ToolTipRole and across and self.guides
            else None
        )


class Grid(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.sheet = GridModel(self)
        self.setModel(self.sheet)
        #: Where a run of Tabs began. Enter goes back to its column.
        self._run: Cell | None = None
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(20)
        keys = QKeySequence.StandardKey
        action(self, "Undo", keys.Undo, self.sheet.undo)
        action(self, "Redo", keys.Redo, self.sheet.redo)
        action(self, "Copy", keys.Copy, self.copy)
        action(self, "Paste", keys.Paste, self.paste)
        action(self, "Fill down", "Ctrl+D", self.fill_down)
        action(self, "Clear", keys.Delete, lambda: self.sheet.put(dict.fromkeys(self.chosen(), "")))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down as in Excel, or the next figure would be typed over this one."""
        at = (self.currentIndex().row(), self.currentIndex().column())
        start = self._run if self._run and self._run[0] == at[0] else at
        if hint == _Hint.EditNextItem:
            self._run = start
        super().closeEditor(editor, hint)
        if hint == _Hint.SubmitModelCache:
            self._go_below(start)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a cell never presses the dialog's Save."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.hasFocus():
            self._go_below((self.currentIndex().row(), self.currentIndex().column()))

    def _go_below(self, cell: Cell) -> None:
        self._run = None
        self.setCurrentIndex(self.sheet.index(min(cell[0] + 1, len(self.sheet.cells) - 1), cell[1]))

    def chosen(self) -> list[Cell]:
        return sorted((index.row(), index.column()) for index in self.selectedIndexes())

    def copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for r, c in self.chosen():
            lines.setdefault(r, []).append(as_text(self.sheet.cells[r][c]))
        QApplication.clipboard().setText("\n".join("\t".join(line) for line in lines.values()))

    def paste(self) -> None:
        """From the selection's first cell. A single value fills the whole selection."""
        block = list(csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t"))
        chosen = self.chosen() or [(0, 0)]
        if len(block) == 1 and len(block[0]) == 1:
            self.sheet.put(dict.fromkeys(chosen, block[0][0].strip()))
            return
        top, left = chosen[0]
        self.put_block(block, top, range(left, len(self.sheet.headings)))

    def put_block(self, block: list[list[str]], top: int, columns: Sequence[int | None]) -> None:
        """`columns` has the place of each of the block's. What has no place is owned up to."""
        cells = [(r, c, t.strip()) for r, line in enumerate(block) for c, t in enumerate(line)]
        places = {c: place for c, place in enumerate(columns) if place is not None}
        self.sheet.put({(top + r, places[c]): text for r, c, text in cells if c in places})
        rows = {r for r, _, text in cells if text and top + r >= len(self.sheet.cells)}
        unplaced = sorted({c + 1 for _, c, text in cells if text and c not in places})
        lost = [f"the last {count(len(rows), 'row')}"] * bool(rows)
        lost += [f"column {listed(map(str, unplaced), most=6)}"] * bool(unplaced)
        if lost:
            prompts.warn(
                self,
                f"Of what you pasted, the grid has no place for {', or '.join(lost)}. "
                "Check that the rest lines up.",
            )

    def fill_down(self) -> None:
        """Copy each column's first selected cell to the rest of its selection."""
        first: dict[int, str] = {}
        self.sheet.put(
            {(r, c): first.setdefault(c, self.sheet.cells[r][c]) for r, c in self.chosen()}
        )
