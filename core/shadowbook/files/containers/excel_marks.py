"""The marks of Excel's files, found by a scan of their bytes."""

import re
import struct
from bisect import bisect
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from shadowbook.files import limits
from shadowbook.files.containers.marks import NO_RESULT, Marks, Place, require_near

_PREFIX = rb"(?:\w+:)?"
_FILLED_CELL = re.compile(rb"<%bc [^>]*?\br=\"([A-Z]{1,3})(\d+)\"[^>/]*>" % _PREFIX)
_CELL = re.compile(rb"<%bc ([^>]*[^>/])>(.*?)</%bc>" % (_PREFIX, _PREFIX), re.DOTALL)
_FORMULA = re.compile(rb"<%bf[ >/]" % _PREFIX)
_VALUE = re.compile(rb"<%bv(?: [^>/]*)?>([^<]+)<" % _PREFIX)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_HIDDEN_ROW = re.compile(rb'<%brow [^>]*hidden="(?:1|true)"[^>/]*>' % _PREFIX)
_BUILT_IN_PERCENTS = {"9", "10"}
_OLD_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_OLD_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
#: A BoolErr record that holds an error, and a Formula record whose result is one.
_OLD_ERROR = re.compile(
    rb"\x05\x02\x08\x00(....)..(.)\x01|\x06\x00..(....)..\x02\x00(.)...\xff\xff", re.DOTALL
)


def _column(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters))))


def _place(reference: bytes) -> Place:
    letters = reference.rstrip(b"0123456789")
    return int(reference[len(letters) :] or 0) - 1, _column(letters) - 1


def _elements(zipped: ZipFile, member: str, tag: str) -> list[ElementTree.Element]:
    if member not in zipped.namelist():
        return []
    return ElementTree.fromstring(zipped.read(member)).findall(f".//{{*}}{tag}")


def _percent_styles(zipped: ZipFile) -> set[bytes]:
    own = {
        element.get("numFmtId")
        for element in _elements(zipped, "xl/styles.xml", "numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", element.get("formatCode", ""))
    }
    styles = enumerate(_elements(zipped, "xl/styles.xml", "cellXfs/{*}xf"))
    return {b"%d" % n for n, style in styles if style.get("numFmtId") in own | _BUILT_IN_PERCENTS}


def _struck_styles(zipped: ZipFile) -> set[bytes]:
    fonts = {
        str(n)
        for n, font in enumerate(_elements(zipped, "xl/styles.xml", "fonts/{*}font"))
        if any(line.get("val") not in ("0", "false") for line in font.findall("{*}strike"))
    }
    styles = enumerate(_elements(zipped, "xl/styles.xml", "cellXfs/{*}xf") if fonts else ())
    return {b"%d" % n for n, style in styles if style.get("fontId") in fonts}


def _unit_styles(zipped: ZipFile) -> dict[bytes, str]:
    codes = {
        element.get("numFmtId"): element.get("formatCode", "").replace("\\", "")
        for element in _elements(zipped, "xl/styles.xml", "numFmt")
    }
    styles = enumerate(_elements(zipped, "xl/styles.xml", "cellXfs/{*}xf"))
    # A comma after the last digit shows thousands, so that the unit is not the stored number's.
    form = re.compile(r'[0#][ "]*([kMG]Wh?)"?$', re.IGNORECASE)
    shown = ((n, form.search(codes.get(style.get("numFmtId"), ""))) for n, style in styles)
    return {b' s="%d"' % n: found[1] for n, found in shown if found}


def _blocks(zipped: ZipFile, member: str) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    rest = b""
    with zipped.open(member) as stream:
        while block := stream.read(8 * limits.MEGABYTE):
            whole, end, rest = (rest + block).rpartition(b"row>")
            yield whole + end
    yield rest


def _sheet_marks(
    file: str,
    zipped: ZipFile,
    member: str,
    percents: set[bytes],
    struck: set[bytes],
    units: dict[bytes, str],
    stale: bool,
) -> Marks:
    marks, rows, letters = Marks(), 0, b"A"
    results: dict[Place, bytes] = {}
    for block in _blocks(zipped, member):
        cells = _FILLED_CELL.findall(block) or [(letters, rows)]
        rows = max(rows, *(int(cell[1]) for cell in (cells[0], cells[-1])))
        letters = max({letters, *(cell[0] for cell in cells)}, key=lambda c: (len(c), c))
        marks.hidden_rows += len(_HIDDEN_ROW.findall(block)) if b"hidden=" in block else 0
        marks.units |= {unit for style, unit in units.items() if style in block}
        signs = (b't="e"', *(b' s="%b"' % style for style in percents | struck))
        if not any(sign in block for sign in signs) and not _FORMULA.search(block):
            continue
        for opening, inside in _CELL.findall(block):
            said, value = dict(_ATTRIBUTE.findall(opening)), _VALUE.search(inside)
            place = _place(said.get(b"r", b""))
            if said.get(b"t") == b"e":
                marks.errors[place] = value[1].decode(errors="replace") if value else "#VALUE!"
            elif _FORMULA.search(inside) and value:
                results[place] = value[1]
            elif _FORMULA.search(inside) and said.get(b"t") not in (b"str", b"inlineStr"):
                marks.errors[place] = NO_RESULT
            if said.get(b"s") in percents:
                marks.percents.add(place)
            if said.get(b"s") in struck:
                marks.struck.add(place)
    require_near(file, rows, _column(letters))
    # Some programs store 0 for every formula, and leave the working to Excel.
    if stale and set(results.values()) == {b"0"}:
        marks.errors |= dict.fromkeys(results, NO_RESULT)
    return marks


def modern_marks(file: str, zipped: ZipFile) -> dict[str, Marks]:
    """By sheet, for an .xlsx or .xlsm file."""
    percents, units = _percent_styles(zipped), _unit_styles(zipped)
    struck = _struck_styles(zipped)
    stale = any(
        element.get("fullCalcOnLoad") in ("1", "true")
        for element in _elements(zipped, "xl/workbook.xml", "calcPr")
    )
    by_member = {
        member.rpartition("/")[2]: _sheet_marks(
            file, zipped, member, percents, struck, units, stale
        )
        for member in zipped.namelist()
        if "worksheets/" in member and member.endswith(".xml")
    }
    links = _elements(zipped, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "").rpartition("/")[2] for link in links}
    found = {}
    for sheet in _elements(zipped, "xl/workbook.xml", "sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        found[sheet.get("name", "")] = by_member.get(targets.get(link, ""), Marks())
    return found


def older_marks(data: bytes, names: list[str]) -> dict[str, Marks]:
    """The error cells of an .xls file, whose sheets follow one another in order."""
    starts = [found.start() for found in _OLD_SHEET.finditer(data)]
    marks = [Marks() for _ in range(max(len(starts), len(names)) + 1)]
    for found in _OLD_ERROR.finditer(data):
        row, column = struct.unpack("<HH", found[1] or found[3])
        error = _OLD_ERRORS.get((found[2] or found[4])[0], "#N/A")
        marks[bisect(starts, found.start())].errors[row, column] = error
    return dict(zip(names, marks[1:], strict=False))
