"""Array types, and the few array operations that every floor needs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Array = NDArray[Any]


def locate(sorted_keys: Array, wanted: Array) -> Ints:
    """The position of each wanted key in `sorted_keys`, or -1 where it is absent."""
    if not len(sorted_keys):
        return np.full(len(wanted), -1, dtype=np.int64)
    at = np.minimum(np.searchsorted(sorted_keys, wanted), len(sorted_keys) - 1)
    return np.where(sorted_keys[at] == wanted, at, -1).astype(np.int64)


def pick(values: Array, positions: Ints, absent: Any = np.nan) -> Array:
    """`values[positions]`, with `absent` where the position is -1."""
    if not len(values):
        return np.append(values, np.full(len(positions), absent))
    return np.where(positions < 0, absent, values[positions])


def runs(flags: Flags) -> list[tuple[int, int]]:
    """Each unbroken run of true values, as (first, one past the last)."""
    edges = np.flatnonzero(np.diff(flags.astype(np.int8), prepend=0, append=0))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def same(a: Array, b: Array) -> Flags:
    """Equality in which two blanks are equal."""
    equal: Flags = np.asarray((a == b) | ((a != a) & (b != b)), dtype=bool)
    return equal
