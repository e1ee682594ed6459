"""A unit that is on or off: minimum generation, starts, run and down times, ramps and reserves."""

import math
from dataclasses import dataclass

import numpy as np

from shadowbook.commitment.optimiser import parts
from shadowbook.commitment.optimiser.programme import Programme, earlier
from shadowbook.commitment.optimiser.terms import (
    SERVICES,
    Conditions,
    Offer,
    Prices,
    Schedule,
    State,
    or_zero,
)
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.words import count


@dataclass(frozen=True)
class _Switches:
    on: Ints
    start: Ints
    stop: Ints


def _commitment(programme: Programme, offer: Offer, conditions: Conditions) -> _Switches:
    size, before = len(offer), conditions.before
    on = programme.binaries(size, -offer.min_gen_cost)
    coldest = offer.startup_cost + offer.cooling.max(initial=0)
    start, stop = programme.variables(size, 1, -coldest), programme.variables(size, 1)
    hour = np.arange(size)
    carried = (hour == 0) * float(before.running)
    programme.require([(1, on), (-1, earlier(on)), (-1, start), (1, stop)], carried, carried)
    programme.require([(1, start), (-1, on)], upper=0)
    programme.require([(1, stop), (1, on)], upper=1)

    run = f"the minimum run time of {count(offer.min_run_hours, 'hour')}"
    down = f"the minimum down time of {count(offer.min_down_hours, 'hour')}"
    if offer.min_run_hours > 1:
        recent = [(1.0, earlier(start, n)) for n in range(min(offer.min_run_hours, size))]
        programme.require([*recent, (-1, on)], upper=0, limit=run)
    if offer.min_down_hours > 1:
        recent = [(1.0, earlier(stop, n)) for n in range(min(offer.min_down_hours, size))]
        programme.require([*recent, (1, on)], upper=1, limit=down)

    def hold(variables: Ints, value: float, limit: str) -> None:
        if len(variables):
            programme.require([(1, variables)], value, value, limit)

    owed = (offer.min_run_hours if before.running else offer.min_down_hours) - before.hours
    if owed > 0:
        limit = f"{run if before.running else down}, carried over from the day before"
        hold(on[: math.ceil(owed)], before.running, limit)
    if conditions.finish_runs:
        hold(start[hour + offer.min_run_hours > size], 0, "finishing each run within the day")
    hold(on[~offer.offered], 0, "the hours in which the unit is not available")
    hold(on[~np.isnan(offer.least_mw)], 1, parts.SELF_COMMITMENT)
    hold(on[list(conditions.must_run)], 1, "the hours in which it must run")
    hold(on[list(conditions.must_stop)], 0, "the hours in which it must be off")
    if (most := conditions.most_starts) is not None:
        programme.require_total(start, upper=most, limit=f"the limit of {count(most, 'start')}")
    if offer.most_stops is not None:
        for stops in offer.by_day(stop):
            limit = f"the limit of {count(offer.most_stops, 'stop')} a day"
            programme.require_total(stops, upper=offer.most_stops, limit=limit)
    if offer.cooling.any():
        _warm_starts(programme, offer, before, start, stop)
    return _Switches(on, start, stop)


def _warm_starts(
    programme: Programme, offer: Offer, before: State, start: Ints, stop: Ints
) -> None:
    """Each start is charged as a cold one, and earns some back if a stop was recent enough."""
    size, cooling = len(offer), offer.cooling
    first_wait = np.arange(size) + (np.inf if before.running else before.hours)
    rebates = []
    for extra in np.unique(cooling[cooling < cooling[-1]]):
        waits = np.flatnonzero(cooling == extra)
        rebates.append(programme.variables(size, 1, cooling[-1] - extra))
        stops = [(-1.0, earlier(stop, n)) for n in waits.tolist() if 0 < n < size]
        unbroken = np.isin(np.floor(first_wait), waits).astype(np.float64)
        programme.require([(1, rebates[-1]), *stops], upper=unbroken)
    programme.require([(-1, start), *((1, rebate) for rebate in rebates)], upper=0)


def hours_off(running: Flags, before: State) -> Floats:
    hour = np.arange(len(running), dtype=np.float64)
    opening = 0.0 if before.running else -before.hours
    return (
        hour - np.maximum.accumulate(np.append(opening, np.where(running, hour + 1, opening)))[:-1]
    )


