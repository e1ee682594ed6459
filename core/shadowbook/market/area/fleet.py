"""From the book to the simulator: its units, its area and its control error."""

import math

import numpy as np

from shadowbook.commitment.costs import own_row
from shadowbook.model.arrays import Floats, Ints, pick, runs
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Records
from shadowbook.model.tables.resources import STORES
from shadowbook.rules.agc.control import (
    FREQUENCY_BIAS_MW_PER_HZ,
    SCHEDULED_HZ,
    Disturbance,
    State,
    Tuning,
    area_control_error,
)
from shadowbook.rules.agc.simulator import Area
from shadowbook.rules.agc.units import REGULATION_MINUTES, Response, Unit
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import lol, rt_bid, uol
from shadowbook.rules.inputs.schedules import rt_mw

#: A reading of the control error stands for this long. After that, the telemetry is invalid.
_HELD_SECONDS = 300


def area_for(settings: Settings, span: Span) -> Area:
    day = span.first_day
    tuning = Tuning(
        str(settings.on("agc_mode", day)),
        str(settings.on("agc_addition", day)),
        deadband_mw=settings.number("agc_deadband", day),
    )
    return Area(settings.number("agc_area_regulation", day), tuning=tuning)


def operating_range(facts: Facts) -> tuple[Floats, Floats]:
    """For each interval. A limit that is not known does not bind."""
    axis = facts.intervals
    low, high = lol(facts).otherwise(-np.inf).on(axis), uol(facts).otherwise(np.inf).on(axis)
    if facts.resource.type not in STORES:
        low = np.fmax(low, rt_bid(facts)["min_gen_mw"].on(axis))
    return low, high


def unit_of(facts: Facts, scans: Ints, rate: float | None = None, lag: float | None = None) -> Unit:
    """The facts must have a base point in every interval."""
    axis, row = facts.intervals, own_row(facts.records, "agc_units", facts.resource)
    at, ramped = axis.holding(scans - 1), telemetry.ramps(facts).at(scans)
    held, (low, high) = rt_mw(facts, "regulation").on(axis)[at], operating_range(facts)
    bid_rates = (rt_bid(facts)[f"{kind}_rate"].on(axis)[at] for kind in ("normal", "regulation"))
    as_bid = np.fmax.reduce(np.concatenate([*bid_rates, held / REGULATION_MINUTES]))
    lag = row.get("lag_seconds", Response.lag_seconds) if lag is None else lag
    bottom, top = row.get("forbidden_low_mw"), row.get("forbidden_high_mw")
    if (bottom is None) != (top is None) or (bottom is not None and bottom >= top):
        raise ShadowbookError(
            f"The forbidden region of {facts.resource.name} needs forbidden_low_mw and a higher "
            f"forbidden_high_mw (agc_units file, row {row['row']})."
        )
    water = row.get("water_limit_mwh")
    return Unit(
        facts.resource.name,
        ramped,
        held,
        # On its way up or down, a unit is below its minimum generation.
        np.minimum(np.minimum(low, high)[at], ramped),
        high[at],
        Response(rate or row.get("response_rate") or float(as_bid), lag),
        None if bottom is None or top is None else (bottom, top),
        (row.get("crossing_minutes") or 0) * 60,
        math.inf if water is None else water,
        row.get("water_bias_mw") or 0.0,
    )


def recorded_disturbance(records: Records, span: Span, scans: Ints) -> Disturbance | None:
    """The imported error, as it would have been without the regulation then deployed."""
    rows = records.rows("control_error", Span(span.start - _HELD_SECONDS, span.end + 1))
    scheduled = np.nan_to_num(rows["scheduled_hz"], nan=SCHEDULED_HZ)
    worked = area_control_error(
        rows["desired_interchange_mw"],
        rows["actual_interchange_mw"],
        rows["frequency_hz"],
        scheduled,
        np.nan_to_num(rows["payback_mw"]),
        np.nan_to_num(rows["interchange_offset_mw"]),
    )
    error = np.where(np.isnan(rows["ace_mw"]), worked, rows["ace_mw"])
    if np.isnan(error[(rows.times > span.start) & (rows.times < span.end)]).all():
        return None
    frequency = np.nan_to_num(rows["frequency_hz"] - scheduled)
    inflow = np.nan_to_num(rows["deployed_mw"]) - error - FREQUENCY_BIAS_MW_PER_HZ * frequency
    at = np.searchsorted(rows.times, scans, side="right") - 1
    fresh = np.where(scans - pick(rows.times, at, 0) <= _HELD_SECONDS, at, -1)
    inflow, orders = pick(inflow, fresh), np.full(len(scans), -1)
    said = np.array([State[name.upper()] if name else -1 for name in rows["agc_state"]])
    given = np.flatnonzero(said >= 0)
    standing = pick(said[given], np.searchsorted(given, at, side="right") - 1, State.ACTIVE)
    # Only a dispatcher ends a trip. Ours does so as soon as the telemetry is back.
    repeated = np.diff(standing, prepend=State.ACTIVE) != 0
    repeated[[first for first, _ in runs(~np.isnan(inflow))]] = True
    orders[repeated] = standing[repeated]
    return Disturbance(inflow, pick(frequency, fresh), orders)
