"""Typed rows among those that the book holds."""

import itertools
from dataclasses import replace

import numpy as np

from shadowbook.model.columns import Table
from shadowbook.model.rows import Rows


def beside_siblings(written: Rows, held: Rows, removed: Rows) -> Rows:
    """Where rows may share a key, number the written ones so that they replace no other."""
    table = written.table
    codes = Rows.join(table, [written, held, removed]).key_codes(table.identity[:-1])
    ours, theirs, gone = np.split(codes, [len(written), len(written) + len(held)])
    taken = set(zip(theirs, held["occurrence"], strict=True))
    taken -= set(zip(gone, removed["occurrence"], strict=True))
    numbers = []
    for code in ours:
        numbers.append(next(float(n) for n in itertools.count() if (code, n) not in taken))
        taken.add((code, numbers[-1]))
    return written.with_columns(occurrence=np.array(numbers))


def withdrawals(table: Table, removed: Rows, written: list[Rows]) -> Rows:
    """The removed rows whose keys were not written again."""
    codes = Rows.join(table, [removed, *written]).key_codes(table.identity)
    gone = removed.take(~np.isin(codes[: len(removed)], codes[len(removed) :]))
    ones = np.ones(len(gone), dtype=np.int64)
    return replace(gone, columns={**gone.columns, "withdrawn": ones, "row": ones * 0})
