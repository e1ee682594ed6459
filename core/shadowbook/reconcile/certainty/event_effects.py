"""What an event would do to a resource's charges, found by settling again with it on file."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints, runs
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.rows import Rows
from shadowbook.model.tables.events import EVENT_LOG
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.reconcile.certainty.event_kinds import Kind
from shadowbook.rules.catalogue import AsBilled, all_charges
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.meter import wholly_metered
from shadowbook.rules.inputs.output import actual, meter_alone
from shadowbook.settlement.engine import amount_of, sureness_of
from shadowbook.settlement.overlay import Overlay
from shadowbook.terms.term import Term

#: An out-of-merit level that limits nothing.
_ANY_MW = 1e6


@dataclass(frozen=True)
class Effect:
    """What the event adds to one charge, cell by cell: by interval where the rule allows it."""

    resource: str
    starts: Ints
    ends: Ints
    #: Cents, at the least and at the most. They are equal where the cell is exact.
    least: Floats
    most: Floats
    #: Where the event could have been.
    possible: Flags
    #: Each cell is an interval, whose effect does not depend on the others'.
    is_separable: bool

    def during(self, period: Span) -> "Effect":
        own = slice(*np.searchsorted(self.starts, [period.start, period.end]))
        cells = ("starts", "ends", "least", "most", "possible")
        return replace(self, **{name: getattr(self, name)[own] for name in cells})

    @property
    def felt(self) -> Flags:
        return np.maximum(-self.least, self.most) > 1e-3


def _unsummed(amount: Term) -> Term:
    """The parts of which a line is the plain sum, or else the line itself."""
    node = amount
    while node.op != "sum" and node.args and node.args[0].axis is node.axis:
        if not np.array_equal(node.values, node.args[0].values, equal_nan=True):
            break
        node = node.args[0]
    return node.args[0] if node.op == "sum" else amount


def _any_in(starts: list[int], period: Span) -> bool:
    return bisect_left(starts, period.end) > bisect_left(starts, period.start)


class Trials:
    """One resource over the days in question. Each trial is made when it is first needed."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._trials: dict[object, tuple[Facts, Flags]] = {}
        self._effects: dict[object, Effect | None] = {}
        self._read: dict[str, set[str]] = {}

    def _events_read(self, charge: str) -> set[str]:
        if charge not in self._read:
            self.facts.events_read = read = set[str]()
            try:
                amount_of(self.facts, charge)
            except AsBilled:
                read.clear()
            self._read[charge] = set(read)
        return self._read[charge]

    def _trial(self, kind: Kind) -> tuple[Facts, Flags]:
        key, facts = (kind.event, kind.where), self.facts
        if key not in self._trials:
            possible, axis = kind.where(facts), facts.intervals
            first, stop = np.array(runs(possible), dtype=np.int64).reshape(-1, 2).T
            columns = {
                "event": np.full(len(first), kind.event, dtype=object),
                "resource": np.full(len(first), facts.resource.name, dtype=object),
                "start": axis.starts[first],
                "end": axis.ends[stop - 1],
                "mw": np.full(len(first), _ANY_MW),
                "file_id": first * 0,
                "row": first * 0,
            }
            records = Overlay(facts.records, added={"events": Rows(EVENT_LOG, columns)})
            self._trials[key] = facts.with_event(kind.event, records), possible
        return self._trials[key]

    def _effect(self, kind: Kind, name: str, *, is_estimated: bool) -> Effect | None:
        facts, charge = self.facts, all_charges()[name]
        trial, possible = self._trial(kind)
        if not possible.any():
            return None
        axis = facts.timeline.axis(charge.grain)
        if is_estimated:
            every = np.ones(len(axis), dtype=bool)
            was, now = (sureness_of(f, amount_of(f, name), every) for f in (facts, trial))
            least, most = np.minimum(now.low - was.low, 0), np.maximum(now.high - was.high, 0)
        else:
            before, after = (_unsummed(amount_of(each, name)) for each in (facts, trial))
            if facts.intervals in (before.axis, after.axis) and all(
                term.axis is facts.intervals or not term.values.any() for term in (before, after)
            ):
                axis = facts.intervals
            else:
                before, after = amount_of(facts, name), amount_of(trial, name)
            least = most = 100 * (after.on(axis) - before.on(axis))
        # With the event, the amount would need an input that the book lacks: it could be any.
        least, most = np.nan_to_num(least, nan=-1e15), np.nan_to_num(most, nan=1e15)
        is_separable = axis.grain == Grain.INTERVAL
        if not is_separable:
            possible = np.bincount(facts.intervals.within(axis), possible, len(axis)) > 0
        cells = (axis.starts, axis.ends, least, most, possible)
        return Effect(facts.resource.name, *cells, is_separable).during(facts.span)

    def effects(self, kind: Kind, joined: str, *, is_estimated: bool) -> Iterator[Effect]:
        """On each of these charges that looks for the event."""
        own_type = self.facts.resource.type
        for name in joined.split("+"):
            applies = own_type in all_charges()[name].types and own_type in (kind.types or own_type)
            if applies and kind.event in self._events_read(name):
                key = (kind.event, kind.where, name, is_estimated)
                if key not in self._effects:
                    self._effects[key] = self._effect(kind, name, is_estimated=is_estimated)
                if effect := self._effects[key]:
                    yield effect

    @cached_property
    def _lacking(self) -> tuple[list[int], list[int]]:
        """The hours with no meter value, and those with nothing else."""
        facts, hours = self.facts, self.facts.hours
        if facts.resource.type not in PRODUCERS:
            return [], []
        unmetered, unread = ~wholly_metered(facts).holds(hours), meter_alone(facts).holds(hours)
        return hours.starts[unmetered].tolist(), hours.starts[unread].tolist()

    def lacks_meter(self, period: Span) -> bool:
        """A line may be exact without it, until an event lifts a cap or an exemption."""
        return _any_in(self._lacking[0], period)

    def lacks_readings(self, period: Span) -> bool:
        return _any_in(self._lacking[1], period)

    def highest_output(self, period: Span) -> float:
        axis = self.facts.intervals
        output = np.nan_to_num(actual(self.facts).on(axis)[axis.overlapping(period)])
        return float(np.ceil(output.max(initial=0) * 1000) / 1000)

    def close(self) -> None:
        """Frees the terms. The effects are kept, and any other is worked out afresh."""
        for facts in (self.facts, *(trial for trial, _ in self._trials.values())):
            facts.let_go()
        self._trials.clear()
