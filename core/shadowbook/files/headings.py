"""Matches a file's headings to a table's columns, whatever their case, spacing and units."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from shadowbook.model.columns import Column, Table
from shadowbook.model.tables import all_tables
from shadowbook.model.words import slug

_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^)\]]*)[)\]]?\s*$")
_UNIT_ENDING = re.compile(r"(.+?)([kmg]wh?)$")
_SCALES = {"k": 0.001, "m": 1.0, "g": 1000.0}


@lru_cache(maxsize=8192)
def split_unit(heading: str) -> tuple[str, str]:
    """The heading's name as a slug, and the unit written in brackets after it."""
    found = _BRACKETED.fullmatch(heading[:200])
    return (slug(found[1]), found[2].strip()) if found else (slug(heading[:200]), "")


@lru_cache(maxsize=8192)
def _readings(heading: str) -> tuple[str, ...]:
    """The names that a heading may stand for, with kW and GW read as MW."""
    name, unit = split_unit(heading)
    joined = name + slug(unit)
    stem = _UNIT_ENDING.fullmatch(joined)
    return (joined, name, stem[1] + "m" + stem[2][1:] if stem else name)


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


def find(headings: Sequence[str], *names: str) -> str | None:
    """The heading that best fits one of these names."""
    return next((h for name in names for h in headings if slug(name) in _readings(h)), None)


def match(table: Table, headings: Sequence[str]) -> dict[str, str]:
    """For each column that is there, its heading."""
    available: dict[str, str] = {}
    for rank in range(3):
        for heading in filter(None, headings):
            available.setdefault(_readings(heading)[rank], heading)
    matched: dict[str, str] = {}
    for exact in (True, False):
        for column in table.columns:
            for name in _names(column)[: 1 if exact else None]:
                if name in available and available[name] not in matched.values():
                    matched.setdefault(column.name, available[name])
    return matched


def states_a_multiple(heading: str) -> bool:
    """`($000)`, `(thousands)` or `(cents)`: units that are not converted."""
    return bool(
        re.search(r"000|thousand|million|cents|^k\$|\$[km]$", split_unit(heading)[1].lower())
    )


def scale(column: Column, heading: str) -> float:
    """What to multiply by, where the heading states another unit than the column's."""
    name, unit = split_unit(heading)
    if unit == "%" and column.highest == 1:
        return 0.01
    stated = re.search(r"([kmg])wh?$", slug(unit) or name)
    own = re.fullmatch(r"(\$/)?([kM])Wh?", column.unit)
    if not stated or not own:
        return 1.0
    ratio = _SCALES[stated[1]] / _SCALES[own[2].lower()]
    return 1 / ratio if own[1] else ratio
