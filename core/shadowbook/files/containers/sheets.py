"""A grid of cells, whatever kind of file held it."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shadowbook.files.faults import Faults
from shadowbook.files.stamps import split_stamp
from shadowbook.model.arrays import Flags, Ints

#: The rows that are looked at to know a sheet's kind.
HEAD_ROWS, TAIL_ROWS = 200, 8
_HOUR = re.compile(r"(h[a-z ]*)?\d\d?(:00){0,2}", re.IGNORECASE)
_CORNER = re.compile(r"|hour ?[/\\] ?(date|day)", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_PASSWORD = re.compile(r"password\s*[=:]", re.IGNORECASE)
_UNIT = re.compile(r"(\$|usd|¢|cents)?/?([kmg](wh?r?|var)(/min|-month)?|h)?|%", re.IGNORECASE)
NUMBER = pa.float64()
TEXT = pa.string()
#: Text with few distinct values.
CODED = pa.dictionary(pa.int32(), pa.string())


@dataclass(frozen=True)
class Chunk:
    """Some rows, by column position. A blank is null. Numbers that were not plain are text."""

    cells: dict[int, pa.Array]
    rows: Ints
    #: The share of the sheet that has now been read.
    share: float = 1.0

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, keep: Flags) -> "Chunk":
        mask = pa.array(keep)
        cells = {n: column.filter(mask) for n, column in self.cells.items()}
        return Chunk(cells, self.rows[keep], self.share)

    def texts(self, position: int) -> list[str]:
        values = (self.cells[n][position].as_py() for n in sorted(self.cells))
        return ["" if value is None else str(value).strip() for value in values]

    def without_blank_rows(self) -> "Chunk":
        if any(column.null_count == 0 for column in self.cells.values()):
            return self
        filled = np.zeros(len(self), dtype=bool)
        for column in self.cells.values():
            filled |= column.is_valid().to_numpy(zero_copy_only=False)
        return self if filled.all() else self.take(filled)


def distinct(cells: pa.Array) -> tuple[Ints, list[str]]:
    """Each cell's position in a list of the distinct texts, whose last entry is the blank."""
    coded = cells if pa.types.is_dictionary(cells.type) else pc.dictionary_encode(cells)
    texts = [*(text.strip() for text in coded.dictionary.to_pylist()), ""]
    indices = coded.indices.fill_null(len(texts) - 1) if coded.null_count else coded.indices
    return indices.to_numpy(), texts


def text_chunk(
    grid: Sequence[Sequence[str]], first_row: int, wanted: Mapping[int, object], share: float = 1.0
) -> Chunk:
    cells = {
        n: pa.array([(row[n].strip() or None) if n < len(row) else None for row in grid], TEXT)
        for n in wanted
    }
    return Chunk(cells, np.arange(first_row, first_row + len(grid)), share)


def _stacked(above: list[str], below: list[str]) -> list[str]:
    """Names that stand over the units alone, while the row of units also has Date and Hour."""
    pairs = [*zip_longest(above, below, fillvalue="")]
    if all(bool(name) == bool(unit and _UNIT.fullmatch(unit)) for name, unit in pairs):
        return [f"{name} ({unit})" if name else unit for name, unit in pairs]
    return []


def _with_units_in_headings(head: list[list[str]]) -> list[list[str]]:
    """A row of units or dashes under the header becomes the header, as `heading (unit)`."""
    for n, (above, below) in enumerate(pairwise(head[:50])):
        if _DIGIT.search("".join(below)):
            continue
        units = [cell.strip("()[]-–— ") for cell in below]
        filled = [unit for unit in units if unit]
        known = sum(bool(_UNIT.fullmatch(unit)) for unit in filled)
        if any(below) and 2 * known >= len(filled) and all(above[: len(units)]):
            pairs = zip_longest(above, units, fillvalue="")
            merged = [f"{name} ({unit})" if unit else name for name, unit in pairs]
            return [*head[:n], [], merged, *head[n + 2 :]]
        if known > 1 and (merged := _stacked(above, below)):
            return [*head[:n], [], merged, *head[n + 2 :]]
    return head


