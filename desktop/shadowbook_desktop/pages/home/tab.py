"""What the parts of the home page share: a year's work, which gives way to any other page."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtGui import QHideEvent

from shadowbook.book.book import Book
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.widgets.page import Page

T = TypeVar("T")


class YearTab(Page):
    manual = "year"
    _is_loading = False

    def load_year(
        self, work: Callable[[Book, Span, str | None, Progress], T], done: Callable[[T], object]
    ) -> None:
        """`work` is given the months to show, and the resource in view."""
        span, resource = self.session.span, self.session.resource

        def loaded(result: T) -> None:
            self._is_loading = False
            done(result)

        if span and self.session.resources:
            self._is_loading = True
            self.load(
                lambda book, progress: work(
                    book, book.summary.year_around(span), resource, progress
                ),
                loaded,
            )

    def hideEvent(self, event: QHideEvent) -> None:
        """The book keeps each month that is done, so the work goes on from there later."""
        super().hideEvent(event)
        if self._is_loading and not event.spontaneous():
            self._is_loading = False
            self.session.forget(self)
            self.invalidate()