def _ramps(
    programme: Programme,
    offer: Offer,
    before: State,
    output: Ints,
    steps: list[parts.Step],
    unit: _Switches,
) -> None:
    """A start reaches minimum generation at once, and ramps from there. A stop is its mirror."""
    limits = parts.ramp_limits(offer, not before.running or before.output_mw is not None)
    floor, top = offer.floor_mw, offer.uol_mw
    widest = max(top.max(), before.output_mw or 0) - min(floor.min(), 0)
    if (limits >= widest).all():
        return
    limits = np.minimum(limits, widest)
    jump = np.fmax(top if offer.fixed_block else floor, offer.least_mw).clip(0)
    last_jump, last_floor = np.append(jump[0], jump[:-1]), np.append(0, floor[:-1])
    carried = (np.arange(len(offer)) == 0) * float(before.running)
    opening = carried * (before.output_mw or 0)
    rise = [(1.0, output), (-1.0, earlier(output))]
    up = [(-limits, unit.on), (-jump, unit.start), (last_floor, unit.stop)]
    programme.require([*rise, *up], upper=opening, limit=parts.RAMP)
    down = [(limits, earlier(unit.on)), (last_jump, unit.stop), (-floor, unit.start)]
    programme.require([*rise, *down], lower=opening - carried * limits, limit=parts.RAMP)
    # These follow from the rows above. Saying them step by step spares most branching.
    stops_next, edge = np.append(unit.stop[1:], -1), floor
    for width, step in steps:
        edge = edge + width
        ends = [
            (np.clip(edge - jump - reach, 0, width), switch)
            for reach, switch in ((limits, unit.start), (np.append(limits[1:], 0), stops_next))
        ]
        for barred in ends:
            programme.require([(1, step), (-width, unit.on), barred], upper=0, limit=parts.RAMP)


def _running(offer: Offer, conditions: Conditions, on: Flags, busy: Floats) -> Flags:
    """Where being on costs nothing and binds nothing, an idle unit is shown as off."""
    costless = not (offer.floor_mw.any() or offer.min_gen_cost.any() or offer.startup_cost.any())
    costless &= not offer.cooling.any()
    unbound = offer.min_run_hours == offer.min_down_hours == 1 and not conditions.must_run
    return on & (busy > 0) if costless and unbound and conditions.most_starts is None else on


def left_off(offer: Offer, prices: Prices, conditions: Conditions) -> Schedule | None:
    """A unit that is off and would lose in every hour needs no solver: a peaker's usual day."""
    before, size, lbmp = conditions.before, len(offer), prices["lbmp"]
    bound = before.running or conditions.must_run or conditions.least_mwh or offer.services
    if bound or not np.isnan(offer.least_mw).all() or (offer.startup_cost < 0).any():
        return None
    above = or_zero(lbmp - offer.curves.prices.min(axis=1)).clip(0) * (
        offer.uol_mw - offer.floor_mw
    )
    if (offer.offered & ~(lbmp * offer.floor_mw + above < offer.min_gen_cost)).any():
        return None
    never, none = np.zeros(size, dtype=bool), {product: np.zeros(size) for product in SERVICES}
    return Schedule(np.zeros(size), none, never, never, None, hours_off(never, before))


def add_thermal(
    programme: Programme, offer: Offer, prices: Prices, conditions: Conditions
) -> parts.Member:
    size = len(offer)
    unit = _commitment(programme, offer, conditions)
    on, floor, top = unit.on, offer.floor_mw, offer.uol_mw
    output = programme.variables(size, np.inf, prices["lbmp"], lower=-np.inf)
    steps = parts.curve_steps(programme, offer, floor, top)
    programme.require([(-1, output), (floor, on), *((1, step) for _, step in steps)], 0, 0)
    # Tying each part to `on` keeps the relaxation tight, so that few days need branching.
    for width, step in steps:
        programme.require([(1, step), (-width, on)], upper=0)
    services = parts.Services.of(programme, offer, prices)
    for product, variables in services.running.items():
        programme.require([(1, variables), (-services.most[product], on)], upper=0)
    ceiling = [(1, output), *services.upward, (-top, on)]
    programme.require(ceiling, upper=0, limit="the upper operating limit")
    if services.downward:
        programme.require([(1, output), *services.downward, (-floor, on)], lower=0)
    if offer.fixed_block:
        programme.require([(1, output), (-top, on)], lower=0, limit="running as a fixed block")
    if services.offline:
        programme.require([*((1, v) for v in services.offline.values()), (top, on)], upper=top)
    _ramps(programme, offer, conditions.before, output, steps, unit)
    parts.self_commitment(programme, offer, output)
    parts.energy_limits(programme, conditions, output)

    def read(values: Floats) -> Schedule:
        energy, sold = parts.tidy(values[output]), services.scheduled(values, size)
        serving = parts.tidy(sum((values[v] for v in services.running.values()), energy * 0))
        running = _running(offer, conditions, values[on] > 0.5, np.abs(energy) + serving)
        starts = running & ~np.append(conditions.before.running, running[:-1])
        moved = parts.expected_movement(offer, prices, sold["regulation"])
        waits = hours_off(running, conditions.before)
        return Schedule(energy, sold, running, starts, None, waits, moved)

    return parts.Member(output, services, read)
