"""The map from NYISO's labels and billing codes to our charges."""

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem

from shadowbook.model.words import count
from shadowbook.rules.catalogue import AS_BILLED, all_charges, title_of
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, named, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (
    Field("Label or code", "label"),
    fields.tally("Lines", "lines"),
    fields.money("Latest versions", "cents"),
    Field(
        "Map",
        "is_mapped",
        lambda mapped: "Mapped" if mapped else "No map yet",
        tone=lambda m: "muted" if m else "bad",
    ),
    Field(
        "Stands for",
        "charges",
        lambda names: "Taken as billed" if names == AS_BILLED else title_of(names),
    ),
)


class LabelsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self.summary = Table("Statement labels"), Label("", "heading")
        self.table.picked.connect(self._show_label)
        self.charges, self._label = (
            named(QListWidget(), "Charges"),
            Label("", "heading", wrap=True),
        )
        for name, charge in all_charges().items():
            item = QListWidgetItem(charge.title, self.charges)
            item.setData(Qt.ItemDataRole.UserRole, name)
        self.reverse = QCheckBox("The statement has the opposite sign")
        hint = Label(
            "Tick each charge that it adds up. With none, it is taken as billed.",
            "muted",
            wrap=True,
        )
        editor = column(
            self._label, hint, self.charges, self.reverse, button("Save the map", self.save)
        )
        listing = column(row(self.summary, self.table.filter_box(), grow=self.summary), self.table)
        self.set_body(split("labels", {holding(listing): 820, holding(editor): 340}))

    def _items(self) -> list[QListWidgetItem]:
        return [self.charges.item(n) for n in range(self.charges.count())]

    def refresh(self) -> None:
        self.load(lambda book, _: book.data.statement_labels(), self._show)

    def _show(self, labels: pd.DataFrame) -> None:
        if not len(labels):
            self.show_empty("Import a statement. Its labels and billing codes will be listed here.")
            return
        self.summary.setText(f"{count(int((~labels['is_mapped']).sum()), 'label')} with no map yet")
        self.table.show_rows(labels.assign(cents=(labels["dollars"] * 100).round()), _FIELDS)
        self.table.select_where()

    def _show_label(self, label: Record) -> None:
        self._label.setText(label["label"])
        self.reverse.setChecked(label["reverse_sign"])
        for item in self._items():
            ticked = item.data(Qt.ItemDataRole.UserRole) in label["charges"].split("+")
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    def save(self) -> None:
        names = [
            i.data(Qt.ItemDataRole.UserRole)
            for i in self._items()
            if i.checkState() == Qt.CheckState.Checked
        ]
        entry = {
            "label": self._label.text(),
            "charges": "+".join(names) or AS_BILLED,
            "reverse_sign": "yes" * self.reverse.isChecked(),
        }
        self.session.change(
            lambda book, _, reopen: book.data.edit("labels", [entry], reopen=reopen)
        )
