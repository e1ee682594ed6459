"""Arithmetic on arrays in which NaN is "missing"."""

from collections.abc import Callable
from typing import Any

import numpy as np

from shadowbook.model.arrays import Floats

#: MW are compared to this many decimals, so that float noise never decides a charge.
COMPARED_DECIMALS = 6


def product(a: Floats, b: Floats) -> Floats:
    result = np.asarray(a * b + 0.0)
    if (missing := np.isnan(result)).any():
        result[missing & ((a == 0) | (b == 0))] = 0
    return result


def quotient(a: Floats, b: Floats) -> Floats:
    return a / np.where(b == 0, np.nan, b)


def first_known(a: Floats, b: Floats) -> Floats:
    return np.where(np.isnan(a), b, a)


def compared(test: Callable[[Floats, float], Any], a: Floats, b: Floats) -> Floats:
    # The gap between two whole numbers of millionths has their order, and is missing if one is.
    gap = np.rint(a * 10**COMPARED_DECIMALS) - np.rint(b * 10**COMPARED_DECIMALS)
    outcome = np.array(test(gap, 0.0), dtype=np.float64)
    if (missing := np.isnan(gap)).any():
        outcome[missing] = np.nan
    return outcome


def chosen(condition: Floats, a: Floats, b: Floats) -> Floats:
    if not np.isnan(condition).any():
        return np.where(condition == 1, a, b)
    return np.where(condition == 1, a, np.where((condition == 0) | (a == b), b, np.nan))
