"""Writing workbooks: real numbers and dates, formats, frozen headers, filters and totals."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from shadowbook.model.market_time import clock
from shadowbook.reports.saving import replacing

#: Excel's limit, less the header and the total.
MOST_ROWS = 1_048_576 - 2
# Each ends in the width of a bracket, which keeps it clear of the next column's text.
MONEY, NUMBER, WHOLE, TEXT = "#,##0.00_);[Red]-#,##0.00_)", "#,##0.000_)", "0_)", "General"
DAY, HOUR, SECOND, MONTH = "yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss", "mmm yyyy"
_WIDTHS = {MONEY: 15, NUMBER: 13, WHOLE: 9, DAY: 12, HOUR: 17, SECOND: 20, MONTH: 11}
_INK = "1F3A5F"
_font = partial(Font, name="Calibri", size=11)
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"font": _font(size=15, bold=True, color=_INK)},
    "bold": {"font": _font(bold=True)},
    "note": {"font": _font(italic=True, color="5B6573")},
    "wrap": {"alignment": Alignment(wrap_text=True, vertical="top")},
    "input": {"font": _font(color="0B5CAD")},
    "total": {"font": _font(bold=True), "border": Border(top=Side(style="thin"))},
    "header": {
        "font": _font(bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", fgColor=_INK),
        "alignment": Alignment(wrap_text=True, vertical="center", horizontal="center"),
    },
}


class Formula(str):
    """The only text that is written as a formula. Any other stays text, even after `=`."""


@dataclass(frozen=True)
class Heading:
    title: str
    format: str = TEXT
    width: float = 0
    #: Whether the last row adds this column up.
    totalled: bool = False
    style: str = ""


def local(time: float) -> datetime:
    """New York clock time, as Excel holds it."""
    return clock(time).replace(tzinfo=None)


def dollars(cents: float) -> float | None:
    return cents / 100 + 0.0 if cents == cents else None


class Sheet:
    def __init__(self, sheet: Any, widths: Sequence[float]) -> None:
        self.sheet, self.rows = sheet, 0
        self._styles: dict[tuple[str, str], Any] = {}
        for n, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(n)].width = width
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True

    def cell(self, value: Any, format: str = TEXT, style: str = "") -> Any:
        if value is None or value != value:
            value = None
        is_text = isinstance(value, str) and not isinstance(value, Formula)
        if is_text:
            value = ILLEGAL_CHARACTERS_RE.sub("", value)[:32_000] or None
        if not style and (value is None or (format == TEXT and not (is_text and value[0] in "=#"))):
            return value
        cell = WriteOnlyCell(self.sheet, value)
        if is_text and value:
            cell.data_type = "s"
        if (format, style) not in self._styles:
            cell.number_format = format
            for name, setting in _STYLES[style].items():
                setattr(cell, name, setting)
            self._styles[format, style] = cell._style  # type: ignore[attr-defined]
        cell._style = copy(self._styles[format, style])  # type: ignore[attr-defined]
        return cell

    def add(self, *cells: Any) -> None:
        self.sheet.append(cells)
        self.rows += 1

    def say(self, text: str = "", style: str = "") -> None:
        self.add(self.cell(text, TEXT, style))

    def header(self, headings: Sequence[Heading]) -> None:
        self.add(*(self.cell(heading.title, TEXT, "header") for heading in headings))

    def record(self, headings: Sequence[Heading], row: Sequence[Any], style: str = "") -> None:
        self.add(
            *(self.cell(v, h.format, style or h.style) for h, v in zip(headings, row, strict=True))
        )


class Excel:
    def __init__(self) -> None:
        self.workbook = Workbook(write_only=True)

    def sheet(self, title: str, widths: Sequence[float]) -> Sheet:
        """The title is made legal and unique."""
        title = re.sub(r"[\[\]:*?/\\']", " ", title).strip()[:31].strip()
        taken = {name.casefold() for name in self.workbook.sheetnames}
        titles = chain([title], (f"{title[:25]} ({n})" for n in range(2, 10_000)))
        return Sheet(
            self.workbook.create_sheet(next(t for t in titles if t.casefold() not in taken)), widths
        )

    def grid(self, title: str, headings: Sequence[Heading], frozen: str = "A2") -> Sheet:
        widths = [
            h.width or max(_WIDTHS.get(h.format, 14), min(len(h.title) + 4, 18)) for h in headings
        ]
        sheet = self.sheet(title, widths)
        sheet.sheet.freeze_panes, sheet.sheet.print_title_rows = frozen, "1:1"
        sheet.sheet.row_dimensions[1].height = 32
        sheet.header(headings)
        return sheet

    def table(self, title: str, headings: Sequence[Heading], rows: Iterable[Sequence[Any]]) -> None:
        """A table too long for one sheet goes on over more."""
        remaining = iter(rows)
        first = list(islice(remaining, 1))
        while True:
            sheet = self.grid(title, headings)
            for row in chain(first, islice(remaining, MOST_ROWS - 1)):
                sheet.record(headings, row)
            sheet.sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{sheet.rows}"
            if first and any(heading.totalled for heading in headings):
                letters = (get_column_letter(n) for n in range(1, len(headings) + 1))
                sums = [
                    Formula(f"=SUBTOTAL(9,{c}2:{c}{sheet.rows})") if heading.totalled else None
                    for c, heading in zip(letters, headings, strict=True)
                ]
                sheet.record(headings, ["Total", *sums[1:]], "total")
            first = list(islice(remaining, 1))
            if not first:
                return


@contextmanager
def workbook(target: Path) -> Iterator[Excel]:
    """A workbook that replaces its target only when complete."""
    excel = Excel()
    try:
        with replacing(target) as draft:
            yield excel
            excel.workbook.save(draft)
    finally:
        for sheet in excel.workbook.worksheets:
            with suppress(Exception):  # an abandoned sheet still holds a temporary file
                sheet.close()
