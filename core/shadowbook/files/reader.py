"""The one reader: from a source to parts of checked rows, or to a list of its faults."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from shadowbook.files import limits
from shadowbook.files.checks import check_rows, without_repeats
from shadowbook.files.containers.delimited import HEAD_BYTES, DelimitedSheet
from shadowbook.files.containers.metering_json import metering_sheet
from shadowbook.files.containers.sheets import HEAD_ROWS, Sheet
from shadowbook.files.containers.sources import Source
from shadowbook.files.convert import Converter
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.mappings.detect import detect, is_near_miss, unrecognised
from shadowbook.files.mappings.mapping import Answers, Mapping
from shadowbook.files.mappings.unfolding import RecordPlan, merge_tags, record_plans
from shadowbook.files.times.look_ahead import remark_on_stamps, without_look_ahead
from shadowbook.model.arrays import Ints
from shadowbook.model.discovery import modules_of
from shadowbook.model.errors import Problem
from shadowbook.model.rows import Rows
from shadowbook.model.words import listed, slug

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass
class Reading:
    """One sheet being read. Going through `parts` raises `Refused` if it has any fault."""

    name: str
    path: str
    kind: str
    faults: Faults
    parts: Iterator[Rows] = field(default_factory=lambda: iter(()))
    #: The share of the sheet that has been read.
    share: float = 0.0
    #: The resource that a mapping supplied, since the file names none.
    assumed_resource: str = ""
    #: When NYISO made it, if it is a download.
    issued: int | None = None


def sheets_of(source: Source, head_rows: int = HEAD_ROWS) -> list[Sheet]:
    with source.open() as stream:
        start = stream.read(HEAD_BYTES)
    if start.startswith(_WORKBOOK_MARKS):
        from shadowbook.files.containers.workbooks import workbook_sheets

        return workbook_sheets(source, head_rows)
    if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return [metering_sheet(source)]
    return [DelimitedSheet(source, start, head_rows)]


def read_source(source: Source, answers: Answers) -> tuple[list[Reading], list[Problem]]:
    """A reading for each table in the file, and a remark for each sheet that holds none."""
    sheets = sheets_of(source)
    readings, skipped = [], []
    for sheet in sheets:
        if reading := read_sheet(sheet, answers):
            readings.append(reading)
        elif sheet.is_one_of_several and not is_near_miss(sheet):
            skipped.append(Problem(sheet.name, "skipped: it is of no kind that Shadowbook knows."))
        else:
            raise unrecognised(sheet)
    if not readings:
        raise unrecognised(sheets[0]) if sheets else refusal(source.name, "it is empty.")
    return readings, skipped


def read_sheet(sheet: Sheet, answers: Answers) -> Reading | None:
    if max(map(len, sheet.head), default=0) > limits.COLUMNS:
        raise refusal(sheet.name, f"it has more than {limits.COLUMNS:,} columns.")
    faults = Faults(sheet.name)
    for layout in modules_of("shadowbook.files.layouts"):
        if kind := layout.claims(sheet):
            return Reading(sheet.name, sheet.path, kind, faults, layout.read(sheet, faults))
    found = detect(sheet, answers)
    if found is None:
        return None
    header, mapping = found
    reading = Reading(sheet.name, sheet.path, mapping.kind, faults)
    if assumed := mapping.constants.get("resource"):
        reading.assumed_resource = assumed
        faults.remark(f"it names no resource, so its mapping takes it to be {assumed}'s.")
    reading.parts = _parts(reading, sheet, header, mapping, answers)
    return reading


def _plans(sheet: Sheet, header: int, mapping: Mapping, faults: Faults) -> list[RecordPlan]:
    headings = sheet.head[header]
    if lacking := mapping.lacking():
        raise refusal(sheet.name, f"its mapping gives no {listed(lacking)}.", "mapping")
    try:
        plans = record_plans(mapping, headings)
    except KeyError as error:
        raise refusal(sheet.name, f"it has no column {error}.", "mapping") from None
    if not plans:
        raise refusal(sheet.name, "its mapping finds no column of values.", "mapping")
    used = {n for plan in plans for n in plan.sources.values()}
    others = [heading for n, heading in enumerate(headings) if heading and n not in used]
    for heading in others:
        if slug(heading) in {slug(headings[n]) for n in used}:
            raise refusal(sheet.name, f"it has two columns named {heading}. Remove one.")
    if others and not mapping.table.public:
        faults.remark(f"columns not read: {listed(others, most=10)}.", header + 1)
    return plans


def _extra_steps(sheet: Sheet, header: int) -> list[str]:
    steps = (re.fullmatch(r"(mw|price)(1[2-9]|[2-9]\d)", slug(h)) for h in sheet.head[header])
    return [step[0] for step in steps if step]


def _parts(
    reading: Reading, sheet: Sheet, header: int, mapping: Mapping, answers: Answers
) -> Iterator[Rows]:
    table, faults = mapping.table, reading.faults
    plans = _plans(sheet, header, mapping, faults)
    if table.kind == "bids" and not answers.lenient and _extra_steps(sheet, header):
        raise refusal(sheet.name, "a bid has at most eleven steps: remove the columns for others.")
    converter = Converter(sheet, header, mapping, plans, answers)
    streamed = bool(table.series) and mapping.shape != "tags"
    most = limits.SERIES_ROWS if streamed else limits.TABLE_ROWS
    stamps: list[Ints] = []

    def placed(parts: list[Rows]) -> Rows:
        rows = converter.times.resolve(Rows.join(table, parts), faults)
        if table.time and faults.problems:
            rows = rows.take(~np.isin(rows["row"], [p.row or 0 for p in faults.problems]))
        if not len(rows):
            return rows
        if not answers.lenient:
            check_rows(rows, answers.charges, faults)
        if table.public and table.ends_intervals:
            rows, kept = without_look_ahead(rows, faults)
            stamps.append(kept)
        has_seconds = converter.times.parts.get(table.time or "") == 3
        return without_repeats(rows, faults, has_seconds=has_seconds)

    held: list[list[Rows]] = [[] for _ in plans]
    seen = 0
    for chunk in sheet.chunks(header, converter.wanted(), faults):
        seen += len(chunk)
        if seen > most:
            raise refusal(sheet.name, f"it has more than {most:,} rows. Split it.")
        reading.share = chunk.share
        before = len(faults.problems)
        parts = converter.convert(chunk, faults)
        if faults.unlisted:
            break
        faulty = [problem.row or 0 for problem in faults.problems[before:]]
        ready = []
        for waiting, part in zip(held, parts, strict=False):
            part = part.take(~np.isin(part["row"], faulty)) if faulty else part
            if streamed and chunk.share < 1:
                later = converter.times.on_change_days(part)
                ready.append(part.take(~later) if later.any() else part)
                part = part.take(later)
            if len(part):
                waiting.append(part)
        if any(map(len, ready)):
            rows = placed(ready)
            if not faults.problems:
                yield rows
    if mapping.shape == "tags":
        by_tag = [rows for parts in held if parts and len(rows := placed(parts))]
        by_tag = [rows.take(np.argsort(rows.times, kind="stable")) for rows in by_tag]
        last = [without_repeats(merge_tags(by_tag), faults, has_seconds=True)] if by_tag else []
    else:
        last = [placed([part for parts in held for part in parts])] if any(held) else []
    faults.refuse_if_any()
    if stamps:
        remark_on_stamps(np.unique(np.concatenate(stamps)), faults)
    yield from last
