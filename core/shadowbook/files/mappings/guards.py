"""Columns that are not read. Where one of their cells could change a value, the file is refused."""

import re
from collections.abc import Callable
from typing import NamedTuple

from shadowbook.files.mappings.mapping import NET, PART, Mapping, clock_of
from shadowbook.files.mappings.pieces import Cells
from shadowbook.files.mappings.prices import PRICE_KINDS, market_of
from shadowbook.files.mappings.qualifiers import BAD_WORDS, MEASURED, OF_OTHER_THINGS
from shadowbook.files.mappings.unfolding import hour_of, value_headings
from shadowbook.files.stamps import shows_minutes, split_stamp
from shadowbook.model.words import slug

_HOURLY = ("meter", "schedules")
_NOT_ZERO = r"(?=.*[1-9])[-+($]*[\d,. ]+\)?"
_VOID = "void|cancel|delet|supersed|revers|withdrawn"
_NOTE = r"(all )?(times?|values?) (are |is )?(in )?(utc|gmt|[ec]st|kwh?)\.?"
_NOT_ENERGY = r"reg(ulation)?|(non.?)?s(pin(ning)?|ync)( reserves?)?|reserves?|forecast|gross|lb?mp"
_WITHDRAWN = r"charg(e|ing)|withdraw(al|n)|pumping"
_NO_QUANTITY = (
    r"(?!.*(price|cost|rate|amount|usd|status|code|zone|fee|margin|number"
    r"|(id|no|by|time|date|hours|charge[rs])$))"
)
#: A word that every row has, under our own headings, matters only if it is one of these.
_NOT_PLAIN = re.compile(
    r"reg|spin|sync|reserve|cap|ancillar|bilat|forecast|plan|budget|gross|var|react|price|lb?mp|gas"
    r"|fuel|load|station|aux|withdr|charg|estim|bid|real|hour.?ahead|\b(rt|ham|as\b|rec|[13]0)",
    re.IGNORECASE,
)
_LENGTH = re.compile(r"(interval)?(length|duration|minutes|resolution)(min\w*|s|sec\w*)?")
_NOT_AN_HOUR = r"(pt)?0?(5|10|15|30|300|600|900|1800)(\.0*)? ?[a-z]*|0?0:(05|15|30)(:00)?"
#: A column with more words than this in its first rows is free text, and qualifies nothing.
_MOST_WORDS = 12


class Guard(NamedTuple):
    """A column that is not read, and the cells under which that is not safe."""

    is_unsafe: Callable[[str], object]
    #: Completes "'x' ...".
    cause: str

    @classmethod
    def against(cls, form: str, cause: str) -> "Guard":
        return cls(re.compile(form, re.IGNORECASE).fullmatch, cause)


#: A heading, the kinds in which it matters (none for all), its unsafe cells, and why they are.
_GUARDS = (
    (
        r"(meter)?multiplier|scale(factor)?|scalingfactor|(ct|pt)ratio",
        (),
        r"(?!(1(\.0*)?|utility|large|small|none)$).+",
        "may or may not have been applied",
    ),
    (
        r"(percent|pct)good|confidence",
        MEASURED,
        r"0?\.\d*[1-9]|(?!1$)\d\d?(\.\d*)?%?",
        "puts the reading in doubt",
    ),
    (r"currency(code)?", (), r"(?!(usd ?\$?|us ?\$|\$|(us )?dollars?)$).+", "is not US dollars"),
    (
        r"sign|(drcr|crdr)(ind\w*|flag)?|dc|debitcredit|creditdebit|(debit|credit)(flag|ind\w*)"
        r"|paidto|payableto|dueto",
        (),
        r"-1?|[cd]r?|db|y|debit|credit|neg.*|minus|.*(iso|customer|supplier|participant).*",
        "may reverse the amount's sign",
    ),
    (
        r"(flow|energy)?direction|flow|channel(name|id|type)?",
        MEASURED,
        r"[2-9r]|-1?|in|.*(\brec|import|withdraw|\bcharg|load|consum|pump|reverse|var).*",
        "may make the row a withdrawal, or another quantity",
    ),
    (
        r"product|service|(schedule|award|data)type",
        _HOURLY,
        r"(?!((\w+[ _])?(energy|en|net|meter\w*|power|firm|actual)|dam?)$).+",
        "makes the row something other than energy",
    ),
    (
        r"market|marketrunid|markettype",
        ("schedules",),
        r"(?!(dam?|day.?ahead.*|nyiso|energy)$).+",
        "is not the Day-Ahead Market",
    ),
    (
        r"(is)?(deleted|void(ed)?|cancell?ed|superseded|reversal|reversed)(flag)?",
        (),
        r"(?!(0|n|no|f|false)$).+",
        "takes the row out of force",
    ),
    (
        r"(is)?(active|latest)(flag)?|iscurrent|currentflag",
        (*MEASURED, "statement", "bids"),
        r"0|n|no|f|false",
        "takes the row out of force",
    ),
    ("current", (*MEASURED, "statement", "bids"), r"n|no|f|false", "takes the row out of force"),
    (
        r".*status|state",
        ("schedules", "dispatch"),
        rf".*({_VOID}|reject|advisory|pending).*",
        "takes the row out of force",
    ),
    (r".*status|state", (), rf".*({_VOID}).*", "takes the row out of force"),
    (
        r"duration(hours?|hrs?)?|(numberof|num)hours",
        ("schedules", "bids"),
        r"(?!(1(\.0*)?( ?h[a-z]*)?|hourly|60( ?min\w*)?|3600|0?1:00(:00)?)$).+",
        "makes the row cover more than its hour",
    ),
    (
        rf"{_NO_QUANTITY}(dam?|rt)?(10min|30min)?(reg(?!ion|ist)|(non)?spin|(non)?sync|reserve"
        r"|bilateral).*|(10[sn]|30[snt])(mw)?",
        ("schedules", "dispatch"),
        _NOT_ZERO,
        "may be a schedule of a service",
    ),
    (
        rf"{_NO_QUANTITY}(withdraw|charg|received|pump).*",
        _HOURLY,
        _NOT_ZERO,
        "may be energy withdrawn",
    ),
    (
        r"(credit|debit)s?(amount)?",
        ("statement",),
        _NOT_ZERO,
        "may be money that the amount leaves out",
    ),
)


