"""The list of tables, grouped by job, with the unused ones tucked away."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from shadowbook.model.tables import tables_by_job
from shadowbook_desktop import theme
from shadowbook_desktop.widgets.basics import column, named

_EVERYDAY = {"resources", "schedules", "meter", "statement", "da_lbmp", "rt_lbmp"}
_KIND = Qt.ItemDataRole.UserRole


class Kinds(QWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.list, self.unused = (
            named(QListWidget(), "Kinds of data"),
            QCheckBox("Show unused tables"),
        )
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._held: set[str] = set()
        self._jobs: list[tuple[QListWidgetItem, list[str]]] = []
        self._items: dict[str, QListWidgetItem] = {}
        bold = self.font()
        bold.setBold(True)
        for job, tables in tables_by_job().items():
            heading = QListWidgetItem(job, self.list)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(bold)
            self._jobs.append((heading, [table.kind for table in tables]))
            for table in tables:
                self._items[table.kind] = QListWidgetItem(f"   {table.title}", self.list)
                self._items[table.kind].setData(_KIND, table.kind)
        self.pick("resources")
        self.list.currentRowChanged.connect(self.picked)
        self.unused.toggled.connect(lambda: self.show_held(self._held))
        self.setLayout(column(self.list, self.unused))

    @property
    def kind(self) -> str:
        return str(self.list.currentItem().data(_KIND))

    def pick(self, kind: str) -> None:
        self._items[kind].setHidden(False)
        self.list.setCurrentItem(self._items[kind])

    def show_held(self, held: set[str]) -> None:
        self._held = held
        shown = set(self._items) if self.unused.isChecked() else held | _EVERYDAY | {self.kind}
        for kind, item in self._items.items():
            item.setHidden(kind not in shown)
            item.setForeground(theme.colour("text" if kind in held else "muted"))
            item.setText(item.text().removesuffix(" (none)") + ("" if kind in held else " (none)"))
        for heading, kinds in self._jobs:
            heading.setHidden(shown.isdisjoint(kinds))
            heading.setForeground(theme.colour("text"))
