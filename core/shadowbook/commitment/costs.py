"""A resource's costs and limits on a day: its reference bid's, else its Day-Ahead bid's."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from shadowbook.commitment.hourly import is_bid, on_hours, onto_day
from shadowbook.model.arrays import Array, Flags, Floats
from shadowbook.model.clock_hours import day_title
from shadowbook.model.market_time import Span, clock, midnight
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import BIDS, STEPS
from shadowbook.model.words import listed

STEP_COLUMNS = tuple(f"{part}_{n}" for n in range(1, STEPS + 1) for part in ("mw", "price"))
_SERVICE_PRICES = (
    "regulation_price",
    "movement_price",
    "spin_price",
    "nonsync_price",
    "reserve30_price",
    "reserve30_nonsync_price",
)
_TERMS = ("normal_rate", "emergency_rate", "regulation_rate", "regulation_mw", *_SERVICE_PRICES)
_NEARBY_DAYS = 31


@dataclass(frozen=True)
class Costs:
    #: One row for each hour, in the bids layout.
    bids: Rows
    source: str
    notes: list[str]
    #: What a start costs beyond the bids' own figure, by whole hours off line. The last holds on.
    cooling: Floats = field(default_factory=lambda: np.zeros(0))


def own_row(records: Records, kind: str, resource: Resource) -> dict[str, Any]:
    """The resource's row of a table that has one for each; empty if it has none."""
    return next(records.rows(kind, None, resource.name).records(), {})


def _filled(values: Array) -> Flags:
    return np.asarray(values != None if values.dtype == object else values == values)  # noqa: E711


def _has_curve(bids: Rows) -> Flags:
    prices = [bids[f"price_{n}"] for n in range(1, STEPS + 1) if n == 1 or f"price_{n}" in bids]
    return np.asarray(~np.isnan(prices).all(axis=0))


def with_costs_of(costs: Rows, limits: Rows) -> Rows:
    """Hour by hour, the first's costs and the second's limits. Each fills the other's blanks."""
    curve, paired = _has_curve(costs), _filled(costs["min_gen_cost"])
    merged = {}
    for name in dict.fromkeys([*limits.columns, *costs.columns]):
        if name in STEP_COLUMNS or name == "verified_cost":
            from_costs = curve
        elif name in ("min_gen_cost", "startup_cost", *_SERVICE_PRICES):
            from_costs = _filled(costs[name])
        else:
            from_costs = ~_filled(limits[name])
        if name == "min_gen_mw":
            # A minimum generation cost means nothing apart from the MW that it pays for.
            from_costs = from_costs | (paired & _filled(costs[name]))
        merged[name] = np.where(from_costs, costs[name], limits[name])
    return Rows(BIDS, merged)


class _Bids:
    def __init__(self, rows: Rows) -> None:
        self.reference, self.offered = rows.where(market="reference"), rows.where(market="DA")
        self.times = np.union1d(self.reference.times, self.offered.times)

    def on(self, day: date) -> Costs | None:
        hours = Span.of_day(day).hours()
        reference, offered = on_hours(self.reference, hours), on_hours(self.offered, hours)
        referenced, bid = is_bid(reference), is_bid(offered)
        if not referenced.any():
            return Costs(offered, "the Day-Ahead bid", []) if bid.any() else None
        rest = ", and the Day-Ahead bid in the other hours" if (bid & ~referenced).any() else ""
        return Costs(with_costs_of(reference, offered), f"the reference curve{rest}", [])

    def of_another_day(self, position: int, day: date) -> Costs:
        other = clock(self.times[position]).date()
        found = self.on(other)
        assert found is not None
        note = f"The book has no bid for this day, so that of {day_title(other)} stands in."
        return Costs(onto_day(found.bids, day), f"{found.source} of {other}", [note])


class CostHistory:
    """One resource's reference and Day-Ahead bids around some days, read once."""

    def __init__(self, records: Records, resource: Resource, span: Span) -> None:
        self._records, self._name = records, resource.name
        self._near = _Bids(records.rows("bids", span.padded(_NEARBY_DAYS, 0), resource.name))

    @cached_property
    def _all(self) -> _Bids:
        return _Bids(self._records.rows("bids", None, self._name))

    def nearest(self, day: date, *, later: bool = False) -> Costs | None:
        """The day's own, else the latest earlier day's; with `later`, else the first of all."""
        end = Span.of_day(day).end
        bids = self._near if (self._near.times[:1] < end).any() else self._all
        last = int(np.searchsorted(bids.times, end)) - 1
        if last < 0:
            return bids.of_another_day(0, day) if later and len(bids.times) else None
        own = bids.times[last] >= midnight(day)
        costs = bids.on(day) if own else bids.of_another_day(last, day)
        return costs and self._with_earlier_offer(day, costs)

    def _with_earlier_offer(self, day: date, costs: Costs) -> Costs:
        """A reference bid seldom has rates or services. The latest Day-Ahead bid lends them."""
        earlier, bids = self._near.offered, costs.bids
        last = int(np.searchsorted(earlier.times, Span.of_day(day).end)) - 1
        if last < 0 or "reference" not in costs.source:
            return costs
        other = clock(earlier.times[last]).date()
        if not day - timedelta(days=_NEARBY_DAYS) <= other < day:
            return costs
        offered = onto_day(on_hours(earlier, Span.of_day(other).hours()), day)
        blanks = {c: is_bid(bids) & ~_filled(bids[c]) & _filled(offered[c]) for c in _TERMS}
        filled = {c: np.where(at, offered[c], bids[c]) for c, at in blanks.items() if at.any()}
        if not filled:
            return costs
        note = f"The Day-Ahead bid of {day_title(other)} gives {listed(filled)}."
        return Costs(bids.with_columns(**filled), costs.source, [*costs.notes, note])
