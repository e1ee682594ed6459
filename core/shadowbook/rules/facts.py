"""The facts of one resource over some whole days: what every rule is a function of."""

from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from shadowbook.model.arrays import Flags, Ints, pick
from shadowbook.model.certainty import NO_EVIDENCE, Evidence
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Settings, all_parameters
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.resources import type_title
from shadowbook.model.timeline import Axis, Timeline
from shadowbook.model.words import listed
from shadowbook.model.zones import ZONES
from shadowbook.terms.term import Label, Origin, Term, given, term
from shadowbook.terms.tracing import carry

P = ParamSpec("P")
R = TypeVar("R")
Owner = TypeVar("Owner")
YES_NO = "yes/no"
#: Stands among the events read for a rule that any event may sway.
ANY_EVENT = "*"
#: Their stamps show up a row that the resource's own location has lost.
_REFERENCE_PTIDS = (ZONES[0].ptid, ZONES[9].ptid)


def interval_stamps(records: Records, span: Span, ptid: int) -> Ints:
    """Every stamp that any real-time report has for these days."""
    reports = [("rt_lbmp", place) for place in (ptid, *_REFERENCE_PTIDS)]
    reports.append(("rt_ancillary", _REFERENCE_PTIDS[0]))
    return np.concatenate([records.rows(kind, span, place).times for kind, place in reports])


def setting_label(name: str) -> Label:
    known = all_parameters()[name]
    about, lack = f"Setting {name} ({known.source})", f"the setting {name} (Rules page)"
    return Label(name.replace("_", " "), known.unit, about, lack)


class Facts:
    """They reach a day more on each side, since some rules look across midnight.

    The resource is as it stands on the first day. See `unchanged_parts`.

    When `describing`, formulas keep every condition, whatever the resource's type and the
    settings, so that they can be printed in full.
    """

    def __init__(
        self,
        resource: Resource,
        span: Span,
        records: Records,
        settings: Settings,
        *,
        describing: bool = False,
        evidence: Evidence = NO_EVIDENCE,
    ) -> None:
        self.resource = resource.on(span.first_day)
        self.span, self.records, self.settings = span, records, settings
        self.describing, self.evidence = describing, evidence
        self.reach = span.padded(1, 1)
        self.month = Span.around(span.start, Grain.MONTH)
        self.memo: dict[Hashable, Any] = {}
        #: What was worked out from telemetry alone, which a variant can use as it stands.
        self.measurements: dict[Hashable, Any] = {}
        #: The settings that its rules have read.
        self.settings_read: set[str] = set()
        #: The events that they have looked for.
        self.events_read: set[str] = set()
        #: The same for each shared term.
        self.events_behind: dict[Hashable, set[str]] = {}
        #: The charges of which its rules have asked whether it is billed for them.
        self.charges_asked: set[str] = set()

    def over(self, span: Span) -> "Facts":
        self.events_read.add(ANY_EVENT)
        return Facts(self.resource, span, self.records, self.settings, evidence=self.evidence)

    @cached_property
    def _parts(self) -> list["Facts"]:
        spans = self.resource.unchanged_parts(self.span)
        return [*map(self.over, spans)] if len(spans) > 1 else []

    def unchanged_parts(self) -> list["Facts"]:
        """Itself, unless the resource changes in these days: then the facts of each run of them."""
        return self._parts or [self]

    def variant(self, records: Records, settings: Settings) -> "Facts":
        """The same days under other settings, or other rows of anything that has no intervals."""
        other = Facts(self.resource, self.span, records, settings, evidence=self.evidence)
        other.timeline, other.measurements = self.timeline, self.measurements
        other.memo = {("rows", kind): self.own(kind) for kind in ("dispatch", "telemetry")}
        return other

    def with_event(self, event: str, records: Records) -> "Facts":
        """A variant whose records add this event. Terms that never look for it are kept."""
        other = self.variant(records, self.settings)
        for key, events in self.events_behind.items():
            if key in self.memo and events.isdisjoint((event, ANY_EVENT)):
                other.memo[key], other.events_behind[key] = self.memo[key], events
        return other

    def knowing(self, evidence: Evidence) -> "Facts":
        """The same rows, read in the light of a statement."""
        other = self.variant(self.records, self.settings)
        other.evidence = evidence
        return other

    def let_go(self) -> None:
        """Its terms refer back to it, so its telemetry would otherwise wait for the collector."""
        for part in (self, *self._parts):
            part.memo.clear()
            part.measurements.clear()

    def is_billed(self, *charges: str) -> bool:
        """Whether the statement that is being checked bills it for any of these."""
        self.charges_asked.update(charges)
        return not self.evidence.billed.isdisjoint(charges)

    def own(self, kind: str) -> Rows:
        """This resource's rows of a table."""
        if ("rows", kind) not in self.memo:
            self.memo["rows", kind] = self.records.rows(kind, self.reach, self.resource.name)
        rows: Rows = self.memo["rows", kind]
        return rows

    @cached_property
    def timeline(self) -> Timeline:
        stamps = interval_stamps(self.records, self.reach, self.resource.ptid)
        return Timeline(self.reach, np.concatenate([stamps, self.own("dispatch").times]))

    @property
    def intervals(self) -> Axis:
        return self.timeline.intervals

    @property
    def hours(self) -> Axis:
        return self.timeline.hours

    @property
    def days(self) -> Axis:
        return self.timeline.days

    @property
    def months(self) -> Axis:
        return self.timeline.months

    def has_rows(self, kind: str) -> Flags:
        """The hours in which this resource has a row of this kind."""
        if ("hours", kind) not in self.memo:
            self.memo["hours", kind] = self._hours_with(kind)
        hours: Flags = self.memo["hours", kind]
        return hours

    def _hours_with(self, kind: str) -> Flags:
        rows = self.own(kind)
        side = "right" if rows.table.ends_intervals else "left"
        edges = np.append(self.hours.starts, self.reach.end)
        if (
            kind == "telemetry"
        ):  # a file's first sample, on the hour, is not data for the hour before
            before_end = np.searchsorted(rows.times, edges[1:])
            return before_end > np.searchsorted(rows.times, edges[:-1], side="right")
        return np.diff(np.searchsorted(rows.times, edges, side=side)) > 0  # type: ignore[call-overload, no-any-return]

    def lacks_column(self, kind: str, column: str) -> Flags:
        """Which of its rows came from a file with no such column. That is not a blank cell."""
        rows = self.own(kind)
        if column not in rows:
            return np.full(len(rows), not self.describing)
        blank, files = np.isnan(rows[column]), rows.places(column)[0]
        if not blank.any() or not hasattr(self.records, "columns_of"):
            return np.zeros(len(rows), dtype=bool)
        layouts = {n: self.records.columns_of(n) for n in np.unique(files[blank]).tolist()}
        return blank & np.isin(
            files, [n for n, has in layouts.items() if has and column not in has]
        )

    @cached_property
    def hours_with_data(self) -> Flags:
        kinds = ("schedules", "dispatch", "meter", "telemetry")
        return np.asarray(np.any([self.has_rows(kind) for kind in kinds], axis=0))

    @cached_property
    def days_in_service(self) -> Flags:
        return np.array([*map(self.resource.in_service, self.timeline.dates)])

    def whole_days(self, hours: Flags) -> Flags:
        """Every hour of each day that has a marked hour."""
        return carry(carry(hours, self.hours, self.days), self.days, self.hours)

    def fact(self, name: str, holds: bool) -> Term:
        """A condition that is the same throughout."""
        return given(Label(name, YES_NO), None, holds) if self.describing else term(holds)

    def is_a(self, *types: str) -> Term:
        words = listed(map(type_title, types), "or")
        return self.fact(f"‹{words}›", self.resource.type in types)

    def is_exempt_as(self, *exemptions: str) -> Term:
        words = listed((name.replace("_", " ") for name in exemptions), "or")
        return self.fact(f"‹{words}›", self.resource.row.get("exemption") in exemptions)

    def is_marked(self, column: str) -> Term:
        return self.fact(f"‹marked {column}›", bool(self.resource.row.get(column)))

    def attribute(self, column: str, name: str, unit: str, lack: str = "") -> Term:
        """A number from the resources table."""
        row = self.resource.row
        place = (np.array([row.get(key, 0)]) for key in ("file_id", "row"))
        origin = Origin("resources", column, np.zeros(1, dtype=np.int64), *place)
        value = np.nan if row.get(column) is None else row[column]
        return given(Label(name, unit, lack=lack, origin=origin), None, value)

    def setting(self, name: str) -> Term:
        """A parameter's value on each day."""
        self.settings_read.add(name)
        if ("setting", name) not in self.memo:
            values = [self.settings.number(name, day) for day in self.timeline.dates]
            self.memo["setting", name] = given(setting_label(name), self.days, values)
        found: Term = self.memo["setting", name]
        return found

    def chosen(self, name: str, choice: str) -> Term:
        """Whether a setting has this choice on each day."""
        self.settings_read.add(name)
        holds = np.array([self.settings.on(name, day) == choice for day in self.timeline.dates])
        title = f"‹{name.replace('_', ' ')} is {choice.replace('_', ' ')}›"
        if holds.all() or not holds.any():
            return self.fact(title, bool(holds[0]))
        return given(Label(title, YES_NO), self.days, holds)


