"""What the unit does in each interval of a day, with no sight of any later price."""

from dataclasses import dataclass

import numpy as np

from shadowbook.commitment.optimiser.terms import Offer, State
from shadowbook.commitment.optimiser.thermal import hours_off
from shadowbook.model.arrays import Flags, Floats, Ints, runs
from shadowbook.planning.backtest.awards import Award
from shadowbook.planning.backtest.storage_dispatch import storage_following

#: A start is judged on the mean of so many prices, so that one spike does not call it.
_RECENT_INTERVALS = 3
_NOISE = 1e-9


@dataclass(frozen=True)
class Day:
    """Its real-time intervals: each one's hour, its length in hours, and its LBMP."""

    hour: Ints
    lengths: Floats
    lbmp: Floats


@dataclass(frozen=True)
class Dispatch:
    output: Floats
    #: The intervals in which it runs on a real-time start.
    started: Flags
    #: Dollars beyond the cost of the schedule.
    extra_cost: float = 0.0
    #: Storage's at midnight, where real time has moved it.
    level_mwh: float | None = None


def on_schedule(awarded: Award, day: Day) -> Dispatch:
    return Dispatch(awarded.delivered.energy_mw[day.hour], np.zeros(len(day.hour), dtype=bool))


def _margins(offer: Offer, hour: Ints, prices: Floats) -> Floats:
    """Dollars an hour from running at each price."""
    curves, low, high = offer.curves.take(hour), offer.floor_mw[hour], offer.uol_mw[hour]
    best = np.fmin(np.fmax(curves.economic_point(prices, low, low), low), high)
    best = high if offer.fixed_block else best
    return prices * best - offer.min_gen_cost[hour] - curves.integral(low, best)


def _free_hours(awarded: Award) -> Flags:
    """NYISO may commit it, and a run would leave its down time whole on both sides."""
    running, down = awarded.schedule.running, awarded.offer.min_down_hours
    free = np.isin(awarded.bids["mode"], ("iso_flexible", "iso_fixed")) & awarded.offer.offered
    # Tomorrow may begin with a start.
    until_next = hours_off(running[::-1], State(False, 1))[::-1]
    rested = (hours_off(running, awarded.before) >= down) & (until_next >= down)
    return np.asarray(free & ~running & rested)


def _fast_starts(awarded: Award, day: Day, lead_hours: float) -> tuple[Flags, float]:
    """It starts when recent prices would repay the start within its minimum run.

    Gives the intervals in which it runs, and the real cost of its starts.
    """
    offer, hour, ends = awarded.offer, day.hour, np.cumsum(day.lengths)
    starts, window = ends - day.lengths, np.ones(_RECENT_INTERVALS)
    recent = (
        np.convolve(day.lbmp, window)[: len(hour)] / np.convolve(hour >= 0, window)[: len(hour)]
    )
    margins = _margins(offer, hour, recent)
    waits = hours_off(awarded.schedule.running, awarded.before)[hour]
    started, cost, stopped = np.zeros(len(hour), dtype=bool), 0.0, -np.inf
    for first, end in runs(_free_hours(awarded)[hour]):
        for n in (first + np.flatnonzero(margins[first:end] > 0)).tolist():
            begin = max(int(np.searchsorted(starts, ends[n] + lead_hours - _NOISE)), n + 1)
            if (
                begin >= end
                or ends[n] < stopped
                or starts[begin] - stopped < offer.min_down_hours - _NOISE
            ):
                continue
            stop = int(np.searchsorted(ends, starts[begin] + offer.min_run_hours - _NOISE)) + 1
            wait = np.array([min(waits[begin], starts[begin] - stopped)])
            bid, real = (
                o.startup_cost[hour[begin]] + o.cooling_cost(wait)[0]
                for o in (offer, awarded.truth)
            )
            if stop > end or margins[n] * offer.min_run_hours <= bid:
                continue
            while stop < end and margins[stop - 1] > 0:
                stop += 1
            started[begin:stop], cost, stopped = True, cost + real, ends[stop - 1]
    return started, cost


def _along_curve(awarded: Award, day: Day, started: Flags) -> Floats:
    """Toward its curve's point at the price, within its rate, with room for its services."""
    offer, schedule, hour = awarded.offer, awarded.schedule, day.hour
    least = offer.uol_mw if offer.fixed_block else offer.floor_mw
    planned = np.where(started, least[hour], schedule.energy_mw[hour])
    flexible = np.isin(awarded.bids["mode"], ("iso_flexible", "self_flexible"))
    moves = (flexible & offer.curves.exists)[hour] & (schedule.running[hour] | started)
    if offer.fixed_block or not moves.any():
        return planned
    low = np.fmax(offer.floor_mw + schedule.service_mw["regulation"], offer.least_mw)[hour]
    high = (offer.uol_mw - sum(schedule.service_mw.values()) * schedule.running)[hour]
    wanted = np.clip(offer.curves.take(hour).economic_point(day.lbmp, planned, low), low, high)
    output, reach = planned.copy(), offer.ramp_mw[hour] * day.lengths
    for n in np.flatnonzero(moves).tolist():
        last = output[n - 1] if n and moves[n - 1] else planned[n]
        step = min(max(wanted[n] - last, -reach[n]), reach[n])
        output[n] = min(max(last + step, low[n]), high[n])
    return output


def following(awarded: Award, day: Day, lead_hours: float | None) -> Dispatch:
    """`lead_hours` is how long a fast start takes; None for a unit that cannot make one."""
    real, hour = awarded.truth, day.hour
    started, cost, level = np.zeros(len(hour), dtype=bool), 0.0, None
    if awarded.offer.reservoir:
        output, level = storage_following(awarded, hour, day.lengths, day.lbmp)
    else:
        if lead_hours is not None:
            started, cost = _fast_starts(awarded, day, lead_hours)
        output = _along_curve(awarded, day, started)
    paid_for = np.where(started, real.floor_mw[hour], awarded.delivered.energy_mw[hour])
    hourly = real.curves.take(hour).integral(paid_for, output) + started * real.min_gen_cost[hour]
    if (regulation := real.services.get("regulation")) and regulation.movement_price is not None:
        moved = regulation.movement * awarded.delivered.service_mw["regulation"]
        hourly += (moved * regulation.movement_price)[hour]
    return Dispatch(output, started, cost + float(hourly @ day.lengths), level)
