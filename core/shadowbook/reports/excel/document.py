"""A workbook: its sheets, its tables with their filters and totals, and its saving."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from math import fsum, isfinite
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from shadowbook.reports.excel.cells import Formula, Heading, legal
from shadowbook.reports.excel.rows import RowFile, save_with_rows
from shadowbook.reports.excel.sheet import Sheet
from shadowbook.reports.saving import replacing

#: Excel's limit, less the header and the total.
MOST_ROWS = 1_048_576 - 2


def _total(column: int, last_row: int, values: list[Any]) -> Formula | None:
    """A column with no amount has no total: zero would say that it had been worked out."""
    results = (value.result if isinstance(value, Formula) else value for value in values)
    numbers = [float(n) for n in results if n is not None and not isinstance(n, str)]
    if not (numbers := [*filter(isfinite, numbers)]):
        return None
    letter = get_column_letter(column + 1)
    return Formula(f"=SUBTOTAL(9,{letter}2:{letter}{last_row})", round(fsum(numbers), 8))


class Excel:
    def __init__(self, title: str, source: str) -> None:
        self.workbook = Workbook(write_only=True)
        self.workbook.properties.title, self.workbook.properties.creator = (
            legal(title),
            "Shadowbook",
        )
        self._title, self._source = title, source
        self.written: list[RowFile] = []

    def _sheet(self, title: str, widths: Sequence[float]) -> Sheet:
        """The title is made legal and unique."""
        title = re.sub(r"[\[\]:*?/\\'\s]", " ", legal(title)).strip()[:31].strip()
        taken = {name.casefold() for name in self.workbook.sheetnames}
        titles = chain([title], (f"{title[:25]} ({n})" for n in range(2, 10_000)))
        sheet = self.workbook.create_sheet(next(t for t in titles if t.casefold() not in taken))
        made = Sheet(sheet, widths, self._title, self._source)
        self.written.append(made.written)
        return made

    def sheet(self, title: str, widths: Sequence[float]) -> Sheet:
        """A page to be read from top to bottom."""
        sheet = self._sheet(title, widths)
        sheet.sheet.sheet_view.showGridLines = False
        return sheet

    def grid(self, title: str, headings: Sequence[Heading], frozen: str = "A2") -> Sheet:
        """Its headings stay in view, and are printed on every page."""
        sheet = self._sheet(title, [heading.room for heading in headings])
        sheet.sheet.freeze_panes, sheet.sheet.print_title_rows = frozen, "1:1"
        sheet.sheet.print_options.gridLines = True
        sheet.header(headings)
        return sheet

    def table(self, title: str, headings: Sequence[Heading], rows: Iterable[Sequence[Any]]) -> None:
        """A table too long for one sheet goes on over more."""
        remaining = iter(rows)
        first = list(islice(remaining, 1))
        while True:
            sheet = self.grid(title, headings)
            totalled: dict[int, list[Any]] = {n: [] for n, h in enumerate(headings) if h.totalled}
            for row in chain(first, islice(remaining, MOST_ROWS - 1)):
                sheet.record(headings, row)
                for n, values in totalled.items():
                    values.append(row[n])
            sheet.sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{sheet.rows}"
            if first and totalled:
                sums = (_total(n, sheet.rows, totalled.get(n, [])) for n in range(1, len(headings)))
                sheet.record(headings, ["Total", *sums], "total")
            first = list(islice(remaining, 1))
            if not first:
                return


@contextmanager
def workbook(target: Path, title: str = "", source: str = "") -> Iterator[Excel]:
    """It replaces its target only when complete. `title` heads each page, and `source` ends it."""
    excel = Excel(title or target.stem, source)
    try:
        with replacing(target) as draft:
            yield excel
            if not excel.written:
                excel.sheet("Sheet", [10])
            save_with_rows(excel.workbook, excel.written, draft)
    finally:
        for rows in excel.written:
            rows.file.close()
