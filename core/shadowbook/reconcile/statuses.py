"""Says of each compared line whether it matches, and if it cannot be compared, why."""

from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.words import listed
from shadowbook.reconcile.certainty.missing_data import MissingData

MATCH, DIFFERS, NOT_BILLED, NOT_EXPECTED = "match", "differs", "not_billed", "not_expected"
WITHIN_RANGE = "within_range"
INCOMPLETE, AS_BILLED, ESTIMATE = "incomplete", "as_billed", "estimate"
AGREEING = (MATCH, WITHIN_RANGE)
DIFFERENCES = (DIFFERS, NOT_BILLED, NOT_EXPECTED)
STATUS_TITLES = {
    MATCH: "Matches",
    WITHIN_RANGE: "Within range",
    DIFFERS: "Differs",
    NOT_BILLED: "Not billed",
    NOT_EXPECTED: "Not expected",
    INCOMPLETE: "Incomplete",
    AS_BILLED: "Taken as billed",
    ESTIMATE: "Estimate",
}
#: The causes that come from how sure a line is, not from settling it another way.
MISSING_EVENT, LEANING = "missing_event", "leaning"


def _unproven(row: dict[Any, Any]) -> str:
    wanted = listed(sorted({need.what for need in row["needs"]}))
    return f"{row['note']} It cannot be compared without {wanted or 'that input'}.".strip()


def with_statuses(
    rows: pd.DataFrame, missing_data: MissingData, tolerance: int, *, has_statement: bool
) -> pd.DataFrame:
    """The rows with `difference` (shadow less billed), `status`, and a `note` that says why."""
    shadow, low, high = (rows[name].to_numpy(copy=True) for name in ("shadow", "low", "high"))
    is_billed, billed = rows["billed"].notna().to_numpy(), np.nan_to_num(rows["billed"])
    difference, is_remainder = shadow - billed, rows["is_remainder"].to_numpy(dtype=bool)
    status = np.select(
        [
            ~rows["is_ours"].to_numpy(dtype=bool),
            np.isnan(shadow) | (is_billed & rows["elsewhere"].to_numpy(dtype=bool)),
            rows["awaited"].to_numpy(dtype=bool) | (not has_statement),
            np.abs(difference) <= tolerance,
            (low - tolerance <= billed) & (billed <= high + tolerance),
            ~is_billed,
            ~rows["is_expected"].to_numpy() & ~is_remainder,
        ],
        [AS_BILLED, INCOMPLETE, ESTIMATE, MATCH, WITHIN_RANGE, NOT_BILLED, NOT_EXPECTED],
        DIFFERS,
    ).astype(object)
    notes = rows["note"].to_numpy(dtype=object, copy=True)
    notes[status == AS_BILLED] = "Taken as billed: its label maps to no charge."
    notes[is_remainder & (status != INCOMPLETE)] = "This total, less its own detailed lines."
    elsewhere = (status == INCOMPLETE) & ~np.isnan(shadow)
    notes[elsewhere] = rows["doubt"].to_numpy(dtype=object)[elsewhere]
    needs = rows["needs"].to_numpy(copy=True)
    doubtful = np.flatnonzero(np.isin(status, DIFFERENCES))
    for n, row in zip(doubtful, rows.iloc[doubtful].to_dict("records"), strict=True):
        if is_billed[n] and (why := missing_data.as_billed(row)):
            status[n], notes[n] = AS_BILLED, why
        elif need := missing_data.lacking(row):
            status[n], notes[n], needs[n] = INCOMPLETE, need.what, (need,)
        elif row["doubt"] or np.isnan(low[n] + high[n]):
            status[n], notes[n] = INCOMPLETE, row["doubt"] or _unproven(row)
    for amounts in (shadow, low, high):
        amounts[np.isin(status, (AS_BILLED, INCOMPLETE))] = np.nan
    difference[np.isnan(shadow) | (status == ESTIMATE)] = np.nan
    for n in np.flatnonzero(rows["remark"] != ""):
        notes[n] = f"{notes[n]} {rows['remark'].iloc[n]}".strip()
    return rows.assign(
        shadow=shadow,
        low=low,
        high=high,
        difference=difference,
        status=pd.array(status, dtype="str"),
        note=pd.array(notes, dtype="str"),
        needs=needs,
    )
