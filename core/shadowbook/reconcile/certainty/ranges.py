"""How sure each compared line is, from the lines of ours that it covers."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Floats, Ints, factorize
from shadowbook.reconcile.matching import Matched

#: The tables that hold readings of output.
READINGS = ("dispatch", "telemetry")
#: These follow the performance index, which noise lowers hour after hour.
INDEXED = ("rt_regulation", "regulation_movement", "regulation_performance")


def nothings(length: int) -> Array:
    """A column of empty tuples."""
    column = np.empty(length, dtype=object)
    column.fill(())
    return column


def _needs(lines: pd.DataFrame, row_of_line: Ints, length: int) -> Array:
    needs, unsure = nothings(length), np.flatnonzero(lines["certainty"])
    codes, distinct = factorize(lines["needs"].to_numpy()[unsure])
    for pair in np.unique(row_of_line[unsure] * len(distinct) + codes).tolist():
        row, more = pair // len(distinct), distinct[pair % len(distinct)]
        needs[row] = tuple(sorted({*needs[row], *more})) if needs[row] else more
    return needs


def _notes(lines: pd.DataFrame, row_of_line: Ints, length: int) -> Array:
    """That of the least sure line under each row."""
    notes = np.full(length, "", dtype=object)
    noted = np.flatnonzero((lines["note"] != "").to_numpy())
    noted = noted[np.argsort(lines["certainty"].to_numpy()[noted], kind="stable")]
    notes[row_of_line[noted]] = lines["note"].to_numpy()[noted]
    return notes


def _noise(lines: pd.DataFrame, down: Floats, up: Floats) -> Floats:
    """The part of each range that comes from straying readings alone, and lies on both sides."""
    ranged = np.flatnonzero((np.minimum(down, up) > 0) & (lines["note"] == "").to_numpy())
    ranged = ranged[~lines["charge"].iloc[ranged].isin(INDEXED)]
    codes, distinct = factorize(lines["needs"].to_numpy()[ranged])
    alone = np.array([all(need.kind in READINGS for need in each) for each in distinct], bool)
    noise = np.zeros(len(lines))
    noise[ranged] = np.minimum(down, up)[ranged] * alone[codes]
    return noise


def with_ranges(matched: Matched, lines: pd.DataFrame) -> pd.DataFrame:
    """The rows with `low`, `high`, `needs`, `note`, and whether we have a line: `is_expected`.

    Ranges add up, but noise has no side: over many hours it adds as a root sum of squares.
    """
    rows, at, cents = matched.rows, matched.row_of_line, lines["cents"].to_numpy()

    def summed(values: Array) -> Floats:
        return np.bincount(at, values, len(rows)).astype(np.float64)

    down, up = cents - lines["low"].to_numpy(), lines["high"].to_numpy() - cents
    is_expected = summed(cents != 0) > 0
    # A total that exceeds its own detail, where we have nothing more, is wrong whatever we hold.
    untied = (rows["is_remainder"].to_numpy(dtype=bool) & ~is_expected)[at]
    down, up = np.where(untied, 0, down), np.where(untied, 0, up)
    noise = _noise(lines, down, up)
    cancelled = np.floor(summed(noise) - np.sqrt(summed(noise**2)))
    return rows.assign(
        low=rows["shadow"] - summed(down) + cancelled,
        high=rows["shadow"] + summed(up) - cancelled,
        needs=_needs(lines, at, len(rows)),
        note=pd.array(_notes(lines, at, len(rows)), dtype="str"),
        is_expected=is_expected,
    )
