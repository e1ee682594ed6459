"""The book's imports and edits: what each did, undoing it, and what it changed in our figures."""

import pandas as pd

from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.money import money
from shadowbook.model.tables import all_tables
from shadowbook.model.words import count, figure, sentence
from shadowbook.reconcile.changes import ImportEffect
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.pages.invoice.versions import CHANGES, with_periods
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, row, split, tabs
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import FIRST_IMPORT, Page
from shadowbook_desktop.widgets.table import Record, Table

_COUNTS = {"added": "Added", "changed": "Superseded", "withdrawn": "Withdrawn"}
_TALLIES = [fields.tally(title, key) for key, title in _COUNTS.items()]
_IMPORTS = (
    fields.tally("No.", "id"),
    fields.time("When", "at", Grain.HOUR),
    Field("What", "title"),
    *_TALLIES,
    Field(
        "State",
        "undone",
        lambda undone: "Undone" if undone else "In force",
        tone=lambda u: "warn" if u else "muted",
    ),
)
_FILES = (
    Field("File", "name"),
    Field("Kind", "kind"),
    fields.tally("Rows", "rows"),
    *_TALLIES,
    Field("Remarks", "remarks"),
)


def _value(value: object) -> str:
    return figure(value) if isinstance(value, float) else str(value)


_INPUTS = (
    Field("Table", "kind"),
    Field("Of", "of"),
    Field("Time", "time", lambda time: spoken(int(time), Grain.INTERVAL)),
    Field("Column", "column"),
    Field("Before", "before", _value, right=True, blank="blank"),
    Field("After", "after", _value, right=True, blank="blank"),
    fields.tally("Row", "row"),
    Field("File", "file"),
)


class ImportsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self.files = Table("Imports"), Table("Its files")
        self.lines = Table("Lines that moved", "None of our lines in this period moved.")
        self.inputs = Table("Values superseded", "It superseded no value in this period.")
        self.effect = Label("", "heading")
        self.undo = button("Undo", self._toggle, "Its rows stop counting. Nothing is erased")
        self.tabs = tabs(
            {
                "Its files": self.files,
                "Our figures before and after": self.lines,
                "Values it superseded": self.inputs,
            }
        )
        self.tabs.setCornerWidget(self.effect)
        self.tabs.currentChanged.connect(lambda: self._load_effect())
        self.table.picked.connect(self._show_import)
        top = holding(column(row(self.table.filter_box(), None, self.undo), self.table))
        self.set_body(split("imports", {top: 250, self.tabs: 310}, stacked=True))

    def refresh(self) -> None:
        def show(rows: list[Record]) -> None:
            if not rows:
                self.show_empty(FIRST_IMPORT)
            self.table.show_rows(pd.DataFrame(rows[::-1]), _IMPORTS)
            self.table.select_where()

        self.load(
            lambda book, _: [
                vars(record) | {key: sum(getattr(f, key) for f in record.files) for key in _COUNTS}
                for record in book.history()
            ],
            show,
        )

    def _show_import(self, record: Record) -> None:
        titles = {kind: table.title for kind, table in all_tables().items()}
        rows = [
            vars(file)
            | {
                "kind": titles.get(file.kind, file.kind),
                "remarks": " ".join(sentence(r.cause) for r in file.remarks),
            }
            for file in record["files"]
        ]
        self.files.show_rows(pd.DataFrame(rows), _FILES)
        self.undo.setText("Bring it back" if record["undone"] else "Undo this import")
        self._load_effect()

    def _load_effect(self) -> None:
        record, span = self.table.current(), self.session.span
        self.effect.setText("")
        if record and span and self.tabs.currentIndex():
            number = record["id"]
            self.session.run(
                lambda book, p: book.review.import_effect(number, span, p),
                self._show_effect,
                key=self.effect,
            )

    def _show_effect(self, effect: ImportEffect) -> None:
        lines = with_periods(effect.lines, self.session.resource)
        self.effect.setText(f"{count(len(lines), 'line')} moved, by {money(lines['change'].sum())}")
        self.effect.adjustSize()
        self.lines.show_rows(lines, CHANGES)
        self.inputs.show_rows(effect.inputs, _INPUTS)

    def _toggle(self) -> None:
        record = self.table.current()
        if record and (
            record["undone"]
            or prompts.choose(self, f"Undo the import of {record['title']}?", "Undo it")
        ):
            self.session.change(
                lambda book, _, reopen: book.set_undone(
                    record["id"], not record["undone"], reopen=reopen
                )
            )
