"""Finds a sheet's header row, and knows its kind from it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from shadowbook.files import headings as names
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import refusal
from shadowbook.files.mappings.mapping import (
    PRICE_VERSION,
    STATUS,
    TIME_ZONE,
    Answers,
    Mapping,
    clock_of,
    signature,
)
from shadowbook.files.stamps import shows_minutes
from shadowbook.model.columns import Column, Table, Type
from shadowbook.model.errors import Refused
from shadowbook.model.tables import all_tables, table
from shadowbook.model.words import listed, slug

HEADER_WITHIN_ROWS = 50
_DATES = ("date", "day", "operating date", "operating day", "market date", "trade date")
_ENDINGS = ("hour ending", "he", "hour end")
_REPORT_NAMES = {"damlbmp": "da_lbmp", "rtlbmp": "rt_hourly_lbmp", "realtime": "rt_lbmp"}


def _match_time(mapping: Mapping, column: Column) -> None:
    """Find a time that is split over two columns, or is given as an hour ending."""
    free = [heading for heading in mapping.headings if heading not in mapping.columns.values()]
    own = mapping.columns.get(column.name)
    date = names.find(free, f"{column.name} date", *(_DATES if column.name != "end" else ()))
    clock = names.find(free, f"{column.name} time", f"{column.name} hour", f"{column.name} clock")
    if column.type in (Type.HOUR, Type.PERIOD) and not (own and date):
        if ending := names.find(free, *_ENDINGS):
            if not own or column.type is Type.PERIOD:
                clock, mapping.hour_ending = ending, True
        elif not clock and (not own or column.type is Type.PERIOD):
            clock = names.find(free, "hour beginning", "hb", "hour", "hr", "time")
            mapping.hour_ending = None if clock and slug(clock) in ("hour", "hr") else False
    elif not own and not clock:
        clock = names.find(free, "time")
    parts = [part for part in (date, own, clock) if part]
    if parts and (own or clock or column.type in (Type.PERIOD, Type.DAY)):
        mapping.columns[column.name] = parts[0]
        if len(parts) > 1:
            mapping.columns[clock_of(column.name)] = parts[1]


def suggest(kind: Table, row: Sequence[str]) -> Mapping:
    """The best mapping of these headings to this table, whole or not."""
    mapping = Mapping(kind.kind, list(row), names.match(kind, row))
    for column in kind.columns:
        if column.type.is_time and column.type is not Type.MONTH:
            _match_time(mapping, column)
    extras: dict[str, tuple[str, ...]] = {
        TIME_ZONE: ("time zone", "tz", "eastern date hour time zone")
    }
    if any(column.gaps for column in kind.columns):
        extras[STATUS] = ("status", "quality", "good", "is good")
    for field, spellings in extras.items():
        if found := names.find(row, *spellings):
            mapping.columns[field] = found
    versions = [heading for heading in row if slug(heading).endswith("priceversion")]
    if versions and kind.public:
        mapping.columns[PRICE_VERSION] = versions[0]
    return mapping


def _absent(mapping: Mapping) -> list[str]:
    return [c.name for c in mapping.table.columns if c.required and c.name not in mapping.columns]


def _is_by_interval(sheet: Sheet, header: int, mapping: Mapping) -> bool:
    time = mapping.table.time or ""
    at = mapping.headings.index(mapping.columns.get(clock_of(time), mapping.columns[time]))
    return any(map(shows_minutes, {row[at] for row in sheet.head[header + 1 :] if at < len(row)}))


def _price_kind(sheet: Sheet, header: int, fits: list[Mapping], market: str | None) -> str:
    """The price reports share their headings, so the stamps or the file's name must tell."""
    by_interval = _is_by_interval(sheet, header, fits[0])
    if "ancillary" in fits[0].kind:
        return "rt_ancillary" if by_interval or "rtasp" in sheet.name.lower() else "da_ancillary"
    if by_interval:
        return "rt_lbmp"
    for place in (sheet.name, *re.findall(r"[^/\\]+\.zip", sheet.path)):
        for part, kind in _REPORT_NAMES.items():
            if part in place.lower():
                return kind
    if market is None:
        raise refusal(
            sheet.name,
            "these hourly prices may be Day-Ahead or real time, and the file's name does not say. "
            "Say which (--market da or --market rt).",
            "market",
        )
    return "da_lbmp" if market == "da" else "rt_hourly_lbmp"


