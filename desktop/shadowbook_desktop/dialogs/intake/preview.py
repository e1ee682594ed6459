"""What an import would do, sheet by sheet, before it is done."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from shadowbook.book.book import Book
from shadowbook.book.intake.preview import SOURCES, Preview, SheetPreview
from shadowbook.files.mappings.mapping import Correction
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count, listed, sentence
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.dialogs.intake.corrections import Corrections
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import (
    STRETCH,
    Choice,
    Label,
    button,
    column,
    holding,
    named,
    row,
)
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Record, Table

_FACTS = ("Kind", "Resources", "Days", "Unit", "Time zone")
_TONES = {"Has": "bad", "Needs": "bad", "Left": "muted", "Nothing": "muted"}
#: Questions whose answer holds for every file: its words, its keyword, and the answers.
_QUESTIONS: dict[str | None, tuple[str, str, dict[str, Any]]] = {
    "market": (
        "Are the hourly prices in {} Day-Ahead or real time?",
        "market",
        {"Day-Ahead": "da", "Real time": "rt"},
    ),
    "second_sale": (
        "{} has a capacity sale for a month and auction that already have one. What is it?",
        "second_sale",
        {"Another sale": "add", "A correction": "replace"},
    ),
    "dates": ("In {}, which day is 03/04?", "day_first", {"March 4": False, "3 April": True}),
    "decimal": (
        "In {}, what does 1,234 mean?",
        "decimal_comma",
        {"About one": True, "About a thousand": False},
    ),
}


def _tone(effect: str) -> str:
    replaces = "replaces" in effect.lower() or "withdraws" in effect.lower()
    return "warn" if replaces else _TONES.get(effect.split()[0], "")


_FIELDS = (
    Field("File or sheet", "name"),
    *(Field(title, title) for title in _FACTS),
    Field("What it does", "effect", tone=_tone, is_never_cut=True),
)


class PreviewDialog(Form):
    #: The keywords for `import_files`.
    confirmed = Signal(object)
    #: The key of a sheet whose columns are to be mapped.
    to_map = Signal(str)

    def __init__(self, session: Session, paths: list[Path], **answers: Any) -> None:
        super().__init__(session.window, "Before importing", 1200, 640)
        self._session, self._paths = session, paths
        self.answers: dict[str, Any] = {"corrections": {}, **answers}
        self._sheet: SheetPreview | None = None
        self._mappings: list[str] = []
        self.banner, self.table = Label(wrap=True), Table("Files")
        self.details = named(
            QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Notes and faults"
        )
        self.corrections: Corrections | None = None
        self.source = Choice("Whose record", self.look).offer(
            SOURCES.items(),
            answers.get("source"),
        )
        self.left_out = QCheckBox("Leave this one out")
        self.left_out.clicked.connect(lambda skip: self.correct(replace(self._said, skip=skip)))
        self._map = button("Map its columns…", self._ask_to_map)
        self._whose = holding(row("These files are", self.source))
        self._facts = column(row(self.left_out, self._map, STRETCH))
        self.table.picked.connect(self._show_sheet)
        self.confirm = self.add_button("Import", self._confirm)
        self.confirm.setDefault(True)
        lower = holding(row(self._facts, self.details, grow=self.details))
        lower.setFixedHeight(270)
        self.set_body(
            column(
                row(self.banner, self._whose, grow=self.banner), self.table, lower, grow=self.table
            )
        )
        self.finished.connect(lambda: session.forget(self))
        self.look()

    @property
    def _said(self) -> Correction:
        said: Correction = self.answers["corrections"].get(
            self._sheet and self._sheet.key, Correction()
        )
        return said

    def correct(self, said: Correction, key: str = "") -> None:
        key = key or (self._sheet.key if self._sheet else "")
        self.answers["corrections"] = self.answers["corrections"] | {key: said}
        self.look()

    def look(self) -> None:
        paths, answers = self._paths, self.answers | {"source": self.source.value}

        def work(book: Book, progress: Progress) -> tuple[Preview, list[str]]:
            titles = [mapping.title for mapping in book.data.mappings()]
            return book.imports.preview(paths, progress=progress, **answers), titles

        self.confirm.setEnabled(False)
        self.banner.announce("Reading the files…", "muted")
        self._session.run(work, lambda found: self._show(*found), key=self, failed=self._failed)

    def _failed(self, error: ShadowbookError) -> None:
        self.banner.announce(str(error), "bad")

    def _has_asked(self, preview: Preview) -> bool:
        asking = [problem for problem in preview.every_problem if problem.question in _QUESTIONS]
        if not asking:
            return False
        text, keyword, options = _QUESTIONS[asking[0].question]
        files = listed(
            dict.fromkeys(p.file for p in asking if p.question == asking[0].question), most=3
        )
        if answer := prompts.choose(self, text.format(files), *options):
            self.answers[keyword] = options[answer]
            self.look()
        return bool(answer)

    def _show(self, preview: Preview, mappings: list[str]) -> None:
        if self._has_asked(preview):
            return
        self._mappings = mappings
        sheets, is_faulty = preview.in_brief(), bool(preview.every_problem)
        is_risky = bool(preview.replaces or preview.closed_months)
        words = [
            preview.summary,
            *(
                sentence(str(p))
                for p in (*preview.problems, *preview.notes)[:3]
                if p in preview.problems or "not a table" in p.cause
            ),
        ]
        if preview.strangers and not is_faulty:
            words.append(f"You can set up {listed(preview.strangers, most=3)} next.")
        self.banner.announce(
            " ".join(words), "bad" if is_faulty else "warn" if is_risky else "good"
        )
        self.confirm.setEnabled(not is_faulty)
        replacing = f"Replace {count(preview.replaces, 'row')} and import"
        self.confirm.setText(replacing if preview.replaces else "Import")
        self.confirm.setDefault(not is_risky)
        self._whose.setVisible(preview.may_be_nyisos)
        rows = [
            {"sheet": sheet, "key": sheet.key, "name": sheet.file.name, "effect": sheet.effect}
            | {title: sheet.facts[title].value if title in sheet.facts else "" for title in _FACTS}
            for sheet in sheets
        ]
        last = self._sheet
        self.table.show_rows(pd.DataFrame(rows), _FIELDS)
        unsettled = [sheet.key for sheet in sheets if sheet.problems]
        if (
            not last
            or (unsettled and last.key not in unsettled)
            or not self.table.select_where(key=last.key)
        ):
            self.table.select_where()
        for widget in (self._map, self.left_out):
            widget.setEnabled(bool(sheets))

    def _show_sheet(self, record: Record) -> None:
        self._sheet = sheet = record["sheet"]
        if self.corrections:
            self.corrections.hide()
            self.corrections.deleteLater()
        resources, key = list(self._session.resources), sheet.key
        self.corrections = Corrections(
            sheet, self._said, resources, self._mappings, lambda said: self.correct(said, key)
        )
        self.corrections.setEnabled(bool(key))
        self._facts.insertWidget(0, self.corrections, 1)
        self.left_out.setChecked(self._said.skip)
        self.left_out.setVisible(bool(key))
        self._map.setVisible(bool(key))
        self.details.setPlainText("\n".join(sheet.remarks) or "Nothing else to note.")

    def _ask_to_map(self) -> None:
        if self._sheet:
            self.to_map.emit(self._sheet.key)

    def _confirm(self) -> None:
        self.confirmed.emit(self.answers | {"source": self.source.value})
        self.accept()
