"""A month's sales: what they earn, what they oblige, and any shortfall (MST 5.14)."""

import math

import numpy as np

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.capacity import AUCTIONS
from shadowbook.model.words import listed
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.installed import if_eligible
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import (
    Record,
    added,
    assumed,
    cell,
    guarded,
    lacking,
    stated,
    stepped,
    under,
    value,
)
from shadowbook.terms.ranges import between
from shadowbook.terms.term import ZERO, Label, Provision, Term, greatest, where

KW_PER_MW = 1000
PER_KW_MONTH = "$/kW-month"


def sold_mw(seller: Seller, month: Span, *auctions: str) -> float:
    """In these auctions; by default, in all."""
    rows = seller.in_month("capacity_sales", month)
    return float(sum(row["ucap_mw"] for row in rows if row["auction"] in (auctions or AUCTIONS)))


@once
def spot_price(seller: Seller, month: Span) -> Term:
    locality = seller.during(month).locality(Season.at(month.start))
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
    """The Installed Capacity Equivalent of the UCAP that it supplies itself."""
    sold, share = ucap_sold(seller, month), qualification(seller, month.first_day).ucap_share
    if _cover(seller, month):
        sold = greatest(sold - ucap_bought(seller, month), 0).named("UCAP supplied", "MW")
        if value(sold) == 0:
            return sold.named("ICE", "MW")
    if value(share) == 0:
        lack = f"a rating that qualifies it for some UCAP in {month} (ratings file)"
        return stated("ICE", math.nan, "MW", lack=lack)
    text = "The Installed Capacity Equivalent undoes the factor and the derating"
    equivalent = under(sold / share, text, "MST 5.12.7", Standing.RECONSTRUCTED)
    return guarded(equivalent.named("ICE", "MW"), "an obligation")


@once
def obligation(seller: Seller, month: Span) -> Term:
    step = "capacity_external_step" if seller.during(month).is_external else "capacity_step"
    equivalent = installed_equivalent(seller, month)
    return stepped("obligation", equivalent, seller.setting(step, month.first_day))


def _cover(seller: Seller, month: Span) -> Record | None:
    return next(iter(seller.in_month("capacity_purchases", month)), None)


def in_shortfall_steps(seller: Seller, month: Span, excess: Term) -> Term:
    day = month.first_day
    direction = str(seller.settings.on("shortfall_rounding", day))
    return stepped("shortfall", excess, seller.setting("capacity_step", day), direction)


def ucap_bought(seller: Seller, month: Span) -> Term:
    label = Label("UCAP bought", "MW")
    return cell("capacity_purchases", _cover(seller, month), "purchased_mw", label, 0)


def oversold(seller: Seller, month: Span, ucap: Term) -> Term:
    """What it sold beyond this UCAP and its purchases."""
    seller, season = seller.during(month), Season.at(month.start)
    if seller.rated(season, "previous_ucap_mw") is not None:
        previous = seller.rating_term(season, "previous_ucap_mw", "previous UCAP", "MW")
        text = "Capacity added on an early test is short by no more than what was added"
        capped = under(
            if_eligible(seller, month, previous), text, "MST 5.12.8", Standing.INTERPRETED
        )
        ucap = greatest(ucap, capped)
    uncovered = ucap_sold(seller, month) - ucap_bought(seller, month)
    return where(uncovered > 0, greatest(uncovered - ucap, 0), 0).named("oversold", "MW")


@once
def shortfall(seller: Seller, month: Span) -> Term:
    """That of the invoice. What lost firm fuel adds has a charge of its own."""
    elected = qualification(seller, month.first_day).as_elected
    return in_shortfall_steps(seller, month, oversold(seller, month, elected))


@once
def fuel_shortfall(seller: Seller, month: Span) -> Term:
    qualified, invoiced = qualification(seller, month.first_day), shortfall(seller, month)
    if qualified.as_fuelled is qualified.as_elected:
        return ZERO
    short = in_shortfall_steps(seller, month, oversold(seller, month, qualified.as_fuelled))
    lack = listed(lacking(invoiced))
    already = stated("shortfall on the invoice", value(invoiced), "MW", lack=lack)
    return greatest(short - already, 0)


def deficiency(seller: Seller, month: Span) -> Term:
    """Negative: it is charged."""
    label, day = Label("‹known before the auction›", "yes/no"), month.first_day
    multiple = where(
        cell("capacity_purchases", _cover(seller, month), "known_before_auction", label, 0),
        seller.setting("capacity_known_multiple", day),
        seller.setting("capacity_deficiency_multiple", day),
    ).named("multiple")
    charged = -(multiple * spot_price(seller, month) * KW_PER_MW * shortfall(seller, month))
    if value(charged) < 0 and not _cover(seller, month):
        why = "no purchase is on file, so none of the shortfall is taken as covered"
        supply = "the UCAP bought as cover, or 0 (capacity_purchases file)"
        doubt = Provision(why, when=np.asarray(True), supply=supply, ranged=True)
        whole = charged.values
        charged = between(charged, lambda _: (whole, whole * 0), doubt)
    if value(fuel_shortfall(seller, month)) != 0:
        text = "its firm fuel shortfall is taken to be billed apart (Capacity page, other exposure)"
        return assumed(charged, text, "MST 5.14.2.3.5")
    return charged
