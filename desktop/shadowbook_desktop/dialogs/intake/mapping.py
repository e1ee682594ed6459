"""Turns any export into one of our tables: preview, choose the kind, and match its columns."""

import pandas as pd
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QScrollArea, QSpinBox

from shadowbook.book.desks.data_desk import as_typed
from shadowbook.book.intake.mapping_work import Sample
from shadowbook.files.mappings.detect import HEADER_WITHIN_ROWS
from shadowbook.files.mappings.mapping import SHAPES, TIME_ZONES, Correction, Mapping
from shadowbook.model.errors import Refused, ShadowbookError
from shadowbook.model.rows import Rows
from shadowbook.model.tables import all_tables
from shadowbook.model.words import listed
from shadowbook_desktop.dialogs.form import Form
from shadowbook_desktop.dialogs.intake.mapping_fields import FieldChoices
from shadowbook_desktop.session import Session
from shadowbook_desktop.widgets.basics import Choice, Label, column, holding, split
from shadowbook_desktop.widgets.fields import Field
from shadowbook_desktop.widgets.table import Table


def _show_texts(view: Table, headings: list[str], rows: list[list[str]]) -> None:
    keys = [str(n) for n in range(len(headings))]
    frame = pd.DataFrame([(row + [""] * len(keys))[: len(keys)] for row in rows], columns=keys)
    view.show_rows(
        frame,
        [
            Field(heading, key, is_never_cut=True)
            for heading, key in zip(headings, keys, strict=True)
        ],
    )


class MappingDialog(Form):
    #: The correction that puts it to work on this sheet, and the sheet's key.
    saved = Signal(object, str)

    def __init__(self, session: Session, sample: Sample) -> None:
        super().__init__(session.window, f"Map the columns of {sample.name}", 1160, 660)
        self._session, self._sample, guess = session, sample, sample.guess
        self._soon = QTimer(self, singleShot=True, interval=150)
        self._soon.timeout.connect(self.try_it)
        again = self._changed
        self.header = QSpinBox(
            minimum=1, maximum=min(len(sample.head), HEADER_WITHIN_ROWS), value=sample.header + 1
        )
        self.kind = Choice("Kind", self._guess_again).offer(
            ((t.title, k) for k, t in all_tables().items()), guess.kind
        )
        self.shape = Choice("Shape", self.rebuild).offer(
            ((text, key) for key, text in SHAPES.items()), guess.shape
        )
        self.zone = Choice("Time zone", again).offer(
            ((text, key) for key, text in TIME_ZONES.items()), guess.time_zone
        )
        self.hours = Choice("Hours", again).offer(
            [("As the file shows", None), ("Hour beginning", False), ("Hour ending", True)],
            guess.hour_ending,
        )
        self.dates = Choice("Dates", again).offer(
            [("As the file shows", None), ("Month first", False), ("Day first", True)],
            guess.day_first,
        )
        self.decimals = Choice("Decimals", again).offer(
            [("As the file shows", None), ("1,234.5", False), ("1.234,5", True)],
            guess.decimal_comma,
        )
        self.header.valueChanged.connect(lambda: self._guess_again())
        self.name = QLineEdit(
            guess.name, placeholderText="To tell it from others with these headings"
        )
        form = QFormLayout()
        form.addRow("Header row", self.header)
        for choice in (self.kind, self.shape, self.zone, self.hours, self.dates, self.decimals):
            form.addRow(choice.accessibleName(), choice)
        form.addRow("Save it as", self.name)
        self._scroll, self.banner = QScrollArea(widgetResizable=True), Label(wrap=True)
        self.source, self.result_rows = Table("The file"), Table("As it will be read")
        left = holding(column(form, self._scroll))
        right = column(
            Label("The file", "heading"),
            self.source,
            Label("As it will be read", "heading"),
            self.result_rows,
            self.banner,
        )
        self._save = self.add_button("Save the mapping", self.save)
        self.set_body(column(split("mapping", {left: 540, holding(right): 600})))
        self.finished.connect(lambda: session.forget(MappingDialog))
        self.rebuild(guess)

    def _changed(self) -> None:
        self._save.setEnabled(False)
        self._session.forget(MappingDialog)
        self._soon.start()

    def _guess_again(self) -> None:
        guess = self._sample.guessed(self.kind.value, self.header.value() - 1)
        self.shape.pick(guess.shape)
        self.hours.pick(guess.hour_ending)
        self.rebuild(guess)

    def rebuild(self, start: Mapping | None = None) -> None:
        """Offer the fields of the chosen kind and shape, matched as well as they can be."""
        head = self._sample.head
        headings, rows = head[self.header.value() - 1], head[self.header.value() :]
        start = start or self._sample.guessed(self.kind.value, self.header.value() - 1)
        start.shape = self.shape.value
        self.fields = FieldChoices(start, rows, list(self._session.resources), self._changed)
        self._scroll.setWidget(self.fields)
        _show_texts(self.source, headings, rows[:100])
        self.try_it()

    @property
    def mapping(self) -> Mapping:
        mapping = self.fields.mapping()
        mapping.time_zone, mapping.hour_ending = self.zone.value, self.hours.value
        mapping.day_first, mapping.decimal_comma = self.dates.value, self.decimals.value
        mapping.name = self.name.text().strip()
        return self._sample.stamped(mapping)

    def try_it(self) -> None:
        mapping, sample = self.mapping, self._sample
        self._soon.stop()
        self._save.setEnabled(False)
        _show_texts(self.result_rows, [], [])
        if lacking := mapping.lacking():
            self.banner.announce(
                f"Still to match: {listed(name.replace('_', ' ') for name in lacking)}.", "warn"
            )
        else:
            self._session.run(
                lambda *_: sample.read(mapping),
                self._show,
                key=MappingDialog,
                failed=self._refused,
            )

    def _show(self, rows: Rows) -> None:
        columns = [c for c in rows.table.columns if c.name in rows]
        texts = as_typed(rows.take(slice(100)), columns)
        _show_texts(self.result_rows, [c.title for c in columns], texts)
        self._save.setEnabled(True)
        self.banner.announce("It reads well. Check the times, units and signs.", "good")

    def _refused(self, error: ShadowbookError) -> None:
        self.banner.announce(str(error.problems[0] if isinstance(error, Refused) else error), "bad")

    def save(self) -> None:
        """Only a mapping that has read the sheet can be saved."""
        if not self._save.isEnabled():
            return
        mapping = self.mapping
        self._session.change(lambda book, *_: book.data.save_mapping(mapping))
        self.saved.emit(Correction(mapping=mapping), self._sample.sheet.key)
        self.accept()
