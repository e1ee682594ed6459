"""The real-time availability of storage and aggregations (MST 5.12.6.2).

The tariff leaves the formula to a manual that we do not hold, so it is reconstructed.
"""

import math

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, by_hour
from shadowbook.rules.capacity.ucap.outage_record import (
    FORCED,
    INELIGIBLE,
    SCHEDULED,
    edges_of,
    mw_out,
    outages_in,
    with_assumptions,
)
from shadowbook.rules.capacity.working import stated, under
from shadowbook.terms.term import Term, where


def hourly_injection_limit_mw(seller: Seller, span: Span, hours: Ints) -> Floats:
    """What its co-located site could inject in each hour; infinite where no limit is on file."""
    site = seller.resource.row.get("site")
    if not site:
        return np.full(len(hours), np.inf)
    rows = seller.resource.site_limits(seller.records, span)
    return by_hour(rows, "injection_limit_mw", hours, np.inf)


def _month(seller: Seller, month: Span, size: float) -> tuple[float, float] | None:
    """MWh available and MWh expected, or None for a month with no data."""
    bids = seller.records.rows("bids", month, seller.name, ["uol_normal_mw"]).where(market="RT")
    if not len(bids) and not seller.in_month("operating_hours", month):
        return None
    forced, scheduled = outages_in(seller, month, FORCED), outages_in(seller, month, SCHEDULED)
    edges = np.union1d(edges_of([*forced, *scheduled], month), month.hours())
    starts, lengths = edges[:-1], np.diff(edges) / HOUR_SECONDS
    hours = starts.astype(np.int64) // HOUR_SECONDS * HOUR_SECONDS
    expected = np.maximum(size - mw_out(scheduled, starts), 0)
    offered = np.minimum(
        by_hour(bids, "uol_normal_mw", hours, np.inf),
        hourly_injection_limit_mw(seller, month, hours),
    )
    available = np.maximum(np.minimum(expected - mw_out(forced, starts), offered), 0)
    return float(available @ lengths), float(expected @ lengths)


def unavailability(seller: Seller, season: Season) -> Term:
    periods = [season.years_before(1), season.years_before(2)]
    months = [m for like in periods for m in like.months() if not outages_in(seller, m, INELIGIBLE)]
    available = expected = 0.0
    absent = []
    for month in months:
        size = seller.rated(Season.at(month.start), "dmnc_mw") or seller.rated(season, "dmnc_mw")
        found = _month(seller, month, size)
        if found is None:
            absent.append(month)
            found = (0.0, size * (month.end - month.start) / HOUR_SECONDS)
        available, expected = available + found[0], expected + found[1]
    titles = " and ".join(map(str, periods))
    if len(absent) == len(months):
        lack = (
            f"the derating factor for {season} (ratings file), or the operating hours or "
            f"real-time bids of {titles}"
        )
        return stated("unavailability", math.nan, lack=lack)
    about = "The least of its rating less forced outages, its real-time limit and its site's"
    offered = stated("available", available, "MWh", about)
    owed = stated("expected", expected, "MWh", f"Its rating over {titles}, less planned outages")
    figure = under(
        where(owed > 0, 1 - offered / owed, 0),
        "Storage is derated by its real-time availability in the two latest like periods",
        "MST 5.12.6.2",
        Standing.RECONSTRUCTED,
    )
    return with_assumptions(figure, seller, months, absent)
