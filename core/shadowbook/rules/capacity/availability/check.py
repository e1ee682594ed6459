"""The availability check: each hour's obligation and cover, and each day's sanction.

The sanction is the most that NYISO may charge (MST 5.12.12.2). It is not an invoice line.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import Span
from shadowbook.model.money import money, rounded, unit_price
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.words import figure
from shadowbook.rules.capacity.availability.colocated import site_tests
from shadowbook.rules.capacity.availability.duties import Duty, Position, Test, position
from shadowbook.rules.capacity.availability.external import sre_delivery, sre_price
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.sales import KW_PER_MW, obligation, spot_price
from shadowbook.rules.capacity.seller import Market, Seller, once
from shadowbook.rules.capacity.working import lacking, value


@dataclass(frozen=True)
class Availability:
    """One resource over whole days. NaN is a figure that is not known."""

    position: Position
    tests: dict[Duty, Test]

    @property
    def calendar(self) -> Calendar:
        return self.position.calendar

    @property
    def hours(self) -> Ints:
        return self.calendar.hours

    @property
    def obligation_mw(self) -> Floats:
        """The MW of energy that it owes in each hour."""
        energy = self.tests.get(Duty.ENERGY)
        return energy.owed_mw if energy else np.zeros(len(self.hours))

    @property
    def covered_mw(self) -> Floats:
        energy = self.tests.get(Duty.ENERGY)
        return energy.covered_mw if energy else np.zeros(len(self.hours))

    @cached_property
    def under_sre_charge(self) -> Flags:
        """The hours in which an import failed an SRE request. They bear that charge alone."""
        failed = self.tests.get(Duty.SRE_DELIVERY)
        return failed.short_mw > 0 if failed else np.zeros(len(self.hours), dtype=bool)

    @cached_property
    def sanctioned_mw(self) -> Floats:
        """In each hour, the greatest failure that counts. See `lacks` for any that is unknown."""
        short = np.zeros(len(self.hours))
        for test in self.tests.values():
            short = np.fmax(short, np.where(test.counts, test.short_mw, 0))
        short[self.under_sre_charge] = 0
        return np.where(np.isnan(self.obligation_mw), np.nan, short)

    @cached_property
    def short_mw(self) -> Floats:
        """Each day's largest."""
        return self.calendar.daily_most(self.sanctioned_mw)

    @cached_property
    def dollars_per_mw(self) -> Floats:
        """Each day's deficiency charge."""
        rates = np.zeros(len(self.calendar.dates))
        for month in self.calendar.months:
            if self.position.sells[month.hours.start]:
                price = value(spot_price(self.position.seller, month.span))
                rates[month.days] = price * KW_PER_MW / month.days_in_month
        return rates * self.calendar.sanction_multiples

    @cached_property
    def sanction_cents(self) -> Floats:
        """Each day's, in whole cents."""
        dollars = np.where(self.short_mw == 0, 0, self.short_mw * self.dollars_per_mw)
        return rounded(dollars)

    def sanction_working(self, day: int) -> str:
        """The formula with this day's numbers; empty if it has no sanction to show."""
        if not self.sanction_cents[day] > 0:
            return ""
        month = self.calendar.month_of(day)
        price = value(spot_price(self.position.seller, month.span))
        return (
            f"{figure(self.calendar.sanction_multiples[day])} × {unit_price(price)} × 1,000 / "
            f"{month.days_in_month} days × {figure(self.short_mw[day])} MW = "
            f"{money(self.sanction_cents[day])}"
        )

    def lacks(self, day: int) -> list[str]:
        """What must be supplied before this day, by its position, is checked and priced in full."""
        hours = slice(*self.calendar.day_edges[day : day + 2])
        seller, month = self.position.seller, self.calendar.month_of(day).span
        if np.isnan(self.short_mw[day]):
            return lacking(obligation(seller, month), spot_price(seller, month))
        found = [t.lack for t in self.tests.values() if np.isnan(t.short_mw[hours]).any()]
        if self.short_mw[day]:
            found += lacking(spot_price(seller, month))
        return list(dict.fromkeys(filter(None, found)))

    @cached_property
    def days_to_look_at(self) -> Ints:
        """The positions of the days on which any duty failed or could not be checked."""
        failed = np.zeros(len(self.hours))
        for test in self.tests.values():
            failed += test.short_mw
        return np.flatnonzero(self.calendar.daily_most(failed) != 0)


@once
def availability_of(seller: Seller, span: Span) -> Availability:
    calendar = Calendar.of(seller.market, span)
    held = position(seller, calendar)
    tests: list[Test | None] = []
    if held.sells.any():
        if held.must_bid.any():
            tests += [held.energy, held.withdrawal if held.stores.any() else None, held.reserve()]
            tests += (
                [sre_delivery(held), sre_price(held)] if seller.is_external else [held.sre_bid()]
            )
        tests += site_tests(seller, calendar)
    return Availability(held, {test.duty: test for test in tests if test})


def availability(
    records: Records, settings: Settings, resource: Resource, span: Span
) -> Availability:
    """The check of one resource, over the whole days that `span` touches."""
    return availability_of(Market(records, settings).seller(resource), span)
