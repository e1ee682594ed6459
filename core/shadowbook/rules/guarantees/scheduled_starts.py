"""Day-Ahead starts: which there are, at what bid, and in what share (Att. C 2.1, 2.2)."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Flags, Floats, runs
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.facts import YES_NO, Facts, shared
from shadowbook.rules.inputs.bids import guaranteed_da_bid
from shadowbook.rules.inputs.events import during, events
from shadowbook.rules.inputs.output import produced
from shadowbook.rules.inputs.schedules import base_point, das, scheduled
from shadowbook.rules.unknowns import DAY_BEFORE, either_way, off_file
from shadowbook.terms.ranges import Ranges, between
from shadowbook.terms.term import (
    FALSE,
    Bounds,
    Label,
    Provision,
    Term,
    any_in,
    given,
    where,
    worked,
)
from shadowbook.terms.tracing import carry

STARTING = ("generator", "run_of_river", "landfill_gas")
NO_REQUEST_BID = "the Day-Ahead bid of the hour in which the start was requested (bids file)"
#: A longer run is not taken for a minimum run time that the book lacks.
_LONGEST_UNSTATED_RUN_HOURS = 24


def stated_starts(facts: Facts) -> Term:
    return scheduled(facts, "starts", "starts as given", "", np.nan)


def _first_hours(facts: Facts) -> Flags:
    return np.isin(facts.hours.starts, facts.days.starts)


def _before(flags: Flags) -> Flags:
    return np.append(True, flags[:-1])


@shared
def da_starts(facts: Facts) -> Term:
    """Where the schedule does not say, a start is an hour with energy after one without."""
    stated, on = stated_starts(facts), das(facts).values > 0
    rises = np.zeros(len(on), dtype=bool)
    for first, end in runs(on):
        day = facts.hours.within(facts.days)
        own = slice(max(first - 1, 0), min(end, int(np.searchsorted(day, day[first] + 1))))
        rises[first] = not (stated.values[own] > 0).any()
    # At midnight, that takes the day before's schedule, or a base point to show that it was off.
    last = np.searchsorted(facts.intervals.ends, facts.hours.starts)
    unsure = rises & _before(~facts.whole_days(facts.has_rows("schedules"))) & _first_hours(facts)
    if unsure.any():
        unsure &= ~(base_point(facts).values[last] <= 0)
    about = "An hour with a Day-Ahead schedule after one without"
    inferred = worked(
        Label("first hour of a run", "", about),
        facts.hours,
        rises & ~(unsure & _before(off_file(facts))),
        das(facts),
    )
    why = "the day before has no schedule on file, so a start at midnight is not known"
    inferred = either_way(inferred, unsure, why, "the starts (schedules file, column starts)")
    text = "With no starts given, each run of scheduled hours has one"
    inferred = inferred.citing(Provision(text, "Att. C 2.2", Standing.INTERPRETED, when=rises))
    return stated.otherwise(inferred).named("DA starts")


def startup_bid_at(facts: Facts, time: int) -> float:
    """It may lie days before the days that are being settled."""
    bids = facts.records.rows("bids", Span.around(time, Grain.HOUR), facts.resource.name)
    costs = [c for kind in ("DA_mitigated", "DA") for c in bids.where(market=kind)["startup_cost"]]
    blank = 0.0 if costs and "startup_cost" in bids else np.nan
    return next((float(cost) for cost in costs if cost == cost), blank)


def _startup_bid(facts: Facts) -> Term:
    own, long_starts = guaranteed_da_bid(facts)["startup_cost"], events(facts, "long_start")
    if not len(long_starts):
        return own
    costs, is_long = np.full(len(facts.hours), np.nan), np.zeros(len(facts.hours), dtype=bool)
    for start, end in zip(long_starts["start"], long_starts["end"], strict=True):
        hour = facts.hours.inside(Span.around(end, Grain.HOUR))
        costs[hour], is_long[hour] = startup_bid_at(facts, start), True
    label = Label("start-up cost when requested", "$", lack=NO_REQUEST_BID)
    requested = given(label, facts.hours, costs)
    return where(given(Label("‹long start›", YES_NO), facts.hours, is_long), requested, own)


def _share_run(facts: Facts) -> Term:
    running = produced(facts) | any_in(during(facts, "decommitted"), facts.hours)
    day = facts.hours.within(facts.days)

    def shares(hourly: Floats) -> Floats:
        found = np.ones(len(hourly))
        for first, end in runs(das(facts).values > 0):
            for hour in first + np.flatnonzero(da_starts(facts).values[first:end]):
                found[hour] = hourly[first:end][day[first:end] == day[hour]].mean()
        return found

    def limits(read: Callable[[Term], Bounds]) -> Bounds:
        low, high = read(running)
        return shares((low == 1) * 1.0), shares((high != 0) * 1.0)

    about = (
        "The share of the start's run of scheduled hours in which it produced or was decommitted"
    )
    lack = "output for every hour of the scheduled run (dispatch or meter file)"
    label = Label("ran", "", about, lack)
    ran = worked(label, facts.hours, shares(running.values), running, minds_gaps=True)
    if not running.ranged:
        return ran
    # A later hour's doubt bears on the start's hour, where tracing would not find it.
    low, high = limits(Ranges())
    why = "whether it produced in each scheduled hour is not known for certain"
    return between(ran, limits, Provision(why, when=low != high, supply=lack, ranged=True))


@shared
def da_startup_cost(facts: Facts) -> Term:
    starts = da_starts(facts)
    cost = _startup_bid(facts) * starts
    if starts.values.any() or facts.describing:
        cost *= _share_run(facts)
    return cost.named("DA start cost", "$")


def _carry_overs(facts: Facts) -> tuple[Flags, Flags]:
    """The days that are wholly carried over, and those that may be."""
    on, day = das(facts).values > 0, facts.hours.within(facts.days)
    least_run = facts.resource.row.get("min_run_hours")
    carried, unsure = np.zeros((2, len(facts.days)), dtype=bool)
    started = carry(da_starts(facts).values > 0, facts.hours, facts.days)
    for n in day[_first_hours(facts) & on & ~started[day]].tolist():
        today, before = on[day == n], on[day == n - 1]
        tail = int(np.append(today, False).argmin())
        if not n or today[tail:].any():
            continue
        head = int(np.append(before[::-1], False).argmin())
        # Nothing earlier than the day before is read, so that a day settles as its month does.
        is_seen = 0 < head < len(before) or (head == len(before) and started[n - 1])
        if least_run is None:
            unsure[n] = tail < len(today) and head + tail <= _LONGEST_UNSTATED_RUN_HOURS
        elif head + tail <= np.ceil(least_run):
            carried[n], unsure[n] = is_seen, not is_seen
    return carried, unsure


@shared
def carried_over(facts: Facts) -> Term:
    """Att. C 2.1(b): the day's whole schedule only finishes a minimum run from the day before."""
    if facts.resource.type not in STARTING:
        return FALSE
    carried, unsure = _carry_overs(facts)
    if not (carried.any() or unsure.any() or facts.describing):
        return FALSE
    about = "Its only scheduled hours lie within the minimum run time of the day before's start"
    flag = worked(Label("‹carried over›", YES_NO, about), facts.days, carried, das(facts))
    supply = DAY_BEFORE
    if facts.resource.row.get("min_run_hours") is None:
        supply = "the minimum run time (resources file, column min_run_hours)"
    why = "its run past midnight is taken to be a commitment, not the rest of a minimum run"
    flag = either_way(flag, unsure, why, supply)
    # The text bars a unit that was not committed, and a schedule does not show whether it was.
    why = "its schedule past midnight is taken to be the rest of a minimum run, not a commitment"
    return either_way(flag, carried, why, "NYISO's word on why it was scheduled")
