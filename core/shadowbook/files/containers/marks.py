"""What a workbook holds that its parser does not tell: errors, percent formats and merged cells."""

from dataclasses import dataclass, field

from shadowbook.files import limits
from shadowbook.files.faults import refusal

#: A row and a column, each counted from 0.
Place = tuple[int, int]
#: Stands for a formula that was never worked out.
NO_RESULT = "#NO RESULT"


@dataclass
class Marks:
    errors: dict[Place, str] = field(default_factory=dict)
    percents: set[Place] = field(default_factory=set)
    #: The first and last cell of each merged range.
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: int = 0
    struck: set[Place] = field(default_factory=set)
    #: Those that its cells' formats show after their numbers, such as kWh.
    units: set[str] = field(default_factory=set)


def cell_name(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def require_near(file: str, rows: int, columns: int) -> None:
    """The parser lays each sheet out in full, so one far cell could take all the memory."""
    if rows * columns > limits.WORKBOOK_CELLS:
        raise refusal(
            file,
            f"a sheet reaches to {cell_name(rows - 1, columns - 1)}, and the limit is "
            f"{limits.WORKBOOK_CELLS:,} cells. Delete stray cells, or save it as CSV.",
        )
