"""The bid that holds in each period, and what it says."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Array, Flags, Ints, locate, pick
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.tables.resources import STORES
from shadowbook.model.timeline import Axis
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.terms.term import (
    Bounds,
    Label,
    Operand,
    Origin,
    Term,
    finest,
    given,
    term,
    where,
    worked,
)

_FIELDS = {
    "uol_normal_mw": "UOL",
    "lower_limit_mw": "LOL",
    "min_gen_mw": "min gen",
    "min_gen_cost": "min gen cost",
    "startup_cost": "start-up cost",
    "self_commit_mw": "self-committed level",
    "price_1": "price",
    "regulation_mw": "regulation offer",
    "regulation_price": "regulation bid",
    "movement_price": "movement bid",
    "spin_price": "spinning reserve bid",
    "nonsync_price": "non-synchronized reserve bid",
    "reserve30_price": "30-minute reserve bid",
    "normal_rate": "normal rate",
    "emergency_rate": "emergency rate",
    "regulation_rate": "regulation rate",
}


_CURVE = [f"{part}_{n}" for part in ("mw", "price") for n in range(1, STEPS + 1)]
_COMMITMENT = ("min_gen_mw", "min_gen_cost", "startup_cost")
_GUARANTEES = ("da_bpcg", "rt_bpcg", "event_bpcg", "damap")


def _rows_of(rows: Rows, hours: Ints, *kinds: str) -> Ints:
    """For each hour, the row of the first of these kinds of bid that is on file, or -1."""
    positions = np.full(len(hours), -1)
    for kind in kinds:
        if len(among := np.flatnonzero(rows["market"] == kind)):
            found = pick(among, locate(rows.times[among], hours), -1)
            positions = np.where(positions < 0, found, positions)
    return positions


def _completed(rows: Rows, kind: str, *submitted: str) -> Rows:
    """A mitigated bid's blank parts are the submitted bid's. A curve is one part."""
    mitigated = rows["market"] == kind
    if not mitigated.any():
        return rows
    source = np.where(mitigated, _rows_of(rows, rows.times, *submitted), -1)
    filled: dict[str, Array] = {}
    for name in (name for name in (*_FIELDS, *_CURVE) if name in rows):
        blank = np.isnan(rows["price_1" if name in _CURVE else name]) & (source >= 0)
        at = np.where(blank, source, np.arange(len(rows)))
        files, numbers = rows.places(name)
        filled |= {name: rows[name][at], f"file_id:{name}": files[at], f"row:{name}": numbers[at]}
    return rows.with_columns(**filled)


@shared
def bids_on_file(facts: Facts) -> Rows:
    rows = _completed(facts.own("bids"), "DA_mitigated", "DA")
    rows = _completed(rows, "RT_mitigated", "RT", "DA_mitigated", "DA")
    if "reserve30_nonsync_price" in rows:  # a unit that is off line bids only this one
        spinning, off_line = rows["reserve30_price"], rows["reserve30_nonsync_price"]
        rows = rows.with_columns(reserve30_price=np.where(np.isnan(spinning), off_line, spinning))
    return rows


@shared
def curves_on_file(facts: Facts) -> Curves:
    return Curves.of(bids_on_file(facts))


def _runs_throughout(facts: Facts) -> bool:
    """Whether it is scheduled and dispatched without a break, so that it has no start to cost."""
    schedules, hours = facts.own("schedules"), facts.hours
    on = np.isin(hours.starts, schedules.times[schedules["energy_mw"] > 0])
    seen = facts.whole_days(facts.hours_with_data) | hours.inside(facts.span)
    is_dispatched = facts.has_rows("dispatch")[seen].all()
    return bool(
        on[seen].all() and is_dispatched and (facts.own("dispatch")["base_point_mw"] > 0).all()
    )


@shared
def _unstated(facts: Facts, column: str) -> Flags:
    """The bids whose file has no such column, although the book shows that there is such a cost."""
    rows = bids_on_file(facts)
    lacking = facts.lacks_column("bids", column) & np.isnan(rows[column])
    if column == "self_commit_mw":
        lacking &= np.isin(rows["mode"], ("self_flexible", "self_fixed"))
    # A service's column is read only of a unit that has that service.
    if not lacking.any() or column not in _COMMITMENT:
        return lacking
    shown = (rows[column] > 0).any()
    if column == "startup_cost":
        shown |= (facts.own("schedules")["starts"] > 0).any()
    else:
        shown |= any((rows[name] > 0).any() for name in _COMMITMENT[:2])
    committed = facts.resource.type not in (*STORES, "wind", "solar")
    # To ask what is billed has the month settled again for its check.
    committed &= not (column == "startup_cost" and _runs_throughout(facts))
    return lacking & bool(shown or (committed and facts.is_billed(*_GUARANTEES)))


def area_under(curves: Curves, label: Label, start: Term, end: Term, *inputs: Term) -> Term:
    """The curves' signed integral, in $/h."""
    axis = finest(start, end, *inputs)
    assert axis is not None
    values = curves.integral(start.on(axis), end.on(axis))
    area = worked(label, axis, values, start, end, *inputs, minds_gaps=True)

    def limits(read: Callable[[Term], Bounds]) -> Bounds:
        low = high = values
        for edge, sign in ((start, -1), (end, 1)):
            if edge.ranged:
                ends = [Term("cite", (), edge.axis, each).on(axis) for each in read(edge)]
                moves = [sign * curves.integral(edge.on(axis), each) for each in ends]
                # Where the bid changes sign, the area turns between the two ends.
                turns = curves.price_at(ends[0]) * curves.price_at(ends[1]) < 0
                slack = np.where(turns, np.abs(curves.prices).max(axis=1) * (ends[1] - ends[0]), 0)
                low, high = low + np.minimum(*moves) - slack, high + np.maximum(*moves) + slack
        return low, high

    return area.limited(limits) if start.ranged or end.ranged else area


