"""The factor that adjusts installed capacity, and its firm fuel (MST 5.12.14, 5.12.15)."""

import math
from datetime import date

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import all_parameters
from shadowbook.model.words import slug
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller
from shadowbook.rules.capacity.working import Record, assumed, stated, under
from shadowbook.terms.term import Term, least, term, where

_ELECTABLE_HOURS = (8, 6, 4, 2)


def elects_firm_fuel(seller: Seller, season: Season) -> bool:
    in_force = seller.settings.on("firm_fuel_rules", season.first_day) == "on"
    return in_force and seller.rated(season, "firm_mw") is not None


def tests_two_fuels(seller: Seller, season: Season) -> bool:
    has_test = seller.rated(season, "alternate_fuel_mw") is not None
    return has_test and elects_firm_fuel(seller, season)


def fuel_failure(seller: Seller, month: Span) -> Record | None:
    """The worst failure that counts in this month. Fuel not validated counts for its whole year."""
    if seller.settings.on("firm_fuel_rules", month.first_day) != "on":
        return None
    year = Season.at(month.start).capability_year
    rows = [r for r in seller.own("firm_fuel") if Season.at(r["month"]).capability_year == year]
    restored = [r for r in rows if r["fuel_failure"] == "restored" and r["month"] <= month.start]
    standing = [max(restored, key=lambda row: row["month"])] if restored else []
    standing = standing or [row for row in rows if row["fuel_failure"] == "not_validated"]
    lost = [r for r in rows if r["fuel_failure"] == "not_maintained" and r["month"] == month.start]
    return min(
        (*standing, *lost),
        key=lambda row: (row["firm_held_mw"], bool(row["third_party"])),
        default=None,
    )


def fuel_last_lost(seller: Seller, month: Span) -> Span | None:
    """An earlier month of the year in which fuel was not maintained, if no row follows it."""
    season = Season.at(month.start)
    rows = [
        row
        for row in seller.own("firm_fuel")
        if row["fuel_failure"] != "not_validated"
        and row["month"] <= month.start
        and Season.at(row["month"]).capability_year == season.capability_year
    ]
    last = max(rows, key=lambda r: (r["month"], r["fuel_failure"] == "restored"), default=None)
    if last is None or last["fuel_failure"] == "restored" or last["month"] == month.start:
        return None
    return Span.around(last["month"], Grain.MONTH) if elects_firm_fuel(seller, season) else None


def blended_factor(seller: Seller, season: Season, icap: Term, held_mw: float | None) -> Term:
    """With `held_mw`, as if no more fuel were firm."""
    firm = least(seller.rating_term(season, "firm_mw", "firm fuel elected", "MW"), icap)
    if tests_two_fuels(seller, season):
        alternate = seller.rating_term(season, "alternate_fuel_mw", "alternate fuel test", "MW")
        firm = least(firm, least(seller.rating_term(season, "dmnc_mw", "DMNC", "MW"), alternate))
    if held_mw is not None:
        firm = least(firm, stated("firm fuel held", held_mw, "MW"))
    firm = firm.named("firm" if held_mw is None else "firm as held", "MW")
    weighted = firm * seller.rating_term(season, "firm_factor", "firm factor")
    weighted += (icap - firm) * seller.rating_term(season, "nonfirm_factor", "non-firm factor")
    text = "A partly firm unit's factor is the MW-weighted mean of its two classes"
    return under(where(icap > 0, weighted / icap, 0), text, "MST 5.12.6.2.2")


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


def _class_factor(seller: Seller, season: Season, day: date) -> Term | None:
    """The figure that we hold for its class and locality, if we hold one."""
    kind, hours = seller.kind(season), seller.duration_hours(season)
    of = f"storage_{hours:g}h" if kind == "storage" and hours else kind
    name = f"accreditation_{slug(seller.locality(season) or '')}_{of}"
    if name not in all_parameters() or seller.settings.on(name, day) is None:
        return None
    held = seller.setting(name, day)
    if any(own == name and first <= day for own, first, _ in seller.settings.overrides):
        return held
    title = all_parameters()[name].title.rpartition(": ")[2]
    text = f"its rating has no accreditation_factor, so that of {title} is taken at second hand"
    supply = "NYISO's accreditation factor (ratings file, column accreditation_factor)"
    return assumed(held, text, "MST 5.12.14.2", supply)


def factor_of(seller: Seller, day: date, icap: Term) -> Term:
    season, basis = Season.of(day), seller.settings.on("capacity_factor_basis", day)
    if basis == "none":
        return under(term(1), "Before May 2021 there is no factor", "MST 5.12.14.2")
    if basis == "duration":
        return _duration_factor(seller, season, day)
    given = seller.rating_term(season, "accreditation_factor", "Capacity Accreditation Factor")
    if seller.rating(season) and seller.rated(season, "accreditation_factor") is None:
        if elects_firm_fuel(seller, season):
            return blended_factor(seller, season, icap, None)
        if (held := _class_factor(seller, season, day)) is not None:
            given = held
    return under(given, "From May 2024, the factor is its class's", "MST 5.12.14.2")
