"""How incoming rows stand to those in force: what they replace or complete."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Ints, locate, same
from shadowbook.model.columns import Table
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.rows import Rows
from shadowbook.store import merging
from shadowbook.store.filed import unaliased
from shadowbook.store.series import identities
from shadowbook.store.view import View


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


def reach(part: Rows) -> Span | None:
    """The whole days, or for a statement the months, that a part touches."""
    table: Table = part.table
    if not table.time:
        return None
    grain = Grain.MONTH if "grain" in table else Grain.DAY
    times = part.times - table.ends_intervals
    return Span(Span.around(times.min(), grain).start, Span.around(times.max(), grain).end)


def rows_in_force(view: View, part: Rows, *, withdrawals: bool = False) -> tuple[Rows, Ints]:
    """The rows in force near this part, and the position among them of each of its keys."""
    table = part.table
    if table.series:
        series, times = part[table.series], part.times
        earlier = view.series(
            table,
            (int(series[0]), int(series[-1])),
            (int(times.min()), int(times.max())),
            withdrawals=withdrawals,
        )
        if not len(earlier):
            return earlier, np.full(len(part), -1)
        known = identities(earlier[table.series], earlier.times)
        return earlier, locate(known, identities(series, times))
    owners = None
    if "resource" in table and table["resource"].required:
        owners = list(pd.unique(part["resource"]))
    view.forget_aliases()
    every_column = {column.name for column in table.stored}
    earlier = view.plain(table, reach(part), owners, every_column, withdrawals=withdrawals)
    part = unaliased(part, view.aliases(table))
    codes = Rows.join(table, [earlier, part]).key_codes(table.identity)
    return earlier, pd.Index(codes[: len(earlier)]).get_indexer(pd.Index(codes[len(earlier) :]))
