"""The dispatch that a unit most likely had, from its bid, its schedule and its hourly meter.

A flexible unit follows prices along its bid, within its response rate. How closely, and how fast,
is taken from what fits each day's meter best. A day is fitted alone, so that a line is the same
whatever period is being settled.
"""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.tables.resources import STORES
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.bids import lol, rt_bid, uol
from shadowbook.rules.inputs.filling import fill, scaled
from shadowbook.rules.inputs.meter import meter_channels
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.terms.term import Term

#: Response rates to try where the bid gives none, as shares of the upper limit in a minute.
_RATES = np.array([0.02, 0.015, 0.03, 0.01, 0.05, 0.005, 0.1, 1.0])
#: Where it gives one, the shares of it to try. Of two rates that fit alike, the first is taken.
_SHARES_OF_RATE = np.array([1, 0.8, 0.65, 0.5, 0.4, 0.3, 0.2, 0.1])
#: An hour whose meter is below this share of minimum generation holds a start or a stop.
_PART_HOUR = 0.9
_UNDISPATCHED = ("wind", "solar", "limited_storage")


@dataclass(frozen=True)
class Likely:
    """MW in each interval."""

    #: The base points, before they are scaled to the meter.
    asked: Floats
    #: What it would have been asked for had it followed prices fully.
    following: Floats
    #: Scaled to the meter. A withdrawal is negative.
    injection: Floats
    withdrawal: Floats
    #: Where nothing but its limits says when in the hour the energy flowed.
    free: Flags


def _ramped(facts: Facts, targets: Floats, steps: Floats) -> Floats:
    """One path towards the targets for each column of steps. All the days run side by side."""
    day = facts.intervals.within(facts.days)
    place = np.arange(len(day)) - np.searchsorted(day, day)
    paths, most = np.zeros((2, place.max() + 1, len(facts.days), steps.shape[1]))
    paths[place, day], most[place, day] = targets[:, None], steps
    for before, now, step in zip(paths[:-1], paths[1:], most[1:], strict=True):
        np.minimum(np.maximum(now, before - step), before + step, out=now)
    return np.asarray(paths[place, day])


def _best_fit(
    facts: Facts, paths: Floats, schedule: Floats, meter: Floats, telling: Flags
) -> tuple[Floats, Floats]:
    """Each day's best path, and the share of its departures from the schedule that were made."""
    hour, day = facts.intervals.within(facts.hours), facts.hours.within(facts.days)
    moves = (paths - schedule[hour, None]) * hours_long(facts).values[:, None]
    moved = np.add.reduceat(moves, np.searchsorted(hour, np.arange(len(day)))) * telling[:, None]
    seen = np.where(telling, meter - schedule, 0)[:, None]
    firsts = np.searchsorted(day, np.arange(len(facts.days)))
    product, square = (np.add.reduceat(moved * other, firsts) for other in (seen, moved))
    share = np.clip(np.divide(product, square, np.ones_like(square), where=square > 1e-9), 0, 1)
    best = np.round(share * share * square - 2 * share * product, 6).argmin(axis=1)
    days = day[hour]
    return paths[np.arange(len(hour)), best[days]], share[days, best[days]]


def _economic(facts: Facts, schedule: Floats, floor: Floats, top: Floats) -> Floats:
    """Where its bid meets each interval's price; NaN unless it is bid flexible."""
    bid, axis = rt_bid(facts), facts.intervals
    point = bid.curves(axis).economic_point(rt_lbmp(facts).values, schedule, floor)
    follows = bid.flexible.holds(axis) & (facts.resource.type not in _UNDISPATCHED)
    return np.where(follows, np.fmin(np.maximum(point, floor), top), np.nan)


def _beside(hourly: Floats) -> tuple[Floats, Floats]:
    """The values of the hours before and after."""
    return np.append(np.nan, hourly[:-1]), np.append(hourly[1:], np.nan)


