"""What is a unit worth here? Its net revenue from energy, year by year (MST 5.14.1.2.2.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from shadowbook.commitment.optimiser.joining import joined
from shadowbook.market.net_revenue.plants import Plant, excess_factors
from shadowbook.market.net_revenue.running import (
    Operation,
    commit_day_ahead,
    keep_within,
    start_in_real_time,
)
from shadowbook.market.study import NOTE, Chart, Form, Heading, Line, Row, Sheet, Study, headings
from shadowbook.model.arrays import Flags, Floats, runs
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import HOUR_SECONDS, Span, midnight
from shadowbook.model.money import money
from shadowbook.model.parameters import Settings, Standing
from shadowbook.model.rows import Records
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.words import count, figure
from shadowbook.rules.capacity.sales import KW_PER_MW
from shadowbook.rules.capacity.working import cents, stated, under, value
from shadowbook.settlement.hourly_prices import prices_at

SECTION = "MST 5.14.1.2.2.2"
_YEARS = [
    Heading("period", "Year", Form.TEXT),
    *headings(Form.NUMBER, mwh="MWh", starts="Starts"),
    Heading("net_revenue", "Net revenue", Form.MONEY),
    Heading("per_kw_year", "$/kW-year", Form.PRICE),
    *headings(Form.NUMBER, days="Days", hours="Hours run", real_time_hours="In real time"),
    NOTE,
]
_MOST_NOTES = 8


@dataclass(frozen=True)
class Valuation:
    plant: Plant
    span: Span
    operation: Operation
    #: For each day of the span.
    is_priced: Flags
    mw: float
    min_run_hours: int
    stores: bool
    notes: list[str]


def _prices(records: Records, plant: Plant, span: Span, market: str, notes: list[str]) -> Floats:
    """At its own location or, in a month with no price there, at its zone."""
    places = dict.fromkeys([plant.ptid, *([plant.zone.ptid] if plant.zone else [])])
    parts, at_zone = [], 0
    for _, days in span.by_month():
        found = ((ptid, prices_at(records, days, ptid, market)) for ptid in places)
        blank = plant.ptid, np.full(len(days.hours()), np.nan)
        place, prices = next((each for each in found if not np.isnan(each[1]).all()), blank)
        parts.append(prices)
        at_zone += place != plant.ptid
    if at_zone:
        title = "Day-Ahead" if market == "da" else "real-time"
        notes.append(f"Its zone's {title} price stands for its own in {count(at_zone, 'month')}.")
    return np.concatenate(parts)


def operate(
    records: Records, settings: Settings, plant: Plant, span: Span, progress: Progress = silent
) -> Valuation:
    days, hours, notes = span.days(), span.hours(), list[str]()
    edges = (np.array([*map(midnight, days), span.end]) - span.start) // HOUR_SECONDS
    day_ahead = _prices(records, plant, span, "da", notes)
    is_priced = ~np.isnan(np.add.reduceat(day_ahead, edges[:-1]))
    if not is_priced.any():
        raise ShadowbookError(
            f"The book has no whole day of Day-Ahead prices for {plant.name} in {span.title}. "
            "Import NYISO's damlbmp files."
        )
    real_time = np.full(len(hours), np.nan)
    if plant.starts_in_real_time:
        real_time = _prices(records, plant, span, "rt", notes)
    counted = np.repeat(is_priced, np.diff(edges))
    if not plant.starts_in_real_time:
        notes.append(
            "It is not started in real time: only generators that start in 30 minutes are."
        )
    elif unpriced := int(np.isnan(real_time[counted]).sum()):
        notes.append(f"No real-time start is tried in {count(unpriced, 'hour')} with no price.")
    if plant.at_excess:
        factors = excess_factors(records, plant.zone, hours)
        if bare := int(np.isnan(factors[counted]).sum()):
            notes.append(f"With no level-of-excess factor, {count(bare, 'hour')} keep their price.")
        day_ahead, real_time = (p * np.nan_to_num(factors, nan=1) for p in (day_ahead, real_time))
    rates = np.array([settings.number("schedule_1_injection_rate", day) for day in days])
    if np.isnan(rates[is_priced]).any():
        notes.append("Schedule 1 is left out where schedule_1_injection_rate is not set.")
    fee, operation = np.repeat(np.nan_to_num(rates), np.diff(edges)), Operation.idle(len(hours))
    payback, mw = int(settings.number("payback_hours", span.first_day)), 0.0
    for first, end in runs(is_priced):
        ahead, later = zip(*map(plant.offers, days[first:end]), strict=True)
        stretch = slice(edges[first], edges[end])
        part, report = (
            operation.part(stretch),
            portion(progress, first / len(days), end / len(days)),
        )
        commit_day_ahead(part, ahead, day_ahead[stretch], fee[stretch], report)
        if not np.isnan(real_time[stretch]).all():
            start_in_real_time(part, joined(later), real_time[stretch], fee[stretch], payback)
        mw = max(mw, *(float(offer.uol_mw.max()) for offer in ahead))
    notes += list(plant.notes)[:_MOST_NOTES]
    least, stores = ahead[0].min_run_hours, ahead[0].reservoir is not None
    return Valuation(plant, span, operation, is_priced, mw, least, stores, notes)


def year_row(valued: Valuation, year: Span, title: str) -> Row:
    """Any twelve months, in turn from the earliest. This is where the limit on hours bites."""
    plant, span = valued.plant, valued.span
    inside = Span(max(year.start, span.start), min(year.end, span.end))
    skipped, asked = (inside.first_day - span.first_day).days, len(inside.days())
    days = int(valued.is_priced[skipped : skipped + asked].sum())
    note = f"{count(asked - days, 'day')} of {asked} lack Day-Ahead prices." if days < asked else ""
    if not days:
        return {"period": title, "days": 0, "note": note, "is_partial": True}
    hours = slice(*((edge - span.start) // HOUR_SECONDS for edge in (inside.start, inside.end)))
    run, share = valued.operation.part(hours), days / len(year.days())
    if plant.yearly_hours is not None:
        keep_within(run, int(plant.yearly_hours * share + 1e-9), valued.min_run_hours)
    is_start = np.diff(valued.operation.running.astype(np.int8), prepend=0)[hours] == 1
    about = "Output × LBMP" + " × level-of-excess factor" * plant.at_excess
    energy = stated("Day-Ahead revenue", run.revenue[~run.in_real_time].sum(), "$", about)
    energy += stated("real-time revenue", run.revenue[run.in_real_time].sum(), "$", about)
    energy -= stated("running cost", run.running_cost.sum(), "$", "Fuel, upkeep and allowances")
    energy -= stated("start-up cost", run.start_cost.sum(), "$")
    energy -= stated("Schedule 1", run.schedule_1.sum(), "$")
    text = "It is committed Day-Ahead where a run pays, and then in real time where a start does"
    energy = under(energy, text, SECTION, Standing.RECONSTRUCTED).named("net energy revenue", "$")
    size = stated("capacity", valued.mw * KW_PER_MW, "kW")
    part = stated("share of the year", share, about=f"{days} of {len(year.days())} days")
    adder = stated("ancillary adder", plant.ancillary_adder, "$/kW-year")
    net = (energy + adder * size * part).named("net revenue", "$")
    yearly = (net / size / part).named("net revenue at a yearly rate", "$/kW-year")
    return {
        "period": title,
        "mwh": round(float(run.energy_mw.clip(0).sum()), 3),
        "starts": 0 if valued.stores else int(is_start.sum()),
        "net_revenue": cents(net),
        "per_kw_year": value(yearly),
        "days": days,
        "hours": int(run.running.sum()),
        "real_time_hours": int(run.in_real_time.sum()),
        "note": note or ("Part of a year, scaled up for $/kW-year." if share < 1 else ""),
        "is_partial": days < asked,
        "share": share,
        "working": (yearly,),
    }


def yearly_average(rows: Sequence[Row]) -> float:
    priced = [row for row in rows if row["days"]]
    shares = [row["share"] for row in priced]
    return float(np.average([row["per_kw_year"] for row in priced], weights=shares))


def net_revenue_study(valued: Valuation) -> Study:
    span, run = valued.span, valued.operation
    years = range(span.first_day.year, span.last_day.year + 1)
    rows = [year_row(valued, Span.of_year(year), str(year)) for year in years]
    total = sum(row["net_revenue"] for row in rows if row["days"])
    answer = (
        f"{valued.plant.name}, at {figure(valued.mw, 1)} MW, would have netted {money(total)} over "
        f"{count(int(valued.is_priced.sum()), 'day')}"
    )
    average = yearly_average(rows)
    answer += "." if math.isnan(average) else f": ${average:,.2f} a kW-year."
    if is_partial := any(row["is_partial"] for row in rows):
        answer += f" The book lacks prices for {count(int((~valued.is_priced).sum()), 'more day')}."
    so_far = Line(
        "From energy", span.hours() + HOUR_SECONDS, np.cumsum(run.margin - run.start_cost)
    )
    notes = [
        f"{SECTION}. Its costs are the tariff's. The commitment is reconstructed, and sees prices "
        "in advance, so this is the most that energy could have earned.",
        *valued.notes,
    ]
    chart = Chart("Net revenue so far ($)", "", [so_far])
    return Study(answer, [Sheet.of("years", "Years", _YEARS, rows)], notes, [chart], is_partial)


def model_years(capability_year: int) -> list[Span]:
    """The three Septembers to Augusts behind the update that is posted the November before."""
    return [
        Span.of_days(date(year - 1, 9, 1), date(year, 8, 31))
        for year in range(capability_year - 3, capability_year)
    ]
