"""Validates bid files as they are, without importing them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from shadowbook.files.cells.numbers import is_blank
from shadowbook.files.containers.sheets import CODED, Sheet, distinct
from shadowbook.files.containers.sources import Source, find_sources
from shadowbook.files.faults import Faults
from shadowbook.files.mappings.detect import detect, is_near_miss, unrecognised
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.marketplace.reading import is_marketplace, marketplace_readings
from shadowbook.files.reader import read_sheet, sheets_of
from shadowbook.model.arrays import Flags
from shadowbook.model.errors import Problem, Refused
from shadowbook.model.marketplace import GEN_BID_UPLOAD
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Records, Rows
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.tables.bids import BIDS, STEPS
from shadowbook.model.words import listed, slug
from shadowbook.planning.validation.report import Validation, validate
from shadowbook.planning.validation.submission import Submission
from shadowbook.settlement.overlay import Overlay

#: Files of these kinds, given along with the bids, tell the rules what a book would.
_CONTEXT = (
    "resources",
    "schedules",
    "monthly_figures",
    "capacity_sales",
    "capacity_prices",
    "ratings",
    "outages",
    "site_limits",
)


@dataclass
class _Gathered:
    bids: list[Rows] = field(default_factory=list)
    surplus: list[Flags] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    context: dict[str, list[Rows]] = field(default_factory=dict)
    remarks: list[Problem] = field(default_factory=list)


def _surplus_steps(sheet: Sheet, answers: Answers, rows: Rows) -> Flags:
    """The reader has no columns for a twelfth step, so those cells are looked at here."""
    found = detect(sheet, answers)
    assert found is not None
    steps = (re.fullmatch(r"(?:mw|price)(\d+)", slug(heading)) for heading in sheet.head[found[0]])
    wanted = {n: CODED for n, step in enumerate(steps) if step and int(step[1]) > STEPS}
    marked = np.zeros(len(rows), dtype=bool)
    for chunk in sheet.chunks(found[0], wanted, Faults(sheet.name)) if wanted else ():
        for cells in chunk.cells.values():
            codes, texts = distinct(cells)
            filled = np.array([not is_blank(text) for text in texts])[codes]
            marked |= np.isin(rows["row"], chunk.rows[filled])
    return marked


def _unmasked(rows: Rows) -> Rows:
    """Market bids in our own layout, each named by its masked ID."""
    codes, numbers = pd.factorize(rows["masked_id"])
    names = np.array([f"{number:.0f}" for number in numbers], dtype=object)
    kept = {name: v for name, v in rows.columns.items() if name in BIDS or name == "row"}
    return Rows(BIDS, {**kept, "resource": names[codes]})


def _read_upload(source: Source, answers: Answers, book: Records | None, into: _Gathered) -> None:
    """NYISO's own layout has every field, so a blank in it is an omission."""
    for reading in marketplace_readings(source, answers, book):
        for rows in reading.parts if reading.kind == "bids" else ():
            if "withdrawn" not in rows:
                blanks = {name: rows[name] for name in GEN_BID_UPLOAD[66] if name in BIDS}
                into.surplus.append(np.zeros(len(rows), dtype=bool))
                into.bids.append(
                    rows.with_columns(**blanks, file_id=np.full(len(rows), len(into.names)))
                )
        into.remarks += reading.faults.remarks
    into.names.append(source.name)


def _read(sheet: Sheet, answers: Answers, into: _Gathered) -> None:
    reading = read_sheet(sheet, answers)
    if reading is None:
        if sheet.is_one_of_several and not is_near_miss(sheet):
            return
        raise unrecognised(sheet)
    if reading.kind in _CONTEXT:
        strict = read_sheet(sheet, replace(answers, lenient=False))
        into.context.setdefault(reading.kind, []).extend(strict.parts if strict else ())
    if reading.kind not in ("bids", "market_bids"):
        return
    for rows in reading.parts:
        if reading.kind == "market_bids":
            into.surplus.append(~np.isnan(rows["surplus_step_mw"]))
            rows = _unmasked(rows)
        else:
            into.surplus.append(_surplus_steps(sheet, answers, rows))
        into.bids.append(rows.with_columns(file_id=np.full(len(rows), len(into.names))))
    into.names.append(sheet.name)
    into.remarks += reading.faults.remarks


def _overlaps(bids: Rows, names: list[str]) -> list[Problem]:
    """Each file's bids are judged, but a rule that looks across hours sees only one of them."""
    if len(names) < 2:
        return []
    _, first, at = np.unique(bids.key_codes(BIDS.identity), return_index=True, return_inverse=True)
    files = bids["file_id"]
    pairs = np.unique(np.column_stack([files, files[first][at]])[files != files[first][at]], axis=0)
    cause = "it bids for hours that {} does too. To check capacity, validate it alone."
    return [Problem(names[later], cause.format(names[earlier])) for later, earlier in pairs]


def validate_files(
    paths: Iterable[str | Path],
    book: Records | None = None,
    settings: Settings | None = None,
    *,
    answers: Answers | None = None,
    sent_at: int | None = None,
    progress: Progress = silent,
) -> tuple[Validation, list[Problem]]:
    """The verdict, and the reader's remarks. Raises Refused if a file cannot be read."""
    paths, gathered = list(paths), _Gathered()
    # No price file is read here, so it does not matter which market one is for.
    answers = replace(answers or Answers(), lenient=True, market="da")
    found = find_sources(paths)
    for n, source in enumerate(found.sources):
        progress(0.7 * n / len(found.sources), f"Reading {source.name}")
        try:
            if is_marketplace(source):
                _read_upload(source, answers, book, gathered)
                continue
            for sheet in sheets_of(source):
                _read(sheet, answers, gathered)
        except Refused as refused:
            found.problems += refused.problems
    if not found.problems and not gathered.bids:
        where = listed(map(str, paths), most=3)
        found.problems.append(Problem(where, "there are no bids to validate."))
    if found.problems:
        raise Refused(found.problems)
    sizes = [len(part) for part in gathered.bids]
    layout = {
        column.name: np.repeat([column.name in part for part in gathered.bids], sizes)
        for column in BIDS.columns
    }
    added = {kind: Rows.join(p[0].table, p) for kind, p in gathered.context.items() if p}
    bids = Rows.join(BIDS, gathered.bids)
    gathered.remarks += _overlaps(bids, gathered.names)
    submission = Submission(
        bids,
        Overlay(book, added=added),
        settings or Settings(),
        sent_at,
        np.concatenate(gathered.surplus),
        layout,
    )
    return validate(submission, gathered.names, portion(progress, 0.7, 1)), gathered.remarks
