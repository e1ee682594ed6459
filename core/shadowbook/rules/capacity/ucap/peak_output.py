"""Resources whose UCAP is their past output at the peak, until May 2024 (MST 5.12.6.2)."""

import math

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Span, hours_of_day
from shadowbook.model.parameters import Standing, all_parameters
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, by_hour
from shadowbook.rules.capacity.ucap.outage_record import INELIGIBLE, NYISOS_FACTOR, outages_in
from shadowbook.rules.capacity.ucap.peak_hours import ranked_hours
from shadowbook.rules.capacity.ucap.storage_record import hourly_injection_limit_mw
from shadowbook.rules.capacity.working import added, assumed, stated, under
from shadowbook.terms.term import Term, clamp, where


def output_mw(seller: Seller, span: Span, hours: Ints) -> Floats:
    """Its output history where that has the hour, else its revenue meter."""
    metered = by_hour(seller.records.rows("meter", span, seller.name), "injection_mwh", hours)
    history = {row["hour_beginning"]: row["net_output_mw"] for row in seller.own("output_history")}
    return np.array([history.get(h, mw) for h, mw in zip(hours.tolist(), metered, strict=True)])


def _weights(seller: Seller, season: Season) -> dict[int, Term]:
    """Each hour's weight, from settings such as peak_weight_6h_summer_13."""
    day, word = season.first_day, "summer" if season.is_summer else "winter"
    if seller.settings.on("intermittent_basis", day) == "unweighted":
        window = "4h"
    else:
        window = "8h" if seller.settings.on("duration_table", day) == "table_2" else "6h"
    names = {hour: f"peak_weight_{window}_{word}_{hour}" for hour in range(24)}
    known = all_parameters()
    return {hour: seller.setting(name, day) for hour, name in names.items() if name in known}


def _derating_for(output: Term, icap: Term) -> Term:
    return where(icap > 0, clamp(1 - output / icap, 0, 1), 0)


def intermittent_derating(seller: Seller, season: Season, icap: Term) -> Term:
    """Mean output in each hour of the window, over the last like period's three peak months."""
    like = season.years_before(1)
    months = [month for month in like.months()[1:4] if not outages_in(seller, month, INELIGIBLE)]
    hours = np.concatenate([np.zeros(0, dtype=np.int64), *(month.hours() for month in months)])
    output = np.minimum(
        output_mw(seller, like.span, hours), hourly_injection_limit_mw(seller, like.span, hours)
    )
    lack = (
        f"the derating factor for {season} (ratings file), or its output in the peak hours of "
        f"{like} (meter or output_history file)"
    )
    weighted, holes = [], 0
    for hour, weight in _weights(seller, season).items():
        values = output[hours_of_day(hours) == hour]
        known = values[~np.isnan(values)]
        holes += len(values) - len(known)
        mean = float(known.mean()) if len(known) else math.nan
        about = f"The mean of {len(known)} hours in the peak months of {like}"
        weighted.append(weight * stated(f"output in hour {hour}", mean, "MW", about, lack))
    figure = under(
        _derating_for(added(weighted).named("peak output", "MW"), icap),
        "Its UCAP is its weighted output in the window, over the last like period's peak months",
        "MST 5.12.6.2",
        Standing.RECONSTRUCTED,
    )
    if holes:
        text = f"{holes} peak hours of {like} have no output on file, and are left out"
        figure = assumed(figure, text, "MST 5.12.6.2", NYISOS_FACTOR)
    return figure


def run_of_river_derating(seller: Seller, season: Season, icap: Term) -> Term:
    """Mean output in the 20 highest load hours of each of the five latest like periods."""
    counted = int(seller.settings.number("peak_hours_averaged", season.first_day))
    wanted = int(seller.settings.number("run_of_river_periods", season.first_day))
    means: list[Term] = []
    like = season
    while len(means) < wanted:
        like = like.years_before(1)
        hours = ranked_hours(seller.market, like.span)[:counted]
        spans = (Span(hour, hour + HOUR_SECONDS) for hour in hours.tolist())
        if any(outages_in(seller, span, INELIGIBLE) for span in spans):
            continue
        if len(hours) < counted:
            mean, what = math.nan, "the NYCA peak loads of past like periods (peak_loads file)"
        else:
            mean = float(output_mw(seller, like.span, hours).mean())
            what = f"its output in the peak hours of {like} (meter or output_history file)"
        lack = f"the derating factor for {season} (ratings file), or {what}"
        about = f"The mean over its {counted} highest NYCA load hours"
        means.append(stated(f"output in {like}", mean, "MW", about, lack))
    return under(
        _derating_for((added(means) / wanted).named("peak output", "MW"), icap),
        "Run-of-river UCAP is its mean output in New York's highest load hours",
        "MST 5.12.6.2",
    )
