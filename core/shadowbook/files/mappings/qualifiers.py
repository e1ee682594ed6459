"""Columns that hold no value, but change what a row's values mean. None is passed over."""

import re
from collections.abc import Callable
from typing import NamedTuple

from shadowbook.files import headings as names
from shadowbook.files.mappings.guesses import holds_units
from shadowbook.files.mappings.mapping import DAYLIGHT, PART, STATUS, TIME_ZONE, UNIT, Mapping
from shadowbook.files.mappings.prices import PRICE_KINDS, market_of
from shadowbook.files.mappings.suggest import match_end, unused
from shadowbook.files.stamps import split_stamp
from shadowbook.model.words import slug

_STATUS = re.compile(
    r"(.*qual(ity)?|(opc(ua)?|pi|data|read(ing)?|tag|value|sample|signal)?status)(code|flag)?"
    r"|(is)?(good|valid|bad|invalid|questionable|substituted"
    r"|estimated?)(flag)?|(data|read|reading)?flags?|read(ing)?type"
)
_DAYLIGHT = re.compile(
    r"(is)?(dst|daylight(savings?)?(time)?|(repeat(ed)?|extra|duplicate)hour)(flag|ind\w*)?"
)
_PARTS = ("interval", "interval number", "delivery interval", "quarter", "quarter hour", "sub hour")
_MEASURED = ("meter", "schedules", "dispatch", "telemetry")
_ZERO = r"|-|0+(\.0*)?"
_VOID = "void|cancel|delet|supersed|revers|withdrawn"


class Guard(NamedTuple):
    """A column that is not read, and the cells under which that is safe."""

    is_safe: Callable[[str], object]
    #: Completes "'x' ...".
    cause: str


#: A heading, the kinds in which it matters (none for all), its harmless cells, and what else is.
_GUARDS = (
    (
        r"(meter)?multiplier|scale(factor)?|scalingfactor|(ct|pt)ratio",
        (),
        r"|1(\.0*)?",
        "may or may not have been applied",
    ),
    (r"currency(code)?", (), r"|usd|us ?\$|\$|(us )?dollars?", "is not US dollars"),
    (
        r"sign|drcr|crdr|dc|debitcredit|creditdebit|(debit|credit)(flag|ind\w*)|paidto|payableto|dueto",
        (),
        r"|\+|\+?1",
        "may reverse the amount's sign",
    ),
    (
        r"(flow|energy)?direction|flow|channel(name|id|type)?",
        _MEASURED,
        r"|1|net|gen\w*|inj\w*|export\w*|[km]wh",
        "may make the row a withdrawal, or another quantity",
    ),
    (
        r"product|service|(schedule|award|data)type",
        ("meter", "schedules"),
        r"|(\w+[ _])?(energy|en|net|meter\w*)|dam?",
        "makes the row something other than energy",
    ),
    (
        r"market|marketrunid|markettype",
        ("schedules",),
        r"|dam?|day.?ahead.*|nyiso|energy",
        "is not the Day-Ahead Market",
    ),
    (
        r"(is)?(deleted|void(ed)?|cancell?ed|superseded|reversal|reversed)(flag)?",
        (),
        r"|0|n|no|f|false",
        "takes the row out of force",
    ),
    (
        r"(is)?(active|current|latest)(flag)?",
        (*_MEASURED, "statement", "bids"),
        r"|1|y|yes|t|true",
        "takes the row out of force",
    ),
    (
        r".*status|state",
        ("schedules", "dispatch"),
        rf"(?!.*({_VOID}|reject|advisory|pending)).*",
        "takes the row out of force",
    ),
    (r".*status|state", (), rf"(?!.*({_VOID})).*", "takes the row out of force"),
    (
        r"duration(hours?|hrs?)?|(numberof|num)hours",
        ("schedules", "bids"),
        r"|1(\.0*)?|60|3600|0?1:00(:00)?",
        "makes the row cover more than its hour",
    ),
    (
        r"(?!.*(price|cost|rate|amount|usd|status))(dam?|rt)?(10min|30min)?(reg|spin|nonsync|nonspin|sync|reserve|bilateral).*",
        ("schedules", "dispatch"),
        _ZERO,
        "may be a schedule of a service",
    ),
    (
        r"(withdraw|charg|received|stationservice|stationpower|auxload)(?!.*(price|cost|rate|amount)).*",
        ("meter", "schedules"),
        _ZERO,
        "may be energy withdrawn",
    ),
    (
        r"(credit|debit)s?(amount)?",
        ("statement",),
        _ZERO,
        "may be money that the amount leaves out",
    ),
)


def match_qualifiers(mapping: Mapping, cells: Callable[[str], list[str]]) -> None:
    """Map those that the reader can honour."""
    table = mapping.table
    match_end(mapping)
    for heading in unused(mapping):
        word = slug(heading)
        if any(c.gaps and c.sized for c in table.columns) and _STATUS.fullmatch(word):
            mapping.columns[f"{STATUS}:{heading}" if STATUS in mapping.columns else STATUS] = (
                heading
            )
        elif table.time and _DAYLIGHT.fullmatch(word):
            zoned = any(slug(cell) in ("edt", "est") for cell in cells(heading))
            mapping.columns.setdefault(TIME_ZONE if zoned else DAYLIGHT, heading)
        elif table.time and word == "offset":
            mapping.columns.setdefault(TIME_ZONE, heading)
        elif word in ("uom", "unitofmeasure", "engunits", "units", "unit"):
            if any(map(names.is_power, table.columns)) and (
                word != "unit" or holds_units(cells(heading))
            ):
                mapping.columns.setdefault(UNIT, heading)
        elif table.kind == "meter" and names.is_called(heading, *_PARTS):
            numbers = {cell.removesuffix(".0") for cell in cells(heading)}
            if "1" in numbers and all(map(str.isdecimal, numbers)):
                mapping.columns.setdefault(PART, heading)


def guard_for(mapping: Mapping, heading: str) -> Guard | None:
    word, kind = slug(heading), mapping.kind
    if kind in PRICE_KINDS and word in ("market", "marketrunid", "markettype"):
        return Guard(
            lambda cell: market_of(cell) in ("", kind[:2]), "is another market than the rest"
        )
    for form, kinds, safe, cause in _GUARDS:
        if kind in (kinds or (kind,)) and re.fullmatch(form, word):
            return Guard(re.compile(safe, re.IGNORECASE).fullmatch, cause)
    if "period" in mapping.constants and not re.search("invoice|due|issue|post|print|paid", word):
        return Guard(
            lambda cell: cell[:6].replace(".", "").isdecimal() or not split_stamp(cell),
            "may be the line's own period",
        )
    return None
