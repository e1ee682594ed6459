"""Opening, making, backing up and restoring books."""

from __future__ import annotations

import gc
import importlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

import shadowbook
from shadowbook.book.backups import dated_backups, may_need_restoring
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.running.discovery import modules_of
from shadowbook.model.running.progress import Progress
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages import PAGES
from shadowbook_desktop.preferences import Preferences, home
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.slices import Slices

if TYPE_CHECKING:
    from shadowbook.book.book import Book

Contents = tuple[list[Span], Span | None, dict[str, str]]


def _contents(book: Book) -> Contents:
    types = {name: resource.type for name, resource in book.resources.items()}
    return book.data.months(), book.data.latest_month(), types


def _load_libraries(progress: Progress) -> None:
    """On the worker, so that no page has to wait for them. None of them may import Qt."""
    modules_of("shadowbook.book")
    importlib.import_module("shadowbook.rules.catalogue").all_charges()


def _loading_pages() -> Iterator[None]:
    """On the GUI thread: PySide crashes if another thread makes its classes while it is in use."""
    for entry in PAGES.values():
        yield
        importlib.import_module(f"shadowbook_desktop.pages.{entry.package}.page")
    gc.freeze()  # they live for good, and would make every full collection slow


class Books(QObject):
    #: The book's title, and whether it is the sample.
    opened = Signal(str, bool)

    def __init__(self, session: Session, preferences: Preferences) -> None:
        super().__init__(session)
        self._session, self._preferences = session, preferences
        self._latest: Span | None = None
        session.book_changed.connect(
            lambda: session.run(lambda book, _: _contents(book), self._adopt, key=self)
        )

    def start(self, path: Path | None) -> None:
        last = [recent for recent in self._preferences.recent_books[:1] if recent.exists()]
        self._session.start(_load_libraries, lambda _: Slices(self).run(_loading_pages()))
        for book in [path] if path else last:
            self.open(book)

    def _adopt(self, contents: Contents) -> None:
        session = self._session
        session.months, latest, session.resources = contents
        if session.span is None or latest != self._latest:  # a new month has just come in
            session.span = self._latest = latest
        session.resource = session.resource if session.resource in session.resources else None
        session.changed.emit()

    def _switch(
        self,
        find: Callable[[Progress], Path],
        create: bool,
        then: Callable[[], object] | None,
        failed: Callable[[ShadowbookError], object] | None = None,
    ) -> None:
        session = self._session

        def work(progress: Progress) -> tuple[Book, str, bool, Contents]:
            book = shadowbook.Book.open(find(progress), create=create)
            return book, book.title, book.is_sample, _contents(book)

        def done(result: tuple[Book, str, bool, Contents]) -> None:
            session.drop_views()
            session.run(lambda old, _: old.close())
            book, title, is_sample, contents = result
            session.book, session.span = book, None
            self._preferences.note_book(book.path)
            self._adopt(contents)
            self.opened.emit(title, is_sample)
            if book.is_read_only:
                session.said.emit("This book is read-only: you can look, but not import or edit.")
            if then:
                then()

        session.start(work, done, failed=failed)

    def open(
        self, path: Path, *, create: bool = False, then: Callable[[], object] | None = None
    ) -> None:
        self._switch(lambda _: path, create, then, partial(self._offer_restore, path))

    def _offer_restore(self, path: Path, error: ShadowbookError) -> None:
        if self._session.is_unattended or not may_need_restoring(path, error):
            self._session.report(error)
        else:
            self._restore(path, f"{error}\n\nYou can restore it from a backup.")

    def open_sample(self) -> None:
        def build(progress: Progress) -> Path:
            from shadowbook.sample.build import build_sample

            return build_sample(home() / "Sample", progress)

        self._switch(build, False, None)

    def new(self, then: Callable[[], object] | None = None) -> None:
        path = prompts.save_path(self._session.window, "Name the new book", "My book", prompts.BOOK)
        if path and path.exists():
            prompts.warn(
                self._session.window,
                f"{path.name} exists, and a book is never replaced. Choose another name.",
            )
        elif path:
            self.open(path, create=True, then=then or partial(self._session.go, "Data", setup=True))

    def browse(self) -> None:
        for path in prompts.open_paths(self._session.window, "Open a book", prompts.BOOK)[:1]:
            self.open(path)

    def back_up(self) -> None:
        session = self._session
        assert session.book
        name = f"{session.book.path.stem} backup"
        if path := prompts.save_path(session.window, "Back up the book", name, prompts.BOOK):
            session.run(
                lambda book, _: book.back_up(path),
                lambda _: session.said.emit(f"Backed up to {path}."),
            )

    def restore(self) -> None:
        book, window = self._session.book, self._session.window
        question = "Replace this book by a backup?"
        for path in (
            [book.path]
            if book
            else prompts.open_paths(window, "Restore which book?", prompts.BOOK)[:1]
        ):
            self._restore(path, question)

    def _restore(self, path: Path, question: str) -> None:
        session, other = self._session, "Choose a backup…"
        latest = {f"Use the backup of {copy.stem[-10:]}": copy for copy in dated_backups(path)[:1]}
        question += " The book as it is now will be kept beside it."
        answer = prompts.choose(session.window, question, *latest, other)
        chosen = [latest[answer]] if answer in latest else []
        if answer == other:
            chosen = prompts.open_paths(session.window, "Restore from a backup", prompts.BOOK)
        if not chosen:
            return
        # Windows cannot move a damaged book aside while it is open.
        left = session.book if session.book and session.book.path == path else None
        if left:
            session.drop_views()
            session.book = None
            self.opened.emit("", False)

        def work(_: Progress) -> Path | None:
            if left:
                left.close()
            return shadowbook.Book.restore_file(path, chosen[0])

        def done(aside: Path | None) -> None:
            said = f"Restored. The replaced book is {aside.name}." if aside else "Restored."
            self.open(path, then=lambda: session.said.emit(said))

        def failed(error: ShadowbookError) -> None:
            session.report(error)
            if left:
                self.open(path)

        session.start(work, done, failed=failed)
