"""A co-located site must offer room for all that its resources sold (MST 5.12.7.1)."""

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.capacity.availability.duties import Duty, Test, position
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.seller import Seller, by_hour, own_by_hour
from shadowbook.rules.capacity.sites import site_limit_mw


def site_tests(seller: Seller, calendar: Calendar) -> list[Test]:
    """The site's two tests. In each hour one seller answers for them: its storage, if that sold."""
    resource = seller.resource.on(calendar.dates[-1])
    if not (site := resource.row.get("site")):
        return []
    members = [s for s in seller.market.sellers if s.resource.on(calendar.dates[-1]).is_at(site)]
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
