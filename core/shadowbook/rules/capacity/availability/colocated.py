"""A co-located site must offer room for all that its resources sold (MST 5.12.7.1)."""

from functools import reduce

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.resource import Resource
from shadowbook.model.words import fold
from shadowbook.rules.capacity.availability.duties import Duty, Test, position
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.seller import Seller, by_hour, own_by_hour
from shadowbook.rules.capacity.sites import site_limit_mw


def site_tests(seller: Seller, calendar: Calendar) -> list[Test]:
    """The two tests, each hour at the site that it belongs to then."""
    sites = {fold(then.row.get("site") or ""): then for then in _as_it_stands(seller, calendar)}
    found = [_tests_at(seller, then, calendar) for site, then in sites.items() if site]
    return [reduce(_joined, tests) for tests in zip(*filter(None, found), strict=True)]


def _as_it_stands(seller: Seller, calendar: Calendar) -> list[Resource]:
    parts = seller.resource.unchanged_parts(calendar.span)
    return [seller.resource.on(part.first_day) for part in parts]


def _joined(one: Test, other: Test) -> Test:
    """No hour counts in both."""
    covered = np.where(other.counts, other.covered_mw, one.covered_mw)
    lack = other.lack if np.isnan(other.short_mw).any() else one.lack
    return Test(one.duty, one.owed_mw + other.owed_mw, covered, one.counts | other.counts, lack)


def _tests_at(seller: Seller, resource: Resource, calendar: Calendar) -> list[Test]:
    """In each hour one seller answers for the site: its storage, if that sold."""
    site = resource.row["site"]
    members = [
        other
        for other in seller.market.sellers
        if any(then.is_at(site) for then in _as_it_stands(other, calendar))
    ]
    if len(members) < 2 or not any(member.is_storage for member in members):
        return []
    size = len(calendar.hours)
    injection, withdrawal = np.zeros(size), np.zeros(size)
    answers, taken = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
    for member in sorted(members, key=lambda member: not member.is_storage):
        held = position(member, calendar)
        there = own_by_hour(member.resource, calendar.hours, lambda then: then.is_at(site)) == 1
        if member.name == seller.name:
            answers = held.sells & there & ~taken
        taken |= held.sells & there
        owed = held.energy.owed_mw if member.is_storage else held.obligation_mw
        injection += np.where(there, owed, 0)
        if member.is_storage:
            withdrawal += np.where(there, held.withdrawal.owed_mw, 0)
    rows = resource.site_limits(seller.records, calendar.span)
    derate = by_hour(rows, "derate_mw", calendar.hours, 0)

    def test(duty: Duty, way: str, owed: Floats) -> Test:
        limit = site_limit_mw(seller.records, resource, calendar.hours, way)
        lack = f"the {way} limit of site {site} (site_limits or resources file)"
        if np.isnan(owed[answers]).any():
            lack = f"the ratings of every resource that sold capacity at site {site}"
        return Test(duty, np.where(answers, owed, 0), limit + derate, answers, lack)

    return [
        test(Duty.SITE_INJECTION, "injection", injection),
        test(Duty.SITE_WITHDRAWAL, "withdrawal", withdrawal),
    ]
