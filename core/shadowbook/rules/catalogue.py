"""Every charge, declared once."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain
from shadowbook.model.parameters import Standing
from shadowbook.model.running.discovery import modules_of
from shadowbook.model.words import slug
from shadowbook.rules.facts import Facts
from shadowbook.terms.term import Term, total

Formula = Callable[[Facts], Term]
GROUPS = (
    "Energy",
    "Reserves",
    "Regulation",
    "Deviation charges",
    "Guarantees",
    "Margin assurance",
    "Services",
    "Load shares",
    "Capacity",
)
AS_BILLED = "as_billed"


class AsBilled(Exception):
    """Raised by a rule that cannot be recomputed for this resource. It says why."""


@dataclass(frozen=True)
class Charge:
    name: str
    title: str
    section: str
    standing: Standing
    grain: Grain
    group: str
    #: The types of resource that it applies to.
    types: Collection[str]
    about: str
    formula: Formula
    #: The MWh behind the amount, where it is a quantity times a price.
    quantity: Formula | None = None
    #: Its losses and congestion parts, in dollars.
    parts: Callable[[Facts], tuple[Term, Term]] | None = None
    #: It has lines only on days for which the resource has data.
    needs_data: bool = True

    def amount(self, facts: Facts) -> Term:
        """Dollars, unrounded, at the charge's own grain or constant."""
        return total(self.formula(facts), facts.timeline.axis(self.grain))


_declared: dict[str, Charge] = {}


def charge(
    title: str,
    section: str,
    standing: Standing,
    grain: Grain,
    group: str,
    types: Collection[str],
    *,
    name: str = "",
    quantity: Formula | None = None,
    parts: Callable[[Facts], tuple[Term, Term]] | None = None,
    needs_data: bool = True,
) -> Callable[[Formula], Formula]:
    """Declare a charge. Its name is the function's, and its docstring says what it is for."""

    def declare(formula: Formula) -> Formula:
        key, about = name or formula.__name__, " ".join((inspect.getdoc(formula) or "").split())
        _declared[key] = Charge(
            key,
            title,
            section,
            standing,
            grain,
            group,
            types,
            about,
            formula,
            quantity,
            parts,
            needs_data,
        )
        return formula

    return declare


@cache
def all_charges() -> dict[str, Charge]:
    """By name, in the order of an invoice."""
    modules_of("shadowbook.rules")
    # Within a group, what applies to most types comes first.
    ordered = sorted(
        _declared.values(),
        key=lambda c: (GROUPS.index(c.group), -len(c.types), c.formula.__module__),
    )
    return {declared.name: declared for declared in ordered}


@cache
def _by_spelling() -> dict[str, Charge]:
    charges = all_charges().values()
    return {slug(c.title): c for c in charges} | {slug(c.name): c for c in charges}


def find_charge(spelling: str) -> Charge | None:
    """By name or title, in any case and spacing."""
    return _by_spelling().get(slug(spelling))


def grain_of(spelling: str) -> Grain | None:
    return found.grain if (found := find_charge(spelling)) else None


def charge_named(spelling: str) -> Charge:
    found = find_charge(spelling)
    if found is None:
        raise ShadowbookError(f"There is no charge named '{spelling}'. The Rules page lists them.")
    return found


def charges_named(text: str) -> tuple[str, ...]:
    """The names in `a + b`; none for a label that is taken as billed."""
    if slug(text) == slug(AS_BILLED):
        return ()
    named = {charge_named(part.strip()).name for part in text.split("+")}
    return tuple(name for name in all_charges() if name in named)


def title_of(charges: str) -> str:
    """Words for one of our names, for several joined by +, or for a statement's own label."""
    known = all_charges()
    names = charges.split("+")
    if not all(name in known for name in names):
        return charges
    partial = {declared.group for declared in known.values() if declared.name not in names}
    own = (known[name] for name in names)
    titles = (c.title if c.group in partial else f"All {c.group.lower()}" for c in own)
    return " + ".join(dict.fromkeys(titles))
