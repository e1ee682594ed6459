"""The map from NYISO's labels and billing codes to our charges."""

from functools import partial

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QListWidget, QListWidgetItem

from shadowbook.book.intake.labels import charges_by_group
from shadowbook.model.words import count, listed
from shadowbook.rules.catalogue import AS_BILLED
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets import fields
from shadowbook_desktop.widgets.basics import Label, button, column, holding, named, row, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

_TONES = {"No map yet": "bad", "Suggested": "warn"}
_FIELDS = (
    Field("Label or code", "label"),
    fields.tally("Lines", "lines"),
    fields.money("Latest versions", "cents"),
    Field("Map", "state", tone=lambda state: _TONES.get(state, "muted")),
    Field("Stands for", "words"),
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
        groups = QGridLayout()
        self.groups = {}
        for n, (group, titles) in enumerate(charges_by_group().items()):
            tip = f"Map the label to all of: {', '.join(titles.values())}"
            self.groups[group] = button(group, partial(self._map_to, list(titles)), tip)
            groups.addWidget(self.groups[group], n // 3, n % 3)
            for name, title in titles.items():
                QListWidgetItem(title, self.charges).setData(Qt.ItemDataRole.UserRole, name)
        self.accept = button("Accept the suggestions", self._accept)
        self.reverse = QCheckBox("The statement has the opposite sign")
        hint = Label(
            "Click a whole group, or tick each charge that it adds up. With none, it is taken as "
            "billed.",
            "muted",
            wrap=True,
        )
        editor = column(
            self._label, hint, groups, self.charges, self.reverse, button("Save the map", self.save)
        )
        listing = column(
            row(self.summary, self.accept, self.table.filter_box(), grow=self.summary), self.table
        )
        self.set_body(split("labels", {holding(listing): 760, holding(editor): 400}))

    def _items(self) -> list[QListWidgetItem]:
        return [self.charges.item(n) for n in range(self.charges.count())]

    def refresh(self) -> None:
        self.load(lambda book, _: book.data.statement_labels(), self._show)

    def _show(self, labels: pd.DataFrame) -> None:
        if not len(labels):
            self.show_empty("Import a statement. Its labels and billing codes will be listed here.")
            return
        waiting = (
            (~labels["is_mapped"], "with no map yet"),
            (labels["is_suggested"], "to confirm"),
        )
        said = listed(
            f"{count(int(of.sum()), 'label')} {words}" for of, words in waiting if of.any()
        )
        self.summary.setText(said or "Every label has a map")
        self.accept.setVisible(bool(labels["is_suggested"].any()))
        states = np.where(labels["is_mapped"], "Mapped", "No map yet")
        states = np.where(labels["is_suggested"], "Suggested", states)
        self.table.show_rows(
            labels.assign(cents=(labels["dollars"] * 100).round(), state=states), _FIELDS
        )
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
        self._map_to(names)

    def _map_to(self, names: list[str]) -> None:
        entry = {
            "label": self._label.text(),
            "charges": "+".join(names) or AS_BILLED,
            "reverse_sign": "yes" * self.reverse.isChecked(),
        }
        self._write([entry])

    def _accept(self) -> None:
        labels = self.table.rows.frame
        suggested = labels[labels["is_suggested"].astype(bool)]
        pairs = zip(suggested["label"], suggested["charges"], strict=True)
        self._write([{"label": label, "charges": charges} for label, charges in pairs])

    def _write(self, entries: list[dict[str, str]]) -> None:
        self.session.change(
            lambda book, _, reopen: book.data.edit("labels", entries, reopen=reopen)
        )
