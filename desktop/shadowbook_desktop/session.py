"""The open book, the period and resource in view, and the one thread that works on the book."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from shadowbook.crash_log import log_unexpected
from shadowbook.model.errors import Cancelled, MonthClosed, ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.dialogs import prompts

if TYPE_CHECKING:
    from shadowbook.book.book import Book

T = TypeVar("T")


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[ShadowbookError], object] | None
    key: Hashable
    cancelled: bool = False
    #: A newer job with the same key has taken its place, so its outcome is of no interest.
    superseded: bool = False
    is_change: bool = False
    #: It has reported progress, as no short edit does.
    is_long: bool = False


class Session(QObject):
    #: The book, its data, the period, the resource or the theme changed: pages must redraw.
    changed = Signal()
    #: The book's data changed, so the pickers must be filled again.
    book_changed = Signal()
    progressed = Signal(float, str)
    busy = Signal(bool)
    #: A line for the status bar.
    said = Signal(str)
    #: The book is about to be left, so what is half typed must be saved now.
    leaving = Signal()
    #: A file has been written.
    saved = Signal(Path)
    #: A page's title, and the keywords for its `reveal`.
    navigated = Signal(str, dict)
    _finished = Signal(object, object, object)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.window = window
        self.book: Book | None = None
        #: The month or day in view; None while the book has no dated data.
        self.span: Span | None = None
        #: The resource in view; None for all.
        self.resource: str | None = None
        #: Each resource's type, by name.
        self.resources: dict[str, str] = {}
        self.months: list[Span] = []
        self.failures = 0
        #: Nobody is there to close a message, so errors are printed.
        self.is_unattended = False
        self._jobs: list[_Job] = []
        self._worker = ThreadPoolExecutor(1, "shadowbook-worker")
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def month(self) -> Span | None:
        """Of a longer period, the last month that has data."""
        months = self.span.months() if self.span else []
        return next(
            (m for m in reversed(months) if m in self.months), months[-1] if months else None
        )

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    @property
    def is_importing(self) -> bool:
        """Whether a long change to the book is under way, which closing would throw away."""
        return any(job.is_change and job.is_long for job in self._jobs)

    def choose(self, span: Span | None, resource: str | None) -> None:
        if (span, resource) != (self.span, self.resource):
            self.span, self.resource = span, resource
            self.changed.emit()

    def go(self, page: str, **what: Any) -> None:
        self.navigated.emit(page, what)

    def run(
        self,
        work: Callable[[Book, Progress], T],
        done: Callable[[T], object] | None = None,
        *,
        key: Hashable = None,
        failed: Callable[[ShadowbookError], object] | None = None,
    ) -> None:
        """Do `work` on the worker, then `done` here. A job replaces any earlier one with its key.

        `work` must touch no widget. A failure is shown in a message, unless `failed` takes it.
        """
        if (book := self.book) is not None:
            self.start(lambda progress: work(book, progress), done, key=key, failed=failed)

    def change(
        self,
        work: Callable[[Book, Progress, bool], T],
        done: Callable[[T], object] | None = None,
        *,
        failed: Callable[[ShadowbookError], object] | None = None,
        reopen: bool = False,
    ) -> None:
        """Run work that alters the book, and redraw. Its last argument reopens a closed month."""

        def finished(result: T) -> None:
            self.book_changed.emit()
            if done:
                done(result)

        def refused(error: ShadowbookError) -> None:
            if not isinstance(error, MonthClosed):
                (failed or self.report)(error)
            elif prompts.choose(self.window, str(error), "Change it anyway"):
                self.change(work, done, failed=failed, reopen=True)

        if self.book is not None:
            self.run(lambda book, progress: work(book, progress, reopen), finished, failed=refused)
            self._jobs[-1].is_change = True

    def save(self, path: Path, work: Callable[[Book, Progress], object]) -> None:
        """Run work that writes a file, and say so when it has."""

        def done(_: object) -> None:
            self.said.emit(f"Wrote {path}.")
            self.saved.emit(path)

        self.run(work, done)

    def forget(self, key: Hashable) -> None:
        """Cancel the jobs with this key, and drop their outcome."""
        for job in self._jobs:
            if key is not None and job.key == key:
                job.cancelled = job.superseded = True

    def start(
        self,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        *,
        key: Hashable = None,
        failed: Callable[[ShadowbookError], object] | None = None,
    ) -> None:
        """The same as `run`, for work that needs no open book."""
        self.forget(key)
        self._jobs.append(job := _Job(work, done, failed, key))
        self.busy.emit(True)
        self._worker.submit(self._work, job)

    def _work(self, job: _Job) -> None:
        def progress(share: float, doing: str) -> None:
            if job.cancelled:
                raise Cancelled
            job.is_long = True
            self.progressed.emit(share, doing)

        try:
            if job.cancelled:
                raise Cancelled
            self.progressed.emit(0, "Working")
            self._finished.emit(job, job.work(progress), None)
        except Exception as error:
            self._finished.emit(job, None, error)

    def _deliver(self, job: _Job, result: Any, error: Exception | None) -> None:
        try:
            if job.superseded:
                return
            if isinstance(error, ShadowbookError) and job.failed:
                job.failed(error)
            elif error is not None:
                self.report(error)
            elif job.done:
                job.done(result)
        finally:
            self._jobs.remove(job)
            self.busy.emit(bool(self._jobs))

    def report(self, error: BaseException) -> None:
        if isinstance(error, Cancelled):
            self.said.emit(str(error))
            return
        self.failures += 1
        text = str(error) if isinstance(error, ShadowbookError) else log_unexpected(error)
        if self.is_unattended:
            print(text)
        else:
            prompts.warn(self.window, text)

    def cancel(self) -> None:
        for job in self._jobs:
            job.cancelled = True

    def drop_views(self) -> None:
        """Forget what pages had asked for, since it is about a book that is being left."""
        self.leaving.emit()
        for job in self._jobs:
            self.forget(job.key)

    def close(self) -> None:
        """Stop long work, let short edits finish, and close the book."""
        self.drop_views()
        for job in self._jobs:
            job.cancelled |= job.is_long
            job.superseded = True
        self._worker.shutdown()
        if self.book:
            self.book.keep_dated_backup()
            self.book.close()
            self.book = None
