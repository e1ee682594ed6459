"""What an external supplier delivered when NYISO called on it (MST 5.12.1.10)."""

from collections.abc import Sequence

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.rules.capacity.availability.duties import Duty, Position, Test
from shadowbook.rules.capacity.availability.offers import priced_within_mw
from shadowbook.rules.capacity.sales import installed_equivalent
from shadowbook.rules.capacity.seller import Seller, overlapped
from shadowbook.rules.capacity.working import value
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.schedules import dispatched


def dispatched_mw(seller: Seller, stretches: Sequence[Span]) -> float:
    """Its mean real-time schedule over these stretches; NaN if any of it is not on file."""
    days = Span(min(s.start for s in stretches), max(s.end for s in stretches)).padded(0, 0)
    if ("dispatched", days) not in seller.memo:
        facts = Facts(seller.resource, days, seller.records, seller.settings)
        # Settlement reads a transaction with no row as idle. Here that would invent a failure.
        flow = dispatched(facts, "base_point_mw", "base point").on(facts.intervals)
        seller.memo["dispatched", days] = facts.intervals, flow
    axis, flow = seller.memo["dispatched", days]
    overlaps = [np.minimum(axis.ends, s.end) - np.maximum(axis.starts, s.start) for s in stretches]
    seconds = np.max(overlaps, axis=0)
    inside = seconds > 0
    return float(np.average(flow[inside], weights=seconds[inside])) if inside.any() else np.nan


def _requested(held: Position, hour: int) -> list[Span]:
    """The parts of this hour that a request covers."""
    parts = (
        Span(max(row["start"], hour), min(row["end"], hour + HOUR_SECONDS)) for row in held.sre_rows
    )
    return [part for part in parts if part.start < part.end] or [Span(hour, hour + HOUR_SECONDS)]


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
        delivered[n] = dispatched_mw(seller, _requested(held, int(calendar.hours[n])))
    due: Floats = np.where(called, np.maximum(owed - held.outage_mw - excused, 0), 0)
    lack = "what it delivered on the SRE request (dispatch file, or capacity_calls delivered_mw)"
    return Test(Duty.SRE_DELIVERY, due, delivered, np.zeros(len(called), dtype=bool), lack)


def sre_price(held: Position) -> Test | None:
    """It must bid what it owes at the lowest price. Only what is not delivered is charged."""
    called, excused = held.sre_requests
    if not called.any():
        return None
    cheap = np.minimum(priced_within_mw(held.seller, held.calendar), held.pending_limit_mw)
    owed = np.where(called, np.maximum(held.obligation_mw - held.outage_mw - excused, 0), 0)
    lack = "the price that it bid on the SRE request (bids file)"
    return Test(Duty.SRE_PRICE, owed, cheap, np.zeros(len(called), dtype=bool), lack)
