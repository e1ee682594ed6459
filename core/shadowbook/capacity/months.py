"""Each resource's capacity month by month: qualified against sold, and what a price would earn."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from shadowbook.capacity.sale_limits import sale_faults
from shadowbook.model.market_time import Span
from shadowbook.model.words import figure
from shadowbook.rules.capacity import sales
from shadowbook.rules.capacity.demand_curve import Clearing, clear, nesting_faults
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.qualified import Qualification, qualification
from shadowbook.rules.capacity.working import (
    cents,
    estimated_note,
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
    #: The UCAP that it bought as cover, and what it is short for want of firm fuel.
    bought_mw: float = 0
    fuel_short_mw: float = 0
    #: The limits on sales that it broke.
    faults: tuple[str, ...] = ()

    @property
    def ucap_mw(self) -> float:
        return value(self.qualified.ucap)

    @property
    def estimates(self) -> list[str]:
        return estimates_in(self.qualified.ucap)

    @property
    def note(self) -> str:
        parts = [missing_note(self.lacks), estimated_note(self.qualified.ucap), *self.faults]
        if self.fuel_short_mw > 0:
            short = figure(self.fuel_short_mw)
            parts.append(f"Lost firm fuel leaves it {short} MW short: see the other exposure.")
        return " ".join(filter(None, parts))


def seller_month(seller: Seller, month: Span) -> SellerMonth:
    seller = seller.during(month)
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
        value(sales.ucap_bought(seller, month)),
        value(sales.fuel_shortfall(seller, month)),
        tuple(sale_faults(seller, month)),
    )


def capability_year(month: Span) -> list[Span]:
    season = Season.at(month.start)
    summer = season if season.is_summer else season.shifted(-1)
    return [*summer.months(), *summer.shifted(1).months()]


def _is_offerable(seller: Seller, month: Span) -> bool:
    in_service = len(seller.days_out_of_service(month)) < len(month.days())
    return in_service and bool(seller.ratings_during(month))


def ucap_by_month(sellers: list[Seller], year: list[Span]) -> list[SellerMonth]:
    """The rated or sold months among these, then the first of each other rated period."""
    found = [
        seller_month(seller, each)
        for each in year
        for seller in sellers
        if _is_offerable(seller, each) or sales.sold_mw(seller, each)
    ]
    for seller in sellers:
        firsts = (
            next(filter(seller.ratings_during, season.months()), season.months()[0])
            for season in sorted(seller.ratings, reverse=True)
        )
        found += [seller_month(seller, first) for first in firsts if first not in year]
    return found


@dataclass(frozen=True)
class SpotOffer:
    resource: str
    locality: str
    #: Its UCAP, less what it sold before the spot auction and did not cover.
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
    for seller in (seller.during(month) for seller in sellers):
        if not _is_offerable(seller, month) and not sales.sold_mw(seller, month):
            continue
        locality = seller.locality(season) or ""
        unplaced = stated("price", math.nan, lack="its zone (resources file)")
        price = cleared[locality].price if locality else unplaced
        earlier = sales.sold_mw(seller, month, "strip", "monthly", "bilateral")
        earlier -= min(value(sales.ucap_bought(seller, month)), earlier)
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
