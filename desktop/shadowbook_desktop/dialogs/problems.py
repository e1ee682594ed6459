"""Every problem or remark of an import, by file, row and column."""

from collections.abc import Callable

import pandas as pd
from PySide6.QtWidgets import QWidget

from shadowbook.model.errors import Problem
from shadowbook.model.words import sentence
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, column
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table

_FIELDS = (
    Field("File", "file"),
    fields.tally("Row", "row"),
    Field("Column", "column"),
    Field("What was found", "cause", sentence),
)


class ProblemsDialog(Form):
    def __init__(self, parent: QWidget, headline: str, tone: str, problems: list[Problem]) -> None:
        super().__init__(parent, "Import", 940, 420)
        banner, whole = Label(wrap=True), Label(wrap=True)
        banner.announce(headline, tone)
        self.table = Table("Problems")
        self.table.picked.connect(lambda row: whole.setText(sentence(row["cause"])))
        self.table.show_rows(pd.DataFrame([vars(problem) for problem in problems]), _FIELDS)
        self.table.select_where()
        self.set_body(column(banner, self.table, whole, grow=self.table), "Close")

    def offer(self, text: str, action: Callable[[], object]) -> None:
        self.add_button(text, action).clicked.connect(self.accept)
