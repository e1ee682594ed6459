"""Start-ups: which ones are guaranteed, at what bid, and in what share."""

import numpy as np

from shadowbook.model.arrays import Floats, runs
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.rules.catalogue import charge
from shadowbook.rules.guarantees.common import GROUP
from shadowbook.rules.inputs.bids import guaranteed_da_bid, guaranteed_rt_bid
from shadowbook.rules.inputs.events import during, events
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.schedules import base_point, das, scheduled
from shadowbook.rules.unit import Unit, shared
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


def da_starts(unit: Unit) -> Term:
    return scheduled(unit, "starts", "DA starts", "")


def _startup_bid_at(unit: Unit, time: int) -> float:
    """It may lie days before the days that are being settled."""
    bids = unit.records.rows("bids", Span.around(time, Grain.HOUR), unit.resource.name)
    for market in ("DA_mitigated", "DA"):
        if len(costs := bids.where(market=market)["startup_cost"]):
            return float(np.nan_to_num(costs[0]))
    return np.nan


def _da_startup_bid(unit: Unit) -> Term:
    own, long_starts = guaranteed_da_bid(unit)["startup_cost"], events(unit, "long_start")
    if not len(long_starts):
        return own
    costs, is_long = np.full(len(unit.hours), np.nan), np.zeros(len(unit.hours), dtype=bool)
    for start, end in zip(long_starts["start"], long_starts["end"], strict=True):
        hour = unit.hours.inside(Span.around(end, Grain.HOUR))
        costs[hour], is_long[hour] = _startup_bid_at(unit, start), True
    requested = given(
        Label("start-up cost when requested", "$", lack=_NO_REQUEST_BID), unit.hours, costs
    )
    return where(given(Label("‹long start›", "yes/no"), unit.hours, is_long), requested, own)


def _share_run(unit: Unit) -> Term:
    running = any_in((actual(unit) > 0) | during(unit, "decommitted"), unit.hours)
    shares, day = np.ones(len(unit.hours)), unit.hours.within(unit.days)
    for first, end in runs(das(unit).values > 0):
        for hour in first + np.flatnonzero(da_starts(unit).values[first:end]):
            own_day = day[first:end] == day[hour]
            shares[hour] = running.values[first:end][own_day].mean()
    about = (
        "The share of the start's run of scheduled hours in which it produced or was decommitted"
    )
    lack = "output for every hour of the scheduled run (dispatch or meter file)"
    return worked(Label("ran", "", about, lack), unit.hours, shares, running)


@shared
def da_startup_cost(unit: Unit) -> Term:
    starts, bid = da_starts(unit), _da_startup_bid(unit)
    cost = (
        bid * starts * _share_run(unit) if starts.values.any() or unit.describing else bid * starts
    )
    energy = das(unit).values
    rises = (energy > 0) & (np.append(np.inf, energy[:-1]) <= 0) & (bid.values > 0)
    rises &= np.append(False, unit.hours_with_data[:-1]) & ("starts" not in unit.own("schedules"))
    why = "the schedules have no starts column, so no start-up cost is counted"
    return cost.citing(Provision(why, when=rises, estimate=True)).named("DA start cost", "$")


def _is_late(unit: Unit, first: int) -> bool:
    """Att. C 4.2: it was not producing within 20 minutes of its start, or 45 for a slower unit."""
    fast = (unit.resource.row.get("startup_minutes") or np.inf) <= _FAST_START_MINUTES
    allowed = unit.setting("late_start_fast" if fast else "late_start_slow").on(unit.intervals)
    starts = unit.intervals.starts
    due = np.searchsorted(starts, starts[first] + allowed[first] * 60)
    return bool((actual(unit).values[first:due] <= 0).all())


def _sre_share(unit: Unit, called: slice) -> float:
    """The share completed of the lesser of its SRE schedule and its minimum run time."""
    seconds = (unit.intervals.ends - unit.intervals.starts)[called]
    least_run = (unit.resource.row.get("min_run_hours") or np.inf) * HOUR_SECONDS
    ran = seconds[actual(unit).values[called] > 0].sum()
    return float(min(1, ran / min(seconds.sum(), least_run)))


