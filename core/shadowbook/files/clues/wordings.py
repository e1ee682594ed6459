"""The usual words for a kind of data, a unit, a time zone and a sign."""

import re

#: Something is said, but it cannot be made out, or two things are.
UNCLEAR = "?"
#: Among the kinds: a quantity that is not plain energy, such as a price or a forecast.
OTHER = "other"

_DAY_AHEAD = r"(dam|da|day ?ahead)"
_KINDS = {
    "meter": r"meter(s|ed|ing)?|rqm",
    "schedules": rf"sched(ules?|uled|s)?(?! \d\b)|awards?|awarded|^{_DAY_AHEAD}$"
    rf"|{_DAY_AHEAD}( market)? (energy|mwh?|generation|output|cleared|commitments?|positions?)",
    "statement": r"invoices?|statements?|bill(ing)?",
    "telemetry": r"telemetry|historian|scada",
    "dispatch": r"dispatch|base ?points?",
    OTHER: r"reg(ulation)?|reserves?|spin(ning)?|(non ?)?sync\w*|bilateral|prices?|lb?mp"
    r"|bids?|offers?|ancillar\w+|(as|[13]0 min\w*) (award|sched)\w*"
    r"|forecast\w*|plan(ned)?|budget|availab\w+|outages?|derates?|curtail\w*|gross|variance|vs"
    r"|expected|proposed|potential|maintenance|(estimated|lost) (generation|production|energy)"
    r"|withdraw\w*|charging|charge [km]wh?|pumping|consumed|station (service|power)|aux\w*|received"
    r"|soc|[mk]varh?|fuel|(gas|steam|water) (burn|meter|flow)|dth|mmbtu|mcf|klb"
    r"|cumulative|register read\w*|minus|difference"
    r"|dollars|usd|revenues?(?! ?(grade |quality )?met)",
}
_REAL_TIME = re.compile(r"\b(rt[dcm]?|ham|real ?time|hour ahead)\b")
#: These say how a value is signed or netted, and not what it is.
_IN_PASSING = re.compile(
    r"net of [^,;.()\n]*|bids and schedules|injections? minus withdrawals?"
    r"|((charg|withdraw|pump)\w+ (is |are |shown |as )*)?(positive|negative|[+-] ?=)[^,;()\n]*",
    re.IGNORECASE,
)
_OUTPUT = re.compile(
    r"\b(generation|production|(net|actual) (output|energy|mwh|injections?)|actuals)\b"
)
_MARKETS = {
    "da": r"damlbmp|damasp|\bdam\b|\bday ?ahead|\bda (hourly )?(lb?mp|price)",
    "rt": r"rtlbmp|rtasp|real ?time|\brtd\b|\brtm? (hourly )?(lb?mp|price)",
}
_UNIT = re.compile(
    r"(?<![\d.,] )(?<![\w/])(?<!\d-)(?<!per )"
    r"(?:([kmg])(wh?)r?s?|(kilo|mega|giga)watt([- ]?hour)?s?|(wh))\b(?!/)"
)
#: A year, or a number too small to be a size in kW, as in "Creek 1 kWh".
_NO_SIZE = re.compile(r"\b(19|20)\d\d\b|(?<![\d.,])(\d(?= kw)|\d\d(?= kwh))")
#: The unit of a rating, a tolerance or a rate is not that of the table.
_OF_ONE_FIGURE = re.compile(
    r"\b(nameplate|capacity|rated|rating|size|annual)\W{1,3}[kmg]wh?\W{1,4}\d"
    r"|\b(nameplate|rated|nearest|accurate to|accuracy|precision|tolerance)"
    r"\W{1,3}[\d. ]*[kmg]?wh?\b"
    r"|\b(rate|price|tariff|fee)\b[a-z :]*[\d.]+ ?(¢|cents?|mills?) ?(/|per) ?kwh"
    r"|/kwh\W{1,3}\d*\.\d"
)
_PRICE_UNIT = re.compile(
    r"(?:(\$|usd|dollars?)|(¢|\bct?|cents?)|(mills?)|\bprices?) ?(?:/|per) ?"
    r"(?:([kmg])wh|(?=kilowatt|megawatt)(.))"
)
_MULTIPLE = re.compile(
    r"\b(in |usd |\$ ?)(thousands|millions|cents)|\$ ?'?000|\b000'?s\b"
    r"|\b(thousands|millions) of (u\.?s\.? ?)?(dollars|usd|\$)"
    r"|\$ ?(thousands|millions|[km]m?\b(?![/-]))|\b(k|ca?)\$|\b(eur|cad|gbp)\b|canadian dollar|[€£]"
)
_SCALED = re.compile(
    r"(?<!to )\b(thousandths|hundredths|tenths)\b|(\bin |\()thousands\b|thousands of [kmg]?w"
    r"|(?<!\d )(?<!model )(?<!\w)[x×] ?10+\b(?! ?[km]w)"
    r"|\b(multiplier|scal(e|ing) factor)\W{1,3}(?!1(\.0*)?(?![\d.,]))\d[\d.,]*+"
    r"(?!.*(applied|included))"
)
_NO_DATA = r"(?:missing|no ?data|null|bad|invalid)(?: (?:values?|data|readings?))?"
_MARKER = re.compile(
    rf"{_NO_DATA}(?: (?:are|is|shown|marked|as))* ?[:=]? ?(-\d[\d.]*|9{{3,}})"
    rf"|(-\d[\d.]*|9{{3,}}) ?(?:=|means|marks|indicates) {_NO_DATA}"
)
_NO_VERSION = re.compile(
    r"\b(report|template|software|form|format|layout|file|schema|app\w*) ver(sion)?\b"
    r"|\b(subject to|not an?|no|exclud\w+|before|prior to|pending) [^,;.()\n]*"
)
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


