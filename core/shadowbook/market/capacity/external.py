"""External CRIS Rights: their allocation, the duty to offer, and the offer cap (MST 5.12.2)."""

import math
from collections.abc import Iterator
from datetime import date

from shadowbook.market.capacity.stack import Stack
from shadowbook.market.study import (
    NOTE,
    RESOURCE,
    Form,
    Heading,
    Row,
    Sheet,
    Study,
    headings,
    lacks_of,
    total_of,
)
from shadowbook.model.money import money
from shadowbook.model.parameters import Settings, Standing
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity import sales
from shadowbook.rules.capacity.sales import KW_PER_MW, PER_KW_MONTH
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.working import Record, cell, setting, stated, under, value
from shadowbook.terms.term import Label, Term, greatest, least

_PRORATION = "MST 5.12.2.3.4"
_DUTIES = [
    RESOURCE,
    *headings(Form.NUMBER, committed_mw="Committed (MW)", covered_mw="Sold or offered"),
    Heading("short_mw", "Short"),
    Heading("charge", "Charge", Form.MONEY),
    *headings(Form.PRICE, highest_offer="Highest offer", offer_cap="Offer cap"),
    NOTE,
]
_ALLOCATION = [
    *headings(Form.TEXT, entity="Entity", season="Season"),
    *headings(Form.NUMBER, requested_mw="Asked (MW)", years="Years", minimum_mw="Minimum"),
    Heading("allocated_mw", "Allocated"),
    NOTE,
]


def _prorated(asked: dict[str, Term], years: dict[str, Term], limit: Term) -> dict[str, Term]:
    """By MW times years. What the formula gives anyone beyond their request goes to the others."""
    if sum(map(value, asked.values())) <= value(limit):
        return {n: under(mw, "All the requests fit", _PRORATION) for n, mw in asked.items()}
    weights = {name: asked[name] * years[name] for name in asked}
    all_weights = stated("Σ MW × years", sum(map(value, weights.values())), about=listed(asked))
    shares = {name: limit * weight / all_weights for name, weight in weights.items()}
    full = {name: asked[name] for name in asked if value(shares[name]) > value(asked[name])}
    if not full:
        return {n: under(mw, "The requests are prorated", _PRORATION) for n, mw in shares.items()}
    text = "No entity gets more than it asked for, and the others share what is left"
    left = limit - stated("met in full", sum(map(value, full.values())), "MW", listed(full))
    rest = _prorated({n: mw for n, mw in asked.items() if n not in full}, years, left)
    return {n: under(mw, text, _PRORATION, Standing.INTERPRETED) for n, mw in (full | rest).items()}


def allocation(requests: list[Record], season: str, settings: Settings, day: date) -> Iterator[Row]:
    rows = {r["entity"]: r for r in requests if r[f"{season}_request_mw"] and r["commitment_years"]}
    longest = setting(settings, "external_cris_years", day)
    asked, years = {}, {}
    for name, row in rows.items():
        asked[name] = cell("cris_requests", row, f"{season}_request_mw", Label("asked", "MW"))
        length = cell("cris_requests", row, "commitment_years", Label("commitment", "years"))
        years[name] = least(length, longest)
    minimum = {name: row[f"{season}_minimum_mw"] or 0 for name, row in rows.items()}
    remaining, dropped = dict(asked), dict[str, Term]()
    while True:
        shares = _prorated(remaining, years, setting(settings, "external_cris_limit", day))
        short = {n: mw for n, mw in shares.items() if value(mw) < minimum[n] - 1e-9}
        if not short:
            break
        dropped |= short
        remaining = {name: mw for name, mw in remaining.items() if name not in short}
    for name in rows:
        share = (shares | dropped)[name].named("its share", "MW")
        too_little = f"Removed: its {figure(value(share), 1)} MW is below its minimum."
        yield {
            "entity": name,
            "season": season.title(),
            "requested_mw": asked[name],
            "years": years[name],
            "minimum_mw": minimum[name],
            "allocated_mw": 0 if name in dropped else share,
            "note": too_little if name in dropped else "",
            "working": (share,),
        }


