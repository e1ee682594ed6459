"""How sure each line of a charge is: its range, its note, and what would make it surer."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.certainty import Need
from shadowbook.model.money import rounded
from shadowbook.model.words import listed
from shadowbook.settlement.settled import ESTIMATED, NO_REMARK, Remark
from shadowbook.terms.doubts import Doubt, doubts, needs
from shadowbook.terms.ranges import Ranges
from shadowbook.terms.term import Term


@dataclass(frozen=True)
class Sureness:
    """Of the marked lines alone."""

    #: Cents: the amount itself where it is exact, and NaN where it has no range.
    low: Floats
    high: Floats
    remarks: list[Remark]
    #: Each line's position among the remarks.
    which: Ints
    #: What leaves any of them short of exact.
    doubts: list[Doubt]


def _remark(missing: bool, exact: bool, lacking: list[Need], resting: list[Doubt]) -> Remark:
    if missing:
        words = listed(sorted({need.what for need in lacking})) or "an input"
        return Remark(f"Missing {words}.", tuple(sorted(lacking)))
    guesses = sorted({doubt.why for doubt in resting if doubt.estimate})
    wanted = () if exact else tuple(sorted({doubt.need for doubt in resting}))
    return Remark(f"{ESTIMATED}{'; '.join(guesses)}." if guesses else "", wanted)


def sureness(amount: Term, lines: Flags, ranges: Ranges) -> Sureness:
    cents, missing = rounded(amount.values), lines & np.isnan(amount.values)
    lacking = needs(amount, missing) if missing.any() else {}
    resting = doubts(amount, lines & ~missing)
    low = high = cents
    if not (resting or missing.any()):
        return Sureness(low[lines], high[lines], [NO_REMARK], np.zeros(lines.sum(), np.int64), [])
    if any(doubt.ranged for doubt in resting):
        least, most = ranges(amount)
        low, high = np.minimum(rounded(least), cents), np.maximum(rounded(most), cents)
    assumed = np.any([np.isnan(low + high), *(v for d, v in resting.items() if not d.ranged)], 0)
    low, high = np.where(assumed, np.nan, low), np.where(assumed, np.nan, high)
    marks = np.column_stack([missing, low == high, *lacking.values(), *resting.values()])[lines]
    packed = np.ascontiguousarray(np.packbits(marks, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    remarks = [
        _remark(
            is_missing,
            is_exact,
            [need for need, flag in zip(lacking, flags, strict=False) if flag],
            [doubt for doubt, flag in zip(resting, flags[len(lacking) :], strict=True) if flag],
        )
        for is_missing, is_exact, *flags in marks[firsts].tolist()
    ]
    felt = [doubt for doubt, marked in resting.items() if (marked & (low != high)).any()]
    return Sureness(low[lines], high[lines], remarks, which, sorted(felt))
