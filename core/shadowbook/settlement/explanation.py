"""The working behind an amount: its formula with the user's numbers, its rules and its rows."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Flags, Ints
from shadowbook.model.market_time import Grain, Span, spoken
from shadowbook.model.money import cents_of, money, rounded
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.resources import type_title
from shadowbook.model.timeline import Axis
from shadowbook.model.words import figure, listed
from shadowbook.rules.catalogue import AsBilled, Charge
from shadowbook.rules.description import definition, describe
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import amount_of, periods_with_lines, sureness_of
from shadowbook.terms.formulas import as_taken, bare, shown
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import applying, trace


@dataclass(frozen=True)
class Step:
    name: str
    value: str
    unit: str
    formula: str
    numbers: str

    def __str__(self) -> str:
        parts = dict.fromkeys(filter(None, (self.name, self.formula, self.numbers, self.value)))
        return f"{' = '.join(parts)} {self.unit if self.unit != 'yes/no' else ''}".strip()


@dataclass(frozen=True)
class SourceRows:
    file: str
    kind: str
    columns: list[str]
    rows: list[int]

    @property
    def ranges(self) -> str:
        """`12–15, 20`."""
        rows = np.array(self.rows)
        pieces = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
        if len(pieces) > 6:
            return f"{len(rows):,} rows from {rows[0]} to {rows[-1]}"
        spans = (f"{p[0]}–{p[-1]}" if len(p) > 1 else str(p[0]) for p in pieces)
        return f"row{'s' * (len(rows) > 1)} {', '.join(spans)}"


@dataclass
class Explanation:
    resource: str
    charge: Charge
    span: Span
    grain: Grain
    #: The least sure of the rule and the cases that applied.
    standing: Standing
    #: The amount of the line, or lines, that the period holds or lies in. None if it is missing.
    cents: int | None = None
    note: str = ""
    #: Why it is zero.
    reasons: list[str] = field(default_factory=list)
    #: The cases of the rule that applied: text, section and standing.
    provisions: list[tuple[str, str, str]] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    #: One row for each finer period, with `start` and `end`, then a column for each term.
    breakdown: pd.DataFrame = field(default_factory=pd.DataFrame)
    breakdown_grain: Grain = Grain.INTERVAL
    sources: list[SourceRows] = field(default_factory=list)

    @property
    def formula(self) -> str:
        return describe(self.charge.name).formula

    @property
    def period(self) -> str:
        if self.grain == Grain.INTERVAL:
            return f"the interval ending {spoken(self.span.end, Grain.INTERVAL)}"
        return self.span.title

    @property
    def largest_part(self) -> Span | None:
        """The finer period that weighs most, or the first whose amount is missing."""
        money = [name for name in self.breakdown.columns if name.endswith("($)")]
        if not money or not len(self.breakdown):
            return None
        row = self.breakdown.iloc[int(self.breakdown[money[0]].abs().fillna(np.inf).argmax())]
        return Span(int(row["start"]), int(row["end"]))

    @property
    def caution(self) -> str:
        """Says so when a case that applied is less sure than the rule as a whole."""
        return f"A part of this line is {self.standing}: see its cases." * (
            self.standing > self.charge.standing
        )

    @property
    def amount(self) -> str:
        return "no amount" if self.cents is None else money(self.cents)


def _step(node: Term, name: str, unit: str, inner: Term | None, span: Span) -> Step:
    at = 0 if node.axis is None else int(node.axis.holding(np.array([span.start]))[0])
    value = shown(node, float(node.values if node.axis is None else node.values[at]))
    if inner is None:
        return Step(name, value, unit, definition(node) if node.op == "worked" else "", "")
    words, numbers = (as_taken(inner, node.axis, at, numbers=each) for each in (False, True))
    return Step(name, value, unit, words, numbers)


def _heading(node: Term) -> str:
    assert node.label
    unit = node.label.unit
    return f"{node.label.name} ({unit})" if unit and unit != "yes/no" else node.label.name


def _show_terms(result: Explanation, root: Term, reached: list[tuple[Term, Flags]]) -> None:
    """Terms as coarse as the period become steps; the next finer ones become the breakdown."""
    span, grain = result.span, result.grain
    summands = {
        node.args[0].serial
        for node, _ in reached
        if node.op == "sum" and not bare(node.args[0]).label
    }
    steps = [_step(root, "Amount", "$", root, span)]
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
        is_amount = node.label is None and bare(root).op == "sum" and bare(root).args[0] is node
        if node.axis is not None and node.axis.grain < grain:
            if node.label or is_amount:
                heading = _heading(node) if node.label else "Amount ($)"
                finer.setdefault(node.axis, {}).setdefault(heading, node)
        elif node.label:
            inner = node.args[0] if node.op == "named" else None
            steps.append(_step(node, node.label.name, node.label.unit, inner, span))
        elif is_amount:
            steps.append(_step(node, "This period's part", "$", node, span))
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
    reached = list(trace(root, lines))
    _show_provisions(result, reached)
    result.sources = _sources(reached, span, files)
    if grain <= charge.grain:
        _show_terms(result, root, reached)
    else:
        shown_lines = lines & (cents != 0)
        table = {"start": axis.starts, "end": axis.ends, "Amount ($)": cents / 100}
        result.breakdown = pd.DataFrame({name: v[shown_lines] for name, v in table.items()})
        result.breakdown_grain = charge.grain
    return result


def summarise(resource: str, charge: Charge, span: Span, lines: pd.DataFrame) -> Explanation:
    """A month of lines that are already settled, which needs none of their terms."""
    cents = lines["cents"].sum(skipna=False)
    result = Explanation(
        resource, charge, span, span.grain, charge.standing, breakdown_grain=charge.grain
    )
    result.cents = None if np.isnan(cents) else int(cents)
    result.note = " ".join(lines["note"][lines["note"] != ""].unique()[:3])
    ends = [Span.around(start, charge.grain).end for start in lines["start"].tolist()]
    table = {"start": lines["start"], "end": ends, "Amount ($)": lines["cents"] / 100}
    result.breakdown = pd.DataFrame(table).reset_index(drop=True)
    return result


def cell_text(heading: str, value: float) -> str:
    """A value of the breakdown, as it is printed."""
    if heading.startswith("‹") and value == value:
        return "yes" if value else "no"
    if heading.endswith("($)") and value == value:
        return money(cents_of(value), "")
    return figure(value, 4)
