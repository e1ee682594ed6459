"""What a guarantee's charts show: cost against revenue, and the area under the bid curve."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import Span
from shadowbook.rules.catalogue import AsBilled, Charge
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.bids import curves_on_file
from shadowbook.settlement.engine import amount_of
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import carry, trace

_COSTS = ("DA bid cost", "RT bid cost", "RT start cost")
_REVENUES = ("DA revenue", "RT revenue")


@dataclass(frozen=True)
class ShadedCurve:
    period: Span
    tops: Floats
    prices: Floats
    from_mw: float
    to_mw: float
    lbmp: float


@dataclass(frozen=True)
class GuaranteeChart:
    hours: Ints
    #: Dollars in each hour, of the periods that count. Empty for a rule that has no such terms.
    costs: Floats
    revenues: Floats
    curve: ShadedCurve | None


def _by_hour(facts: Facts, terms: list[tuple[Term, Flags]], names: tuple[str, ...]) -> Floats:
    sums = np.zeros(len(facts.hours))
    for node, marked in terms:
        if node.label and node.label.name in names and node.axis is not None:
            counted = np.where(marked, np.nan_to_num(node.values), 0)
            sums += np.bincount(node.axis.within(facts.hours), counted, len(sums))
    return sums


def _largest_area(facts: Facts, terms: list[tuple[Term, Flags]], span: Span) -> ShadedCurve | None:
    best, largest = None, 0.0
    named = {node.label.name: node for node, _ in terms if node.label}
    for node, marked in terms:
        if node.op != "worked" or not node.label or not node.label.name.endswith(" cost"):
            continue
        axis, (low, high, curve, *_) = node.axis, node.args
        assert axis and curve.axis and curve.label and curve.label.origin
        inside = marked & axis.overlapping(span)
        sizes = np.where(inside, np.abs(np.nan_to_num(node.values)), 0)
        if sizes.max() > largest:
            at, largest = int(sizes.argmax()), float(sizes.max())
            row = curve.label.origin.positions[
                at if curve.axis is axis else axis.within(curve.axis)[at]
            ]
            steps = curves_on_file(facts).take(np.array([row]))
            price = named.get("DA LBMP" if axis is facts.hours else "RT LBMP")
            best = ShadedCurve(
                Span(int(axis.starts[at]), int(axis.ends[at])),
                steps.tops[0],
                steps.prices[0],
                float(low.on(axis)[at]),
                float(high.on(axis)[at]),
                float(price.on(axis)[at]) if price is not None else np.nan,
            )
    return best


def guarantee_chart(facts: Facts, charge: Charge, span: Span) -> GuaranteeChart | None:
    """The unit's one day, with the curve of the period in `span` whose area is largest."""
    if facts.resource.type not in charge.types:
        return None
    try:
        root = amount_of(facts, charge.name)
    except AsBilled:
        return None
    day = facts.days.inside(facts.span)
    terms = list(trace(root, carry(day, facts.days, root.axis)))
    hours = facts.hours.inside(facts.span)
    costs, revenues = (_by_hour(facts, terms, names)[hours] for names in (_COSTS, _REVENUES))
    curve = _largest_area(facts, terms, span)
    if curve is None and not (costs.any() or revenues.any()):
        return None
    return GuaranteeChart(facts.hours.starts[hours], costs, revenues, curve)
