"""Every charge with its formula, section and standing, and every setting."""

from html import escape
from typing import Any

import pandas as pd
from PySide6.QtWidgets import QTextBrowser

from shadowbook.book.rulebook import charges, rule_of
from shadowbook.model.tables import table
from shadowbook.model.tables.resources import type_title
from shadowbook.model.words import listed, sentence
from shadowbook_desktop.pages.invoice.working_text import muted, rule_text, section
from shadowbook_desktop.pages.rules.settings import SettingsTab
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Label, column, holding, named, row, split, tabs
from shadowbook_desktop.widgets.fields import STANDING, Field
from shadowbook_desktop.widgets.page import Page
from shadowbook_desktop.widgets.table import Record, Table

_FIELDS = (Field("Charge", "title"), Field("Line", "grain"), STANDING, Field("Section", "section"))


class RulesPage(Page):
    manual = "rules"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.charges, self.text = Table("Charges"), named(QTextBrowser(), "The rule")
        self.text.document().setDocumentMargin(12)
        self.charges.picked.connect(self._show_charge)
        rows = [
            {
                "name": c.name,
                "title": c.title,
                "grain": c.grain.name.capitalize(),
                "standing": str(c.standing),
                "section": c.section,
            }
            for c in charges()
        ]
        self.charges.show_rows(pd.DataFrame(rows), _FIELDS)
        caution = Label("No rule has been checked against a real NYISO invoice.", "muted")
        listing = holding(column(row(self.charges.filter_box(), caution, None), self.charges))
        self.settings = SettingsTab(session)
        self.tabs = tabs(
            {"Charges": split("rules", {listing: 600, self.text: 570}), "Settings": self.settings}
        )
        self.set_body(self.tabs)

    def reveal(self, **what: Any) -> None:
        self.tabs.setCurrentIndex(int(what.get("tab") == "Settings"))
        self.settings.reveal(**what)

    def refresh(self) -> None:
        if current := self.charges.current():
            self._show_charge(current)
        else:
            self.charges.select_where()

    def _show_charge(self, row: Record) -> None:
        charge, described = rule_of(row["name"])
        inputs = [
            f"{escape(table(kind).title)}: {muted(', '.join(names))}"
            for kind, names in described.inputs.items()
        ]
        self.text.setHtml(
            f"<h3>{escape(charge.title)} {muted(charge.name)}</h3>{rule_text(charge)}"
            + section("Applies to", [sentence(listed(map(type_title, charge.types)))])
            + section(
                "Terms",
                [
                    f"<b>{escape(name)}</b> = {escape(text)}"
                    for name, text in described.terms.items()
                ],
            )
            + section("Inputs", inputs)
            + section("Settings", [", ".join(described.settings)] * bool(described.settings))
        )