def _starting_or_stopping(facts: Facts, made: Floats, level: Floats) -> Floats:
    """At this level: beside the hour in which it ran more, or else at the best prices."""
    hour, lengths = facts.intervals.within(facts.hours), hours_long(facts).values
    before, after = np.nan_to_num(_beside(made))
    rising = np.sign(after - before)[hour]
    rank = np.where(rising == 0, -rt_lbmp(facts).values, -rising * np.arange(len(hour)))
    return fill(hour, rank, level * lengths, made) / lengths


def _steps(facts: Facts, top: Floats) -> Floats:
    """For each rate that is tried, the most that it can move in each interval."""
    stated = rt_bid(facts)["normal_rate"].on(facts.intervals)[:, None]
    usual = np.nan_to_num(top)[:, None] * _RATES
    rates = np.where(stated > 0, stated * _SHARES_OF_RATE, usual)
    return np.asarray(rates * hours_long(facts).values[:, None] * 60)


@shared
def likely_dispatch(facts: Facts, day_ahead: Term, regulation: Term) -> Likely:
    """From the Day-Ahead awards of energy and of regulation."""
    axis, bid, stores = facts.intervals, rt_bid(facts), facts.resource.type in STORES
    hour, lengths, price = axis.within(facts.hours), hours_long(facts).values, rt_lbmp(facts).values
    channels = [channel.values for channel in meter_channels(facts)]
    made, taken = np.nan_to_num(channels)
    schedule, held = np.nan_to_num(day_ahead.values), regulation.on(axis)
    floor, top = (lol(facts) if stores else bid["min_gen_mw"]).on(axis), uol(facts).on(axis)
    floor, asked = np.nan_to_num(floor), schedule[hour]
    economic = _economic(facts, asked, floor, top - held)
    commits = (floor > 0) & (not stores)
    turning = commits & np.any(np.equal(_beside(channels[0]), 0), axis=0)[hour]
    called = turning & ~(np.nansum([schedule, *_beside(schedule)], axis=0) > 0)[hour]
    barely = commits & (made[hour] < _PART_HOUR * floor)
    part = barely | called
    follows, following, share = ~np.isnan(economic) & ~part, asked, np.ones(len(hour))
    if follows.any():
        paths = _ramped(
            facts, np.where(follows, economic, np.maximum(asked, floor * part)), _steps(facts, top)
        )
        telling = (np.bincount(hour, ~follows) == 0) & ((made != 0) | (taken != 0))
        path, share = _best_fit(facts, paths, schedule, made + taken, telling)
        following, start = np.where(follows, (path, np.maximum(asked, floor)), asked)
        asked = start + share * (following - start)
    up, down = np.maximum(asked, 0), np.minimum(asked, 0)
    if part.any():
        level = np.where(called, np.fmax(economic, floor), floor)
        up = np.where(part, _starting_or_stopping(facts, made, level), up)
        asked = np.where(called & ~barely, up, asked)
    if stores:  # scaling a faint shape up to the meter would make it seem to follow prices fully
        up = up + np.maximum(made - np.bincount(hour, up * lengths), 0)[hour]
        down = down + np.minimum(taken - np.bincount(hour, down * lengths), 0)[hour]
    # Storage that flows both ways in an hour follows prices, unless it is regulating.
    if stores and (both := ((made > 0) & (taken < 0))[hour]).any():
        weight, room = share * (held == 0), np.nan_to_num(top) * lengths
        dear = fill(hour, -price, room, made) / lengths
        cheap = -fill(hour, price, -floor * lengths, -taken) / lengths
        up = np.where(both, made[hour] + weight * (dear - made[hour]), up)
        down = np.where(both, taken[hour] + weight * (cheap - taken[hour]), down)
    unbid = (bid.positions[hour] < 0) & (facts.resource.type not in _UNDISPATCHED)
    # Wind and solar may be cut to nothing while the price is negative.
    cut = (np.bincount(hour, price < 0) > 0)[hour] & ~follows
    flows = scaled(up, hour, lengths, made), scaled(down, hour, lengths, taken)
    return Likely(asked, following, *flows, part | turning | unbid | cut | stores)
