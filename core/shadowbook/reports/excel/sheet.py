"""One sheet, written from top to bottom. Each row is as tall as its text."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from shadowbook.reports.excel.cells import DAY, SECOND, STYLES, TEXT, Heading
from shadowbook.reports.excel.printing import LINE_POINTS, height_of, lines_of, set_up_page
from shadowbook.reports.excel.rows import Cell, RowFile, cell_of

#: How much wider than plain text a style's letters are.
_WIDER = {"title": 1.4, "section": 1.15, "bold": 1.05, "total": 1.05, "header": 1.1}


class Sheet:
    def __init__(self, sheet: Any, widths: Sequence[float], title: str, source: str) -> None:
        self.sheet, self.rows, self._widths = sheet, 0, widths
        self._styles: dict[tuple[str, str, bool], int] = {}
        self.written = RowFile()
        for n, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(n)].width = width
        self._page_points, self._points_used = set_up_page(sheet, widths, title, source), 0.0

    @property
    def columns(self) -> int:
        return len(self._widths)

    def _style_number(self, format: str, style: str, wrap: bool) -> int:
        cell = WriteOnlyCell(self.sheet)
        cell.number_format = format
        for name, setting in STYLES[style].items():
            setattr(cell, name, setting)
        if style == "header":
            side = "left" if format == TEXT else "right"
            cell.alignment = Alignment(side, "center", wrap_text=True, indent=format != TEXT)
        elif wrap:
            cell.alignment = Alignment(vertical="top", wrap_text=True)
        return cell.style_id

    def cell(self, value: Any, format: str = TEXT, style: str = "", *, wrap: bool = False) -> Cell:
        if format == TEXT and isinstance(value, date):
            format = SECOND if isinstance(value, datetime) else DAY
        if (key := (format, style, wrap)) not in self._styles:
            self._styles[key] = self._style_number(*key)
        return cell_of(value, self._styles[key], shows_when_blank=bool(style) or wrap)

    def add(self, *cells: Any, height: float = 0) -> None:
        """Each is a Cell, or a plain value."""
        self.rows += 1
        made = [cell if isinstance(cell, Cell) else self.cell(cell) for cell in cells]
        self.written.add(self.rows, made, height)
        points = height or LINE_POINTS
        fits = self._points_used + points <= self._page_points
        self._points_used = self._points_used * fits + points

    def say(self, text: str = "", style: str = "") -> None:
        """A paragraph across the whole sheet."""
        self.record([Heading("")], [text], style, spans=[self.columns])

    def keep(self, rows: float) -> None:
        """Begins a new page unless so many rows fit on this one."""
        if self._points_used + rows * LINE_POINTS > self._page_points:
            self.sheet.row_breaks.append(Break(self.rows))
            self._points_used = 0

    def section(self, title: str, rows: float) -> None:
        """A heading, which is kept on one page with so many rows under it."""
        self.say()
        self.keep(rows + 2)
        self.say(title, "section")

    def header(self, headings: Sequence[Heading], spans: Sequence[int] = ()) -> None:
        self.record(headings, [heading.title for heading in headings], "header", spans)

    def record(
        self,
        headings: Sequence[Heading],
        row: Sequence[Any],
        style: str = "",
        spans: Sequence[int] = (),
    ) -> None:
        """`spans` gives the number of columns that each value lies across, if not one."""
        rooms = self._merge(spans) if spans else self._widths
        # A header leaves room for its filter's button.
        wider, taken = _WIDER.get(style, 1), 2 * (style == "header")
        lines = max(
            (
                lines_of(value, (room - taken) / wider)
                for value, room in zip(row, rooms, strict=False)
                if isinstance(value, str) and (len(value) * wider > room - taken or "\n" in value)
            ),
            default=1,
        )
        cells = [
            self.cell(value, heading.format, style or heading.style, wrap=lines > 1)
            for heading, value in zip(headings, row, strict=True)
        ]
        if spans:
            blanks = [[self.cell(None, TEXT, style) for _ in range(n - 1)] for n in spans]
            cells = [c for cell, more in zip(cells, blanks, strict=True) for c in (cell, *more)]
        is_tall = lines > 1 or style in ("title", "section", "header")
        self.add(*cells, height=height_of(lines) * (wider if style == "title" else 1) * is_tall)

    def _merge(self, spans: Sequence[int]) -> list[float]:
        """Joins cells of the next row, and gives their widths."""
        rooms, first, row = [], 0, self.rows + 1
        for span in spans:
            if span > 1:
                left, right = get_column_letter(first + 1), get_column_letter(first + span)
                self.sheet.merged_cells.add(f"{left}{row}:{right}{row}")
            rooms.append(sum(self._widths[first : first + span]))
            first += span
        return rooms