def is_real_time(text: str) -> bool:
    words = plain(text)
    return bool(_REAL_TIME.search(words)) and not re.search(rf"\b{_DAY_AHEAD}\b", words)


def kinds_in(text: str) -> str:
    """The kinds that the text names, joined by spaces."""
    words = plain(_IN_PASSING.sub("", text).replace("($)", " dollars "))
    kinds = [kind for kind, form in _KINDS.items() if re.search(rf"\b({form})\b", words)]
    if "schedules" in kinds and OTHER not in kinds and is_real_time(text):
        kinds.append(OTHER)
    return " ".join(kinds)


def speaks_of_output(text: str) -> str:
    return "meter" if _OUTPUT.search(plain(text)) else ""


def the_one(found: set[str]) -> str:
    return UNCLEAR if len(found) > 1 else next(iter(found), "")


def market_in(text: str) -> str:
    return the_one({market for market, form in _MARKETS.items() if re.search(form, plain(text))})


def unit_in(text: str) -> str:
    """kW, MWh and so on. A size such as `500 kW` is no unit of the values."""
    text = _NO_SIZE.sub("|", _OF_ONE_FIGURE.sub("|", text.lower().replace("_", " ")))
    text = re.sub(r"(?<=w)h/(h|hr|hour)\b|(?<=wh)/interval", "", text)
    units = {
        {"k": "k", "m": "M", "g": "G", "": ""}[(prefix or name)[:1]]
        + ("Wh" if short == "wh" or hour or bare else "W")
        for prefix, short, name, hour, bare in _UNIT.findall(text)
    }
    return max(units) if len({unit.rstrip("h") for unit in units}) == 1 else the_one(units)


def price_unit_in(text: str) -> str:
    units = set()
    for dollars, cents, mills, short, long in _PRICE_UNIT.findall(
        _OF_ONE_FIGURE.sub("|", text.lower())
    ):
        money, size = "$" if dollars else "¢" if cents else "mills" if mills else "", short or long
        units.add(f"{money or '$'}/{size}Wh" if money or size == "m" else UNCLEAR)
    return the_one(units)


def multiple_in(text: str) -> str:
    """Thousands of dollars, or another currency."""
    return found[0] if (found := _MULTIPLE.search(text.lower())) else ""


def scale_in(text: str) -> str:
    """A multiplier that may or may not have been applied to the readings."""
    return found[0] if (found := _SCALED.search(text.lower())) else ""


def marker_in(text: str) -> str:
    """The number that is said to stand for no data."""
    found = _MARKER.search(text.lower().replace("_", " "))
    return (found[1] or found[2]).rstrip(".") if found else ""


def date_order_in(text: str) -> str:
    """`d`, `m` or `y`, whichever comes first in a pattern such as DD/MM/YYYY."""
    found = re.search(r"(?<!name )\b(dd?\W?mm?\W?yy|mm?\W?dd?\W?yy|yy\W?mm\W?dd)", text.lower())
    return found[0][0] if found else ""


def hours_in(text: str) -> str:
    """Whether stamps are the `beginning` or the `ending` of what they cover."""
    words, found = plain(text), set()
    for side, verbs, short in (("ending", "end", "he"), ("beginning", "begin|start", "hb")):
        said = (
            rf"(?<!peak )\b(hours?|intervals?) ({verbs})(n?ing)?\b"
            rf"|(?<!for the )\bperiod ({verbs})n?ing\b(?!( \w+)? \d)"
            rf"|\b({verbs})(n?ing)? of (the |each )?(\d+ min\w* )?"
            r"(hour|interval|period\b(?! \d| \w+ \d| balance))"
            rf"|(^|\b(are|is) )({short}|({verbs})n?ing)$"
        )
        found |= {side} if re.search(said, words) else set()
    return the_one(found)


def sign_in(text: str, *, of_meter: bool = False) -> str:
    """`reversed` where positive is said to be a withdrawal, or money that the Supplier owes."""
    words = re.sub(r"minus sign|\( ?\)|brackets", "negative", text.lower())
    words = re.sub(r"plus sign|(?<![\w(] )(?<!\w)\+(?= ?[a-z])|\+(?=\)?$)", "positive ", words)
    # Elsewhere than on a meter, an import or a load is positive in our own sign too.
    outward, inward = (
        _OUTWARD + "|import|consum|load(?! factor)" * of_meter,
        _INWARD + "|export" * of_meter,
    )
    if of_meter and re.search(r"(load|consumer)( sign)? convention", words):
        return "reversed"
    if re.search(rf"{_OWED} to {_THEM} ?/? ?\(({_INWARD})\)", words):
        return "reversed"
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


def sign_in_heading(bracket: str, *, of_meter: bool) -> str:
    """What a heading says of its values, it says of the positive ones."""
    is_owed = re.fullmatch(rf"{_OWED} (to {_THEM}|by {_US})", bracket.lower())
    return "reversed" if is_owed else sign_in(bracket, of_meter=of_meter)


def version_in(text: str) -> str:
    words = _NO_VERSION.sub("", text.lower())
    if found := re.search(r"\b(?:version|ver)\b\W{0,3}(\d\d?(\.\d)?)\b", words):
        return found[1]
    return UNCLEAR if re.search(r"true[- _]?up|close[- _]?out|re-?(bill|settle)", words) else ""
