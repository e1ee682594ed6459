"""Bringing files into the book, and writing its workbook."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count
from shadowbook_desktop.books import Books
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.session import Session

if TYPE_CHECKING:
    from shadowbook.book.book import Book

TABLES = "Tables and zips (*.csv *.txt *.tsv *.xlsx *.xlsm *.xls *.ods *.json *.zip)"


def _dialogs(module: str) -> Any:
    """They load pandas, which the window does not wait for at start-up."""
    return importlib.import_module(f"shadowbook_desktop.dialogs.intake.{module}")


class Transfers:
    def __init__(self, session: Session, books: Books) -> None:
        self._session, self._books = session, books
        self.is_sample = False
        books.opened.connect(lambda *_: self._mention_inbox())

    def browse(self, paths: list[Path] | None = None) -> None:
        self.take(paths or prompts.open_paths(self._session.window, "Import files", TABLES))

    def browse_folder(self) -> None:
        self.take(prompts.open_folder(self._session.window, "Import a folder"))

    def take(self, paths: list[Path]) -> None:
        """Files that were chosen or dropped. A book among them is opened."""
        if not paths:
            return
        if paths[0].suffix == ".shadowbook":
            self._books.open(paths[0])
            return
        new, here = "Start a new book", "Import here"
        question = "This is the sample book, whose data is made up. Where should these files go?"
        choice = (
            prompts.choose(self._session.window, question, new, here) if self.is_sample else here
        )
        if self._session.book is None or choice == new:
            self._books.new(then=lambda: self.bring(paths))
        elif choice:
            self.bring(paths)

    def bring(self, paths: list[Path], **answers: Any) -> None:
        """Show what they would do, and import them if the user agrees."""
        dialog = _dialogs("preview").PreviewDialog(self._session, paths, **answers)
        dialog.confirmed.connect(lambda agreed: self._import(paths, agreed))
        dialog.to_map.connect(lambda key: self.map(paths, key, then=dialog.correct))
        dialog.open()

    def _import(self, paths: list[Path], answers: dict[str, Any]) -> None:
        def work(book: Book, progress: Progress, reopen: bool) -> tuple[str, bool]:
            known = book.setup.strangers()
            report = book.import_files(paths, reopen=reopen, progress=progress, **answers)
            return report.summary, not set(book.setup.strangers()) <= set(known)

        def done(result: tuple[str, bool]) -> None:
            self._session.said.emit(result[0])
            if result[1]:
                _dialogs("setup").open_setup(self._session)

        self._session.change(work, done)

    def map(
        self, paths: list[Path], key: str | None = None, then: Callable[..., object] | None = None
    ) -> None:
        """`then` is given the correction that the mapping amounts to, and the sheet's key."""

        def preview(said: object, sheet: str) -> None:
            self.bring(paths, corrections={sheet: said})

        def ask(sample: Any) -> None:
            dialog = _dialogs("mapping").MappingDialog(self._session, sample)
            dialog.saved.connect(then or preview)
            dialog.open()

        self._session.run(lambda book, _: book.data.sample(paths, key), ask)

    def _mention_inbox(self) -> None:
        def say(new: list[Path]) -> None:
            if new:
                files = count(len(new), "new file")
                self._session.said.emit(f"The inbox has {files}. The Data page offers them.")

        self._session.run(lambda book, _: book.imports.new_in_inbox(), say, key=self)

    def browse_to_map(self) -> None:
        if paths := prompts.open_paths(
            self._session.window, "Import with a column mapping", TABLES
        ):
            self.map(paths)

    def export(self, *, live: bool = False, version: float | None = None) -> None:
        session = self._session
        if session.book is None or (span := session.span) is None:
            prompts.warn(session.window, "There is nothing to export yet. Import a month's files.")
            return
        name = f"{session.book.path.stem} {span}"
        if path := prompts.save_path(session.window, "Export the workbook", name, prompts.WORKBOOK):
            session.save(
                path,
                lambda book, progress: book.export(
                    span, path, version, live=live, progress=progress
                ),
            )
