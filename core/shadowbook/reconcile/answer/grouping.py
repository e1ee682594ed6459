"""Which differences make one finding. The totals and the findings both start from this."""

from collections.abc import Set

import numpy as np
import pandas as pd

from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import UNEXPLAINED

#: These bear on several charges at once, so their findings are not split by charge.
_ACROSS_CHARGES = ("meter_not_applied", "other_reading", "earlier_version")
#: The number of the finding into which the small ones are folded.
FOLDED = -1
#: resource, charge and start of a line that the user follows, whose finding is never folded.
Followed = tuple[str, str, int]


def grouped(rows: pd.DataFrame, threshold: int, followed: Set[Followed]) -> pd.DataFrame:
    """The rows that differ, each with the number of its `finding`."""
    wrong = rows[rows["status"].isin(status.DIFFERENCES)]
    if not len(wrong):
        return wrong.assign(finding=np.zeros(0, dtype=np.int64))
    cause = wrong["cause"]
    waiting = cause == status.MISSING_EVENT
    by = wrong["detail"].where(cause.isin(_ACROSS_CHARGES), wrong["charge"])
    keys = [
        # A reading of a rule is the same question whichever resource it shows in.
        wrong["resource"].where(cause != "other_reading", ""),
        cause,
        by.mask(waiting, [events[0].event if events else "" for events in wrong["events"]]),
        wrong["status"].where(cause == "", ""),
        wrong["detail"].where(cause == "hour_shift", ""),
        # Nothing says that these share a cause, so they must not cancel out.
        (wrong["difference"] > 0) & (cause == UNEXPLAINED),
        wrong["is_remainder"].astype(bool),
    ]
    numbers = wrong.groupby(keys, sort=False).ngroup()
    # By size, not net: large lines that happen to cancel are no small matter.
    small = (wrong["difference"].abs().groupby(numbers).transform("sum") < threshold) & ~waiting
    lines = zip(wrong["resource"], wrong["charge"], wrong["start"], strict=True)
    small &= ~numbers.isin(numbers[np.array([line in followed for line in lines], dtype=bool)])
    return wrong.assign(finding=numbers.mask(small & (numbers[small].nunique() > 1), FOLDED))
