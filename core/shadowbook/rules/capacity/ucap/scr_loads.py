"""A Special Case Resource's peak hours and Average Coincident Load (MST 2.3, 5.12.11.1)."""

import math
from datetime import date

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock, hours_of_day
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.peak_hours import mean_of_highest, ranked_hours
from shadowbook.rules.capacity.working import Record, added, cell, stated, under, value
from shadowbook.terms.term import Label, Provision, Term, greatest

NO_VERIFICATION = "with no verification data on file, its verified load counts as zero"


def enrollment(seller: Seller, month: Span) -> Record | None:
    return next(iter(seller.in_month("scr_enrollments", month)), None)


def enrolled(row: Record, column: str, name: str, blank: float = math.nan) -> Term:
    label = Label(name, "MW", lack=f"its {name} (scr_enrollments file, column {column})")
    return cell("scr_enrollments", row, column, label, blank)


def has_2014_rules(seller: Seller, day: date) -> bool:
    return seller.settings.on("scr_rules", day) == "from_2014"


def _hours_touched(start: int, end: int) -> range:
    return range(start // HOUR_SECONDS * HOUR_SECONDS, end, HOUR_SECONDS)


def calls_on(seller: Seller, span: Span) -> list[range]:
    """The hours of each reliability event and each test."""
    found = (
        seller.declared("events", span, event="scr_call"),
        seller.declared("capacity_calls", span, call="scr_test"),
    )
    calls = (_hours_touched(r["start"], r["end"]) for rows in found for r in rows.records())
    return [call for call in calls if call]


def reported_late(seller: Seller, time: int) -> bool:
    """Whether the performance data of the day's call was late, and so counts as zero."""
    day = Span.around(time, Grain.DAY)
    allowed = seller.settings.number("scr_data_days", day.first_day)
    rows = (row for row in seller.own("scr_reports") if row["called_on"] == day.start)
    return any((clock(row["reported_on"]).date() - day.first_day).days > allowed for row in rows)


@once
def peak_hours(seller: Seller, span: Span, day: date) -> Ints:
    """Its zone's peak hours in `span`, under the rules of `day`. Empty if too few are on file."""
    first, last, top, most = (
        int(seller.settings.number(name, day))
        for name in ("scr_first_hour", "scr_last_hour", "peak_hours_counted", "scr_adjoining_hours")
    )
    ranked, calls = ranked_hours(seller.market, span), calls_on(seller, span)
    edrp = seller.declared("capacity_calls", span, call="edrp").records()
    called = [hour for call in calls for hour in call]
    called += [hour for row in edrp for hour in _hours_touched(row["start"], row["end"])]
    clock_hours = hours_of_day(ranked)
    ranked = ranked[(clock_hours >= first) & (clock_hours <= last) & ~np.isin(ranked, called)]
    beside = [hour for call in calls for hour in (call[0] - HOUR_SECONDS, call[-1] + HOUR_SECONDS)]
    ranked = np.delete(ranked, np.flatnonzero(np.isin(ranked, beside))[:most])
    return ranked[: top if len(ranked) >= top else 0]


@once
def site_loads(seller: Seller) -> dict[int, Record]:
    return {row["hour_beginning"]: row for row in seller.own("site_loads")}


def counted_loads(seller: Seller, hours: Ints, day: date) -> Floats:
    """The metered load with its add-backs. NaN in an hour that is not on file."""
    adds_economic = has_2014_rules(seller, day)

    def counted(row: Record | None) -> float:
        if row is None:
            return math.nan
        load: float = row["metered_load_mw"]
        if adds_economic:
            load = max(load, row["dsasp_baseline_mw"] or 0) + (row["dadrp_mw"] or 0)
        return load + float(row["owner_reduction_mw"] or 0)

    return np.array([counted(site_loads(seller).get(hour)) for hour in hours.tolist()])


def _coincident_load(seller: Seller, span: Span, day: date, name: str, title: str) -> Term:
    hours = peak_hours(seller, span, day)
    if not len(hours):
        return stated(
            name, math.nan, "MW", lack=f"the NYCA peak loads of {title} (peak_loads file)"
        )
    averaged = int(seller.settings.number("peak_hours_averaged", day))
    loads = counted_loads(seller, hours, day)
    about = (
        f"The mean of its {averaged} highest loads, with add-backs, in the peak hours of {title}"
    )
    lack = f"its load in at least {averaged} peak hours of {title} (site_loads file)"
    load = stated(name, mean_of_highest(loads, averaged), "MW", about, lack)
    if (holes := int(np.isnan(loads).sum())) and not math.isnan(value(load)):
        text = f"{holes} peak hours of {title} have no load on file"
        return load.citing(Provision(text, "MST 5.12.11.1.1", estimate=True))
    return load


def metered_acl(seller: Seller, season: Season) -> Term:
    prior = season.years_before(1)
    return _coincident_load(seller, prior.span, season.first_day, "ACL", str(prior))


def acl(seller: Seller, row: Record) -> Term:
    """As enrolled; else from the Prior Equivalent Capability Period."""
    if row["acl_basis"] == "provisional":
        return enrolled(row, "acl_mw", "Provisional ACL")
    if row["acl_mw"] is not None:
        return enrolled(row, "acl_mw", "ACL")
    return metered_acl(seller, Season.at(row["month"]))


def incremental_mw(seller: Seller, row: Record) -> float:
    """None is allowed before summer 2014, or on top of a Provisional ACL."""
    is_allowed = has_2014_rules(seller, Season.at(row["month"]).first_day)
    return (row["incremental_mw"] or 0) if is_allowed and row["acl_basis"] == "metered" else 0


def net_acl(seller: Seller, row: Record) -> Term:
    load = acl(seller, row)
    if incremental_mw(seller, row):
        load = load + enrolled(row, "incremental_mw", "Incremental ACL")
    if (row["status_change_mw"] or row["status_report"]) and row["status_report"] != "unreported":
        load = load - enrolled(row, "status_change_mw", "Change of Status")
    return greatest(load, 0).named("Net ACL", "MW")


def _is_unverified(seller: Seller, span: Span) -> bool:
    return not any(span.start <= hour < span.end for hour in site_loads(seller))


def _zero(name: str, section: str) -> Term:
    return stated(name, 0, "MW").citing(Provision(NO_VERIFICATION, section, estimate=True))


def _verified_incremental(seller: Seller, season: Season) -> Term:
    """The mean of its two highest months, and of a zero for each month that was not reported."""
    reported, zeros = [], []
    for month in season.months():
        row, name = enrollment(seller, month), f"Monthly ACL, {month}"
        if row is None or not incremental_mw(seller, row):
            continue
        if _is_unverified(seller, month):
            zeros.append(_zero(name, "MST 5.12.11.1.5"))
        else:
            reported.append(_coincident_load(seller, month, season.first_day, name, str(month)))
    unknown = [load for load in reported if math.isnan(value(load))]
    counted = [*(unknown or sorted(reported, key=value)[-2:]), *zeros]
    text = "A month's peak hours are chosen as a Capability Period's are"
    return under(added(counted) / len(counted), text, "MST 5.12.11.1.5", Standing.RECONSTRUCTED)


def verified_acl(seller: Seller, row: Record) -> Term | None:
    """None for an enrollment that needs no verification."""
    season = Season.at(row["month"])
    if incremental_mw(seller, row):
        return _verified_incremental(seller, season).named("Verified ACL", "MW")
    if row["acl_basis"] != "provisional":
        return None
    if _is_unverified(seller, season.span):
        return _zero("Verified ACL", "MST 5.12.11.1.2")
    return _coincident_load(seller, season.span, season.first_day, "Verified ACL", str(season))


def lacks_verification(seller: Seller, row: Record) -> bool:
    """Whether the month's ACL is set to zero for want of data."""
    month = Span.around(row["month"], Grain.MONTH)
    if incremental_mw(seller, row):
        return _is_unverified(seller, month)
    is_provisional = row["acl_basis"] == "provisional"
    return is_provisional and _is_unverified(seller, Season.at(month.start).span)


def highest_load(seller: Seller, row: Record, month: Span) -> Term:
    """As stated; else from its site loads, if they hold every hour of the month."""
    loads = [site_loads(seller).get(hour) for hour in month.hours().tolist()]
    if row["highest_load_mw"] is not None or not all(loads):
        return enrolled(row, "highest_load_mw", "highest hourly load")
    return stated("highest hourly load", max(r["metered_load_mw"] for r in loads if r), "MW")
