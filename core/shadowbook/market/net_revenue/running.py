"""When the plant runs: Day-Ahead, then in real time, within its hours (MST 5.14.1.2.2.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from shadowbook.commitment.optimiser.joining import joined
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import Conditions, Offer, State
from shadowbook.model.arrays import Flags, Floats, runs
from shadowbook.model.running.progress import Progress, silent

#: Days are committed so many at a time, with sight of one more so that a run may cross over.
_DAYS_AT_ONCE = 7


@dataclass(frozen=True)
class Operation:
    """Hour by hour. A run's start-up cost stands in its first hour."""

    running: Flags
    in_real_time: Flags
    energy_mw: Floats
    revenue: Floats
    running_cost: Floats
    start_cost: Floats
    schedule_1: Floats

    @classmethod
    def idle(cls, hours: int) -> "Operation":
        return cls(np.zeros(hours, bool), np.zeros(hours, bool), *np.zeros((5, hours)))

    def part(self, hours: slice) -> "Operation":
        """A view: a change to it changes the whole."""
        return Operation(*(getattr(self, field.name)[hours] for field in fields(self)))

    @property
    def margin(self) -> Floats:
        return self.revenue - self.running_cost - self.schedule_1

    def stop(self, hours: slice) -> None:
        for field in fields(self):
            getattr(self, field.name)[hours] = 0


def commit_day_ahead(
    into: Operation, days: Sequence[Offer], lbmp: Floats, fee: Floats, progress: Progress = silent
) -> None:
    """Over days that follow one another. Storage ends each day where it began."""
    stores = days[0].reservoir is not None
    at_once, sight = (1, 0) if stores else (_DAYS_AT_ONCE, 1)
    edges, before = np.cumsum([0, *map(len, days)]).tolist(), State()
    for first in range(0, len(days), at_once):
        progress(first / len(days), "Committing Day-Ahead")
        offer = joined(days[first : first + at_once + sight])
        start, end = edges[first], edges[min(first + at_once, len(days))]
        seen, kept = slice(start, start + len(offer)), slice(0, end - start)
        # Schedule 1 is charged on injections alone, so it cannot be netted from storage's price.
        price = lbmp[seen] - (0 if stores else fee[seen])
        best = best_schedule(offer, {"lbmp": price}, Conditions(before))
        energy, part = best.energy_mw, into.part(slice(start, end))
        burnt = offer.min_gen_cost + offer.curves.integral(offer.base_mw, energy)
        part.running[:] = (energy != 0 if stores else best.running)[kept]
        part.energy_mw[:], part.revenue[:] = energy[kept], (energy * lbmp[seen])[kept]
        part.running_cost[:] = np.where(best.running, burnt, 0)[kept]
        part.start_cost[:] = best.cost(offer)[kept] - part.running_cost
        part.schedule_1[:] = (np.maximum(energy, 0) * fee[seen])[kept]
        before = before if stores else best.part(kept).state_after(before)


def _best_hours(offer: Offer, price: Floats) -> tuple[Floats, Floats]:
    """The output that pays best in each hour, within an hour's ramp of a start, and its cost."""
    top = offer.uol_mw
    if not offer.fixed_block:
        wanted = offer.curves.economic_point(price, offer.floor_mw, offer.floor_mw)
        top = np.where(wanted >= offer.curves.tops[:, -1], top, np.fmin(wanted, top))
        top = np.where(offer.curves.exists, top, offer.floor_mw)
        top = np.minimum(top, offer.floor_mw + offer.ramp_mw)
    return top, offer.min_gen_cost + offer.curves.integral(offer.floor_mw, top)


def start_in_real_time(
    into: Operation, offer: Offer, lbmp: Floats, fee: Floats, payback_hours: int
) -> None:
    """In hours left idle. A start must pay back in time; it then runs while each hour pays."""
    mw, cost = _best_hours(offer, lbmp - fee)
    margin = np.where(offer.offered, mw * (lbmp - fee) - cost, np.nan)
    for first, end in runs(~into.running):
        off_since, hour = (first if first else -np.inf), first
        rest_by = end - offer.min_down_hours if end < len(lbmp) else end
        while hour < end:
            carries_on = hour == first > 0
            is_rested = hour - off_since >= offer.min_down_hours
            if not (margin[hour] > 0 and (carries_on or is_rested)):
                hour += 1
                continue
            cooled = offer.cooling_cost(np.array([min(hour - off_since, 1e6)]))[0]
            start = 0.0 if carries_on else float(offer.startup_cost[hour] + cooled)
            earned = np.cumsum(margin[hour : min(hour + payback_hours, end)])
            if not (earned > start).any():
                hour += 1
                continue
            least = 1 if carries_on else offer.min_run_hours
            stop = min(hour + max(int((earned > start).argmax()) + 1, least), end)
            shortest = stop
            while stop < end and margin[stop] > 0:
                stop += 1
            # It either runs on into its Day-Ahead hours, or stops in time to rest before them.
            joins = stop == end < len(lbmp)
            stop = stop if joins else min(stop, rest_by)
            if stop < shortest or not margin[hour:stop].sum() > start:
                hour += 1
                continue
            run = slice(hour, stop)
            if joins:
                into.start_cost[end] = 0
            into.running[run] = into.in_real_time[run] = True
            into.energy_mw[run], into.revenue[run] = mw[run], mw[run] * lbmp[run]
            into.running_cost[run], into.schedule_1[run] = cost[run], mw[run] * fee[run]
            into.start_cost[hour] = start
            off_since = hour = stop


def keep_within(year: Operation, most_hours: int, min_run_hours: int) -> None:
    """Keep the runs that earn most for each hour. The last is cut to its best stretch."""
    margin = year.margin

    def hourly(run: tuple[int, int]) -> float:
        return float((margin - year.start_cost)[slice(*run)].mean())

    for first, end in sorted(runs(year.running), key=hourly, reverse=True):
        if end - first <= most_hours:
            most_hours -= end - first
            continue
        start_cost, best = year.start_cost[first], (first, first)
        if most_hours >= min_run_hours:
            sums = np.convolve(margin[first:end], np.ones(most_hours), "valid")
            if sums.max() > start_cost:
                best = (first + int(sums.argmax()), first + int(sums.argmax()) + most_hours)
        year.stop(slice(first, best[0]))
        year.stop(slice(best[1], end))
        if best[1] > best[0]:
            year.start_cost[best[0]], most_hours = start_cost, 0
