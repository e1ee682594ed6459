"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from shadowbook.crash_log import log_path
from shadowbook_desktop.books import Books
from shadowbook_desktop.dialogs.about import show_about
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.pickers import Pickers
from shadowbook_desktop.preferences import Preferences
from shadowbook_desktop.session import Session
from shadowbook_desktop.theme import THEMES
from shadowbook_desktop.transfers import Transfers


class Window(Protocol):
    """What the menus act on."""

    books: Books
    transfers: Transfers
    pickers: Pickers
    preferences: Preferences
    session: Session

    def menuBar(self) -> QMenuBar: ...
    def close(self) -> bool: ...
    def show_page(self, name: str) -> None: ...
    def step_tab(self, step: int) -> None: ...
    def focus_filter(self) -> None: ...
    def set_theme(self, name: str) -> None: ...
    def show_manual(self) -> object: ...


def _add(menu: QMenu, text: str, work: Callable[[], object], keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: work())
    return action


def _file_menu(window: Window) -> list[QAction]:
    menu, books, transfers = window.menuBar().addMenu("&File"), window.books, window.transfers
    _add(menu, "&New book…", books.new, "Ctrl+N")
    _add(menu, "&Open a book…", books.browse, "Ctrl+O")
    recent = menu.addMenu("Open &recent")

    def list_recent() -> None:
        recent.clear()
        for path in window.preferences.recent_books:
            _add(recent, str(path).replace("&", "&&"), partial(books.open, path))
        recent.setEnabled(not recent.isEmpty())

    menu.aboutToShow.connect(list_recent)
    _add(menu, "Open the &sample book", books.open_sample)
    menu.addSeparator()
    _add(menu, "&Import files…", transfers.browse, "Ctrl+I")
    _add(menu, "Import a &folder…", transfers.browse_folder, "Ctrl+Shift+I")
    needing_book = [_add(menu, "Import with a column &mapping…", transfers.browse_to_map)]
    for text, errand in (
        ("Type an invoice's &totals…", "totals"),
        ("Set &up the company and resources…", "setup"),
    ):
        needing_book.append(_add(menu, text, partial(window.session.go, "Data", **{errand: True})))
    menu.addSeparator()
    needing_book += [
        _add(menu, "E&xport the workbook…", transfers.export, "Ctrl+E"),
        _add(
            menu,
            "Export with &live formulas…",
            partial(transfers.export, live=True),
            "Ctrl+Shift+E",
        ),
        menu.addSeparator(),
        _add(menu, "&Back up…", books.back_up),
    ]
    _add(menu, "R&estore from a backup…", books.restore)
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")
    return needing_book


def _view_menu(window: Window) -> None:
    menu = window.menuBar().addMenu("&View")
    for n, title in enumerate(PAGES, 1):
        _add(menu, title, partial(window.show_page, title), f"Ctrl+{n % 10}" if n <= 10 else "")
    _add(menu, "&Next tab", partial(window.step_tab, 1), "Ctrl+Tab")
    _add(menu, "&Previous tab", partial(window.step_tab, -1), "Ctrl+Shift+Tab")
    menu.addSeparator()
    _add(menu, "&Earlier period", partial(window.pickers.step, -1), "Ctrl+[")
    _add(menu, "&Later period", partial(window.pickers.step, 1), "Ctrl+]")
    _add(menu, "&Filter the table", window.focus_filter, "Ctrl+F")
    _add(menu, "&Refresh", window.session.book_changed.emit, "F5")
    menu.addSeparator()
    group = QActionGroup(menu)
    for name in THEMES:
        action = _add(menu, f"{name.capitalize()} theme", partial(window.set_theme, name))
        action.setCheckable(True)
        action.setChecked(name == window.preferences.theme)
        group.addAction(action)


def _open_log_folder() -> None:
    log_path().parent.mkdir(parents=True, exist_ok=True)
    QDesktopServices.openUrl(QUrl.fromLocalFile(log_path().parent))


def add_menus(window: Window) -> list[QAction]:
    """Returns the actions that need an open book."""
    needing_book = _file_menu(window)
    _view_menu(window)
    menu = window.menuBar().addMenu("&Help")
    _add(menu, "&Manual", window.show_manual, "F1")
    _add(menu, "Open the &log folder", _open_log_folder)
    _add(menu, "&About Shadowbook", partial(show_about, window.session.window))
    return needing_book
