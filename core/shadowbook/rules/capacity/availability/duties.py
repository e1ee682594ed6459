"""What a seller owes in each hour, against what it offered (MST 5.12.7, 5.12.1.10, 5.12.1.11)."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.rows import Rows
from shadowbook.rules.capacity.availability.offers import (
    Offer,
    bilateral_mw,
    declared_out_mw,
    offer_in,
    own_lower_limit_mw,
    read_bids,
    ten_minute_mw,
)
from shadowbook.rules.capacity.availability.windows import Calendar, MonthPart, owed_run
from shadowbook.rules.capacity.sales import obligation, sold_mw
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once, overlapped
from shadowbook.rules.capacity.working import Record, value
from shadowbook.terms.term import COMPARED_DECIMALS


class Duty(Enum):
    ENERGY = ("Bid, schedule or declare", "MST 5.12.7", Standing.INTERPRETED)
    WITHDRAWAL = ("Withdrawal range", "MST 5.12.7", Standing.INTERPRETED)
    SITE_INJECTION = ("Co-located injection limit", "MST 5.12.7.1", Standing.INTERPRETED)
    SITE_WITHDRAWAL = ("Co-located withdrawal limit", "MST 5.12.7.1", Standing.INTERPRETED)
    SRE_BID = ("Bid on an SRE request", "MST 5.12.1.10", Standing.INTERPRETED)
    SRE_DELIVERY = ("Deliver on an SRE request", "MST 5.12.1.10", Standing.TARIFF)
    SRE_PRICE = ("Bid an SRE import at the floor", "MST 5.12.1.10", Standing.RECONSTRUCTED)
    RESERVE = ("Offer 10-minute reserve", "MST 5.12.1.11", Standing.INTERPRETED)

    def __init__(self, title: str, section: str, standing: Standing) -> None:
        self.title, self.section, self.standing = title, section, standing


def beyond(owed: Floats, covered: Floats) -> Floats:
    """What is owed and not covered. Where nothing is owed, the cover need not be known."""
    return np.where(owed == 0, 0, np.maximum(np.round(owed - covered, COMPARED_DECIMALS), 0))


@dataclass(frozen=True)
class Test:
    """One duty in each hour. NaN is a figure that is not known."""

    duty: Duty
    owed_mw: Floats
    covered_mw: Floats
    #: The hours in which a failure counts toward the daily sanction.
    counts: Flags
    #: What to supply where the cover is not known.
    lack: str = ""

    @cached_property
    def short_mw(self) -> Floats:
        return beyond(self.owed_mw, self.covered_mw)


def exemption(seller: Seller, month: Span) -> str:
    """Why it has no duty to bid; empty if it has one."""
    seller = seller.during(month)
    if seller.kind(Season.at(month.start)) in ("wind", "solar"):
        return "Wind and solar, and aggregations of either, need not bid (MST 5.12.11.4)."
    if seller.resource.type == "scr":
        return "Special Case Resources need not bid (MST 5.12.11.1)."
    if seller.resource.row.get("exemption") == "municipal":
        return "Municipal generation from before 2000 need not bid (MST 5.12.11.2)."
    return ""


class Position:
    """One seller's obligation and offers over a calendar."""

    def __init__(self, seller: Seller, calendar: Calendar) -> None:
        self.seller, self.calendar = seller, calendar
        size = len(calendar.hours)
        self.sells, self.obligation_mw = np.zeros(size, dtype=bool), np.zeros(size)
        #: Its duration limit in each hour, or 0.
        self.duration_hours, self.reserve_mw = np.zeros(size), np.zeros(size)
        self.in_window = np.ones(size, dtype=bool)
        #: The hours in which it has a duty to bid, is storage, and owes the whole window.
        self.must_bid, self.stores, self._owes_window = np.zeros((3, size), dtype=bool)
        for month in calendar.months:
            if sold_mw(seller, month.span):
                self._enter(seller.during(month.span), month)

    def _enter(self, seller: Seller, month: MonthPart) -> None:
        at, day = month.hours, month.span.first_day
        self.sells[at], self.must_bid[at] = True, not exemption(seller, month.span)
        self.obligation_mw[at] = value(obligation(seller, month.span))
        for idle in seller.days_out_of_service(month.span):
            self.obligation_mw[overlapped(self.calendar.hours, idle.start, idle.end)] = 0
        self.reserve_mw[at] = ten_minute_mw(seller, month.season)
        self.stores[at] = seller.is_storage
        self._owes_window[at] = seller.is_storage or (
            seller.kind(month.season) == "storage"
            and seller.settings.on("storage_aggregation_duty", day) == "whole_window"
        )
        if hours := seller.duration_hours(month.season):
            self.duration_hours[at] = hours
            self.in_window[at] = self.calendar.window(hours)[at]

    @cached_property
    def _bids(self) -> Rows:
        return read_bids(self.seller, self.calendar)

    @cached_property
    def day_ahead(self) -> Offer:
        return offer_in(self.seller, self.calendar, self._bids, "DA")

    @cached_property
    def real_time(self) -> Offer:
        return offer_in(self.seller, self.calendar, self._bids, "RT")

    @cached_property
    def bilateral_mw(self) -> Floats:
        return bilateral_mw(self.seller, self.calendar)

    @cached_property
    def outage_mw(self) -> Floats:
        return declared_out_mw(self.seller, self.calendar)

    def _covered(self, limit_mw: Floats) -> Floats:
        return np.maximum(np.maximum(limit_mw, self.bilateral_mw), 0) + self.outage_mw

    @cached_property
    def energy(self) -> Test:
        covered = self._covered(self.day_ahead.limit_mw)
        short, owes = beyond(self.obligation_mw, covered), self.duration_hours == 0
        edges = self.calendar.day_edges
        durations = self.duration_hours[edges[:-1]]
        # Storage has a choice of hours only if its duration outlasts the window.
        window = self.in_window & self._owes_window
        owes |= window
        chooses = durations > np.add.reduceat(window.astype(np.int64), edges[:-1])
        for day in np.flatnonzero(chooses).tolist():
            hours = slice(edges[day], edges[day + 1])
            owes[hours][owed_run(self.in_window[hours], short[hours], durations[day])] = True
        owed = np.where(owes & self.must_bid, self.obligation_mw, 0)
        return Test(Duty.ENERGY, owed, covered, self.in_window)

    @cached_property
    def withdrawal(self) -> Test:
        """The lesser of its obligation and its lower limit, in the hours that it may charge."""
        lowest = np.abs(own_lower_limit_mw(self.seller, self.calendar))
        owed = np.minimum(self.obligation_mw, np.where(np.isnan(lowest), np.inf, lowest))
        is_limited = self.duration_hours > 0
        owed = np.where(~self.stores | (is_limited & (self.energy.owed_mw != 0)), 0, owed)
        offered = np.where(self.day_ahead.is_bid, np.maximum(-self.day_ahead.lower_limit_mw, 0), 0)
        lack = "its lower limit (bids or resources file, column lower_limit_mw)"
        return Test(Duty.WITHDRAWAL, owed, offered + self.outage_mw, ~is_limited, lack)

    @cached_property
    def sre_rows(self) -> list[Record]:
        """The requests. A commitment by SRE, in the events file, answers one."""
        seller, span = self.seller, self.calendar.span
        return [
            *seller.declared("events", span, event="sre", resource=seller.name).records(),
            *seller.declared("capacity_calls", span, call="sre_request").records(),
        ]

    @cached_property
    def sre_requests(self) -> tuple[Flags, Floats]:
        """The hours of SRE requests, and the MW that are excused in each."""
        hours = self.calendar.hours
        called, excused = np.zeros(len(hours), dtype=bool), np.zeros(len(hours))
        for row in self.sre_rows:
            touched = overlapped(hours, row["start"], row["end"])
            called[touched] = True
            excused[touched] = np.maximum(excused[touched], row.get("excused_mw") or 0)
        return called & self.sells, excused

    @property
    def pending_limit_mw(self) -> Floats:
        """A Day-Ahead bid that no real-time bid replaced is still pending in real time."""
        return np.where(self.real_time.is_bid, self.real_time.limit_mw, self.day_ahead.limit_mw)

    def sre_bid(self) -> Test | None:
        called, excused = self.sre_requests
        if not called.any():
            return None
        owed = np.where(called, self.energy.owed_mw, 0)
        covered = self._covered(self.pending_limit_mw) + excused
        return Test(Duty.SRE_BID, owed, covered, self.in_window)

    def reserve(self) -> Test | None:
        """No sanction in MST 5.12.12 names this duty."""
        if not self.reserve_mw.any():
            return None
        ahead, later = self.day_ahead, self.real_time
        offers = ahead.is_flexible & ahead.prices_reserve & (later.is_flexible | ~later.is_bid)
        limit = np.where(later.is_bid, np.minimum(later.limit_mw, ahead.limit_mw), ahead.limit_mw)
        owed = np.where(self.energy.owed_mw > 0, np.minimum(self.reserve_mw, self.obligation_mw), 0)
        covered = np.where(offers, limit, 0) + self.outage_mw
        lack = "its zone (resources file)"
        return Test(Duty.RESERVE, owed, covered, np.zeros(len(owed), dtype=bool), lack)


@once
def position(seller: Seller, calendar: Calendar) -> Position:
    return Position(seller, calendar)
