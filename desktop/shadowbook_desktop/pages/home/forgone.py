"""Money left on the table, largest first, each with its cure and its working."""

from typing import Any

import pandas as pd

from shadowbook.forgone.ranking import Forgone, LeftOnTable
from shadowbook.model.market_time import Grain, Span
from shadowbook_desktop.pages.home.tab import YearTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, column, holding, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table

_RANKED = (
    fields.money("Left", "cents"),
    Field("Resource", "resource"),
    Field("How", "title"),
    Field("When", "when"),
)
_WORKING = (
    Field("Period", "period", sort_key="start", is_never_cut=True),
    Field("Charge", "title"),
    fields.money("As settled", "settled"),
    fields.money("Otherwise", "otherwise"),
    fields.money("Left", "cents"),
)


class ForgoneTab(YearTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.verdict, self.notes = Label("", "heading", wrap=True), Label("", "muted", wrap=True)
        self.table = Table("Money left on the table", "Settling each month again…")
        self.table.picked.connect(lambda row: self._explain(row["forgone"]))
        self.cure, self.method = Label(wrap=True), Label("", "muted", wrap=True)
        self.working = Table("The lines that would have moved")
        self.working.opened.connect(self._open)
        self._detail = holding(column(self.cure, self.method, self.working, grow=self.working))
        body = split("forgone", {self.table: 650, self._detail: 520})
        self.set_body(column(self.verdict, body, self.notes, grow=body))

    def refresh(self) -> None:
        self.load_year(
            lambda book, year, name, step: book.summary.left_on_table(year, name, progress=step),
            self._show,
        )

    def _show(self, left: LeftOnTable) -> None:
        self.verdict.setText(left.verdict)
        self.notes.setText(" ".join(left.notes))
        self.notes.setVisible(bool(left.notes))
        self._detail.setVisible(bool(left.ranked))
        self.table.empty = "No bid, output or sale that we look at cost anything."
        rows = [(f.cents, f.resource, f.chance.title, f.when, f) for f in left.ranked]
        frame = pd.DataFrame(rows, columns=["cents", "resource", "title", "when", "forgone"])
        self.table.show_rows(frame, _RANKED)
        self.table.select_where()

    def _explain(self, forgone: Forgone) -> None:
        self.cure.setText(forgone.chance.cure)
        self.method.setText(f"How it is priced: {forgone.chance.method} {forgone.note}".strip())
        self.working.show_rows(forgone.working(), _WORKING)

    def _open(self, line: dict[str, Any]) -> None:
        self.session.go("Capacity" if line["grain"] == Grain.MONTH else "Traces")
        self.session.choose(Span.around(line["start"], Grain(line["grain"])), line["resource"])
