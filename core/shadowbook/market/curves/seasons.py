"""How much more capacity one season has than the other (MST 5.14.1.2.2.3)."""

import math
from statistics import fmean

from shadowbook.market.capacity.auction import lies_in
from shadowbook.market.net_revenue.valuation import model_years
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.rows import Records
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.working import Record, added, stated, under
from shadowbook.terms.term import Term


def _adjustment_mw(changes: list[Record], year: Span, month: Span) -> float:
    """A plant that enters in a year counts in all its months, and one that leaves in none."""
    column = "summer_icap_mw" if Season.at(month.start).is_summer else "winter_icap_mw"
    inside = [change for change in changes if year.start <= change["month"] < year.end]
    last = {change["plant"]: change for change in sorted(inside, key=lambda c: c["month"])}
    adjustment = 0.0
    for plant, change in last.items():
        own = [c for c in inside if c["plant"] == plant]
        past = [c for c in own if c["month"] <= month.start]
        if past:
            was_in = max(past, key=lambda c: c["month"])["change"] == "entry"
        else:
            was_in = min(own, key=lambda c: c["month"])["change"] == "exit"
        adjustment += change[column] * ((change["change"] == "entry") - was_in)
    return adjustment


def seasonal_ratios(records: Records, locality: str, capability_year: int) -> tuple[Term, Term]:
    """Winter to summer, and summer to winter."""
    reported = records.rows("available_capacity").where(locality=locality).records()
    icap = {row["month"]: row["available_mw"] / (1 - row["translation_factor"]) for row in reported}
    changes = list(records.rows("capacity_changes").records())
    changes = [change for change in changes if lies_in(change["locality"], locality)]

    def average(year: Span, season: str) -> Term:
        months = [m for m in year.months() if Season.at(m.start).is_summer == (season == "summer")]
        mw = fmean(icap.get(m.start, math.nan) + _adjustment_mw(changes, year, m) for m in months)
        lack = f"the {locality} capacity for {year.title} (available_capacity file)"
        about = "The average of its months in ICAP terms, after entry and exit"
        return stated(f"{season} capacity, to August {year.last_day.year}", mw, "MW", about, lack)

    years = [(average(y, "winter"), average(y, "summer")) for y in model_years(capability_year)]

    def mean(ratios: list[Term], name: str) -> Term:
        text = "The ratio is the average of the three years' own ratios"
        ratio = under(added(ratios) / len(ratios), text, "MST 5.14.1.2.2.3", Standing.INTERPRETED)
        return ratio.named(name)

    return (
        mean([winter / summer for winter, summer in years], "winter-to-summer ratio"),
        mean([summer / winter for winter, summer in years], "summer-to-winter ratio"),
    )