def _offer_cap(stack: Stack, row: Record) -> tuple[Term, Term]:
    """The cap, and the part of it that needs no external price."""
    lack = f"the NYCA supply for {stack.month} (demand_curves file)"
    supply = stated("all available UCAP", stack.supply_mw("NYCA"), "MW", lack=lack)
    multiple = setting(stack.market.settings, "external_offer_cap_multiple", stack.month.first_day)
    ours = multiple * stack.curves["NYCA"].price_at(supply)
    lack = f"the external_auction_price for {stack.month} (external_cris file)"
    label = Label("external price", PER_KW_MONTH, lack=lack)
    theirs = cell("external_cris", row, "external_auction_price", label)
    theirs -= cell("external_cris", row, "reservation_cost", Label("reservation", PER_KW_MONTH), 0)
    text = "The higher of 1.1 times the curve's price, and the external price less transmission"
    return under(greatest(ours, theirs), text, "MST 5.12.2.4").named(
        "offer cap", PER_KW_MONTH
    ), ours


def _duty(stack: Stack, seller: Seller, row: Record) -> Row:
    month = stack.month
    offers = [o for one in stack.positions if one.resource == seller.name for o in one.offers]
    spot = max(sum(offer.mw for offer in offers), sales.sold_mw(seller, month, "spot"))
    earlier = sales.sold_mw(seller, month, "strip", "monthly", "bilateral")
    covered = stated("sold or offered", earlier + spot, "MW")
    committed = cell("external_cris", row, "committed_mw", Label("committed", "MW"))
    short = greatest(committed - covered, 0).named("short", "MW")
    multiple = setting(stack.market.settings, "external_must_offer_multiple", month.first_day)
    charge = multiple * sales.spot_price(seller, month) * KW_PER_MW * short
    text = "What is committed must be sold or offered in each of its months"
    charge = under(charge, text, "OATT 40.13.11", Standing.RECONSTRUCTED).named("charge", "$")
    highest = max((offer.price for offer in offers), default=math.nan)
    faults = [f"{figure(value(short), 1)} MW is neither sold nor offered."] * (value(short) > 1e-6)
    found: Row = {"working": (charge,)}
    if row["commitment"] == "non_contract":
        cap, at_least = _offer_cap(stack, row)
        found = {"offer_cap": cap, "working": (cap, charge)}
        if value(cap < highest) == 1:
            faults.append("An offer is above the cap.")
        elif offers and math.isnan(value(cap)) and value(at_least >= highest) != 1:
            faults.append("An offer may be above the cap.")
    return found | {
        "resource": seller.name,
        "committed_mw": committed,
        "covered_mw": covered,
        "short_mw": short,
        "charge": charge,
        "highest_offer": highest,
        "note": " ".join(faults),
        "faults": faults,
    }


def external_study(stack: Stack, resource: str | None) -> Study:
    market, month = stack.market, stack.month
    rows = [
        _duty(stack, seller.during(month), row)
        for seller in market.sellers
        if resource in (None, seller.name)
        for row in seller.in_month("external_cris", month)
    ]
    nothing = f"No External CRIS Rights are on file for {month.title}."
    duties = Sheet.of("duties", "Your duties", _DUTIES, rows, nothing)
    requests = list(market.records.rows("cris_requests").records())
    shares = (
        row
        for season in ("summer", "winter")
        for row in allocation(requests, season, market.settings, month.first_day)
    )
    empty = "Enter every entity's request to see how the rights would be shared."
    faults = [f"{row['resource']}: {fault}" for row in rows for fault in row["faults"]]
    if charge := total_of(duties, "charge"):
        faults.append(lacks_of(duties) if math.isnan(charge) else f"{money(charge)} is at risk.")
    met = f"All that is committed for {month.title} is sold or offered, and no offer is over a cap."
    notes = [
        "MST 5.12.2.3 and 5.12.2.4, tariff. The duty to offer and its charge are reconstructed: "
        "they are in OATT Attachment HH, which we do not hold."
    ]
    return Study(
        " ".join(faults) or (met if rows else nothing),
        [duties, Sheet.of("allocation", "Allocation", _ALLOCATION, shares, empty)],
        notes,
        needs_look=bool(faults),
    )
