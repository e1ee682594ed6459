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


def trace(root: Term, mask: Flags, *, missing: bool = False) -> Iterator[tuple[Term, Flags]]:
    """Each term that bears on the marked periods of `root`, with its own periods that do.

    With `missing`, follow only what is missing. A term always comes before its arguments.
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
        for arg, part in zip(node.args, _deciding(node, marked), strict=True):
            if arg.op == "constant":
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


def _by_line(root: Term, node: Term, marked: Flags) -> Flags:
    return carry(marked, node.axis, root.axis)


def lacks(root: Term, lines: Flags) -> dict[str, Flags]:
    """What must be supplied for the marked lines of `root`, and which lines need each thing."""
    found: dict[str, Flags] = {}
    for node, marked in trace(root, lines, missing=True):
        if node.label is None or not node.label.lack:
            continue
        for arg in node.args:
            marked = marked & ~carry(np.isnan(arg.values), arg.axis, node.axis)
        if marked.any():
            needed = _by_line(root, node, marked) & lines
            found[node.label.lack] = found.get(node.label.lack, needed) | needed
    return found


def estimates(root: Term, lines: Flags) -> dict[str, Flags]:
    """The estimates on which the marked lines rest, and which lines rest on each."""
    found: dict[str, Flags] = {}
    for node, marked in trace(root, lines):
        if node.provision and node.provision.estimate and isinstance(node.provision.text, str):
            resting = _by_line(root, node, applying(node, marked)) & lines
            if resting.any():
                found[node.provision.text] = found.get(node.provision.text, resting) | resting
    return found
