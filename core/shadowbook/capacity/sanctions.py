"""The sanctions and shortfalls beyond the daily one (MST 5.12.12, 5.14.2.2, 5.14.2.3.5)."""

import math
from collections.abc import Iterator
from datetime import date

import numpy as np

from shadowbook.capacity.exposure import Exposure, Risk, at_spot
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock, spoken
from shadowbook.model.parameters import Standing
from shadowbook.model.resource import Resource
from shadowbook.model.words import count, figure, listed
from shadowbook.rules.capacity.availability.check import Availability
from shadowbook.rules.capacity.availability.duties import Duty
from shadowbook.rules.capacity.availability.external import dispatched_mw
from shadowbook.rules.capacity.availability.windows import MonthPart
from shadowbook.rules.capacity.sales import (
    fuel_shortfall,
    in_shortfall_steps,
    installed_equivalent,
    obligation,
    sold_mw,
)
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, overlapped
from shadowbook.rules.capacity.ucap.factors import fuel_failure
from shadowbook.rules.capacity.ucap.installed import installed_capacity
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import Record, added, lacking, stated, under
from shadowbook.rules.demand import hourly_rt_lbmp
from shadowbook.rules.facts import Facts
from shadowbook.terms.term import Term, greatest


def _daily_late_rate(seller: Seller, filing: str, prefix: str, day: date) -> Term:
    if filing == "transmission_owner":
        return seller.setting(f"{prefix}_owner", day)
    by_size = seller.setting(f"{prefix}_rate", day) * installed_capacity(seller, Span.of_month(day))
    return greatest(seller.setting(f"{prefix}_floor", day), by_size)


def late_information(seller: Seller, month: Span, today: date | None) -> Iterator[Exposure]:
    """The day on which it arrives is still a late day. One still owed runs up to `today`."""
    day = month.first_day
    for row in seller.own("late_filings"):
        due, filing = clock(row["due_on"]).date(), row["filing"]
        last = today or date.max if row["provided_on"] is None else clock(row["provided_on"]).date()
        is_certification = filing == "capacity_certification"
        start = "late_certification_first_day" if is_certification else "late_filing_first_day"
        first = seller.settings.number(start, day)
        higher = (
            math.inf if is_certification else seller.settings.number("late_filing_higher_day", day)
        )
        late = [(d - due).days for d in month.days() if d <= last and (d - due).days >= first]
        parts = [
            stated(name, days, "days") * _daily_late_rate(seller, filing, prefix, day)
            for name, prefix, days in (
                ("days at the first rate", "late_filing", sum(n < higher for n in late)),
                ("days at the higher rate", "late_filing_higher", sum(n >= higher for n in late)),
            )
            if days
        ]
        if parts:
            what = (
                f"Its {filing.replace('_', ' ')} was due on {due}"
                f"{', and is still owed' if row['provided_on'] is None else ''}: "
                f"late days {late[0]} to {late[-1]} fall in this month."
            )
            yield Exposure(seller.name, month, Risk.LATE_INFORMATION, added(parts), what)


def sre_charge(checked: Availability, part: MonthPart) -> Iterator[Exposure]:
    test, seller = checked.tests.get(Duty.SRE_DELIVERY), checked.position.seller
    if test is None or not test.short_mw[part.hours].any():
        return
    hours = int(checked.position.sre_requests[0][part.hours].sum())
    lack = listed(lacking(installed_equivalent(seller, part.span))) or test.lack
    about = "Its ICE less outages and excused MW, less what it delivered, summed over the requests"
    undelivered = stated("undelivered", test.short_mw[part.hours].sum(), "MWh", about, lack)
    mean = (undelivered / stated("hours of SRE requests", hours, "h")).named("mean short", "MW")
    amount = at_spot(seller, part.span, "capacity_sanction_multiple", mean)
    what = f"It had {count(hours, 'SRE hour')}. A failed one bears this charge alone."
    yield Exposure(seller.name, part.span, Risk.SRE, amount, what)


def _proxy_lbmp(seller: Seller, row: Record, hour: int) -> Term:
    own = seller.resource.on(clock(hour).date())
    ptid = row["proxy_ptid"] or (own.ptid if own.type == "import" else None)
    name = f"LBMP, {spoken(hour, Grain.HOUR)}"
    if ptid is None:
        return stated(name, math.nan, "$/MWh", lack="the proxy bus (capacity_calls, proxy_ptid)")
    proxy = Resource({"resource": seller.name, "type": "import", "ptid": int(ptid)})
    facts = Facts(proxy, Span.around(hour, Grain.DAY), seller.records, seller.settings)
    price = float(hourly_rt_lbmp(facts).on(facts.hours)[facts.hours.starts == hour][0])
    return stated(name, price, "$/MWh", lack=f"the real-time LBMP of PTID {int(ptid)}")