def _base_point_before(unit: Unit, first: int) -> float:
    """The last one on file, from the same day or the hour before."""
    starts, day = unit.intervals.starts, unit.intervals.within(unit.days)
    since = min(starts[first] - HOUR_SECONDS, unit.days.starts[day[first]])
    earlier = base_point(unit).values[np.searchsorted(starts, since) : first]
    known = earlier[~np.isnan(earlier)]
    return float(known[-1]) if len(known) else np.nan


def _real_time_starts(unit: Unit) -> tuple[Floats, Floats]:
    """For each hour: its real-time starts, and the share of its start-up bid that counts."""
    asked, hour = base_point(unit).values, unit.intervals.within(unit.hours)
    ahead, energy = np.append(da_starts(unit).values, 0), das(unit).values
    sre, directed = (during(unit, name).holds(unit.intervals) for name in ("sre", "out_of_merit"))
    counts, earned = np.zeros((2, len(unit.hours)))
    waived, starts = np.zeros(len(unit.hours), dtype=bool), unit.intervals.starts
    for first, last in runs(asked > 0):
        # With no earlier base point on file, only a start that was scheduled is taken as made.
        before = _base_point_before(unit, first)
        if not (before <= 0 or (np.isnan(before) and ahead[hour[first]])):
            continue
        end = min(last, int(np.searchsorted(starts, starts[first] + _SRE_REACH_SECONDS)))
        at, share = hour[first] + (ahead[hour[first] + 1] > 0 and not ahead[hour[first]]), 1.0
        calls = [slice(a, b) for a, b in runs(sre) if a < end and b > first]
        if calls and (energy[hour[first:end]] > 0).any():
            waived[hour[first:end]] = True
        elif calls:
            at, share = hour[calls[0].start], _sre_share(unit, calls[0])
        elif not directed[first] and _is_late(unit, first):
            share = 0
        counts[at] += 1
        earned[at] += share
    shares = np.divide(earned, counts, out=np.ones(len(counts)), where=counts > 0)
    return counts, np.where(waived, 0, shares)


@shared
def rt_startup_cost(unit: Unit) -> Term:
    if unit.resource.type not in STARTING:
        return ZERO
    counts, shares = _real_time_starts(unit)
    about = "Base points that rise above zero; one just before a Day-Ahead start counts in its hour"
    starts = worked(
        Label("RT starts", "", about), unit.hours, counts, base_point(unit).otherwise(0)
    )
    about = "0 for a late start, or an SRE that adjoins a Day-Ahead run; less for an SRE cut short"
    share = worked(Label("start share", "", about), unit.hours, shares, during(unit, "sre"))
    bid = guaranteed_rt_bid(unit)
    cost = where(bid.self_committed, 0, bid["startup_cost"]) * share * (starts - da_starts(unit))
    cut = Provision(
        "A late start, or an SRE, lowers the start-up bid", "Att. C 4.2", when=shares < 1
    )
    return cost.citing(cut).named("RT start cost", "$")


@charge(
    "Aborted start guarantee", "Att. C 7.2", Standing.TARIFF, Grain.DAY, GROUP, STARTING,
    needs_data=False,
)  # fmt: skip
def aborted_start_bpcg(unit: Unit) -> Term:
    """The start-up bid of a long start that NYISO aborted, for the share that was completed."""
    aborted = events(unit, "aborted_start")
    if not len(aborted) and not unit.describing:
        return unless(1, "no start was aborted (events file, aborted_start)", ZERO)
    bids, minutes = np.zeros((2, len(unit.days)))
    for start, end in zip(aborted["start"], aborted["end"], strict=True):
        day = unit.days.inside(Span.around(end - 1, Grain.DAY))
        bids[day], minutes[day] = _startup_bid_at(unit, start), (end - start) / 60
    bid = given(Label("start-up cost when requested", "$", lack=_NO_REQUEST_BID), unit.days, bids)
    done = worked(
        Label("minutes completed", "min"), unit.days, minutes, during(unit, "aborted_start")
    )
    lack = "the start-up time (resources file, column startup_minutes)"
    return bid * least(done / unit.attribute("startup_minutes", "start-up time", "min", lack), 1)
