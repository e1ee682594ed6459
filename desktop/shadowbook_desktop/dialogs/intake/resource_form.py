"""One resource, in plain words, with only the fields that its type needs."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QFormLayout, QLineEdit, QWidget
from shiboken6 import isValid

from shadowbook.book.intake.locations import Location
from shadowbook.book.intake.plants import PLANTS, likely_plant
from shadowbook.model.columns import Column, Type
from shadowbook.model.tables.resources import RESOURCES
from shadowbook.model.words import slug
from shadowbook.model.zones import ZONES
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Choice, Label, named

_TITLES = {
    "uol_mw": "Upper operating limit (MW)",
    "lower_limit_mw": "Most it charges at (MW)",
    "storage_mwh": "Energy it holds (MWh)",
    "efficiency": "Round-trip efficiency (such as 85%)",
    "min_run_hours": "Minimum run time (hours)",
    "min_down_hours": "Minimum down time (hours)",
    "startup_minutes": "Start-up time (minutes)",
    "exemption": "Special class",
    "site": "Co-located site",
    "retired": "Retired on (such as 2025-11-01)",
}


class ResourceForm(QWidget):
    renamed = Signal(str)

    def __init__(self, session: Session, row: dict[str, str], locations: list[Location]) -> None:
        super().__init__()
        self._session, self._row = session, row
        self._locations = {str(location.ptid): location for location in locations}
        self.name = QLineEdit(row["resource"], placeholderText="As your files and invoices name it")
        self.name.textEdited.connect(self.renamed)
        self.plant = Choice("What it is", self._show_fields).offer(
            [("Choose…", None), *((plant.title, plant) for plant in PLANTS)],
            likely_plant(row["resource"], row["type"]),
        )
        self.location = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.location.addItems(["", *map(str, locations)])
        if (finder := self.location.completer()) and (typing := self.location.lineEdit()):
            finder.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            finder.setFilterMode(Qt.MatchFlag.MatchContains)
            typing.setPlaceholderText("Type part of NYISO's name for it, or its PTID")
        self.zone = Choice("Zone").offer(
            [("Not known", ""), *((f"{z.letter}: {z.name}", z.name) for z in ZONES)], row["zone"]
        )
        self.verdict = Label("", "muted", wrap=True)
        self._form = QFormLayout(self)
        self._form.addRow("Name", self.name)
        self._form.addRow("What it is", self.plant)
        self._form.addRow("Paid the price at", self.location)
        self._form.addRow("", self.verdict)
        self._form.addRow("Zone", self.zone)
        self.boxes: dict[str, QLineEdit | Choice] = {}
        for name in dict.fromkeys(
            [*(name for plant in PLANTS for name in plant.fields), "retired"]
        ):
            self.boxes[name] = self._box(RESOURCES[name])
            self._form.addRow(_TITLES.get(name, RESOURCES[name].about), self.boxes[name])
        same = [str(place.ptid) for place in locations if slug(place.name) == slug(row["resource"])]
        ptid = row["ptid"] or "".join(same[:1])
        self.location.setCurrentText(str(self._locations.get(ptid, ptid)))
        self.location.currentTextChanged.connect(lambda: self._located(fill_zone=True))
        self._located(fill_zone=not row["ptid"])
        self._show_fields()

    def _box(self, column: Column) -> QLineEdit | Choice:
        text = self._row[column.name]
        if column.type in (Type.FLAG, Type.CHOICE):
            words = column.choices or ("yes", "no")
            blank = "None" if column.choices else "Not said"
            options = ((word.replace("_", " ").capitalize(), word) for word in words)
            return Choice(column.title).offer([(blank, ""), *options], text)
        box = named(QLineEdit(text), column.title)
        box.setToolTip(column.about)
        box.setMaximumWidth(160)
        return box

    @property
    def _needed(self) -> tuple[str, ...]:
        fields = self.plant.value.fields if self.plant.value else ()
        return (*fields, *(["retired"] if self._row["type"] else []))

    def _show_fields(self) -> None:
        for name, box in self.boxes.items():
            self._form.setRowVisible(box, name in self._needed)

    @property
    def ptid(self) -> str:
        """What was typed, if it is not plainly one location."""
        text = self.location.currentText().strip()
        if found := re.fullmatch(r"(?:.*\()?(\d+)\)?", text):
            return found[1]
        named = [ptid for ptid, place in self._locations.items() if slug(text) in slug(place.name)]
        return named[0] if len(named) == 1 else text

    def _located(self, *, fill_zone: bool) -> None:
        ptid = self.ptid
        self._session.forget(self)
        if fill_zone and ptid in self._locations:
            self.zone.pick(self._locations[ptid].zone)
        if not ptid.isdecimal() or len(ptid) > 9:
            hint = (
                "A generator is paid at its own bus. To find that by name, import its prices or "
                "NYISO's generator list."
            )
            self.verdict.announce(hint, "muted")
            return

        def say(has_prices: bool | None) -> None:
            texts = {
                True: (f"The book has prices for PTID {ptid}.", "good"),
                False: (
                    f"The book's prices have none for PTID {ptid}. Check it, or import the "
                    "reports by generator bus.",
                    "warn",
                ),
                None: ("The book has no prices yet. The checklist links to them.", "muted"),
            }
            if isValid(self):
                self.verdict.announce(*texts[has_prices])

        self._session.run(lambda book, _: book.setup.has_prices(int(ptid)), say, key=self)

    @property
    def row(self) -> dict[str, str]:
        """With the fields that the form does not show as they were."""
        typed = {
            name: box.value if isinstance(box, Choice) else box.text().strip()
            for name, box in self.boxes.items()
            if name in self._needed
        }
        charging = typed.get("lower_limit_mw", "")
        if charging != self._row["lower_limit_mw"] and re.match(r"[0.]*[1-9]", charging):
            typed["lower_limit_mw"] = f"-{charging}"  # the book holds a withdrawal as negative
        return (
            self._row
            | typed
            | {
                "resource": self.name.text().strip(),
                "type": self.plant.value.type if self.plant.value else "",
                "ptid": self.ptid,
                "zone": self.zone.value,
            }
        )
