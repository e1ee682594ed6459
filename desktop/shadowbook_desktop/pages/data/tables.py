"""Each of the book's tables, with the file and row of every value."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.book.desks.data_desk import Listing, cell_as_typed, save_table
from shadowbook.model.columns import Column, Table, Type
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.rows import Rows
from shadowbook.model.running.progress import Progress
from shadowbook.model.tables import all_tables
from shadowbook.model.words import count, listed
from shadowbook_desktop.dialogs import prompts
from shadowbook_desktop.dialogs.intake.setup import open_setup
from shadowbook_desktop.pages.data.editor import MOST_EDITED_ROWS, RowEditor
from shadowbook_desktop.pages.data.kinds import Kinds
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets import table as tables
from shadowbook_desktop.widgets.basics import Label, button, column, holding, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page


def _field(declared: Column) -> Field:
    if declared.type is Type.PERIOD:
        return Field(declared.title, "period_text", sort_key=declared.name)
    if declared.type is Type.NUMBER and declared.name != "version":
        return replace(fields.number(declared.title, declared.name, 6), blank="")
    if declared.type is Type.CHOICE:
        return fields.titled(declared.title, declared.name, lambda name: name.replace("_", " "))
    return Field(declared.title, declared.name, partial(cell_as_typed, declared))


def _laid_out(listing: Listing) -> tuple[pd.DataFrame, list[Field]]:
    rows = listing.rows
    shown = [
        c
        for c in rows.table.columns
        if c.required or (c.name in rows and pd.notna(rows[c.name]).any())
    ]
    frame = pd.DataFrame({c.name: pd.Series(rows[c.name], dtype=c.dtype) for c in shown})
    frame = frame.assign(position=np.arange(len(rows)), row=rows["row"])
    frame["file"] = pd.Series(rows["file_id"]).map(listing.files).astype(object)
    if "grain" in rows.table:
        frame["period_text"] = [
            *map(iso, rows.times.tolist(), map(Grain, rows["grain"].astype(int).tolist()))
        ]
    return frame, [*map(_field, shown), fields.tally("Row", "row"), Field("From file", "file")]


class TablesTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.kinds, self.table = Kinds(), tables.Table("Rows")
        self.kinds.picked.connect(self.invalidate)
        self.about = Label("", "muted", wrap=True)
        self.table.opened.connect(self._open)
        self._editing = (
            button("Add…", self.add),
            button("Edit…", self.edit, "Edit the selected rows"),
            button("Remove…", self.remove),
        )
        controls = row(
            self.table.filter_box(),
            *self._editing,
            None,
            button("Blank template…", self.save_template),
            button("Export…", self.export),
        )
        self.set_body(
            split(
                "tables", {self.kinds: 240, holding(column(controls, self.table, self.about)): 950}
            )
        )
        self._rows = Rows.empty(self.declared)
        self._wanted: dict[str, Any] = {}

    @property
    def declared(self) -> Table:
        return all_tables()[self.kinds.kind]

    def reveal(self, **what: Any) -> None:
        """`kind`, and optionally the `resource`, `span` and `row` to show, or `add`."""
        self.kinds.pick(what["kind"])
        self._wanted = what
        self.invalidate()
        if what.get("add"):
            self.add()

    def refresh(self) -> None:
        kind, wanted, self._wanted = self.declared.kind, self._wanted, {}
        span = wanted["span"].padded(0, 0) if "span" in wanted else self.session.span or Span(0, 1)
        resource = wanted.get("resource", self.session.resource)

        def work(
            book: Book, progress: Progress
        ) -> tuple[Listing, set[str], pd.DataFrame, list[Field]]:
            listing = book.data.listing(kind, span, resource)
            return listing, book.data.kinds_held(), *_laid_out(listing)

        self.load(work, lambda result: self._show(*result, wanted.get("row")))

    def _show(
        self,
        listing: Listing,
        held: set[str],
        frame: pd.DataFrame,
        shown: list[Field],
        row: int | None,
    ) -> None:
        self._rows, declared = listing.rows, listing.rows.table
        self.kinds.show_held(held)
        needed = listed(c.name for c in declared.columns if c.required)
        self.table.empty = f"No rows in this period. Import a file with the columns {needed}."
        self.table.show_rows(frame, shown)
        self.table.select_where(row=row)
        self.about.setText(f"{declared.about} {count(len(frame), 'row')}. {listing.note}")
        for each in self._editing:
            each.setEnabled(not declared.public)

    def _open(self, record: tables.Record) -> None:
        if self.declared.kind == "resources":
            open_setup(self.session, record["resource"])
        else:
            self.edit()

    def _selected(self) -> Rows:
        return self._rows.take(self.table.selection()["position"].to_numpy())

    def _edit(self, rows: Rows) -> RowEditor | None:
        if len(rows) > MOST_EDITED_ROWS:
            prompts.warn(
                self, f"Select at most {MOST_EDITED_ROWS:,} rows, or import a corrected file."
            )
            return None
        editor = RowEditor(self.session, rows)
        editor.open()
        return editor

    def edit(self) -> RowEditor | None:
        rows = self._selected() if len(self._rows) else self._rows
        if not len(rows) and not self.declared.public:
            prompts.warn(self, "Select the rows to edit first, or choose Add.")
        return self._edit(rows) if len(rows) and not self.declared.public else None

    def add(self) -> RowEditor | None:
        return self._edit(Rows.empty(self.declared))

    def remove(self) -> None:
        rows = self._selected()
        question = f"Withdraw {count(len(rows), 'row')}? The Imports tab can undo it."
        if len(rows) and prompts.choose(self, question, "Withdraw"):
            self.session.change(
                lambda book, _, reopen: book.data.edit(rows.table.kind, [], rows, reopen=reopen)
            )

    def _save(self, title: str, rows: Rows | None) -> None:
        declared = self.declared
        if path := prompts.save_path(self, title, declared.kind, prompts.WORKBOOK, prompts.CSV):
            self.session.save(path, lambda *_: save_table(path, declared.kind, rows))

    def save_template(self) -> None:
        self._save("Save a blank template", None)

    def export(self) -> None:
        self._save("Export these rows", self._rows)
