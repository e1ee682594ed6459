"""Month end: what is earned but not yet billed, and what was billed for earlier months."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, add_months
from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.invoices.awaited import joined
from shadowbook.reconcile.invoices.listing import Invoice
from shadowbook.reconcile.recovery import line_keys
from shadowbook.reconcile.statement import spans_of, with_ends, within

#: Late enough for the monthly invoice, whatever the holidays.
USUAL_CLOSING_DAY = 15
_BY = ["resource", "charge"]


@dataclass(frozen=True, eq=False)
class MonthEnd:
    month: Span
    #: Invoices dated up to this day count as billed.
    closes_on: date
    estimate: int
    billed: int
    #: resource, charge and cents.
    accrual: pd.DataFrame
    #: The same, with the service `month` and the `invoice`.
    prior: pd.DataFrame
    notes: list[str]

    @property
    def sentence(self) -> str:
        day = f"{self.closes_on.day} {self.closes_on:%b %Y}"
        return (
            f"Accrue {money(self.estimate - self.billed)}: our estimate of {money(self.estimate)}, "
            f"less {money(self.billed)} billed by {day}. "
            f"Prior-period adjustments are {money(self.prior['cents'].sum())}."
        )


def closing_date(month: Span, closing_day: int, months_later: int = 0) -> date:
    """A day of the following month. Day 0 is the month's own last day."""
    return add_months(month.first_day, 1 + months_later) + timedelta(days=closing_day - 1)


def _unbilled(check: Check, let_go: set[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Our lines that await an invoice, and the differences on those that have one."""
    lines, rows = with_ends(check.lines), check.rows
    waiting = np.full(len(lines), check.version is None)
    awaited = rows[rows["awaited"]]
    for span in joined(spans_of(awaited[awaited["grain"] < Grain.MONTH])):
        waiting |= within(lines, span)
    for row in awaited[awaited["grain"] == Grain.MONTH].to_dict("records"):
        whose = (lines["resource"] == row["resource"]) | (not row["resource"])
        waiting |= (lines["charge"].isin(row["charge"].split("+")) & whose).to_numpy()
    wrong = check.having(*status.DIFFERENCES)
    wrong = wrong[
        ~np.isin(line_keys(wrong), list(let_go)) & (wrong["cause"] != status.MISSING_EVENT)
    ]
    return lines[waiting], wrong.assign(cents=wrong["difference"])


def _added(invoices: list[Invoice], month: Span, *, earlier: bool) -> pd.DataFrame:
    parts = [
        part.added.assign(cents=part.added["billed"], month=str(part.month), invoice=invoice.name)
        for invoice in invoices
        for part in invoice.carried
        if (part.month < month if earlier else part.month == month)
    ]
    columns = ["month", "invoice", *_BY, "cents"]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)


def month_end(
    check: Check, let_go: set[str], invoices: list[Invoice], closing_day: int
) -> MonthEnd:
    """A line is estimated as it was billed, unless it has a difference that is still claimed.

    `let_go` are the keys of the differences that the analyst has accepted or resolved.
    """
    month, (waiting, wrong) = check.span, _unbilled(check, let_go)
    opens, closes = (closing_date(month, closing_day, later) for later in (-1, 0))
    late = _added([i for i in invoices if i.issued > closes], month, earlier=False)
    parts = pd.concat([part[[*_BY, "cents"]] for part in (waiting, wrong, late)])
    accrual = parts.astype({"cents": float}).groupby(_BY, as_index=False).sum()
    billed = sum(i.cents_in([month]) for i in invoices if i.issued <= closes)
    current = [invoice for invoice in invoices if opens < invoice.issued <= closes]
    sources = (
        (waiting, "not invoiced yet"),
        (late, f"invoiced after {closes.day} {closes:%b %Y}"),
        (wrong, "in open differences"),
    )
    made_of = listed(f"{money(c)} {words}" for part, words in sources if (c := part["cents"].sum()))
    notes = [f"The accrual is {made_of}."] if made_of else []
    unbilled = check.having(status.INCOMPLETE)["billed"].isna() & ~check.rows["awaited"]
    if unknown := int(waiting["cents"].isna().sum() + unbilled.sum() * (check.version is not None)):
        notes.append(f"It leaves out {count(unknown, 'line')} that could not be worked out.")
    notes += [text for _, text in check.gaps]
    if undated := [
        i.name for i in invoices if not i.is_dated and (i in current or month in i.months)
    ]:
        notes.append(f"The calendar's usual date is taken for {listed(undated, most=3)}.")
    accrual = accrual[accrual["cents"] != 0].astype({"cents": int})
    prior = _added(current, month, earlier=True).astype({"cents": int})
    return MonthEnd(
        month, closes, billed + int(accrual["cents"].sum()), billed, accrual, prior, notes
    )
