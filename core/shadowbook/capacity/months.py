"""Each resource's capacity month by month: qualified against sold, and what a price would earn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from shadowbook.model.market_time import Span
from shadowbook.rules.capacity import sales
from shadowbook.rules.capacity.demand_curve import Clearing, clear, nesting_faults
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.qualified import Qualification, qualification
from shadowbook.rules.capacity.working import (
    cents,
    estimates_in,
    lacking,
    missing_note,
    stated,
    value,
)
from shadowbook.terms.term import greatest


@dataclass(frozen=True)
class SellerMonth:
    """NaN is a figure that is not known."""

    resource: str
    month: Span
    locality: str
    qualified: Qualification
    sold_mw: float
    obligation_mw: float
    shortfall_mw: float
    spot_price: float
    revenue_cents: float
    deficiency_cents: float
    lacks: list[str]

    @property
    def ucap_mw(self) -> float:
        return value(self.qualified.ucap)

    @property
    def estimates(self) -> list[str]:
        return estimates_in(self.qualified.ucap)

    @property
    def note(self) -> str:
        estimated = (f"Estimated: {text}." for text in self.estimates)
        return " ".join(filter(None, (missing_note(self.lacks), *estimated)))


def seller_month(seller: Seller, month: Span) -> SellerMonth:
    qualified, sold = qualification(seller, month.first_day), sales.sold_mw(seller, month)
    spot, locality = sales.spot_price(seller, month), seller.locality(Season.at(month.start)) or ""
    if not sold:
        lacks = lacking(qualified.ucap)
        return SellerMonth(
            seller.name, month, locality, qualified, 0, 0, 0, value(spot), 0, 0, lacks
        )
    owed, revenue = sales.obligation(seller, month), sales.revenue(seller, month)
    short = value(sales.shortfall(seller, month))
    charged = cents(sales.deficiency(seller, month)) if short else 0
    return SellerMonth(
        seller.name,
        month,
        locality,
        qualified,
        sold,
        value(owed),
        short,
        value(spot),
        cents(revenue),
        charged,
        lacking(qualified.ucap, owed, spot, revenue),
    )


def capability_year(month: Span) -> list[Span]:
    season = Season.at(month.start)
    summer = season if season.is_summer else season.shifted(-1)
    return [*summer.months(), *summer.shifted(1).months()]


def ucap_by_month(sellers: list[Seller], month: Span) -> list[SellerMonth]:
    """The rated or sold months of a Capability Year, then the first of each other rated period."""
    year = capability_year(month)
    found = [
        seller_month(seller, each)
        for each in year
        for seller in sellers
        if seller.rating(Season.at(each.start)) or sales.sold_mw(seller, each)
    ]
    for seller in sellers:
        firsts = (season.months()[0] for season in sorted(seller.ratings, reverse=True))
        found += [seller_month(seller, first) for first in firsts if first not in year]
    return found


@dataclass(frozen=True)
class SpotOffer:
    resource: str
    locality: str
    #: Its UCAP, less what it sold before the spot auction.
    mw: float
    price: float
    cents: float
    lacks: list[str]


@dataclass(frozen=True)
class SpotEstimate:
    month: Span
    cleared: dict[str, Clearing]
    #: The spot prices on file, to set beside the estimate.
    posted: dict[str, float]
    offers: list[SpotOffer]
    faults: list[str]

    @property
    def revenue_cents(self) -> int | None:
        """None if there is no offer, or any cannot be priced."""
        total = sum(offer.cents for offer in self.offers)
        return int(total) if self.offers and not math.isnan(total) else None


def spot_estimate(
    market: Market, sellers: list[Seller], month: Span, supply_mw: Mapping[str, float]
) -> SpotEstimate:
    cleared, season, offers = clear(market, month, supply_mw), Season.at(month.start), []
    for seller in sellers:
        if not seller.rating(season) and not sales.sold_mw(seller, month):
            continue
        locality = seller.locality(season) or ""
        unplaced = stated("price", math.nan, lack="its zone (resources file)")
        price = cleared[locality].price if locality else unplaced
        earlier = sales.sold_mw(seller, month, "strip", "monthly", "bilateral")
        mw = greatest(qualification(seller, month.first_day).ucap - earlier, 0)
        earned = mw * sales.KW_PER_MW * price
        offers.append(
            SpotOffer(
                seller.name, locality, value(mw), value(price), cents(earned), lacking(earned)
            )
        )
    posted = {
        locality: row["spot_price"]
        for (start, locality), row in market.spot_prices.items()
        if start == month.start and row["spot_price"] is not None
    }
    return SpotEstimate(month, cleared, posted, offers, nesting_faults(cleared))
