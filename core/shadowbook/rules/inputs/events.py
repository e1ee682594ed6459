"""What NYISO declared. An interval is in an event when start < its end <= the event's end."""

import numpy as np

from shadowbook.model.arrays import Flags, Ints, is_blank
from shadowbook.model.derived.pickups import POSSIBLE, UNSIZED
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Rows
from shadowbook.model.words import fold, listed
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.terms.ranges import between
from shadowbook.terms.term import FALSE, Label, Origin, Provision, Term, given

PICKUPS = ("small_pickup", "large_pickup", "max_gen_pickup")
NO_ZONE = "the resource's zone (resources file, column zone)"
_NO_MESSAGES = "NYISO's OperMessages for the day, or the pickup itself (events file)"
AUTHORISED = ("startup", "shutdown", "testing")


def applying_to(resource: Resource, rows: Rows) -> Rows:
    """The rows that name this resource, or its zone, or neither a resource nor a zone."""
    here = is_blank(rows["zone"]) | (rows["zone"] == (resource.zone.name if resource.zone else ""))
    return rows.take((rows["resource"] == resource.name) | (is_blank(rows["resource"]) & here))


def _applying(facts: Facts) -> Rows:
    """Not `shared`: it holds every event, and each caller notes those that it reads."""
    if "events" not in facts.memo:
        every = facts.records.rows("events", facts.reach)
        facts.memo["events"] = applying_to(facts.resource, every)
    rows: Rows = facts.memo["events"]
    return rows


@shared
def events(facts: Facts, *names: str) -> Rows:
    facts.events_read.update(names)
    rows = _applying(facts)
    return rows.take(np.array([event in names for event in rows["event"].tolist()], dtype=bool))


def intervals_of(facts: Facts, start: int, end: int) -> slice:
    first, stop = np.searchsorted(facts.intervals.ends, [start, end], side="right")
    return slice(int(first), int(stop))


@shared
def _positions(facts: Facts, *names: str) -> Ints:
    return _placed(facts, events(facts, *names))


def _placed(facts: Facts, rows: Rows) -> Ints:
    positions = np.full(len(facts.intervals), -1)
    for n, (start, end) in enumerate(zip(rows["start"], rows["end"], strict=True)):
        positions[intervals_of(facts, start, end)] = n
    return positions


def _unplaced(facts: Facts, names: tuple[str, ...]) -> Flags:
    """The intervals of zonal events, for a resource in New York whose zone is not known."""
    unsure = np.zeros(len(facts.intervals), dtype=bool)
    if facts.resource.zone is None and facts.resource.type not in ("import", "export"):
        rows = facts.records.rows("events", facts.reach)
        rows = rows.take(is_blank(rows["resource"]) & ~is_blank(rows["zone"]))
        for row in rows.take(np.isin(rows["event"], names)).records():
            unsure[intervals_of(facts, row["start"], row["end"])] = True
    return unsure


def _logged_pickups(facts: Facts, names: tuple[str, ...]) -> tuple[Flags, Flags]:
    """The intervals that NYISO's public log surely puts in one of these events, and perhaps."""
    never = np.zeros(len(facts.intervals), dtype=bool)
    rows = _applying(facts)
    if set(names).isdisjoint(PICKUPS) or {UNSIZED, POSSIBLE}.isdisjoint(rows["event"].tolist()):
        return never, never.copy()
    unsized, possible = (_placed(facts, rows.where(event=e)) >= 0 for e in (UNSIZED, POSSIBLE))
    sizes = sum(name in names for name in PICKUPS[:2])
    return unsized & (sizes == 2), possible | (unsized & (sizes == 1))


@shared
def during(facts: Facts, *names: str) -> Term:
    """Whether each interval is in any of these events."""
    rows = events(facts, *names)
    unplaced = _unplaced(facts, names)
    logged, perhaps = _logged_pickups(facts, names)
    if not (len(rows) or (unplaced | logged | perhaps).any() or facts.describing):
        return FALSE
    positions = _positions(facts, *names)
    inside = np.where((positions >= 0) | logged, 1.0, np.where(unplaced, np.nan, 0.0))
    origin = Origin("events", "event", positions, rows["file_id"], rows["row"])
    words = "a pickup" if names == PICKUPS else listed((n.replace("_", " ") for n in names), "or")
    event = given(Label(f"‹in {words}›", YES_NO, "", NO_ZONE, origin), facts.intervals, inside)
    perhaps &= inside == 0
    why = "NYISO's log leaves a pickup's size or end open (import its OperMessages for the day)"
    reason = Provision(why, when=perhaps, estimate=True, supply=_NO_MESSAGES, ranged=True)
    return between(event, lambda _: (inside, inside + perhaps), reason)


@shared
def event_mw(facts: Facts, event: str, name: str) -> Term:
    label = Label(name, "MW", lack=f"the level of the {event} event (events file, column mw)")
    return from_rows(events(facts, event), "mw", _positions(facts, event), facts.intervals, label)


def in_pickup(facts: Facts) -> Term:
    return during(facts, *PICKUPS)


def _group_starting(facts: Facts) -> Term:
    """A Start-Up or Shutdown Period of another unit that is measured at the same place."""
    group = fold(facts.resource.row.get("unit_group") or "")
    if not group:
        return FALSE
    units = [unit.on(facts.span.first_day) for unit in resources_in(facts.records).values()]
    names = [unit.name for unit in units if fold(unit.row["unit_group"] or "") == group]
    rows = facts.records.rows("events", facts.reach)
    rows = rows.take(np.isin(rows["resource"], names) & np.isin(rows["event"], AUTHORISED[:2]))
    positions = _placed(facts, rows)
    origin = Origin("events", "event", positions, rows["file_id"], rows["row"])
    label = Label("‹a unit of its group is starting or stopping›", YES_NO, origin=origin)
    return given(label, facts.intervals, positions >= 0)


@shared
def authorised(facts: Facts) -> Term:
    """When it need not follow its base point (MST 2.3, 15.3A.2.7, 15.3A.2.8)."""
    return during(facts, *AUTHORISED) | _group_starting(facts)
