"""Six-second telemetry, brought to the real-time intervals."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.rules.agc.performance import summed_errors
from shadowbook.rules.agc.ramps import Ramps, ramped_base_points
from shadowbook.rules.agc.signal import Signal
from shadowbook.rules.facts import Facts, measured, shared
from shadowbook.rules.inputs.bids import rt_bid
from shadowbook.rules.inputs.events import during, in_pickup
from shadowbook.rules.inputs.meter import size_of
from shadowbook.rules.inputs.schedules import base_point, regulating, rt_mw
from shadowbook.terms.ranges import between
from shadowbook.terms.term import Label, Origin, Provision, Term, given, where

_LOST = "an interval lacks some of its samples"
_ALL_SAMPLES = "the samples that were lost (telemetry file)"


def has_telemetry(facts: Facts) -> bool:
    return facts.describing or len(facts.own("telemetry")) > 0


@shared
def interval_edges(facts: Facts) -> Ints:
    return np.append(facts.intervals.starts, facts.reach.end)


def least_coverage(facts: Facts) -> float:
    return facts.settings.number("telemetry_coverage", facts.span.first_day)


@measured
def signal(facts: Facts, column: str) -> Signal:
    rows = facts.own("telemetry")
    hold = facts.settings.number("telemetry_hold", facts.span.first_day)
    day_edges = np.append(facts.days.starts, facts.reach.end)
    return Signal(rows.times, rows[column], day_edges, hold, facts.resource.row.get("sampling"))


@measured
def _first_samples(facts: Facts) -> Ints:
    first = np.searchsorted(facts.own("telemetry").times, interval_edges(facts), side="right")
    return np.where(np.diff(first) > 0, first[:-1], -1)


def from_telemetry(facts: Facts, column: str, label: Label, values: Floats) -> Term:
    """A value for each interval, whose source is the interval's first sample."""
    places = facts.own("telemetry").places(column)
    origin = Origin("telemetry", column, _first_samples(facts), *places)
    return given(
        Label(label.name, label.unit, label.about, label.lack, origin), facts.intervals, values
    )


@measured
def mean(facts: Facts, column: str, name: str) -> Term:
    means, _ = signal(facts, column).means(interval_edges(facts), least_coverage(facts))
    lack = f"enough samples in an interval (telemetry file, column {column})"
    label = Label(name, "MW", "The time-weighted mean of the interval's samples", lack)
    lost = signal(facts, column).lost_shares(interval_edges(facts)) * ~np.isnan(means)
    # What was not seen may have lain as far from the mean as within an hour with only a meter.
    band = facts.settings.number("hourly_band", facts.span.first_day)
    size = size_of(facts.resource.row)
    slack = lost * band * (size if size < np.inf else np.abs(means))
    reason = Provision(_LOST, when=slack > 0, supply=_ALL_SAMPLES, ranged=True)
    return between(
        from_telemetry(facts, column, label, means),
        lambda _: (means - slack, means + slack),
        reason,
    )


@measured
def last_signal(facts: Facts) -> Term:
    sent = signal(facts, "agc_mw")
    known = ~np.isnan(sent.values)
    good = sent if known.all() else Signal(sent.times[known], sent.values[known], sent.day_edges)
    label = Label("last signal", "MW", "The last AGC signal before the interval's end")
    return from_telemetry(facts, "agc_mw", label, good.latest(facts.intervals.ends, sent.hold))


@measured
def errors(facts: Facts) -> Term:
    sent, output = signal(facts, "agc_mw"), signal(facts, "actual_mw")
    sums = summed_errors(sent, output, interval_edges(facts), least_coverage(facts))
    about = "At each half-minute, how far the output lay outside the last 30 seconds' signals"
    lost = sum(each.lost_shares(interval_edges(facts)) for each in (sent, output))
    summed = from_telemetry(facts, "actual_mw", Label("Σ errors", "MW", about), sums)
    return summed.assuming(_LOST, _ALL_SAMPLES, (lost > 0) & ~np.isnan(sums))


@shared
def ramps(facts: Facts) -> Ramps:
    bid, axis = rt_bid(facts), facts.intervals
    holds_reserve = rt_mw(facts, "spin") + rt_mw(facts, "nonsync") > 0
    urgent = during(facts, "max_gen_pickup") | holds_reserve
    rate = where(urgent, bid["emergency_rate"].otherwise(bid["normal_rate"]), bid["normal_rate"])
    return ramped_base_points(
        interval_edges(facts),
        base_point(facts).values,
        regulating(facts).holds(axis),
        signal(facts, "actual_mw").at(axis.starts),
        np.where(in_pickup(facts).holds(axis), rate.on(axis), np.nan),
    )
