"""What a resource bid, scheduled and declared out in each hour (MST 5.12.7, 5.12.7.2)."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, locate, pick
from shadowbook.model.curves import Curves
from shadowbook.model.rows import Rows
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, by_hour, own_by_hour
from shadowbook.rules.capacity.ucap.outage_record import edges_of, mw_out, outages_of
from shadowbook.terms.term import COMPARED_DECIMALS


@dataclass(frozen=True)
class Offer:
    """One market's bids. The limits are NaN in an hour with no bid."""

    normal_mw: Floats
    emergency_mw: Floats
    #: The upper limit that counts on that date; 0 with no bid.
    limit_mw: Floats
    lower_limit_mw: Floats
    is_flexible: Flags
    prices_reserve: Flags

    @property
    def is_bid(self) -> Flags:
        return ~np.isnan(self.normal_mw)


def firing_allowance_mw(seller: Seller, season: Season) -> float:
    """How far the emergency limit may stand above the normal one and still count."""
    peak = seller.rated(season, "peak_firing_mw") if seller.resource.row.get("fixed_block") else 0
    return float(max(seller.rated(season, "duct_firing_mw") or 0, peak or 0))


def ten_minute_mw(seller: Seller, season: Season) -> float:
    """The 10-minute reserve that it must offer: only east of Central-East (MST 5.12.1.11).

    NaN if its zone is not known.
    """
    zone, exemption = seller.resource.zone, seller.resource.row.get("exemption")
    is_excused = seller.is_external or exemption in ("pre_1999_contract", "district_steam")
    mw = float(seller.rated(season, "ten_minute_mw") or 0)
    if is_excused or not mw:
        return 0.0
    return np.nan if zone is None else mw * zone.is_east


def read_bids(seller: Seller, calendar: Calendar) -> Rows:
    """Only the columns that this resource's duties need: reading is most of the work."""
    columns = ["uol_normal_mw", "uol_emergency_mw"]
    months = [(seller.during(month.span), month.season) for month in calendar.months]
    if any(then.is_storage for then, _ in months):
        columns.append("lower_limit_mw")
    if any(ten_minute_mw(*month) for month in months):
        columns += ["mode", "nonsync_price"]
    return seller.records.rows("bids", calendar.span, seller.name, columns)


def own_lower_limit_mw(seller: Seller, calendar: Calendar) -> Floats:
    """The resource's own in each hour; NaN where its row has none."""
    return own_by_hour(seller.resource, calendar.hours, lambda then: then.row.get("lower_limit_mw"))


def offer_in(seller: Seller, calendar: Calendar, bids: Rows, market: str) -> Offer:
    rows = bids.where(market=market)
    rows = rows.take(np.argsort(rows.times, kind="stable"))
    at = locate(rows.times, calendar.hours)
    normal, emergency = pick(rows["uol_normal_mw"], at), pick(rows["uol_emergency_mw"], at)
    emergency = np.where(np.isnan(emergency), normal, emergency)
    allowance = np.zeros(len(at))
    for month in calendar.months:
        allowance[month.hours] = firing_allowance_mw(seller.during(month.span), month.season)
    gap = np.round(emergency - normal, COMPARED_DECIMALS)
    emergency_counts = ~calendar.counts_normal_limit | ((gap > 0) & (gap <= allowance))
    limit = np.nan_to_num(np.where(emergency_counts, emergency, normal))
    lower = pick(rows["lower_limit_mw"], at)
    lower = np.where(np.isnan(lower) & (at >= 0), own_lower_limit_mw(seller, calendar), lower)
    flexible = np.zeros(len(at), dtype=bool)
    if "mode" in rows:
        modes = rows["mode"]
        flexible = pick((modes == "iso_flexible") | (modes == "self_flexible"), at, False)
    priced = ~np.isnan(pick(rows["nonsync_price"], at))
    return Offer(normal, emergency, limit, lower, flexible, priced)


def bilateral_mw(seller: Seller, calendar: Calendar) -> Floats:
    rows = seller.records.rows("schedules", calendar.span, seller.name, ["bilateral_mw"])
    return by_hour(rows, "bilateral_mw", calendar.hours, 0)


def declared_out_mw(seller: Seller, calendar: Calendar) -> Floats:
    """The most MW that are declared out at one moment of each hour."""
    span = calendar.span
    outages = [o for o in outages_of(seller) if o.start < span.end and o.end > span.start]
    if not outages:
        return np.zeros(len(calendar.hours))
    starts = np.union1d(edges_of(outages, span)[:-1], calendar.hours)
    return np.maximum.reduceat(mw_out(outages, starts), np.searchsorted(starts, calendar.hours))


def priced_within_mw(seller: Seller, calendar: Calendar) -> Floats:
    """The MW of each hour's bid at or below the price that an SRE calls for; NaN with no curve."""
    bids = seller.records.rows("bids", calendar.span, seller.name)
    at = np.full(len(calendar.hours), -1)
    for market in ("DA", "RT"):
        among = np.flatnonzero(bids["market"] == market)
        found = pick(among, locate(bids.times[among], calendar.hours), -1)
        at = np.where(found < 0, at, found)
    curves = Curves.of(bids).take(at)
    most = np.array([seller.settings.number("sre_import_price", day) for day in calendar.dates])
    cheap = curves.prices <= most[calendar.day_of_hour, None]
    mw = np.where(cheap.all(axis=1), np.inf, np.where(cheap, curves.tops, 0).max(axis=1))
    return np.where(at < 0, 0, np.where(curves.exists, mw, np.nan))
