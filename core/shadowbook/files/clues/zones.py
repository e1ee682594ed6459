"""The usual words for a time zone."""

import re

from shadowbook.files.clues.wordings import UNCLEAR, the_one

NEW_YORK, STANDARD_TIME = "America/New_York", "Etc/GMT+5"

_REGIONS = {"central": (6, "Chicago"), "mountain": (7, "Denver"), "pacific": (8, "Los_Angeles")}
_ZONE_LABEL = re.compile(r"(?:time ?zone|\btz|\btimes? (?:are|is) in)\b\W*(?:is )?(\w.*)", re.I)
_EASTERN = (
    r"(\(?(utc|gmt) ?-0?[45](:00)?\)? )?(eastern (prevailing |daylight |local )?time|eastern"
    r" prevailing|e[sd]t ?/ ?e[sd]t|america/new.york|us/eastern|\bept\b|\bedt\b|new york time"
    r"|(local|clock|prevailing) time)( \((utc|gmt)[^)]*\))?"
)
_STANDARD = (
    r"(standard|std) time|(no|without|not adjusted for|ignor\w+) (dst|daylight)|\blst\b"
    r"|\b(dst|daylight( savings?)?( time)?)( adjust\w+| observed| applied| is)?\W+"
    r"(no|not|false|off|none|ignored)\b|-0?5(:00)? (all year|year.round)"
)
_FOREIGN = re.compile(r"\b(CES?T|BST|A[SD]T|JST)\b|(?i:atlantic time|(europe|asia|australia)/\w)")
#: A short word is a zone only where times are said to be in it, as in "all times CT".
_TIMES_ARE = re.compile(
    r"\b(?:times?|time ?stamps?|stamps|hours?)(?: (?:basis|are|is|shown|given|reported|all|in))*\W+"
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
    words = _labelled(text)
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
        r"\b(?:utc|gmt|zulu)\b ?(?:([-+−]) ?(\d\d?):?(\d\d)?)?", words
    ):
        fixed = f"Etc/GMT{'-' if sign == '+' else '+'}{int(hours or 0)}"
        odd = int(minutes or 0) or int(hours or 0) > 12
        zones.add(UNCLEAR if odd else fixed if int(hours or 0) else "UTC")
    if re.search(r"coordinated universal|universal time|greenwich", words):
        zones.add("UTC")
    if re.search(r"\bEST\b", text) and "est" in words and not eastern:
        zones.add(STANDARD_TIME)
    if re.search(r"\b(eastern|local)\b", words) and "UTC" in zones:
        return UNCLEAR
    if label and not zones:
        said = re.match(r"(eastern|et|local|new york|prevailing|market)\b|(est)\b", label[1])
        return UNCLEAR if not said else STANDARD_TIME if said[2] else NEW_YORK
    return the_one(zones)
