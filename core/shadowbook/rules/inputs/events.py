"""What NYISO declared. An interval is in an event when start < its end <= the event's end."""

import numpy as np

from shadowbook.model.arrays import Flags, Ints, is_blank
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.words import listed
from shadowbook.rules.unit import YES_NO, Unit, from_rows, shared
from shadowbook.terms.term import FALSE, Label, Origin, Term, given

PICKUPS = ("small_pickup", "large_pickup", "max_gen_pickup")
NO_ZONE = "the resource's zone (resources file, column zone)"
AUTHORISED = ("startup", "shutdown", "testing")


def applying_to(resource: Resource, rows: Rows) -> Rows:
    """The rows that name this resource, or its zone, or neither a resource nor a zone."""
    here = is_blank(rows["zone"]) | (rows["zone"] == (resource.zone.name if resource.zone else ""))
    return rows.take((rows["resource"] == resource.name) | (is_blank(rows["resource"]) & here))


@shared
def _applying(unit: Unit) -> Rows:
    return applying_to(unit.resource, unit.records.rows("events", unit.reach))


@shared
def events(unit: Unit, *names: str) -> Rows:
    rows = _applying(unit)
    return rows.take(np.isin(rows["event"], names))


def intervals_of(unit: Unit, start: int, end: int) -> slice:
    first, stop = np.searchsorted(unit.intervals.ends, [start, end], side="right")
    return slice(int(first), int(stop))


@shared
def _positions(unit: Unit, *names: str) -> Ints:
    rows = events(unit, *names)
    positions = np.full(len(unit.intervals), -1)
    for n, (start, end) in enumerate(zip(rows["start"], rows["end"], strict=True)):
        positions[intervals_of(unit, start, end)] = n
    return positions


def _unplaced(unit: Unit, names: tuple[str, ...]) -> Flags:
    """The intervals of zonal events, for a resource in New York whose zone is not known."""
    unsure = np.zeros(len(unit.intervals), dtype=bool)
    if unit.resource.zone is None and unit.resource.type not in ("import", "export"):
        rows = unit.records.rows("events", unit.reach)
        rows = rows.take(is_blank(rows["resource"]) & ~is_blank(rows["zone"]))
        for row in rows.take(np.isin(rows["event"], names)).records():
            unsure[intervals_of(unit, row["start"], row["end"])] = True
    return unsure


@shared
def during(unit: Unit, *names: str) -> Term:
    """Whether each interval is in any of these events."""
    rows = events(unit, *names)
    unplaced = _unplaced(unit, names)
    if not (len(rows) or unplaced.any() or unit.describing):
        return FALSE
    positions = _positions(unit, *names)
    inside = np.where(positions >= 0, 1.0, np.where(unplaced, np.nan, 0.0))
    origin = Origin("events", "event", positions, rows["file_id"], rows["row"])
    words = "a pickup" if names == PICKUPS else listed((n.replace("_", " ") for n in names), "or")
    return given(Label(f"‹in {words}›", YES_NO, "", NO_ZONE, origin), unit.intervals, inside)


@shared
def event_mw(unit: Unit, event: str, name: str) -> Term:
    label = Label(name, "MW", lack=f"the level of the {event} event (events file, column mw)")
    return from_rows(events(unit, event), "mw", _positions(unit, event), unit.intervals, label)


def in_pickup(unit: Unit) -> Term:
    return during(unit, *PICKUPS)
