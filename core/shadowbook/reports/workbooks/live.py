"""A charge's terms as live Excel formulas over its inputs: change a cell, and the amount moves."""

from collections.abc import Iterable

import numpy as np
from openpyxl.utils import get_column_letter

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain, clock
from shadowbook.model.money import cents_of
from shadowbook.model.timeline import Axis
from shadowbook.reports.excel import (
    CLOCK,
    DAY,
    HOUR,
    MONEY,
    MONTH,
    SECOND,
    WHOLE,
    Excel,
    Formula,
    Heading,
    local,
)
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import amount_of
from shadowbook.terms.formulas import bare, for_excel
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import carry

LEGEND = (
    "On the calculation sheets, blue cells are inputs and black cells are formulas. Curve "
    "integrals, recursions and telemetry means are worked out beforehand, and are blue too."
)
_FIRST_TERM_COLUMN = 3
_FRACTION = "#,##0.0000_)"
_PERIODS = {
    Grain.INTERVAL: ("intervals", Heading("Interval ending", SECOND)),
    Grain.HOUR: ("hours", Heading("Hour beginning", HOUR)),
    Grain.DAY: ("days", Heading("Day", DAY)),
    Grain.MONTH: ("month", Heading("Month", MONTH)),
}


def _with_cells(roots: Iterable[Term]) -> list[Term]:
    """The terms that get a column: named ones, sums, and what is summed or may be blank."""
    found: dict[int, Term] = {}
    for root in roots:
        stack, seen = [root], set()
        while stack:
            node = bare(stack.pop())
            if node.serial in seen or node.op == "constant":
                continue
            seen.add(node.serial)
            if node.label or node.op in ("sum", "any"):
                found[node.serial] = node
            if node.op in ("sum", "any"):
                found[node.args[0].serial] = node.args[0]
            elif node.op in ("else", "known") and bare(node.args[0]).op != "constant":
                found[bare(node.args[0]).serial] = bare(node.args[0])
            stack += node.args if node.op != "worked" else ()
    return sorted(
        found.values(), key=lambda node: (node.op not in ("input", "worked"), node.serial)
    )


def _heading(node: Term) -> Heading:
    """Its format is as short as its values allow. The cells keep every digit."""
    values, label = node.values[~np.isnan(node.values)], node.label
    format = WHOLE if (values == np.rint(values)).all() else _FRACTION
    if label is None:
        title = {"sum": "Sum", "any": "Any"}.get(node.op, "Step")
    else:
        title = label.name + f" ({label.unit})" * (label.unit not in ("", "yes/no"))
    digits = len(f"{np.abs(values).max(initial=0):,.4f}") + 2
    return Heading(title, format, max(digits, *(len(word) + 4 for word in title.split())))


