"""Finds a sheet's header row, and knows its kind from it and from what the sheet says of itself."""

import re
from collections.abc import Sequence
from copy import deepcopy
from functools import partial
from typing import NamedTuple

from shadowbook.files import headings as names
from shadowbook.files.clues.caption import NOTHING, Caption, Clue
from shadowbook.files.clues.wordings import OTHER, speaks_of_output
from shadowbook.files.completing.case import ANSWER, HEADINGS, SAVED
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import refusal
from shadowbook.files.mappings.guesses import MAIN_FIELD, guess, match_usual_names, wide_shape
from shadowbook.files.mappings.mapping import NET, Answers, Mapping
from shadowbook.files.mappings.pieces import match_date_pieces
from shadowbook.files.mappings.prices import PRICE_KINDS, price_kind, price_mapping, refuse_advisory
from shadowbook.files.mappings.qualifiers import match_qualifiers
from shadowbook.files.mappings.saved import saved_mapping, with_headings
from shadowbook.files.mappings.suggest import absent, fitting_kinds, near_kind, suggest
from shadowbook.files.stamps import shows_minutes
from shadowbook.model.errors import Refused
from shadowbook.model.tables import table
from shadowbook.model.words import listed, slug

HEADER_WITHIN_ROWS = 50
#: Fields that a title or a name may give in place of a column.
_IN_A_CAPTION = {"resource", "period", "month"}
_BILLED = re.compile(
    r"energy|ancillar|regulation|reserve|guarantee|bpcg|capacity|schedule.?1", re.I
)
_SUMMARY = re.compile(r"\b(summary|totals?|pivot|all units)\b", re.IGNORECASE)
_TELLING = {
    "meter": "meter|netgen|netoutput|generation|netexport|discharg|inject",
    "schedules": "^da|sched|award",
}


class Detected(NamedTuple):
    #: Counted from 0.
    header: int
    mapping: Mapping
    how: str
    #: Whether the user has decided what to do with each column.
    is_mapped: bool = False
    #: Whether its headings alone made it a whole table.
    is_plain: bool = True


def _plainly(sheet: Sheet, header: int, answers: Answers) -> Detected | None:
    """By our own layouts and NYISO's."""
    row, told = sheet.head[header], answers.correction(sheet.key).kind
    if names.known_headings(row) < 2 and not names.find(
        row, "east 10 min spinning reserve", "rtc end time stamp"
    ):
        return None
    refuse_advisory(sheet, header)
    is_regional = names.find(row, "east 10 min spinning reserve") and names.find(row, "time stamp")
    kinds = ["da_ancillary"] if is_regional else fitting_kinds(tuple(row))
    if not kinds or (told and told not in kinds and not {told, kinds[0]} <= {*PRICE_KINDS}):
        return None
    kind = Clue(told, ANSWER) if told else Clue(kinds[0], HEADINGS)
    if kind.value not in PRICE_KINDS:
        mapping = suggest(table(kind.value), row)
        match_usual_names(mapping, partial(sheet.column, header))
        return Detected(header, mapping, kind.how)
    fit = suggest(table(kinds[0]), row)
    # Hourly prices whose columns name their market need no other word, unless their stamps deny it.
    if not told and (len(kinds) > 1 or is_regional or not _names_its_market(fit)):
        kind = price_kind(sheet, header, fit, Caption(sheet, header), answers.market)
    return Detected(header, price_mapping(sheet, header, kind.value), kind.how)


def _names_its_market(fit: Mapping) -> bool:
    words = [slug(heading) for heading in fit.columns.values()]
    return fit.table.ends_intervals or any(word.startswith(("dam", "twi")) for word in words)


def _guessed(sheet: Sheet, header: int, kind: str, answers: Answers) -> Mapping | None:
    """A mapping to this kind that lacks nothing but what a caption may give."""

    def is_charge(heading: str) -> bool:
        is_money = not names.unit_of(heading) and not re.search("price|rate|/", heading.lower())
        return is_money and bool(answers.charges.grain_of(heading) or _BILLED.search(heading))

    def names_and_ptids() -> list[str]:
        known = answers.resources()
        return [*known, *(f"{word}{r.ptid}" for r in known.values() for word in ("", "PTID "))]

    row = sheet.head[header]
    mapping = guess(kind, row, partial(sheet.column, header), names_and_ptids, is_charge)
    given = [field for field in mapping.fields if field not in _IN_A_CAPTION]
    return mapping if given and set(mapping.lacking()) <= _IN_A_CAPTION else None


def _told_by_columns(sheet: Sheet, header: int, mapping: Mapping) -> bool:
    if mapping.kind == "statement":
        labels = sheet.column(header, mapping.columns.get("charge", "\0"))
        return any(map(_BILLED.search, labels))
    value = mapping.columns.get(MAIN_FIELD[mapping.kind], mapping.columns.get("injection_mwh", ""))
    return bool(re.search(_TELLING[mapping.kind], slug(value)))


