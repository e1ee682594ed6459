"""Words that speak of something else than the table: a name, a moment, or one figure."""

import re
from collections.abc import Iterable

_ZONE = r"\(?(utc|gmt|[ecmp][sdp]?t|(eastern|central|mountain|pacific)( \w+)? time)\b\)?"
_PRINTED = re.compile(
    r"\b(printed|generated|created|exported|downloaded|issued|updated|prepared"
    r"|run (on|at|date|time|by)|as of|report date)\b[^|;a-z]*((on|at|by|date|time)\b[^|;a-z]*)*"
    rf"([a-z]{{3,9}}\.?,? )*[^|;a-z]*\d[^|;]*?\d(?![\d:/ ,-]*\d)( ?[ap]m)?( ?{_ZONE})?",
    re.IGNORECASE,
)
#: Office hours come with a time zone.
_CONTACT = re.compile(
    r"\b(contact|call|phone|help ?desk)\b.*\d{3}.\d{4}.*|\b(office|support|business) hours\b.*",
    re.IGNORECASE,
)
_MOMENT = re.compile(
    rf"(?<![\d:])\d\d?((:\d\d){{1,2}}( ?[ap]\.?m\.?)?| ?[ap]\.?m\.?) ?{_ZONE}", re.IGNORECASE
)
#: The zone of the table's own first or last moment is the table's.
_SPAN = re.compile(
    r"\b(from|to|through|start|begin|end|period|range|first|interval|hour|(24|0?0):00(?<!:00:00))"
    r"(s|ing|ning)?\b|:\d\d ?[-–] ?\d",
    re.IGNORECASE,
)
_INITIALS = re.compile(r"(?i:\b(\w+ed by|checked|approved|reviewed|initials)):? [A-Z]{2}\b")
_COMPANY = re.compile(
    r"(?<!\S)([A-Z\d&][\w&.'’-]*,? (of |and )?){1,6}"
    r"(LLC|L\.L\.C|Inc|Corp|Corporation|L\.?P|Ltd|Co(?=\.)|Company|Partners|Holdings)\b\.?"
)
#: "CST Energy" and "GW Solar" are names, but "UTC Energy" and "KW Energy" may be meant.
_LETTERED = re.compile(
    r"^((KW|GW|WH|EST)(?= (Solar|Wind|Hydro|Storage)\b)"
    r"|(?!UTC|GMT|EST)[A-Z]{2}T(?= (Solar|Wind|Hydro|Storage|Energy|Power|Services)\b))"
)


def without_moments(line: str) -> str:
    """Without the stamp of its printing, a deadline, or who signed it."""
    line = _INITIALS.sub("", _CONTACT.sub("", _PRINTED.sub("", line)))
    rest, moments = _MOMENT.subn("", line)
    return rest if moments == 1 and not _SPAN.search(line) else line


def without_companies(text: str) -> str:
    return _COMPANY.sub("", text)


def without_names(text: str, names: Iterable[str]) -> str:
    """`Fuel Cell 1 meter` says meter, and nothing of fuel."""
    for name in sorted(names, key=len, reverse=True):
        words = re.findall(r"[^\W\d_]+|\d+", name)
        if len(words) > 1 and words[0].lower() in text.lower():
            form = r"[\W_]*".join(words)
            text = re.sub(rf"(?<![^\W_]){form}(?![^\W_])", "name", text, flags=re.IGNORECASE)
    return "\n".join(_LETTERED.sub("", line) for line in text.splitlines())
