"""The usual words for a kind of data, a unit, a time zone and a sign."""

import re

NEW_YORK, STANDARD_TIME = "America/New_York", "Etc/GMT+5"
#: Something is said, but it cannot be made out, or two things are.
UNCLEAR = "?"
#: Among the kinds: a quantity that is not plain energy, such as a price or a forecast.
OTHER = "other"

_KINDS = {
    "meter": r"meter(s|ed|ing)?",
    "schedules": r"sched(ules?|uled|s)?(?! \d\b)|awards?|awarded|(dam|da|day ahead) (energy|mwh?)",
    "statement": r"invoices?|statements?|bill(ing)?",
    "telemetry": r"telemetry|historian|scada",
    "dispatch": r"dispatch|base ?points?",
    OTHER: r"reg(ulation)?|reserves?|spin(ning)?|non ?sync\w*|bilateral|prices?|lb?mp|bids?|offers?"
    r"|forecast\w*|plan(ned)?|budget|availab\w+|outages?|derates?|curtail\w*|gross|variance|vs"
    r"|withdraw\w*|charging|station (service|power)|aux\w*|received|soc|[mk]varh?|fuel|gas burn"
    r"|(rt|rtd|rtc|ham|real ?time|hour ahead) (sched|award)\w*"
    r"|dollars|usd|revenues?(?! ?(grade )?met)",
}
_OUTPUT = re.compile(r"\b(generation|production|(net|actual) (output|energy|mwh)|actuals)\b")
_MARKETS = {
    "da": r"damlbmp|damasp|\bdam\b|\bday ?ahead",
    "rt": r"rtlbmp|rtasp|real ?time|\brtd\b",
}
_UNIT = re.compile(
    r"(?<![\d.,] )(?<![\w/-])(?<!per )"
    r"(?:([kmg])(wh?)r?s?|(kilo|mega|giga)watt([- ]?hour)?s?|(wh))\b(?!/)"
)
_PRICE_UNIT = re.compile(r"(\$|usd|¢|\bc|cents?) ?(?:/|per) ?([kmg])wh")
_MULTIPLE = re.compile(
    r"\bin (thousands|millions|cents)|\$ ?'?000|\b000'?s\b|\(\$[km]\)|\(k\$\)"
    r"|\b(eur|cad|gbp)\b|[€£]"
)
_REGIONS = {"central": (6, "Chicago"), "mountain": (7, "Denver"), "pacific": (8, "Los_Angeles")}
_ZONE_LABEL = re.compile(r"(?:time ?zone|\btz|\btimes? (?:are|is) in)\b\W*(?:is )?(\w.*)", re.I)
_EASTERN = (
    r"(\(?(utc|gmt) ?-0?[45](:00)?\)? )?(eastern (prevailing |daylight |local )?time|eastern"
    r" prevailing|e[sd]t ?/ ?e[sd]t|america/new.york|us/eastern|\bept\b|\bedt\b|new york time"
    r"|(local|clock|prevailing) time)( \((utc|gmt)[^)]*\))?"
)
_STANDARD = r"standard time|(no|without|not adjusted for|ignor\w+) (dst|daylight)|\blst\b"
_US, _THEM = r"(the )?(supplier|customer|participant|you)", r"(the )?(ny)?iso"
_OWED = r"(owed|due|payable|paid|payments?)"
_OUTWARD = rf"withdraw|charg(ing|es?)\b|{_OWED} (to {_THEM}|(by|from) {_US})"
_INWARD = rf"inject|discharg|generat|credits?\b|{_OWED} (to {_US}|(by|from) {_THEM})"
_SAYS = r"(?:values?|amounts?|numbers?|mwh?|are|is|means?|for|shown|indicates?|as|in|an?|\W)*"


def plain(text: str) -> str:
    """Lower-case words, however a file's name joins them."""
    return " ".join(
        re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())
    )


