"""Capacity figures are terms with one value each, so that every one can show its working."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from shadowbook.model.money import cents_of
from shadowbook.model.parameters import Settings, Standing
from shadowbook.model.words import listed
from shadowbook.rules.facts import setting_label
from shadowbook.terms.formulas import in_words, shown, with_numbers
from shadowbook.terms.term import ZERO, Label, Origin, Provision, Term, given
from shadowbook.terms.tracing import lacks, trace

Record = dict[str, Any]
_ALL = np.asarray(True)
#: Float noise is removed to this many decimals before a quantity is cut to a step.
_NOISE_DECIMALS = 9


@dataclass(frozen=True)
class Step:
    name: str
    number: float = field(compare=False)
    value: str
    unit: str
    formula: str
    numbers: str

    @property
    def how(self) -> str:
        return " = ".join(dict.fromkeys(filter(None, (self.formula, self.numbers))))


@dataclass(frozen=True)
class Working:
    steps: list[Step]
    #: The cases that applied: text, section and standing.
    provisions: list[tuple[str, str, Standing]]


def value(figure: Term) -> float:
    return float(figure.values)


def cents(dollars: Term) -> float:
    """Whole cents; NaN if the amount is missing."""
    return math.nan if math.isnan(value(dollars)) else cents_of(value(dollars))


def stated(name: str, number: float, unit: str = "", about: str = "", lack: str = "") -> Term:
    return given(Label(name, unit, about, lack), None, number)


def derived(name: str, number: float, unit: str, about: str, *inputs: Term) -> Term:
    """The result of an ordinary function of `inputs`."""
    return Term("worked", inputs, None, number, Label(name, unit, about))


def cell(kind: str, row: Record | None, column: str, label: Label, blank: float = math.nan) -> Term:
    """One cell as an input that knows its file and row. `blank` stands for an empty one."""
    place = row or {"file_id": 0, "row": 0}
    origin = Origin(
        kind,
        column,
        np.array([0 if row else -1]),
        np.array([place["file_id"]]),
        np.array([place["row"]]),
    )
    number = blank if row is None or row[column] is None else row[column]
    return given(Label(label.name, label.unit, label.about, label.lack, origin), None, number)


def setting(settings: Settings, name: str, day: date) -> Term:
    return given(setting_label(name), None, settings.number(name, day))


def added(figures: Sequence[Term]) -> Term:
    return sum(figures[1:], figures[0]) if figures else ZERO


def under(figure: Term, text: str, section: str, standing: Standing = Standing.TARIFF) -> Term:
    return figure.citing(Provision(text, section, standing))


def assumed(figure: Term, text: str, section: str = "", supply: str = "") -> Term:
    """The figure rests on a stand-in for something that the book lacks."""
    return figure.citing(Provision(text, section, estimate=True, supply=supply))


def guarded(figure: Term, what: str, highest: float = math.inf) -> Term:
    """A figure that cannot be right is missing, so that it never becomes a line."""
    number = round(value(figure), _NOISE_DECIMALS)
    if not (number < 0 or number > highest):
        return figure
    bounds = "of at least 0" if math.isinf(highest) else f"from 0 to {highest:g}"
    lack = f"{what} {bounds}, since {number:.6g} cannot be right (ratings file)"
    return Term("worked", [figure], None, math.nan, Label(f"usable {what.split()[-1]}", lack=lack))


def to_step(number: float, step: float, direction: str = "down") -> float:
    steps = round(number / step, _NOISE_DECIMALS)
    whole = {"down": np.floor(steps), "nearest": np.floor(steps + 0.5), "up": np.ceil(steps)}
    return round(float(whole[direction]) * step, _NOISE_DECIMALS)


def stepped(name: str, figure: Term, step: Term, direction: str = "down") -> Term:
    assert figure.label
    number = to_step(value(figure), value(step), direction)
    way = "to the nearest" if direction == "nearest" else f"{direction} to a whole"
    return derived(name, number, "MW", f"{figure.label.name}, rounded {way} step", figure, step)


def lacking(*figures: Term) -> list[str]:
    """What must be supplied before these figures can be worked out."""
    missing = (figure for figure in figures if math.isnan(value(figure)))
    found = (lack for figure in missing for lack in lacks(figure, _ALL) or ["a usable input"])
    return sorted(set(found))


def missing_note(wanted: Sequence[str], most: int = 100) -> str:
    return f"Missing {listed(wanted, most=most)}." if wanted else ""


def estimated_note(figure: Term) -> str:
    return " ".join(f"Estimated: {text}." for text in estimates_in(figure))


def estimates_in(figure: Term) -> list[str]:
    rules = (node.provision for node, _ in trace(figure, _ALL))
    return sorted({str(rule.text) for rule in rules if rule and rule.estimate})


def working_of(figure: Term) -> Working:
    """From the result down to its inputs."""
    steps, provisions = [], []
    for node, _ in trace(figure, _ALL):
        if rule := node.provision:
            provisions.append((str(rule.text), rule.section, rule.standing or Standing.TARIFF))
        if label := node.label:
            texts = (label.about, "")
            if node.op == "named":
                texts = (in_words(node.args[0]), with_numbers(node.args[0], None, 0))
            steps.append(
                Step(label.name, value(node), shown(node, value(node)), label.unit, *texts)
            )
    return Working(list(dict.fromkeys(steps)), list(dict.fromkeys(provisions)))
