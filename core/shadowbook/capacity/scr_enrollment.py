"""An SCR's loads for a month, and the limits on how it may be enrolled (MST 5.12.11.1)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shadowbook.model.market_time import Grain, Span, clock
from shadowbook.model.words import figure
from shadowbook.rules.capacity.sales import installed_equivalent, sold_mw
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.ucap.scr_loads import (
    acl,
    calls_on,
    counted_loads,
    enrollment,
    incremental_mw,
    metered_acl,
    net_acl,
    peak_hours,
    reported_late,
    site_loads,
    verified_acl,
)
from shadowbook.rules.capacity.working import Record, value
from shadowbook.terms.term import COMPARED_DECIMALS, Term

#: Enrollments are in whole kW, so a smaller difference is rounding.
_ONE_KW = 0.001


@dataclass(frozen=True)
class PeakHour:
    start: int
    metered_mw: float
    #: With its add-backs.
    counted_mw: float


@dataclass(frozen=True)
class ScrMonth:
    resource: str
    month: Span
    basis: str
    acl: Term
    net_acl: Term
    verified_acl: Term | None
    #: The hours behind its ACL or, for a Provisional ACL, behind its verification.
    peak_hours: list[PeakHour]
    faults: list[str]


def _exceeds(a: float, b: float) -> bool:
    return round(a - b, COMPARED_DECIMALS) > 0


def _is_provisional(seller: Seller, season: Season) -> bool:
    rows = (enrollment(seller, month) for month in season.months())
    return any(row and row["acl_basis"] == "provisional" for row in rows)


def _incremental_faults(seller: Seller, row: Record, season: Season) -> Iterator[str]:
    increase, load = row["incremental_mw"], value(acl(seller, row))
    least, for_icap = (
        seller.settings.number(name, season.first_day)
        for name in ("scr_incremental_least", "scr_incremental_for_icap")
    )
    if not incremental_mw(seller, row):
        yield "An Incremental ACL is not allowed with a Provisional ACL, or before summer 2014."
    elif _exceeds(least * load, increase):
        yield f"An Incremental ACL must be at least {least:.0%} of the ACL."
    elif row["icap_increase_mw"] and _exceeds(for_icap * load, increase):
        yield f"Its ICAP may rise only with an increase of at least {for_icap:.0%} of the ACL."
    elif _exceeds(for_icap * load, increase):
        month = Span.around(row["month"], Grain.MONTH)
        most, whose = _icap_limit(seller, row, month)
        if _exceeds(_icap_sold(seller, month), most):
            yield (
                f"With an increase below {for_icap:.0%}, its ICAP may not exceed "
                f"{figure(most, 3)} MW: {whose}."
            )
    rows = (enrollment(seller, month) for month in season.months())
    if len({other["incremental_mw"] for other in rows if other and other["incremental_mw"]}) > 1:
        yield "An Incremental ACL must stay the same through a Capability Period."


def _icap_sold(seller: Seller, month: Span) -> float:
    return value(installed_equivalent(seller, month)) if sold_mw(seller, month) else 0


def _icap_limit(seller: Seller, row: Record, month: Span) -> tuple[float, str]:
    """MST 5.12.11.1.5: the most ICAP that a small Incremental ACL allows, and whose that is."""
    season = Season.at(month.start)
    rows = [(m, enrollment(seller, m)) for m in season.months() if m.start < month.start]
    if before := [m for m, other in rows if other and not other["incremental_mw"]]:
        return max(_icap_sold(seller, m) for m in before), "that of its earlier months"
    like = season.years_before(1)
    if prior := [m for m in like.months() if enrollment(seller, m)]:
        most = max(_icap_sold(seller, m) for m in prior)
        return most or math.nan, f"its most in {like}"
    return value(acl(seller, row)), f"its ACL, since it has no enrollment for {like} on file"


def _faults(seller: Seller, row: Record, month: Span) -> Iterator[str]:
    season = Season.at(month.start)
    if row["acl_basis"] == "provisional":
        most = int(seller.settings.number("scr_provisional_periods", season.first_day))
        if all(_is_provisional(seller, season.shifted(-n)) for n in range(1, most + 1)):
            yield f"A Provisional ACL may be used for only {most} Capability Periods in a row."
    elif row["acl_mw"] is not None:
        worked = value(metered_acl(seller, season))
        if abs(worked - row["acl_mw"]) >= _ONE_KW:
            yield f"Its site loads give an ACL of {figure(worked, 3)} MW, not the one enrolled."
    if row["incremental_mw"]:
        yield from _incremental_faults(seller, row, season)
    for call in calls_on(seller, month):
        if reported_late(seller, call[0]):
            day = clock(call[0]).date()
            yield f"Its data for the call of {day} was late, and counts as zero."
    if _exceeds(sold := _icap_sold(seller, month), value(net_acl(seller, row))):
        yield f"It sold {figure(sold, 3)} MW of ICAP, which is more than its Net ACL."


def scr_month(seller: Seller, month: Span) -> ScrMonth | None:
    row, season = enrollment(seller, month), Season.at(month.start)
    if row is None:
        return None
    source = season if row["acl_basis"] == "provisional" else season.years_before(1)
    hours = peak_hours(seller, source.span, season.first_day)
    counted = counted_loads(seller, hours, season.first_day).tolist()
    peaks = [
        PeakHour(hour, site_loads(seller).get(hour, {}).get("metered_load_mw", math.nan), load)
        for hour, load in zip(hours.tolist(), counted, strict=True)
    ]
    return ScrMonth(
        seller.name,
        month,
        "incremental" if incremental_mw(seller, row) else row["acl_basis"],
        acl(seller, row),
        net_acl(seller, row),
        verified_acl(seller, row),
        peaks,
        list(_faults(seller, row, month)),
    )
