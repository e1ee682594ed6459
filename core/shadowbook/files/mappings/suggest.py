"""The best match of a row of headings to a table: by our own names, and then by usual ones."""

import re
from collections.abc import Sequence
from functools import lru_cache

from shadowbook.files import headings as names
from shadowbook.files.mappings.mapping import END, PRICE_VERSION, TIME_ZONE, Mapping, clock_of
from shadowbook.model.columns import Column, Table, Type
from shadowbook.model.tables import all_tables
from shadowbook.model.words import slug

DATES: tuple[str, ...] = (
    "date",
    "day",
    "operating date",
    "operating day",
    "market date",
    "trade date",
)
DATES += ("delivery date", "service date", "read date", "flow date")
_ENDINGS = ("hour ending", "he", "hour end")
_STARTS: tuple[str, ...] = (
    "interval start",
    "interval beginning",
    "interval start time",
    "interval start hour",
)
_STARTS += ("hour starting", "start time", "start date time", "start", "begin time")
_ENDS = (
    "interval end",
    "interval ending",
    "interval end time",
    "end time",
    "end date time",
    "end",
    "to",
)
_STAMPS = ("time stamp", "date time", "t stamp", "read time", "reading time")
_ZONES = ("time zone", "tz", "eastern date hour time zone", "utc offset", "gmt offset")
#: Headings that many kinds of file share, and that so say nothing of the kind.
_COMMON = ("resource", "ptid", "zone", "market", "price", "value", "capability_period", "name")


def _match_hour(mapping: Mapping, column: Column, free: list[str], *, has_own: bool) -> str | None:
    """The heading that gives the hour, with whether it is the hour's end."""
    if has_own and column.type is not Type.PERIOD:
        return None
    ends = () if mapping.table.public or column.type is Type.PERIOD else _ENDS
    for spellings, ending in (
        (_ENDINGS, True),
        ((f"{column.name} time", f"{column.name} hour", "hour beginning", "hb"), False),
        ((*_STARTS, *(("from",) if column.type is Type.HOUR else ())), False),
        (("hour", "hr"), None),
        (ends, True),
        (("time", *(() if has_own else _STAMPS)), None),
    ):
        if found := names.find(free, *spellings):
            mapping.hour_ending = ending
            return found
    return None


def _match_time(mapping: Mapping, column: Column) -> None:
    """Find a time that is split over two columns, or is given as an hour ending."""
    free = [heading for heading in mapping.headings if heading not in mapping.columns.values()]
    own = mapping.columns.get(column.name)
    # Where a table has a second time, a bare "date" is the first's.
    is_second = column.name == "end" or (column.type is Type.DAY and not column.required)
    date = names.find(free, f"{column.name} date", *(() if is_second else DATES))
    if column.type is Type.HOUR and not own:
        date = date or (names.find(free, "start time") and names.find(free, "start date"))
    clock = names.find(free, f"{column.name} time", f"{column.name} hour", f"{column.name} clock")
    if column.type in (Type.HOUR, Type.PERIOD) and not (own and date):
        clock = _match_hour(mapping, column, free, has_own=bool(own)) or clock
    elif not own and not clock and not is_second:
        clock = names.find(free, "time", *(_STAMPS if mapping.kind == "telemetry" else ()))
    parts = [part for part in (date, own, clock) if part]
    # A column that says that it is the interval's end outweighs one that is only called Time.
    if column.type is Type.ENDING and (end := names.find(mapping.headings, *_ENDS[:3])):
        parts = [part for part in (date, end) if part] if parts or mapping.table.public else []
    if parts and (own or clock or column.type in (Type.PERIOD, Type.DAY, Type.ENDING)):
        if column.type is Type.ENDING and parts == [date]:
            return
        mapping.columns[column.name] = parts[0]
        if len(parts) > 1:
            mapping.columns[clock_of(column.name)] = parts[1]


