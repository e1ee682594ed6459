"""A period's capacity check: what failed, what is at risk, and what could not be checked."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from shadowbook.capacity import sanctions
from shadowbook.capacity.exposure import Exposure
from shadowbook.capacity.months import SellerMonth, seller_month
from shadowbook.capacity.portfolios import AGGREGATED, portfolio_shortfalls, small_shortfalls
from shadowbook.capacity.scr_enrollment import ScrMonth, scr_month
from shadowbook.capacity.scr_shortfalls import scr_exposures
from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import count, listed
from shadowbook.rules.capacity.availability.check import Availability, availability_of
from shadowbook.rules.capacity.availability.findings import DayFinding, findings_of
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.sales import sold_mw
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.scr_loads import enrollment, net_acl
from shadowbook.rules.capacity.working import lacking, missing_note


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
    #: A later day's duty has not failed yet, since its bids can still be changed.
    today: date | None = None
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
    def sale_faults(self) -> list[str]:
        found = (f"{month.resource}: {fault}" for month in self.months for fault in month.faults)
        return list(dict.fromkeys(found))

    @property
    def missing(self) -> str:
        return missing_note(self.lacks, most=3)

    @property
    def is_clean(self) -> bool:
        short = any(month.shortfall_mw > 0 for month in self.months)
        found = self.findings or self.exposures or self.enrollment_faults or self.sale_faults
        return not (found or short or self.is_incomplete)

    def _failures(self) -> Iterator[str]:
        days = {finding.day for finding in self.findings if finding.breaches}
        coming = {day for day in days if self.today and day > self.today}
        if past := days - coming:
            yield f"A capacity duty was not met on {count(len(past), 'day')}."
        if coming:
            yield f"The bids for {count(len(coming), 'coming day')} fall short."

    def _amounts(self) -> Iterator[str]:
        """Each figure is the total of one of the tables."""
        daily, other = self.sanction_cents, self.exposure_cents
        if daily or other:
            known = "On what is known, " if self.is_incomplete else ""
            parts = f": {money(daily)} in daily sanctions and {money(other)} in other exposure"
            if not (daily and other):
                parts = " in daily sanctions" if daily else " in other exposure"
            most = money(daily + other)
            yield f"{known}NYISO may charge up to {most}{parts}, apart from the invoice."
        if short := [month.resource for month in self.months if month.shortfall_mw > 0]:
            cents = -self.deficiency_cents
            charged = f", for a deficiency of {money(cents)} on the invoice" if cents else ""
            yield f"{listed(dict.fromkeys(short), most=3)} sold more UCAP than qualified{charged}."

    @property
    def verdict(self) -> str:
        if self.is_empty:
            return f"No capacity sales are on file for {self.span.title}, so nothing was checked."
        parts = [*self._failures(), *self._amounts()]
        if self.enrollment_faults:
            parts.append("An SCR enrollment needs a look.")
        if self.sale_faults:
            parts.append("A sale needs a look.")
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


def _unenrolled(seller: Seller, month: Span) -> Iterator[Gap]:
    """An SCR owes no bids, so without its ACL nothing of it would be checked."""
    if seller.during(month).resource.type == "scr":
        if (row := enrollment(seller, month)) is None:
            yield Gap(seller.name, month, [f"the enrollment for {month} (scr_enrollments file)"])
        elif lacks := lacking(net_acl(seller.during(month), row)):
            yield Gap(seller.name, month, lacks)


def _portfolios(market: Market, sellers: list[Seller], month: Span) -> Iterator[Exposure]:
    """Those of the zones and localities that these sellers are in."""
    season = Season.at(month.start)
    everyone = {seller: seller.during(month) for seller in market.sellers}
    chosen = [everyone[s] for s in sellers if everyone[s].resource.type in AGGREGATED]
    zones = {seller.resource.zone for seller in chosen if seller.resource.type == "scr"}
    localities = {seller.locality(season) for seller in chosen}
    yield from portfolio_shortfalls(
        [s for s in everyone if everyone[s].resource.zone in zones], month
    )
    yield from small_shortfalls(
        [s for s in everyone if everyone[s].locality(season) in localities], month
    )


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
    review, months = CapacityReview(span, today), span.months()
    sellers = [seller for seller in market.sellers if resource in (None, seller.name)]
    for n, seller in enumerate(sellers):
        progress(n / len(sellers), f"Checking {seller.name}")
        sold = [seller_month(seller, month) for month in months if sold_mw(seller, month)]
        review.months += sold
        review.gaps += [Gap(seller.name, one.month, one.lacks) for one in sold if one.lacks]
        review.gaps += (gap for one in sold for gap in _unenrolled(seller, one.month))
        review.scr += filter(None, (scr_month(seller.during(month), month) for month in months))
        review.exposures += _exposures(seller, Span(months[0].start, months[-1].end), today)
        if sold:
            checked = review.checks[seller.name] = availability_of(seller, span)
            due = review.due[seller.name] = _due(checked, today)
            first = span.first_day
            review.findings += (f for f in findings_of(checked) if due[(f.day - first).days])
    for month in months:
        review.exposures += _portfolios(market, sellers, month)
        review.gaps += _strangers(market, month) if resource is None else []
    review.exposures = [exposure for exposure in review.exposures if exposure.full_cents != 0]
    return review
