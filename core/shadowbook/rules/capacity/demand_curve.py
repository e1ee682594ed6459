"""The ICAP Demand Curves in UCAP terms, and where they clear (MST 5.14.1)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing, all_parameters
from shadowbook.model.tables.capacity import DEMAND_CURVES, LOCALITIES
from shadowbook.model.words import slug
from shadowbook.rules.capacity.sales import PER_KW_MONTH
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import (
    Record,
    cell,
    cents,
    derived,
    lacking,
    setting,
    stated,
    under,
    value,
)
from shadowbook.terms.term import Label, Term, greatest, least, where

#: The locality that holds each of the others.
PARENTS = {"G-J": "NYCA", "NYC": "G-J", "LI": "NYCA"}


@dataclass(frozen=True)
class Curve:
    """All in UCAP terms."""

    locality: str
    requirement_mw: Term
    zero_mw: Term
    reference_price: Term
    maximum_price: Term
    #: The supply that the book expects; NaN if it has none.
    supply_mw: float

    def price_at(self, supply: Term, case: str = "") -> Term:
        slope = self.reference_price / (self.zero_mw - self.requirement_mw)
        slope = slope.named(f"{self.locality} slope", f"{PER_KW_MONTH} a MW")
        line = greatest(slope * (self.zero_mw - supply), 0)
        line = line.named(f"{self.locality} line{case}", PER_KW_MONTH)
        # The maximum is needed only left of the reference point.
        price = where(supply >= self.requirement_mw, line, least(line, self.maximum_price))
        price = price.named(f"height of the {self.locality} curve{case}", PER_KW_MONTH)
        posted = cents(price) / 100
        return derived(
            f"price on the {self.locality} curve{case}", posted, PER_KW_MONTH, "To the cent", price
        )

    def demand_at(self, price: float) -> float:
        """The most MW that it buys at a price above zero. NaN if that is not known."""
        need, zero = value(self.requirement_mw), value(self.zero_mw)
        reference, top = value(self.reference_price), value(self.maximum_price)
        if price > reference and not price <= top:
            return 0.0 if price > top else math.nan
        return zero - (zero - need) * price / reference if reference else 0.0

    @property
    def lacks(self) -> list[str]:
        return lacking(self.zero_mw, self.reference_price)

    def corners(self) -> list[tuple[float, float]]:
        """(MW, price) from left to right, for drawing. With no maximum, from the reference."""
        if self.lacks:
            return []
        need, zero = value(self.requirement_mw), value(self.zero_mw)
        price, top = value(self.reference_price), value(self.maximum_price)
        margin = (zero - need) / 4
        points = [(need, price), (zero, 0.0), (zero + margin, 0.0)]
        if top > price > 0:
            knee = zero - (zero - need) * top / price
            points = [(knee - margin, top), (knee, top), *points]
        return points


def curve_row(market: Market, month: Span, locality: str) -> Record | None:
    since = Season.at(month.start).span.start
    rows = market.records.rows("demand_curves").where(locality=locality).records()
    in_force = (row for row in rows if since <= row["month"] <= month.start)
    return max(in_force, key=lambda row: row["month"], default=None)


def curve_for(market: Market, month: Span, locality: str) -> Curve:
    """The book's own figures, and ours where it has none."""
    row, day = curve_row(market, month, locality), month.first_day

    def figure(column: str) -> Term:
        declared, name = DEMAND_CURVES[column], f"curve_{slug(locality)}_{column}"
        is_held = name in all_parameters() and market.settings.on(name, day) is not None
        if is_held and (row is None or row[column] is None):
            held = setting(market.settings, name, day)
            known = all_parameters()[name]
            return under(held, f"The {locality} curve is one we hold", known.source, known.standing)
        title = f"{locality} {declared.title.lower().removesuffix(' mw')}"
        lack = f"the {title if row else f'{locality} curve'} for {month} (demand_curves file)"
        return cell("demand_curves", row, column, Label(title, declared.unit, lack=lack))

    translation = figure("translation_factor")
    need = figure("peak_load_mw") * figure("requirement") * (1 - translation)
    need = need.named(f"{locality} UCAP requirement", "MW")
    if market.settings.on("demand_curve_translation", day) == "peaking_plant":
        text = "From May 2024, prices are translated by the peaking plant's factors"
        share = figure("peaker_factor") * (1 - figure("peaker_derating"))
        share = under(share, text, "MST 5.14.1.2", Standing.INTERPRETED)
    else:
        text = "Before May 2024, prices are translated by the locality's factor"
        share = under(1 - translation, text, "MST 5.14.1.2", Standing.RECONSTRUCTED)
    return Curve(
        locality,
        need,
        (need * figure("zero_crossing")).named(f"{locality} UCAP at a price of zero", "MW"),
        (figure("reference_price") / share).named(f"{locality} UCAP reference price", PER_KW_MONTH),
        (figure("maximum_price") / share).named(f"{locality} UCAP maximum price", PER_KW_MONTH),
        math.nan if row is None or row["supply_mw"] is None else row["supply_mw"],
    )


@dataclass(frozen=True)
class Clearing:
    curve: Curve
    supply_mw: float
    own_price: Term
    #: A locality never clears below the one that holds it.
    price: Term

    @property
    def set_by_parent(self) -> bool:
        return value(self.price) > value(self.own_price)


def cleared_at(
    curves: Mapping[str, Curve], sold_mw: Mapping[str, float], case: str = ""
) -> dict[str, Clearing]:
    """The prices at which the curves buy these MW. A locality's include those inside it."""
    cleared: dict[str, Clearing] = {}
    for locality in LOCALITIES:
        curve, supply = curves[locality], sold_mw[locality]
        lack = f"the {locality} supply"
        sold = stated(f"{locality} supply{case}", supply, "MW", lack=lack)
        price = own = curve.price_at(sold, case)
        if locality in PARENTS:
            text = "A locality clears no lower than the one that holds it"
            nested = greatest(own, cleared[PARENTS[locality]].price)
            price = under(nested, text, "MST 5.14.1.1", Standing.RECONSTRUCTED)
        cleared[locality] = Clearing(
            curve, supply, own, price.named(f"{locality} price{case}", PER_KW_MONTH)
        )
    return cleared


def clear(market: Market, month: Span, supply_mw: Mapping[str, float]) -> dict[str, Clearing]:
    """The auction in which all supply sells."""
    curves = {locality: curve_for(market, month, locality) for locality in LOCALITIES}
    return cleared_at(
        curves, {name: supply_mw.get(name, c.supply_mw) for name, c in curves.items()}
    )


def nesting_faults(cleared: Mapping[str, Clearing]) -> list[str]:
    faults = []
    for parent in dict.fromkeys(PARENTS.values()):
        inner = [name for name, holder in PARENTS.items() if holder == parent]
        if sum(cleared[name].supply_mw for name in inner) > cleared[parent].supply_mw:
            faults.append(f"The {parent} supply must include that of {' and '.join(inner)}.")
    return faults
