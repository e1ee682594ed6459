"""Behind-the-meter net generation sells what is left after its host's load (MST 5.12.6.1)."""

import math

import numpy as np

from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.ucap.peak_hours import mean_of_highest, ranked_hours
from shadowbook.rules.capacity.working import stated, under
from shadowbook.terms.term import Term, greatest, least


def is_behind_the_meter(seller: Seller, season: Season) -> bool:
    return any(seller.rated(season, c) is not None for c in ("injection_limit_mw", "host_load_mw"))


def coincident_host_load(seller: Seller, season: Season) -> Term:
    """As given; else from the top hours of last summer and the winter before it."""
    name = "Average Coincident Host Load"
    if seller.rated(season, "host_load_mw") is not None:
        return seller.rating_term(season, "host_load_mw", name, "MW")
    summer = (season if season.is_summer else season.shifted(-1)).years_before(1)
    winter = summer.shifted(-1)
    top, counted = (
        int(seller.settings.number(setting, season.first_day))
        for setting in ("peak_hours_counted", "peak_hours_averaged")
    )
    hours = ranked_hours(seller.market, Span(winter.span.start, summer.span.end))[:top]
    on_file = {row["hour_beginning"]: row["metered_load_mw"] for row in seller.own("site_loads")}
    loads = np.array([on_file.get(hour, math.nan) for hour in hours.tolist()])
    is_whole = len(hours) == top and not np.isnan(loads).any()
    lack = (
        f"the host load for {season} (ratings file), or its load in the top {top} hours of "
        f"{winter} and {summer} (site_loads and peak_loads files)"
    )
    about = f"The mean of its {counted} highest loads in New York's top {top} hours"
    mean = mean_of_highest(loads, counted) if is_whole else math.nan
    load = stated("metered host load", mean, "MW", about, lack)
    if seller.rated(season, "host_load_adjustment") is not None:
        load = load * seller.rating_term(season, "host_load_adjustment", "weather and growth")
    return load.named(name, "MW")


def net_capacity(seller: Seller, season: Season, factor: Term, derating: Term) -> tuple[Term, Term]:
    """Net-ICAP and Net-UCAP."""
    margin = seller.setting("installed_reserve_margin", season.first_day)
    host = (coincident_host_load(seller, season) * (1 + margin)).named("Adjusted Host Load", "MW")
    dmgc = least(
        seller.rating_term(season, "dmnc_mw", "DMGC", "MW"),
        host + seller.rating_term(season, "injection_limit_mw", "injection limit", "MW"),
    )
    if seller.rated(season, "cris_mw") is not None:
        dmgc = least(dmgc, host + seller.rating_term(season, "cris_mw", "CRIS", "MW"))
    dmgc = dmgc.named("Adjusted DMGC", "MW")
    net_icap = greatest(dmgc - host, 0).named("Net-ICAP", "MW")
    translation = seller.setting("host_load_translation", season.first_day)
    net_ucap = greatest(
        least(dmgc * factor * (1 - derating) - host * (1 - translation), net_icap), 0
    )
    text = "Net-UCAP is the generator's UCAP less its host's load in UCAP terms, up to Net-ICAP"
    return net_icap, under(net_ucap, text, "MST 5.12.6.1, 5.12.6.2", Standing.INTERPRETED)