def kinds_in(text: str) -> str:
    """The kinds that the text names, joined by spaces."""
    words = plain(text)
    return " ".join(kind for kind, form in _KINDS.items() if re.search(rf"\b({form})\b", words))


def speaks_of_output(text: str) -> str:
    return "meter" if _OUTPUT.search(plain(text)) else ""


def _one(found: set[str]) -> str:
    return UNCLEAR if len(found) > 1 else next(iter(found), "")


def market_in(text: str) -> str:
    return _one({market for market, form in _MARKETS.items() if re.search(form, plain(text))})


def unit_in(text: str) -> str:
    """kW, MWh and so on. A size such as `500 kW` is no unit of the values."""
    text = re.sub(r"\b(19|20)\d\d\b", "|", text.lower().replace("_", " "))
    units = {
        {"k": "k", "m": "M", "g": "G", "": ""}[(prefix or name)[:1]]
        + ("Wh" if short == "wh" or hour or bare else "W")
        for prefix, short, name, hour, bare in _UNIT.findall(text)
    }
    return max(units) if len({unit.rstrip("h") for unit in units}) == 1 else _one(units)


def price_unit_in(text: str) -> str:
    units = _PRICE_UNIT.findall(text.lower())
    return _one({f"{'$' if money in ('$', 'usd') else '¢'}/{size}Wh" for money, size in units})


def multiple_in(text: str) -> str:
    """Thousands of dollars, or another currency."""
    return found[0] if (found := _MULTIPLE.search(text.lower())) else ""


def zone_in(text: str) -> str:
    """The name of a time zone."""
    words = text.lower().replace("_", " ")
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
    if re.search(r"coordinated universal|greenwich", words):
        zones.add("UTC")
    if re.search(r"\bEST\b", text) and "est" in words and not eastern:
        zones.add(STANDARD_TIME)
    if re.search(r"\b(eastern|local)\b", words) and "UTC" in zones:
        return UNCLEAR
    if label and not zones:
        said = re.match(r"(eastern|et|local|new york|prevailing|market)\b|(est)\b", label[1])
        return UNCLEAR if not said else STANDARD_TIME if said[2] else NEW_YORK
    return _one(zones)


def hours_in(text: str) -> str:
    """Whether stamps are the `beginning` or the `ending` of what they cover."""
    words, found = plain(text), set()
    if re.search(r"\b(hours?|intervals?) end(ing)?\b|\bend of (the )?(hour|interval)", words):
        found.add("ending")
    if re.search(
        r"\b(hours?|intervals?) (begin|start)|\b(start|beginning) of (the )?(hour|int)", words
    ):
        found.add("beginning")
    return _one(found)


def sign_in(text: str, *, of_meter: bool = False) -> str:
    """`reversed` where positive is said to be a withdrawal, or money that the Supplier owes."""
    words = text.lower()
    # Elsewhere than on a meter, an import or a load is positive in our own sign too.
    outward, inward = _OUTWARD + "|import|consum|load" * of_meter, _INWARD + "|export" * of_meter
    positive, negative = (
        r"(?:positive|\(\+\)|\+ ?=)",
        r"(?:negative|\(-\)|(?<!\w)- ?=|parenthes[ei]s)",
    )
    # "Negative = charging, positive = discharging" is cut in two, so that no pair straddles it.
    for clause in re.split(r"[,;.\n/]| and ", words):
        for sign, meaning in ((positive, outward), (negative, inward)):
            if re.search(rf"{sign}{_SAYS}({meaning})", clause):
                return "reversed"
            alone = len(re.findall(f"{positive}|{negative}", clause)) == 1
            if alone and re.search(rf"\b({meaning})\w*{_SAYS}{sign}\W*$", clause):
                return "reversed"
    return ""


def version_in(text: str) -> str:
    words = text.lower()
    if found := re.search(r"\b(?:version|ver)\b\W{0,3}(\d\d?(\.\d)?)\b", words):
        return found[1]
    return UNCLEAR if re.search(r"true[- _]?up|close[- _]?out|re-?(bill|settle)", words) else ""
