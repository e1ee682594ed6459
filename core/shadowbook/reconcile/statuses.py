"""Says of each compared line whether it matches, and if it cannot be compared, why."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.tables.supplier import PRODUCERS
from shadowbook.model.words import count
from shadowbook.reconcile.matching import Matched
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.ledger import Ledger

MATCH, DIFFERS, NOT_BILLED, NOT_EXPECTED = "match", "differs", "not_billed", "not_expected"
INCOMPLETE, AS_BILLED, ESTIMATE = "incomplete", "as_billed", "estimate"
DIFFERENCES = (DIFFERS, NOT_BILLED, NOT_EXPECTED)
STATUS_TITLES = {
    MATCH: "Matches", DIFFERS: "Differs", NOT_BILLED: "Not billed", NOT_EXPECTED: "Not expected",
    INCOMPLETE: "Incomplete", AS_BILLED: "Taken as billed", ESTIMATE: "Estimate",
}  # fmt: skip
#: Types that have something to report on every day, so that a day with no rows is a gap.
ALWAYS_REPORTING = (*PRODUCERS, "load")


class _Obstacles:
    """What stands in the way of comparing a line that does not match."""

    def __init__(self, ledger: Ledger, month: Span) -> None:
        self._resources, self._settled = ledger.resources, ledger.settled(month)
        self._days = np.array([Span.of_day(day).start for day in month.days()])

    def of(self, resource: str, joined: str, period: Span) -> tuple[str, str]:
        """A status and a note, or two blanks."""
        if resource and resource not in self._resources:
            return INCOMPLETE, f"{resource} is in no resources file."
        charges = [all_charges()[name] for name in joined.split("+")]
        owners = [self._resources[resource]] if resource else list(self._resources.values())
        owed = [(r, c) for r in owners for c in charges if r.type in c.types]
        if not self._resources:
            return INCOMPLETE, "The book has no resources file."
        for owner, charge in owed:
            if why := self._settled[owner.name].as_billed.get(charge.name):
                whose = "" if resource else f"for {owner.name}, "
                return AS_BILLED, f"Taken as billed: {whose}{why}."
        days = (self._days >= period.padded(0, 0).start) & (self._days < period.end)
        silent = []
        for owner, charge in owed:
            active = np.array(self._settled[owner.name].coverage["any"]) > 0
            absent = int((~active[days]).sum()) if charge.needs_data else 0
            silent.append(charge.needs_data and not active.any())
            # An hour with no schedule row has no award, so a Day-Ahead line survives a gap.
            needed = absent == days.sum() or not charge.name.startswith("da_")
            if absent and needed and owner.type in ALWAYS_REPORTING and (resource or active.any()):
                return (
                    INCOMPLETE,
                    f"The book has no data for {owner.name} on {count(absent, 'day')}.",
                )
        if silent and all(silent):
            return (
                INCOMPLETE,
                f"The book has no data for {resource or 'any resource'} in this month.",
            )
        return "", ""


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
    covered = np.bincount(matched.row_of_line, minlength=len(rows)) > 0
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
    obstacles = _Obstacles(ledger, month)
    known: dict[tuple[str, str, Span], tuple[str, str]] = {}
    doubtful = np.flatnonzero(np.isin(status, (DIFFERS, NOT_EXPECTED)))
    for n, row in zip(doubtful, rows.iloc[doubtful].to_dict("records"), strict=True):
        period = Span.around(row["start"], max(Grain(row["grain"]), Grain.DAY))
        key = (row["resource"], row["charge"], period)
        if key not in known:
            known[key] = obstacles.of(*key)
        if known[key][0]:
            status[n], notes[n] = known[key]
    shadow[np.isin(status, (AS_BILLED, INCOMPLETE))] = np.nan
    difference[np.isnan(shadow) | (status == ESTIMATE)] = np.nan
    return rows.assign(
        shadow=shadow, difference=difference, status=pd.array(status, dtype="str"),
        note=pd.array(notes, dtype="str"), cause="", detail="",
    )  # fmt: skip
