"""Bringing files into the book, and writing its workbook."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from shadowbook.model.errors import Refused, ShadowbookError
from shadowbook.model.words import count
from shadowbook_desktop.books import Books
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.session import Session

if TYPE_CHECKING:
    from shadowbook.book.importing import ImportReport

TABLES = "Tables and zips (*.csv *.txt *.tsv *.xlsx *.xlsm *.xls *.ods *.json *.zip)"
#: For each question that the reader may ask: the keyword that answers it, and the answers.
_QUESTIONS: dict[str | None, tuple[str, str, dict[str, Any]]] = {
    "market": (
        "Are the hourly prices in {} Day-Ahead or real time?",
        "market",
        {"Day-Ahead": "da", "Real time": "rt"},
    ),
    "dates": ("In {}, which day is 03/04?", "day_first", {"March 4": False, "3 April": True}),
    "decimal": (
        "In {}, what does 1,234 mean?",
        "decimal_comma",
        {"About one": True, "About a thousand": False},
    ),
}


class Transfers:
    def __init__(self, session: Session, books: Books) -> None:
        self._session, self._books = session, books
        self.is_sample = False

    def browse(self) -> None:
        self.take(prompts.open_paths(self._session.window, "Import files", TABLES))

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
        self._session.change(
            lambda book, progress, reopen: book.import_files(
                paths, reopen=reopen, progress=progress, **answers
            ),
            self._imported,
            failed=lambda error: self._refused(error, paths, answers),
        )

    def _imported(self, report: ImportReport) -> None:
        from shadowbook_desktop.dialogs.problems import ProblemsDialog

        self._session.said.emit(report.summary)
        if report.warnings:
            ProblemsDialog(self._session.window, report.summary, "good", report.warnings).open()

    def _refused(self, error: ShadowbookError, paths: list[Path], answers: dict[str, Any]) -> None:
        from shadowbook_desktop.dialogs.problems import ProblemsDialog

        window = self._session.window
        if not isinstance(error, Refused):
            self._session.report(error)
            return
        problems = error.problems
        if all(problem.question in _QUESTIONS for problem in problems):
            text, keyword, options = _QUESTIONS[problems[0].question]
            files = ", ".join(p.file for p in problems if p.question == problems[0].question)
            if answer := prompts.choose(window, text.format(files), *options):
                self.bring(paths, **answers, **{keyword: options[answer]})
            return
        headline = f"Nothing was imported, because of {count(len(problems), 'problem')}."
        dialog = ProblemsDialog(window, headline, "bad", problems)
        first = next(
            (problem for problem in problems if problem.question == "mapping"), problems[0]
        )
        dialog.offer("Map this file's columns…", lambda: self.map(paths, first.file, **answers))
        dialog.open()

    def map(self, paths: list[Path], name: str | None = None, **answers: Any) -> None:
        from shadowbook_desktop.dialogs.mapping import MappingDialog

        def ask(sample: Any) -> None:
            dialog = MappingDialog(self._session, sample)
            dialog.saved.connect(lambda: self.bring(paths, **answers))
            dialog.open()

        self._session.run(lambda book, _: book.data.sample(paths, name), ask)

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
