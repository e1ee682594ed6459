"""The tariff's rates, tolerances and dates, and this book's own values for them."""

from datetime import date
from typing import Any

import pandas as pd
from PySide6.QtWidgets import QComboBox, QLineEdit

from shadowbook.model.parameters import Parameter, Settings, Value, all_parameters
from shadowbook.model.words import figure
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, button, card, column, named, row
from shadowbook_desktop.widgets.fields import STANDING, Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (
    Field("Setting", "title"),
    Field("Value", "value", right=True),
    Field("Unit", "unit"),
    Field("Set by", "owner", tone=lambda owner: "accent" if owner == "This book" else "muted"),
    STANDING,
    Field("Source", "source"),
)


def _text(value: Value | None) -> str:
    return (
        "not held"
        if value is None
        else value.replace("_", " ")
        if isinstance(value, str)
        else figure(value)
    )


def _dated(values: list[tuple[date, Value | None]]) -> str:
    return "; ".join(
        _text(value) + ("" if first == date.min else f" from {first}") for first, value in values
    )


class SettingsTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table, self._settings = Table("Settings"), Settings()
        self._wanted: Parameter | None = None
        self.table.picked.connect(self._show_setting)
        self.when, self.about = Label("", "muted"), Label(wrap=True)
        self.value = named(QComboBox(minimumContentsLength=18), "Value")
        self.from_day = named(QLineEdit(placeholderText="Always, or 2026-05-01"), "From")
        self.from_day.setMinimumWidth(190)
        self.reset = button("Use the default", self._reset, "Withdraw this book's own values")
        editor = row(
            "Value",
            self.value,
            "from",
            self.from_day,
            button("Set for this book", self.save),
            self.reset,
            None,
        )
        self.set_body(
            column(
                row(self.table.filter_box(), self.when, None),
                self.table,
                card(column(self.about, editor)),
                grow=self.table,
            )
        )

    @property
    def _chosen(self) -> Parameter | None:
        current = self.table.current()
        return all_parameters()[current["name"]] if current else None

    def reveal(self, **what: Any) -> None:
        """The setting that is `named_in` a sentence, by its name or its title."""
        words = what.get("named_in", "")
        found = [p for p in all_parameters().values() if p.name in words or p.title in words]
        self._wanted = max(found, key=lambda known: len(known.title), default=None)
        self.invalidate()

    def refresh(self) -> None:
        self.load(lambda book, _: book.settings, self._show)

    def _show(self, settings: Settings) -> None:
        self._settings, before, self._wanted = settings, self._wanted or self._chosen, None
        day = self.session.span.first_day if self.session.span else date.today()
        own = {name for name, first, _ in settings.overrides if first <= day}
        rows = [
            vars(known)
            | {
                "value": _text(settings.on(name, day)),
                "standing": str(known.standing),
                "owner": "This book" if name in own else "Default",
            }
            for name, known in sorted(all_parameters().items(), key=lambda item: item[0] not in own)
        ]
        self.when.setText(f"Values on {day.day} {day:%B %Y}")
        self.table.show_rows(pd.DataFrame(rows), _FIELDS)
        if not self.table.select_where(name=before and before.name):
            self.table.select_where()

    def _show_setting(self, row: Record) -> None:
        known = all_parameters()[row["name"]]
        own: list[tuple[date, Value | None]] = [
            (d, v) for name, d, v in self._settings.overrides if name == known.name
        ]
        ours = f" This book: {_dated(own)}." if own else ""
        self.about.setText(
            f"{known.title} ({known.name}). {known.about} Default: "
            f"{_dated(list(known.values))}.{ours}"
        )
        self.value.clear()
        self.value.setEditable(not known.choices)
        self.value.addItems([_text(choice) for choice in known.choices])
        self.value.setCurrentText(
            "" if row["value"] == _text(None) else row["value"].replace(",", "").replace("−", "-")
        )
        self.reset.setEnabled(bool(own))

    def save(self) -> None:
        if known := self._chosen:
            entry = (known.name, self.value.currentText(), self.from_day.text())
            self.session.change(
                lambda book, _, reopen: book.data.set_setting(*entry, reopen=reopen)
            )

    def _reset(self) -> None:
        if known := self._chosen:
            self.session.change(
                lambda book, _, reopen: book.data.reset_setting(known.name, reopen=reopen)
            )