@dataclass
class Bid:
    facts: Facts
    #: "DA" or "RT", as the names of its terms begin.
    market: str
    axis: Axis
    #: Each period's row among the unit's bids, or -1.
    positions: Ints
    _terms: dict[str, Term] = field(default_factory=dict)
    _curves: dict[Axis, Curves] = field(default_factory=dict)

    def _lack(self, what: str = "") -> str:
        whose = "the Day-Ahead bid" if self.market == "DA" else "the hour's bid"
        return f"{whose}{what} (bids file)"

    def _origin(self, column: str) -> Origin:
        rows = self.facts.own("bids")
        return Origin("bids", column, self.positions, rows["file_id"], rows["row"])

    def __getitem__(self, column: str) -> Term:
        """A blank cost or MW is zero. A limit, a rate or a price stays missing."""
        if column not in self._terms:
            rows = bids_on_file(self.facts)
            stays = column.endswith(("_rate", "limit_mw", "price_1"))
            lack = self._lack(f"'s {column}" if stays else "")
            label = Label(f"{self.market} {_FIELDS[column]}", rows.table[column].unit, lack=lack)
            blank = np.nan if stays else 0
            value = from_rows(rows, column, self.positions, self.axis, label, blank=blank)
            if not stays and (unstated := _unstated(self.facts, column)).any():
                why = f"the bids have no {column} column, so it is taken as zero"
                when = pick(unstated, self.positions, False).astype(bool)
                value = value.assuming(why, f"the bids' {column} (bids file)", when)
            self._terms[column] = value
        return self._terms[column]

    def mode(self, name: str, *modes: str) -> Term:
        is_one = np.isin(self.facts.own("bids")["mode"], modes).astype(np.float64)
        label = Label(f"‹{self.market} bid {name}›", YES_NO, "", self._lack(), self._origin("mode"))
        return given(label, self.axis, pick(is_one, self.positions))

    @cached_property
    def flexible(self) -> Term:
        return self.mode("flexible", "iso_flexible", "self_flexible")

    @cached_property
    def self_committed(self) -> Term:
        return self.mode("self-committed", "self_flexible", "self_fixed")

    @cached_property
    def min_gen_price(self) -> Term:
        level = self["min_gen_mw"]
        price = where(level > 0, self["min_gen_cost"] / level, 0)
        return price.named(f"{self.market} MGC", "$/MWh", "Minimum generation cost for each MW")

    def curves(self, axis: Axis) -> Curves:
        if axis not in self._curves:
            at = self.positions if axis is self.axis else self.positions[axis.within(self.axis)]
            self._curves[axis] = curves_on_file(self.facts).take(at)
        return self._curves[axis]

    @cached_property
    def curve(self) -> Term:
        """The curve as an input, so that what uses it can name its row. Its value is its steps."""
        curves = self.curves(self.axis)
        steps = np.where(curves.exists, (np.diff(curves.tops, axis=1) > 0).sum(axis=1) + 1, np.nan)
        lack, origin = self._lack("'s curve"), self._origin("mw_k, price_k")
        return given(Label(f"{self.market} bid curve", "steps", "", lack, origin), self.axis, steps)

    def area(self, name: str, start: Operand, end: Operand) -> Term:
        """The curve's signed integral, in $/h."""
        low, high = term(start), term(end)
        axis = finest(self.curve, low, high)
        assert axis is not None
        label = Label(name, "$/h", "The area under the bid curve between two outputs")
        return area_under(self.curves(axis), label, low, high, self.curve)


