"""Excel and OpenDocument workbooks, with each cell turned into the text it stands for."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from shadowbook.files import limits
from shadowbook.files.containers.excel_marks import modern_marks, older_marks
from shadowbook.files.containers.marks import Marks, Place, cell_name
from shadowbook.files.containers.opendocument_marks import opendocument_marks
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import UNREADABLE, Source
from shadowbook.files.faults import refusal
from shadowbook.files.stamps import DATE_CELL
from shadowbook.model.words import count


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        # Excel shows 15 digits; the rest is binary noise.
        return f"{value:.15g}"
    if isinstance(value, datetime):
        if 50_000 <= value.microsecond <= 950_000:
            return value.isoformat(" ", "milliseconds")
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, date):
        return f"{value}{DATE_CELL}"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def _zipped_marks(name: str, data: bytes) -> dict[str, Marks]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as zipped:
            size = sum(member.file_size for member in zipped.infolist())
            if size > limits.WORKBOOK_UNZIPPED_BYTES:
                cause = limits.too_large("unzipped it", size, limits.WORKBOOK_UNZIPPED_BYTES)
                raise refusal(name, cause)
            scan = opendocument_marks if "content.xml" in zipped.namelist() else modern_marks
            return scan(name, zipped)
    except (*UNREADABLE, ParseError, LookupError) as error:
        raise refusal(name, f"it is a damaged workbook ({error}).") from None


def _as_seen(cells: list[list[Any]], marks: Marks) -> tuple[list[list[str]], set[Place]]:
    """The grid as a person sees it, and the cells that only repeat a merged number."""
    grid = [[_text(cell) for cell in row] for row in cells]
    height, width = len(grid), len(grid[0])
    for row, column in marks.percents:
        if 0 <= row < height and column < width and type(cells[row][column]) in (int, float):
            grid[row][column] = f"{cells[row][column] * 100:.13g}%"
    for (row, column), error in marks.errors.items():
        if 0 <= row < height and column < width and grid[row][column] in ("", "0", error):
            grid[row][column] = f"{error} (cell {cell_name(row, column)})"
    repeated = set()
    for (top, left), (bottom, right) in marks.merges:
        if top >= height or left >= width:
            continue
        is_number = type(cells[top][left]) in (int, float)
        for row in range(top, min(bottom + 1, height)):
            # Text that is merged across is a title, and is said once.
            for column in range(left, min(right + 1, width) if is_number else left + 1):
                grid[row][column] = grid[top][left]
                if is_number and (row, column) != (top, left):
                    repeated.add((row, column))
    return grid, repeated


def workbook_sheets(source: Source, head_rows: int) -> list[Sheet]:
    data = source.whole()
    marks = _zipped_marks(source.name, data) if data.startswith(b"PK") else None
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
        marks = older_marks(data, book.sheet_names) if marks is None else marks
        grids = {}
        for name in book.sheet_names:
            parsed = book.get_sheet_by_name(name)
            if cells := parsed.to_python(skip_empty_area=False):
                grids[name] = cells
                marks.setdefault(name, Marks()).merges += parsed.merged_cell_ranges or []
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the parser is not an Exception
        raise refusal(
            source.name, f"it is damaged, protected by a password, or not a workbook ({error})."
        ) from None
    sheets: list[Sheet] = []
    for name, cells in grids.items():
        grid, repeated = _as_seen(cells, marks[name])
        title = f"{source.name} [{name}]" if len(grids) > 1 else source.name
        sheet = GridSheet(title, source.path, grid, head_rows)
        sheet.tab, sheet.is_one_of_several = name, len(grids) > 1
        sheet.is_hidden, sheet.merged = name in hidden, repeated
        sheet.struck = marks[name].struck
        sheet.shows_percents = data.startswith(b"PK") and b"xl/workbook.bin" not in data
        sheet.asides += [[unit] for unit in sorted(marks[name].units)]
        if rows := marks[name].hidden_rows:
            sheet.notes.append(f"{count(rows, 'hidden row')} read like the others.")
        if data.startswith(b"PK") and not sheet.shows_percents:
            sheet.notes.append("errors in an .xlsb file read as blanks. Save it as .xlsx to check.")
        sheets.append(sheet)
    return sheets