#: A function of an owner, such as Facts, that has a dictionary to keep its results in.
Shared = Callable[Concatenate[Owner, P], R]


def remembering(function: Shared[Owner, P, R], store: str) -> Shared[Owner, P, R]:
    @wraps(function)
    def remembered(owner: Owner, /, *args: P.args, **kwargs: P.kwargs) -> R:
        key, memo = (function, args, tuple(kwargs.items())), getattr(owner, store)
        if key not in memo:
            memo[key] = function(owner, *args, **kwargs)
        found: R = memo[key]
        return found

    return remembered


def shared(function: Shared[Facts, P, R]) -> Shared[Facts, P, R]:
    """Work a term out once, however many rules use it, and note the events that it rests on."""

    @wraps(function)
    def remembered(facts: Facts, /, *args: P.args, **kwargs: P.kwargs) -> R:
        key = (function, args, tuple(kwargs.items()))
        if key not in facts.memo:
            outer = facts.events_read
            facts.events_read = facts.events_behind[key] = set()
            try:
                facts.memo[key] = function(facts, *args, **kwargs)
            finally:
                facts.events_read = outer
        facts.events_read |= facts.events_behind[key]
        found: R = facts.memo[key]
        return found

    return remembered


def measured(function: Shared[Facts, P, R]) -> Shared[Facts, P, R]:
    """The same, for what depends on telemetry alone."""
    return remembering(function, "measurements")


def from_rows(
    rows: Rows,
    column: str,
    positions: Ints,
    axis: Axis,
    label: Label,
    *,
    blank: float = np.nan,
    absent: Any = np.nan,
) -> Term:
    """One column as an input. `blank` stands for an empty cell, and `absent` for no row."""
    cells = (
        rows[column] if blank != blank else np.where(np.isnan(rows[column]), blank, rows[column])
    )
    if np.ndim(absent):
        values = np.where(positions < 0, absent, pick(cells, positions))
    else:
        values = np.append(cells, absent)[positions]
    origin = Origin(rows.table.kind, column, positions, *rows.places(column))
    return given(Label(label.name, label.unit, label.about, label.lack, origin), axis, values)
