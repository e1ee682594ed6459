"""What a resource bid, scheduled and declared out in each hour (MST 5.12.7, 5.12.7.2)."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, locate, pick
from shadowbook.model.rows import Rows
from shadowbook.rules.capacity.availability.windows import Calendar
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, by_hour, overlapped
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
    """The 10-minute reserve that it must offer: only east of Central-East (MST 5.12.1.11)."""
    zone, exemption = seller.resource.zone, seller.resource.row.get("exemption")
    is_excused = seller.is_external or exemption in ("pre_1999_contract", "district_steam")
    if zone is None or not zone.is_east or is_excused:
        return 0.0
    return float(seller.rated(season, "ten_minute_mw") or 0)


def read_bids(seller: Seller, calendar: Calendar) -> Rows:
    """Only the columns that this resource's duties need: reading is most of the work."""
    columns = ["uol_normal_mw", "uol_emergency_mw"]
    if seller.is_storage:
        columns.append("lower_limit_mw")
    if any(ten_minute_mw(seller, month.season) for month in calendar.months):
        columns += ["mode", "nonsync_price"]
    return seller.records.rows("bids", calendar.span, seller.name, columns)


def offer_in(seller: Seller, calendar: Calendar, bids: Rows, market: str) -> Offer:
    rows = bids.where(market=market)
    rows = rows.take(np.argsort(rows.times, kind="stable"))
    at = locate(rows.times, calendar.hours)
    normal, emergency = pick(rows["uol_normal_mw"], at), pick(rows["uol_emergency_mw"], at)
    emergency = np.where(np.isnan(emergency), normal, emergency)
    allowance = np.zeros(len(at))
    for month in calendar.months:
        allowance[month.hours] = firing_allowance_mw(seller, month.season)
    gap = np.round(emergency - normal, COMPARED_DECIMALS)
    emergency_counts = ~calendar.counts_normal_limit | ((gap > 0) & (gap <= allowance))
    limit = np.nan_to_num(np.where(emergency_counts, emergency, normal))
    lower, usual = pick(rows["lower_limit_mw"], at), seller.resource.row.get("lower_limit_mw")
    if usual is not None:
        lower = np.where(np.isnan(lower) & (at >= 0), usual, lower)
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
    """Every outage that overlaps an hour counts in full for that hour."""
    out = np.zeros(len(calendar.hours))
    for row in seller.own("outages"):
        out[overlapped(calendar.hours, row["start"], row["end"])] += row["outage_mw"]
    return out
