"""Where are capacity prices going? Next year's demand curves beside this year's."""

import math
from collections.abc import Iterator
from datetime import date

from shadowbook.market.curves.durations import duration_rows
from shadowbook.market.curves.update import (
    FIRST_SEASONAL_YEAR,
    PER_KW_YEAR,
    Update,
    year_title,
)
from shadowbook.market.net_revenue.plants import peaking_plant
from shadowbook.market.net_revenue.valuation import model_years, operate, year_row
from shadowbook.market.study import (
    LOCALITY,
    NOTE,
    Chart,
    Form,
    Heading,
    Line,
    Row,
    Sheet,
    Study,
    headings,
    lacks_of,
)
from shadowbook.model.market_time import Span, midnight
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.tables.capacity import DEMAND_CURVES, LOCALITIES
from shadowbook.model.words import listed, slug
from shadowbook.rules.capacity.demand_curve import curve_row
from shadowbook.rules.capacity.sales import PER_KW_MONTH
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import added, stated, value
from shadowbook.terms.term import Term

_MONTHS = {"summer": 5, "winter": 11}
_POINTS = ("reference_price", "maximum_price", "zero_crossing")
_CURVES = [
    LOCALITY,
    Heading("season", "Season", Form.TEXT),
    *headings(Form.PRICE, gross_cost="Gross cost", net_revenue="Net revenue"),
    *headings(Form.FINE, escalation="Escalation", ratio="Seasonal ratio", share="Share"),
    *headings(Form.PRICE, reference_price="Reference", maximum_price="Maximum"),
    Heading("last_reference_price", "Last year's", Form.PRICE),
    NOTE,
]
_DURATIONS = [
    Heading("counted_on", "Counted on", Form.TEXT),
    *headings(Form.NUMBER, new_mw="New CRIS (MW)", demand_side_mw="Demand side"),
    *headings(Form.NUMBER, retired_mw="Retired", count_mw="Count"),
    Heading("table", "In force", Form.TEXT),
    NOTE,
]


def _modelled_offset(market: Market, locality: str, year: int, progress: Progress) -> Term:
    """The average of three whole years of the net revenue model, or nothing."""
    years, records = model_years(year), market.records
    span = Span(years[0].start, years[-1].end)
    lack = (
        f"the revenue_offset of {locality} (curve_inputs file), or its peaking plant with prices "
        f"for {span.title}"
    )
    for row in records.rows("peaking_plants").where(locality=locality).records():
        plant = peaking_plant(records, row)
        if len(records.rows("da_lbmp", span, plant.ptid)) < len(span.hours()):
            continue
        valued = operate(records, market.settings, plant, span, progress)
        about = " ".join([f"The net revenue model of {plant.name}.", *valued.notes])
        each = [year_row(valued, one, f"year to August {one.last_day.year}") for one in years]
        parts = [stated(row["period"], row["per_kw_year"], PER_KW_YEAR, about) for row in each]
        return added(parts) / len(parts)
    return stated("net revenue", math.nan, PER_KW_YEAR, lack=lack)


def updates(market: Market, year: int, progress: Progress = silent) -> list[Update]:
    rows = market.records.rows("curve_inputs").where(capability_year=year).records()
    return [
        Update(market, row, lambda place, when: _modelled_offset(market, place, when, progress))
        for row in sorted(rows, key=lambda row: LOCALITIES.index(row["locality"]))
    ]


def _last_years(update: Update, season: str) -> list[float]:
    """The book's curve for the same season a year before, else the one that we hold."""
    market, day = update.market, date(update.year - 1, _MONTHS[season], 1)
    row = curve_row(market, Span.of_month(day), update.locality) or {}
    held = (market.settings.number(f"curve_{slug(update.locality)}_{n}", day) for n in _POINTS)
    return [ours if row.get(n) is None else row[n] for n, ours in zip(_POINTS, held, strict=True)]


