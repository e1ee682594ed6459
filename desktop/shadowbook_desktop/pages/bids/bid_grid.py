"""The hourly grid of a draft. Columns that it has no use for are hidden until they are needed."""

import csv
import io
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from shadowbook.book.desks.draft_desk import cell_guides
from shadowbook.model.clock_hours import hour_label
from shadowbook.model.market_time import Span
from shadowbook.model.tables.bids import QUARTERS, STEPS, in_words
from shadowbook.model.words import slug
from shadowbook.planning.drafts import DRAFT_COLUMNS, Cells, Draft
from shadowbook_desktop.widgets.frame_model import Index
from shadowbook_desktop.widgets.grid import Grid

NAMES = [column.name for column in DRAFT_COLUMNS]
_TITLES = {
    "uol_normal_mw": "UOL\nnormal",
    "uol_emergency_mw": "UOL\nemergency",
    "lower_limit_mw": "Lower\nlimit",
    "reserve30_price": "30-minute\nprice",
    "nonsync_price": "Non-sync\nprice",
    "spin_price": "Spinning\nprice",
    "self_commit_mw": "Self-commit\nMW",
    "reserve30_nonsync_price": "30-min non-\nsync price",
    **{name: f"Self-commit\nat :{15 * n}" for n, name in enumerate(QUARTERS) if n},
    **{f"opportunity_{n}": f"Opportunity\ncost {n}" for n in range(1, STEPS + 1)},
    "startup_cost": "Start-up\ncost",
    **{f"mw_{n}": f"Step {n}\nMW" for n in range(1, STEPS + 1)},
    **{f"price_{n}": f"Step {n}\nprice" for n in range(1, STEPS + 1)},
}
HEADINGS = [_TITLES.get(c.name, "\n".join(c.title.rsplit(" ", 1))) for c in DRAFT_COLUMNS]
_POSITIONS = {slug(text): n for texts in (HEADINGS, NAMES) for n, text in enumerate(texts)}
_FOR_STORAGE = (
    "lower_limit_mw",
    "energy_management",
    "beginning_mwh",
    "lower_storage_mwh",
    "upper_storage_mwh",
)
_NOT_FOR_STORAGE = ("min_gen_mw", "min_gen_cost", "startup_cost", "nonsync_price")
_RARE = NAMES[NAMES.index(QUARTERS[1]) :]
_ROW_LABELS = ("resource", "market", "date", "time", "hour", "hour_beginning", "hb", "he")
_MARK_PIXELS, _LEAST_STEPS = 30, 3


def _cells(draft: Draft) -> list[list[str]]:
    return [[hour.get(name, "") for name in NAMES] for hour in draft.hours]


class _Editing(QStyledItemDelegate):
    """Numbers stand to the right, and a choice is picked from a list."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if not DRAFT_COLUMNS[index.column()].choices:
            option.displayAlignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        choices = DRAFT_COLUMNS[index.column()].choices
        if not choices:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.setEditable(True)
        box.addItems([*map(in_words, choices)])
        return box


class BidGrid(Grid):
    def __init__(self) -> None:
        super().__init__("Hourly bid")
        self._shown: Draft | None = None
        self._is_storage = self.shows_all = False
        self._marked: set[str] = set()
        self.setItemDelegate(_Editing(self))
        self.setHorizontalScrollMode(Grid.ScrollMode.ScrollPerPixel)

    def show_draft(self, draft: Draft, is_storage: bool) -> None:
        """Showing the same draft again keeps the cursor and what can be undone."""
        self._is_storage = is_storage
        if self._shown is None or self.draft != draft:
            hours = [*map(hour_label, Span.of_day(draft.day).hours().tolist())]
            self.sheet.load(HEADINGS, _cells(draft), cell_guides(), hours)
            self._marked = set()
            self._shown = draft
            self.setCurrentIndex(self.sheet.index(0, 0))
        self.arrange()

    @property
    def draft(self) -> Draft:
        assert self._shown is not None
        rows = (zip(NAMES, cells, strict=True) for cells in self.sheet.cells)
        return replace(self._shown, hours=tuple({n: t for n, t in row if t} for row in rows))

    def mark(self, marks: dict[tuple[int, str], tuple[str, str]]) -> None:
        tones = {"error": "bad", "warning": "warn"}
        self._marked = {name for _, name in marks}
        self.sheet.mark(
            {
                (hour, NAMES.index(name)): (tones[severity], text)
                for (hour, name), (severity, text) in marks.items()
                if name in NAMES
            }
        )
        self.arrange()

    def arrange(self) -> None:
        used = self._marked | {name for hour in self.draft.hours for name in hour}
        steps = max((n for n in range(1, STEPS + 1) if {f"mw_{n}", f"price_{n}"} & used), default=0)
        spare = {
            f"{part}_{n}"
            for n in range(max(steps + 1, _LEAST_STEPS) + 1, STEPS + 1)
            for part in ("mw", "price")
        }
        spare |= {*(_NOT_FOR_STORAGE if self._is_storage else _FOR_STORAGE), *_RARE} - used
        metrics = self.fontMetrics()
        for n, name in enumerate(NAMES):
            self.setColumnHidden(n, name in spare and not self.shows_all)
            texts = [*(cells[n] for cells in self.sheet.cells), *DRAFT_COLUMNS[n].choices]
            typed = max(texts, key=len)[:24]
            title = max(map(metrics.horizontalAdvance, HEADINGS[n].split("\n"))) * 1.08 + 16
            self.setColumnWidth(n, int(max(title, metrics.horizontalAdvance(typed) + _MARK_PIXELS)))

    def put_hours(self, hours: dict[int, Cells]) -> None:
        """Change the named cells of some hours, as one step that can be undone."""
        self.sheet.put(
            {
                (n, NAMES.index(name)): text
                for n, cells in hours.items()
                for name, text in cells.items()
            }
        )

    def replace_hours(self, hours: tuple[Cells, ...]) -> None:
        self.put_hours({n: dict.fromkeys(NAMES, "") | cells for n, cells in enumerate(hours)})

    def fill_day(self) -> None:
        """Copy the cursor's hour to every other."""
        hours = self.draft.hours
        self.replace_hours((hours[max(self.currentIndex().row(), 0)],) * len(hours))

    def paste(self) -> None:
        """Under a row of headings each column finds its own; otherwise, as they are seen."""
        block = list(csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t"))
        if not block or (len(block) == 1 and len(block[0]) == 1):
            super().paste()
            return
        top, left = (self.chosen() or [(0, 0)])[0]
        columns = [_POSITIONS.get(slug(heading)) for heading in block[0]]
        if any(column is not None for column in columns):
            # A column that only labels the rows is no loss.
            labels = [slug(heading) in _ROW_LABELS for heading in block[0]]
            block = [
                ["" if is_label else text for text, is_label in zip(line, labels, strict=False)]
                for line in block[1:]
            ]
            top = 0 if len(block) == len(self.sheet.cells) else top
        else:
            columns = [n for n in range(left, len(NAMES)) if not self.isColumnHidden(n)]
        self.put_block(block, top, columns)