def _is_date(text: str) -> bool:
    split = None if text.replace(".", "").isdecimal() else split_stamp(text)
    return bool(split and not split[1] and len(text) > 5)


def _with_corner_named(head: list[list[str]]) -> list[list[str]]:
    """The column beside a row of hours or of dates often has no heading."""
    for n, (above, below) in enumerate(pairwise(head[:12])):
        hours = {cell for cell in above if _HOUR.fullmatch(cell)} if len(above) > 23 else ()
        if len(hours) >= 23 and not above[0] and below and split_stamp(below[0]):
            return [*head[:n], ["Date", *above[1:]], *head[n + 1 :]]
        if len(hours) >= 23:
            break
        is_dated = len(above) > 2 and _CORNER.fullmatch(above[0]) and all(map(_is_date, above[1:3]))
        if is_dated and below and below[0] and not any(map(_is_date, below)):
            name = "Hour" if _HOUR.fullmatch(below[0]) else "Description"
            return [*head[:n], [name, *above[1:]], *head[n + 1 :]]
    return head


def holds_password(text: str) -> bool:
    """A copy of an upload to NYISO has the user's password, which is never shown."""
    return bool(_PASSWORD.search(text))


def _without_passwords(head: list[list[str]]) -> list[list[str]]:
    def holds(row: list[str]) -> bool:
        is_label = len(row) > 1 and row[0].lower() == "password" and not any(row[2:])
        return is_label or holds_password("".join(row))

    if "password" not in "".join(map("".join, head)).lower():
        return head
    return [["PASSWORD="] if holds(row) else row for row in head]


class Sheet(ABC):
    def __init__(self, name: str, path: str, head: list[list[str]]) -> None:
        self.name, self.path = name, path
        #: The first rows, as text.
        self.head = _with_units_in_headings(_without_passwords(head))
        self.head = _with_corner_named(self.head)
        #: The last rows, where they are at hand.
        self.tail: list[list[str]] = []
        #: The sheet's own name in its workbook.
        self.tab = ""
        self.is_hidden = False
        #: The row and column, from 0, of each cell that only repeats a merged number.
        self.merged: set[tuple[int, int]] = set()
        #: The same for each cell that is struck through.
        self.struck: set[tuple[int, int]] = set()
        #: False where a cell shown as 85% cannot be told from 0.85.
        self.shows_percents = True
        self.notes: list[str] = []
        #: What its file says away from it: on a sheet of notes, or in its cells' format.
        self.asides: list[list[str]] = []
        #: None for a workbook.
        self.delimiter: str | None = None
        self.is_one_of_several = False

    @property
    def key(self) -> str:
        """Tells it from any other sheet of an import, even one of the same name."""
        return f"{self.path}|{self.name}"

    def column(self, header: int, heading: str, rows: int = HEAD_ROWS) -> list[str]:
        """The filled cells under a heading, in the first rows."""
        if heading not in self.head[header]:
            return []
        n = self.head[header].index(heading)
        below = self.head[header + 1 : header + 1 + rows]
        return [row[n] for row in below if n < len(row) and row[n]]

    @abstractmethod
    def chunks(
        self, header: int, wanted: Mapping[int, pa.DataType], faults: Faults
    ) -> Iterator[Chunk]:
        """The rows below row number `header`, counted from 0."""


class GridSheet(Sheet):
    """A sheet that is held whole."""

    def __init__(
        self, name: str, path: str, grid: list[list[str]], head_rows: int = HEAD_ROWS
    ) -> None:
        super().__init__(name, path, grid[:head_rows])
        self._grid, self.tail = grid, grid[-TAIL_ROWS:]

    def chunks(
        self, header: int, wanted: Mapping[int, pa.DataType], faults: Faults
    ) -> Iterator[Chunk]:
        yield text_chunk(self._grid[header + 1 :], header + 2, wanted)
