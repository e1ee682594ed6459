"""Turns awards into the rows that a Supplier would have on file, and settles those."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.optimiser.terms import SERVICES, either
from shadowbook.model.arrays import Array, Floats, locate, pick
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, floor_to, midnight
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table
from shadowbook.model.timeline import Timeline
from shadowbook.model.zones import ZONES
from shadowbook.planning.backtest.awards import Award
from shadowbook.planning.backtest.real_time import Day, Dispatch
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts, interval_stamps
from shadowbook.rules.inputs.prices import (
    LONGEST_INTERVAL_SECONDS,
    interval_rows,
    real_time_rows,
    time_weighted,
)
from shadowbook.settlement.engine import settle
from shadowbook.settlement.overlay import Overlay
from shadowbook.settlement.settled import lines_frame

#: What really happened to the unit has no place in a trial.
_HIDDEN = ("meter", "telemetry", "events")
_GROUPS = ("Energy", "Reserves", "Regulation", "Guarantees", "Margin assurance")


class Intervals:
    """Some whole days, cut as the real-time dispatch cut them if the trial follows it."""

    def __init__(self, records: Records, resource: Resource, span: Span, real_time: bool) -> None:
        self._records, self._resource, self._span = records, resource, span
        if real_time:
            self.timeline, self.lbmp = self._real, self._prices("lbmp")
        else:
            stamps = np.arange(span.start, span.end, LONGEST_INTERVAL_SECONDS, dtype=np.int64)
            self.timeline, self.lbmp = Timeline(span, stamps), np.full(len(stamps), np.nan)
        axis = self.timeline.intervals
        self.hour_of = axis.within(self.timeline.hours)
        self.lengths = (axis.ends - axis.starts) / HOUR_SECONDS
        self._hourly: dict[str, Floats] = {}

    @cached_property
    def _real(self) -> Timeline:
        return Timeline(self._span, interval_stamps(self._records, self._span, self._resource.ptid))

    def _prices(self, product: str) -> Floats:
        if product == "lbmp":
            rows, at = real_time_rows(self._records, self._real, self._resource.ptid)
        else:
            zone = self._resource.zone or ZONES[0]
            rows = self._records.rows("rt_ancillary", self._span, zone.ptid)
            at = interval_rows(rows, self._real)
        return pick(rows[product], at)

    def hourly(self, product: str, day: date) -> Floats:
        """The time-weighted real-time price. NaN where the book lacks it."""
        hours = self._real.hours.starts
        if product not in self._hourly:
            prices = time_weighted(self._prices(product), self._real)
            if product == "lbmp":
                posted = self._records.rows("rt_hourly_lbmp", self._span, self._resource.ptid)
                prices = either(prices, pick(posted["lbmp"], locate(posted.times, hours)))
            self._hourly[product] = prices
        return self._hourly[product][locate(hours, Span.of_day(day).hours())]

    def during(self, day: date) -> slice:
        span = Span.of_day(day)
        first, end = np.searchsorted(self.timeline.intervals.starts, [span.start, span.end])
        return slice(int(first), int(end))

    def of_day(self, day: date) -> Day:
        inside = self.during(day)
        hour = self.hour_of[inside]
        return Day(hour - hour[0], self.lengths[inside], self.lbmp[inside])


def _rows(kind: str, resource: Resource, columns: dict[str, Array]) -> Rows:
    size = len(next(iter(columns.values())))
    names = np.full(size, resource.name, dtype=object)
    return Rows(table(kind), {**columns, "resource": names, "row": np.zeros(size, dtype=np.int64)})


def _charges(resource: Resource, real_time: bool) -> list[str]:
    """A unit that keeps to its Day-Ahead schedule has nothing to settle in real time.

    Storage's real-time bid is not its Day-Ahead one, so no real-time guarantee rests on that.
    """
    live = _GROUPS[:3] if resource.type == "storage" else _GROUPS
    return [
        charge.name
        for charge in all_charges().values()
        if charge.group in _GROUPS
        and charge.grain <= Grain.DAY
        and ((real_time and charge.group in live) or charge.name.startswith("da_"))
    ]


def settle_awards(
    records: Records,
    settings: Settings,
    resource: Resource,
    tried: Sequence[tuple[Award, Dispatch]],
    intervals: Intervals,
    real_time: bool,
) -> pd.DataFrame:
    """A month's lines: day, charge and cents."""
    awards, axis = [awarded for awarded, _ in tried], intervals.timeline.intervals
    hours, hour_of = intervals.timeline.hours.starts, intervals.hour_of
    services = [f"{product}_mw" for product in SERVICES]
    hourly = {name: np.zeros(len(hours)) for name in ("energy_mw", "starts", *services)}
    output, kept = np.zeros(len(axis)), {name: np.zeros(len(axis)) for name in services}
    for awarded, dispatched in tried:
        schedule, inside = awarded.schedule, intervals.during(awarded.day)
        first = int(hour_of[inside.start])
        values = (schedule.energy_mw, schedule.starts, *map(schedule.service_mw.get, SERVICES))
        for column, awarded_mw in zip(hourly.values(), values, strict=True):
            column[first : first + len(awarded.offer)] = awarded_mw
        if awarded.before.running and not output[inside.start - 1]:
            # The run began on the day before, so midnight must not look like a start.
            output[inside.start - 1] = awarded.before.output_mw or awarded.offer.floor_mw[0]
        output[inside] = dispatched.output
        for product, mw in awarded.delivered.service_mw.items():
            kept[f"{product}_mw"][inside] = mw[hour_of[inside] - first] * ~dispatched.started
    movement = settings.number("expected_movement", awards[0].day) * intervals.lengths
    bids = Rows.join(table("bids"), [a.bids.take(is_bid(a.bids)) for a in awards])
    priced = np.isin(hours, bids.times[Curves.of(bids).exists])
    dispatch = {
        # With no curve to find it on, the economic point is where the unit already is.
        "eop_mw": np.where(priced[hour_of], np.nan, output),
        "interval_ending": axis.ends,
        "base_point_mw": output,
        "actual_mw": output,
        "performance_index": np.ones(len(axis)),
        "movement_mw": kept["regulation_mw"] * movement,
        **kept,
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
    lines = lines_frame([settle(facts, _charges(resource, real_time))])
    facts.memo.clear()
    lines["day"] = floor_to(lines["start"].to_numpy(), Grain.DAY)
    return lines[["day", "charge", "cents"]]
