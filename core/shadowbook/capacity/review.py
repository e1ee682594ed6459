"""A period's capacity check: what failed, what is at risk, and what could not be checked."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from shadowbook.capacity import sanctions
from shadowbook.capacity.exposure import Exposure
from shadowbook.capacity.months import SellerMonth, seller_month
from shadowbook.capacity.scr_enrollment import ScrMonth, scr_month
from shadowbook.capacity.scr_shortfalls import portfolio_shortfalls, scr_exposures
from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.progress import Progress, silent
from shadowbook.model.words import count, listed
from shadowbook.rules.capacity.availability.check import Availability, availability_of
from shadowbook.rules.capacity.availability.findings import DayFinding, findings_of
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.sales import sold_mw
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.working import lacking


@dataclass(frozen=True)
class Gap:
    """What a resource with sales needs before its month can be called compliant."""

    resource: str
    month: Span
    lacks: list[str]

    def __str__(self) -> str:
        return f"{self.resource}: missing {listed(self.lacks)}."


@dataclass
class CapacityReview:
    span: Span
    checks: dict[str, Availability] = field(default_factory=dict)
    #: For each resource, the days whose bids are due or on file. The others are not checked.
    due: dict[str, Flags] = field(default_factory=dict)
    findings: list[DayFinding] = field(default_factory=list)
    #: For the whole of each month that the period touches.
    exposures: list[Exposure] = field(default_factory=list)
    months: list[SellerMonth] = field(default_factory=list)
    scr: list[ScrMonth] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.months or self.gaps or self.exposures or self.scr)

    @property
    def sanction_cents(self) -> int:
        return int(np.nansum([finding.cents for finding in self.findings]))

    @property
    def exposure_cents(self) -> int:
        return int(np.nansum([exposure.cents for exposure in self.exposures]))

    @property
    def deficiency_cents(self) -> int:
        return int(np.nansum([month.deficiency_cents for month in self.months]))

    @property
    def revenue_cents(self) -> int:
        return int(np.nansum([month.revenue_cents for month in self.months]))

    @property
    def lacks(self) -> list[str]:
        """All that must be supplied to complete the check, with whose it is."""
        whose: dict[str, dict[str, None]] = defaultdict(dict)
        for who, lacks in (
            *((gap.resource, gap.lacks) for gap in self.gaps),
            *((finding.resource, finding.lacks) for finding in self.findings),
            *((exposure.who, lacking(exposure.amount)) for exposure in self.exposures),
        ):
            for lack in lacks:
                whose[lack][who] = None
        return [f"{lack} for {listed(names, most=2)}" for lack, names in whose.items()]

    @property
    def is_incomplete(self) -> bool:
        return bool(self.lacks)

    @property
    def enrollment_faults(self) -> list[str]:
        return [f"{scr.resource}: {fault}" for scr in self.scr for fault in scr.faults]

    @property
    def is_clean(self) -> bool:
        short = any(month.shortfall_mw > 0 for month in self.months)
        found = self.findings or self.exposures or self.enrollment_faults
        return not (found or short or self.is_incomplete)

    @property
    def verdict(self) -> str:
        if self.is_empty:
            return f"No capacity sales are on file for {self.span.title}, so nothing was checked."
        failed = len({finding.day for finding in self.findings if finding.breaches})
        parts = []
        if failed:
            parts.append(f"A capacity duty was not met on {count(failed, 'day')}.")
        if at_risk := self.sanction_cents + self.exposure_cents:
            known = "On what is known, " if self.is_incomplete else ""
            parts.append(f"{known}NYISO may charge up to {money(at_risk)}, apart from the invoice.")
        if short := [month.resource for month in self.months if month.shortfall_mw > 0]:
            parts.append(f"{listed(dict.fromkeys(short), most=3)} sold more UCAP than qualified.")
        if self.enrollment_faults:
            parts.append("An SCR enrollment needs a look.")
        if self.is_incomplete:
            parts.append("Inputs are missing, so the check is not complete.")
        if self.due and not any(days.any() for days in self.due.values()):
            parts.append("No bids are due or on file yet.")
        elif not all(days.all() for days in self.due.values()):
            parts = parts or ["Every capacity duty so far was met."]
            parts.append("Later days have no bids due or on file yet.")
        return " ".join(parts) or "Every capacity duty was met."


def _due(checked: Availability, today: date | None) -> Flags:
    """Tomorrow's bids are due today. A later day is checked as soon as it has bids."""
    calendar = checked.calendar
    last = date.max if today is None else today + timedelta(days=1)
    due = np.array([day <= last for day in calendar.dates])
    if not due.all():
        due |= calendar.daily_most(checked.position.day_ahead.is_bid.astype(np.float64)) > 0
    return due


def _exposures(seller: Seller, months: Span, today: date | None) -> Iterator[Exposure]:
    may_be_called = seller.is_external or len(seller.declared("capacity_calls", months)) > 0
    for month in Calendar.of(seller.market, months).months:
        yield from sanctions.late_information(seller, month.span, today)
        if may_be_called:
            checked = availability_of(seller, months)
            yield from sanctions.sre_charge(checked, month)
            yield from sanctions.export_curtailment(checked, month)
            yield from sanctions.external_delivery(checked, month)
        yield from sanctions.firm_fuel(seller, month.span)
        yield from scr_exposures(seller, month.span)


def _strangers(market: Market, month: Span) -> list[Gap]:
    known = {seller.name for seller in market.sellers}
    names = dict.fromkeys(market.records.rows("capacity_sales", month)["resource"].tolist())
    return [
        Gap(name, month, ["its row in the resources file"]) for name in names if name not in known
    ]


def review_capacity(
    market: Market,
    span: Span,
    resource: str | None = None,
    today: date | None = None,
    progress: Progress = silent,
) -> CapacityReview:
    """Of one resource, or all. With no `today`, every day of the period is taken to be due."""
    span = span.padded(0, 0)
    review, months = CapacityReview(span), span.months()
    sellers = [seller for seller in market.sellers if resource in (None, seller.name)]
    for n, seller in enumerate(sellers):
        progress(n / len(sellers), f"Checking {seller.name}")
        sold = [seller_month(seller, month) for month in months if sold_mw(seller, month)]
        review.months += sold
        review.gaps += [Gap(seller.name, one.month, one.lacks) for one in sold if one.lacks]
        review.scr += filter(None, (scr_month(seller, month) for month in months))
        review.exposures += _exposures(seller, Span(months[0].start, months[-1].end), today)
        if sold:
            checked = review.checks[seller.name] = availability_of(seller, span)
            due = review.due[seller.name] = _due(checked, today)
            first = span.first_day
            review.findings += (f for f in findings_of(checked) if due[(f.day - first).days])
    zones = {seller.resource.zone for seller in sellers if seller.resource.type == "scr"}
    neighbours = [seller for seller in market.sellers if seller.resource.zone in zones]
    for month in months:
        review.exposures += portfolio_shortfalls(neighbours, month)
        review.gaps += _strangers(market, month) if resource is None else []
    review.exposures = [exposure for exposure in review.exposures if exposure.full_cents != 0]
    return review
