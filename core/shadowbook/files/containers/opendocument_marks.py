"""The marks of an .ods file, whose rows and cells may each stand for many."""

from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from shadowbook.files.containers.marks import NO_RESULT, Marks, Place, require_near

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def _number(element: ElementTree.Element, name: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{name}", 1)), 1)


def opendocument_marks(file: str, zipped: ZipFile) -> dict[str, Marks]:
    found, marks, row, widest = {}, Marks(), 0, 0
    struck: set[str | None] = set()
    #: The first column of each run, and the style that its cells have unless they name one.
    defaults: list[tuple[int, str | None]] = [(0, None)]
    with zipped.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name", "")] = marks
                marks, row, widest, defaults = Marks(), 0, 0, [(0, None)]
            elif element.tag == f"{_STYLE}style":
                lines = (part.get(f"{_STYLE}text-line-through-style", "none") for part in element)
                struck |= {element.get(f"{_STYLE}name")} if set(lines) - {"none"} else set()
            elif element.tag == f"{_TABLE}table-column":
                first = defaults.pop()[0]
                defaults.append((first, element.get(f"{_TABLE}default-cell-style-name")))
                defaults.append((first + _number(element, "columns-repeated"), None))
            elif element.tag == f"{_TABLE}table-row":
                widest = _mark_row(file, element, row, widest, marks)
                if struck:
                    marks.struck.update(_struck_in(element, row, struck, defaults))
                row += _number(element, "rows-repeated")
                element.clear()
    return found


def _struck_in(
    element: ElementTree.Element,
    row: int,
    styles: set[str | None],
    defaults: list[tuple[int, str | None]],
) -> Iterator[Place]:
    column, rows = 0, range(row, row + _number(element, "rows-repeated"))
    for cell in element:
        columns = range(column, column + _number(cell, "columns-repeated"))
        column = columns.stop
        usual = next((style for at, style in reversed(defaults) if at <= columns.start), None)
        if len(cell) and cell.get(f"{_TABLE}style-name", usual) in styles:
            yield from product(rows, columns)


def _mark_row(file: str, element: ElementTree.Element, row: int, widest: int, marks: Marks) -> int:
    """Returns the width of the sheet so far."""
    column, rows = 0, range(row, row + _number(element, "rows-repeated"))
    for cell in element:
        columns = range(column, column + _number(cell, "columns-repeated"))
        column = columns.stop
        types = {value for key, value in cell.items() if key.endswith("}value-type")}
        has_formula = cell.get(f"{_TABLE}formula") is not None
        if not (types or has_formula or len(cell)):
            continue
        widest = max(widest, column)
        require_near(file, rows.stop, widest)
        text = "".join(cell.itertext()).strip()
        if "error" in types or (has_formula and not types and not len(cell)):
            error = NO_RESULT if not types else text if text.startswith("#") else "#VALUE!"
            marks.errors |= dict.fromkeys(product(rows, columns), error)
        elif "percentage" in types:
            marks.percents.update(product(rows, columns))
        down, across = _number(cell, "rows-spanned"), _number(cell, "columns-spanned")
        if down * across > 1:
            marks.merges.append(((row, columns.start), (row + down - 1, column + across - 2)))
    marks.hidden_rows += element.get(f"{_TABLE}visibility") in ("collapse", "filter")
    return widest
