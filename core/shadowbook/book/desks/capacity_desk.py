"""The book's installed capacity: its availability, UCAP, exposure, prices and deadlines."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.desk import Desk
from shadowbook.capacity import tables
from shadowbook.capacity.deadlines import Deadline, deadlines
from shadowbook.capacity.hours import HourDetail, HourMap, hour_detail, hour_map
from shadowbook.capacity.months import (
    SellerMonth,
    SpotEstimate,
    capability_year,
    spot_estimate,
    ucap_by_month,
)
from shadowbook.capacity.review import CapacityReview, review_capacity
from shadowbook.model.market_time import Grain, Span, clock, midnight, spoken
from shadowbook.model.money import money, to_decimal
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import listed
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.working import working_of
from shadowbook.terms.term import Term


@dataclass(frozen=True)
class Tomorrow:
    day: date
    is_clean: bool
    text: str


@dataclass(frozen=True)
class Checked:
    """A period's review with its tables. Money is in cents."""

    review: CapacityReview
    hours: HourMap | None
    sanctions: pd.DataFrame
    findings: pd.DataFrame
    exposures: pd.DataFrame
    months: pd.DataFrame
    scr_loads: pd.DataFrame


def working_rows(*figures: Term | None) -> pd.DataFrame:
    """Each figure's terms from the result down, then the cases of the rule that applied."""
    rows = []
    for working in (working_of(figure) for figure in figures if figure is not None):
        for step in working.steps:
            rows.append((step.name, step.value, step.unit.replace("yes/no", ""), step.how))
        for text, section, standing in working.provisions:
            rows.append((f"Rule, {standing}", "", "", f"{text} ({section})" if section else text))
    return pd.DataFrame(rows, columns=["name", "value", "unit", "how"])


class CapacityDesk(Desk):
    def _market(self) -> Market:
        ledger = self._book.ledger
        return Market(ledger.records, ledger.settings)

    def _name(self, resource: str | None) -> str | None:
        return None if resource is None else self._book.ledger.resource(resource).name

    def _sellers(self, market: Market, resource: str | None) -> list[Seller]:
        name = self._name(resource)
        return [seller for seller in market.sellers if name in (None, seller.name)]

    @property
    def today(self) -> date:
        """In New York. The sample book stays on one day, so that its tomorrow never passes."""
        fixed = self._book.documents("capacity").get("today")
        return date.fromisoformat(fixed) if fixed else clock(time.time()).date()

    def fix_today(self, day: date) -> None:
        self._book.documents("capacity").update({"today": day.isoformat()})

    def review(
        self,
        period: Period,
        resource: str | None = None,
        *,
        today: date | None = None,
        progress: Progress = silent,
    ) -> CapacityReview:
        span, name = Span.parse(period), self._name(resource)
        return review_capacity(self._market(), span, name, today or self.today, progress)

    def checked(
        self,
        period: Period,
        resource: str | None = None,
        *,
        today: date | None = None,
        progress: Progress = silent,
    ) -> Checked:
        review = self.review(period, resource, today=today, progress=progress)
        return Checked(
            review,
            hour_map(review),
            tables.sanction_table(review),
            tables.finding_table(review),
            tables.exposure_table(review),
            tables.month_table(review.months),
            tables.scr_table(review),
        )

    def sanctions(self, period: Period) -> pd.DataFrame:
        """resource, day, short_mw, sanction and note. The sanction is a Decimal, or None."""
        table = tables.sanction_table(self.review(period))
        amounts = [to_decimal(int(c)) if c == c else None for c in table["sanction"].tolist()]
        return table.assign(sanction=pd.Series(amounts, dtype=object))

    def tomorrow(self, resource: str | None = None) -> Tomorrow | None:
        """The check of the bids that are due today; None if nothing was sold for then."""
        day = self.today + timedelta(days=1)
        review = self.review(day, resource)
        if not review.checks:
            return None
        when = f"Tomorrow, {spoken(midnight(day), Grain.DAY)}"
        if short := [finding.resource for finding in review.findings if finding.breaches]:
            cents = review.sanction_cents
            at_risk = f", with up to {money(cents)} at risk" if cents else ""
            text = f"the bids of {listed(short, most=3)} fall short{at_risk}. They close at 5 a.m."
        elif review.gaps or review.findings:
            text = "inputs are missing, so the bids cannot be checked in full."
        else:
            return Tomorrow(day, True, f"{when}: the bids meet every capacity duty.")
        return Tomorrow(day, False, f"{when}: {text}")

    def hour(self, review: CapacityReview, resource: str, hour: int) -> HourDetail:
        return hour_detail(review, resource, hour, self._book.file_names())

    def ucap(self, period: Period, resource: str | None = None) -> list[SellerMonth]:
        """The period's Capability Years by month, then each other rated Capability Period."""
        years = dict.fromkeys(
            m for each in Span.parse(period).months() for m in capability_year(each)
        )
        return ucap_by_month(self._sellers(self._market(), resource), list(years))

    def ucap_tables(
        self, month: Span, resource: str | None = None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each resource's months, and the totals of each month of the Capability Year."""
        table = tables.month_table(self.ucap(month, resource))
        return table, tables.year_totals(table, month)

    def spot(
        self,
        period: Period,
        supply_mw: Mapping[str, float] | None = None,
        resource: str | None = None,
    ) -> SpotEstimate:
        """Of the period's last month. With no supply given, the demand curves table's is used."""
        market, month = self._market(), Span.parse(period).months()[-1]
        return spot_estimate(market, self._sellers(market, resource), month, supply_mw or {})

    def spot_tables(self, estimate: SpotEstimate) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each locality's price, and each resource's revenue."""
        return tables.clearing_table(estimate), tables.offer_table(estimate)

    def deadline_table(self, today: date | None = None) -> pd.DataFrame:
        return tables.deadline_table(self.deadlines(today), today or self.today)

    def deadlines(self, today: date | None = None) -> list[Deadline]:
        return deadlines(self._market(), today or self.today)
