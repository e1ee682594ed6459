"""The least and the most that a term may be, given the limits of its inputs.

Each step takes the worst of its arguments, so the bounds may be too wide and are never too narrow.
A condition that might go either way has the bounds 0 and 1.
"""

from functools import reduce

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.timeline import Axis
from shadowbook.terms.arithmetic import COMPARED_DECIMALS, product
from shadowbook.terms.term import Bounds, Limits, Provision, Term
from shadowbook.terms.tracing import carry


def between(value: Term, limits: Limits, *reasons: Provision) -> Term:
    """An input that is known only within limits, in the periods in which a reason applies."""
    applying = [reason for reason in reasons if reason.when is None or reason.when.any()]
    return reduce(Term.citing, applying, value.limited(limits)) if applying else value


def guessed(value: Term, why: str, supply: str, when: Flags) -> Term:
    """An estimate with no limits: a line on it has a range only if its rule gives one."""
    unknown = np.where(when, np.nan, value.values)
    reason = Provision(why, when=when, estimate=True, supply=supply, ranged=True)
    return between(value, lambda _: (unknown, unknown), reason)


def summed(values: Floats | Flags, fine: Axis, coarse: Axis) -> Floats:
    return np.bincount(fine.within(coarse), values, len(coarse)).astype(np.float64)


def _yes(flags: Flags) -> Floats:
    return np.asarray(flags, dtype=np.float64)


def _hull(*values: Floats) -> Bounds:
    return reduce(np.minimum, values), reduce(np.maximum, values)


def _compared(op: str, a: Bounds, b: Bounds) -> Bounds:
    if op in (">", ">="):
        return _compared(op.replace(">", "<"), b, a)
    a_low, a_high, b_low, b_high = (np.round(x, COMPARED_DECIMALS) for x in (*a, *b))
    if op == "<>":
        surely, never = (a_high < b_low) | (a_low > b_high), (a_low == b_high) & (a_high == b_low)
    elif op == "<":
        surely, never = a_high < b_low, a_low >= b_high
    else:
        surely, never = a_high <= b_low, a_low > b_high
    return _yes(surely), _yes(~never)


def _as_condition(bounds: Bounds) -> Bounds:
    return _yes(bounds[0] == 1), _yes(bounds[1] != 0)


def _chosen(test: Bounds, then: Bounds, otherwise: Bounds) -> Bounds:
    surely, never = test[0] == 1, test[1] == 0
    low, high = np.minimum(then[0], otherwise[0]), np.maximum(then[1], otherwise[1])
    return (
        np.where(surely, then[0], np.where(never, otherwise[0], low)),
        np.where(surely, then[1], np.where(never, otherwise[1], high)),
    )


def _combined(op: str, a: Bounds, b: Bounds) -> Bounds:
    match op:
        case "+":
            return a[0] + b[0], a[1] + b[1]
        case "-":
            return a[0] - b[1], a[1] - b[0]
        case "*" if b[0] is b[1]:
            return _hull(product(a[0], b[0]), product(a[1], b[0]))
        case "*":
            return _hull(*(product(x, y) for x in a for y in b))
        case "/":
            return _hull(*(x / np.where(b[0] * b[1] > 0, y, np.nan) for x in a for y in b))
        case "min" | "max":
            pick = np.minimum if op == "min" else np.maximum
            return pick(a[0], b[0]), pick(a[1], b[1])
        case "and" | "or":
            return _combined("min" if op == "and" else "max", _as_condition(a), _as_condition(b))
    return _compared(op, a, b)


class Ranges:
    """Reads bounds, and keeps them, since one resource's charges share most of their terms."""

    def __init__(self) -> None:
        self._found: dict[int, Bounds] = {}

    def __call__(self, node: Term) -> Bounds:
        if not node.ranged and node.limits is None:
            return node.values, node.values
        if node.serial not in self._found:
            self._found[node.serial] = node.limits(self) if node.limits else self._step(node)
        return self._found[node.serial]

    def _on(self, node: Term, axis: Axis | None) -> Bounds:
        low, high = self(node)
        if node.axis is None or axis is None or node.axis is axis:
            return low, high
        at = axis.within(node.axis)
        spread = low[at]
        return spread, spread if low is high else high[at]

    def _gathered(self, node: Term) -> Bounds:
        """A sum, or any, over each period of a coarser axis."""
        inner, axis = node.args[0], node.axis
        assert inner.axis and axis
        bounds = self(inner) if node.op == "sum" else _as_condition(self(inner))
        low, high = (summed(x, inner.axis, axis) for x in bounds)
        return (low, high) if node.op == "sum" else (_yes(low > 0), _yes(high > 0))

    def _opaque(self, node: Term) -> Bounds:
        """Nothing is known of an ordinary function where one of its inputs may move."""
        values = node.values
        for arg in node.args:
            low, high = self(arg)
            moves = (low != high) & ~np.isnan(arg.values)
            values = np.where(carry(moves, arg.axis, node.axis), np.nan, values)
        return values, values

    def _step(self, node: Term) -> Bounds:
        if node.op in ("sum", "any"):
            return self._gathered(node)
        if node.op == "worked":
            return self._opaque(node)
        if node.op == "known":
            return node.values, node.values
        (low, high), *rest = args = [self._on(arg, node.axis) for arg in node.args]
        match node.op:
            case "named" | "cite":
                return low, high
            case "neg":
                return -high, -low
            case "not":
                return 1 - high, 1 - low
            case "abs":
                return np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)
            case "if":
                return _chosen(*args)
            case "else":
                absent = np.isnan(node.args[0].on(node.axis))
                return np.where(absent, rest[0][0], low), np.where(absent, rest[0][1], high)
        return _combined(node.op, *args)
