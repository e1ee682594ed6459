"""A co-located site must offer room for all that its resources sold (MST 5.12.7.1)."""

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.capacity.availability.duties import Duty, Test, position
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.seller import Seller, by_hour
from shadowbook.rules.capacity.sites import site_limit_mw


def site_tests(seller: Seller, calendar: Calendar) -> list[Test]:
    """The site's two tests. In each hour one seller answers for them: its storage, if that sold."""
    site = seller.resource.row.get("site")
    if not site:
        return []
    members = [s for s in seller.market.sellers if s.resource.is_at(site)]
    if len(members) < 2 or not any(member.is_storage for member in members):
        return []
    size = len(calendar.hours)
    injection, withdrawal = np.zeros(size), np.zeros(size)
    answers, taken = np.zeros(size, dtype=bool), np.zeros(size, dtype=bool)
    for member in sorted(members, key=lambda member: not member.is_storage):
        held = position(member, calendar)
        if member.name == seller.name:
            answers = held.sells & ~taken
        taken |= held.sells
        injection += held.energy.owed_mw if member.is_storage else held.obligation_mw
        if member.is_storage:
            withdrawal += held.withdrawal.owed_mw
    rows = seller.resource.site_limits(seller.records, calendar.span)
    derate = by_hour(rows, "derate_mw", calendar.hours, 0)

    def test(duty: Duty, way: str, owed: Floats) -> Test:
        limit = site_limit_mw(seller.records, seller.resource, calendar.hours, way)
        lack = f"the {way} limit of site {site} (site_limits or resources file)"
        if np.isnan(owed[answers]).any():
            lack = f"the ratings of every resource that sold capacity at site {site}"
        return Test(duty, np.where(answers, owed, 0), limit + derate, answers, lack)

    return [
        test(Duty.SITE_INJECTION, "injection", injection),
        test(Duty.SITE_WITHDRAWAL, "withdrawal", withdrawal),
    ]
