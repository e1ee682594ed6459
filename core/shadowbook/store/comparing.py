"""How incoming rows stand to those in force: what they replace, complete or drop."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Ints, same
from shadowbook.model.rows import Rows
from shadowbook.store import merging


def without_empty_readings(part: Rows) -> Rows:
    """A template's unused column must not blank the readings that another file gave."""
    empty = [
        name
        for name in merging.lasting_columns(part.table)
        if name in part and part.table[name].gaps and np.isnan(part[name]).all()
    ]
    return Rows(part.table, {n: v for n, v in part.columns.items() if n not in empty})


def compared(before: Rows, after: Rows) -> tuple[dict[str, Flags], Flags]:
    """For each column, the rows whose value is replaced; and the rows that only gain a value."""
    lasting = merging.lasting_columns(before.table)
    replaced, is_completed = {}, np.zeros(len(after), dtype=bool)
    for name in before.table.values:
        if name in after or (name in before and name not in lasting):
            replaced[name] = ~same(before[name], after[name])
            if name in lasting:
                gained = replaced[name] & pd.isna(before[name])
                replaced[name] &= ~gained
                is_completed |= gained
    return replaced, is_completed


def awarded_since(before: Rows, after: Rows) -> Flags:
    """A blank service is zero, so giving it a value changes it."""
    services = ("regulation_mw", "spin_mw", "nonsync_mw", "reserve30_mw")
    changed = np.zeros(len(after), dtype=bool)
    for name in services if before.table.kind == "schedules" else ():
        changed |= np.isnan(before[name]) & (after[name] > 0)
    return changed


def dropped_rows(part: Rows, earlier: Rows, at: Ints, reissued: list[int]) -> Rows:
    """The rows of the reissued files that the part lacks, within the scope that it covers."""
    dropped = np.isin(earlier["file_id"], reissued)
    dropped[at[at >= 0]] = False
    if dropped.any():
        scopes = Rows.join(part.table, [earlier, part]).key_codes(part.table.reissue_scope or ())
        dropped &= np.isin(scopes[: len(earlier)], scopes[len(earlier) :])
    return earlier.take(dropped)
