"""A sheet with its mapping, as parts of rows: placed in time, checked and free of repeats."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from shadowbook.files import limits
from shadowbook.files.cells.numbers import error_in
from shadowbook.files.cells.splits import note_split_numbers
from shadowbook.files.checks import check_rows, check_subtotals, without_repeats
from shadowbook.files.clues.caption import Caption
from shadowbook.files.clues.wordings import hours_in
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.convert import Converter
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.mappings.detect import Detected
from shadowbook.files.mappings.guards import Guard, guard_for
from shadowbook.files.mappings.mapping import Answers, Mapping, clock_of
from shadowbook.files.mappings.unfolding import RecordPlan, merge_tags, record_plans
from shadowbook.files.times.look_ahead import refuse_starts, remark_on_stamps, without_look_ahead
from shadowbook.files.times.samples import one_row_a_stamp
from shadowbook.files.times.within_hours import STEP, in_hours
from shadowbook.model.arrays import Ints
from shadowbook.model.rows import Rows
from shadowbook.model.words import listed, slug


def _plans(sheet: Sheet, header: int, mapping: Mapping) -> list[RecordPlan]:
    if lacking := mapping.lacking():
        raise refusal(sheet.name, f"its mapping gives no {listed(lacking)}.", "mapping")
    try:
        plans = record_plans(mapping, sheet.head[header])
    except KeyError as error:
        raise refusal(sheet.name, f"it has no column {error}.", "mapping") from None
    if not plans:
        raise refusal(sheet.name, "its mapping finds no column of values.", "mapping")
    return plans


def _guards(
    sheet: Sheet, found: Detected, plans: list[RecordPlan], faults: Faults
) -> list[tuple[int, Guard]]:
    """Names the columns that are not read, and returns those of them that could matter."""
    headings = sheet.head[found.header]
    used = {n for plan in plans for n in plan.sources.values()}
    others = {n: heading for n, heading in enumerate(headings) if heading and n not in used}
    for heading in others.values():
        if error := error_in(heading):
            raise refusal(sheet.name, f"in its header, {error}")
        if slug(heading) in {slug(headings[n]) for n in used}:
            raise refusal(sheet.name, f"it has two columns named {heading}. Remove one.")
    if not found.is_mapped and found.mapping.kind == "meter" and found.mapping.shape == "rows":
        _require_one_row_a_key(sheet, found.header, used, others)
    is_wide = found.mapping.shape.endswith("_columns")
    named = [heading for heading in others.values() if not (is_wide and slug(heading) == "total")]
    if named and not found.mapping.table.public:
        faults.remark(f"columns not read: {listed(named, most=10)}.", found.header + 1)
    cells = partial(sheet.column, found.header)
    guards = (
        (n, guard_for(found.mapping, heading, cells, is_plain=found.is_plain))
        for n, heading in others.items()
    )
    return [] if found.is_mapped else [(n, guard) for n, guard in guards if guard]


def _require_one_row_a_key(
    sheet: Sheet, header: int, used: set[int], others: dict[int, str]
) -> None:
    """Readings that are equal are no repeats if they are of other meters, or parts of the hour."""
    rows = [row for row in sheet.head[header + 1 :] if len(row) >= len(sheet.head[header])]
    keys = [tuple(row[n] for n in used) for row in rows] if others else []
    if 2 * len(set(keys)) > len(keys):
        return
    for n, heading in others.items():
        told_apart = {(key, row[n]) for key, row in zip(keys, rows, strict=True)}
        is_of_copies = re.search("file|source|export|load|date|time|row|index|^id$", slug(heading))
        if len(told_apart) == len(keys) > 2 and not is_of_copies:
            cause = f"its rows for one hour differ only in {heading}, which is not read."
            raise refusal(sheet.name, f"{cause} Add them up, or remove that column.", "mapping")


def _has_extra_steps(headings: list[str]) -> bool:
    return any(re.fullmatch(r"(mw|price)(1[2-9]|[2-9]\d)", slug(heading)) for heading in headings)


def _heading_in_doubt(sheet: Sheet, found: Detected, answers: Answers) -> str:
    """That of the stamps, unless it, the title or the user says that they end their intervals."""
    time, columns = found.mapping.table.time or "", found.mapping.columns
    heading = columns.get(clock_of(time), columns.get(time, ""))
    told = answers.correction(sheet.key).hours or answers.otherwise.hours
    said = told or Caption(sheet, found.header).stated(hours_in, in_names=False).value
    return "" if found.is_mapped or said == "ending" or "end" in slug(heading) else heading


def checked_parts(
    sheet: Sheet,
    found: Detected,
    answers: Answers,
    faults: Faults,
    advance: Callable[[float], None],
) -> Iterator[Rows]:
    """`advance` is told the share of the sheet that has been read."""
    faults.refuse_if_any()
    header, mapping, table = found.header, found.mapping, found.mapping.table
    plans = _plans(sheet, header, mapping)
    if table.kind == "bids" and not answers.lenient and _has_extra_steps(sheet.head[header]):
        raise refusal(sheet.name, "a bid has at most eleven steps: remove the columns for others.")
    guards = note_split_numbers(sheet, header, plans[0].sources, faults) if len(plans) == 1 else []
    guards += _guards(sheet, found, plans, faults)
    converter = Converter(sheet, header, mapping, plans, guards, answers)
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
        if table.kind == "statement" and "period" in mapping.constants:
            check_subtotals(rows, faults)
        if table.public and table.ends_intervals:
            rows, kept = without_look_ahead(rows, faults)
            stamps.append(kept)
        elif table.kind == "dispatch":
            stamps.append(np.array([rows.times.min(), rows.times.max()]))
        shown = converter.times.parts.get(table.time or "", 0)
        if table.kind == "telemetry":
            rows = one_row_a_stamp(rows, faults, has_fractions=shown > 3)
        rows = without_repeats(rows, faults, has_seconds=shown >= 3)
        return in_hours(rows, mapping.unit.endswith("W"), faults) if STEP in rows else rows

    held: list[list[Rows]] = [[] for _ in plans]
    seen = 0
    for chunk in sheet.chunks(header, converter.wanted(), faults):
        seen += len(chunk)
        if seen > most:
            raise refusal(sheet.name, f"it has more than {most:,} rows. Split it.")
        advance(chunk.share)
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
    every = np.unique(np.concatenate(stamps)) if stamps else np.zeros(0, np.int64)
    if len(every) and (heading := _heading_in_doubt(sheet, found, answers)):
        refuse_starts(every, heading, faults)
    faults.refuse_if_any()
    if table.public:
        remark_on_stamps(every, faults)
    yield from last