class LiveSheets:
    """One resource's sheets: a row for each period, a column for each term."""

    def __init__(self, excel: Excel, facts: Facts, lines: dict[str, Flags], title: str) -> None:
        """`lines` marks, for each charge, the periods of its own axis to lay out."""
        self._facts, self._lines = facts, lines
        self._roots = {name: amount_of(facts, name) for name in lines}
        hours = np.any(
            [carry(m, self._roots[n].axis, facts.hours) for n, m in lines.items()], axis=0
        )
        self._shown = {
            axis: carry(hours, facts.hours, axis) for axis in map(facts.timeline.axis, Grain)
        }
        self._row = {axis: np.cumsum(shown) + 1 for axis, shown in self._shown.items()}
        self._columns: dict[Axis, list[Term]] = {axis: [] for axis in self._shown}
        self._letter: dict[int, str] = {}
        for node in _with_cells(self._roots.values()):
            columns = self._columns[node.axis or facts.months]
            self._letter[node.serial] = get_column_letter(_FIRST_TERM_COLUMN + len(columns))
            columns.append(node)
        self._amounts = {
            axis: [name for name, root in self._roots.items() if root.axis is axis]
            for axis in self._shown
        }
        self._sheets = {
            axis: excel.grid(f"{title} {_PERIODS[axis.grain][0]}", self._headings(axis), "C2")
            for axis in reversed(self._shown)
            if self._columns[axis] or self._amounts[axis]
        }

    def _headings(self, axis: Axis) -> list[Heading]:
        amounts = (Heading(all_charges()[name].title, MONEY, 14) for name in self._amounts[axis])
        return [
            _PERIODS[axis.grain][1],
            CLOCK,
            *map(_heading, self._columns[axis]),
            *amounts,
        ]

    def _prefix(self, axis: Axis, seen_from: Axis | None) -> str:
        return "" if axis is seen_from else f"'{self._sheets[axis].sheet.title}'!"

    def amount_cell(self, charge: str, position: int) -> str:
        axis = self._roots[charge].axis
        assert axis is not None
        column = _FIRST_TERM_COLUMN + len(self._columns[axis]) + self._amounts[axis].index(charge)
        return f"{self._prefix(axis, None)}{get_column_letter(column)}{self._row[axis][position]}"

    def _template(self, node: Term, axis: Axis, *, is_amount: bool = False) -> str:
        """The formula with a field, such as {1}, for its row on each axis."""

        def cell(inner: Term) -> str | None:
            if inner.serial not in self._letter or (inner is node and not is_amount):
                return None
            own = inner.axis or self._facts.months
            prefix = self._prefix(own, axis).replace("{", "{{").replace("}", "}}")
            return f"{prefix}{self._letter[inner.serial]}{{{int(own.grain)}}}"

        return for_excel(node.args[0] if node.op == "named" else node, cell)

    def _gathered(self, node: Term, at: int) -> Formula | float:
        """A sum or an `any` over the finer sheet; a plain value if not all of that is laid out."""
        inner = node.args[0]
        assert inner.axis and node.axis
        first, end = np.searchsorted(inner.axis.within(node.axis), [at, at + 1])
        if not self._shown[inner.axis][first:end].all():
            return float(node.values[at])
        letter, rows = self._letter[inner.serial], self._row[inner.axis]
        cells = (
            f"{self._prefix(inner.axis, node.axis)}{letter}{rows[first]}:{letter}{rows[end - 1]}"
        )
        return Formula(f"={'SUM' if node.op == 'sum' else 'MAX'}({cells})", float(node.values[at]))

    def write(self) -> None:
        for axis, sheet in self._sheets.items():
            nodes = self._columns[axis]
            templates = {
                node.serial: "=" + self._template(node, axis)
                for node in nodes
                if node.op not in ("input", "worked", "sum", "any")
            }
            amounts = {
                n: self._template(self._roots[n], axis, is_amount=True) for n in self._amounts[axis]
            }
            values = [node.on(axis) for node in nodes]
            formats = [_heading(node).format for node in nodes]
            for at in np.flatnonzero(self._shown[axis]).tolist():
                rows = [
                    0 if other.grain < axis.grain else self._row[other][axis.within(other)[at]]
                    for other in self._shown
                ]
                time = axis.ends[at] if axis.grain == Grain.INTERVAL else axis.starts[at]
                cells = [
                    sheet.cell(local(time), _PERIODS[axis.grain][1].format),
                    clock(time).tzname(),
                ]
                for node, column, format in zip(nodes, values, formats, strict=True):
                    value: Formula | float = float(column[at])
                    if value == value and node.serial in templates:
                        value = Formula(templates[node.serial].format(*rows), float(column[at]))
                    elif value == value and node.op in ("sum", "any"):
                        value = self._gathered(node, at)
                    is_input = not isinstance(value, Formula) and value == value
                    cells.append(sheet.cell(value, format, "input" if is_input else ""))
                for name, template in amounts.items():
                    amount = float(self._roots[name].values[at])
                    known = self._lines[name][at] and amount == amount
                    text = f"=ROUND(ROUND({template.format(*rows)},6),2)"
                    formula = Formula(text, cents_of(amount) / 100) if known else None
                    cells.append(sheet.cell(formula, MONEY, "bold"))
                sheet.add(*cells)
