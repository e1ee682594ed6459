"""The one reader: from a source to parts of checked rows, or to a list of its faults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from shadowbook.files import limits
from shadowbook.files.clues.caption import Clue
from shadowbook.files.clues.wordings import unit_in
from shadowbook.files.completing.case import HEADINGS, SAVED, Case
from shadowbook.files.completing.clock import fill_clock
from shadowbook.files.completing.measures import check_quantity, fill_sign, fill_units
from shadowbook.files.completing.subject import fill_period, fill_resource
from shadowbook.files.containers.delimited import HEAD_BYTES, DelimitedSheet
from shadowbook.files.containers.markup import markup_sheets
from shadowbook.files.containers.metering_json import metering_sheet
from shadowbook.files.containers.sheets import HEAD_ROWS, Sheet
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.furniture import has_zero_rows, refuse_if_cut_short
from shadowbook.files.headings import known_headings
from shadowbook.files.mappings.detect import (
    Detected,
    detect,
    is_near_miss,
    is_summary,
    unrecognised,
)
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.marketplace.envelope import looks_like_marketplace
from shadowbook.files.parts import checked_parts
from shadowbook.model.errors import Refused
from shadowbook.model.rows import Rows
from shadowbook.model.running.discovery import modules_of

_MOST_NOTES = 30
#: The label of a figure, as in "Total kWh", speaks for that figure alone.
_FIGURE = re.compile(r"\$?\d[\d,.]*")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = re.compile(rb"<(\?xml|!doctype|html|table|meta|head|body|style|div|workbook)", re.I)


@dataclass
class Reading:
    """One sheet being read. Going through `parts` raises `Refused` if it has any fault."""

    name: str
    path: str
    #: Blank if it could not be told.
    kind: str
    faults: Faults
    parts: Iterator[Rows] = field(default_factory=lambda: iter(()))
    #: The share of the sheet that has been read.
    share: float = 0.0
    #: When NYISO made it, if it is a download.
    issued: int | None = None
    #: Its kind, resource, period, unit, time zone and sign, each with how it was known.
    known: dict[str, Clue] = field(default_factory=dict)
    #: The resource or period that an older saved mapping supplied, since the file names none.
    assumed: dict[str, str] = field(default_factory=dict)
    #: Why it is left out, if it is.
    skipped: str = ""

    @property
    def key(self) -> str:
        return f"{self.path}|{self.name}"

    @classmethod
    def refused(cls, of: Sheet | Source, error: Refused) -> "Reading":
        faults = Faults(of.name)
        faults.problems += error.problems
        return cls(of.name, of.path, "", faults, _refusing(faults))

    @classmethod
    def left_out(cls, of: Sheet | Source, why: str) -> "Reading":
        return cls(of.name, of.path, "", Faults(of.name), skipped=why)


def _refusing(faults: Faults) -> Iterator[Rows]:
    faults.refuse_if_any()
    yield from ()


def sheets_of(source: Source, head_rows: int = HEAD_ROWS) -> list[Sheet]:
    with source.open() as stream:
        start = stream.read(HEAD_BYTES)
    if start.startswith(_WORKBOOK_MARKS):
        # Most imports have no workbook, and need not load its parser.
        from shadowbook.files.containers.workbooks import workbook_sheets

        return workbook_sheets(source, head_rows)
    if looks_like_marketplace(start):
        raise refusal(source.name, "it is a Marketplace file, which is imported with no mapping.")
    opening = start[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if opening.startswith(b"{"):
        return [metering_sheet(source)]
    if _MARKUP.match(opening):
        return markup_sheets(source, head_rows)
    return [DelimitedSheet(source, start, head_rows)]


def read_source(source: Source, answers: Answers) -> list[Reading]:
    """A reading for each table in the file, and for each sheet that is refused or left out."""
    if answers.correction(f"{source.path}|{source.name}").skip:
        return [Reading.left_out(source, "you left it out.")]
    try:
        sheets = sheets_of(source)
    except Refused as refused:
        return [Reading.refused(source, refused)]
    if not sheets:
        return [Reading.refused(source, refusal(source.name, "it is empty."))]
    asides = [row for sheet in filter(_is_of_notes, sheets) for row in sheet.head]
    asides = [row for row in asides if not any(_FIGURE.fullmatch(cell) for cell in row)]
    for sheet in sheets:
        sheet.asides += asides
    found = {sheet: _readings(sheet, answers) for sheet in sheets}
    read = [sheet for sheet, readings in found.items() if any(r.kind for r in readings)]
    for sheet, readings in found.items():
        if not readings and read and not is_near_miss(sheet, read):
            readings.append(Reading.left_out(sheet, "it is of no kind that Shadowbook knows."))
        elif not readings:
            readings.append(Reading.refused(sheet, unrecognised(sheet, answers)))
    return [reading for readings in found.values() for reading in readings]


def _is_of_notes(sheet: Sheet) -> bool:
    """A cover or a legend: a few lines of words, which speak for the sheets beside it."""
    if not sheet.is_one_of_several or sheet.is_hidden:
        return False
    rows = [cells for row in sheet.head if (cells := [*filter(None, row)])]
    is_worded = all(len(row) < 3 and re.search("[a-zA-Z]", row[0]) for row in rows)
    is_table = any(known_headings(row) > 1 and not unit_in(row[-1]) for row in rows)
    return is_worded and not is_table and len(rows) < _MOST_NOTES


def _readings(sheet: Sheet, answers: Answers) -> list[Reading]:
    told = answers.correction(sheet.key)
    if told.skip or (sheet.is_hidden and not told.kind):
        return [Reading.left_out(sheet, "you left it out." if told.skip else "it is hidden.")]
    try:
        if claimed := _claimed(sheet):
            return claimed
        if has_zero_rows(sheet):
            return [Reading.left_out(sheet, "the report says that it has no rows.")]
        found = detect(sheet, answers)
    except Refused as refused:
        return [Reading.refused(sheet, refused)]
    sums_others = is_summary(sheet) and not told.kind
    if found and not found.is_plain and sums_others:
        return [Reading.left_out(sheet, "its name says that it sums up other sheets.")]
    return [_reading(sheet, found, answers)] if found else []


def _claimed(sheet: Sheet) -> list[Reading]:
    """By the layouts that no mapping can express."""
    if max(map(len, sheet.head), default=0) > limits.COLUMNS:
        raise refusal(sheet.name, f"it has more than {limits.COLUMNS:,} columns.")
    for n, row in enumerate(sheet.head[:5], 1):
        refuse_if_cut_short(sheet.name, row, n)
    readings = []
    for layout in modules_of("shadowbook.files.layouts"):
        if kind := layout.claims(sheet):
            faults = Faults(sheet.name)
            readings.append(
                Reading(sheet.name, sheet.path, kind, faults, layout.read(sheet, faults))
            )
            readings[-1].known["kind"] = Clue(kind, HEADINGS)
    return readings


def read_sheet(sheet: Sheet, answers: Answers) -> Reading | None:
    """The sheet's first table, if it is of a known kind."""
    if claimed := _claimed(sheet):
        return claimed[0]
    found = detect(sheet, answers)
    return _reading(sheet, found, answers) if found else None


def _reading(sheet: Sheet, found: Detected, answers: Answers) -> Reading:
    faults, mapping = Faults(sheet.name), found.mapping
    case = Case(sheet, found.header, mapping, answers, faults, found.how == SAVED)
    case.known["kind"] = Clue(mapping.kind, found.how)
    for fill in (check_quantity, fill_resource, fill_period, fill_clock, fill_units, fill_sign):
        fill(case)
    reading = Reading(sheet.name, sheet.path, mapping.kind, faults)
    reading.known, reading.assumed = case.known, case.assumed
    for note in sheet.notes:
        faults.remark(note)

    def advance(share: float) -> None:
        reading.share = share

    reading.parts = checked_parts(sheet, found, answers, faults, advance)
    return reading
