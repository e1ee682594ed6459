"""Real-time starts: which are guaranteed, at what bid, and in what share (Att. C 4.2, 7.2)."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, runs
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.guarantees.common import GROUP, unless_next_bid_differs
from shadowbook.rules.guarantees.scheduled_starts import (
    NO_REQUEST_BID,
    STARTING,
    da_starts,
    startup_bid_at,
)
from shadowbook.rules.inputs.bids import Bid, dispatch_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import during, events
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.schedules import base_point, das
from shadowbook.rules.unknowns import DAY_BEFORE, NEXT_DAY, either_way, off_file
from shadowbook.terms.term import (
    ZERO,
    Label,
    Provision,
    Term,
    given,
    least,
    total,
    unless,
    where,
    worked,
)

_FAST_START_MINUTES = 10
_NO_MINUTES = "the start-up time (resources file, column startup_minutes)"
_NO_LEAST_RUN = "the minimum run time (resources file, column min_run_hours)"
#: A unit reads a day on each side, so within this a start and its SRE are always seen together.
_SRE_REACH_SECONDS = 23 * HOUR_SECONDS


@dataclass
class _Starts:
    """A real-time start that is a Day-Ahead one is in neither `extra` nor `unmade`."""

    #: By interval: the other starts, and the share of each one's bid that counts.
    extra: Floats
    shares: Floats
    #: By hour: the Day-Ahead starts that no real-time start made.
    unmade: Floats
    #: The intervals, and the hours, whose count would take the day before or the next day.
    needs_before: Flags
    unmade_needs_before: Flags
    needs_next: Flags
    #: The intervals whose share would take output that is not on file.
    needs_output: Flags
    #: Those whose share would take the unit's start-up time, or its minimum run time.
    needs_minutes: Flags
    needs_least_run: Flags


class _Runs:
    """Reads each unbroken run of base points above zero, given by its intervals."""

    def __init__(self, facts: Facts) -> None:
        self.facts, self.hour = facts, facts.intervals.within(facts.hours)
        self.starts, self.ends = facts.intervals.starts, facts.intervals.ends
        self.on_schedule = das(facts).values > 0
        self.sre, self.directed, self.testing = (
            during(facts, name).holds(facts.intervals)
            for name in ("sre", "out_of_merit", "testing")
        )
        size, hours = len(self.starts), len(facts.hours)
        self.found = _Starts(
            np.zeros(size),
            np.ones(size),
            da_starts(facts).values.copy(),
            np.zeros(size, dtype=bool),
            np.zeros(hours, dtype=bool),
            *np.zeros((4, size), dtype=bool),
        )

    def base_point_before(self, first: int) -> float:
        """The last one on file, from the same day or the hour before."""
        days = self.facts.days
        midnight = days.starts[self.facts.intervals.within(days)[first]]
        since = np.searchsorted(self.starts, min(self.starts[first] - HOUR_SECONDS, midnight))
        earlier = base_point(self.facts).values[since:first]
        known = earlier[~np.isnan(earlier)]
        return float(known[-1]) if len(known) else np.nan

    def ready_at(self, first: int) -> int:
        """When its authorised start-up ends; with none, when it starts."""
        ready, rows = int(self.starts[first]), events(self.facts, "startup", "long_start")
        for start, end in sorted(zip(rows["start"].tolist(), rows["end"].tolist(), strict=True)):
            if start <= max(ready, self.ends[first]):
                ready = max(ready, end)
        return ready

    def scheduled_start(self, first: int, last: int) -> int | None:
        """The hour of the Day-Ahead start that the run leads into."""
        until = min(self.ready_at(first) + HOUR_SECONDS, self.ends[last - 1])
        stop = np.searchsorted(self.facts.hours.starts, until, side="right")
        waiting = np.flatnonzero(self.found.unmade[self.hour[first] : stop] > 0)
        return int(self.hour[first] + waiting[0]) if len(waiting) else None

    def leads_out_of_reach(self, first: int, last: int) -> tuple[bool, bool]:
        """Whether a long start-up leads into a schedule beyond the days in view; and if unsure."""
        facts, ready = self.facts, self.ready_at(first)
        if last == len(self.starts) and ready + HOUR_SECONDS >= facts.reach.end:
            then = Span(facts.reach.end, ready + HOUR_SECONDS + 1)
            rows = facts.records.rows("schedules", then, facts.resource.name)
            return bool((rows["energy_mw"] > 0).any()), not len(rows)
        until = min(ready + HOUR_SECONDS, self.ends[last - 1])
        return False, bool(off_file(facts)[facts.hours.holding(np.array([until]))[0]])

    def adjoining_runs(self, call: slice) -> list[slice]:
        """The runs of Day-Ahead hours that an SRE immediately precedes or follows."""
        start, end, hours = self.starts[call.start], self.ends[call.stop - 1], self.facts.hours
        found = runs(self.on_schedule)
        return [
            slice(a, b) for a, b in found if hours.starts[a] <= end and hours.ends[b - 1] >= start
        ]

    def share_if_on_time(self, first: int) -> float:
        """0 if it was not producing within 20 minutes of its start, or 45 for a slower unit."""
        minutes = self.facts.resource.row.get("startup_minutes")
        if minutes is not None and minutes <= _FAST_START_MINUTES:
            return self.produced_within(first, "late_start_fast")
        share = self.produced_within(first, "late_start_slow")
        if minutes is None and share == 1:
            self.found.needs_minutes[first] = self.produced_within(first, "late_start_fast") != 1
        return share

    def produced_within(self, first: int, setting: str) -> float:
        facts = self.facts
        due = self.starts[first] + facts.setting(setting).on(facts.intervals)[first] * 60
        output = actual(facts).values[first : np.searchsorted(self.starts, due)]
        return 1.0 if (output > 0).any() else np.nan if np.isnan(output).any() else 0.0

    def share_of_sre(self, call: slice, first: int, last: int) -> float:
        """The share completed of the lesser of its SRE schedule and its minimum run time."""
        seconds, hours = self.ends - self.starts, self.facts.resource.row.get("min_run_hours")
        owed, counted = seconds[call].sum(), call
        if hours and hours * HOUR_SECONDS < owed:
            # A minimum run is served by the whole run, inside the SRE or not.
            owed, counted = (
                hours * HOUR_SECONDS,
                slice(min(first, call.start), max(last, call.stop)),
            )
        output = actual(self.facts).values[counted]
        share = float(min(1, seconds[counted][output > 0].sum() / owed))
        self.found.needs_least_run[call.start] = hours is None and share < 1
        return np.nan if share < 1 and np.isnan(output).any() else share

    def read(self, first: int, last: int) -> None:
        found, before = self.found, self.base_point_before(first)
        if before > 0:
            return
        if (hour := self.scheduled_start(first, last)) is not None:
            found.unmade[hour] -= 1
            found.unmade_needs_before[hour] = (
                np.isnan(before) and self.ready_at(first) <= self.starts[first]
            )
            return
        leads_out, needs_next = self.leads_out_of_reach(first, last)
        if leads_out or self.testing[first:last].all():
            return
        if np.isnan(before):
            found.needs_before[first] = True
            return
        end = min(last, int(np.searchsorted(self.starts, self.starts[first] + _SRE_REACH_SECONDS)))
        calls = [slice(a, b) for a, b in runs(self.sre) if a < end and b > first]
        at, share = first, 1.0
        if adjoining := [run for call in calls for run in self.adjoining_runs(call)]:
            share = 0
            for run in adjoining:
                found.unmade[run] = 0
        elif calls:
            at, share = calls[0].start, self.share_of_sre(calls[0], first, last)
            after = self.hour[min(calls[-1].stop, len(self.hour) - 1)]
            needs_next |= bool(off_file(self.facts)[after])
        elif not self.directed[first]:
            share = self.share_if_on_time(first)
        found.needs_next[at], found.needs_output[at] = needs_next, np.isnan(share)
        earned = found.shares[at] * found.extra[at] + np.nan_to_num(share, nan=1)
        found.extra[at] += 1
        found.shares[at] = earned / found.extra[at]


def _startup_bid(bid: Bid) -> Term:
    return where(bid.self_committed, 0, bid["startup_cost"]).named("start-up bid", "$")


@shared
def rt_startup_cost(facts: Facts) -> Term:
    if facts.resource.type not in STARTING:
        return ZERO
    reader, asked = _Runs(facts), base_point(facts)
    for first, last in runs(asked.values > 0):
        reader.read(first, last)
    found, axis = reader.found, facts.intervals

    about = "Base points that rise above zero, unless in testing or into a Day-Ahead start"
    extra = worked(Label("RT starts", "", about), axis, found.extra, asked, das(facts))
    was_on = "it is running in the first interval on file, so whether it started then is not known"
    extra = either_way(extra, found.needs_before, was_on, DAY_BEFORE)
    why = "the next day is not on file, so its start is taken to lead into no Day-Ahead run"
    extra = either_way(extra, found.needs_next, why, NEXT_DAY)
    about = "0 for a late start, or an SRE that adjoins a Day-Ahead run; less for an SRE cut short"
    share = worked(Label("start share", "", about), axis, found.shares, during(facts, "sre"))
    why = "its output after the start is not on file, so it is taken to have run"
    share = either_way(share, found.needs_output, why, "actual output (dispatch file)")
    why = "its start was late only if it is a 10-minute unit, and it is taken not to be one"
    share = either_way(share, found.needs_minutes, why, _NO_MINUTES)
    why = "it did not finish its SRE, and its minimum run is taken to be no shorter than that"
    share = either_way(share, found.needs_least_run, why, _NO_LEAST_RUN)
    cut = "A late start, or an SRE, lowers the start-up bid"
    share = share.citing(Provision(cut, "Att. C 4.2", when=found.shares < 1))
    started = _startup_bid(dispatch_bid(facts)) * (extra * share)
    started = unless_next_bid_differs(facts, started, found.extra > 0)

    about = "Day-Ahead starts that no real-time start led into"
    label = Label("DA starts not made", "", about)
    unmade = worked(label, facts.hours, found.unmade, da_starts(facts), asked)
    unmade = either_way(unmade, found.unmade_needs_before, was_on, DAY_BEFORE)
    cost = total(started, facts.hours) - _startup_bid(guaranteed_rt_bid(facts)) * unmade
    return cost.named("RT start cost", "$")


@charge(
    "Aborted start guarantee",
    "Att. C 7.2",
    Standing.TARIFF,
    Grain.DAY,
    GROUP,
    STARTING,
    needs_data=False,
)
def aborted_start_bpcg(facts: Facts) -> Term:
    """The start-up bid of a long start that NYISO aborted, for the share that was completed."""
    aborted = events(facts, "aborted_start")
    if not len(aborted) and not facts.describing:
        return unless(1, "no start was aborted (events file, aborted_start)", ZERO)
    # One layer for each start that was aborted on the same day.
    layers = [np.zeros((2, len(facts.days)))]
    for start, end in zip(aborted["start"], aborted["end"], strict=True):
        day = facts.days.inside(Span.around(end - 1, Grain.DAY))
        if layers[-1][1, day].any():
            layers.append(np.zeros((2, len(facts.days))))
        layers[-1][0, day], layers[-1][1, day] = startup_bid_at(facts, start), (end - start) / 60
    needed, paid = facts.attribute("startup_minutes", "start-up time", "min", _NO_MINUTES), []
    for bids, minutes in layers:
        label = Label("start-up cost when requested", "$", lack=NO_REQUEST_BID)
        event = during(facts, "aborted_start")
        done = worked(Label("minutes completed", "min"), facts.days, minutes, event)
        paid.append(given(label, facts.days, bids) * least(done / needed, 1))
    return sum(paid[1:], paid[0])
