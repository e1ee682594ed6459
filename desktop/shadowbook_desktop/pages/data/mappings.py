"""The column mappings that this book has saved."""

import pandas as pd

from shadowbook.files.mappings.mapping import SHAPES, Mapping
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, button, column, row
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    Field("Name", "name"),
    Field("Kind", "kind"),
    Field("Shape", "shape"),
    Field("Applies to files with these headings", "headings"),
)


class MappingsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table = Table(
            "Mappings",
            "None yet. Map an export whose columns are not ours, and it is read that way from "
            "then on.",
        )
        about = Label(
            "A saved mapping is applied to a file with its headings, unless that file says that it "
            "is something else.",
            "muted",
        )
        buttons = (button("Map a file…", lambda: session.go("Map")), button("Forget", self.forget))
        self.set_body(column(row(about, None, *buttons), self.table))

    def refresh(self) -> None:
        self.load(lambda book, _: book.data.mappings(), self._show)

    def _show(self, mappings: tuple[Mapping, ...]) -> None:
        rows = [
            {
                "mapping": m,
                "name": m.title,
                "kind": m.table.title,
                "shape": SHAPES.get(m.shape, ""),
                "headings": ", ".join(m.headings),
            }
            for m in mappings
        ]
        self.table.show_rows(pd.DataFrame(rows), _FIELDS)

    def forget(self) -> None:
        if chosen := self.table.current():
            self.session.change(lambda book, *_: book.data.forget_mapping(chosen["mapping"]))
