"""The bid that holds in each period, and what it says."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Ints, locate, pick
from shadowbook.model.curves import Curves
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.tables.resources import STORES
from shadowbook.model.timeline import Axis
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.terms.term import Label, Operand, Origin, Term, finest, given, term, where, worked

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


@shared
def curves_on_file(facts: Facts) -> Curves:
    return Curves.of(facts.own("bids"))


@dataclass
class Bid:
    facts: Facts
    #: "DA" or "RT", as the names of its terms begin.
    market: str
    axis: Axis
    #: Each period's row among the unit's bids, or -1.
    positions: Ints
    _terms: dict[str, Term] = field(default_factory=dict)

    def _lack(self, what: str = "") -> str:
        whose = "the Day-Ahead bid" if self.market == "DA" else "the hour's bid"
        return f"{whose}{what} (bids file)"

    def _origin(self, column: str) -> Origin:
        rows = self.facts.own("bids")
        return Origin("bids", column, self.positions, rows["file_id"], rows["row"])

    def __getitem__(self, column: str) -> Term:
        """A blank cost or MW is zero. A limit, a rate or a price stays missing."""
        if column not in self._terms:
            rows = self.facts.own("bids")
            stays = column.endswith(("_rate", "limit_mw", "price_1"))
            lack = self._lack(f"'s {column}" if stays else "")
            label = Label(f"{self.market} {_FIELDS[column]}", rows.table[column].unit, lack=lack)
            self._terms[column] = from_rows(
                rows, column, self.positions, self.axis, label, blank=np.nan if stays else 0
            )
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
        at = self.positions if axis is self.axis else self.positions[axis.within(self.axis)]
        return curves_on_file(self.facts).take(at)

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
        values = self.curves(axis).integral(low.on(axis), high.on(axis))
        about = "The area under the bid curve between two outputs"
        return worked(
            Label(name, "$/h", about), axis, values, low, high, self.curve, minds_gaps=True
        )


@shared
def bid_from(facts: Facts, market: str, *kinds: str) -> Bid:
    """In each hour, the first of these kinds of bid that is on file."""
    rows = facts.own("bids")
    positions = np.full(len(facts.hours), -1)
    for kind in kinds:
        among = np.flatnonzero(rows["market"] == kind)
        found = pick(among, locate(rows.times[among], facts.hours.starts), -1)
        positions = np.where(positions < 0, found, positions)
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
    return rt_bid(facts)["uol_normal_mw"].otherwise(own).named("UOL", "MW", "Upper operating limit")


@shared
def lol(facts: Facts) -> Term:
    lack = "a lower limit (column lower_limit_mw of the bids or resources file)"
    limit = rt_bid(facts)["lower_limit_mw"].otherwise(
        facts.attribute("lower_limit_mw", "resource's LOL", "MW", lack)
    )
    limit = where(facts.is_a(*STORES), limit, limit.blank_as(0))
    return limit.named("LOL", "MW", "Lower operating limit")
