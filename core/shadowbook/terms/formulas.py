"""Writes a term as a formula: in words, with its numbers, or for Excel."""

from collections.abc import Callable

from shadowbook.model.timeline import Axis
from shadowbook.model.words import figure
from shadowbook.terms.term import COMPARED_DECIMALS, Term

_BINDING = {"if": 0, "else": 0, "or": 1, "and": 2, "not": 3, "known": 4, "+": 5, "-": 5}
_BINDING |= dict.fromkeys(("<", "<=", ">", ">=", "<>"), 4) | {"*": 6, "/": 6, "neg": 7}
_SIGNS = {"-": "−", "*": "×", "<=": "≤", ">=": "≥", "<>": "≠"}
_ATOM = 9
_EXCEL_MOST = 1e307


def bare(node: Term) -> Term:
    """The term without the provisions that wrap it."""
    while node.op == "cite":
        node = node.args[0]
    return node


def value_at(node: Term, axis: Axis | None, position: int) -> float:
    """The term's value in one period of an axis that is no coarser than its own."""
    if node.axis is None or axis is None:
        return float(node.values)
    return float(node.values[position if node.axis is axis else axis.within(node.axis)[position]])


def shown(node: Term, value: float) -> str:
    if (node.op == "any" or (node.label and node.label.unit == "yes/no")) and value == value:
        return "yes" if value else "no"
    return figure(value)


def _written(node: Term, atom: Callable[[Term], str | Term | None]) -> tuple[str, int]:
    """The text, and how tightly it binds. `atom` gives a term's text, or a term to write for it."""
    node = bare(node)
    text = figure(float(node.values)) if node.op == "constant" else atom(node)
    if isinstance(text, Term):
        return _written(text, atom)
    if text is not None:
        return text, _BINDING["+"] if text.startswith("−") else _ATOM
    binding = _BINDING.get(node.op, _ATOM)

    def part(index: int, at_least: int = binding) -> str:
        inner, inner_binding = _written(node.args[index], atom)
        return inner if inner_binding >= at_least else f"({inner})"

    match node.op:
        case "if":
            return f"{part(1, 1)} if {part(0, 1)}, else {part(2)}", binding
        case "else":
            return f"{part(0, 1)} if given, else {part(1)}", binding
        case "known":
            return f"{part(0)} is given", binding
        case "not":
            return f"not {part(0, _ATOM)}", binding
        case "neg":
            return f"−{part(0, _BINDING['*'])}", _BINDING["*"]
        case "sum" | "any":
            assert node.axis is not None
            word = "Σ" if node.op == "sum" else "any"
            return f"{word} in the {node.axis.grain.name.lower()} [{part(0, 0)}]", _ATOM
        case "min" | "max" | "abs":
            return f"{node.op}({', '.join(part(i, 1) for i in range(len(node.args)))})", _ATOM
    right = part(1, binding + (node.op in "-/"))
    return f"{part(0)} {_SIGNS.get(node.op, node.op)} {right}", binding


def in_words(node: Term) -> str:
    """The formula, down to the next named terms."""
    return _written(node, lambda inner: inner.label.name if inner.label else None)[0]


def as_taken(node: Term, axis: Axis | None, position: int, *, numbers: bool) -> str:
    """The formula in one period, with only the branch taken: in words, or with its numbers."""

    def atom(inner: Term) -> str | Term | None:
        if inner.op in ("sum", "any") and not numbers:
            return in_words(inner)
        if inner.label and not numbers:
            return inner.label.name
        if inner.label or inner.op in ("sum", "any"):
            return shown(inner, value_at(inner, axis, position))
        if inner.op in ("if", "else"):
            first = value_at(inner.args[0], axis, position)
            if inner.op == "else":
                return inner.args[0 if first == first else 1]
            if first == first:
                return inner.args[1 if first else 2]
        return None

    return _written(node, atom)[0]


def with_numbers(node: Term, axis: Axis | None, position: int) -> str:
    return as_taken(node, axis, position, numbers=True)


def for_excel(node: Term, cell: Callable[[Term], str | None]) -> str:
    """The formula over cells. `cell` gives a term's reference, if it has a cell of its own."""
    node = bare(node)
    if node.op == "constant":
        value = max(min(float(node.values), _EXCEL_MOST), -_EXCEL_MOST)
        return "NA()" if value != value else f"({value:.15g})" if value < 0 else f"{value:.15g}"
    if reference := cell(node):
        return reference
    parts = [for_excel(arg, cell) for arg in node.args]
    match node.op:
        case "+" | "-" | "*":
            return f"({parts[0]}{node.op}{parts[1]})"
        case "/":
            return f"IF({parts[1]}=0,0,{parts[0]}/{parts[1]})"
        case "neg":
            return f"(-{parts[0]})"
        case "else":
            return f"IF(ISNUMBER({parts[0]}),{parts[0]},{parts[1]})"
        case "known":
            return f"(1*ISNUMBER({parts[0]}))"
        case "and" | "or" | "not":
            return f"(1*{node.op.upper()}({','.join(parts)}))"
        case "if" | "min" | "max" | "abs":
            return f"{node.op.upper()}({','.join(parts)})"
    left, right = (f"ROUND({part},{COMPARED_DECIMALS})" for part in parts)
    return f"(1*({left}{node.op}{right}))"
