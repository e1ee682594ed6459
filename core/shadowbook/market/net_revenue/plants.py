"""What is valued: a peaking plant of the tariff's kind, or one of the book's resources."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from shadowbook.commitment.cost_curve import build_curve
from shadowbook.commitment.fuel import Fuels
from shadowbook.commitment.offers import OfferMaker
from shadowbook.commitment.optimiser.terms import Offer
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.curves import Curves
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import DAY_SECONDS, Span, hours_of_day, utc_offsets
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.tables.costs import HEAT_RATES
from shadowbook.model.tables.resources import type_title
from shadowbook.model.zones import Zone, find_zone
from shadowbook.rules.capacity.working import Record

VALUED_TYPES = ("generator", "storage", "landfill_gas", "import")
#: NYISO's real-time commitment starts no unit that needs longer.
_LONGEST_START_MINUTES = 30
_FROM_FUEL = "Its costs come from its heat rates, on days that have a fuel price."
_FROM_BIDS = "Its costs come from its bids, and a day with none takes the nearest day's."


@dataclass(frozen=True)
class Plant:
    name: str
    ptid: int
    zone: Zone | None
    #: Its energy offer at cost on a day, for Day-Ahead and for real time.
    offers: Callable[[date], tuple[Offer, Offer]]
    #: What was assumed, once its offers have been made.
    notes: dict[str, None]
    starts_in_real_time: bool
    at_excess: bool = False
    yearly_hours: float | None = None
    ancillary_adder: float = 0.0


def _block(hours: int, mw: float, hourly_cost: float, start_cost: float, min_run: int) -> Offer:
    ones = np.ones(hours)
    curves = Curves(ones[:, None] * mw, ones[:, None] * hourly_cost / mw)
    costs, free = (ones * hourly_cost, ones * start_cost), ones * np.nan
    limits = ones > 0, ones * mw, ones * mw
    return Offer(*limits, *costs, curves, ones * np.inf, free, free, min_run_hours=min_run)


def peaking_plant(records: Records, row: Record) -> Plant:
    """It burns each day's own fuel, at a premium in real time (MST 5.14.1.2.2.2)."""
    name, mw, zone = row["plant"], row["output_mw"], find_zone(row["zone"])
    assert zone is not None
    burnt = {column.name: row.get(column.name) for column in HEAT_RATES.columns}
    burnt |= {"resource": name, "min_gen_mw": mw, "min_gen_heat_rate": row["heat_rate"]}
    fuels, notes = Fuels(records, burnt), dict[str, None]()
    min_run = max(int(np.ceil(row["min_run_hours"] or 1)), 1)

    def offers(day: date) -> tuple[Offer, Offer]:
        if (burn := fuels.on(day, 0)) is None:
            fuel = row["fuel"] or "fuel"
            raise ShadowbookError(f"{name} has no price of {fuel} for {day}. Import fuel prices.")
        notes.update(dict.fromkeys(burn.notes))
        dearer = burn.inputs.fuel_price * (1 + (row["real_time_premium"] or 0))
        hours = len(Span.of_day(day).hours())
        day_ahead, real_time = (
            _block(hours, mw, curve.min_gen_cost, curve.startup_cost, min_run)
            for curve in map(build_curve, (burn.inputs, replace(burn.inputs, fuel_price=dearer)))
        )
        return day_ahead, real_time

    limits = row["yearly_hours"], row["ancillary_adder"] or 0.0
    return Plant(name, zone.ptid, zone, offers, notes, True, True, *limits)


def own_plant(records: Records, settings: Settings, resource: Resource, span: Span) -> Plant:
    """At the planner's costs: heat rates and fuel prices where the book has them, else bids."""
    if resource.type not in VALUED_TYPES:
        raise ShadowbookError(
            f"{resource.name} is of type {type_title(resource.type)}. The net revenue model values "
            "what runs when it chooses: generators, storage, landfill gas and imports."
        )
    costs = UnitCosts(records, resource, settings, span, later=True, lag_days=0)
    maker = OfferMaker(records, resource, settings)

    def offers(day: date) -> tuple[Offer, Offer]:
        offer, burn = replace(maker.at_cost(costs.required(day)), services={}), costs.burn(day)
        said = [_FROM_FUEL, *burn.notes] if burn else [_FROM_BIDS]
        said += ["It is left off in hours with no bid or a full outage."] * (
            not offer.offered.all()
        )
        maker.notes.update(dict.fromkeys(said))
        return offer, offer

    is_quick = (resource.row.get("startup_minutes") or 0) <= _LONGEST_START_MINUTES
    starts = is_quick and resource.type == "generator"
    if starts and resource.row.get("startup_minutes") is None:
        maker.notes["With no startup_minutes, it is taken to start within 30 minutes."] = None
    return Plant(resource.name, resource.ptid, resource.zone, offers, maker.notes, starts)


def excess_factors(records: Records, zone: Zone | None, hours: Ints) -> Floats:
    """The level-of-excess factor of each hour; NaN where none is on file."""
    local, hour = hours + utc_offsets(hours), hours_of_day(hours)
    month = local.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) % 12 + 1
    is_weekday = (local // DAY_SECONDS + 3) % 7 < 5  # the first of January 1970 was a Thursday
    covers = []
    for row in records.rows("excess_factors").records():
        if zone is None or find_zone(row["zone"]) != zone:
            continue
        first, last = row["first_hour"] or 0, 23 if row["last_hour"] is None else row["last_hour"]
        covered = (hour - first) % 24 <= (last - first) % 24
        covered &= is_weekday | (not row["weekdays_only"])
        covered &= (month == row["month_number"]) | (not row["month_number"])
        width = (not row["month_number"], (last - first) % 24, not row["weekdays_only"])
        covers.append((width, covered, row["excess_factor"]))
    factors = np.full(len(hours), np.nan)
    for _, covered, factor in sorted(covers, key=lambda cover: cover[0], reverse=True):
        factors[covered] = factor
    return factors
