"""Lines that once differed and have since been put right."""

from typing import Any

import pandas as pd

from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.words import fold
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.check import Check


def line_keys(rows: pd.DataFrame) -> list[str]:
    """A state is kept for each line, so that it survives when new data regroups the findings."""
    each = zip(rows["resource"], rows["charge"], rows["start"], rows["grain"], strict=True)
    return [
        f"{fold(owner)}|{charge}|{iso(start, Grain(grain))}" for owner, charge, start, grain in each
    ]


def kept_rows(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """What is remembered of each line when the analyst gives it a state."""
    return (
        rows[["resource", "charge", "grain", "start", "shadow", "billed"]]
        .fillna(0)
        .to_dict("records")
    )


def _is_folded_into_a_doubt(row: dict[str, Any], doubts: pd.DataFrame) -> bool:
    """Whether a line that has left the statement is now part of a wider one that does not match."""
    for wider in doubts[doubts["resource"].isin(["", row["resource"]])].to_dict("records"):
        period = Span.around(wider["start"], Grain(max(wider["grain"], row["grain"])))
        shares_a_charge = set(row["charge"].split("+")) & set(wider["charge"].split("+"))
        if shares_a_charge and period.start <= row["start"] < period.end:
            return True
    return False


def recovered_lines(check: Check, earlier: list[Check], tracking: dict[str, Any]) -> pd.DataFrame:
    """Lines that differed in an earlier version, or when they were tracked, and now agree."""
    if not (earlier or tracking):
        return check.rows.iloc[:0]
    was = {key: entry["row"] for key, entry in tracking.items()}
    for version in reversed(earlier):
        wrong = version.having(*status.DIFFERENCES)
        was |= dict(zip(line_keys(wrong), kept_rows(wrong), strict=True))
    starts = {
        row["start"] for row in was.values() if check.span.start <= row["start"] < check.span.end
    }
    near = check.rows[check.rows["start"].isin(starts)]
    now = dict(zip(line_keys(near), near.to_dict("records"), strict=True))
    found, doubts = [], check.having(*status.DIFFERENCES, status.INCOMPLETE)
    for key, row in was.items():
        # A line that we never expected is put right by being left out.
        gone = {**row, "status": status.MATCH, "billed": 0.0, "shadow": 0.0, "difference": 0.0}
        current = now.get(key)
        if current is None and row["start"] in starts and not row["shadow"]:
            current = None if _is_folded_into_a_doubt(row, doubts) else gone
        if current and current["status"] == status.MATCH:
            paid = (current["billed"] if current["billed"] == current["billed"] else 0) - row[
                "billed"
            ]
            if abs(paid) > check.tolerance:
                found.append(
                    {
                        **current,
                        "at_stake": paid,
                        "cause": "",
                        "detail": "",
                        "note": "",
                        "is_remainder": False,
                    }
                )
    return pd.DataFrame(found) if found else check.rows.iloc[:0]
