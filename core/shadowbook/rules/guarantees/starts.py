"""Start-ups: which ones are guaranteed, at what bid, and in what share."""

import numpy as np

from shadowbook.model.arrays import Floats, runs
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.guarantees.common import GROUP
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import during, events
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.schedules import base_point, das, scheduled
from shadowbook.terms.term import (
    ZERO,
    Label,
    Provision,
    Term,
    any_in,
    given,
    least,
    unless,
    where,
    worked,
)

STARTING = ("generator", "run_of_river", "landfill_gas")
_NO_REQUEST_BID = "the Day-Ahead bid of the hour in which the start was requested (bids file)"
_FAST_START_MINUTES = 10
#: A unit reads a day on each side, so within this a start and its SRE are always seen together.
_SRE_REACH_SECONDS = 23 * HOUR_SECONDS


def da_starts(facts: Facts) -> Term:
    return scheduled(facts, "starts", "DA starts", "")


def _startup_bid_at(facts: Facts, time: int) -> float:
    """It may lie days before the days that are being settled."""
    bids = facts.records.rows("bids", Span.around(time, Grain.HOUR), facts.resource.name)
    for market in ("DA_mitigated", "DA"):
        if len(costs := bids.where(market=market)["startup_cost"]):
            return float(np.nan_to_num(costs[0]))
    return np.nan


def _da_startup_bid(facts: Facts) -> Term:
    own, long_starts = guaranteed_da_bid(facts)["startup_cost"], events(facts, "long_start")
    if not len(long_starts):
        return own
    costs, is_long = np.full(len(facts.hours), np.nan), np.zeros(len(facts.hours), dtype=bool)
    for start, end in zip(long_starts["start"], long_starts["end"], strict=True):
        hour = facts.hours.inside(Span.around(end, Grain.HOUR))
        costs[hour], is_long[hour] = _startup_bid_at(facts, start), True
    requested = given(
        Label("start-up cost when requested", "$", lack=_NO_REQUEST_BID), facts.hours, costs
    )
    return where(given(Label("‹long start›", "yes/no"), facts.hours, is_long), requested, own)


def _share_run(facts: Facts) -> Term:
    running = any_in((actual(facts) > 0) | during(facts, "decommitted"), facts.hours)
    shares, day = np.ones(len(facts.hours)), facts.hours.within(facts.days)
    for first, end in runs(das(facts).values > 0):
        for hour in first + np.flatnonzero(da_starts(facts).values[first:end]):
            own_day = day[first:end] == day[hour]
            shares[hour] = running.values[first:end][own_day].mean()
    about = (
        "The share of the start's run of scheduled hours in which it produced or was decommitted"
    )
    lack = "output for every hour of the scheduled run (dispatch or meter file)"
    return worked(Label("ran", "", about, lack), facts.hours, shares, running)


@shared
def da_startup_cost(facts: Facts) -> Term:
    starts, bid = da_starts(facts), _da_startup_bid(facts)
    cost = (
        bid * starts * _share_run(facts)
        if starts.values.any() or facts.describing
        else bid * starts
    )
    energy = das(facts).values
    rises = (energy > 0) & (np.append(np.inf, energy[:-1]) <= 0) & (bid.values > 0)
    rises &= np.append(False, facts.hours_with_data[:-1]) & ("starts" not in facts.own("schedules"))
    why = "the schedules have no starts column, so no start-up cost is counted"
    return cost.citing(Provision(why, when=rises, estimate=True)).named("DA start cost", "$")


def _is_late(facts: Facts, first: int) -> bool:
    """Att. C 4.2: it was not producing within 20 minutes of its start, or 45 for a slower unit."""
    fast = (facts.resource.row.get("startup_minutes") or np.inf) <= _FAST_START_MINUTES
    allowed = facts.setting("late_start_fast" if fast else "late_start_slow").on(facts.intervals)
    starts = facts.intervals.starts
    due = np.searchsorted(starts, starts[first] + allowed[first] * 60)
    return bool((actual(facts).values[first:due] <= 0).all())


