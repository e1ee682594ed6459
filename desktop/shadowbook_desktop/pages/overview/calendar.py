"""Which data is there, and which is missing, day by day."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableView, QWidget

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.tables import table
from shadowbook.model.words import listed
from shadowbook_desktop import theme
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column, row

_OPTIONAL = ("telemetry", "da_ancillary", "rt_ancillary")
_ROW_HEIGHT = 18


class Calendar(QTableView):
    """Opening a cell shows that day's rows on the Data page."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.cells = session, QStandardItemModel(self)
        self.setModel(self.cells)
        self.setAccessibleName("Data by day")
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setStyleSheet("QHeaderView::section { padding: 0 4px; font-weight: 400; }")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(12)
        self.horizontalHeader().setFixedHeight(_ROW_HEIGHT + 2)
        self.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.activated.connect(self._open)

    def show_month(self, month: Span, coverage: dict[str, list[float]]) -> None:
        kinds, days = [kind for kind in coverage if kind != "any"], month.days()
        self.cells.clear()
        for kind in kinds:
            unused = kind in _OPTIONAL and not any(coverage[kind])
            items = []
            for day, share in zip(days, coverage[kind], strict=True):
                mark, tone, words = ("✓", "good", "complete")
                if unused:
                    mark, tone, words = ("–", "muted", "not in use")
                elif kind == "schedules" and not share and self._session.resource:
                    mark, tone, words = ("–", "muted", "no award on file")
                elif share < 1:
                    mark, tone, words = (
                        ("½", "warn", f"{int(share * 100)}% there")
                        if share
                        else ("✕", "bad", "missing")
                    )
                item = QStandardItem(mark)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                item.setForeground(theme.colour(tone))
                item.setBackground(theme.colour("base" if tone == "muted" else f"{tone}_wash"))
                item.setToolTip(f"{table(kind).title}, {day.day} {day:%b}: {words}")
                item.setAccessibleText(item.toolTip())
                item.setData((kind, Span.of_day(day).start))
                items.append(item)
            self.cells.appendRow(items)
        self.cells.setHorizontalHeaderLabels([str(day.day) for day in days])
        self.cells.setVerticalHeaderLabels([table(kind).title for kind in kinds])

    def _open(self, index: QModelIndex) -> None:
        kind, start = self.cells.itemFromIndex(index).data()
        self._session.choose(Span.around(start, Grain.DAY), self._session.resource)
        self._session.go("Data", kind=kind)


class Coverage(QWidget):
    """The calendar has only the tables whose days differ. A sentence says the rest."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.calendar, self.words = Calendar(session), Label("", "muted", wrap=True)
        self.every = QCheckBox("Every table by day")
        self.every.toggled.connect(self._arrange)
        self._uneven: list[bool] = []
        self.setLayout(column(self.calendar, row(self.words, self.every, grow=self.words)))

    def show_month(self, month: Span, coverage: dict[str, list[float]]) -> None:
        self.calendar.show_month(month, coverage)
        days = {kind: shares for kind, shares in coverage.items() if kind != "any"}
        whole = [kind for kind in days if min(days[kind]) >= 1]
        absent = [kind for kind in days if not any(days[kind])]
        self._uneven = [kind not in whole and kind not in absent for kind in days]
        lacking = [kind for kind in absent if kind not in _OPTIONAL]
        parts = (("Whole for the month", whole), ("Not on file", lacking))
        said = (f"{words}: {listed(table(k).title for k in of)}." for words, of in parts if of)
        self.words.setText(" ".join(said))
        self._arrange()

    def _arrange(self) -> None:
        shown = [is_uneven or self.every.isChecked() for is_uneven in self._uneven]
        for n, is_shown in enumerate(shown):
            self.calendar.setRowHidden(n, not is_shown)
        self.calendar.setFixedHeight(_ROW_HEIGHT * (sum(shown) + 1) + 4)
        self.calendar.setVisible(any(shown))
