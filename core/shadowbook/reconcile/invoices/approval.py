"""One invoice by itself: may I approve this one?"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import money
from shadowbook.model.words import count, fold, listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import CAUSE_TITLES
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.invoices.listing import Carried, Invoice
from shadowbook.reconcile.recovery import Outcomes, kept_rows, line_keys
from shadowbook.reconcile.scenarios import reading_in_words
from shadowbook.reconcile.statement import described, within

YES, NO, UNSURE = "Yes", "No", "Cannot say"


@dataclass(frozen=True, eq=False)
class Approval:
    invoice: Invoice
    #: Its compared lines, and those that it should have had. `since` is what later invoices have
    #: paid on each, and `is_open` marks a difference that they have not put right.
    rows: pd.DataFrame

    @property
    def differences(self) -> pd.DataFrame:
        return self.rows[self.rows["is_open"] & (self.rows["cause"] != status.MISSING_EVENT)]

    @property
    def doubts(self) -> pd.DataFrame:
        rows = self.rows
        asked = rows["is_open"] & (rows["cause"] == status.MISSING_EVENT)
        return rows[asked | (rows["status"] == status.INCOMPLETE)]

    @property
    def owed(self) -> int:
        """What its open differences come to."""
        return int(self.differences["still_owed"].sum())

    @property
    def to_look_at(self) -> pd.DataFrame:
        """Its open differences, the largest first; then what was put right, or not checked."""
        rows = self.rows
        is_doubt = (rows["status"] == status.INCOMPLETE) & (rows["own"] != 0)
        rows = rows[rows["is_open"] | is_doubt | (rows["since"] != 0) | (rows["adjusted"] != 0)]
        rows = rows.sort_values("still_owed", key=abs, ascending=False, kind="stable")
        return described(rows).assign(
            why=[*map(_why, rows.to_dict("records"))],
            still_owed=lambda shown: shown["still_owed"].mask(shown["status"] == status.INCOMPLETE),
        )

    @property
    def repeats(self) -> list[str]:
        said = (part.billing.repeats.get(part.issue) for part in self.invoice.carried)
        return list(dict.fromkeys(filter(None, said)))

    def _size(self, *statuses: str) -> int:
        return int(self.rows["own"][self.rows["status"].isin(statuses)].abs().sum())

    @property
    def answer(self) -> str:
        if len(self.differences):
            return NO
        is_checked = self.rows["status"].isin([*status.AGREEING, *status.DIFFERENCES]).any()
        is_doubted = self.doubts["own"].abs().sum() or self.repeats
        return YES if is_checked and not is_doubted else UNSURE

    @property
    def sentence(self) -> str:
        owed, doubts = self.differences["still_owed"], self.doubts
        sides = ((owed[owed > 0].sum(), "too little"), (-owed[owed < 0].sum(), "too much"))
        paid = listed(f"{money(cents)} {words}" for cents, words in sides if cents)
        said = [f"{self.answer}: nothing is owed on it."]
        if self.answer == NO:
            said = [f"No: it pays {paid}, on {count(len(owed), 'line')}."]
        elif self.answer == UNSURE and not len(doubts) and not self.repeats:
            said = [f"{UNSURE}: none of it can be checked."]
        if accepted := int(self.rows["is_accepted"].sum()):
            said.append(f"You have accepted {count(accepted, 'difference')}.")
        if since := self.rows["since"].sum():
            verb = "paid" if since > 0 else "taken back"
            said.append(f"Later invoices have {verb} {money(abs(since))} on its lines.")
        if unsure := doubts["own"].abs().sum():
            said.append(f"{money(unsure)} of it could not be checked.")
        if absent := int((doubts["own"] == 0).sum()):
            said.append(f"It has nothing for {count(absent, 'line')} that we cannot work out.")
        if as_billed := self._size(status.AS_BILLED):
            said.append(f"{money(as_billed)} is taken as billed.")
        return " ".join([*said, *self.repeats])


def _why(row: dict[Any, Any]) -> str:
    if row["since"] and not row["is_open"]:
        return f"Put right by {money(row['since'])} on a later invoice."
    cause = CAUSE_TITLES.get(row["cause"]) or status.STATUS_TITLES[row["status"]]
    why = ": ".join(filter(None, (cause, reading_in_words(row["detail"]))))
    said = (row["narrowed"] or why, row["note"])
    return " ".join(map(sentence, filter(None, said)))


def _rows_of(part: Carried, check: Check) -> pd.DataFrame:
    rows, name = check.rows, fold(part.issue.invoice)
    stated = rows["invoice"].map(fold) == name
    adjusts = rows["adjusted_by"].map(lambda names: name in map(fold, names.split("\n")))
    adjusts &= (rows["adjusted"] != 0) & part.has_adjustments
    # It answers too for what is absent from its days, and for a detailed statement of them.
    unnamed = np.zeros(len(rows), dtype=bool)
    for span in part.days:
        is_closing = (rows["grain"] == Grain.MONTH).to_numpy() & (span.end == part.month.end)
        unnamed |= within(rows, span) | is_closing
    own = (stated & rows["billed"].notna()) | (unnamed & (rows["invoice"] == ""))
    since = rows["adjusted"].where(~adjusts, 0)
    amount = (rows["billed"].fillna(0) - since).where(own, rows["adjusted"])
    return rows.assign(own=amount, since=since)[
        (own | adjusts) & (rows["status"] != status.ESTIMATE)
    ]


def approval_of(
    invoice: Invoice,
    check_of: Callable[[Span, float | None], Check],
    let_go: Callable[[Check], set[str]],
) -> Approval:
    """Each month is taken at the invoice's own version, and then followed to the latest.

    `let_go` gives the keys of a check's differences that the analyst has accepted or resolved.
    """
    parts = []
    for part in invoice.carried:
        check = check_of(part.month, part.issue.version)
        rows = _rows_of(part, check)
        is_open = rows["status"].isin(status.DIFFERENCES).to_numpy(copy=True)
        paid = np.zeros(len(rows))
        if is_open.any() and check.version != check.versions[-1]:
            outcomes = Outcomes(check_of(part.month, None))
            for n, claim in zip(np.flatnonzero(is_open), kept_rows(rows[is_open]), strict=True):
                paid[n], agrees = outcomes.of(claim)
                is_open[n] = not agrees
        is_accepted = is_open.copy()
        is_accepted[is_open] = np.isin(line_keys(rows[is_open]), list(let_go(check)))
        is_open &= ~is_accepted
        owed = (rows["difference"] - paid).where(is_open, 0)
        rows = rows.assign(is_accepted=is_accepted)
        parts.append(rows.assign(is_open=is_open, since=rows["since"] + paid, still_owed=owed))
    return Approval(invoice, pd.concat(parts, ignore_index=True))
