"""What every page, and every tab of a page, has in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedLayout, QWidget

from shadowbook.model.errors import Cancelled, ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import STRETCH, Label, button, column, holding, row

if TYPE_CHECKING:
    from shadowbook.book.book import Book

T = TypeVar("T")
FIRST_IMPORT = (
    "Drop a month's files on this window: your schedules and meter data, NYISO's price files, and "
    "the invoice.\nThe Data page lists what a month needs, and where to get it."
)
NO_RESOURCES = (
    "The book has data, but no resources yet, so nothing can be settled.\nSet them up, or import a "
    "file with the columns resource, type and ptid."
)


class Page(QWidget):
    """It draws itself in `refresh`, which runs only when it is in view and out of date."""

    #: The page of the manual that F1 opens.
    manual = "first-month"

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._is_stale = session, True
        self._advice = Label("", "muted", wrap=True)
        self._advice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._import = button("Import files…", lambda: session.go("Import"))
        self._set_up = button("Set up resources…", lambda: session.go("Data", setup=True))
        self._onward = button("", lambda: session.go(self._onward.text().removesuffix(" ›")))
        self._again = button("Try again", self.invalidate)
        self._stack = QStackedLayout(self)
        buttons = row(STRETCH, self._import, self._onward, self._set_up, self._again, STRETCH)
        self._stack.addWidget(holding(column(STRETCH, self._advice, buttons, STRETCH)))
        session.changed.connect(self.invalidate)

    def set_body(self, body: QWidget | QLayout) -> None:
        self._stack.addWidget(holding(body) if isinstance(body, QLayout) else body)
        self._stack.setCurrentIndex(1)

    def show_empty(self, advice: str, *, failed: bool = False, page: str = "") -> None:
        """In place of the body, say what to import next. The next refresh brings the body back.

        With a `page`, the next step is there and is no import.
        """
        self._advice.setText(advice)
        self._import.setVisible(not failed and not page)
        self._onward.setText(f"{page} ›")
        self._onward.setVisible(bool(page))
        self._set_up.setVisible(not failed and not self.session.resources)
        self._again.setVisible(failed)
        self._stack.setCurrentIndex(0)

    @property
    def advice(self) -> str:
        return "" if self._stack.currentIndex() else self._advice.text()

    def load(self, work: Callable[[Book, Progress], T], done: Callable[[T], object]) -> None:
        """Fetch what the page shows. A newer load replaces it, and a failure is shown in place."""

        def failed(error: ShadowbookError) -> None:
            self.show_empty(
                "Cancelled." if isinstance(error, Cancelled) else str(error), failed=True
            )

        self.session.run(work, done, key=self, failed=failed)

    def refresh(self) -> None:
        """Read the session's book, period and resource, and draw."""

    def reveal(self, **what: Any) -> None:
        """Bring something into view, as another page asked with `session.go`."""

    def invalidate(self) -> None:
        self._is_stale = True
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        if self._is_stale and self.session.book is not None:
            self._is_stale = False
            self._stack.setCurrentIndex(1)
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()
