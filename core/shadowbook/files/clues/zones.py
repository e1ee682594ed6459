"""The usual words for a time zone."""

import re

from shadowbook.files.clues.wordings import UNCLEAR, the_one

NEW_YORK, STANDARD_TIME = "America/New_York", "Etc/GMT+5"

_REGIONS = {"central": (6, "Chicago"), "mountain": (7, "Denver"), "pacific": (8, "Los_Angeles")}
_ZONE_LABEL = re.compile(
    r"(?:time ?zone|\btz(?! (?:energy|power))|\btimes? (?:are|is) in)\b\W*(?:is )?"
    r"(?!(?:12|24|hours?|minutes|seconds|hh|military|iso|\w+ order)\b)(\w.*)",
    re.I,
)
_EASTERN = (
    r"(\(?(utc|gmt) ?-0?[45](:00)?\)? )?(eastern (prevailing |daylight |local )?time|eastern"
    r" prevailing|est5edt|e[sd]t ?/ ?e[sd]t|america/new.york|us/eastern|\bept\b|\bedt\b"
    r"|new york time|(local|clock|prevailing) time)( \((utc|gmt)[^)]*\))?"
)
_LOCAL = "(?:us )?eastern|et|ny|local|new york|prevailing|market"
_STANDARD = (
    r"(standard|std) time(?!.of.use)|\blst\b"
    r"|(no|without|not adjusted for|ignor\w+) (dst|daylight)(?! (issue|flag|hour|problem|event))"
    r"|\b(dst|daylight( savings?)?( time)?)( adjust\w+| observed| applied| is)?\W+"
    r"(no|not|false|off|none(?! \w)|ignored)\b|-0?5(:00)? (all year|year.round)"
)
#: Both halves of the year, which make clock time.
_BOTH = re.compile(r"standard( time)? ?(/|or|and) ?(eastern )?daylight( savings?)?( time)?")
_FOREIGN = re.compile(r"\b(CES?T|BST|A[SD]T|JST)\b|(?i:atlantic time|(europe|asia|australia)/\w)")
#: A short word is a zone only where times are said to be in it, as in "all times CT".
_TIMES_ARE = re.compile(
    r"\b(?:times?|time ?stamps?|stamps|hours?(?!\W+(?:central|mountain|pacific|standard))"
    r"|hours?(?= ?\())(?: (?:basis|are|is|shown|given|reported|all|in))*\W+"
    r"([cmp][sdp]?t|central|mountain|pacific|est|standard|std|z)(?= ?($|[\n,;.()]))"
)
_OFFSET = re.compile(r"(?:(?:utc|gmt) offset|offset from (?:utc|gmt))[^\d\n+−-]{0,10}(?=[-+−]\d)")
_SPELLED = {"z": "utc", "std": "standard time", "standard": "standard time"}


def _labelled(text: str) -> str:
    """In lower case, with each way of naming a zone turned into `time zone: ...`."""
    words = re.sub(r"\b([CP][SD]T|MDT)\b", r"time zone: \1", text).lower().replace("_", " ")
    words = _TIMES_ARE.sub(lambda said: f"time zone: {_SPELLED.get(said[1], said[1])}", words)
    return _OFFSET.sub("utc", words).replace("time zone: time zone:", "time zone:")


def zone_in(text: str) -> str:
    """The name of a time zone."""
    if _FOREIGN.search(text):
        return UNCLEAR
    words = _BOTH.sub("prevailing time", _labelled(text))
    label = _ZONE_LABEL.search(words)
    for region, (behind, city) in _REGIONS.items():
        # CT is also a combustion turbine, and MST a tariff.
        short = re.search(rf"\b{region[0]}([sdp]?)t\b|{region}", label[1]) if label else None
        named = rf"{region} (standard |prevailing |daylight )?time|america/{city[:3].lower()}"
        if found := re.search(rf"{named}|us/{region}|\b{region[0]}pt\b", words) or short:
            return f"Etc/GMT+{behind}" if (found[1] or "")[:1] == "s" else f"America/{city}"
    if re.search(_STANDARD, words):
        return STANDARD_TIME
    words, eastern = re.subn(_EASTERN, " ", words)
    zones = {NEW_YORK} if eastern else set()
    for sign, hours, minutes in re.findall(
        r"\b(?:utc|gmt|zulu(?! (?!time)\w))\b ?(?:([-+−]) ?(\d\d?):?(\d\d)?(?![/-]?\d))?", words
    ):
        fixed = f"Etc/GMT{'-' if sign == '+' else '+'}{int(hours or 0)}"
        odd = int(minutes or 0) or int(hours or 0) > 12
        zones.add(UNCLEAR if odd else fixed if int(hours or 0) else "UTC")
    if re.search(r"coordinated universal|universal time|greenwich (mean|time)", words):
        zones.add("UTC")
    if re.search(r"\bEST\b(?!\. ?\w| GEN)", text) and "est" in words and not eastern:
        zones.add(STANDARD_TIME)
    if re.search(r"\b(eastern|local)\b", words) and "UTC" in zones:
        return UNCLEAR
    if label and not zones:
        said = re.match(rf"({_LOCAL})\b|(est)\b", label[1])
        return UNCLEAR if not said else STANDARD_TIME if said[2] else NEW_YORK
    return the_one(zones)
