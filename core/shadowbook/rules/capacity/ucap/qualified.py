"""The UCAP that a resource is qualified to sell (MST 5.12.6.2, 5.12.14)."""

import math
from dataclasses import dataclass
from datetime import date

from shadowbook.model.parameters import Standing
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.eford import eford
from shadowbook.rules.capacity.ucap.host_load import is_behind_the_meter, net_capacity
from shadowbook.rules.capacity.ucap.peak_output import intermittent_derating, run_of_river_derating
from shadowbook.rules.capacity.ucap.stacking import sustained_mw
from shadowbook.rules.capacity.ucap.storage_record import unavailability
from shadowbook.rules.capacity.working import stated, stepped, under
from shadowbook.terms.term import Provision, Term, greatest, least, term, where

_ELECTABLE_HOURS = (8, 6, 4, 2)


@dataclass(frozen=True)
class Qualification:
    icap: Term
    factor: Term
    derating: Term
    ucap: Term
    #: The UCAP that one MW of installed capacity makes.
    ucap_share: Term


def _elects_firm_fuel(seller: Seller, season: Season) -> bool:
    in_force = seller.settings.on("firm_fuel_rules", season.first_day) == "on"
    return in_force and seller.rated(season, "firm_mw") is not None


def _tests_two_fuels(seller: Seller, season: Season) -> bool:
    has_test = seller.rated(season, "alternate_fuel_mw") is not None
    return has_test and _elects_firm_fuel(seller, season)


def _stacked(seller: Seller, season: Season) -> Term | None:
    rows = [r for r in seller.own("aggregation_members") if r["capability_period"] == str(season)]
    if not rows:
        return None
    hours = seller.duration_hours(season)
    if hours is None:
        lack = f"the duration that it stacks to in {season} (ratings file, column duration_hours)"
        return stated("stacked", math.nan, "MW", lack=lack)
    level, is_proved = sustained_mw(((r["member_mw"], r["member_hours"]) for r in rows), hours)
    about = f"The most that its {len(rows)} members hold for {hours:g} hours, in whole-hour blocks"
    text = "A time-stacked aggregation qualifies for what it can sustain"
    figure = under(
        stated("stacked", level, "MW", about), text, "MST 5.12.13.2", Standing.INTERPRETED
    )
    if not is_proved:
        text = "the stack is the best that was found, and a slightly better one may exist"
        figure = figure.citing(Provision(text, "MST 5.12.13.2", estimate=True))
    return figure


@once
def installed_capacity(seller: Seller, season: Season) -> Term:
    icap = seller.rating_term(season, "dmnc_mw", "DMNC", "MW")
    if _tests_two_fuels(seller, season):
        alternate = seller.rating_term(season, "alternate_fuel_mw", "alternate fuel test", "MW")
        text = "A dual fuel unit is rated at the higher of its two tests"
        icap = under(greatest(icap, alternate), text, "MST 5.12.8")
    if seller.rating(season) is None or seller.rated(season, "cris_mw") is not None:
        cris = seller.rating_term(season, "cris_mw", "CRIS", "MW")
        icap = under(least(icap, cris), "CRIS limits it", "MST 5.12.1", Standing.RECONSTRUCTED)
    if (stacked := _stacked(seller, season)) is not None:
        icap = least(icap, stacked)
    return icap.named("ICAP", "MW")


def _duration_factor(seller: Seller, season: Season, day: date) -> Term:
    hours = seller.duration_hours(season)
    if hours is None:
        return under(term(1), "With no duration limit, the factor is 100%", "MST 5.12.14")
    elected = next((n for n in _ELECTABLE_HOURS if n <= hours), None)
    if elected is None:
        lack = f"a duration of at least 2 hours for {season} (ratings file, column duration_hours)"
        return stated("Duration Adjustment Factor", math.nan, lack=lack)
    name = f"duration_factor_{seller.settings.on('duration_table', day)}_{elected}h"
    text = "From May 2021 to April 2024, the factor is the Duration Adjustment Factor"
    return under(seller.setting(name, day), text, "MST 5.12.14")


