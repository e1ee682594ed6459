"""Starts Qt and shows the window before the book's slow libraries are loaded."""

import gc
import importlib
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

from shadowbook_desktop import theme
from shadowbook_desktop.preferences import Preferences
from shadowbook_desktop.window import Window


def collect_on_this_thread(application: QApplication) -> None:
    """Qt objects must be freed on the GUI thread, so the worker must never run the collector."""

    def collect() -> None:
        due = [
            n
            for n, (a, b) in enumerate(zip(gc.get_count(), gc.get_threshold(), strict=True))
            if a > b
        ]
        if due:
            gc.collect(due[-1])

    gc.disable()
    timer = QTimer(application, interval=500)
    timer.timeout.connect(collect)
    timer.start()


def _photograph(window: Window, target: Path) -> None:
    def when_idle() -> None:
        if window.session.is_idle:
            saved = window.grab().save(str(target))
            window.close()
            QApplication.exit(0 if saved and not window.session.failures else 1)

    timer = QTimer(window, interval=300)
    timer.timeout.connect(when_idle)
    timer.start()


def open_window() -> Window:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Shadowbook")
    application.setDesktopFileName("shadowbook")
    application.setWindowIcon(theme.icon("shadowbook"))
    # Painting a table asks Python for every cell, and each call waits its turn behind the worker.
    sys.setswitchinterval(0.0002)
    collect_on_this_thread(application)
    # It would block a window that is already up, and is unsafe to load on the worker.
    importlib.import_module("pyqtgraph")
    preferences = Preferences()
    theme.apply(preferences.theme)
    window = Window(preferences)
    sys.excepthook = lambda _kind, error, _trace: window.session.report(error)
    window.show()
    return window


def run(book: Path | None, page: str, screenshot: Path | None) -> int:
    window = open_window()
    window.session.is_unattended = screenshot is not None
    window.show_page(page)
    QApplication.processEvents()
    window.books.start(book)
    if screenshot:
        _photograph(window, screenshot)
    status = QApplication.exec()
    # At exit PySide frees objects in no set order, and can crash in a half-freed chart.
    sys.excepthook = sys.__excepthook__
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status
