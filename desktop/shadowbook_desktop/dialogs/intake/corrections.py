"""What was made of one sheet, how each thing was known, and a box to correct it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from shadowbook.book.intake.preview import SheetPreview
from shadowbook.files.mappings.mapping import TIME_ZONES, UNITS, Correction
from shadowbook.model.tables import all_tables
from shadowbook_desktop.widgets.basics import STRETCH, Label, column, named

_TITLES = {
    "kind": "Kind",
    "mapping": "Mapping",
    "resource": "Resources",
    "period": "Days",
    "version": "Version",
    "unit": "Unit",
    "time_zone": "Time zone",
    "hours": "Stamps",
    "sign": "Sign",
}
_TYPED = {"resource": "Pick or type its name", "period": "Such as 2025-05", "version": "Such as 2"}
_OPTIONS = {
    "unit": {unit: unit for unit in UNITS},
    "time_zone": TIME_ZONES,
    "hours": {"beginning": "Begin their hours", "ending": "End their hours"},
    "sign": {"as_written": "As written", "reversed": "Reversed"},
}


def _open_to_correction(sheet: SheetPreview, said: Correction) -> set[str]:
    """What the file's columns do not settle row by row."""
    asked = {problem.question or "" for problem in sheet.problems}
    names = {"kind", *asked, *sheet.known, *(name for name in _TITLES if getattr(said, name))}
    if "saved" not in asked:
        names.discard("mapping")
    if len(sheet.resources) == 1:
        names.add("resource")
    if sheet.file.kind in ("meter", "schedules", "statement"):
        names.add("sign")
    if "time_zone" in sheet.known and sheet.known["time_zone"].how == "its columns":
        names.discard("time_zone")
    return names | ({"mapping"} if "saved" in asked else set())


class Corrections(QWidget):
    def __init__(
        self,
        sheet: SheetPreview,
        said: Correction,
        resources: list[str],
        mappings: list[str],
        changed: Callable[[Correction], object],
    ) -> None:
        super().__init__()
        self._said, self._changed = said, changed
        self.boxes: dict[str, QComboBox] = {}
        options = _OPTIONS | {
            "kind": {kind: table.title for kind, table in all_tables().items()},
            "mapping": {title: title for title in mappings},
            "resource": {name: name for name in resources},
        }
        grid, facts, correctable = QGridLayout(), sheet.facts, _open_to_correction(sheet, said)
        asked = {problem.question for problem in sheet.problems}
        for name, title in _TITLES.items():
            value, how = facts.get(title, ("", ""))
            if not value and name not in correctable:
                continue
            row = grid.rowCount()
            grid.addWidget(Label(title), row, 0)
            if name in correctable:
                value = value or options.get(name, {}).get(str(getattr(said, name)), "")
                value = value or ("As written" if name == "sign" and name not in asked else "")
                self.boxes[name] = self._box(name, value, options.get(name, {}))
            grid.addWidget(self.boxes.get(name) or Label(value), row, 1)
            grid.addWidget(Label(how, "muted"), row, 2)
        grid.setColumnStretch(2, 1)
        self.setLayout(column(grid, STRETCH))

    def _box(self, name: str, value: str, options: dict[str, str]) -> QComboBox:
        box = named(QComboBox(editable=name in _TYPED, maxVisibleItems=20), _TITLES[name])
        box.setFixedWidth(250)
        box.addItems([*dict.fromkeys([value, *options.values()])])
        values = {text: key for key, text in options.items()}
        shown = [value]

        def picked() -> None:
            if (text := box.currentText().strip()) != shown[0]:
                shown[0] = text
                self._changed(replace(self._said, **{name: values.get(text, text)}))  # type: ignore[arg-type]

        box.activated.connect(picked)
        if typing := box.lineEdit():
            typing.setPlaceholderText(_TYPED[name])
            typing.editingFinished.connect(picked)
        return box