def suggest(kind: Table, row: Sequence[str]) -> Mapping:
    """The best mapping of these headings to this table, whole or not."""
    mapping = Mapping(kind.kind, list(row), names.match(kind, row))
    start = names.find(row, *_STARTS[:3])
    if start and kind.public and kind.time and not kind.ends_intervals:
        mapping.columns[kind.time] = start
    for column in kind.columns:
        if column.type.is_time and column.type is not Type.MONTH:
            _match_time(mapping, column)
    if found := names.find(row, *_ZONES):
        mapping.columns[TIME_ZONE] = found
    versions = [heading for heading in row if slug(heading).endswith("priceversion")]
    if versions and kind.public:
        mapping.columns[PRICE_VERSION] = versions[0]
    return mapping


def unused(mapping: Mapping) -> list[str]:
    taken = {*mapping.columns.values(), *mapping.tags}
    return [heading for heading in mapping.headings if heading and heading not in taken]


def match_end(mapping: Mapping) -> None:
    """A column of ends beside the starts shows whether each row is an hour."""
    time = mapping.table.time
    is_hourly = time and mapping.table[time].type is Type.HOUR and not mapping.table.public
    if is_hourly and mapping.hour_ending is False and (end := names.find(unused(mapping), *_ENDS)):
        mapping.columns[END] = end


def absent(mapping: Mapping) -> list[str]:
    return [c.name for c in mapping.table.columns if c.required and c.name not in mapping.fields]


def is_evident(mapping: Mapping) -> bool:
    """Whether a heading is there that only this kind of file would have."""
    telling = [c for c in mapping.table.columns if c.required and c.name not in _COMMON]
    return any(c.name in mapping.columns and not c.type.is_time for c in telling)


@lru_cache(maxsize=64)
def _guesses(row: tuple[str, ...]) -> list[Mapping]:
    return [suggest(kind, row) for kind in all_tables().values()]


def _is_whole(mapping: Mapping) -> bool:
    lacks = absent(mapping)
    if (mapping.kind, lacks) == ("dispatch", ["base_point_mw"]):
        stamps = mapping.columns.get(
            clock_of("interval_ending"), mapping.columns["interval_ending"]
        )
        return "actual_mw" in mapping.columns and "end" in slug(stamps)
    if (mapping.kind, lacks) == ("meter", ["injection_mwh"]):
        return "withdrawal_mwh" in mapping.columns and not unused(mapping)
    return not lacks and len(mapping.columns) > 1


@lru_cache(maxsize=64)
def fitting_kinds(row: tuple[str, ...]) -> list[str]:
    """The kinds that have all their required columns here, and use the most of them."""
    fits = [mapping for mapping in _guesses(row) if _is_whole(mapping)]
    if near_kind(row) or names.find(row, "time", *_STAMPS, *DATES):
        # A mere list of names and PTIDs has no times, and nothing that tells of another kind.
        fits = [mapping for mapping in fits if is_evident(mapping) or mapping.table.time]
    most = max((len(mapping.columns) for mapping in fits), default=0)
    if any(len(mapping.columns) > most + 1 for mapping in _guesses(row)):
        return []  # it is more like another kind that has lost a column
    best = [mapping for mapping in fits if len(mapping.columns) == most]
    return [mapping.kind for mapping in sorted(best, key=lambda mapping: len(absent(mapping)))]


def near_kind(row: Sequence[str]) -> str | None:
    """The kind that these headings plainly belong to, although some are lacking."""

    def is_near(mapping: Mapping) -> bool:
        found = len(mapping.columns)
        return is_evident(mapping) and found >= 2 and found >= len(absent(mapping))

    def merit(mapping: Mapping) -> tuple[int, int]:
        return 2 * len(mapping.columns) - len(absent(mapping)), mapping.kind == "telemetry"

    near = [*filter(is_near, _guesses(tuple(row)))]
    return max(near, key=merit).kind if near else None


def says_start(heading: str) -> bool:
    return bool(re.search("start|begin|^hb$", slug(heading)))
