"""Where and how capacity may be sold (MST 5.12.1, 5.12.8). The tariff prices none of these."""

from collections import Counter
from collections.abc import Iterator

from shadowbook.model.market_time import Span
from shadowbook.model.words import figure
from shadowbook.rules.capacity.sales import sold_mw
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller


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
