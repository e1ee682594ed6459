"""Matches a file's headings to a table's columns, whatever their case, spacing and units."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from shadowbook.files.clues.bystanders import without_names
from shadowbook.files.clues.wordings import UNCLEAR, multiple_in, price_unit_in, unit_in
from shadowbook.model.columns import Column, Table
from shadowbook.model.tables import all_tables
from shadowbook.model.words import slug

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^)\]]*)[)\]]?\s*$")
_UNIT_ENDING = re.compile(r"(.+?)([kmg]wh?)$")
_ZONE_ENDING = re.compile(r"(?<=...)(utc|gmt|e[sdp]t|c[sdp]t|lst|local|eastern|pct|percent)$")
_SPANS = ("s|sec|second", "min|minute", "h|hr|hour", "d|day", "mo|month", "yr|year")
_PREFIXES = {"k": "k", "m": "M", "g": "G"}
_MONEY = {"¢": 0.01, "mills": 0.001}
_SCALES = {"": 1e-6, "k": 0.001, "m": 1.0, "g": 1000.0}


@lru_cache(maxsize=8192)
def split_unit(heading: str) -> tuple[str, str]:
    """The heading's name as a slug, and the unit written in brackets after it."""
    found = _BRACKETED.fullmatch(heading[:200])
    return (slug(found[1]), found[2].strip()) if found else (slug(heading[:200]), "")


@lru_cache(maxsize=8192)
def _readings(heading: str) -> tuple[str, ...]:
    """The names that a heading may stand for, with kW and GW read as MW, and with no zone or %."""
    name, unit = split_unit(heading)
    joined = name + slug(unit)
    stem = _UNIT_ENDING.fullmatch(joined)
    in_mw = stem[1] + "m" + stem[2][1:] if stem else name
    return (joined, name, in_mw, _ZONE_ENDING.sub("", name))


@cache
def _names(column: Column) -> tuple[str, ...]:
    """What the column may be called, best first."""
    bare = re.sub(r"_mwh?$", "", column.name)
    return tuple(dict.fromkeys(map(slug, (column.name, *column.synonyms, bare))))


@cache
def _vocabulary() -> frozenset[str]:
    columns = (column for table in all_tables().values() for column in table.columns)
    return frozenset(name for column in columns for name in _names(column))


def known_headings(row: Sequence[str]) -> int:
    return sum(not _vocabulary().isdisjoint(_readings(cell.strip())) for cell in row[:200])


def is_called(heading: str, *names: str) -> bool:
    """Whether it is one of these names, with or without a unit after it."""
    bare = re.sub(r"(?<=.)[kmg]wh?$", "", _readings(heading)[1])
    return any(slug(name) in (*_readings(heading), bare) for name in names)


def find(headings: Sequence[str], *names: str) -> str | None:
    """The heading that best fits one of these names."""
    return next((h for name in names for h in headings if slug(name) in _readings(h)), None)


def match(table: Table, headings: Sequence[str]) -> dict[str, str]:
    """For each column that is there, its heading."""
    available: dict[str, str] = {}
    for rank in range(4):
        for heading in filter(None, headings):
            available.setdefault(_readings(heading)[rank], heading)
    matched: dict[str, str] = {}
    for exact in (True, False):
        for column in table.columns:
            for name in _names(column)[: 1 if exact else None]:
                if name in available and available[name] not in matched.values():
                    matched.setdefault(column.name, available[name])
    return matched


def unit_of(heading: str) -> str:
    """The unit of power or energy that a heading states: in brackets, or as its last word."""
    name, unit = split_unit(heading)
    found = re.search(r"([kmg])w(h?)(?:rs?)?$", name)
    own = "" if not found else f"{_PREFIXES[found[1]]}W{found[2]}"
    bare = "Wh" if re.search(r"[ _]wh$", heading.lower()) else "W" if unit == "W" else ""
    return unit_in(unit) or bare or own or unit_in(without_names(heading, ()))


def is_price(column: Column) -> bool:
    return bool(re.fullmatch(r"\$/[kM]Wh?", column.unit))


def is_power(column: Column) -> bool:
    """MW or MWh."""
    return bool(re.fullmatch(r"[kM]Wh?", column.unit))


def _span_in(unit: str) -> str:
    """The length of time in a unit such as MW/min or $/kW-month."""
    last = re.split(r"[-/ ]", unit.strip())[-1]
    return next((span for span in _SPANS if re.fullmatch(f"(?:{span})s?", last)), "")


def strange_unit(column: Column, heading: str) -> str:
    """Why the unit in a heading cannot be converted, if it cannot."""
    unit = split_unit(heading)[1].lower()
    if is_price(column) and price_unit_in(heading).strip(UNCLEAR) and not multiple_in(unit):
        return ""
    spans = [_span_in(text) for text in (unit, column.unit)]
    is_other_money = is_price(column) and re.fullmatch(r"[^$]+/ ?[kmg]wh?r?", unit)
    if is_other_money or (all(spans) and spans[0] != spans[1]):
        return f"its heading states a unit that is not {column.unit}."
    if re.search(r"000|thousand|million|cents|¢|^k\$|\$[km]$|^k ?usd", unit):
        return "its heading states a multiple of the unit. Give whole dollars or MW."
    if column.unit.startswith("$") and multiple_in(unit):
        return "its heading states another currency. Give US dollars."
    if is_power(column) and re.fullmatch(
        r"[kmg]?va(r?h?)|%|\$|usd|p\.?u\.?|mmbtu|[km]j|a|kv", unit
    ):
        return f"its heading states a unit that is not {column.unit}."
    return ""


def factor(column: Column, unit: str) -> float:
    """What to multiply by, to turn a unit such as kWh or ¢/kWh into the column's own."""
    stated = re.search(r"([kmg]?)wh?$", unit.lower())
    if not stated or not (is_price(column) or is_power(column)):
        return 1.0
    ratio = _SCALES[stated[1]] / _SCALES[column.unit.removeprefix("$/")[0].lower()]
    return _MONEY.get(unit.partition("/")[0], 1) / ratio if is_price(column) else ratio


def stated_unit(column: Column, heading: str) -> str:
    if is_price(column):
        found = re.search(r"[kmg]wh?$", slug(heading))
        return price_unit_in(heading) or (f"$/{found[0]}" if found else "")
    return unit_of(heading) if is_power(column) else ""


def scale(column: Column, heading: str) -> float:
    """What to multiply by, where the heading states another unit than the column's."""
    return factor(column, stated_unit(column, heading))


def is_percent(heading: str) -> bool:
    return bool(re.search(r"%|\b(percent(age)?|pct)\b", heading.lower().replace("_", " ")))
