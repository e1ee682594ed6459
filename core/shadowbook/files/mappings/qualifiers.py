"""Columns that hold no value, but change what a row's values mean. These are honoured."""

import re
from collections.abc import Callable

from shadowbook.files import headings as names
from shadowbook.files.mappings.guesses import holds_units
from shadowbook.files.mappings.mapping import (
    DAYLIGHT,
    PART,
    STATUS,
    TIME_ZONE,
    UNIT,
    Mapping,
)
from shadowbook.files.mappings.pieces import match_date_pieces
from shadowbook.files.mappings.suggest import match_end, unused
from shadowbook.model.words import slug

_STATUS = re.compile(
    r"(.*qual(ity)?|(opc(ua)?|pi|data|read(ing)?|tag|value|sample|signal|comms?)?status)"
    r"(code|flag|ind\w*|detail|desc\w*|text|opc)?|validity"
    r"|(is)?(good|valid|bad|invalid|questionable|substituted|suspect|stale"
    r"|estimated?)(flag)?|(data|read|reading)?flags?|read(ing)?type"
)
_DAYLIGHT = re.compile(
    r"(is)?(dst|daylight(savings?)?(time)?|(summer|standard)time|fold"
    r"|(repeat(ed)?|extra|duplicate|second|dst)hour)(flag|ind\w*|active|offset)?"
)
_PARTS: tuple[str, ...] = (
    "interval",
    "interval number",
    "delivery interval",
    "quarter",
    "quarter hour",
    "sub hour",
)
_PARTS += ("minute", "min", "qtr", "period", "sub interval", "interval no")
_GOOD_WORDS = re.compile(r"good|ok|valid", re.IGNORECASE)
BAD_WORDS = re.compile(
    r"bad( input| quality| data|_\w+)?|(comm )?fail(ed|ure)?|invalid|questionable|uncertain|suspect"
    r"|stale|i/o timeout|no data",
    re.IGNORECASE,
)
_OPC_CODES = {*map(str, (*range(0, 32, 4), *range(64, 92, 4), 192, 216))}
_ZONE_WORDS = {"UTC", "GMT", "EDT", "EST"}
#: Such a column tells of a person, the weather or a dispute, and not of its row's values.
OF_OTHER_THINGS = re.compile(
    r"(air|water|fuel|gas|steam|power)quality$|(dispute|outage|payment)status$|weather|inspection"
    r"|testresult|(\w+ed)?by$|initials|operator|approver|analyst|reviewer"
)
MEASURED = ("meter", "schedules", "dispatch", "telemetry")


def _is_of_quality(heading: str, words: list[str]) -> bool:
    """By its cells, whatever it is called."""
    if not words or re.search("wh?$", slug(heading)):
        return False
    is_opc = set(words) <= _OPC_CODES and 2 * words.count("192") > len(words)
    return is_opc or all(_GOOD_WORDS.fullmatch(w) or BAD_WORDS.fullmatch(w) for w in set(words))


def _is_of_zones(words: list[str]) -> bool:
    return bool(words) and (
        set(words) <= _ZONE_WORDS or {*map(str.lower, words)} == {"daylight", "standard"}
    )


def _is_of_offsets(words: list[str]) -> bool:
    return all(re.fullmatch(r"[-+]\d+(:\d\d|\.0)?|[a-zA-Z].*", word) for word in words)


def _is_of_parts(words: list[str]) -> bool:
    numbers = {word.removesuffix(".0") for word in words}
    is_run = numbers & {"1", "15", "30"} and all(map(str.isdecimal, numbers))
    return bool(is_run) and max(map(int, numbers)) <= 60


def _qualifies(mapping: Mapping, heading: str, words: list[str]) -> str | None:
    """What the column gives, by its heading or else by its first cells."""
    table, word = mapping.table, slug(heading)
    if OF_OTHER_THINGS.match(word):
        return None
    has_readings = any(c.gaps and c.sized for c in table.columns)
    if has_readings and (_STATUS.fullmatch(word) or _is_of_quality(heading, words)):
        return f"{STATUS}:{heading}" if STATUS in mapping.columns else STATUS
    # EST is also short for an estimate.
    is_zone = _is_of_zones(words) and not (set(words) == {"EST"} and word in ("type", "source"))
    if table.time and (is_zone or (word == "offset" and _is_of_offsets(words))):
        return TIME_ZONE
    if table.time and _DAYLIGHT.fullmatch(word):
        return TIME_ZONE if any(slug(cell) in ("edt", "est") for cell in words) else DAYLIGHT
    is_measured = table.kind in MEASURED and words and all(holds_units([w]) for w in set(words))
    is_counted = word == "units" and all(map(str.isdecimal, words))
    is_unit = (
        word in ("uom", "unitofmeasure", "engunits", "units") and not is_counted
    ) or is_measured
    if is_unit or (word == "unit" and holds_units(words)):
        return UNIT if any(map(names.is_power, table.columns)) else None
    is_part = table.kind == "meter" and names.is_called(heading, *_PARTS) and _is_of_parts(words)
    return PART if is_part and (len(set(words)) > 1 or words[0] == "1") else None


def match_qualifiers(mapping: Mapping, cells: Callable[[str], list[str]]) -> None:
    """Map those that the reader can honour."""
    match_date_pieces(mapping, cells)
    match_end(mapping)
    for heading in unused(mapping):
        if field := _qualifies(mapping, heading, cells(heading)):
            mapping.columns.setdefault(field, heading)
