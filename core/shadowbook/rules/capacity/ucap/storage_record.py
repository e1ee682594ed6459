"""The real-time availability of storage and aggregations (MST 5.12.6.2).

The tariff leaves the formula to a manual that we do not hold, so it is reconstructed.
"""

import math

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.rows import Rows
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, by_hour
from shadowbook.rules.capacity.ucap.outage_record import (
    EXCUSED,
    FORCED,
    INELIGIBLE,
    NYISOS_FACTOR,
    SCHEDULED,
    SLACK_HOURS,
    Outage,
    edges_of,
    mw_out,
    named_months,
    outages_in,
    past_rating,
    too_short_a_record,
    wholly_out,
    with_assumptions,
)
from shadowbook.rules.capacity.working import assumed, stated, under
from shadowbook.terms.term import Term, where


def hourly_injection_limit_mw(seller: Seller, span: Span, hours: Ints) -> Floats:
    """What its co-located site could inject in each hour; infinite where no limit is on file."""
    site = seller.resource.row.get("site")
    if not site:
        return np.full(len(hours), np.inf)
    rows = seller.resource.site_limits(seller.records, span)
    return by_hour(rows, "injection_limit_mw", hours, np.inf)


def _month(
    seller: Seller, month: Span, bids: Rows, dmnc: float, size: float
) -> tuple[float, float]:
    """MWh available and MWh expected. An outage first takes any DMNC above its CRIS."""
    forced, scheduled = outages_in(seller, month, FORCED), outages_in(seller, month, SCHEDULED)
    excused = outages_in(seller, month, EXCUSED)
    edges = np.union1d(edges_of([*forced, *scheduled, *excused], month), month.hours())
    starts, lengths = edges[:-1], np.diff(edges) / HOUR_SECONDS
    hours = starts.astype(np.int64) // HOUR_SECONDS * HOUR_SECONDS

    def left_by(outages: list[Outage]) -> Floats:
        left = np.clip(dmnc - mw_out(outages, starts), 0, size)
        return np.where(wholly_out(outages, starts, dmnc), 0, left)

    offered = np.minimum(
        by_hour(bids, "uol_normal_mw", hours, np.inf),
        hourly_injection_limit_mw(seller, month, hours),
    )
    available = np.clip(offered, 0, left_by([*scheduled, *excused, *forced]))
    return float(available @ lengths), float(left_by([*scheduled, *excused]) @ lengths)


def _is_accounted_for(seller: Seller, month: Span, dmnc: float) -> bool:
    """Whether its operating hours and its full outages fill the month."""
    outages = outages_in(seller, month, FORCED, SCHEDULED, EXCUSED)
    edges = edges_of(outages, month)
    up = np.diff(edges)[~wholly_out(outages, edges[:-1], dmnc)].sum() / HOUR_SECONDS
    columns = ("service_hours", "reserve_shutdown_hours", "other_available_hours")
    rows = seller.in_month("operating_hours", month)
    return bool(rows) and bool(up - sum(rows[0][c] or 0 for c in columns) <= SLACK_HOURS)


def unavailability(seller: Seller, season: Season) -> Term:
    periods = {
        str(like): [m for m in like.months() if not outages_in(seller, m, INELIGIBLE)]
        for like in map(season.years_before, (1, 2))
    }
    months = [month for part in periods.values() for month in part]
    available = expected = 0.0
    absent, thin = [], []
    for month in months:
        dmnc, cris = (past_rating(seller, month, season, c) for c in ("dmnc_mw", "cris_mw"))
        size = min(dmnc or 0, math.inf if cris is None else cris)
        bids = seller.records.rows("bids", month, seller.name, ["uol_normal_mw"]).where(market="RT")
        has_hours = seller.in_month("operating_hours", month)
        if len(bids) or has_hours:
            found = _month(seller, month, bids, dmnc or 0, size)
            if len(bids) < len(month.hours()) and not _is_accounted_for(seller, month, dmnc or 0):
                thin.append(month)
        else:
            absent.append(month)
            found = (0.0, size * (month.end - month.start) / HOUR_SECONDS)
        available, expected = available + found[0], expected + found[1]
    counted = {title: part for title, part in periods.items() if part}
    if not counted:
        return seller.rating_term(season, "derating_factor", "derating factor")
    what = "the operating hours or real-time bids of"
    if (missing := too_short_a_record(seller, season, counted, absent, what)) is not None:
        return missing
    about = "The least of its rating less forced outages, its real-time limit and its site's"
    offered = stated("available", available, "MWh", about)
    about = f"The lesser of DMNC and CRIS over {' and '.join(periods)}, less planned outages"
    owed = stated("expected", expected, "MWh", about)
    figure = under(
        where(owed > 0, 1 - offered / owed, 0),
        "Storage is derated by its real-time availability in the two latest like periods",
        "MST 5.12.6.2",
        Standing.RECONSTRUCTED,
    )
    if thin:
        text = (
            f"hours of {named_months(thin)} with no real-time bid or operating record are taken "
            "as available"
        )
        figure = assumed(figure, text, "MST 5.12.6.2", NYISOS_FACTOR)
    return with_assumptions(figure, seller, months, absent)
