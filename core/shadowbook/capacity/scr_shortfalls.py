"""What a Responsible Interface Party may owe for its SCRs (MST 5.14.2.3, 5.12.12.2)."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shadowbook.capacity.exposure import Exposure, Risk, at_spot
from shadowbook.model.market_time import Span
from shadowbook.model.money import money, to_cents
from shadowbook.rules.capacity.sales import (
    in_shortfall_steps,
    installed_equivalent,
    sold_mw,
    ucap_sold,
)
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.ucap.scr_loads import (
    acl,
    calls_on,
    enrolled,
    enrollment,
    has_2014_rules,
    highest_load,
    incremental_mw,
    lacks_verification,
    net_acl,
    verified_acl,
)
from shadowbook.rules.capacity.working import Record, stated, value
from shadowbook.rules.demand import scr_energy
from shadowbook.rules.facts import Facts
from shadowbook.terms.term import Term, clamp, greatest


def _in_ucap(seller: Seller, month: Span, icap_mw: Term) -> Term:
    share = qualification(seller, month.first_day).ucap_share
    return (icap_mw * share).named("UCAP equivalent", "MW")


def _shortfall(seller: Seller, month: Span, risk: Risk, short: Term, what: str) -> Exposure:
    """`short` is in ICAP terms, and never more than what was sold."""
    capped = clamp(short, 0, installed_equivalent(seller, month)).named("ICAP short", "MW")
    exact = _in_ucap(seller, month, capped)
    mw = in_shortfall_steps(seller, month, exact)
    amount = at_spot(seller, month, "capacity_deficiency_multiple", mw)
    return Exposure(seller.name, month, risk, amount, what, short_mw=(value(exact), value(mw)))


def _unreported_drop(seller: Seller, row: Record, month: Span) -> Term:
    return acl(seller, row) - highest_load(seller, row, month)


def _each_shortfall(seller: Seller, row: Record, month: Span) -> Iterator[Exposure]:
    if (verified := verified_acl(seller, row)) is not None:
        if incremental_mw(seller, row):
            risk, name, claimed = Risk.SCR_INCREMENTAL, "Net ACL", net_acl(seller, row)
        elif has_2014_rules(seller, month.first_day):
            risk, name, claimed = Risk.SCR_PROVISIONAL, "Provisional ACL", acl(seller, row)
        else:
            demand = enrolled(row, "metered_demand_mw", "metered demand")
            risk, name = Risk.SCR_PROVISIONAL, "sale, with its metered demand,"
            claimed = ucap_sold(seller, month) + demand
        what = f"Its {name} is tested against its Verified ACL."
        yield _shortfall(seller, month, risk, claimed - verified, what)
    if row["status_report"] == "unreported":
        what = "A Change of Status went unreported, so its highest load stands for its ACL."
        yield _shortfall(seller, month, Risk.SCR_STATUS, _unreported_drop(seller, row, month), what)
    elif row["status_report"] == "after_sale" or (
        row["status_change_mw"] and not row["status_report"]
    ):
        drop = enrolled(row, "status_change_mw", "Change of Status")
        what = "A Change of Status was not reported before its capacity was sold."
        yield _shortfall(seller, month, Risk.SCR_STATUS, drop, what)


@once
def _greatest_of_three(seller: Seller, season: Season) -> list[Exposure]:
    """For one SCR and one Capability Period, only the greatest of its three charges stands."""
    found = [
        exposure
        for month in season.months()
        if (row := enrollment(seller, month)) and sold_mw(seller, month)
        for exposure in _each_shortfall(seller, row, month)
    ]
    totals: dict[Risk, float] = defaultdict(float)
    mw: dict[Risk, float] = defaultdict(float)
    for exposure in found:
        mw[exposure.risk] += float(np.nan_to_num(exposure.short_mw[0]))
        totals[exposure.risk] += float(np.nan_to_num(exposure.full_cents))
    # One whose amount is missing may be the greatest, so it is never set aside.
    unknown = {exposure.risk for exposure in found if math.isnan(exposure.full_cents)}
    if not totals:
        return []
    top = max(totals, key=lambda risk: (totals[risk], mw[risk]))
    why = f"Set aside: its {top.title} for {season}, {money(totals[top])}, is the greater charge."
    return [e if e.risk in {top, *unknown} else replace(e, set_aside=why) for e in found]


def own_shortfalls(seller: Seller, month: Span) -> list[Exposure]:
    return [e for e in _greatest_of_three(seller, Season.at(month.start)) if e.month == month]


def _sanctions(seller: Seller, row: Record, month: Span) -> Iterator[Exposure]:
    def sanction(risk: Risk, multiple: str, mw: Term, what: str) -> Exposure:
        return Exposure(seller.name, month, risk, at_spot(seller, month, multiple, mw), what)

    multiple = "capacity_sanction_multiple"
    season = (enrollment(seller, each) for each in Season.at(month.start).months())
    missed = any(each["second_test_missed"] for each in season if each)
    if missed and incremental_mw(seller, row):
        increase = enrolled(row, "icap_increase_mw", "ICAP increase")
        what = "It raised its ICAP after the first test, and reported no second test."
        yield sanction(Risk.SCR_SECOND_TEST, multiple, increase, what)
    if missed and row["status_change_mw"]:
        drop = _in_ucap(seller, month, enrolled(row, "status_change_mw", "Change of Status"))
        what = "Its ACL fell after the first test, and it reported no second test."
        yield sanction(Risk.SCR_SECOND_TEST, multiple, drop, what)
    if row["status_report"] == "unreported":
        drop = greatest(_unreported_drop(seller, row, month), 0).named("unreported fall", "MW")
        what = "This is added to the Change of Status shortfall."
        yield sanction(Risk.SCR_UNREPORTED, "scr_unreported_multiple", drop, what)
    if lacks_verification(seller, row) and calls_on(seller, month):
        facts = Facts(seller.during(month).resource, month, seller.records, seller.settings)
        hourly = scr_energy(facts).on(facts.hours)[facts.hours.inside(month)]
        paid = math.nan if np.isnan(hourly).any() else to_cents(hourly).sum() / 100
        lack = "the prices and reductions behind its Special Case Resource energy line"
        amount = greatest(stated("energy payments", paid, "$", lack=lack), 0)
        what = "No verification data is on file, so NYISO may take back its energy payments."
        yield Exposure(seller.name, month, Risk.SCR_ENERGY, amount, what)


def scr_exposures(seller: Seller, month: Span) -> Iterator[Exposure]:
    row = enrollment(seller, month)
    if row is None or not sold_mw(seller, month):
        return
    yield from own_shortfalls(seller, month)
    yield from _sanctions(seller, row, month)