@lru_cache(maxsize=64)
def _fitting_kinds(row: tuple[str, ...]) -> list[str]:
    """The kinds that have all their required columns here, and use the most of them."""
    guesses = [suggest(kind, row) for kind in all_tables().values()]
    fits = [mapping for mapping in guesses if not _absent(mapping) and len(mapping.columns) > 1]
    most = max((len(mapping.columns) for mapping in fits), default=0)
    if any(len(mapping.columns) > most + 1 for mapping in guesses):
        return []  # it is more like another kind that has lost a column
    return [mapping.kind for mapping in fits if len(mapping.columns) == most]


def _recognise(sheet: Sheet, header: int, answers: Answers) -> Mapping | None:
    row = sheet.head[header]
    if names.find(row, "rtc end time stamp") or (
        re.search(r"(^|[^a-z])rtc([^a-z]|lbmp)", sheet.name.lower()) and names.find(row, "lbmp")
    ):
        raise refusal(
            sheet.name,
            "these are Real-Time Commitment (RTC) prices, which are advisory. Nothing settles on "
            "them: download the Real-Time Dispatch (RTD) report.",
        )
    if names.find(row, "east 10 min spinning reserve") and names.find(row, "time stamp"):
        fits = [suggest(table("da_ancillary"), row)]
        kind = _price_kind(sheet, header, fits, answers.market)
        return replace(suggest(table(kind), row), shape="regions")
    if names.known_headings(row) < 2:
        return None
    fits = [suggest(table(kind), row) for kind in _fitting_kinds(tuple(row))]
    if len(fits) > 1 and fits[0].table.series == "ptid":
        return suggest(table(_price_kind(sheet, header, fits, answers.market)), row)
    return fits[0] if fits else None


def likely_header(sheet: Sheet) -> int:
    """For a sheet of no known kind: the first of the fullest rows."""
    rows = sheet.head[:HEADER_WITHIN_ROWS]
    return max(range(len(rows)), key=lambda n: len(set(filter(None, rows[n]))), default=0)


def nearest(row: Sequence[str]) -> Mapping:
    """The kind that these headings come closest to."""
    guesses = [suggest(kind, row) for kind in all_tables().values()]
    return max(guesses, key=lambda mapping: 2 * len(mapping.columns) - len(_absent(mapping)))


def unrecognised(sheet: Sheet) -> Refused:
    if not any(map(any, sheet.head)):
        return refusal(sheet.name, "it is empty.")
    row = sheet.head[likely_header(sheet)]
    guess = nearest(row)
    if is_near_miss(sheet):
        cause = f"it looks like a {guess.kind} file, but has no column {listed(_absent(guess))}."
    else:
        shown = listed((heading[:40] for heading in row if heading), most=8)
        cause = f"its headings ({shown}) are of no kind that Shadowbook knows."
    return refusal(
        sheet.name, f"{cause} Rename the columns, or map them on the Data page.", "mapping"
    )


def is_near_miss(sheet: Sheet) -> bool:
    guess = nearest(sheet.head[likely_header(sheet)] if sheet.head else [])
    return len(guess.columns) >= 2 and len(guess.columns) >= len(_absent(guess))


def detect(sheet: Sheet, answers: Answers) -> tuple[int, Mapping] | None:
    """The header's row, counted from 0, and its mapping. A saved mapping comes first."""
    saved = {signature(mapping.headings): mapping for mapping in answers.mappings}
    for header, row in enumerate(sheet.head[:HEADER_WITHIN_ROWS]):
        mapping = saved.get(signature(row)) if saved else None
        mapping = mapping or _recognise(sheet, header, answers)
        if mapping:
            return header, mapping
    return None