def export_curtailment(checked: Availability, part: MonthPart) -> Iterator[Exposure]:
    seller, hours = checked.position.seller, checked.hours
    calls = seller.declared("capacity_calls", part.span, call="export_curtailment")
    tests = [checked.tests[duty] for duty in (Duty.ENERGY, Duty.SRE_BID) if duty in checked.tests]
    if not len(calls) or not tests:
        return
    short = np.where(checked.under_sre_charge, 0, np.max([t.short_mw for t in tests], axis=0))
    lack = listed(lacking(obligation(seller, part.span)))
    parts: dict[int, Term] = {}
    for row in calls.records():
        touched = overlapped(
            hours, max(row["start"], part.span.start), min(row["end"], part.span.end)
        )
        for hour, mw in zip(hours[touched].tolist(), short[touched].tolist(), strict=True):
            if mw:
                unscheduled = stated(f"short, {spoken(hour, Grain.HOUR)}", mw, "MW", lack=lack)
                parts[hour] = unscheduled * greatest(_proxy_lbmp(seller, row, hour), 0)
    if parts:
        what = f"It was short in {count(len(parts), 'hour')} in which NYISO curtailed exports."
        amount = added(list(parts.values()))
        yield Exposure(seller.name, part.span, Risk.EXPORT_CURTAILMENT, amount, what)


def external_delivery(checked: Availability, part: MonthPart) -> Iterator[Exposure]:
    seller, month = checked.position.seller, part.span
    if not seller.is_external or not sold_mw(seller, month):
        return
    hours, uncharged = checked.hours[part.hours], ~checked.under_sre_charge[part.hours]
    for row in seller.declared("capacity_calls", month, call="delivery_failure").records():
        seconds = np.minimum(hours + HOUR_SECONDS, row["end"]) - np.maximum(hours, row["start"])
        about = "From its last delivery to its next, less any hours under the SRE charge"
        lasted = np.maximum(seconds, 0)[uncharged].sum() / HOUR_SECONDS
        if (delivered := row["delivered_mw"]) is None:
            within = Span(max(row["start"], month.start), min(row["end"], month.end))
            delivered = dispatched_mw(seller, [within])
        lack = "what it delivered (dispatch file, or capacity_calls delivered_mw)"
        missed = installed_equivalent(seller, month) - stated(
            "delivered or excused", delivered + (row["excused_mw"] or 0), "MW", lack=lack
        )
        in_ucap = greatest(missed, 0) * qualification(seller, month.first_day).ucap_share
        mw = in_shortfall_steps(seller, month, in_ucap.named("UCAP not delivered", "MW"))
        amount = at_spot(seller, month, "capacity_deficiency_multiple", mw)
        amount = amount * stated("hours short", lasted, "h", about)
        amount = under(
            amount / stated("hours in the month", len(hours), "h"),
            "The text also divides by 12 months. We do not, since the spot price is monthly",
            "MST 5.14.2.2",
            Standing.INTERPRETED,
        )
        what = f"It lacked transmission to deliver for {figure(lasted, 2)} hours of the month."
        yield Exposure(seller.name, month, Risk.EXTERNAL_DELIVERY, amount, what)


def firm_fuel(seller: Seller, month: Span) -> Iterator[Exposure]:
    """Only what the lost fuel adds: any other shortfall is already the invoice's deficiency."""
    row, season = fuel_failure(seller, month), Season.at(month.start)
    if row is None or not sold_mw(seller, month):
        return
    mw = fuel_shortfall(seller, month)
    if seller.during(month).rated(season, "firm_mw") is None:
        mw = seller.during(month).rating_term(season, "firm_mw", "firm fuel elected", "MW")
    multiple = "firm_fuel_third_party" if row["third_party"] else "capacity_deficiency"
    amount = at_spot(seller, month, f"{multiple}_multiple", mw.named("fuel shortfall", "MW"))
    how = "validated by the deadline" if row["fuel_failure"] == "not_validated" else "maintained"
    what = f"Only {figure(row['firm_held_mw'])} MW of firm fuel was {how}."
    yield Exposure(seller.name, month, Risk.FIRM_FUEL, amount, what)
