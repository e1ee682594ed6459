"""The events that might be missing from the book, and where each could have happened."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shadowbook.model.arrays import Flags, runs
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Grain, clock, spoken
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.output import actual
from shadowbook.rules.inputs.schedules import base_point, das

EVENT_TITLES = {
    "startup": "a start-up period",
    "shutdown": "a shutdown period",
    "testing": "a testing period",
    "output_limit": "an output limit",
    "out_of_merit": "an out-of-merit call",
    "uol_reduced": "a lowered upper limit",
    "min_level_raised": "a raised minimum level",
    "small_pickup": "a small reserve pickup",
    "large_pickup": "a large reserve pickup",
    "off_control": "time off AGC control",
    "decommitted": "a decommitment",
    "ramp_constrained": "a ramp constraint",
    "sre": "a supplemental commitment",
    "aborted_start": "an aborted start",
    "export_constrained": "an export constraint",
    "curtailed": "a curtailment",
    "failed_checkout": "a failed checkout",
    "scr_call": "a call on Special Case Resources",
    "voltage_redispatch": "a redispatch for voltage",
    "pickup_request": "a request to pick up reserve",
}
#: These charges arise from an event and from nothing else.
ARISING_FROM = {
    "event_bpcg": ("large_pickup", "max_gen_pickup"),
    "overgeneration": ("output_limit",),
    "failed_transaction": ("failed_checkout",),
    "import_curtailment": ("curtailed",),
    "voltage_opportunity": ("voltage_redispatch",),
    "aborted_start_bpcg": ("aborted_start",),
    "scr_energy": ("scr_call",),
    "scr_bpcg": ("scr_call",),
    "reserve_pickup": ("pickup_request",),
}
_LONGEST_START_SECONDS, _LONGEST_STOP_SECONDS = 6 * HOUR_SECONDS, 2 * HOUR_SECONDS
_USUAL_PICKUP_SECONDS = 1800


class Suspect(NamedTuple):
    """An event that is not on file, and would explain a line."""

    event: str
    resource: str
    start: int
    end: int
    #: These very times reproduce the billed amount. If not, it lay somewhere between them.
    fits: bool
    #: The level that goes with it, where it needs one.
    mw: float | None = None

    @property
    def when(self) -> str:
        first, last = clock(self.start), clock(self.end)
        day = spoken(self.start, Grain.DAY)
        if self.end - self.start < DAY_SECONDS - HOUR_SECONDS:
            return f"{day}, {first:%H:%M} to {last:%H:%M %Z}"
        last_day = spoken(self.end - 1, Grain.DAY)
        return day if last_day == day else f"{day} to {last_day}"

    @property
    def words(self) -> str:
        return f"{EVENT_TITLES[self.event]} {'on' if self.fits else 'within'} {self.when}"


def merged(suspects: Iterable[Suspect]) -> list[Suspect]:
    """In order, with those of one kind that touch made one. A fit outweighs a guess over it."""
    found: list[Suspect] = []
    every = sorted(set(suspects), key=lambda s: (s.resource, s.event, s.start, s.end))
    fitting = [s for s in every if s.fits]
    for each in every:
        if not each.fits and any(
            s[:2] == each[:2] and s.start < each.end and s.end > each.start for s in fitting
        ):
            continue
        last = found[-1] if found else None
        if last and last[:2] == each[:2] and last.fits == each.fits and each.start <= last.end:
            mw = max(last.mw or 0, each.mw or 0) or None
            found[-1] = last._replace(end=max(last.end, each.end), mw=mw)
        else:
            found.append(each)
    return sorted(found, key=lambda s: s.start)


def _anywhere(facts: Facts) -> Flags:
    return np.ones(len(facts.intervals), dtype=bool)


@shared
def _running(facts: Facts) -> Flags:
    return (actual(facts).on(facts.intervals) > 0) | (base_point(facts).on(facts.intervals) > 0)


def _after_a_start(facts: Facts) -> Flags:
    marked, starts = np.zeros(len(facts.intervals), dtype=bool), facts.intervals.starts
    for first, end in runs(_running(facts)):
        marked[first:end] = starts[first:end] < starts[first] + _LONGEST_START_SECONDS
    return marked


def _ahead_of_a_schedule(facts: Facts) -> Flags:
    """From a start until the Day-Ahead schedule that it leads into."""
    marked = np.zeros(len(facts.intervals), dtype=bool)
    scheduled = das(facts).on(facts.intervals) > 0
    for first, end in runs(_after_a_start(facts)):
        marked[first : first + int(scheduled[first:end].argmax())] = True
    return marked


def _before_a_stop(facts: Facts) -> Flags:
    marked, ends = np.zeros(len(facts.intervals), dtype=bool), facts.intervals.ends
    for first, end in runs(_running(facts)):
        marked[first:end] = ends[first:end] > ends[end - 1] - _LONGEST_STOP_SECONDS
    return marked


def _ramping_down(facts: Facts) -> Flags:
    return np.diff(base_point(facts).on(facts.intervals), prepend=np.nan) < 0


def _idle(facts: Facts) -> Flags:
    return actual(facts).on(facts.intervals) <= 0


@dataclass(frozen=True)
class Kind:
    event: str
    where: Callable[[Facts], Flags] = _anywhere
    #: The types of resource that have it; blank for any whose rules look for it.
    types: tuple[str, ...] = ()
    #: The resource's own data points to it, so a day with no events on file is enough to ask.
    evident: bool = False
    #: It has a level, or ends inside an interval, so it can explain any part of its effect.
    graded: bool = False
    #: It fills the time in which it could have happened, unless the amount says otherwise.
    lasting: bool = False
    longest: int = DAY_SECONDS + HOUR_SECONDS


_STARTING = ("generator", "run_of_river", "landfill_gas")
#: The likeliest first, since the first that fits is the one that is named.
KINDS = (
    Kind("startup", _ahead_of_a_schedule, _STARTING, evident=True, graded=True, lasting=True),
    Kind("output_limit", types=("wind", "solar"), evident=True, graded=True, lasting=True),
    Kind("startup", _after_a_start, _STARTING),
    Kind("large_pickup", longest=_USUAL_PICKUP_SECONDS),
    Kind("small_pickup", longest=_USUAL_PICKUP_SECONDS),
    Kind("shutdown", _before_a_stop, _STARTING),
    Kind("out_of_merit", graded=True),
    Kind("decommitted", _idle, lasting=True),
    Kind("off_control", graded=True, longest=_LONGEST_STOP_SECONDS),
    Kind("export_constrained"),
    Kind("ramp_constrained", _ramping_down),
    Kind("testing"),
    Kind("uol_reduced"),
    Kind("min_level_raised"),
    Kind("sre", _running, _STARTING),
    Kind("large_pickup", longest=HOUR_SECONDS),
)
