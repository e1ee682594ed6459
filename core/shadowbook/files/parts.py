"""A sheet with its mapping, as parts of rows: placed in time, checked and free of repeats."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from shadowbook.files import limits
from shadowbook.files.checks import check_rows, without_repeats
from shadowbook.files.containers.delimited import SPLIT_NUMBER
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.convert import Converter
from shadowbook.files.faults import Faults, refusal
from shadowbook.files.mappings.detect import Detected
from shadowbook.files.mappings.mapping import Answers, Mapping
from shadowbook.files.mappings.qualifiers import Guard, guard_for
from shadowbook.files.mappings.unfolding import RecordPlan, merge_tags, record_plans
from shadowbook.files.times.look_ahead import remark_on_stamps, without_look_ahead
from shadowbook.files.times.samples import one_row_a_stamp
from shadowbook.files.times.within_hours import STEP, in_hours
from shadowbook.model.arrays import Ints
from shadowbook.model.errors import Problem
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
) -> dict[int, Guard]:
    """Names the columns that are not read, and returns those of them that could matter."""
    headings = sheet.head[found.header]
    used = {n for plan in plans for n in plan.sources.values()}
    others = {n: heading for n, heading in enumerate(headings) if heading and n not in used}
    for heading in others.values():
        if slug(heading) in {slug(headings[n]) for n in used}:
            raise refusal(sheet.name, f"it has two columns named {heading}. Remove one.")
    is_wide = found.mapping.shape.endswith("_columns")
    named = [heading for heading in others.values() if not (is_wide and slug(heading) == "total")]
    if named and not found.mapping.table.public:
        faults.remark(f"columns not read: {listed(named, most=10)}.", found.header + 1)
    guards = ((n, guard_for(found.mapping, heading)) for n, heading in others.items())
    return {} if found.is_mapped else {n: guard for n, guard in guards if guard}


def _note_split_amounts(sheet: Sheet, header: int, at: int, faults: Faults) -> None:
    """`1,234.50` with no quotes puts its 234.50 under the next heading."""
    rows = enumerate(sheet.head[header + 1 :], header + 2)
    for n, row in ((n, row) for n, row in rows if len(row) != len(sheet.head[header])):
        if (
            re.fullmatch(r"[-($]*[1-9]\d{0,2},\d{3}\.\d\d\)?", ",".join(row[at : at + 2]))
            and "," not in row[at]
        ):
            faults.problems.append(Problem(sheet.name, SPLIT_NUMBER, n))


def _has_extra_steps(headings: list[str]) -> bool:
    return any(re.fullmatch(r"(mw|price)(1[2-9]|[2-9]\d)", slug(heading)) for heading in headings)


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
    if sheet.delimiter == "," and "amount" in plans[0].sources:
        _note_split_amounts(sheet, header, plans[0].sources["amount"], faults)
    converter = Converter(
        sheet, header, mapping, plans, _guards(sheet, found, plans, faults), answers
    )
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
    faults.refuse_if_any()
    if stamps:
        remark_on_stamps(np.unique(np.concatenate(stamps)), faults)
    yield from last
