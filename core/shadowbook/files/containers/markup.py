"""What many programs export as `.xls`: an HTML table, or Excel 2003's XML."""

from html.parser import HTMLParser

from shadowbook.files import limits
from shadowbook.files.containers.delimited import decoded
from shadowbook.files.containers.marks import Place, require_near
from shadowbook.files.containers.sheets import GridSheet, Sheet
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import refusal

_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_TITLES = ("h1", "h2", "h3", "h4", "p", "div", "caption")


def _whole(text: str | None, blank: int) -> int:
    return min(int(text), limits.COLUMNS) if text and text.isdecimal() else blank


class _Tables(HTMLParser):
    """Text above a table becomes its title rows."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file = file
        #: For each table: its sheet's name, its rows, and the cells that repeat a merged one.
        self.found: list[tuple[str, list[list[str]], set[Place]]] = []
        self.title = ""
        self._tab, self._text = "", ""
        self._grid: list[list[str]] = []
        self._merged: set[Place] = set()
        self._hanging: dict[Place, str] = {}
        self._cell: dict[str, str | None] | None = None
        self._in_table = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in (*_ROWS, *_CELLS, *_TITLES, "table"):
            self._flush(tag)
        if tag == "worksheet":
            self._tab, self._text = dict(attrs).get("ss:name") or "", ""
        elif tag in _ROWS:
            self._in_table = True
            self._grid.append([])
        elif tag in _CELLS and self._in_table:
            self._cell = dict(attrs)
        elif tag == "br":
            self._text += " "

    def handle_endtag(self, tag: str) -> None:
        if tag in (*_ROWS, *_CELLS, *_TITLES, "table"):
            self._flush(tag)
        if tag in ("style", "script", "title"):
            self.title += self._text * (tag == "title")
            self._text = ""
        elif tag == "table":
            self.end_table()

    def handle_data(self, data: str) -> None:
        self._text += data

    def end_table(self) -> None:
        self._flush("table")
        if self._in_table:
            self.found.append((self._tab, self._grid, self._merged))
            self._grid, self._merged, self._hanging, self._in_table = [], set(), {}, False

    @property
    def asides(self) -> list[list[str]]:
        """The page's title, and the text after its last table."""
        return [[self.title], *self._grid]

    def _flush(self, tag: str) -> None:
        if self._cell is not None and tag in _TITLES:
            return
        text, cell, self._text, self._cell = " ".join(self._text.split()), self._cell, "", None
        if cell is None:
            self._grid += [[text]] if text and not self._in_table else []
            return
        n, row = len(self._grid) - 1, self._grid[-1]
        while (n, len(row)) in self._hanging or len(row) < _whole(cell.get("ss:index"), 0) - 1:
            row.append(self._hanging.pop((n, len(row)), ""))
        for below in range(1, _whole(cell.get("rowspan"), _whole(cell.get("ss:mergedown"), 0) + 1)):
            self._hanging[n + below, len(row)] = text
            self._merged.add((n + below, len(row)))
        across = _whole(cell.get("colspan"), _whole(cell.get("ss:mergeacross"), 0) + 1)
        row += [text, *[""] * (across - 1)]
        require_near(self.file, n + 1, len(row))


def markup_sheets(source: Source, head_rows: int) -> list[Sheet]:
    parser = _Tables(source.name)
    try:
        parser.feed(decoded(source.whole()))
        parser.end_table()
    except AssertionError:  # how the parser reports a broken declaration
        parser.found = []
    if not parser.found:
        raise refusal(source.name, "it is a web page or XML, with no table in it.")
    sheets: list[Sheet] = []
    several = len(parser.found) > 1
    for n, (tab, grid, merged) in enumerate(parser.found, 1):
        name = f"{source.name} [{tab or f'Table {n}'}]" if several else source.name
        sheet = GridSheet(name, source.path, grid, head_rows)
        sheet.tab, sheet.merged, sheet.is_one_of_several = tab, merged, several
        sheet.asides += parser.asides
        sheets.append(sheet)
    return sheets
