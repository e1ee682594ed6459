"""The range of real-time energy, which is narrower than its intervals' ranges added up.

The meter fixes the hour's energy, so what is in doubt is only when in the hour it flowed, and how
much of it was beyond what is paid for.
"""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.events import applying_to
from shadowbook.rules.inputs.filling import fill
from shadowbook.rules.inputs.meter import meter_channels
from shadowbook.rules.inputs.output import actual, flows, meter_alone
from shadowbook.rules.inputs.prices import hours_long
from shadowbook.rules.inputs.readings import expected_mw, size_mw
from shadowbook.rules.inputs.schedules import base_point, likely_of, rebuilt
from shadowbook.terms.arithmetic import product
from shadowbook.terms.ranges import summed
from shadowbook.terms.term import Bounds, Term

Reader = Callable[[Term], Bounds]
#: Stands for no limit on the MW that are paid for.
UNLIMITED_MW = 1e9


def _moved(facts: Facts, read: Reader, flow: Term, meter: Term, price: Floats) -> Bounds:
    """The least and the most that one direction's worth may change by, in each hour."""
    axis, lengths = facts.intervals, hours_long(facts).values
    hour, (low, high) = axis.within(facts.hours), read(flow)
    room, spare = (high - low) * lengths, (flow.values - low) * lengths
    if not (room > 0).any():
        return np.zeros(len(facts.hours)), np.zeros(len(facts.hours))
    energy, fixed = summed(spare, axis, facts.hours), ~np.isnan(meter.on(axis))
    ends = []
    for rank in (price, -price):
        placed = np.where(fixed, fill(hour, rank, room, energy), room * (rank < 0))
        ends.append(summed(product(placed - spare, price), axis, facts.hours))
    return ends[0], ends[1]


def _limit_unknown(facts: Facts) -> bool:
    """Whether it may have been under output limits of which the book has no record at all."""
    if facts.resource.type not in ("wind", "solar"):
        return False
    return not len(applying_to(facts.resource, facts.records.rows("events", facts.month)))


def _unpaid(facts: Facts, read: Reader, cap: Term) -> Bounds:
    """The least and the most MW that lay beyond the most that is paid for."""
    axis, output = facts.intervals, actual(facts)
    (low, high), (cap_low, cap_high) = read(output), read(cap)
    least, most = np.maximum(low - cap_high, 0), np.maximum(high - cap_low, 0)
    guessed, alone = np.isnan(cap_low + cap_high), meter_alone(facts).holds(axis)
    if not (guessed | alone).any():
        return least, most
    # Output and base points move together, so their own wide limits would overstate the gap.
    ceiling, mw = cap.on(axis), output.values
    if rebuilt(facts).any():
        asked = likely_of(facts).asked
        if facts.resource.type in ("wind", "solar"):
            asked = 0 * asked  # an output limit may have been any level
        ceiling = np.where(guessed, ceiling - base_point(facts).values + asked, ceiling)
    if (spread := alone & ~rebuilt(facts)).any() and facts.resource.type != "scr":
        made, taken = meter_channels(facts)
        shaped = expected_mw(facts, 1, made) - np.nan_to_num(expected_mw(facts, -1, taken))
        mw = np.where(spread, shaped, mw)
    allowance = facts.setting("hourly_unpaid").on(axis) * size_mw(facts) * (low < high)
    beyond = np.maximum(mw - ceiling, 0) + allowance * (ceiling < UNLIMITED_MW / 2)
    if _limit_unknown(facts):
        limited = facts.setting("hourly_output_limit").on(axis) * np.maximum(mw, 0)
        beyond = np.where(rebuilt(facts), np.maximum(beyond, limited), beyond)
    return np.where(guessed | alone, 0, least), np.where(guessed | alone, beyond, most)


def energy_bounds(facts: Facts, read: Reader, amount: Term, cap: Term, price: Floats) -> Bounds:
    """`amount` is each hour's dollars, for the lesser of output and `cap`, at `price`."""
    axis, lengths = facts.intervals, hours_long(facts).values
    ours = np.maximum(actual(facts).values - cap.on(axis), 0)
    lost = [product((ours - mw) * lengths, price) for mw in _unpaid(facts, read, cap)]
    low = amount.values + summed(np.minimum(*lost), axis, facts.hours)
    high = amount.values + summed(np.maximum(*lost), axis, facts.hours)
    for flow, meter in zip(flows(facts), meter_channels(facts), strict=False):
        less, more = _moved(facts, read, flow, meter, price)
        low, high = low + less, high + more
    plain = read(amount)
    return np.fmax(low, plain[0]), np.fmin(high, plain[1])
