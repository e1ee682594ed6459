"""A month end as a journal: each amount in its account and its owners' shares, in balance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Records
from shadowbook.model.words import figure, fold, listed
from shadowbook.reconcile.invoices.accrual import MonthEnd
from shadowbook.rules.catalogue import GROUPS, all_charges, find_charge, title_of

ACCRUAL, PRIOR = "Accrual", "Prior-period adjustment"
_REVENUE, _ACCRUED, _RECEIVABLE, _PRIOR = "revenue", "accrued", "receivable", "prior_period"
_OFFSETS = {
    ACCRUAL: (_ACCRUED, "Accrued NYISO revenue"),
    PRIOR: (_RECEIVABLE, "Receivable from NYISO"),
}
#: Three owners of 33.33% are a whole.
_ROUNDING_PERCENT = 0.05
_ENTRY = ["entry", "month", "invoice", "owner"]
_COLUMNS = [*_ENTRY, "account", "description", "resource", "cents"]


@dataclass(frozen=True, eq=False)
class Journal:
    end: MonthEnd
    #: date, entry, month, invoice, owner, account, description, resource, debit, credit and
    #: reverses_on. Amounts are cents, with NaN on the other side.
    lines: pd.DataFrame
    notes: list[str]


def apportioned(cents: int, weights: dict[str, float]) -> dict[str, int]:
    """Whole cents that add up: the odd ones go to the largest remainders."""
    exact = abs(cents) * np.array([*weights.values()]) / sum(weights.values())
    whole = np.floor(exact).astype(np.int64)
    whole[np.argsort(whole - exact, kind="stable")[: abs(cents) - whole.sum()]] += 1
    return dict(zip(weights, (whole * np.sign(cents)).tolist(), strict=True))


class _Chart:
    """The user's accounts and owners."""

    def __init__(self, records: Records) -> None:
        self.accounts = {
            (self._item(row["item"]), fold(row["resource"] or "")): row["account"]
            for row in records.rows("accounts").records()
        }
        self._owners = list(records.rows("owners").records())
        owned = any(row["resource"] for row in self._owners)
        self.goes_by_resource = owned or any(resource for _, resource in self.accounts)

    @staticmethod
    def _item(text: str) -> str:
        is_group = fold(text) in map(fold, GROUPS)
        return fold(charge.name if not is_group and (charge := find_charge(text)) else text)

    def account(self, items: list[str], resource: str = "") -> str:
        """The first item that has one; and a resource's own before the general one."""
        keys = ((fold(item), owner) for item in items for owner in (fold(resource), ""))
        return next((self.accounts[key] for key in keys if key in self.accounts), "")

    def revenue_account(self, entry: str, charge: str, resource: str) -> str:
        names = charge.split("+")
        groups = {all_charges()[name].group for name in names if name in all_charges()}
        first = [_PRIOR] * (entry == PRIOR)
        return self.account(
            [*first, charge, *(groups if len(groups) == 1 else ()), _REVENUE], resource
        )

    def shares(self, resource: str, month: Span) -> dict[str, float]:
        begun = [row for row in self._owners if (row["from_day"] or 0) <= month.start]
        own = [row for row in begun if fold(row["resource"] or "") == fold(resource)]
        rows = own or [row for row in begun if not row["resource"]]
        latest = max((row["from_day"] or 0 for row in rows), default=0)
        shares = {r["owner"]: r["share_percent"] for r in rows if (r["from_day"] or 0) == latest}
        if shares and abs(sum(shares.values()) - 100) > _ROUNDING_PERCENT:
            raise ShadowbookError(
                f"The owners' shares of {resource if own and resource else 'all resources'} add up "
                f"to {figure(sum(shares.values()))}%, not 100%. Correct them on the Data page."
            )
        return shares or {"": 100}


def _by_resource(amount: dict[Any, Any], ours: pd.DataFrame) -> dict[str, int]:
    """An amount for all resources, in proportion to our own figures for its charge."""
    own = ours[ours["charge"].isin(amount["charge"].split("+"))]
    sizes = own["cents"].abs().groupby(own["resource"]).sum()
    weights = {str(name): size for name, size in sizes.items() if size}
    return apportioned(amount["cents"], weights or {"": 1})


def _revenue(
    amounts: pd.DataFrame, chart: _Chart, lines_of: Callable[[Span], pd.DataFrame]
) -> Iterator[list[Any]]:
    for amount in amounts.to_dict("records"):
        entry, month, charge = amount["entry"], Span.parse(amount["month"]), amount["charge"]
        parts = {amount["resource"]: amount["cents"]}
        if not amount["resource"] and chart.goes_by_resource:
            parts = _by_resource(amount, lines_of(month))
        for resource, cents in parts.items():
            account = chart.revenue_account(entry, charge, resource)
            for owner, share in apportioned(cents, chart.shares(resource, month)).items():
                about = [entry, str(month), amount["invoice"], owner]
                yield [*about, account, title_of(charge), resource, share]


def journal_of(
    end: MonthEnd, records: Records, lines_of: Callable[[Span], pd.DataFrame]
) -> Journal:
    chart = _Chart(records)
    accrual = end.accrual.assign(entry=ACCRUAL, month=str(end.month), invoice="")
    amounts = pd.concat([accrual, end.prior.assign(entry=PRIOR)])
    revenue = pd.DataFrame(_revenue(amounts, chart, cache(lines_of)), columns=_COLUMNS)
    rows = []
    for about, own in revenue.groupby(_ENTRY):
        item, title = _OFFSETS[str(about[0])]
        rows.append([*about, chart.account([item]), title, "", -own["cents"].sum()])
        sums = own.groupby(_COLUMNS[:-1], as_index=False)["cents"].sum()
        rows += pd.DataFrame(sums).to_numpy().tolist()
    lines = pd.DataFrame([row for row in rows if row[-1]], columns=_COLUMNS)
    cents, last = lines.pop("cents").astype(float), end.month.last_day
    lines = lines.assign(
        date=last,
        debit=(-cents).where(cents < 0),
        credit=cents.where(cents > 0),
        reverses_on=lines["entry"].map({ACCRUAL: last + timedelta(days=1), PRIOR: None}),
    )
    notes = list(end.notes)
    if chart.goes_by_resource and (amounts["resource"] == "").any():
        notes.append("An amount for all resources is split in proportion to our own figures.")
    if len(lacking := lines["description"][lines["account"] == ""].unique()):
        notes.append(f"No account code is set for {listed(lacking, most=3)}.")
    if (lines["owner"] != "").any() and (lines["owner"] == "").any():
        unowned = revenue["resource"][revenue["owner"] == ""].replace("", "all resources").unique()
        notes.append(f"No owner is set for {listed(unowned, most=3)}.")
    return Journal(end, lines, notes)
