"""A chance is one thing that the Supplier could have done otherwise. Each is declared once."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache

from shadowbook.model.arrays import Ints
from shadowbook.model.rows import Rows
from shadowbook.model.running.discovery import modules_of
from shadowbook.rules.facts import Facts


@dataclass(frozen=True)
class Change:
    """The rows of one table as they might have been."""

    kind: str
    rewrite: Callable[[Rows], Rows]
    #: The start of each hour, interval or month that is changed.
    times: Ints


Finder = Callable[[Facts], Change | None]


@dataclass(frozen=True)
class Chance:
    name: str
    title: str
    cure: str
    #: What is changed to price it, and what is held as it was.
    method: str
    #: The charges that it is measured on, gains and losses alike.
    charges: tuple[str, ...]
    types: Collection[str]
    find: Finder


_declared: dict[str, Chance] = {}


def chance(
    title: str, cure: str, charges: tuple[str, ...], types: Collection[str]
) -> Callable[[Finder], Finder]:
    """Its name is the function's, and its docstring says how it is priced."""

    def declare(find: Finder) -> Finder:
        method = " ".join((inspect.getdoc(find) or "").split())
        _declared[find.__name__] = Chance(find.__name__, title, cure, method, charges, types, find)
        return find

    return declare


@cache
def all_chances() -> dict[str, Chance]:
    modules_of("shadowbook.forgone")
    return _declared
