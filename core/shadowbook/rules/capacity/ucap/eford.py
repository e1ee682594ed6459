"""EFORd from outage events and operating hours. The formula is NERC's: the tariff has none."""

import math
from collections import Counter

import numpy as np

from shadowbook.model.arrays import runs
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.ucap.outage_record import (
    FORCED,
    edges_of,
    eligible_like_month,
    mw_out,
    outages_in,
    with_assumptions,
)
from shadowbook.rules.capacity.working import stated, under
from shadowbook.terms.term import COMPARED_DECIMALS, Provision, Term

_FIGURES = {
    "SH": ("h", "Service hours"),
    "RSH": ("h", "Reserve shutdown hours"),
    "AH": ("h", "Available hours: service, reserve shutdown, pumping and condensing"),
    "FOH": ("h", "Hours wholly forced out"),
    "EFDH": ("h", "Hours of forced derate, times the share of DMNC that was out"),
    "forced outages": ("", "Unbroken stretches wholly forced out"),
    "starts": ("", "Actual starts"),
    "attempted starts": ("", "Starts, with those that failed"),
}


def _tally(seller: Seller, months: list[Span], season: Season) -> dict[str, float]:
    sums = dict.fromkeys(_FIGURES, 0.0)
    out_until: Counter[float] = Counter()
    for month in months:
        rows = seller.in_month("operating_hours", month)
        if not rows:
            sums["FOH"] += (month.end - month.start) / HOUR_SECONDS
            sums["forced outages"] += not out_until[month.start]
            out_until[month.end] += 1
            continue
        row = rows[0]
        available = row["service_hours"] + row["reserve_shutdown_hours"]
        sums["SH"] += row["service_hours"]
        sums["RSH"] += row["reserve_shutdown_hours"]
        sums["AH"] += available + (row["other_available_hours"] or 0)
        starts = math.nan if row["starts"] is None else row["starts"]
        starts = 0 if math.isnan(starts) and not row["service_hours"] else starts
        sums["starts"] += starts
        sums["attempted starts"] += row["attempted_starts"] or starts

        # An outage is measured against the rating of its own day, where that is on file.
        size = seller.rated(Season.at(month.start), "dmnc_mw") or seller.rated(season, "dmnc_mw")
        forced = outages_in(seller, month, FORCED)
        edges = edges_of(forced, month)
        hours, out = np.diff(edges) / HOUR_SECONDS, mw_out(forced, edges[:-1])
        whole = (out > 0) & (np.round(out - size, COMPARED_DECIMALS) >= 0)
        sums["FOH"] += hours[whole].sum()
        sums["EFDH"] += (hours * out)[~whole].sum() / size if size else 0
        for first, stop in runs(whole):
            # One that runs on from the month before is the same outage.
            sums["forced outages"] += not out_until[edges[first]]
            out_until[edges[stop]] += 1
    return sums


def _eford_over(seller: Seller, months: list[Span], season: Season, title: str) -> Term:
    sums = _tally(seller, months, season)
    lack = f"the starts in {title} (operating_hours file, column starts)"
    year = "".join(f"[{word[:4]}]" for word in title.split() if word[0].isdigit())
    sh, rsh, ah, foh, efdh, outages, starts, attempts = (
        stated(f"{name}{year}", sums[name], facts, f"{about}, in {title}", lack)
        for name, (facts, about) in _FIGURES.items()
    )
    if sums["FOH"] and sums["RSH"] and sums["SH"]:
        waiting = (outages / foh + attempts / rsh).named(f"(1/r + 1/T){year}", "1/h")
        f = (waiting / (waiting + starts / sh)).named(f"f{year}")
    else:
        f = stated(f"f{year}", 1, about="With no FOH, RSH or SH, a forced outage counts in full")
    if not sums["SH"] and not sums["FOH"]:
        return stated(f"EFORd{year}", 0, about=f"It was neither run nor forced out in {title}")
    lost = f * foh + sh / ah * efdh if sums["AH"] else f * foh
    return (lost / (sh + f * foh)).named(f"EFORd{year}")


def _is_short_of_hours(seller: Seller, month: Span) -> bool:
    columns = ("service_hours", "reserve_shutdown_hours", "other_available_hours")
    rows = seller.in_month("operating_hours", month)
    return any(sum(row[c] or 0 for c in columns) < len(month.hours()) - 1 for row in rows)


def eford(seller: Seller, season: Season) -> Term:
    if seller.settings.on("eford_basis", season.first_day) == "twelve_months":
        periods = {"the year before": [*season.shifted(-2).months(), *season.shifted(-1).months()]}
        rule = "Before May 2021, EFORd is taken over twelve months: we use the last twelve"
    else:
        periods = {str(like): like.months() for like in map(season.years_before, (1, 2))}
        rule = "EFORd is the mean of the two latest like Capability Periods"
    used = {
        title: [eligible_like_month(seller, month) for month in months]
        for title, months in periods.items()
    }
    months = [month for part in used.values() for month in part]
    absent = [month for month in months if not seller.in_month("operating_hours", month)]
    if len(absent) == len(months):
        lack = (
            f"the derating factor for {season} (ratings file), or the operating hours of "
            f"{' and '.join(periods)} (operating_hours file)"
        )
        return stated("EFORd", math.nan, lack=lack)
    first, *rest = (_eford_over(seller, part, season, title) for title, part in used.items())
    figure = under((first + rest[0]) / 2 if rest else first, rule, "MST 5.12.6.2")
    figure = under(figure, "EFORd is as NERC defines it", "", Standing.RECONSTRUCTED)
    for wanted, taken in zip((m for part in periods.values() for m in part), months, strict=True):
        if wanted != taken:
            figure = under(
                figure, f"{taken} replaces {wanted}, an ineligible month", "MST 5.12.6.2"
            )
    if not seller.own("outages") and any(_is_short_of_hours(seller, month) for month in months):
        text = "it has no outages on file, so the hours that it was not available are not forced"
        figure = figure.citing(Provision(text, estimate=True))
    return with_assumptions(figure, seller, months, absent)
