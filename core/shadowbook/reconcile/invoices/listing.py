"""The invoices on file, and what each billed for each service month."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from shadowbook.model.market_time import Span
from shadowbook.model.words import fold, listed
from shadowbook.reconcile.invoices.awaited import reach_of
from shadowbook.reconcile.invoices.billing import Billing
from shadowbook.reconcile.invoices.calendar import (
    TRUE_UP,
    date_in,
    monthly_invoice_date,
    true_up_date,
    usual_invoice_date,
)
from shadowbook.reconcile.invoices.standing import Issue

APPROVED, HELD = DECISIONS = ("approved", "held")


@dataclass(frozen=True, eq=False)
class Carried:
    """What one invoice has for one service month."""

    billing: Billing
    issue: Issue
    #: The days that it bills, as against those that it only adjusts.
    days: list[Span]
    has_adjustments: bool
    files: frozenset[int]

    @property
    def month(self) -> Span:
        return self.billing.month

    @property
    def added(self) -> pd.DataFrame:
        """resource, charge and `billed`: what it added to the month, in cents."""
        return self.billing.added_by_each[self.issue]

    @property
    def name(self) -> str:
        return self.issue.invoice or f"Statement {self.issue.version:.1f} for {self.month.title}"

    @property
    def cents(self) -> int:
        return int(self.added["billed"].sum())

    @property
    def usual_date(self) -> date:
        if self.issue.version >= TRUE_UP:
            return true_up_date(self.month.first_day)
        if self.days and self.issue.invoice:
            return usual_invoice_date(self.days[-1].last_day)
        return monthly_invoice_date(self.month.first_day)

    @property
    def in_words(self) -> str:
        parts = [span.title for span in self.days]
        if self.has_adjustments:
            parts.append(f"adjustments to {self.month.title}")
        return listed(parts, most=4) or self.month.title


@dataclass(frozen=True, eq=False)
class Invoice:
    name: str
    carried: list[Carried]
    issued: date
    #: Whether that is its own date, and not the calendar's.
    is_dated: bool
    #: One of DECISIONS, or blank. It lapses if the invoice's amount changes.
    decision: str
    decided_on: date | None

    @property
    def cents(self) -> int:
        """What it pays the Supplier, net of anything that it restates."""
        return sum(part.cents for part in self.carried)

    @property
    def months(self) -> list[Span]:
        return sorted({part.month for part in self.carried})

    @property
    def covers(self) -> str:
        return "; ".join(part.in_words for part in reversed(self.carried))

    @property
    def amounts(self) -> dict[str, int]:
        return _amounts(self.carried)

    def cents_in(self, months: list[Span]) -> int:
        return sum(part.cents for part in self.carried if part.month in months)


def _amounts(parts: list[Carried]) -> dict[str, int]:
    return {f"{part.month} {part.issue.version}": part.cents for part in parts}


def carried_in(billing: Billing) -> list[Carried]:
    month, found = billing.month, []
    for turn, issue in enumerate(billing.issues):
        lines = billing.lines[billing.lines["turn"] == turn]
        days = [part for span in reach_of(lines) for m, part in span.by_month() if m == month]
        adjusts, files = bool(lines["is_adjustment"].any()), frozenset(lines["file_id"].unique())
        found.append(Carried(billing, issue, days, adjusts, files))
    return found


def invoices_of(carried: list[Carried], saved: Mapping[str, Any]) -> list[Invoice]:
    """In the order of their dates. `saved` has the user's word on each, by its folded name."""
    parts_of: dict[str, list[Carried]] = defaultdict(list)
    for part in carried:
        parts_of[fold(part.name)].append(part)
    found = []
    for key, parts in parts_of.items():
        said, name = saved.get(key, {}), parts[0].name
        stated = date.fromisoformat(said["issued"]) if said.get("issued") else date_in(name)
        issued = stated or parts[-1].usual_date
        stands = said.get("decision") and _amounts(parts).items() <= said["cents"].items()
        decided = (said["decision"], date.fromisoformat(said["on"])) if stands else ("", None)
        found.append(Invoice(name, parts, issued, stated is not None, *decided))
    return sorted(found, key=lambda invoice: invoice.issued)
