"""Where and how capacity may be sold (MST 5.12.1, 5.12.8). The tariff prices none of these."""

from collections import Counter
from collections.abc import Iterator

from shadowbook.model.market_time import Span, clock
from shadowbook.model.words import figure
from shadowbook.rules.capacity.sales import sold_mw, ucap_bought
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.ucap.factors import fuel_last_lost
from shadowbook.rules.capacity.ucap.installed import ineligible_in
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.working import value
from shadowbook.terms.term import COMPARED_DECIMALS


def _too_small(seller: Seller, month: Span) -> Iterator[str]:
    rated, kind = seller.rated(Season.at(month.start), "dmnc_mw"), seller.resource.type
    if rated is None or kind == "scr" or seller.resource.row.get("exemption") == "municipal":
        return
    is_small = seller.is_storage or kind == "der_aggregation"
    name = "least_storage_capacity_mw" if is_small else "least_capacity_mw"
    if rated < (least := seller.settings.number(name, month.first_day)):
        yield f"It is rated below the {figure(least)} MW that a seller needs (MST 5.12.1)."


def _listed_twice(seller: Seller, month: Span) -> Iterator[str]:
    rows = seller.in_month("capacity_sales", month)
    named = Counter(
        (r["auction"], r["ucap_mw"], r["price"]) for r in rows if r["sold_on"] or r["sale_number"]
    )
    for row in rows:
        sale = (row["auction"], row["ucap_mw"], row["price"])
        if not (row["sold_on"] or row["sale_number"]) and named[sale]:
            yield (
                f"Its {row['auction']} sale of {figure(row['ucap_mw'])} MW is on file both with "
                "and without a date or number. If it is one sale, remove one row."
            )


def _sold_twice(seller: Seller, month: Span) -> Iterator[str]:
    exported = sum(row["exported_mw"] for row in seller.in_month("capacity_exports", month))
    supplied = sold_mw(seller, month) - value(ucap_bought(seller, month))
    over = supplied + exported - value(qualification(seller, month.first_day).ucap)
    if (twice := round(min(over, exported, supplied), COMPARED_DECIMALS)) > 0:
        yield f"{figure(twice)} MW of its UCAP is both sold here and exported (MST 5.12.4)."


def _in_doubt(seller: Seller, month: Span) -> Iterator[str]:
    """What may be a shortfall, though we work out none."""
    if (barred := ineligible_in(seller, month)) and barred[0].start > month.start:
        yield (
            f"It is ineligible for part of the month, from {clock(barred[0].start).date()}, so "
            "NYISO may find a shortfall (MST 5.12.1)."
        )
    if lost := fuel_last_lost(seller, month):
        yield (
            f"It lost firm fuel in {lost}. Record whether that was restored by {month} "
            "(MST 5.12.15)."
        )


def sale_faults(seller: Seller, month: Span) -> Iterator[str]:
    seller, season = seller.during(month), Season.at(month.start)
    if seller.rated(season, "rmr") and sold_mw(seller, month, "strip", "monthly"):
        yield "An RMR generator may offer only in the spot auction (MST 5.12.8)."
    if seller.rated(season, "rmr") and sold_mw(seller, month, "bilateral"):
        yield "An RMR generator may sell bilaterally only if its agreement says so (MST 5.12.8)."
    if seller.rated(season, "edr_mw") is not None and seller.locality(season) != "NYCA":
        yield "Capacity on External-to-ROS rights may not be sold in a Locality (MST 5.12.8)."
    yield from _too_small(seller, month)
    yield from _listed_twice(seller, month)
    yield from _sold_twice(seller, month)
    yield from _in_doubt(seller, month)
