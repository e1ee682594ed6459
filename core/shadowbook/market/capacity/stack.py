"""One month's supply: where each of our resources stands, and the market around them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from shadowbook.market.capacity.auction import Awards, SpotOffer, award, lies_in
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.model.tables.market import MITIGATED
from shadowbook.model.words import figure, fold
from shadowbook.rules.capacity import sales
from shadowbook.rules.capacity.demand_curve import Clearing, cleared_at, curve_for
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market, Seller
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import Record, stated, value
from shadowbook.terms.term import Term, greatest


@dataclass(frozen=True)
class Position:
    resource: str
    #: Blank where its zone is not known.
    locality: str
    ucap: Term
    #: Sold before the spot auction and not covered, and sold in it.
    earlier_mw: float
    spot_mw: float
    offers: list[SpotOffer]
    export: Record | None

    @property
    def exported_mw(self) -> float:
        return float(self.export["exported_mw"]) if self.export else 0.0

    @property
    def offered_mw(self) -> float:
        return sum(offer.mw for offer in self.offers)

    @cached_property
    def unsold(self) -> Term:
        """What it has left for the spot auction."""
        gone = stated(f"{self.resource} sold earlier", self.earlier_mw, "MW")
        if self.export:
            gone += stated(f"{self.resource} sold outside the zone", self.exported_mw, "MW")
        return greatest(self.ucap - gone, 0).named(f"{self.resource} unsold", "MW")

    @cached_property
    def unoffered(self) -> Term:
        """A spot sale shows an offer, even where none is on file."""
        shown = stated(f"{self.resource} offered", max(self.offered_mw, self.spot_mw), "MW")
        left = greatest(self.unsold - shown, 0).named(f"{self.resource} not offered", "MW")
        return left if not 0 < value(left) < 1e-6 else left * 0

    def at_price(self, price: float, mw: float) -> list[SpotOffer]:
        return [SpotOffer(self.resource, self.locality, mw, price)] if mw > 1e-6 else []

    @property
    def as_offered(self) -> list[SpotOffer]:
        """With no offer on file, all that is unsold is taken to be offered at no price."""
        return self.offers or self.at_price(0, value(self.unsold))


def _may_have_to_offer(seller: Seller, month: Span) -> bool:
    """One that was rated in the last period is still a seller, though its rating is not in yet."""
    season = Season.at(month.start)
    is_rated = season.shifted(-1) in seller.ratings and season not in seller.ratings
    in_service = seller.resource.in_service(month.first_day)
    return is_rated and in_service and seller.locality(season) in MITIGATED


def _position(seller: Seller, month: Span, offers: Sequence[Record]) -> Position | None:
    season, own = Season.at(month.start), fold(seller.name)
    rows = [row for row in offers if fold(row["resource"] or "") == own]
    export = next(iter(seller.in_month("capacity_exports", month)), None)
    is_seller = seller.rating(season) or _may_have_to_offer(seller, month)
    if not (rows or export or is_seller or sales.sold_mw(seller, month)):
        return None
    earlier = sales.sold_mw(seller, month, "strip", "monthly", "bilateral")
    locality = seller.locality(season) or ""
    return Position(
        seller.name,
        locality,
        qualification(seller, month.first_day).ucap,
        max(earlier - value(sales.ucap_bought(seller, month)), 0),
        sales.sold_mw(seller, month, "spot"),
        [SpotOffer(seller.name, locality, r["offered_mw"], r["offer_price"]) for r in rows],
        export,
    )


class Stack:
    """A locality's supply is all its UCAP, ours too. What no offer covers sells at any price."""

    def __init__(
        self, market: Market, month: Span, supply_mw: Mapping[str, float] | None = None
    ) -> None:
        self.market, self.month, self._typed = market, month, supply_mw or {}
        self._rows = list(market.records.rows("spot_offers").where(month=month.start).records())
        found = (_position(seller.during(month), month, self._rows) for seller in market.sellers)
        self.positions = [position for position in found if position]
        self.curves = {name: curve_for(market, month, name) for name in LOCALITIES}

    @cached_property
    def others(self) -> list[SpotOffer]:
        ours = {fold(position.resource) for position in self.positions}
        rows = [row for row in self._rows if fold(row["resource"] or "") not in ours]
        for row in (row for row in rows if not row["locality"]):
            raise ShadowbookError(
                f"The spot offer of {figure(row['offered_mw'])} MW for {self.month} (row "
                f"{row['row']} of its file) needs a locality, or a resource that is in the book."
            )
        return [SpotOffer("", r["locality"], r["offered_mw"], r["offer_price"]) for r in rows]

    def supply_mw(self, locality: str) -> float:
        return self._typed.get(locality, self.curves[locality].supply_mw)

    @cached_property
    def certain_mw(self) -> dict[str, float]:
        """The supply, less others' offers and all of ours that is yet to be sold here."""
        apart = [(offer.locality, offer.mw) for offer in self.others]
        for one in self.positions:
            unsold = 0 if math.isnan(value(one.unsold)) else value(one.unsold)
            apart.append((one.locality, max(unsold, one.offered_mw) + one.exported_mw))
        certain = {
            name: self.supply_mw(name) - sum(mw for at, mw in apart if lies_in(at, name))
            for name in LOCALITIES
        }
        for name in (name for name, mw in certain.items() if mw < -1e-6):
            raise ShadowbookError(
                f"The {name} supply of {figure(self.supply_mw(name))} MW for {self.month} is "
                f"{figure(-certain[name])} MW less than the offers and unsold UCAP there. It "
                "must count all the UCAP in the locality, whether sold, offered or not."
            )
        return certain

    def clear(
        self, ours: Sequence[SpotOffer], case: str = ""
    ) -> tuple[Awards, dict[str, Clearing]]:
        """Our awards come first. `case` tells its terms from those of another clearing."""
        awards = award(self.curves, self.certain_mw, [*ours, *self.others])
        return awards, cleared_at(self.curves, awards.cleared_mw, case)
