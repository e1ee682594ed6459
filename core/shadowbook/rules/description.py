"""A charge's formula in full, read from the rule itself, for the Rules page and the manual."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.terms.formulas import in_words
from shadowbook.terms.term import Term
from shadowbook.terms.tracing import descendants


@dataclass(frozen=True)
class Description:
    formula: str
    #: Each named term with its formula, or with words where it is an ordinary function.
    terms: dict[str, str]
    #: For each kind of file, the columns that are read.
    inputs: dict[str, list[str]]
    settings: list[str]


class _NoRecords:
    def rows(
        self,
        kind: str,
        span: Span | None = None,
        of: str | int | None = None,
        columns: Sequence[str] | None = None,
    ) -> Rows:
        return Rows.empty(table(kind))


def definition(node: Term) -> str:
    """How a named term is made; nothing for a plain input."""
    assert node.label
    return in_words(node.args[0]) if node.op == "named" else node.label.about


@cache
def describe(name: str) -> Description:
    charge = all_charges()[name]
    kind = "generator" if "generator" in charge.types else next(iter(charge.types))
    resource = Resource({"resource": "", "type": kind, "ptid": 61752})
    month = Span.of_month(date(2025, 6, 1))
    facts = Facts(resource, month, _NoRecords(), Settings(), describing=True)
    amount = charge.amount(facts)
    terms: dict[str, str] = {}
    inputs: dict[str, list[str]] = {}
    settings = set()
    for node in descendants(amount):
        label = node.label
        if label is None:
            continue
        if label.about.startswith("Setting "):
            settings.add(label.about.split()[1])
        elif text := definition(node):
            terms.setdefault(label.name, text)
        if label.origin and label.origin.column not in inputs.setdefault(label.origin.kind, []):
            inputs[label.origin.kind].append(label.origin.column)
    return Description(in_words(amount), terms, dict(sorted(inputs.items())), sorted(settings))
