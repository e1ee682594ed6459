"""What each line lacks, and what it rests on that is not known for certain."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.certainty import Need
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import absent, applying, carry, trace


@dataclass(frozen=True, order=True)
class Doubt:
    #: What was done for want of the input.
    why: str
    need: Need
    #: Whether it stands in for an absent input, rather than being a measurement with an error.
    estimate: bool = True
    #: Whether the term's bounds allow for it.
    ranged: bool = False


def _need(node: Term) -> Need:
    assert node.label
    return Need.of(node.label.lack, node.label.origin.kind if node.label.origin else "")


def needs(root: Term, lines: Flags) -> dict[Need, Flags]:
    """What must be supplied for the marked lines of `root`, and which lines need each thing."""
    found: dict[Need, Flags] = {}
    for node, marked in absent(root, lines):
        need = _need(node)
        found[need] = found.get(need, False) | (carry(marked, node.axis, root.axis) & lines)
    return found


def _of_node(node: Term, marked: Flags) -> Iterator[tuple[Doubt, Flags]]:
    if (rule := node.provision) and rule.is_doubt and isinstance(rule.text, str):
        need = Need.of(rule.supply or rule.text)
        yield Doubt(rule.text, need, rule.estimate, rule.ranged), applying(node, marked)
    if node.fills:
        filled = marked & ~np.isnan(node.values)
        for arg in node.args:
            for gap, periods in absent(arg, carry(filled, node.axis, arg.axis)):
                need = _need(gap)
                why = f"it is worked out without {need.what}"
                yield Doubt(why, need), carry(periods, gap.axis, node.axis) & filled


def doubts(root: Term, lines: Flags) -> dict[Doubt, Flags]:
    """The assumptions and ranges on which the marked lines rest, and which rest on each."""
    found: dict[Doubt, Flags] = {}
    for node, marked in trace(root, lines, doubts=True) if root.doubted else ():
        for doubt, periods in _of_node(node, marked):
            if (resting := carry(periods, node.axis, root.axis) & lines).any():
                found[doubt] = found.get(doubt, False) | resting
    return found
