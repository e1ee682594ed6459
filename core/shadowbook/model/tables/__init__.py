"""Every kind of table that a book holds. Each module here lists its own in `TABLES`.

Each layout is a promise to users: add to it, never rename.
"""

from functools import cache

from shadowbook.model.columns import Table
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.running.discovery import modules_of

_FIRST = ("resources", "bids", "operations", "events", "statement", "prices")


#: The job that each module's tables serve.
_JOBS = {
    "Your resources and their days": ("resources", "bids", "operations", "events"),
    "The invoice": ("statement",),
    "From NYISO": ("prices", "marketplace"),
    "Capacity": ("capacity", "capacity_history"),
    "Planning": ("costs", "planning"),
    "Other services": ("services",),
}


@cache
def _by_module() -> dict[str, tuple[Table, ...]]:
    modules = {module.__name__.rpartition(".")[2]: module for module in modules_of(__name__)}
    return {name: modules[name].TABLES for name in dict.fromkeys([*_FIRST, *modules])}


@cache
def all_tables() -> dict[str, Table]:
    """By kind, with the everyday ones first."""
    return {table.kind: table for tables in _by_module().values() for table in tables}


def tables_by_job() -> dict[str, list[Table]]:
    jobs: dict[str, list[Table]] = {job: [] for job in _JOBS}
    for module, tables in _by_module().items():
        job = next((job for job, modules in _JOBS.items() if module in modules), "Other tables")
        jobs.setdefault(job, []).extend(tables)
    return jobs


def table(kind: str) -> Table:
    try:
        return all_tables()[kind]
    except KeyError:
        kinds = ", ".join(all_tables())
        raise ShadowbookError(f"'{kind}' is not a kind of data. The kinds are: {kinds}.") from None
