"""The sums of a check."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from shadowbook.reconcile import statuses as status


class Share(NamedTuple):
    title: str
    cents: int
    #: To a tenth. Those of one invoice add up to 100.
    percent: float


def shares_of(exact: int, within_range: int, not_computable: int, as_billed: int) -> list[Share]:
    """Every percentage of an invoice that is shown comes from here, so that all agree."""
    titles = ("Exact", "Within range", "Not checked", "As billed")
    cents = np.array([exact, within_range, not_computable, as_billed])
    # A share that is there never shows as none, so the rest never shows as the whole.
    tenths = np.maximum(np.rint(1000 * cents / max(cents.sum(), 1)), cents > 0)
    tenths[cents.argmax()] += 1000 * cents.any() - tenths.sum()
    return [*map(Share, titles, cents.tolist(), (tenths / 10).tolist())]


@dataclass(frozen=True)
class Totals:
    """Whole cents, which tie in three ways.

    difference = shadow − billed = underpaid − overpaid + awaiting_event + tolerated
    billed = billed_compared + not_compared
    checked = exact + within_range
    """

    #: What we worked out, with the lines that are taken as billed or cannot be computed as billed.
    shadow: int
    billed: int
    difference: int
    #: The findings on each side, each finding net.
    underpaid: int
    overpaid: int
    #: These three, `exact` and `within_range` add each billed line's size, whatever its sign.
    checked: int
    as_billed: int
    not_computable: int
    exact: int
    within_range: int
    #: The difference on lines that an event which is not on file would explain.
    awaiting_event: int
    #: The difference on lines that are within their range or the tolerance.
    tolerated: int
    #: What is billed, net, on lines that we have no amount for.
    not_compared: int
    #: Our estimate of what has not been invoiced yet.
    awaited: int

    @property
    def shadow_compared(self) -> int:
        """The shadow total with no billed amount in it."""
        return self.shadow - self.not_compared

    @property
    def billed_compared(self) -> int:
        return self.billed - self.not_compared

    @property
    def shares(self) -> list[Share]:
        return shares_of(self.exact, self.within_range, self.not_computable, self.as_billed)


def totals_of(rows: pd.DataFrame, wrong: pd.DataFrame, estimate: int | None) -> Totals:
    """`wrong` has each difference's finding. With no statement, the shadow is the `estimate`."""
    state, billed = rows["status"], rows["billed"]
    compared = state.isin((*status.AGREEING, *status.DIFFERENCES))
    ranged = compared & (state != status.MATCH) & (rows["low"] < rows["high"])
    waiting = wrong["cause"] == status.MISSING_EVENT
    found = wrong[~waiting].groupby("finding")["difference"].sum()
    not_compared = int(billed[~compared].sum())

    def size(which: "pd.Series[bool]") -> int:
        return int(billed[which].abs().sum())

    return Totals(
        shadow=int(rows["shadow"][compared].sum()) + not_compared if estimate is None else estimate,
        billed=int(billed.sum()),
        difference=int(rows["difference"].sum()),
        underpaid=int(found[found > 0].sum()),
        overpaid=int(-found[found < 0].sum()),
        checked=size(compared),
        as_billed=size(state == status.AS_BILLED),
        not_computable=size(state == status.INCOMPLETE),
        exact=size(compared & ~ranged),
        within_range=size(ranged),
        awaiting_event=int(wrong["difference"][waiting].sum()),
        tolerated=int(rows["difference"][state.isin(status.AGREEING)].sum()),
        not_compared=not_compared,
        awaited=int(rows["shadow"][state == status.ESTIMATE].sum()),
    )
