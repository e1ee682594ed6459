"""Settled months, kept so that only what an import touched is settled again."""

import sqlite3
import zlib
from collections.abc import Sequence
from contextlib import suppress

from shadowbook.model.errors import BookError
from shadowbook.model.market_time import DAY_SECONDS, Grain, Span
from shadowbook.store import history
from shadowbook.store.connection import Connection


def load(connection: Connection, month: Span, release: str) -> dict[str, bytes]:
    """By resource, what this release of the rules worked out for the month."""
    found = connection.fetch(
        "SELECT resource, data FROM results WHERE month = ? AND release = ?", (month.start, release)
    )
    try:
        return {resource: zlib.decompress(data) for resource, data in found}
    except zlib.error:
        return {}


def resources(connection: Connection, month: Span, release: str) -> list[str]:
    """Those that `load` would give."""
    query = "SELECT resource FROM results WHERE month = ? AND release = ?"
    return [resource for (resource,) in connection.fetch(query, (month.start, release))]


def save(
    connection: Connection,
    month: Span,
    release: str,
    settled: dict[str, bytes],
    revision: tuple[object, ...],
) -> None:
    """Keep them, unless the book is busy, read-only or no longer at that revision."""
    with suppress(BookError), connection.writing(wait=False) as sql:
        if history.revision(connection) == revision:
            sql.executemany(
                "INSERT OR REPLACE INTO results (month, resource, release, data) "
                "VALUES (?, ?, ?, ?)",
                [(month.start, name, release, zlib.compress(d, 1)) for name, d in settled.items()],
            )


def forget(
    sql: sqlite3.Connection, resources: Sequence[str] | None = None, since: int | None = None
) -> None:
    """Drop what a change at `since` may alter: a rule looks a day ahead, and months back."""
    month = 0 if since is None else Span.around(since - 2 * DAY_SECONDS, Grain.MONTH).start
    if resources is None:
        sql.execute("DELETE FROM results WHERE month >= ?", (month,))
    else:
        sql.executemany(
            "DELETE FROM results WHERE month >= ? AND resource = ?",
            [(month, resource) for resource in resources],
        )
