"""The installed capacity that a resource may offer in a month, and whether it may offer any."""

import math

from shadowbook.model.market_time import Span, clock
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.factors import tests_two_fuels
from shadowbook.rules.capacity.ucap.outage_record import INELIGIBLE, outages_in
from shadowbook.rules.capacity.ucap.scr_loads import enrollment, net_acl
from shadowbook.rules.capacity.ucap.stacking import sustained_mw
from shadowbook.rules.capacity.working import assumed, stated, under, value
from shadowbook.terms.term import Term, greatest, least


@once
def rated_capacity(seller: Seller, season: Season) -> Term:
    icap = seller.rating_term(season, "dmnc_mw", "DMNC", "MW")
    if tests_two_fuels(seller, season):
        alternate = seller.rating_term(season, "alternate_fuel_mw", "alternate fuel test", "MW")
        text = "A dual fuel unit is rated at the higher of its two tests"
        icap = under(greatest(icap, alternate), text, "MST 5.12.8")
    if seller.rating(season) is None or seller.rated(season, "cris_mw") is not None:
        cris = seller.rating_term(season, "cris_mw", "CRIS", "MW")
        icap = under(least(icap, cris), "CRIS limits it", "MST 5.12.1", Standing.RECONSTRUCTED)
    if seller.rated(season, "edr_mw") is not None:
        rights = seller.rating_term(season, "edr_mw", "External-to-ROS rights", "MW")
        rights *= seller.rating_term(season, "edr_availability", "interface's availability")
        text = "The interface's availability reduces the rights, before its own derating"
        icap = under(least(icap, rights), text, "MST 5.12.6.5", Standing.INTERPRETED)
    return icap


def _stacked(seller: Seller, month: Span) -> Term | None:
    season = Season.at(month.start)
    rows = [r for r in seller.own("aggregation_members") if r["capability_period"] == str(season)]
    if not rows:
        return None
    hours = seller.duration_hours(season)
    if hours is None:
        lack = f"the duration that it stacks to in {season} (ratings file, column duration_hours)"
        return stated("stacked", math.nan, "MW", lack=lack)
    members = [
        (row["member_mw"], row["member_hours"])
        for row in rows
        if (row["first_month"] or 0) <= month.start <= (row["last_month"] or math.inf)
    ]
    level, is_proved = sustained_mw(members, hours)
    about = (
        f"The most that its {len(members)} members hold for {hours:g} hours, in whole-hour blocks"
    )
    text = "A time-stacked aggregation qualifies for what the month's members can sustain"
    figure = under(stated("stacked", level, "MW", about), text, "MST 5.12.13", Standing.INTERPRETED)
    text = "the stack is the best that was found, and a slightly better one may exist"
    return figure if is_proved else assumed(figure, text, "MST 5.12.13.2")


def _within_acl(seller: Seller, month: Span, icap: Term) -> Term:
    """A change of status after the sale has a charge of its own, so it lowers nothing here."""
    row = enrollment(seller, month)
    if row and row["status_report"] != "before_sale":
        row = row | {"status_change_mw": None, "status_report": None}
    limit = net_acl(seller, row) if row else None
    if limit is None or math.isnan(value(limit)):
        text = f"with no ACL for {month}, only its rating limits it"
        return assumed(icap, text, "MST 5.12.11.1.1", "its ACL (scr_enrollments file)")
    return under(least(icap, limit), "Its Net ACL limits an SCR", "MST 5.12.11.1.1")


def installed_capacity(seller: Seller, month: Span) -> Term:
    seller = seller.during(month)
    icap = rated_capacity(seller, Season.at(month.start))
    if (stacked := _stacked(seller, month)) is not None:
        icap = least(icap, stacked)
    if seller.resource.type == "scr":
        icap = _within_acl(seller, month, icap)
    return for_whole_month(seller, month, icap).named("ICAP", "MW")


def for_whole_month(seller: Seller, month: Span, figure: Term) -> Term:
    """Marks a figure whose rating begins within the month."""
    since = seller.rated(Season.at(month.start), "from") or 0
    if since <= month.start:
        return figure
    which = "lower rating" if len(seller.ratings_during(month)) > 1 else "rating"
    return assumed(figure, f"its {which} from {clock(since).date()} is taken for the whole month")


def ineligible_in(seller: Seller, month: Span) -> list[Span]:
    """In order. An outage may begin before the month."""
    barred = [Span(o.start, o.end) for o in outages_in(seller, month, INELIGIBLE)]
    return sorted(barred + seller.days_out_of_service(month))


def if_eligible(seller: Seller, month: Span, ucap: Term) -> Term:
    """MST 5.12.1: none in an ineligible state. The month's first day decides."""
    barred, reached = ineligible_in(seller, month), month.start
    for span in barred:
        reached = max(reached, span.end) if span.start <= reached else reached
    if reached > month.start:
        text = (
            "A unit that is mothballed, inactive, retired or not yet in service qualifies for none"
        )
        ucap = under(stated("UCAP while ineligible", 0, "MW"), text, "MST 5.12.1")
    if barred and reached < month.end:
        text = f"it was ineligible for part of {month}, and the first day is taken to decide"
        ucap = assumed(ucap, text, "MST 5.12.1")
    return ucap
