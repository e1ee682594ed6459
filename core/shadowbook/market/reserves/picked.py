"""At what offer would I have been picked? A day of the reserve and regulation markets."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import median

import numpy as np

from shadowbook.commitment.hourly import is_bid, on_hours
from shadowbook.commitment.offers import PLANNED_TYPES, OfferMaker
from shadowbook.commitment.optimiser.terms import Offer
from shadowbook.market.reserves.clearing import Hour
from shadowbook.market.reserves.requirements import requirements
from shadowbook.market.reserves.suppliers import (
    Supplier,
    masked_suppliers,
    own_supplier,
    region_of,
    without_ours,
)
from shadowbook.market.reserves.tables import award_rows, price_row, requirement_rows, sheets_of
from shadowbook.market.study import Chart, Line, Row, Study
from shadowbook.model.arrays import Floats, locate, pick
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records, Rows
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.words import count, figure, listed
from shadowbook.model.zones import ZONES
from shadowbook.rules.inputs.prices import PRODUCTS
from shadowbook.settlement.hourly_prices import prices_at

#: Each way of clearing: its market, and its scarcity pricing rule.
MARKETS = {
    "da": ("DA", None),
    "rt": ("RT", None),
    "scarcity-a": ("RT", "A"),
    "scarcity-b": ("RT", "B"),
}


@dataclass(frozen=True)
class Question:
    market: str = "da"
    resource: str | None = None
    #: In place of every availability bid of that resource, or of all ours.
    offer_price: float | None = None
    lbmp: float | None = None
    regulation_mw: float | None = None


def _lbmps(records: Records, day: Span, question: Question) -> dict[str, Floats]:
    """Each region's mean over its zones that have a price; with none, the other regions'."""
    if question.lbmp is not None:
        return {region_of(zone): np.full(len(day.hours()), question.lbmp) for zone in ZONES}
    market = MARKETS[question.market][0].lower()
    prices = np.ma.masked_invalid([prices_at(records, day, zone.ptid, market) for zone in ZONES])
    anywhere, regions = prices.mean(axis=0).filled(np.nan), np.array([*map(region_of, ZONES)])
    return {str(r): prices[regions == r].mean(axis=0).filled(anywhere) for r in set(regions)}


def _in_force(bids: Rows, market: str) -> Rows:
    """In real time, an hour with no bid of its own has the Day-Ahead one."""
    own, day_ahead = bids.where(market=market), bids.where(market="DA")
    return Rows.join(bids.table, [own, day_ahead.take(~np.isin(day_ahead.times, own.times))])


def _own_bids(records: Records, day: Span, market: str) -> Iterator[tuple[Resource, Rows]]:
    for resource in (each.on(day.first_day) for each in resources_in(records).values()):
        if resource.type in PLANNED_TYPES and resource.type != "import":
            bids = _in_force(records.rows("bids", day, resource.name), market)
            if len(bids):
                yield resource, on_hours(bids.take(np.argsort(bids.times)), day.hours())


def _ours(
    offers: Sequence[tuple[Resource, Offer]], n: int, question: Question
) -> Iterator[Supplier]:
    for resource, offer in offers:
        unit = resource.zone and own_supplier(resource.name, resource.zone, offer, n)
        if unit and question.offer_price is not None and question.resource in (None, unit.name):
            price = question.offer_price
            unit = replace(
                unit, services={p: replace(a, price=price) for p, a in unit.services.items()}
            )
        if unit:
            yield unit


def _summary(awards: Sequence[Row]) -> Iterator[Row]:
    grouped = defaultdict(list)
    for row in awards:
        grouped[row["resource"], row["product"]].append(row)
    for (resource, product), rows in grouped.items():
        highest = [row["highest_offer"] for row in rows if row["highest_offer"] >= 0]
        yield {
            "resource": resource,
            "product": product,
            "hours_offered": len(rows),
            "hours_picked": sum(row["award_mw"] > 0 for row in rows),
            "hours_open": len(highest),
            "offer": median(row["offer"] for row in rows),
            "highest_offer": median(highest) if highest else math.nan,
            "revenue": sum(row["revenue"] for row in rows),
        }


def reserve_study(
    records: Records, settings: Settings, day: date, question: Question, progress: Progress = silent
) -> Study:
    span, (market, scarcity) = Span.of_day(day), MARKETS[question.market]
    masked, offers = _in_force(records.rows("market_bids", span), market), []
    if np.isnan(
        [masked[f"{product}_price"] for product in PRODUCTS if product != "movement"]
    ).all():
        raise ShadowbookError(
            f"The masked bids of {span.title} offer no reserve or regulation, so there is no "
            "market to clear. Import NYISO's report with all its columns."
        )
    for resource, bids in _own_bids(records, span, market):
        masked = without_ours(masked, bids.take(is_bid(bids)))
        offers.append((resource, OfferMaker(records, resource, settings).offer(bids, as_bid=True)))
    wanted, lbmps = (
        requirements(settings, day, question.regulation_mw),
        _lbmps(records, span, question),
    )
    prices, awards, needs, hours = list[Row](), list[Row](), list[Row](), span.hours()
    cleared = np.isin(hours, masked.times) & ~np.isnan(lbmps["west"])
    if not cleared.any():
        raise ShadowbookError(
            f"The book has no {'real-time' if market == 'RT' else 'Day-Ahead'} LBMPs for the hours "
            f"of {span.title} that have masked bids. Import them, or give an LBMP."
        )
    for n in np.flatnonzero(cleared).tolist():
        progress(n / len(hours), "Clearing reserves")
        time, ours = int(hours[n]), list(_ours(offers, n, question))
        units = [*ours, *masked_suppliers(masked.take(masked.times == time), settings, day)]
        units = [unit.in_real_time() for unit in units] if market == "RT" else units
        hour = Hour(units, wanted, {region: float(price[n]) for region, price in lbmps.items()})
        paid = hour.prices(scarcity, settings.number("scarcity_lbmp", day))
        prices.append(price_row(time, hour, paid))
        needs += requirement_rows(time, hour)
        for place, unit in enumerate(ours):
            if question.resource in (None, unit.name):
                awards += award_rows(time, hour, place, paid)
    whose = question.resource or "Your resources"
    answer = f"{whose} offered no reserve or regulation on {span.title}."
    if awards:
        picked = len({row["hour"] for row in awards if row["award_mw"] > 0})
        answer = (
            f"On {span.title}, {question.resource or 'you'} would have been picked in {picked} of "
            f"{count(len(prices), 'hour')}, and earned {money(sum(r['revenue'] for r in awards))}."
        )
    notes = [
        "ASM 4.8 and 6.5 to 6.8, with the requirements and demand curves of 2005 unless you set "
        "others. The clearing is reconstructed: each hour stands alone, at a fixed LBMP.",
        "Masked bids have no place or response rate, so the Rules page holds ours for them.",
    ]
    notes += ["Regulation is not cleared until you give its target."] * (len(wanted) < 10)
    if unplaced := [r.name for r, offer in offers if offer.services and not r.zone]:
        notes.append(f"{listed(unplaced, most=3)}: left out, for want of a zone.")
    if not cleared.all():
        notes.append(f"{count(int((~cleared).sum()), 'hour')} lack masked bids or an LBMP.")
    if short := max(row["short_mw"] for row in needs):
        notes.append(f"Offers fall up to {figure(short, 0)} MW short, so demand curves set prices.")
    chart = _chart(records, span, prices, market)
    return Study(answer, sheets_of(_summary(awards), awards, prices, needs), notes, [chart])


def _chart(records: Records, day: Span, prices: Sequence[Row], market: str) -> Chart:
    """The Eastern prices, with the one that NYISO posted for spinning reserve."""
    times = np.array([row["hour"] for row in prices])
    titles = {"east_spin": "Spinning", "east_reserve30": "30-minute", "regulation": "Regulation"}
    lines = [
        Line(title, times, [row[key] for row in prices])
        for key, title in titles.items()
        if not math.isnan(prices[0][key])
    ]
    posted = records.rows("da_ancillary", day, ZONES[5].ptid)
    if market == "DA" and len(posted):
        spin = pick(posted["spin"], locate(posted.times, times))
        lines.append(Line("Posted spin", times, spin, is_points=True))
    return Chart("Eastern prices ($/MWh)", "", lines)
