"""Terms: arithmetic over periods that remembers how it was done.

A rule is written once as an expression over terms. Its amount, its range, its explanation and
its Excel formula are four readings of the same tree. These conventions hold throughout:

- NaN is "missing", and it spreads, except that zero times missing is zero: a price is needed
  only where its quantity is not zero.
- A condition is 1, 0 or missing. False and missing is false; true or missing is true.
- A term of a coarser grain is repeated across the finer periods that it meets.
- A number put in place of what is missing is an assumption, and marks the lines that rest on it,
  unless the rule says that it is none: see `otherwise`, `blank_as` and `worked`.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.timeline import Axis
from shadowbook.terms.arithmetic import COMPARED_DECIMALS as COMPARED_DECIMALS
from shadowbook.terms.arithmetic import chosen, compared, first_known, product, quotient
from shadowbook.terms.labels import Label as Label
from shadowbook.terms.labels import Origin as Origin
from shadowbook.terms.labels import Provision as Provision

_serials = itertools.count()


#: The least and the most that a term may be. NaN is no limit at all.
Bounds = tuple[Floats, Floats]
#: Gives a term's bounds, from a reader of the bounds of any other.
Limits = Callable[[Callable[["Term"], Bounds]], Bounds]


class Term:
    __slots__ = (
        "_spread",
        "args",
        "axis",
        "doubted",
        "fills",
        "label",
        "limits",
        "op",
        "provision",
        "ranged",
        "serial",
        "values",
    )

    def __init__(
        self,
        op: str,
        args: Sequence["Term"],
        axis: Axis | None,
        values: Any,
        label: Label | None = None,
        provision: Provision | None = None,
    ) -> None:
        self.op, self.args, self.axis = op, tuple(args), axis
        self.values: Floats = np.asarray(values, dtype=np.float64)
        self.label, self.provision = label, provision
        self.serial = next(_serials)
        self._spread: tuple[Axis, Floats] | None = None
        self.limits: Limits | None = None
        #: It may have a value where an argument has none, and no rule says that it should.
        self.fills = False
        #: Whether it, or anything beneath it, is an assumption or has a range; or has a range.
        self.doubted = self.ranged = False
        for arg in self.args:
            if arg.doubted:
                self.doubted, self.ranged = True, self.ranged or arg.ranged

    def on(self, axis: Axis | None) -> Floats:
        """The values over this axis, which is no coarser than the term's own."""
        if self.axis is axis or axis is None:
            return self.values
        if self.axis is None:
            return np.full(len(axis), self.values)
        if axis.grain > self.axis.grain:
            raise ValueError("a finer term must be totalled before it is read on a coarser axis")
        if self._spread is None or self._spread[0] is not axis:
            self._spread = (axis, self.values[axis.within(self.axis)])
        return self._spread[1]

    def holds(self, axis: Axis | None = None) -> Flags:
        """Where a condition is known to be true. What is made of it goes back through `worked`."""
        true: Flags = self.on(axis) == 1
        return true

    def named(self, name: str, unit: str = "", about: str = "") -> "Term":
        return Term("named", [self], self.axis, self.values, Label(name, unit, about))

    def citing(self, provision: Provision, axis: Axis | None = None) -> "Term":
        axis = axis or self.axis
        cited = Term("cite", [self], axis, self.on(axis), provision=provision)
        if provision.is_doubt and (provision.when is None or provision.when.any()):
            cited.doubted, cited.ranged = True, cited.ranged or provision.ranged
        return cited

    def assuming(
        self, why: str, supply: str, when: Flags | None = None, axis: Axis | None = None
    ) -> "Term":
        """The same values, which in these periods rest on an assumption with no range."""
        if when is not None and not when.any():
            return self
        return self.citing(Provision(why, when=when, estimate=True, supply=supply), axis)

    def limited(self, limits: Limits) -> "Term":
        """The same values, with a way to find their bounds that is better than the usual one."""
        same = Term("cite", [self], self.axis, self.values)
        same.limits = limits
        return same

    def otherwise(self, fallback: "Operand") -> "Term":
        """This term, or the fallback where it is missing. A bare number is an assumption."""
        either = _apply("else", first_known, self, fallback)
        return _filling(either) if either.args[1].op == "constant" else either

    def blank_as(self, number: float) -> "Term":
        """This term, or the number where a rule says that a blank means it."""
        return _apply("else", first_known, self, number)

    @property
    def known(self) -> "Term":
        return _apply("known", lambda a: ~np.isnan(a), self)

    def __add__(self, other: "Operand") -> "Term":
        return self if is_constant(other, 0) else _apply("+", np.add, self, other)

    def __radd__(self, other: float) -> "Term":
        return self if other == 0 else _apply("+", np.add, other, self)

    def __sub__(self, other: "Operand") -> "Term":
        return self if is_constant(other, 0) else _apply("-", np.subtract, self, other)

    def __rsub__(self, other: float) -> "Term":
        return _apply("-", np.subtract, other, self)

    def __mul__(self, other: "Operand") -> "Term":
        return _apply("*", product, self, other)

    def __rmul__(self, other: float) -> "Term":
        return _apply("*", product, other, self)

    def __truediv__(self, other: "Operand") -> "Term":
        return _apply("/", quotient, self, other)

    def __neg__(self) -> "Term":
        return _apply("neg", np.negative, self)

    def __abs__(self) -> "Term":
        return _apply("abs", np.abs, self)

    def __lt__(self, other: "Operand") -> "Term":
        return _compare("<", np.less, self, other)

    def __le__(self, other: "Operand") -> "Term":
        return _compare("<=", np.less_equal, self, other)

    def __gt__(self, other: "Operand") -> "Term":
        return _compare(">", np.greater, self, other)

    def __ge__(self, other: "Operand") -> "Term":
        return _compare(">=", np.greater_equal, self, other)

    def differs(self, other: "Operand") -> "Term":
        return _compare("<>", np.not_equal, self, other)

    def __and__(self, other: "Operand") -> "Term":
        return _logic("and", 0, self, term(other))

    def __or__(self, other: "Operand") -> "Term":
        return _logic("or", 1, self, term(other))

    def __invert__(self) -> "Term":
        if self.op == "constant":
            return term(1 - float(self.values))
        return _apply("not", lambda a: 1 - a, self)

    def __bool__(self) -> bool:
        raise TypeError("a term has a value for each period: use where(), & or |")


