"""The part of the mapping dialog that matches a file's columns to a table's fields."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from shadowbook.book.intake.mapping_work import Sample
from shadowbook.files.mappings.mapping import (
    DAYLIGHT,
    NET,
    PART,
    STATUS,
    TAG,
    TIME_ZONE,
    UNIT,
    VALUE,
    Mapping,
)
from shadowbook.model.columns import Column, Type
from shadowbook.model.words import fold
from shadowbook_desktop.widgets.basics import STRETCH, Choice, Label, column, named

_MOST_TAGS = 200
_SCALES = {"As it is": 1.0, "Sign reversed": -1.0}
_POWER_SCALES = {**_SCALES, "In kW or kWh": 0.001, "In kW, reversed": -0.001}


class FieldChoices(QWidget):
    """Each field takes a column of the file, or a value that is typed in for every row."""

    def __init__(
        self,
        start: Mapping,
        rows: list[list[str]],
        resources: list[str],
        changed: Callable[[], object],
    ) -> None:
        super().__init__()
        self._start, self._rows, self._resources, self._changed = start, rows, resources, changed
        self._grid = QGridLayout()
        self.setLayout(layout := column(self._grid, STRETCH))
        layout.setContentsMargins(8, 8, 8, 8)
        self._grid.setColumnStretch(1, 1)
        self.sources: dict[str, QComboBox] = {}
        self.scales: dict[str, Choice] = {}
        #: For each tag, or each resource's column: its resource and its field.
        self.tags: dict[str, tuple[QComboBox, Choice]] = {}
        table, shape = start.table, start.shape
        self._numeric = [
            c for c in table.columns if c.type is Type.NUMBER and c.name not in table.key
        ]
        if table.kind == "meter":
            self._numeric.insert(0, replace(table["injection_mwh"], name=NET, required=False))
        self.value_field = Choice("The columns hold", changed).offer(
            ((c.title, c.name) for c in self._numeric), start.value_field
        )
        self.value_scale = Choice("Unit and sign", changed).offer(
            _POWER_SCALES.items(), start.scales.get(start.value_field)
        )
        if shape.endswith("_columns"):
            self._add_row("The columns hold", self.value_field, self.value_scale)
        elif shape == "tags":
            self._add_source(TAG, "Tag *")
            self._add_source(VALUE, "Value *", self.value_scale)
            self.sources[TAG].currentTextChanged.connect(self._list_tags)
        from_shape = {
            "resource_columns": "resource",
            "tags": "resource",
            "charge_columns": "charge",
        }
        for declared in dict.fromkeys([*table.columns, *self._numeric]):
            if declared.name != from_shape.get(shape) and (
                shape == "rows" or declared not in self._numeric
            ):
                self._add_field(declared)
        self._add_source(TIME_ZONE, "Time zone column")
        if any(column.gaps for column in table.columns):
            self._add_source(STATUS, "Status column")
        self._add_source(UNIT, "Unit column")
        for name, title in ((DAYLIGHT, "Daylight-time flag"), (PART, "Interval within the hour")):
            if name in start.columns:
                self._add_source(name, title)
        self._list_tags()

    def _add_row(self, title: str, *widgets: QWidget) -> None:
        row = self._grid.rowCount()
        for n, widget in enumerate((Label(title[-28:]), *widgets)):
            self._grid.addWidget(widget, row, n)

    def _box(self, name: str, options: list[str], text: str) -> QComboBox:
        box = named(QComboBox(editable=True, minimumContentsLength=12), name)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItems(["", *options])
        box.setCurrentText(text)
        box.currentTextChanged.connect(lambda: self._changed())
        return box

    def _add_source(self, name: str, title: str, *more: QWidget) -> None:
        start = self._start
        text = start.columns.get(name) or start.constants.get(name)
        self.sources[name] = self._box(title, [h for h in start.headings if h], text or "")
        self._add_row(title, self.sources[name], *more)

    def _add_field(self, column: Column) -> None:
        title, start = column.title + " *" * column.required, self._start
        if start.shape == "period_columns" and column.name == start.table.time:
            return
        if column.type is not Type.NUMBER:
            if start.shape != "day_columns" or column.name != start.table.time:
                self._add_source(column.name, title)
            if (
                column.type.is_time
                and column.type not in (Type.MONTH, Type.DAY)
                and start.shape != "hour_columns"
            ):
                self._add_source(Sample.clock_of(column.name), "    its hour or time, if apart")
            return
        options = _POWER_SCALES if column.unit in ("MW", "MWh") else _SCALES
        stated = start.scales.get(column.name)
        self.scales[column.name] = Choice(f"Unit of {title}", self._changed).offer(
            options.items(), stated
        )
        self._add_source(column.name, title, self.scales[column.name])

    def _list_tags(self) -> None:
        start = self._start
        if (
            start.shape != "tags"
            or (heading := self.sources[TAG].currentText()) not in start.headings
        ):
            return
        at = start.headings.index(heading)
        found = dict.fromkeys(
            [*start.tags, *(row[at] for row in self._rows if at < len(row) and row[at])]
        )
        for tag in [tag for tag in found if tag not in self.tags][
            : max(_MOST_TAGS - len(self.tags), 0)
        ]:
            likely = next((name for name in self._resources if fold(name) in fold(tag)), "")
            resource, field = start.tags.get(
                tag, [likely, "agc_mw" if "agc" in tag.lower() else "actual_mw"]
            )
            fields = Choice(f"Field of {tag}", self._changed).offer(
                ((c.title, c.name) for c in self._numeric), field
            )
            self.tags[tag] = (self._box(f"Resource of {tag}", self._resources, resource), fields)
            self._add_row(tag, *self.tags[tag])

    def mapping(self) -> Mapping:
        start = self._start
        texts = {name: box.currentText().strip() for name, box in self.sources.items()}
        mapping = Mapping(
            start.kind,
            start.headings,
            {name: text for name, text in texts.items() if text and text in start.headings},
            {name: text for name, text in texts.items() if text and text not in start.headings},
            # "As it is" leaves a unit that the heading itself states to be read from there.
            {name: choice.value for name, choice in self.scales.items() if choice.value != 1},
            start.shape,
        )
        if start.shape != "rows":
            mapping.value_field = self.value_field.value or ""
            scale = self.value_scale.value
            mapping.scales = {c.name: scale for c in self._numeric if scale != 1}
        chosen = {
            tag: [box.currentText().strip(), field.value] for tag, (box, field) in self.tags.items()
        }
        mapping.tags = {tag: target for tag, target in chosen.items() if target[0]}
        return mapping