def _loosely(sheet: Sheet, header: int, answers: Answers) -> Detected | None:
    """As a person would read it. The kind must rest on a heading, on its words, or on an answer."""
    row = sheet.head[header]
    if sum(map(bool, row)) < 2:
        return None

    def as_kind(kind: str, how: str) -> Detected | None:
        mapping = _guessed(sheet, header, kind, answers) if kind else None
        return Detected(header, mapping, how, is_plain=False) if mapping else None

    if told := answers.correction(sheet.key).kind:
        return as_kind(told, ANSWER)
    caption = Caption(sheet, header, answers.resources)
    said = caption.kinds
    if not said and not with_headings(answers.mappings, row):
        said = caption.find(speaks_of_output) or NOTHING
    kinds = said.value.split()
    near = near_kind(row) or ""
    # "Energy" and "Actual" are too common to outweigh a title, or to stand without one.
    is_weak = near == "schedules" and not names.find(row, "energy mw")
    is_weak |= near in ("telemetry", "dispatch") and not _is_by_interval(sheet, header)
    is_weak |= (
        near in ("schedules", "telemetry") and "meter" in kinds and not names.find(row, "agc")
    )
    if not is_weak and near not in PRICE_KINDS and (found := as_kind(near, HEADINGS)):
        return found
    by_columns = [
        as_kind(kind, HEADINGS) for kind in MAIN_FIELD if kind == "statement" or OTHER not in kinds
    ]
    telling = [one for one in by_columns if one and _told_by_columns(sheet, header, one.mapping)]
    if len(telling) == 1:
        return telling[0]
    if telling:
        return None  # a schedule and a meter side by side: the user says which is wanted
    usable = [kind for kind in kinds if kind == "statement" or OTHER not in kinds]
    titled = [one for kind in usable if (one := as_kind(kind, said.how))]
    return titled[0] if len(titled) == 1 else as_kind(answers.otherwise.kind, ANSWER)


def _is_by_interval(sheet: Sheet, header: int) -> bool:
    return any(
        shows_minutes(c) for row in sheet.head[header + 1 : header + 20] for c in row if ":" in c
    )


def _mapped(sheet: Sheet, header: int, mapping: Mapping, how: str) -> Detected:
    """A day's number is never read without the month that stands beside it."""
    match_date_pieces(mapping, partial(sheet.column, header))
    return Detected(header, mapping, how, is_mapped=True)


def detect(sheet: Sheet, answers: Answers) -> Detected | None:
    """The user's own mapping comes first, then a saved one, then our layouts, then any other."""
    own, rows = answers.correction(sheet.key).mapping, sheet.head[:HEADER_WITHIN_ROWS]
    found = None
    for header, row in enumerate(rows):
        if isinstance(own, Mapping):
            if with_headings((own,), row):
                return _mapped(sheet, header, deepcopy(own), ANSWER)
        elif (alike := with_headings(answers.mappings, row)) and (
            saved := saved_mapping(sheet, header, answers, alike)
        ):
            return _mapped(sheet, header, saved, SAVED)
        elif found := _plainly(sheet, header, answers):
            break
    if not found and not isinstance(own, Mapping):
        headers = (n for n, row in enumerate(rows) if not _is_data(row))
        found = next(filter(None, (_loosely(sheet, n, answers) for n in headers)), None)
    if found:
        match_qualifiers(found.mapping, partial(sheet.column, found.header))
        if found.mapping.value_field == NET and "withdrawal_mwh" in found.mapping.columns:
            del found.mapping.columns["withdrawal_mwh"]
    return found


def _is_data(row: list[str]) -> bool:
    """No heading is a number with decimals, and no header has both a stamp and a number."""
    has_both = any(map(str.isdecimal, row)) and any(re.search(r"\d \d\d?:\d\d", c) for c in row)
    return has_both or any(re.fullmatch(r"[-($]*[\d,]+\.\d+\)?", cell) for cell in row)


def likely_header(sheet: Sheet) -> int:
    """For a sheet of no known kind: the first of the fullest rows."""
    rows = sheet.head[:HEADER_WITHIN_ROWS]
    return max(range(len(rows)), key=lambda n: len(set(filter(None, rows[n]))), default=0)


def unrecognised(sheet: Sheet, answers: Answers | None = None) -> Refused:
    if not any(map(any, sheet.head)):
        return refusal(sheet.name, "it is empty.")
    header = likely_header(sheet)
    row = sheet.head[header]
    could_be = [kind for kind in MAIN_FIELD if _guessed(sheet, header, kind, answers or Answers())]
    if could_be:
        titles = listed((f"{table(kind).title} (--kind {kind})" for kind in could_be), "or")
        cause = (
            f"it does not say plainly what it holds. If it is {titles}, say so; or map its columns."
        )
        return refusal(sheet.name, cause, "kind")
    if kind := near_kind(row):
        lacking = listed(absent(suggest(table(kind), row)))
        title = "NYISO's prices" if kind in PRICE_KINDS else table(kind).title
        cause = f"it looks like {title}, but has no column {lacking}."
    else:
        shown = listed((heading[:40] for heading in row if heading), most=8)
        cause = f"its headings ({shown}) are of no kind that Shadowbook knows."
    return refusal(
        sheet.name, f"{cause} Rename the columns, or map them on the Data page.", "mapping"
    )


def is_near_miss(sheet: Sheet, beside: Sequence[Sheet] = ()) -> bool:
    """Whether a sheet that was not recognised is plainly meant to be, and must not be skipped."""
    if not sheet.head:
        return False
    header = likely_header(sheet)
    row, said = sheet.head[header], Caption(sheet, header).kinds.value
    is_alike = not said and not is_summary(sheet) and any(row in other.head for other in beside)
    return bool(near_kind(row) or is_alike or (said in ("meter", "schedules") and wide_shape(row)))


def is_summary(sheet: Sheet) -> bool:
    return sheet.is_one_of_several and bool(_SUMMARY.search(sheet.tab))
