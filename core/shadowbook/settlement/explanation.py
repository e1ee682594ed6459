"""Finds the working behind an amount: its formula with its numbers, its rules and its rows."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import rounded
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import type_title
from shadowbook.model.timeline import Axis
from shadowbook.model.words import figure, listed
from shadowbook.rules.catalogue import AsBilled, Charge
from shadowbook.rules.description import definition
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import amount_of, periods_with_lines, ranges_of, sureness_of
from shadowbook.settlement.working import Explanation as Explanation
from shadowbook.settlement.working import SourceRows as SourceRows
from shadowbook.settlement.working import Step as Step
from shadowbook.terms.formulas import as_taken, bare, shown
from shadowbook.terms.ranges import Ranges
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import applying, trace


def _step(node: Term, name: str, unit: str, inner: Term | None, span: Span, ranges: Ranges) -> Step:
    at = 0 if node.axis is None else int(node.axis.holding(np.array([span.start]))[0])
    value = shown(node, float(node.values if node.axis is None else node.values[at]))
    low, high = (float(x if x.ndim == 0 else x[at]) for x in map(np.asarray, ranges(node)))
    limits = f"{figure(low, 3)} to {figure(high, 3)}" if name == "AE" and high - low > 1e-3 else ""
    if inner is None:
        return Step(name, value, unit, definition(node) if node.op == "worked" else "", "", limits)
    words, numbers = (as_taken(inner, node.axis, at, numbers=each) for each in (False, True))
    return Step(name, value, unit, words, numbers, limits)


def _heading(node: Term) -> str:
    assert node.label
    unit = node.label.unit
    return f"{node.label.name} ({unit})" if unit and unit != "yes/no" else node.label.name


def _show_terms(
    result: Explanation, root: Term, reached: list[tuple[Term, Flags]], ranges: Ranges
) -> None:
    """Terms as coarse as the period become steps; the next finer ones become the breakdown."""
    span, grain = result.span, result.grain
    summands = {
        node.args[0].serial
        for node, _ in reached
        if node.op == "sum" and not bare(node.args[0]).label
    }
    steps = [_step(root, "Amount", "$", root, span, ranges)]
    finer: dict[Axis, dict[str, Term]] = {}
    for node, marked in reached:
        if node.axis is not None and not (marked & node.axis.overlapping(span)).any():
            continue
        if node.label is None and node.serial not in summands:
            continue
        if node.axis is None and node.op == "named" and bare(node.args[0]).op == "constant":
            continue
        optional = node.label is not None and node.label.name.endswith("given")
        if optional and np.isnan(node.values[marked]).all():
            continue
        if node.label and node.label.name.isupper() and node.label.about and node.op != "worked":
            result.glossary.setdefault(node.label.name, node.label.about)
        is_amount = node.label is None and bare(root).op == "sum" and bare(root).args[0] is node
        if node.axis is not None and node.axis.grain < grain:
            if node.label or is_amount:
                heading = _heading(node) if node.label else "Amount ($)"
                finer.setdefault(node.axis, {}).setdefault(heading, node)
        elif node.label:
            inner = node.args[0] if node.op == "named" else None
            steps.append(_step(node, node.label.name, node.label.unit, inner, span, ranges))
        elif is_amount:
            steps.append(_step(node, "This period's part", "$", node, span, ranges))
    result.steps = list(dict.fromkeys(steps))
    if finer:
        axis = max(finer, key=lambda axis: axis.grain)
        columns = {heading: node.values for heading, node in finer[axis].items()}
        if grain == Grain.DAY and axis.grain == Grain.INTERVAL:
            axis, columns = _money_by_hour(finer[axis], axis)
        inside = axis.overlapping(span)
        table = {"start": axis.starts, "end": axis.ends, **columns}
        result.breakdown = pd.DataFrame({name: values[inside] for name, values in table.items()})
        result.breakdown_grain = axis.grain


def _money_by_hour(terms: dict[str, Term], intervals: Axis) -> tuple[Axis, dict[str, Array]]:
    edges = np.append(
        Span(int(intervals.starts[0]), int(intervals.ends[-1])).hours(), intervals.ends[-1]
    )
    hours = Axis.between(Grain.HOUR, edges)
    sums = {
        heading: np.bincount(intervals.within(hours), node.values)
        for heading, node in terms.items()
        if heading.endswith(("($)", "(MWh)"))
    }
    return hours, sums


def _show_provisions(result: Explanation, reached: list[tuple[Term, Flags]]) -> None:
    for node, marked in reached:
        rule = node.provision
        if rule is None or rule.is_doubt:
            continue
        periods = applying(node, marked)
        if node.axis is not None:
            periods = periods & node.axis.overlapping(result.span)
        if not periods.any():
            continue
        text = rule.text if isinstance(rule.text, str) else rule.text(int(np.argmax(periods)))
        if rule.stops:
            cited = f"{text} ({rule.section})" if rule.section else text
            if result.cents == 0 and cited not in result.reasons:
                result.reasons.append(cited)
        elif (
            entry := (text, rule.section, str(rule.standing or Standing.TARIFF))
        ) not in result.provisions:
            result.provisions.append(entry)
            result.standing = max(result.standing, rule.standing or Standing.TARIFF)
    if result.grain > result.charge.grain:
        result.reasons = result.reasons[:3]


def _sources(
    reached: list[tuple[Term, Flags]], span: Span, files: dict[int, str]
) -> list[SourceRows]:
    found: dict[tuple[int, str], tuple[list[str], list[Ints]]] = {}
    for node, marked in reached:
        origin = node.label and node.label.origin
        if not origin:
            continue
        used = marked & ~np.isnan(node.values)
        used = used.reshape(1) if node.axis is None else used & node.axis.overlapping(span)
        positions = origin.positions[used & (origin.positions >= 0)]
        for file_id in np.unique(origin.file_ids[positions]).tolist():
            columns, rows = found.setdefault((file_id, origin.kind), ([], []))
            columns += [origin.column] * (origin.column not in columns)
            rows.append(origin.rows[positions[origin.file_ids[positions] == file_id]])
    return [
        SourceRows(files.get(number, ""), kind, columns, np.unique(np.concatenate(rows)).tolist())
        for (number, kind), (columns, rows) in sorted(found.items())
    ]


def _show_range(result: Explanation, low: Array, high: Array) -> None:
    if not np.isnan(low + high).any():
        result.low, result.high = int(low.sum()), int(high.sum())


def explain(
    facts: Facts, charge: Charge, span: Span, grain: Grain, files: dict[int, str]
) -> Explanation:
    """`span` is a line's own period, a finer one inside it, or a coarser one that holds several."""
    result = Explanation(facts.resource.name, charge, span, grain, charge.standing)
    if facts.resource.type not in charge.types:
        result.cents = 0
        result.reasons = [f"it applies only to {listed(map(type_title, charge.types))}"]
        return result
    try:
        root = amount_of(facts, charge.name)
    except AsBilled as reason:
        result.note = f"Taken as billed: {reason}."
        return result
    axis = facts.timeline.axis(charge.grain)
    lines = axis.overlapping(span) & periods_with_lines(facts, charge)
    if not lines.any():
        result.note = "The book has no schedule, dispatch, meter or telemetry row for this period."
        return result
    cents = rounded(root.values)
    result.cents = None if np.isnan(cents[lines]).any() else int(cents[lines].sum())
    sure = sureness_of(facts, root, lines)
    result.note = " ".join([*dict.fromkeys(each.note for each in sure.remarks if each.note)][:3])
    _show_range(result, sure.low, sure.high)
    result.doubts = [
        (doubt.why, doubt.need.what * (doubt.need.what != doubt.why)) for doubt in sure.doubts
    ]
    reached = list(trace(root, lines))
    _show_provisions(result, reached)
    result.sources = _sources(reached, span, files)
    if grain <= charge.grain:
        _show_terms(result, root, reached, ranges_of(facts))
    else:
        shown_lines = lines & (cents != 0)
        table = {"start": axis.starts, "end": axis.ends, "Amount ($)": cents / 100}
        result.breakdown = pd.DataFrame({name: v[shown_lines] for name, v in table.items()})
        result.breakdown_grain = charge.grain
    return result


def summarise(resource: str, charge: Charge, span: Span, lines: pd.DataFrame) -> Explanation:
    """Lines that are already settled, zeros too, which needs none of their terms."""
    cents = lines["cents"].sum(skipna=False)
    result = Explanation(
        resource, charge, span, span.grain, charge.standing, breakdown_grain=charge.grain
    )
    result.cents = None if np.isnan(cents) else int(cents)
    result.note = " ".join(lines["note"][lines["note"] != ""].unique()[:3])
    _show_range(result, lines["low"].to_numpy(), lines["high"].to_numpy())
    needs = sorted({need.what for needs in set(lines["needs"]) for need in needs})
    result.doubts = [("some of its lines are not exact", what) for what in needs]
    lines = lines[lines["cents"] != 0]
    ends = [Span.around(start, charge.grain).end for start in lines["start"].tolist()]
    table = {"start": lines["start"], "end": ends, "Amount ($)": lines["cents"] / 100}
    result.breakdown = pd.DataFrame(table).reset_index(drop=True)
    return result
