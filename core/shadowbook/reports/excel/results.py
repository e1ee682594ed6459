"""Gives each formula its result, which openpyxl has no way to write.

The result travels behind its formula's text, and moves to its own element as the sheet is zipped.
"""

import re
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from shadowbook.reports.excel.cells import Formula

_CARRIED = re.compile(rb"\|([^|<]*)</f><v(?: ?/>|></v>)")
_CHUNK_BYTES = 1 << 22


def carrying(formula: Formula) -> str:
    return f"{formula.text}|{formula.result + 0.0:.15g}"


class _Archive(ZipFile):
    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        """openpyxl adds the sheets, and nothing else, from files."""
        is_huge = Path(filename).stat().st_size > 1 << 30
        with open(filename, "rb") as sheet, self.open(arcname, "w", force_zip64=is_huge) as zipped:
            rest = b""
            while chunk := sheet.read(_CHUNK_BYTES):
                rows, end, rest = (rest + chunk).rpartition(b"</row>")
                zipped.write(_CARRIED.sub(rb"</f><v>\1</v>", rows) + end)
            zipped.write(rest)


def save_with_results(workbook: Workbook, path: Path) -> None:
    if not workbook.worksheets:
        workbook.create_sheet()
    with _Archive(path, "w", ZIP_DEFLATED) as archive:
        ExcelWriter(workbook, archive).write_data()
