"""Says of each compared line whether it matches, and if it cannot be compared, why."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Span
from shadowbook.reconcile.certainty.missing_data import MissingData
from shadowbook.reconcile.matching import Matched
from shadowbook.settlement.ledger import Ledger

MATCH, DIFFERS, NOT_BILLED, NOT_EXPECTED = "match", "differs", "not_billed", "not_expected"
INCOMPLETE, AS_BILLED, ESTIMATE = "incomplete", "as_billed", "estimate"
DIFFERENCES = (DIFFERS, NOT_BILLED, NOT_EXPECTED)
STATUS_TITLES = {
    MATCH: "Matches",
    DIFFERS: "Differs",
    NOT_BILLED: "Not billed",
    NOT_EXPECTED: "Not expected",
    INCOMPLETE: "Incomplete",
    AS_BILLED: "Taken as billed",
    ESTIMATE: "Estimate",
}


def with_statuses(
    matched: Matched,
    lines: pd.DataFrame,
    ledger: Ledger,
    month: Span,
    tolerance: int,
    has_statement: bool,
) -> pd.DataFrame:
    """The rows with `difference` (shadow less billed), `status` and `note`."""
    rows = matched.rows
    shadow, billed = rows["shadow"].to_numpy(copy=True), rows["billed"].to_numpy()
    difference = shadow - np.nan_to_num(billed)
    covered = np.bincount(matched.row_of_line, lines["cents"] != 0, len(rows)) > 0
    status = np.select(
        [
            ~rows["is_ours"].to_numpy(dtype=bool),
            np.isnan(shadow),
            np.full(len(rows), not has_statement),
            np.abs(difference) <= tolerance,
            np.isnan(billed),
            ~covered & ~rows["is_remainder"].to_numpy(dtype=bool),
        ],
        [AS_BILLED, INCOMPLETE, ESTIMATE, MATCH, NOT_BILLED, NOT_EXPECTED],
        DIFFERS,
    ).astype(object)
    notes = np.full(len(rows), "", dtype=object)
    noted = np.flatnonzero((lines["note"] != "").to_numpy())
    noted = noted[np.argsort(np.isnan(lines["cents"].to_numpy()[noted]), kind="stable")]
    notes[matched.row_of_line[noted]] = lines["note"].to_numpy()[noted]
    notes[status == AS_BILLED] = "Taken as billed: its label maps to no charge."
    notes[rows["is_remainder"].to_numpy(dtype=bool)] = "This total, less its own detailed lines."
    missing_data = MissingData(ledger, month, rows)
    doubtful = np.flatnonzero(np.isin(status, (DIFFERS, NOT_EXPECTED)))
    for n, row in zip(doubtful, rows.iloc[doubtful].to_dict("records"), strict=True):
        if why := missing_data.as_billed(row):
            status[n], notes[n] = AS_BILLED, why
        elif why := missing_data.lacking(row):
            status[n], notes[n] = INCOMPLETE, why
    shadow[np.isin(status, (AS_BILLED, INCOMPLETE))] = np.nan
    difference[np.isnan(shadow) | (status == ESTIMATE)] = np.nan
    return rows.assign(
        shadow=shadow,
        difference=difference,
        status=pd.array(status, dtype="str"),
        note=pd.array(notes, dtype="str"),
        cause="",
        detail="",
    )
