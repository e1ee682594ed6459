"""Turns awards into the rows that a Supplier would have on file, and settles those."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.model.arrays import Array, Floats, Ints, pick
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, floor_to, midnight
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table
from shadowbook.model.timeline import Timeline
from shadowbook.planning.backtest.awards import Award
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts, interval_stamps
from shadowbook.rules.inputs.prices import LONGEST_INTERVAL_SECONDS, real_time_rows
from shadowbook.settlement.engine import settle
from shadowbook.settlement.overlay import Overlay
from shadowbook.settlement.settled import lines_frame

#: What really happened to the unit has no place in a trial.
_HIDDEN = ("meter", "telemetry", "events")
_GROUPS = ("Energy", "Reserves", "Regulation", "Guarantees", "Margin assurance")


@dataclass(frozen=True)
class Intervals:
    """Some whole days, cut as the real-time dispatch cut them."""

    timeline: Timeline
    lbmp: Floats

    @classmethod
    def of(cls, records: Records, resource: Resource, span: Span, real_time: bool) -> "Intervals":
        if not real_time:
            stamps = np.arange(span.start, span.end, LONGEST_INTERVAL_SECONDS, dtype=np.int64)
            return cls(Timeline(span, stamps), np.full(len(stamps), np.nan))
        timeline = Timeline(span, interval_stamps(records, span, resource.ptid))
        rows, at = real_time_rows(records, timeline, resource.ptid)
        return cls(timeline, pick(rows["lbmp"], at))

    def during(self, span: Span) -> slice:
        first, end = np.searchsorted(self.timeline.intervals.starts, [span.start, span.end])
        return slice(int(first), int(end))


def _following(awarded: Award, hour: Ints, lengths: Floats, lbmp: Floats) -> Floats:
    """A running flexible unit moves toward its curve's point at the real-time price.

    It keeps room for its services, and moves no faster than its normal rate. It is never started
    or stopped in real time, and storage keeps to its schedule.
    """
    offer, schedule = awarded.offer, awarded.schedule
    planned = schedule.energy_mw[hour]
    flexible = np.isin(awarded.bids["mode"], ("iso_flexible", "self_flexible"))
    moves = (flexible & schedule.running & offer.curves.exists)[hour]
    if offer.reservoir or offer.fixed_block or not moves.any():
        return planned
    low = np.fmax(offer.floor_mw + schedule.service_mw["regulation"], offer.least_mw)[hour]
    high = (offer.uol_mw - sum(schedule.service_mw.values()))[hour]
    curves = Curves(offer.curves.tops[hour], offer.curves.prices[hour])
    wanted = np.clip(curves.economic_point(lbmp, planned, low), low, high)
    output, reach = planned.copy(), offer.ramp_mw[hour] * lengths
    for n in np.flatnonzero(moves).tolist():
        last = output[n - 1] if n and moves[n - 1] else planned[n]
        step = min(max(wanted[n] - last, -reach[n]), reach[n])
        output[n] = min(max(last + step, low[n]), high[n])
    return output


def _rows(kind: str, resource: Resource, columns: dict[str, Array]) -> Rows:
    size = len(next(iter(columns.values())))
    names = np.full(size, resource.name, dtype=object)
    return Rows(table(kind), {**columns, "resource": names, "row": np.zeros(size, dtype=np.int64)})


def _charges(real_time: bool) -> list[str]:
    """A unit that keeps to its Day-Ahead schedule has nothing to settle in real time."""
    return [
        charge.name
        for charge in all_charges().values()
        if charge.group in _GROUPS
        and charge.grain <= Grain.DAY
        and (real_time or charge.name.startswith("da_"))
    ]


def settle_awards(
    records: Records,
    settings: Settings,
    resource: Resource,
    awards: Sequence[Award],
    intervals: Intervals,
    real_time: bool,
) -> tuple[pd.DataFrame, Floats]:
    """A month's lines (day, charge, cents), and each day's cost of real-time moves."""
    timeline, axis = intervals.timeline, intervals.timeline.intervals
    hours, hour_of = timeline.hours.starts, axis.within(timeline.hours)
    lengths = (axis.ends - axis.starts) / HOUR_SECONDS
    services = [f"{product}_mw" for product in SERVICES]
    hourly = {name: np.zeros(len(hours)) for name in ("energy_mw", "starts", *services)}
    output, extra_cost = np.zeros(len(axis)), np.zeros(len(awards))
    for n, awarded in enumerate(awards):
        schedule, span = awarded.schedule, Span.of_day(awarded.day)
        first, inside = int(np.searchsorted(hours, span.start)), intervals.during(span)
        values = (schedule.energy_mw, schedule.starts, *map(schedule.service_mw.get, SERVICES))
        for column, awarded_mw in zip(hourly.values(), values, strict=True):
            column[first : first + len(awarded.offer)] = awarded_mw
        hour = hour_of[inside] - first
        if awarded.before.running and not output[inside.start - 1]:
            # The run began on the day before, so midnight must not look like a start.
            output[inside.start - 1] = awarded.before.output_mw or awarded.offer.floor_mw[0]
        output[inside] = planned = schedule.energy_mw[hour]
        if real_time and resource.type != "import":
            output[inside] = _following(awarded, hour, lengths[inside], intervals.lbmp[inside])
            moved = awarded.truth.curves.take(hour).integral(planned, output[inside])
            extra_cost[n] = (moved * lengths[inside]).sum()
    bids = Rows.join(table("bids"), [a.bids.take(is_bid(a.bids)) for a in awards])
    priced = np.isin(hours, bids.times[Curves.of(bids).exists])
    dispatch = {
        # With no curve to find it on, the economic point is where the unit already is.
        "eop_mw": np.where(priced[hour_of], np.nan, output),
        "interval_ending": axis.ends,
        "base_point_mw": output,
        "actual_mw": output,
        "performance_index": np.ones(len(axis)),
        "movement_mw": np.zeros(len(axis)),
        **{name: hourly[name][hour_of] for name in services},
    }
    day_ahead = np.full(len(bids), "DA", dtype=object)
    instead = {
        "bids": _rows("bids", resource, {**bids.columns, "market": day_ahead}),
        "schedules": _rows("schedules", resource, {"hour_beginning": hours, **hourly}),
        "dispatch": _rows("dispatch", resource, dispatch),
        **{kind: Rows.empty(table(kind)) for kind in _HIDDEN},
    }
    if not real_time:
        instead |= {kind: Rows.empty(table(kind)) for kind in ("rt_lbmp", "rt_ancillary")}
    days = Span(midnight(awards[0].day), Span.of_day(awards[-1].day).end)
    facts = Facts(resource, days, Overlay(records, instead=instead), settings)
    lines = lines_frame([settle(facts, _charges(real_time))])
    facts.memo.clear()
    lines["day"] = floor_to(lines["start"].to_numpy(), Grain.DAY)
    return lines[["day", "charge", "cents"]], extra_cost
