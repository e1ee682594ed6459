"""How sure a line is, and what would make it surer."""

import re
from dataclasses import dataclass
from datetime import date
from enum import IntEnum

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.tables import all_tables


class Certainty(IntEnum):
    """From the surest to the least sure, so that a sum is as sure as the greatest of its parts."""

    EXACT = 0
    #: It rests on a measurement or an estimate, and lies between a low and a high amount.
    RANGED = 1
    #: It rests on an assumption with no range. It may match, but a mismatch proves nothing.
    ASSUMED = 2
    UNKNOWN = 3


def certainty_of(cents: Floats, low: Floats, high: Floats) -> Ints:
    tests = [np.isnan(cents), np.isnan(low + high), low < high]
    return np.select(tests, [Certainty.UNKNOWN, Certainty.ASSUMED, Certainty.RANGED], 0)


@dataclass(frozen=True, order=True)
class Need:
    """One input that would make a line surer."""

    #: The table that holds it, such as `dispatch`; blank if it is in none.
    kind: str
    #: What to supply, in words: `the revenue meter value (meter file)`.
    what: str

    @classmethod
    def of(cls, what: str, kind: str = "") -> "Need":
        """The table is the first that the words name as a file, or else `kind`."""
        named = re.findall(r"\((\w+) (?:file|or)|(\w+) file", what)
        tables = (name for pair in named for name in pair if name in all_tables())
        return cls(next(tables, "settings" if "(Rules page)" in what else kind), what)


@dataclass(frozen=True)
class Evidence:
    """What a month's statement shows about one resource's own records."""

    #: The most by which a reading of its output strays from NYISO's, as a share of the reading.
    stray: float = 0.0
    #: The charges that it is billed for. They show what an absent column would have held.
    billed: frozenset[str] = frozenset()
    #: Days that have no schedule rows, although it is billed as if they had awards.
    unscheduled: frozenset[date] = frozenset()


NO_EVIDENCE = Evidence()
