"""Cells that are read, but that their workbook marks in a way that puts them in doubt."""

from collections.abc import Iterable

import numpy as np

from shadowbook.files.containers.marks import Place, cell_name
from shadowbook.files.containers.sheets import Chunk, Sheet
from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Flags


def _among(places: set[Place], chunk: Chunk, n: int) -> Flags:
    return np.array([(row - 1, n) in places for row in chunk.rows.tolist()], bool)


def refuse_struck(sheet: Sheet, columns: Iterable[int], chunk: Chunk, faults: Faults) -> None:
    if sheet.struck:
        struck = np.zeros(len(chunk), dtype=bool)
        for n in columns:
            struck |= _among(sheet.struck, chunk, n) & chunk.cells[n].is_valid().to_numpy(False)
        cause = "it is struck through, and may not be meant. Delete it, or clear the strikethrough."
        faults.at(chunk.rows, struck, None, cause)


def refuse_merged(sheet: Sheet, n: int, heading: str, chunk: Chunk, faults: Faults) -> None:
    """A merged level holds in each of its cells. A merged sum may be theirs together."""
    if sheet.merged:
        cause = "is merged with others, so its value may be each one's or their sum. Unmerge it."
        faults.at(
            chunk.rows,
            _among(sheet.merged, chunk, n),
            heading,
            lambda at: f"cell {cell_name(int(chunk.rows[at]) - 1, n)} {cause}",
        )
