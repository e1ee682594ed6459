"""A sheet's rows, written as XML here and put into the sheet as the workbook is zipped.

openpyxl writes the rest. It is several times slower at cells, and cannot give a formula its result.
"""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from html import escape
from pathlib import Path
from re import split
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.writer.excel import ExcelWriter

from shadowbook.reports.excel.cells import Formula, legal


class Cell(NamedTuple):
    #: Its XML, after its address. Empty for a blank cell with no style.
    xml: str


@lru_cache(maxsize=1024)
def _text(text: str) -> str:
    if not (text := escape(legal(text), quote=False)):
        return "/>"
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _content(value: Any) -> str:
    if isinstance(value, str):
        return _text(value)
    if value is None or value != value:
        return "/>"
    if isinstance(value, Formula):
        if not abs(value.result) < np.inf:
            return "/>"
        return f"><f>{escape(value.text[1:], quote=False)}</f><v>{value.result + 0.0:.15g}</v></c>"
    if isinstance(value, bool | np.bool_):
        return f' t="b"><v>{int(value)}</v></c>'
    number = float(to_excel(value) if isinstance(value, date) else value)  # type: ignore[no-untyped-call]
    return f"><v>{number:.16g}</v></c>" if abs(number) < np.inf else "/>"


def cell_of(value: Any, style: int, *, shows_when_blank: bool) -> Cell:
    content = _content(value)
    if content == "/>" and not shows_when_blank:
        return Cell("")
    return Cell(f' s="{style}"{content}' if style else content)


class RowFile:
    def __init__(self) -> None:
        self.file = TemporaryFile()  # noqa: SIM115 (its workbook closes it)

    def add(self, row: int, cells: Sequence[Cell], height: float) -> None:
        tall = f' ht="{height:.16g}" customHeight="1"' if height else ""
        parts = [
            f'<c r="{get_column_letter(n)}{row}"{xml}' for n, (xml,) in enumerate(cells, 1) if xml
        ]
        self.file.write(f'<row r="{row}"{tall}>{"".join(parts)}</row>'.encode())


class _Archive(ZipFile):
    def __init__(self, path: Path, sheets: Sequence[RowFile]) -> None:
        super().__init__(path, "w", ZIP_DEFLATED)
        self._sheets = iter(sheets)

    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        """openpyxl adds the sheets, in order, and nothing else, from files."""
        top, tail = split(rb"<sheetData(?: ?/>|></sheetData>)", Path(filename).read_bytes())
        rows = next(self._sheets).file
        with self.open(arcname, "w", force_zip64=rows.tell() > 1 << 30) as zipped:
            zipped.write(top + b"<sheetData>")
            rows.seek(0)
            copyfileobj(rows, zipped)
            zipped.write(b"</sheetData>" + tail)


def save_with_rows(workbook: Workbook, sheets: Sequence[RowFile], path: Path) -> None:
    with _Archive(path, sheets) as archive:
        ExcelWriter(workbook, archive).write_data()
