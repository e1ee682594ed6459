"""A month's sales: what they earn, what they oblige, and any shortfall (MST 5.14)."""

import math

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.capacity import AUCTIONS
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import Record, added, cell, stated, stepped, under, value
from shadowbook.terms.term import Label, Term, greatest, where

KW_PER_MW = 1000
PER_KW_MONTH = "$/kW-month"


def sold_mw(seller: Seller, month: Span, *auctions: str) -> float:
    """In these auctions; by default, in all."""
    rows = seller.in_month("capacity_sales", month)
    return float(sum(row["ucap_mw"] for row in rows if row["auction"] in (auctions or AUCTIONS)))


@once
def spot_price(seller: Seller, month: Span) -> Term:
    locality = seller.locality(Season.at(month.start))
    if locality is None:
        return stated("spot price", math.nan, PER_KW_MONTH, lack="its zone (resources file)")
    lack = f"the {locality} spot price for {month} (capacity_prices file)"
    row = seller.market.spot_prices.get((month.start, locality))
    return cell("capacity_prices", row, "spot_price", Label("spot price", PER_KW_MONTH, lack=lack))


@once
def _sales(seller: Seller, month: Span) -> list[tuple[str, str, Record | None, Term]]:
    """Each sale's auction, name, row and MW. With none, an empty one for each auction."""
    rows = seller.in_month("capacity_sales", month)
    sales = []
    for auction in AUCTIONS:
        own: list[Record | None] = [row for row in rows if row["auction"] == auction]
        for n, row in enumerate(own if rows else [None], 1):
            name = auction if len(own) < 2 else f"{auction} {n}"
            mw = cell("capacity_sales", row, "ucap_mw", Label(f"{name} UCAP", "MW"), 0)
            sales.append((auction, name, row, mw))
    return sales


@once
def ucap_sold(seller: Seller, month: Span) -> Term:
    return added([mw for *_, mw in _sales(seller, month)]).named("UCAP sold", "MW")


def revenue(seller: Seller, month: Span) -> Term:
    amounts = []
    for auction, name, row, mw in _sales(seller, month):
        if auction == "bilateral":
            continue
        lack = f"the price of its {auction} sale for {month} (capacity_sales file)"
        price = cell(
            "capacity_sales", row, "price", Label(f"{name} price", PER_KW_MONTH, lack=lack)
        )
        if auction == "spot" and row and row["price"] is None:
            text = "A spot sale with no price of its own is paid the clearing price"
            price = under(spot_price(seller, month), text, "MST 5.14.1.1")
        amounts.append(mw * KW_PER_MW * price)
    return added(amounts)


@once
def installed_equivalent(seller: Seller, month: Span) -> Term:
    """The Installed Capacity Equivalent of all the UCAP sold."""
    sold, share = ucap_sold(seller, month), qualification(seller, month.first_day).ucap_share
    if value(share) == 0:
        lack = f"a rating that qualifies it for some UCAP in {month} (ratings file)"
        return stated("ICE", math.nan, "MW", lack=lack)
    text = "The Installed Capacity Equivalent undoes the factor and the derating"
    return under(sold / share, text, "MST 5.12.7", Standing.RECONSTRUCTED).named("ICE", "MW")


@once
def obligation(seller: Seller, month: Span) -> Term:
    step = "capacity_external_step" if seller.is_external else "capacity_step"
    equivalent = installed_equivalent(seller, month)
    return stepped("obligation", equivalent, seller.setting(step, month.first_day))


def _cover(seller: Seller, month: Span) -> Record | None:
    return next(iter(seller.in_month("capacity_purchases", month)), None)


def in_shortfall_steps(seller: Seller, month: Span, excess: Term) -> Term:
    day = month.first_day
    direction = str(seller.settings.on("shortfall_rounding", day))
    return stepped("shortfall", excess, seller.setting("capacity_step", day), direction)


@once
def shortfall(seller: Seller, month: Span, firm_held_mw: float | None = None) -> Term:
    label = Label("UCAP bought", "MW")
    bought = cell("capacity_purchases", _cover(seller, month), "purchased_mw", label, 0)
    uncovered = ucap_sold(seller, month) - bought
    ucap = qualification(seller, month.first_day, firm_held_mw).ucap
    excess = where(uncovered > 0, greatest(uncovered - ucap, 0), 0)
    return in_shortfall_steps(seller, month, excess.named("oversold", "MW"))


def deficiency(seller: Seller, month: Span) -> Term:
    """Negative: it is charged."""
    label, day = Label("‹known before the auction›", "yes/no"), month.first_day
    multiple = where(
        cell("capacity_purchases", _cover(seller, month), "known_before_auction", label, 0),
        seller.setting("capacity_known_multiple", day),
        seller.setting("capacity_deficiency_multiple", day),
    ).named("multiple")
    return -(multiple * spot_price(seller, month) * KW_PER_MW * shortfall(seller, month))
