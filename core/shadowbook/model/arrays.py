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


def factorize(values: Any) -> tuple[Ints, list[Any]]:
    """A number for each value, and the distinct values. All blanks share a number.

    pandas has this too, but takes half a second to load, and settling needs nothing else of it.
    """
    if hasattr(values, "categories"):
        return np.asarray(values.codes, dtype=np.int64) + 1, [None, *values.categories]
    if values.dtype != object:
        distinct, codes = np.unique(values, return_inverse=True)
        return codes, distinct.tolist()
    cells = values.tolist()
    numbers = {value: n for n, value in enumerate(dict.fromkeys(cells))}
    return np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells)), list(numbers)


def is_blank(texts: Array) -> Flags:
    return np.asarray(np.equal(texts, np.array(None)) | (texts != texts))