def _blend(seller: Seller, season: Season, held_mw: float | None) -> Term:
    icap = installed_capacity(seller, season)
    firm = least(seller.rating_term(season, "firm_mw", "firm fuel elected", "MW"), icap)
    if _tests_two_fuels(seller, season):
        alternate = seller.rating_term(season, "alternate_fuel_mw", "alternate fuel test", "MW")
        firm = least(firm, least(seller.rating_term(season, "dmnc_mw", "DMNC", "MW"), alternate))
    if held_mw is not None:
        firm = least(firm, stated("firm fuel held", held_mw, "MW"))
    firm = firm.named("firm", "MW")
    weighted = firm * seller.rating_term(season, "firm_factor", "firm factor")
    weighted += (icap - firm) * seller.rating_term(season, "nonfirm_factor", "non-firm factor")
    text = "A partly firm unit's factor is the MW-weighted mean of its two classes"
    return under(where(icap > 0, weighted / icap, 0), text, "MST 5.12.6.2.2")


def _factor(seller: Seller, season: Season, day: date, held_mw: float | None) -> Term:
    basis = seller.settings.on("capacity_factor_basis", day)
    if basis == "none":
        return under(term(1), "Before May 2021 there is no factor", "MST 5.12.14.2")
    if basis == "duration":
        return _duration_factor(seller, season, day)
    is_given = seller.rated(season, "accreditation_factor") is not None
    if _elects_firm_fuel(seller, season) and (held_mw is not None or not is_given):
        return _blend(seller, season, held_mw)
    given = seller.rating_term(season, "accreditation_factor", "Capacity Accreditation Factor")
    return under(given, "From May 2024, the factor is its class's", "MST 5.12.14.2")


@once
def derating_factor(seller: Seller, season: Season) -> Term:
    """As NYISO gave it; else worked out in the way that its type and the date call for."""
    given = seller.rating_term(season, "derating_factor", "derating factor")
    if seller.rating(season) is None or seller.rated(season, "derating_factor") is not None:
        return given
    kind = seller.resource.type
    if kind in ("wind", "solar", "landfill_gas", "run_of_river"):
        if seller.settings.on("intermittent_basis", season.first_day) == "as_given":
            return given
        by_output = run_of_river_derating if kind == "run_of_river" else intermittent_derating
        figure = by_output(seller, season, installed_capacity(seller, season))
    elif seller.is_storage or kind == "der_aggregation":
        figure = unavailability(seller, season)
    elif kind == "scr":
        return given
    else:
        figure = eford(seller, season)
    return figure.named("derating factor")


def qualification(seller: Seller, day: date, firm_held_mw: float | None = None) -> Qualification:
    """For the month that begins on `day`. With `firm_held_mw`, as if no more fuel were firm."""
    return _qualification(seller, seller.market.unchanged_since(day), firm_held_mw)


@once
def _qualification(seller: Seller, day: date, firm_held_mw: float | None) -> Qualification:
    season = Season.of(day)
    factor = _factor(seller, season, day, firm_held_mw).named("factor")
    derating = derating_factor(seller, season)
    if is_behind_the_meter(seller, season):
        icap, unrounded = net_capacity(seller, season, factor, derating)
        share = where(icap > 0, unrounded / icap, 0)
    else:
        icap, share = installed_capacity(seller, season), factor * (1 - derating)
        unrounded = icap * share
    text = "UCAP is rounded down to 0.1 MW"
    unrounded = under(unrounded, text, "MST 5.12.6.2", Standing.RECONSTRUCTED)
    step = seller.setting("capacity_step", day)
    ucap = stepped("UCAP", unrounded.named("unrounded UCAP", "MW"), step)
    return Qualification(icap, factor, derating, ucap, share)
