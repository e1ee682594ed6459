"""Every kind of table that a book holds. Each module here lists its own in `TABLES`.

Each layout is a promise to users: add to it, never rename.
"""

from functools import cache

from shadowbook.model.columns import Table
from shadowbook.model.discovery import modules_of
from shadowbook.model.errors import ShadowbookError

_FIRST = ("resources", "bids", "operations", "events", "statement", "prices")


@cache
def all_tables() -> dict[str, Table]:
    """By kind, with the everyday ones first."""
    modules = {module.__name__.rpartition(".")[2]: module for module in modules_of(__name__)}
    order = dict.fromkeys([*_FIRST, *modules])
    return {table.kind: table for name in order for table in modules[name].TABLES}


def table(kind: str) -> Table:
    try:
        return all_tables()[kind]
    except KeyError:
        kinds = ", ".join(all_tables())
        raise ShadowbookError(f"'{kind}' is not a kind of data. The kinds are: {kinds}.") from None
