"""The availability check laid out by day and hour, and all that bears on one hour."""

from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from typing import Any

import numpy as np

from shadowbook.capacity.review import CapacityReview
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity.availability.check import Availability
from shadowbook.rules.capacity.availability.duties import exemption
from shadowbook.rules.capacity.availability.findings import cure_for


class Cover(IntEnum):
    """An hour's state. Where resources are shown together, the largest is shown."""

    NOTHING_OWED = 0
    NOT_DUE = 1
    COVERED = 2
    DECLARED_OUT = 3
    FAILED = 4
    UNKNOWN = 5
    SHORT = 6

    @property
    def title(self) -> str:
        return (
            "Nothing owed",
            "Not due yet",
            "Covered",
            "Covered with an outage",
            "Failed, no daily sanction",
            "Cannot be checked",
            "Short",
        )[self]


@dataclass(frozen=True)
class HourMap:
    dates: list[date]
    hours: Ints
    day_of_hour: Ints
    clock_hours: Ints
    cover: Ints
    obligation_mw: Floats
    short_mw: Floats
    #: For each hour, the resource that stands worst in it.
    worst: list[str]

    def worst_in(self, span: Span) -> int:
        """The position of the hour of a period that most needs a look; the first, if they tie."""
        inside = (self.hours >= span.start) & (self.hours < span.end)
        return int(np.lexsort((-self.hours, self.short_mw, self.cover, inside))[-1])


def cover_of(review: CapacityReview, name: str) -> Ints:
    checked = review.checks[name]
    cover = np.full(len(checked.hours), Cover.NOTHING_OWED, dtype=np.int64)
    for test in checked.tests.values():
        leans_on_outage = (checked.position.outage_mw > 0) & (test.owed_mw > 0)
        for state, holds in (
            (Cover.COVERED, test.owed_mw > 0),
            (Cover.DECLARED_OUT, leans_on_outage),
            (Cover.FAILED, test.short_mw > 0),
            (Cover.UNKNOWN, np.isnan(test.short_mw)),
        ):
            cover = np.maximum(cover, state * holds)
    cover[checked.sanctioned_mw > 0] = Cover.SHORT
    is_due = review.due[name][checked.calendar.day_of_hour]
    return np.where(is_due, cover, np.minimum(cover, Cover.NOT_DUE))


def hour_map(review: CapacityReview) -> HourMap | None:
    """All of the review's resources together; None if none sold."""
    if not review.checks:
        return None
    names, checks = list(review.checks), list(review.checks.values())
    calendar = checks[0].calendar
    covers = np.array([cover_of(review, name) for name in names])
    short = np.where(covers == Cover.SHORT, [checked.sanctioned_mw for checked in checks], 0)
    owed = np.array([checked.obligation_mw for checked in checks])
    worst = np.lexsort((np.nan_to_num(owed), short, covers), axis=0)[-1]
    return HourMap(
        calendar.dates,
        calendar.hours,
        calendar.day_of_hour,
        calendar.clock_hours,
        covers.max(axis=0),
        owed.sum(axis=0),
        short.sum(axis=0),
        [names[n] for n in worst],
    )


@dataclass(frozen=True)
class HourDetail:
    resource: str
    hour: int
    cover: Cover
    #: A name and its value in words: the bid, the outages and each duty.
    facts: list[tuple[str, str]]
    advice: str


def _mw(number: float) -> str:
    return f"{figure(float(number), 3)} MW" if number == number else "not known"


def _bid_facts(checked: Availability, n: int, files: dict[int, str]) -> list[tuple[str, str]]:
    held, span = checked.position, Span.around(int(checked.hours[n]), Grain.HOUR)
    seller, facts = held.seller, []

    def source(row: dict[str, Any]) -> str:
        return f"{files.get(row['file_id'], 'a file')}, row {row['row']}"

    bids = seller.records.rows("bids", span, seller.name).where(market="DA")
    for bid in bids.records():
        mode = bid["mode"].replace("iso", "ISO").replace("_", "-committed ")
        facts.append(("Day-Ahead bid", f"{mode} ({source(bid)})"))
        for column, name in (
            ("uol_normal_mw", "Normal limit"),
            ("uol_emergency_mw", "Emergency limit"),
            ("lower_limit_mw", "Lower limit"),
        ):
            facts += [(name, _mw(bid[column]))] if bid[column] is not None else []
    if not len(bids):
        facts.append(("Day-Ahead bid", "none on file"))
    if held.real_time.is_bid[n]:
        facts.append(("Real-time limit", _mw(held.real_time.limit_mw[n])))
    if held.bilateral_mw[n]:
        facts.append(("Bilateral schedule", _mw(held.bilateral_mw[n])))
    outages = list(seller.records.rows("outages", span, seller.name).records())
    for row in outages:
        start, end = (f"{clock(row[edge]):%d %b %H:%M}" for edge in ("start", "end"))
        what = " ".join(filter(None, (_mw(row["outage_mw"]), row["outage_type"])))
        facts.append(("Outage", f"{what}, {start} to {end} ({source(row)})"))
    return facts if outages else [*facts, ("Outage", "none declared")]


def hour_detail(review: CapacityReview, name: str, hour: int, files: dict[int, str]) -> HourDetail:
    checked = review.checks[name]
    n = (hour - review.span.start) // HOUR_SECONDS
    cover = Cover(cover_of(review, name)[n])
    facts, advice = [], [exemption(checked.position.seller, Span.around(hour, Grain.MONTH))]
    for test in checked.tests.values():
        if test.owed_mw[n] != 0:
            amounts = f"{_mw(test.owed_mw[n])} owed, {_mw(test.covered_mw[n])} covered"
            facts.append((test.duty.title, amounts))
        if test.short_mw[n] > 0:
            duty = test.duty
            advice.append(
                f"{cure_for(checked.position, test, n)} ({duty.section}, {duty.standing})"
            )
    if cover == Cover.UNKNOWN:
        advice.append(f"Missing {listed(checked.lacks(int(checked.calendar.day_of_hour[n])))}.")
    working = checked.sanction_working(int(checked.calendar.day_of_hour[n]))
    if cover == Cover.SHORT and working:
        facts.append(("The day's sanction", f"at most {working}"))
    facts += _bid_facts(checked, n, files)
    return HourDetail(name, hour, cover, facts, " ".join(filter(None, advice)))
