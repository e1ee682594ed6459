"""The main window: the side bar, the pickers, the page in view, and the progress of long work."""

import importlib
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QLineEdit, QMainWindow, QSizePolicy, QStackedWidget, QTabBar

from shadowbook.model.words import slug
from shadowbook_desktop import tab_order, theme
from shadowbook_desktop.books import Books
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.manual import ManualWindow
from shadowbook_desktop.menus import add_menus
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.pages.side_bar import SideBar
from shadowbook_desktop.pickers import Pickers
from shadowbook_desktop.preferences import Preferences
from shadowbook_desktop.session import Session
from shadowbook_desktop.transfers import Transfers
from shadowbook_desktop.welcome import Welcome
from shadowbook_desktop.widgets.activity import Activity
from shadowbook_desktop.widgets.basics import Label, column, holding, row
from shadowbook_desktop.widgets.fitting import scrolling_if_cramped, take_size
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.saved_file import SavedFile

#: A page that is out of sight claims no room.
_UNSEEN, _SEEN = QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred


class Window(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences, self.session = preferences, Session(self)
        self.books = Books(self.session, preferences)
        self.transfers = Transfers(self.session, self.books)
        self.pickers, self.welcome = Pickers(self.session), Welcome(self.books)
        self.pages: dict[str, Page] = {}
        self._manual: ManualWindow | None = None
        self._title, self.purpose = Label("", "title"), Label("", "muted", wrap=True)
        self.purpose.setContentsMargins(6, 3, 0, 0)
        self._stack, self.side = QStackedWidget(), SideBar()
        self.side.pages.currentTextChanged.connect(self.show_page)
        self._stack.addWidget(self.welcome)
        top = row(self._title, self.purpose, self.pickers, grow=self.purpose)
        main = column(top, self._stack, grow=self._stack)
        main.setContentsMargins(16, 10, 16, 4)
        self._view = scrolling_if_cramped(main)
        body = row(self.side, self._view, grow=self._view)
        body.setSpacing(0)
        self.setCentralWidget(holding(body))
        self._needing_book = add_menus(self)
        self.activity = Activity(self.session)
        self.saved_file = SavedFile(self.session)
        self.statusBar().addPermanentWidget(self.saved_file)
        self.saved_file.hide()
        self.statusBar().addPermanentWidget(self.activity)
        self.statusBar().setFixedHeight(26)
        self.activity.hide()
        self.session.said.connect(self.statusBar().showMessage)
        self.setAcceptDrops(True)
        self._take_size()
        self.books.opened.connect(self._show_book)
        self.session.navigated.connect(self._navigate)
        self._builder = QTimer(self, interval=200)
        self._builder.timeout.connect(self._build_a_page)
        self._builder.start()
        self._show_book("")

    def _take_size(self) -> None:
        take_size(self, 1440, 860)
        if geometry := self.preferences.get("geometry"):
            self.restoreGeometry(geometry)

    def _show_book(self, title: str, is_sample: bool = False) -> None:
        self.setWindowTitle(f"{title} – Shadowbook" if title else "Shadowbook")
        self.side.show_book(title)
        self.transfers.is_sample = is_sample
        self.pickers.setVisible(bool(title))
        for action in self._needing_book:
            action.setEnabled(bool(title))
        self.statusBar().clearMessage()
        self.show_page(self.side.pages.currentItem().text())

    def show_page(self, name: str) -> None:
        title = next(
            (title for title in PAGES if slug(title).startswith(slug(name))), next(iter(PAGES))
        )
        self.side.mark(title)
        if self.session.book is None:
            self.welcome.sample.setFocus()
            return
        self._title.setText(title)
        self.purpose.setText(PAGES[title].purpose)
        if left := self._stack.currentWidget():
            left.setSizePolicy(_UNSEEN, _UNSEEN)
        self._page(title).setSizePolicy(_SEEN, _SEEN)
        self._stack.setCurrentWidget(self._page(title))

    def _page(self, title: str) -> Page:
        if title not in self.pages:
            package, page, _ = PAGES[title]
            module = importlib.import_module(f"shadowbook_desktop.pages.{package}.page")
            self.pages[title] = getattr(module, page)(self.session)
            self.pages[title].setSizePolicy(_UNSEEN, _UNSEEN)
            self._stack.addWidget(self.pages[title])
        return self.pages[title]

    def _build_a_page(self) -> None:
        """In a quiet moment, so that opening it later has only to draw it."""
        waiting = [title for title in PAGES if title not in self.pages]
        if not waiting:
            self._builder.stop()
        elif self.session.book and self.session.is_idle:
            self._page(waiting[0])

    def _navigate(self, place: str, what: dict[str, Any]) -> None:
        errands: dict[str, Any] = {
            "Import": self.transfers.browse,
            "Map": self.transfers.browse_to_map,
            "Export": self.transfers.export,
        }
        if place in errands:
            errands[place](**what)
        else:
            self.show_page(place)
            self.pages[place].reveal(**what)

    def set_theme(self, name: str) -> None:
        self.preferences.put("theme", name)
        theme.apply(name)
        self.session.changed.emit()

    @property
    def tab_bar(self) -> QTabBar | None:
        """The page's own tabs, rather than those of a panel in it."""
        return next((w for w in tab_order.stops(self._stack) if isinstance(w, QTabBar)), None)

    def step_tab(self, step: int) -> None:
        """Wherever the focus is."""
        if bar := self.tab_bar:
            bar.setCurrentIndex((bar.currentIndex() + step) % bar.count())

    def focusNextPrevChild(self, forward: bool) -> bool:
        return tab_order.step(self, forward) or super().focusNextPrevChild(forward)

    def focus_filter(self) -> None:
        boxes = [box for box in self._stack.findChildren(QLineEdit, "filter") if box.isVisible()]
        if boxes:
            boxes[0].setFocus()

    def show_manual(self) -> ManualWindow:
        self._manual = self._manual or ManualWindow(self)
        self._manual.open_page(getattr(self._stack.currentWidget(), "manual", Page.manual))
        return self._manual

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # After the drop has ended, so that a question does not freeze the file manager.
        QTimer.singleShot(0, self, lambda: self.transfers.take(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        question = "An import is still running. If you quit now, none of it is kept."
        if self.session.is_importing and not prompts.choose(self, question, "Quit anyway"):
            event.ignore()
            return
        self.preferences.put("geometry", self.saveGeometry())
        self.session.close()
        super().closeEvent(event)
