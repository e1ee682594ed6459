"""One row for each key, from files that may each give only some of its columns."""

from collections.abc import Mapping

import numpy as np

from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.columns import Table
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS

#: Suppliers keep these in pieces: base points from NYISO, output from their own historian.
_IN_PIECES = ("dispatch", "telemetry", "meter", "schedules")
#: A bid is replaced whole, but for what NYISO's downloads of it never hold.
_NOT_DOWNLOADED = (
    "lower_limit_mw",
    "normal_rate",
    "emergency_rate",
    "regulation_rate",
    "energy_management",
    "beginning_mwh",
    "lower_storage_mwh",
    "upper_storage_mwh",
    "verified_cost",
    "host_load_mw",
    "csr_outage",
    "csr_injection_mw",
    "csr_withdrawal_mw",
    *(f"opportunity_{n}" for n in range(1, STEPS + 1)),
)


def lasting_columns(table: Table) -> list[str]:
    """The columns that keep their values when a later file has no such column."""
    if table.kind == "bids":
        return list(_NOT_DOWNLOADED)
    return table.values if table.kind in _IN_PIECES else []


def latest(rows: Rows, keys: Ints, given: Mapping[str, Flags]) -> Rows:
    """The last row of each key, in key order. Each column in `given` comes from the last row
    that gave it, unless the key was withdrawn since.
    """
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    is_last = np.append(keys[1:] != keys[:-1], True)
    merged = rows.take(order[is_last])
    withdrawn, position = rows["withdrawn"][order] == 1, np.arange(len(rows))
    for name, gave in given.items():
        if gave[order[is_last]].all():
            continue
        at = np.maximum.accumulate(np.where(gave[order] | withdrawn, position, -1))[is_last]
        found = (at >= 0) & (keys[at] == keys[is_last]) & ~withdrawn[at]
        source = order[np.where(found, at, position[is_last])]
        files, numbers = (values[source] for values in rows.places(name))
        columns = {name: rows[name][source], f"file_id:{name}": files, f"row:{name}": numbers}
        merged = merged.with_columns(**columns)
    return merged


def _gave(rows: Rows, name: str) -> Flags:
    """A blank reading is a gap. Any other blank is a value: no award, or as Day-Ahead."""
    column = rows.table[name]
    if column.gaps or column.required:
        return ~np.isnan(rows[name])
    return np.full(len(rows), name in rows)


def filled(first: Rows, second: Rows) -> Rows:
    """One record, with its gaps filled from another."""
    if not len(first) or not len(second):
        return first if len(first) else second
    table = first.table
    both = Rows.join(table, [second, first])
    given = {
        name: np.concatenate([_gave(second, name), _gave(first, name)])
        for name in lasting_columns(table)
        if name in both
    }
    rows = latest(both, both.key_codes(table.identity), given)
    if table.series:
        return rows.take(np.lexsort((rows.times, rows[table.series])))
    return rows.take(np.argsort(rows.times, kind="stable")) if table.time else rows