def _sre_share(facts: Facts, called: slice) -> float:
    """The share completed of the lesser of its SRE schedule and its minimum run time."""
    seconds = (facts.intervals.ends - facts.intervals.starts)[called]
    least_run = (facts.resource.row.get("min_run_hours") or np.inf) * HOUR_SECONDS
    ran = seconds[actual(facts).values[called] > 0].sum()
    return float(min(1, ran / min(seconds.sum(), least_run)))


def _base_point_before(facts: Facts, first: int) -> float:
    """The last one on file, from the same day or the hour before."""
    starts, day = facts.intervals.starts, facts.intervals.within(facts.days)
    since = min(starts[first] - HOUR_SECONDS, facts.days.starts[day[first]])
    earlier = base_point(facts).values[np.searchsorted(starts, since) : first]
    known = earlier[~np.isnan(earlier)]
    return float(known[-1]) if len(known) else np.nan


def _real_time_starts(facts: Facts) -> tuple[Floats, Floats]:
    """For each hour: its real-time starts, and the share of its start-up bid that counts."""
    asked, hour = base_point(facts).values, facts.intervals.within(facts.hours)
    ahead, energy = np.append(da_starts(facts).values, 0), das(facts).values
    sre, directed = (during(facts, name).holds(facts.intervals) for name in ("sre", "out_of_merit"))
    counts, earned = np.zeros((2, len(facts.hours)))
    waived, starts = np.zeros(len(facts.hours), dtype=bool), facts.intervals.starts
    for first, last in runs(asked > 0):
        # With no earlier base point on file, only a start that was scheduled is taken as made.
        before = _base_point_before(facts, first)
        if not (before <= 0 or (np.isnan(before) and ahead[hour[first]])):
            continue
        end = min(last, int(np.searchsorted(starts, starts[first] + _SRE_REACH_SECONDS)))
        at, share = hour[first] + (ahead[hour[first] + 1] > 0 and not ahead[hour[first]]), 1.0
        calls = [slice(a, b) for a, b in runs(sre) if a < end and b > first]
        if calls and (energy[hour[first:end]] > 0).any():
            waived[hour[first:end]] = True
        elif calls:
            at, share = hour[calls[0].start], _sre_share(facts, calls[0])
        elif not directed[first] and _is_late(facts, first):
            share = 0
        counts[at] += 1
        earned[at] += share
    shares = np.divide(earned, counts, out=np.ones(len(counts)), where=counts > 0)
    return counts, np.where(waived, 0, shares)


@shared
def rt_startup_cost(facts: Facts) -> Term:
    if facts.resource.type not in STARTING:
        return ZERO
    counts, shares = _real_time_starts(facts)
    about = "Base points that rise above zero; one just before a Day-Ahead start counts in its hour"
    starts = worked(
        Label("RT starts", "", about), facts.hours, counts, base_point(facts).otherwise(0)
    )
    about = "0 for a late start, or an SRE that adjoins a Day-Ahead run; less for an SRE cut short"
    share = worked(Label("start share", "", about), facts.hours, shares, during(facts, "sre"))
    bid = guaranteed_rt_bid(facts)
    cost = where(bid.self_committed, 0, bid["startup_cost"]) * share * (starts - da_starts(facts))
    cut = Provision(
        "A late start, or an SRE, lowers the start-up bid", "Att. C 4.2", when=shares < 1
    )
    return cost.citing(cut).named("RT start cost", "$")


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
    bids, minutes = np.zeros((2, len(facts.days)))
    for start, end in zip(aborted["start"], aborted["end"], strict=True):
        day = facts.days.inside(Span.around(end - 1, Grain.DAY))
        bids[day], minutes[day] = _startup_bid_at(facts, start), (end - start) / 60
    bid = given(Label("start-up cost when requested", "$", lack=_NO_REQUEST_BID), facts.days, bids)
    done = worked(
        Label("minutes completed", "min"), facts.days, minutes, during(facts, "aborted_start")
    )
    lack = "the start-up time (resources file, column startup_minutes)"
    return bid * least(done / facts.attribute("startup_minutes", "start-up time", "min", lack), 1)
