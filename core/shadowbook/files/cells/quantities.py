"""A column of numbers in its table's own unit and sign, whatever the file's were."""

import numpy as np
import pyarrow as pa

from shadowbook.files import headings as names
from shadowbook.files.cells import quality, values
from shadowbook.files.cells.numbers import read_number
from shadowbook.files.clues.caption import Caption
from shadowbook.files.clues.wordings import UNCLEAR, marker_in, unit_in
from shadowbook.files.containers.sheets import NUMBER, Sheet, distinct
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import NET, Mapping
from shadowbook.files.mappings.prices import PRICE_KINDS
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.columns import Column

#: What a reversed sign applies to.
SIGNED = (
    NET,
    "injection_mwh",
    "withdrawal_mwh",
    "energy_mw",
    "amount",
    "agc_mw",
    "actual_mw",
    "base_point_mw",
)
#: Shares that are never as low as 1%.
_HIGH_SHARES = ("efficiency", "performance_index", "accreditation_factor")
_MARKER = "it is a marker for no data, such as -999. Give the value, or remove the row."


class Quantities:
    def __init__(self, sheet: Sheet, header: int, mapping: Mapping) -> None:
        self._sheet, self._mapping = sheet, mapping
        self._marker = Caption(sheet, header).stated(marker_in).value
        #: As written, by heading, until `refuse_marked_prices` has seen them side by side.
        self._prices: dict[str, Floats] = {}

    def refuse_marked_prices(self, rows: Ints, faults: Faults) -> None:
        for heading, marked in quality.price_markers(self._prices).items():
            faults.at(rows, marked, heading, _MARKER)
        self._prices = {}

    def convert(
        self,
        column: Column,
        numbers: Floats,
        cells: pa.Array,
        units: pa.Array | None,
        rows: Ints,
        heading: str,
        faults: Faults,
    ) -> Floats:
        """`units` is the column that gives each row's unit, if there is one."""
        mapping = self._mapping
        scale: float | Floats | None = mapping.scales.get(column.name)
        if scale is None:
            if cause := names.strange_unit(column, heading):
                faults.first(rows, rows > 0, heading, cause)
            if column.unit == "%" or column.highest == 1:
                scale = self._of_shares(column, numbers, cells, rows, heading, faults)
            elif units is not None and names.is_power(column):
                scale = _by_row(column, units, ~np.isnan(numbers), rows, heading, faults)
            else:
                otherwise = mapping.price_unit if names.is_price(column) else mapping.unit
                scale = names.factor(column, names.stated_unit(column, heading) or otherwise)
        if column.gaps:
            in_mw = column.sized and bool(np.all(np.abs(scale) == 1))
            numbers = quality.without_markers(numbers, in_mw, self._marker, rows, heading, faults)
        elif self._marker and (found := numbers == read_number(self._marker, False)).any():
            faults.at(rows, found, heading, _MARKER)
        elif mapping.kind in PRICE_KINDS:
            self._prices[heading] = numbers
        elif mapping.table.series or mapping.kind == "schedules":
            marked = quality.markers(numbers, in_mw=False)
            if marked is not None and column.unit != "$":
                faults.at(rows, marked, heading, _MARKER)
        if mapping.reverse_sign and column.name in SIGNED:
            scale = -scale
        if np.any(scale != 1):
            numbers = np.round(np.clip(numbers, -1e100, 1e100) * scale, 10) + 0.0
        return numbers

    def _of_shares(
        self,
        column: Column,
        numbers: Floats,
        cells: pa.Array,
        rows: Ints,
        heading: str,
        faults: Faults,
    ) -> Floats:
        """A cell with a percent sign has been divided by 100 already."""
        signed = np.zeros(len(numbers), dtype=bool)
        if cells.type != NUMBER:
            codes, texts = distinct(cells)
            signed = np.array([text.endswith("%") for text in texts])[codes]
        if column.unit == "%":
            return np.where(signed, 100.0, 1.0)
        bare = ~signed & (numbers > 0)
        if not names.is_percent(heading):
            return np.ones(len(numbers))
        if bare.any() and (numbers[bare] <= 1).all():
            if column.name in _HIGH_SHARES or not self._sheet.shows_percents:
                faults.remark(
                    "its values are all 1 or less, so 0.85 was read as 85%.", None, heading
                )
                return np.ones(len(numbers))
            faults.remark("its heading says %, so 0.5 was read as half of 1%.", None, heading)
        return np.where(signed, 1.0, 0.01)


def _by_row(
    column: Column, cells: pa.Array, filled: np.ndarray, rows: Ints, heading: str, faults: Faults
) -> Floats:
    codes, texts = distinct(cells)
    headed = names.stated_unit(column, heading)
    units = [unit_in(text) if text else headed for text in texts]
    unknown = np.array([unit in ("", UNCLEAR) for unit in units])[codes] & filled
    cause = f"is not a unit that can be turned into {column.unit}."
    faults.at(
        rows, unknown, heading, lambda n: f"its unit, {values.quoted(texts[codes[n]])}, {cause}"
    )
    scales: Floats = np.array([names.factor(column, unit) for unit in units])[codes]
    if headed:
        differs = filled & ~unknown & (scales != names.factor(column, headed))
        cause = f"its heading says {headed}, but its row gives another unit. Say which is right."
        faults.first(rows, differs, heading, cause, "unit")
    return scales