@shared
def _markets(facts: Facts) -> set[str]:
    return set(facts.own("bids")["market"].tolist())


@shared
def bid_from(facts: Facts, market: str, *kinds: str) -> Bid:
    """In each hour, the first of these kinds of bid that is on file."""
    held = tuple(kind for kind in kinds if kind in _markets(facts))
    if held != kinds:  # so that two ways to the same bid share their terms
        return bid_from(facts, market, *held)
    positions = _rows_of(facts.own("bids"), facts.hours.starts, *kinds)
    return Bid(facts, market, facts.hours, positions)


def rt_bid(facts: Facts) -> Bid:
    return bid_from(facts, "RT", "RT", "DA")


def guaranteed_da_bid(facts: Facts) -> Bid:
    return bid_from(facts, "DA", "DA_mitigated", "DA")


def guaranteed_rt_bid(facts: Facts) -> Bid:
    return bid_from(facts, "RT", "RT_mitigated", "RT", "DA_mitigated", "DA")


@shared
def dispatch_bid(facts: Facts) -> Bid:
    """An interval that begins at minute 55 (50 in a pickup) runs on the next hour's bid."""
    hourly, hour = guaranteed_rt_bid(facts).positions, facts.intervals.within(facts.hours)
    minute = facts.intervals.starts % HOUR_SECONDS // 60
    late = minute >= np.where(in_pickup(facts).holds(facts.intervals), 50, 55)
    following = np.append(hourly[1:], -1)[hour]
    return Bid(
        facts, "RT", facts.intervals, np.where(late & (following >= 0), following, hourly[hour])
    )


@shared
def uol(facts: Facts) -> Term:
    lack = "an upper limit (bids file, or column uol_mw of the resources file)"
    own = facts.attribute("uol_mw", "resource's UOL", "MW", lack)
    if (facts.hours_with_data & (rt_bid(facts).positions < 0)).any():
        month = facts.records.rows("bids", facts.month, facts.resource.name, ["uol_normal_mw"])
        if (month["uol_normal_mw"] != own.values).any():
            why = "an hour has no bid, so the resource's limit is used, although its bids vary it"
            own = own.assuming(why, "the hour's bid (bids file)")
    return rt_bid(facts)["uol_normal_mw"].otherwise(own).named("UOL", "MW", "Upper operating limit")


@shared
def lol(facts: Facts) -> Term:
    lack = "a lower limit (column lower_limit_mw of the bids or resources file)"
    limit = rt_bid(facts)["lower_limit_mw"].otherwise(
        facts.attribute("lower_limit_mw", "resource's LOL", "MW", lack)
    )
    limit = where(facts.is_a(*STORES), limit, limit.blank_as(0))
    return limit.named("LOL", "MW", "Lower operating limit")
