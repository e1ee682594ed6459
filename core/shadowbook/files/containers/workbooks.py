"""Excel and OpenDocument workbooks, with each cell turned into the text it stands for."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

from python_calamine import CalamineWorkbook

from shadowbook.files import limits
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import UNREADABLE, Source
from shadowbook.files.faults import refusal
from shadowbook.files.stamps import DATE_CELL

_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"[^>/]*>')


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        # Excel shows 15 digits; the rest is binary noise.
        return f"{value:.15g}"
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return f"{value}{DATE_CELL}"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def _require_modest(name: str, data: bytes) -> None:
    """The parser lays each sheet out in full, so one far cell could take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as zipped:
        size = sum(member.file_size for member in zipped.infolist())
        if size > limits.WORKBOOK_UNZIPPED_BYTES:
            raise refusal(
                name, limits.too_large("unzipped it", size, limits.WORKBOOK_UNZIPPED_BYTES)
            )
        for member in zipped.namelist():
            if "worksheets/" not in member:
                continue
            rows, letters = 0, b"A"
            with zipped.open(member) as stream:
                while block := stream.read(8 * limits.MEGABYTE):
                    cells = _FILLED_CELL.findall(block) or [(letters, rows)]
                    rows = max(rows, int(cells[-1][1]))
                    letters = max({letters, *(c[0] for c in cells)}, key=lambda c: (len(c), c))
            columns = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters)))
            if rows * columns > limits.WORKBOOK_CELLS:
                raise refusal(
                    name,
                    f"a sheet reaches to {letters.decode()}{rows}, and the limit is "
                    f"{limits.WORKBOOK_CELLS:,} cells. Delete stray cells, or save it as CSV.",
                )


def workbook_sheets(source: Source, head_rows: int) -> list[Sheet]:
    data = source.whole()
    try:
        if data.startswith(b"PK"):
            _require_modest(source.name, data)
    except UNREADABLE as error:
        raise refusal(source.name, f"it is a damaged workbook ({error}).") from None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise refusal(
            source.name, f"it is damaged, protected by a password, or not a workbook ({error})."
        ) from None
    grids = {name: grid for name, grid in grids.items() if grid}
    sheets: list[Sheet] = []
    for name, grid in grids.items():
        title = f"{source.name} [{name}]" if len(grids) > 1 else source.name
        sheets.append(
            GridSheet(title, source.path, [[_text(c) for c in row] for row in grid], head_rows)
        )
        sheets[-1].is_one_of_several = len(grids) > 1
    return sheets