def _by_its_words(mapping: Mapping, heading: str, cells: Cells, is_plain: bool) -> Guard | None:
    """Whatever its heading, a word in it may say that the row is not what it is read as."""
    kind, words = mapping.kind, set(cells(heading))
    if len(words) > _MOST_WORDS or any(word[-1].isdigit() for word in words):
        return None
    values = [f for f in mapping.fields if f == NET or f.endswith(("_mw", "_mwh", "amount"))]
    read = (cells(h) for h in (*value_headings(mapping), *map(mapping.columns.get, values)) if h)
    is_unsigned = not any(cell.startswith(("-", "(")) for column in read for cell in column)
    # Our own heading outweighs a word that every row has.
    may_differ = len({*values} - {NET}) == 1 and (len(words) > 1 or not is_plain)
    unsafe = {
        _NOTE: True,
        f"{BAD_WORDS.pattern}|est": kind in ("meter", "telemetry"),
        _NOT_ENERGY: kind in _HOURLY and may_differ,
        _WITHDRAWN: kind in _HOURLY and may_differ and is_unsigned,
        r"sched\w*|dam? (sched|award)\w*": kind == "meter" and may_differ and not is_plain,
        r"rt[dcm]?|ham|real.?time|actual|meter(ed)?": kind == "schedules" and may_differ,
        r"charge|debit|dr": kind == "statement" and may_differ and is_unsigned,
    }
    form = "|".join(form for form, holds in unsafe.items() if holds)
    return Guard.against(form, "may change what its row means")


def _is_fine(mapping: Mapping, cells: Cells) -> bool:
    time = mapping.table.time or ""
    stamps = cells(mapping.columns.get(clock_of(time), mapping.columns.get(time, "")))
    stamps = [*stamps, *filter(None, map(hour_of, value_headings(mapping)))]
    return PART in mapping.columns or any(map(shows_minutes, stamps))


def _is_date(cell: str) -> bool:
    return not cell[:6].replace(".", "").isdecimal() and bool(split_stamp(cell))


def guard_for(mapping: Mapping, heading: str, cells: Cells, *, is_plain: bool) -> Guard | None:
    """`is_plain` says that the columns which are read have our own headings."""
    word, kind = slug(heading), mapping.kind
    if kind in PRICE_KINDS and word in ("market", "marketrunid", "markettype"):
        return Guard(
            lambda cell: market_of(cell) not in ("", kind[:2]), "is another market than the rest"
        )
    if OF_OTHER_THINGS.match(word):
        return None
    if word == "offset":
        return Guard.against(r"0|[45]|240|300", "may be the time's offset from UTC")
    if kind in ("meter", "telemetry") and re.fullmatch(".*status|state", word):
        return Guard.against(rf".*({_VOID}).*|{BAD_WORDS.pattern}", "puts the reading in doubt")
    for form, kinds, unsafe, cause in _GUARDS:
        if kind in (kinds or (kind,)) and re.fullmatch(form, word):
            words = set(cells(heading))
            is_descriptive = re.search("product|service|type$|market", word)
            if (
                is_plain
                and is_descriptive
                and len(words) == 1
                and not _NOT_PLAIN.search(min(words))
            ):
                unsafe = rf"(?!{re.escape(words.pop())}$)(?:{unsafe})"
            return Guard.against(unsafe, cause)
    if kind in _HOURLY and not is_plain and re.match("station(serv|pow)|auxload|load[km]w", word):
        return Guard.against(_NOT_ZERO, "may be energy withdrawn")
    if kind == "meter" and _LENGTH.fullmatch(word) and not _is_fine(mapping, cells):
        return Guard.against(_NOT_AN_HOUR, "is not the hour that its stamps give")
    is_worded = kind in (*MEASURED, "statement")
    worded = _by_its_words(mapping, heading, cells, is_plain) if is_worded else None
    if worded and any(map(worded.is_unsafe, cells(heading))):
        return worded
    if "period" in mapping.constants and not re.search("invoice|due|issue|post|print|paid", word):
        return Guard(_is_date, "may be the line's own period")
    return worded
