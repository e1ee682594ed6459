"""Numbers as people write them: `$1,234.50`, `(12.30)`, `1.234,5`, `6.2%`."""

import math
import re
from collections.abc import Iterable

_BLANK = re.compile(r"|-+|[–—]|n/?a|#n/a|nan|null|none|\\n", re.IGNORECASE)
_STATUS = re.compile(
    r"no ?(good )?(data|sample|result|value)|bad|timeout|fail|shut|scan off|pt created|configure"
    r"|(over|under) ?range|out of serv|not connect|invalid|missing|questionable|uncertain|error"
    r"|arc off|tag not found|offline|^#",
    re.IGNORECASE,
)
_ERROR = re.compile(r"(#(?:[A-Z/0_]+[!?]|N/A|NO RESULT|#+))(?: \((cell \w+)\))?")
_DRESSING = re.compile(r"[\s$'’]|USD|MWh?$", re.IGNORECASE)
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_FORMS = {
    comma: re.compile(rf"(?:{_GROUPED.format(group)}|\d*)(?:{point}\d*)?(?:[eE][-+]?\d+)?")
    for comma, group, point in ((False, ",", r"\."), (True, r"\.", ","))
}


def error_in(text: str) -> str | None:
    """What is wrong with a cell that holds one of Excel's errors."""
    found = _ERROR.fullmatch(text)
    if not found:
        return None
    if found[1] == "#NO RESULT":
        return (
            f"{found[2]} has a formula with no stored result. Open the file in Excel and save it."
        )
    return (
        f"{found[2] or 'it'} holds the error {found[1]}. Mend it, or clear it if it has no value."
    )


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


def is_status_word(text: str) -> bool:
    """What a historian writes in place of a value."""
    return bool(_STATUS.search(text))


def _undressed(text: str) -> tuple[str, float]:
    """The digits and separators, and the multiplier that the signs around them stand for."""
    text = _DRESSING.sub("", text).replace("−", "-").replace("–", "-")
    factor = 1.0
    if text.endswith("%"):
        text, factor = text[:-1], 0.01
    if text.startswith("(") and text.endswith(")"):
        return text[1:-1], -factor
    if text.startswith("-"):
        return text[1:], -factor
    if text.endswith("-"):
        return text[:-1], -factor
    return text.removeprefix("+"), factor


def read_number(text: str, decimal_comma: bool) -> float | None:
    """None if it is not a number in that style."""
    if re.fullmatch(r"\$\s*-", text):  # zero, in Excel's accounting format
        return 0.0
    digits, factor = _undressed(text)
    if not _FORMS[decimal_comma].fullmatch(digits):
        return None
    digits = digits.replace(".", "").replace(",", ".") if decimal_comma else digits.replace(",", "")
    try:
        number = float(digits + "e-2" if abs(factor) != 1 else digits)
    except ValueError:
        return None
    return math.copysign(number, factor) + 0.0 if math.isfinite(number) else None


def style_votes(texts: Iterable[str]) -> tuple[int, int, int]:
    """How many need a decimal point, how many a decimal comma, and how many read as `1,234`."""
    points = commas = doubtful = 0
    for text in texts:
        if "," in text or "." in text:
            digits = _undressed(text)[0]
            point, comma = (bool(_FORMS[style].fullmatch(digits)) for style in (False, True))
            points += point and not comma
            commas += comma and not point
            doubtful += point and comma and "," in text
    return points, commas, doubtful
