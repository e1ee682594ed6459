"""Follows a term back to the inputs and provisions that decided it."""

import heapq
from collections.abc import Iterator

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.timeline import Axis
from shadowbook.terms.term import Term


def carry(mask: Flags, source: Axis | None, target: Axis | None) -> Flags:
    """The periods of `target` that overlap the marked periods of `source`."""
    if target is None:
        return np.asarray(mask.any())
    if source is None:
        return np.full(len(target), bool(mask))
    if source is target:
        return mask
    if source.grain > target.grain:
        return mask[target.within(source)]
    carried = np.zeros(len(target), dtype=bool)
    carried[source.within(target)[mask]] = True
    return carried


def _deciding(node: Term, mask: Flags) -> list[Flags]:
    """For each argument, the periods in which it bears on the node's value."""
    if node.op == "if":
        test = node.args[0].on(node.axis)
        return [mask, mask & (test != 0), mask & (test != 1)]
    if node.op == "else":
        return [mask, mask & np.isnan(node.args[0].on(node.axis))]
    if node.op == "*":
        a, b = (arg.on(node.axis) for arg in node.args)
        return [mask & ((b != 0) | (a == 0)), mask & (a != 0)]
    return [mask] * len(node.args)


def _doubting(node: Term, mask: Flags) -> list[Flags]:
    """The same, but a condition does not bear where another decides the matter alone."""
    if node.op not in ("and", "or"):
        return _deciding(node, mask)
    a, b = (arg.on(node.axis) == (node.op == "or") for arg in node.args)
    sure_a, sure_b = (not arg.doubted for arg in node.args)
    return [mask & (~b | (a & (not sure_b))), mask & (~a | (b & (not sure_a)))]


def trace(
    root: Term, mask: Flags, *, missing: bool = False, doubts: bool = False
) -> Iterator[tuple[Term, Flags]]:
    """Each term that bears on the marked periods of `root`, with its own periods that do.

    With `missing`, follow only what is missing, and with `doubts` only what is in doubt.
    A term always comes before its arguments.
    """
    pending = {root.serial: (root, mask)}
    order = [-root.serial]
    while order:
        node, marked = pending.pop(-heapq.heappop(order))
        if missing:
            marked = marked & np.isnan(node.values)
        if not marked.any():
            continue
        yield node, marked
        parts = (_doubting if doubts else _deciding)(node, marked)
        for arg, part in zip(node.args, parts, strict=True):
            if arg.op == "constant" or (doubts and not arg.doubted):
                continue
            reached = carry(part, node.axis, arg.axis)
            if arg.serial in pending:
                reached = reached | pending[arg.serial][1]
            else:
                heapq.heappush(order, -arg.serial)
            pending[arg.serial] = (arg, reached)


def descendants(root: Term) -> list[Term]:
    """Every term in the tree, each before its arguments."""
    seen: dict[int, Term] = {}
    stack = [root]
    while stack:
        node = stack.pop()
        if node.serial not in seen:
            seen[node.serial] = node
            stack.extend(node.args)
    return [seen[serial] for serial in sorted(seen, reverse=True)]


def applying(node: Term, marked: Flags) -> Flags:
    """The marked periods in which the node's provision applies."""
    assert node.provision is not None
    return marked if node.provision.when is None else marked & node.provision.when


def absent(root: Term, periods: Flags) -> Iterator[tuple[Term, Flags]]:
    """The inputs for want of which these periods of a term are missing."""
    for node, marked in trace(root, periods, missing=True):
        if node.label is None or not node.label.lack:
            continue
        for arg in node.args:
            marked = marked & ~carry(np.isnan(arg.values), arg.axis, node.axis)
        if marked.any():
            yield node, marked


def lacks(root: Term, periods: Flags) -> list[str]:
    """What must be supplied for them, in words."""
    return [*dict.fromkeys(node.label.lack for node, _ in absent(root, periods) if node.label)]
