"""Readings that their historian does not vouch for: by a status, or by a marker in their place."""

import re

import numpy as np
import pyarrow as pa

from shadowbook.files.cells.numbers import is_status_word, read_number
from shadowbook.files.cells.values import quoted
from shadowbook.files.containers.sheets import distinct
from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.words import count, figure, slug

_GOOD = re.compile(
    "|good.*|g|a|ok|normal|actual|measured|valid(ated)?|verified|final|initial|approved|accepted"
    "|submitted|settled|reviewed|confirmed|posted|published|billed|committed|complete|interval|ami"
    "|running|online|available|inservice"
)
_BAD = re.compile("suspect|substitut|stale|doubtful|poor|held|reject|estimat|comm|e$|b$")
_YES, _NO = ("true", "yes", "y"), ("false", "no", "n")
#: A flag under such a heading marks the bad rows, and not the good.
_MARKS_BAD = re.compile("questionable|substitut|estimat|invalid|suspect|stale|bad|error|missing")
_OPC_GOOD, _GOOD_ELSEWHERE = range(192, 220), ("1", "3", "100")
_NINES = (-9999, -9999.9, -9999.99, -9999.999, -99999, -99999.9, -99999.99, -999999, -9999999)
#: No resource has so many MW, but each would be an ordinary number of kW.
_IN_MW_ONLY = (
    *(-999, -999.9, -999.99, -9998, -8888, -7777, -32768, -32767),
    *(9999, 9999.9, 9999.99, 99999, 99999.9, 99999.99, 999999, 32767, 65535),
)
_LEAST_MARKER, _OVERFLOW = 999, 1e15
#: No price has been so far from zero.
_BEYOND_PRICES = 30_000


def _is_bad(text: str, heading: str, counts_from_zero: bool) -> bool | None:
    """None for a word that is not known."""
    word = slug(text.removesuffix(".0"))
    if _MARKS_BAD.search(heading) and word in (*_YES, *_NO, "0", "1", "x"):
        return word not in (*_NO, "0")
    if word in (*_YES, *_NO):
        return None if "flag" in heading else word in _NO
    if word.isdecimal():
        good = 1 if re.search("good|valid", heading) else 0 if counts_from_zero else 192
        return int(word) != good and (int(word) not in _OPC_GOOD or text.startswith("-"))
    if _GOOD.fullmatch(word):
        return False
    return True if is_status_word(text) or _BAD.match(word) else None


def bad_status(cells: pa.Array, rows: Ints, heading: str, faults: Faults) -> Flags:
    """Good is status 0 in PI and in OPC UA, and quality 192 to 219 in OPC."""
    codes, texts = distinct(cells)
    is_opc = any(text.isdecimal() and int(text[:9]) in _OPC_GOOD for text in texts)
    word = slug(heading)
    from_zero = not is_opc and not re.search("quality(opc)?$", word)
    verdicts = [_is_bad(text, word, from_zero) for text in texts]
    if not is_opc and not _MARKS_BAD.search(word) and not re.search("good|valid", word):
        # A rare status 1 among zeros is a fault. Otherwise its meaning is not known.
        usual = int(np.bincount(codes, minlength=1).argmax())
        doubted = (texts[usual],) if from_zero else texts
        verdicts = [
            None if t in doubted and t in _GOOD_ELSEWHERE else v
            for t, v in zip(texts, verdicts, strict=True)
        ]
    unknown = np.array([verdict is None for verdict in verdicts])[codes]
    cause = "is a status not known to be good or bad. Write Good or Bad."
    faults.at(rows, unknown, heading, lambda n: f"{quoted(texts[codes[n]])} {cause}")
    bad: Flags = np.array([*map(bool, verdicts)])[codes]
    if bad.any():
        example = quoted(texts[codes[bad][0]])
        faults.remark(
            f"{count(int(bad.sum()), 'row')} with a status such as {example} read as gaps."
        )
    return bad


def markers(numbers: Floats, *, in_mw: bool) -> Flags | None:
    """The numbers, such as -9999, that stand for no value. None if there is none.

    One that could be a value is a marker if no other comes half as far, on its side of zero.
    """
    least, most = np.fmin.reduce(numbers, initial=0), np.fmax.reduce(numbers, initial=0)
    if max(-least, most) < _LEAST_MARKER:
        return None
    found = np.isin(numbers, _NINES + _IN_MW_ONLY * in_mw) | (np.abs(numbers) > _OVERFLOW)
    if not in_mw and len(numbers) > 1 and (doubtful := np.isin(numbers, _IN_MW_ONLY)).any():
        rest = numbers[~found & ~doubtful]
        least, most = np.fmin.reduce(rest, initial=0), np.fmax.reduce(rest, initial=0)
        found |= doubtful & ((numbers < 2 * least) | (numbers > 2 * most))
    return found if found.any() else None


def price_markers(prices: dict[str, Floats]) -> dict[str, Flags]:
    """By heading. A real spike in an LBMP shows in its congestion too, and the other way round."""
    found = {}
    for heading, own in prices.items():
        if (marked := markers(own, in_mw=False)) is None:
            continue
        is_possible = np.abs(own) < _BEYOND_PRICES
        for other in prices.values():
            marked &= ~(is_possible & (other != own) & (2 * np.abs(other) > np.abs(own)))
        found[heading] = marked
    return found


def without_markers(
    numbers: Floats, in_mw: bool, said: str, rows: Ints, heading: str, faults: Faults
) -> Floats:
    """`said` is the marker that the file itself names, if any."""
    found = markers(numbers, in_mw=in_mw)
    if said and (own := numbers == read_number(said, False)).any():
        found = own if found is None else own | found
    if found is None:
        return numbers
    marker = numbers[found][0]
    shown = figure(marker) if abs(marker) < _OVERFLOW else f"{marker:g}"
    cause = (
        f"{count(int(found.sum()), 'value')} such as {shown}, a marker for no data, read as gaps."
    )
    faults.remark(cause, int(rows[found][0]), heading)
    return np.where(found, np.nan, numbers)
