"""Six-second telemetry, brought to the real-time intervals."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.rules.agc.performance import summed_errors
from shadowbook.rules.agc.ramps import Ramps, ramped_base_points
from shadowbook.rules.agc.signal import Signal
from shadowbook.rules.inputs.bids import rt_bid
from shadowbook.rules.inputs.events import during, in_pickup
from shadowbook.rules.inputs.schedules import base_point, regulating, rt_mw
from shadowbook.rules.unit import Unit, measured, shared
from shadowbook.terms.term import Label, Origin, Term, given, where


def has_telemetry(unit: Unit) -> bool:
    return unit.describing or len(unit.own("telemetry")) > 0


@shared
def interval_edges(unit: Unit) -> Ints:
    return np.append(unit.intervals.starts, unit.reach.end)


def least_coverage(unit: Unit) -> float:
    return unit.settings.number("telemetry_coverage", unit.span.first_day)


@measured
def signal(unit: Unit, column: str) -> Signal:
    rows = unit.own("telemetry")
    hold = unit.settings.number("telemetry_hold", unit.span.first_day)
    day_edges = np.append(unit.days.starts, unit.reach.end)
    return Signal(rows.times, rows[column], day_edges, hold, unit.resource.row.get("sampling"))


def from_telemetry(unit: Unit, column: str, label: Label, values: Floats) -> Term:
    """A value for each interval, whose source is the interval's first sample."""
    rows = unit.own("telemetry")
    first = np.searchsorted(rows.times, interval_edges(unit), side="right")
    positions = np.where(np.diff(first) > 0, first[:-1], -1)
    origin = Origin("telemetry", column, positions, rows["file_id"], rows["row"])
    return given(
        Label(label.name, label.unit, label.about, label.lack, origin), unit.intervals, values
    )


@measured
def mean(unit: Unit, column: str, name: str) -> Term:
    means, _ = signal(unit, column).means(interval_edges(unit), least_coverage(unit))
    lack = f"enough samples in an interval (telemetry file, column {column})"
    label = Label(name, "MW", "The time-weighted mean of the interval's samples", lack)
    return from_telemetry(unit, column, label, means)


@measured
def last_signal(unit: Unit) -> Term:
    sent = signal(unit, "agc_mw")
    known = ~np.isnan(sent.values)
    good = Signal(sent.times[known], sent.values[known], sent.day_edges)
    label = Label("last signal", "MW", "The last AGC signal before the interval's end")
    return from_telemetry(unit, "agc_mw", label, good.latest(unit.intervals.ends, sent.hold))


@measured
def errors(unit: Unit) -> Term:
    sent, output = signal(unit, "agc_mw"), signal(unit, "actual_mw")
    sums = summed_errors(sent, output, interval_edges(unit), least_coverage(unit))
    about = "At each half-minute, how far the output lay outside the last 30 seconds' signals"
    return from_telemetry(unit, "actual_mw", Label("Σ errors", "MW", about), sums)


@shared
def ramps(unit: Unit) -> Ramps:
    bid, axis = rt_bid(unit), unit.intervals
    holds_reserve = rt_mw(unit, "spin") + rt_mw(unit, "nonsync") > 0
    urgent = during(unit, "max_gen_pickup") | holds_reserve
    rate = where(urgent, bid["emergency_rate"].otherwise(bid["normal_rate"]), bid["normal_rate"])
    return ramped_base_points(
        interval_edges(unit),
        base_point(unit).values,
        regulating(unit).holds(axis),
        signal(unit, "actual_mw").at(axis.starts),
        np.where(in_pickup(unit).holds(axis), rate.on(axis), np.nan),
    )