Operand = Term | float


def term(value: Operand) -> Term:
    return value if isinstance(value, Term) else Term("constant", (), None, value)


def is_constant(value: Operand, number: float) -> bool:
    if isinstance(value, Term):
        return value.op == "constant" and float(value.values) == number
    return value == number


TRUE, FALSE, ZERO = term(1), term(0), term(0)


def given(label: Label, axis: Axis | None, values: Any) -> Term:
    """An input."""
    return Term("input", (), axis, values, label)


def worked(label: Label, axis: Axis, values: Any, *inputs: Term, minds_gaps: bool = False) -> Term:
    """The result of an ordinary function of `inputs`, such as a curve integral or a recursion.

    A value in a period that lacks an input is an assumption, unless the function `minds_gaps`:
    it gives NaN wherever the gap matters. An input's range leaves it with none, unless `limited`.
    """
    result = Term("worked", inputs, axis, values, label)
    return result if minds_gaps else _filling(result)


def _filling(node: Term) -> Term:
    if any(np.isnan(arg.values).any() for arg in node.args):
        node.fills = node.doubted = True
    return node


def finest(*terms: Term) -> Axis | None:
    axes = [t.axis for t in terms if t.axis is not None]
    return min(axes, key=lambda axis: axis.grain) if axes else None


def _apply(op: str, function: Callable[..., Any], *operands: Operand) -> Term:
    args = [term(operand) for operand in operands]
    axis = finest(*args)
    values = function(*[arg.values if arg.axis is None else arg.on(axis) for arg in args])
    return Term(op, args, axis, values)


def _compare(op: str, test: Callable[[Floats, float], Any], a: Term, b: Operand) -> Term:
    return _apply(op, partial(compared, test), a, b)


def _logic(op: str, decisive: int, a: Term, b: Term) -> Term:
    for one, other in ((a, b), (b, a)):
        if one.op == "constant":
            return one if is_constant(one, decisive) else other
    return _apply(
        op, lambda x, y: np.where((x == decisive) | (y == decisive), decisive, x * y), a, b
    )


def where(condition: Operand, then: Operand, otherwise: Operand) -> Term:
    """A choice for each period. A missing condition matters only if the two sides differ."""
    test = term(condition)
    if test.op == "constant":
        return term(then if is_constant(test, 1) else otherwise)
    return _apply("if", chosen, test, then, otherwise)


def least(a: Operand, b: Operand) -> Term:
    return _apply("min", np.minimum, a, b)


def greatest(a: Operand, b: Operand) -> Term:
    return _apply("max", np.maximum, a, b)


def clamp(value: Term, lowest: Operand, highest: Operand) -> Term:
    return least(greatest(value, lowest), highest)


def total(value: Term, axis: Axis) -> Term:
    """The sum over each period of a coarser axis."""
    if value.axis is None or value.axis is axis:
        return value
    sums = np.bincount(value.axis.within(axis), value.values, minlength=len(axis))
    return Term("sum", [value], axis, sums)


def any_in(condition: Term, axis: Axis) -> Term:
    """Whether a condition holds anywhere in each period of a coarser axis."""
    if condition.axis is None or condition.axis is axis:
        return condition
    position, values = condition.axis.within(axis), condition.values
    true = np.bincount(position, values == 1, minlength=len(axis)) > 0
    unknown = np.bincount(position, np.isnan(values), minlength=len(axis)) > 0
    return Term("any", [condition], axis, np.where(true, 1.0, np.where(unknown, np.nan, 0.0)))


def first_of(*cases: tuple[Operand, Operand, Provision]) -> Term:
    """The value of the first case whose condition holds. The last condition must be TRUE."""
    result = term(np.nan)
    for condition, value, provision in reversed(cases):
        test, outcome = term(condition), term(value)
        result = where(test, outcome.citing(provision, finest(test, outcome)), result)
    return result


def unless(
    condition: Operand, reason: str | Callable[[int], str], value: Operand, section: str = ""
) -> Term:
    """The value, or zero with a reason where the condition holds."""
    test = term(condition)
    return where(test, ZERO.citing(Provision(reason, section, stops=True), test.axis), value)
