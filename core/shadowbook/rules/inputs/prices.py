"""Posted prices, hour by hour and interval by interval."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints, locate, pick
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.rows import Records, Rows
from shadowbook.model.timeline import Timeline
from shadowbook.model.zones import ZONES
from shadowbook.rules.facts import Facts, from_rows, shared
from shadowbook.rules.inputs.events import NO_ZONE, in_pickup
from shadowbook.terms.term import Label, Term, given, where
from shadowbook.terms.tracing import carry

LONGEST_INTERVAL_SECONDS = 900
_USUAL_INTERVAL_SECONDS = 300
PRODUCTS = {
    "spin": "spinning reserve",
    "nonsync": "non-synchronized reserve",
    "reserve30": "30-minute reserve",
    "regulation": "regulation",
    "movement": "movement",
}


def interval_rows(rows: Rows, timeline: Timeline) -> Ints:
    """Each interval's row, or -1. A stamp never covers more than the longest real interval."""
    axis = timeline.intervals
    too_long = axis.ends - axis.starts > LONGEST_INTERVAL_SECONDS
    return np.where(too_long, -1, locate(rows.times, axis.ends))


def time_weighted(prices: Floats, timeline: Timeline) -> Floats:
    """Each hour's mean; NaN if any of its intervals has no price."""
    axis = timeline.intervals
    area = np.bincount(axis.within(timeline.hours), prices * (axis.ends - axis.starts))
    return area / HOUR_SECONDS


def _stretched(rows: Rows, at: Ints, records: Records, timeline: Timeline, ptid: int) -> Flags:
    """Long intervals in an hour that NYISO's own hourly price contradicts: a row is lost."""
    posted = records.rows("rt_hourly_lbmp", timeline.span, ptid)
    theirs = pick(posted["lbmp"], locate(posted.times, timeline.hours.starts))
    contradicted = np.abs(time_weighted(pick(rows["lbmp"], at), timeline) - theirs) > 0.0101
    axis = timeline.intervals
    long = axis.ends - axis.starts > _USUAL_INTERVAL_SECONDS
    return long & contradicted[axis.within(timeline.hours)]


def real_time_rows(records: Records, timeline: Timeline, ptid: int) -> tuple[Rows, Ints]:
    rows = records.rows("rt_lbmp", timeline.span, ptid)
    at = interval_rows(rows, timeline)
    return rows, np.where(_stretched(rows, at, records, timeline, ptid), -1, at)


@shared
def hours_long(facts: Facts) -> Term:
    label = Label("h", "h", "The interval's length in hours")
    return given(
        label, facts.intervals, (facts.intervals.ends - facts.intervals.starts) / HOUR_SECONDS
    )


def _part(column: str) -> str:
    return "LBMP" if column == "lbmp" else column


@shared
def da_lbmp(facts: Facts, column: str = "lbmp") -> Term:
    ptid = facts.resource.ptid
    rows = facts.records.rows("da_lbmp", facts.reach, ptid)
    lack = f"the Day-Ahead {_part(column)} at PTID {ptid} (damlbmp file)"
    label = Label(f"DA {_part(column)}", "$/MWh", lack=lack)
    return from_rows(rows, column, locate(rows.times, facts.hours.starts), facts.hours, label)


@shared
def _real_time_rows(facts: Facts) -> tuple[Rows, Ints]:
    return real_time_rows(facts.records, facts.timeline, facts.resource.ptid)


@shared
def rt_lbmp(facts: Facts, column: str = "lbmp") -> Term:
    rows, positions = _real_time_rows(facts)
    lack = f"the real-time {_part(column)} at PTID {facts.resource.ptid} (realtime file)"
    label = Label(f"RT {_part(column)}", "$/MWh", lack=lack)
    price = from_rows(rows, column, positions, facts.intervals, label)
    posted = facts.records.rows("rt_hourly_lbmp", facts.reach, facts.resource.ptid)
    if not len(posted):
        return price
    bare = ~facts.whole_days(carry(positions >= 0, facts.intervals, facts.hours))
    at = np.where(bare, locate(posted.times, facts.hours.starts), -1)
    if (at < 0).all():
        return price
    hourly = from_rows(
        posted, column, at, facts.hours, Label(f"hourly RT {_part(column)}", "$/MWh")
    )
    why = "a day has no interval prices, so NYISO's hourly price is used"
    return price.otherwise(hourly.assuming(why, lack)).named(label.name, label.unit)


def _ancillary(facts: Facts, kind: str, product: str) -> tuple[Rows, Label]:
    market, short, report = ("Day-Ahead", "DA", "damasp")
    if kind == "rt_ancillary":
        market, short, report = ("real-time", "RT", "rtasp")
    # Regulation has one price for all of New York.
    zone = facts.resource.zone or (ZONES[0] if product in ("regulation", "movement") else None)
    lack = f"the {market} {PRODUCTS[product]} price ({report} file)"
    label = Label(
        f"{short} {PRODUCTS[product]} price",
        "$/MW" if product == "movement" else "$/MWh",
        lack=lack if zone else NO_ZONE,
    )
    return facts.records.rows(kind, facts.reach, zone.ptid if zone else 0), label


@shared
def da_price(facts: Facts, product: str) -> Term:
    rows, label = _ancillary(facts, "da_ancillary", product)
    return from_rows(rows, product, locate(rows.times, facts.hours.starts), facts.hours, label)


@shared
def rt_price(facts: Facts, product: str) -> Term:
    rows, label = _ancillary(facts, "rt_ancillary", product)
    price = from_rows(rows, product, interval_rows(rows, facts.timeline), facts.intervals, label)
    return where(in_pickup(facts), 0, price) if product in ("regulation", "movement") else price


@shared
def market_figure(facts: Facts, kind: str, column: str, name: str) -> Term:
    """A figure that NYISO posts for each hour or month."""
    axis = facts.months if kind == "monthly_figures" else facts.hours
    span = Span(int(axis.starts[0]), int(axis.ends[-1]))
    rows = facts.records.rows(kind, span)
    label = Label(name, rows.table[column].unit, lack=f"{name} ({kind} file, column {column})")
    return from_rows(rows, column, locate(rows.times, axis.starts), axis, label)