def _line(name: str, reference: float, maximum: float, zero: float) -> Iterator[Line]:
    if reference > 0 and not math.isnan(maximum + zero):
        knee = zero - (zero - 1) * max(maximum, reference) / reference
        shares = [100 * share for share in (knee - 0.05, knee, zero, zero + 0.05)]
        yield Line(name, shares, [max(maximum, reference)] * 2 + [0, 0])


def _row(update: Update, season: str) -> Row:
    reference, maximum = update.reference_price(season), update.maximum_price(season)
    last, is_seasonal = _last_years(update, season), update.year >= FIRST_SEASONAL_YEAR
    points = value(reference), value(maximum), value(update.zero_crossing)
    lines = [*_line(year_title(update.year), *points), *_line(year_title(update.year - 1), *last)]
    free = value(update.before_collar(season))
    across = f"{update.locality} supply (% of the requirement)"
    return {
        "locality": update.locality,
        "season": season.title() if is_seasonal else "All year",
        "gross_cost": update.gross_cost,
        "net_revenue": update.offset,
        "escalation": update.escalation,
        "ratio": update.ratios[season if is_seasonal else "winter"],
        "share": update.share(season) if is_seasonal else math.nan,
        "reference_price": reference,
        "maximum_price": maximum,
        "last_reference_price": last[0],
        "note": f"Collared: it would be ${free:.2f}."
        if abs(free - value(reference)) > 0.0051
        else "",
        "working": (reference, maximum),
        "chart": Chart(PER_KW_MONTH, across, lines) if lines else None,
    }


def curve_study(market: Market, year: int, progress: Progress = silent) -> Study:
    seasons = list(_MONTHS)[: 2 if year >= FIRST_SEASONAL_YEAR else 1]
    rows = [
        _row(update, season) for update in updates(market, year, progress) for season in seasons
    ]
    nothing = f"Enter the demand curve inputs for {year_title(year)} to work out its curves."
    curves = Sheet.of("curves", "Curves", _CURVES, rows, nothing)
    uncounted = "Enter the market's duration-limited capacity to count it."
    count = Sheet.of(
        "durations", "Duration-limited MW", _DURATIONS, duration_rows(market, year), uncounted
    )
    prices = [
        f"${row['reference_price']:.2f} in {row['locality']}"
        for row in curves.rows
        if row["season"] != "Winter" and not math.isnan(row["reference_price"])
    ]
    whose = f"The {'summer ' * (len(seasons) - 1)}reference price for {year_title(year)}"
    said = (f"{whose} would be {listed(prices)}." if prices else "", lacks_of(curves))
    notes = [
        "MST 5.14.1.2.2.1 and .3, and 5.12.14.1. The tariff leaves the reference price's formula "
        "to a manual that we do not hold, so ours is reconstructed.",
        "Costs are in $/kW-year, and prices in $/kW-month of ICAP.",
    ]
    answer = " ".join(filter(None, said)) or nothing
    return Study(answer, [curves, count], notes, needs_look=not rows or bool(lacks_of(curves)))


def curve_rows(update: Update) -> Iterator[dict[str, str]]:
    """As rows of the demand curves table. What the update leaves alone carries over."""
    market = update.market
    for season, month in _MONTHS.items():
        days = [date(year, month, 1) for year in (update.year, update.year - 1)]
        filed = [curve_row(market, Span.of_month(day), update.locality) or {} for day in days]
        kept = filed[0] if filed[0].get("month") == midnight(days[0]) else filed[1]
        figures = {name: kept.get(name) for name in DEMAND_CURVES.values}
        figures |= {name: update.row[name] for name in ("peak_load_mw", "requirement")}
        points = update.reference_price(season), update.maximum_price(season), update.zero_crossing
        figures |= dict(zip(_POINTS, map(value, points), strict=True))
        texts = {name: f"{number:.10g}" for name, number in figures.items() if number is not None}
        yield {"month": f"{days[0]:%Y-%m}", "locality": update.locality, **texts}
