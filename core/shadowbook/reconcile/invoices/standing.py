"""Which of a month's lines stand, as one invoice and one version follows another.

A line that is not marked as an adjustment takes the place of what was billed before for it.
"""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags
from shadowbook.model.money import money
from shadowbook.model.words import count, fold, listed
from shadowbook.reconcile.invoices.calendar import date_in
from shadowbook.reconcile.statement import hull, is_run, overlapping, within

_SAME_LINE = ["resource", "charge", "start", "end"]


class Issue(NamedTuple):
    """One invoice's lines of one version. The name is blank for lines that name no invoice."""

    version: float
    invoice: str


def in_order(lines: pd.DataFrame) -> tuple[pd.DataFrame, list[Issue]]:
    """The lines with `turn`: the place of each one's issue in the order in which they came."""
    spellings = {name: fold(name) for name in lines["invoice"].unique()}
    first = {folded: name for name, folded in reversed(spellings.items())}
    if len(first) < len(spellings):
        lines = lines.assign(invoice=lines["invoice"].map(spellings).map(first))
    groups = lines.assign(arrival=lines["file_id"] * 2**32 + lines["row"]).groupby(
        list(Issue._fields), sort=False
    )
    arrivals = groups["arrival"].min().to_dict()
    issues = [Issue(*key) for key in arrivals]  # type: ignore[misc]
    dated = all(date_in(issue.invoice) for issue in issues if issue.invoice)

    def place(issue: Issue) -> tuple[object, ...]:
        on = date_in(issue.invoice) if dated else None
        return issue.version, not issue.invoice, on or date.min, arrivals[issue]

    ordered = sorted(issues, key=place)
    turns = np.array([ordered.index(issue) for issue in issues], dtype=np.int64)
    return lines.assign(turn=turns[groups.ngroup().to_numpy(dtype=np.int64)]), ordered


def is_plain(lines: pd.DataFrame) -> bool:
    """Whether they are a statement that stands alone: no invoice, run of days or adjustment."""
    return not ((lines["invoice"] != "") | lines["is_adjustment"] | is_run(lines)).any()


def _restated_by(earlier: pd.DataFrame, later: pd.DataFrame) -> Flags:
    """A later version restates the charges that it names, over the days for which it names them."""
    if is_plain(later):
        # Weekly statements may be numbered as versions, and then share no day.
        return np.full(len(earlier), overlapping(earlier, hull(later)).any())
    later, restated = later[~later["is_adjustment"]], np.zeros(len(earlier), dtype=bool)
    for charge, own in later.groupby("charge"):
        names, owners = set(str(charge).split("+")), own["resource"].unique()
        alike = [text for text in earlier["charge"].unique() if set(text.split("+")) <= names]
        whose = earlier["resource"].isin(["", *owners]) | ("" in owners)
        restated |= within(earlier, hull(own)) & (earlier["charge"].isin(alike) & whose).to_numpy()
    return restated


def _without_repeats(lines: pd.DataFrame) -> pd.DataFrame:
    """Of a line that came twice, the later; and none of the adjustments that came between."""
    if lines["turn"].nunique() == 1 and lines["file_id"].nunique() == 1:
        return lines
    stated = lines[_SAME_LINE].assign(turn=lines["turn"].mask(lines["is_adjustment"]))
    turns = stated.groupby(_SAME_LINE, sort=False)["turn"]
    first, last = (turns.transform(end) for end in ("min", "max"))
    lines = lines[~((first < last) & (lines["turn"] < last))]
    # A correction may spell a line's one day, or its blank adjustment, in another way.
    labels = lines["label"].map({label: fold(label) for label in lines["label"].unique()})
    files = lines.groupby([*_SAME_LINE, "turn", "is_adjustment", labels], sort=False)["file_id"]
    return lines[lines["file_id"] == files.transform("max")]


def repeats(lines: pd.DataFrame) -> dict[Issue, str]:
    """Within a version, a line on two invoices may be a correction, or be paid twice."""
    if lines["invoice"].nunique() < 2:
        return {}
    named = lines[(lines["invoice"] != "") & ~lines["is_adjustment"] & lines["is_ours"]]
    named = named.sort_values("turn", kind="stable")
    first = named.groupby(["version", *_SAME_LINE], sort=False)["invoice"].transform("first")
    again = named.assign(first=first)[named["invoice"] != first]
    return {
        Issue(*own[list(Issue._fields)].iloc[0]): (
            f"Invoice {own['invoice'].iloc[0]} bills {count(len(own), 'line')} of "
            f"{listed(own['first'].unique())} again, for {money(own['billed'].sum())}. "
            "Only the later is counted: see that both were not paid."
        )
        for _, own in again.groupby("turn")
    }


def standing(lines: pd.DataFrame) -> pd.DataFrame:
    """`lines` have their `turn`, and reach no further than the issue that is wanted."""
    kept = lines.iloc[:0]
    for _, later in lines.groupby("version"):
        carried = kept[~_restated_by(kept, later)] if len(kept) else kept
        kept = pd.concat([carried, later]) if len(carried) else later
    return _without_repeats(kept).reset_index(drop=True) if len(kept) else kept
