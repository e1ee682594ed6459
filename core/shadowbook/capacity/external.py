"""What an external supplier delivered when NYISO called on it (MST 5.12.1.10)."""

import numpy as np

from shadowbook.capacity.duties import Duty, Position, Test
from shadowbook.capacity.sales import installed_equivalent
from shadowbook.capacity.seller import overlapped
from shadowbook.capacity.working import value
from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Span
from shadowbook.model.terms import total
from shadowbook.rules.inputs.prices import hours_long
from shadowbook.rules.inputs.schedules import dispatched
from shadowbook.rules.unit import Unit


def _dispatched_mwh(held: Position, hour: int) -> float:
    seller = held.seller
    day = Span(hour, hour + 1).padded(0, 0)
    if ("dispatched", day) not in seller.memo:
        unit = Unit(seller.resource, day, seller.records, seller.settings)
        # Settlement reads a transaction with no row as idle. Here that would invent a failure.
        flow = dispatched(unit, "base_point_mw", "base point")
        energy = total(flow * hours_long(unit), unit.hours).on(unit.hours)
        seller.memo["dispatched", day] = dict(zip(unit.hours.starts.tolist(), energy, strict=True))
    return float(seller.memo["dispatched", day][hour])


def sre_delivery(held: Position) -> Test | None:
    """Its Installed Capacity Equivalent, unrounded, less outages and what NYISO excused."""
    called, excused = held.sre_requests
    if not called.any():
        return None
    seller, calendar = held.seller, held.calendar
    owed, delivered = np.zeros(len(called)), np.where(called, np.nan, 0)
    for month in calendar.months:
        if called[month.hours].any():
            owed[month.hours] = value(installed_equivalent(seller, month.span))
    for row in seller.declared("capacity_calls", calendar.span, call="sre_request").records():
        if row["delivered_mw"] is not None:
            delivered[overlapped(calendar.hours, row["start"], row["end"])] = row["delivered_mw"]
    for n in np.flatnonzero(np.isnan(delivered)).tolist():
        delivered[n] = _dispatched_mwh(held, int(calendar.hours[n]))
    due: Floats = np.where(called, np.maximum(owed - held.outage_mw - excused, 0), 0)
    lack = "what it delivered on the SRE request (dispatch file, or capacity_calls delivered_mw)"
    return Test(Duty.SRE_DELIVERY, due, delivered, np.zeros(len(called), dtype=bool), lack)
