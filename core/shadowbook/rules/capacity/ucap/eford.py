"""EFORd from outage events and operating hours. The formula is NERC's: the tariff has none."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from shadowbook.model.arrays import runs
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.words import figure as in_figures
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.ucap.outage_record import (
    EXCUSED,
    FORCED,
    NYISOS_FACTOR,
    OUTAGE_TYPES,
    SCHEDULED,
    SLACK_HOURS,
    edges_of,
    eligible_like_month,
    mw_out,
    named_months,
    outages_in,
    past_rating,
    too_short_a_record,
    wholly_out,
    with_assumptions,
)
from shadowbook.rules.capacity.working import Record, assumed, stated, under
from shadowbook.terms.term import Term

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


@dataclass
class _Tally:
    sums: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_FIGURES, 0.0))
    #: How many forced outages end at each time: one that begins then is the same outage.
    ends: Counter[float] = field(default_factory=Counter)
    #: Each month's hours that neither record accounts for; negative if both claim them.
    unknown_hours: dict[Span, float] = field(default_factory=dict)
    #: The months with an outage of no GADS type that was taken as full, though below the rating.
    nearly_full: list[Span] = field(default_factory=list)

    def forced_out(self, start: float, end: float) -> None:
        self.sums["FOH"] += (end - start) / HOUR_SECONDS
        self.sums["forced outages"] += not self.ends[start]
        self.ends[end] += 1


def _count_month(tally: _Tally, seller: Seller, row: Record, month: Span, size: float) -> None:
    sums = tally.sums
    available = row["service_hours"] + row["reserve_shutdown_hours"]
    available += row["other_available_hours"] or 0
    starts = row["starts"] if row["starts"] is not None else math.nan if row["service_hours"] else 0
    sums["SH"] += row["service_hours"]
    sums["RSH"] += row["reserve_shutdown_hours"]
    sums["AH"] += available
    sums["starts"] += starts
    sums["attempted starts"] += max(row["attempted_starts"] or starts, starts)

    outages = outages_in(seller, month, FORCED, SCHEDULED, EXCUSED)
    forced, others = ([o for o in outages if (o.kind == FORCED) is it] for it in (True, False))
    edges = edges_of(outages, month)
    times, hours = edges[:-1], np.diff(edges) / HOUR_SECONDS
    full_mw = size * seller.settings.number("full_outage_share", month.first_day)
    whole = wholly_out(forced, times, full_mw)
    if (whole != wholly_out(forced, times, size)).any():
        tally.nearly_full.append(month)
    for first, stop in runs(whole):
        tally.forced_out(edges[first], edges[stop])
    # A derate does not count while a full outage of any kind covers it.
    down = whole | wholly_out(others, times, full_mw)
    shares = np.minimum(mw_out(forced, times) / size, 1) if size else np.zeros(len(times))
    sums["EFDH"] += min((hours * shares)[~down].sum(), available)
    unknown = hours[~down].sum() - available
    if abs(unknown) > SLACK_HOURS:
        tally.unknown_hours[month] = unknown


def _tally(seller: Seller, months: list[Span], season: Season) -> _Tally:
    tally = _Tally()
    for month in months:
        if rows := seller.in_month("operating_hours", month):
            size = past_rating(seller, month, season, "dmnc_mw") or 0
            _count_month(tally, seller, rows[0], month, size)
        else:
            tally.forced_out(month.start, month.end)
    return tally


def _with_doubts(figure: Term, tallies: list[_Tally]) -> Term:
    unknown = {month: n for tally in tallies for month, n in tally.unknown_hours.items()}
    for sign, what in (
        (1, "are in neither its operating hours nor its outages, and are left out"),
        (-1, "are in both its operating hours and its full outages"),
    ):
        if months := [month for month, hours in unknown.items() if hours * sign > 0]:
            hours = in_figures(sum(unknown[month] for month in months) * sign, 1)
            text = f"{hours} hours of {named_months(months)} {what}"
            figure = assumed(figure, text, "MST 5.12.6.2", NYISOS_FACTOR)
    if months := [month for tally in tallies for month in tally.nearly_full]:
        text = (
            f"an outage in {named_months(months)} has no GADS type and is just below its rating, "
            "so it is taken as a full one"
        )
        figure = assumed(figure, text, "MST 5.12.6.2", OUTAGE_TYPES)
    return figure


def _eford_over(sums: dict[str, float], title: str) -> Term:
    lack = f"the starts in {title} (operating_hours file, column starts)"
    year = "".join(f"[{word[:4]}]" for word in title.split() if word[0].isdigit())
    sh, rsh, ah, foh, efdh, outages, starts, attempts = (
        stated(f"{name}{year}", sums[name], unit, f"{about}, in {title}", lack)
        for name, (unit, about) in _FIGURES.items()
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
    what = "the operating hours (operating_hours file) of"
    if (missing := too_short_a_record(seller, season, used, absent, what)) is not None:
        return missing
    tallies = {title: _tally(seller, part, season) for title, part in used.items()}
    first, *rest = (_eford_over(tally.sums, title) for title, tally in tallies.items())
    figure = under((first + rest[0]) / 2 if rest else first, rule, "MST 5.12.6.2")
    figure = under(figure, "EFORd is as NERC defines it", "", Standing.RECONSTRUCTED)
    for wanted, taken in zip((m for part in periods.values() for m in part), months, strict=True):
        if wanted != taken:
            figure = under(
                figure, f"{taken} replaces {wanted}, an ineligible month", "MST 5.12.6.2"
            )
    return with_assumptions(_with_doubts(figure, list(tallies.values())), seller, months, absent)
