"""The list of pages, under their headings, with the open book's name."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from shadowbook_desktop import theme
from shadowbook_desktop.pages import GROUPS
from shadowbook_desktop.widgets.basics import Label, column, named


class SideBar(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.pages, self._book = named(QListWidget(), "Pages"), Label("", wrap=True)
        self.pages.setIconSize(QSize(20, 20))
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for heading, group in GROUPS.items():
            if heading:
                self._add_heading(heading)
            for title, entry in group.items():
                item = QListWidgetItem(theme.icon(entry.package), title, self.pages)
                item.setSizeHint(QSize(0, 34))
                item.setToolTip(entry.purpose)
        self.pages.setCurrentRow(0)
        brand = Label("Shadowbook")
        brand.setObjectName("brand")
        brand.setContentsMargins(8, 4, 0, 6)
        self._book.setContentsMargins(8, 0, 0, 0)
        self.setLayout(layout := column(brand, self.pages, self._book, grow=self.pages))
        layout.setContentsMargins(8, 10, 8, 12)
        self.setObjectName("side")
        self.setFixedWidth(160)

    def _add_heading(self, text: str) -> None:
        """The arrow keys pass over it."""
        item = QListWidgetItem(text, self.pages)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(QSize(0, 34))
        item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)

    def show_book(self, title: str) -> None:
        self._book.setText(title)
        self.pages.setEnabled(bool(title))

    def mark(self, title: str) -> None:
        self.pages.setCurrentItem(self.pages.findItems(title, Qt.MatchFlag.MatchExactly)[0])
