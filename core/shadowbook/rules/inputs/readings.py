"""How far the output that NYISO settled on may lie from ours."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.tables.resources import PRODUCERS, STORES
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.bids import lol, uol
from shadowbook.rules.inputs.filling import scaled
from shadowbook.rules.inputs.meter import NO_METER, meter_channels, size_of
from shadowbook.rules.inputs.prices import hours_long
from shadowbook.rules.inputs.schedules import NO_INTERVALS, REBUILT, base_point, likely_of, rebuilt
from shadowbook.terms.ranges import between
from shadowbook.terms.term import Bounds, Provision, Term

NYISO_READINGS = "NYISO's own record of the output (dispatch file, column actual_mw)"
#: Two records that agree may still be rounded differently.
_ROUNDING_MW = 0.005
#: An instrument errs by this share of its full scale, however little it reads.
_OF_FULL_SCALE = 0.002
#: So many different readings, all on one step, have been rounded to it.
_VARIED, _STEPS_MW = 8, (1, 0.5, 0.1)
#: Output may pass the operating limit by this share.
_OVERSHOOT = 1.1
_NEEDS_METER = (*PRODUCERS, "load")


def stray(facts: Facts) -> float:
    """The user's word outweighs what a statement suggests."""
    stated = facts.resource.stated_stray
    return facts.evidence.stray if stated is None else stated


def straying(facts: Facts, when: Flags) -> Provision:
    why = f"its own readings stray from NYISO's by up to {100 * stray(facts):.2g}%"
    return Provision(why, when=when & (stray(facts) > 0), supply=NYISO_READINGS, ranged=True)


@shared
def size_mw(facts: Facts) -> Floats:
    """Its largest flow in each interval. With no limit on file, twice its metered energy."""
    limits = np.fmax(*(np.abs(each(facts).on(facts.intervals)) for each in (uol, lol)))
    seen = np.fmax(*(np.abs(channel.on(facts.intervals)) for channel in meter_channels(facts)))
    own = size_of(facts.resource.row)
    return np.fmax(np.where(limits > 0, limits, own if own < np.inf else 2 * seen), seen)


@shared
def step_mw(facts: Facts) -> float:
    """What its intervals' readings have been rounded to, if that is coarse."""
    rows = facts.own("dispatch")
    seen = np.unique(rows["actual_mw"]) if "actual_mw" in rows else np.empty(0)
    if len(seen := seen[~np.isnan(seen)]) < _VARIED:
        return 0
    return next((s for s in _STEPS_MW if np.allclose(seen / s, np.round(seen / s), rtol=0)), 0)


def _measured(facts: Facts, mw: Floats, unmetered: Flags) -> Bounds:
    """Scaling to the meter moves a reading by as much again as it strays."""
    strays, gap = stray(facts), facts.setting("meter_gap").on(facts.intervals)
    factor = np.where(unmetered, (1 + strays) * (1 + gap), (1 + strays) / max(1 - strays, 0.01))
    reach, floor = mw * (factor - 1) + _ROUNDING_MW * (mw > 0) * (strays > 0), mw / 2
    if strays and facts.resource.stated_stray is None:
        least = np.fmax(step_mw(facts) / 2, _OF_FULL_SCALE * size_mw(facts)) * (mw > 0)
        reach, floor = np.maximum(reach, least), 0 * floor
    return np.maximum(mw - reach, floor), mw + reach


def expected_mw(facts: Facts, sign: int, meter: Term) -> Floats:
    """One direction's size, in the shape of the base points, for an hour with only a meter."""
    hour, lengths = facts.intervals.within(facts.hours), hours_long(facts).values
    shape = np.maximum(sign * np.nan_to_num(base_point(facts).values), 0)
    return scaled(shape, hour, lengths, np.abs(meter.values))


def _unseen(facts: Facts, sign: int, mw: Floats, meter: Term) -> Bounds:
    """Near the base points, and further off the worse that they fit the meter."""
    hour, lengths = facts.intervals.within(facts.hours), hours_long(facts).values
    energy, size = np.abs(meter.values), size_mw(facts)
    band = facts.setting("hourly_band").on(facts.intervals) * size
    centre = other = mw
    asked, free = base_point(facts).values, np.zeros(len(hour), dtype=bool)
    if facts.resource.type in PRODUCERS:
        centre = other = np.where(rebuilt(facts), mw, expected_mw(facts, sign, meter))
    if rebuilt(facts).any():
        likely = likely_of(facts)
        following = scaled(np.maximum(sign * likely.following, 0), hour, lengths, energy)
        other = np.where(rebuilt(facts), following, centre)
        asked, free = np.where(rebuilt(facts), likely.asked, asked), likely.free & rebuilt(facts)
    misfit = np.abs(energy - np.bincount(hour, np.maximum(sign * asked, 0) * lengths))
    if facts.resource.type not in PRODUCERS or facts.resource.type in ("wind", "solar"):
        change = np.abs(np.diff(energy, prepend=np.nan, append=np.nan))
        misfit = np.nan_to_num(np.fmax(change[1:], change[:-1]))
    reach = np.where(free, np.inf, band + misfit[hour])
    low = np.maximum(np.minimum(centre, other) - reach, 0)
    high = np.minimum(np.maximum(centre, other) + reach, np.maximum(_OVERSHOOT * size, mw))
    return np.minimum(low, mw), np.where(energy[hour] == 0, 0, np.maximum(high, mw))


def doubted(facts: Facts, flow: Term, sign: int, meter: Term, meter_alone: Flags) -> Term:
    """One direction's MW with their limits, and with each reason why they have any."""
    axis, mw = facts.intervals, np.abs(flow.values)
    alone = meter_alone[axis.within(facts.hours)] & ~np.isnan(meter.on(axis))
    seen = (mw > 0) & ~alone
    unmetered = seen & np.isnan(meter.on(axis)) & (facts.resource.type in _NEEDS_METER)

    def limits(read: Callable[[Term], Bounds]) -> Bounds:
        low, high = _measured(facts, mw, unmetered)
        if sign < 0 and facts.resource.type not in STORES:
            low = low * ~unmetered  # station service, which NYISO may not count at all
        if alone.any():
            low, high = np.where(alone, _unseen(facts, sign, mw, meter), (low, high))
        low, high = (low, high) if sign > 0 else (-high, -low)
        less, more = (np.where(alone, 0, end - flow.values) for end in read(flow))
        return low + less, high + more

    return between(
        flow,
        limits,
        straying(facts, seen),
        Provision(
            "an hour has no meter value, and NYISO scales output to the meter",
            when=unmetered,
            supply=NO_METER,
            ranged=True,
        ),
        Provision(
            "an hour has no telemetry, so its meter value is spread evenly",
            when=alone & ~rebuilt(facts),
            estimate=True,
            supply=NO_INTERVALS,
            ranged=True,
        ),
        Provision(
            REBUILT, when=alone & rebuilt(facts), estimate=True, supply=NO_INTERVALS, ranged=True
        ),
    )
