"""A resource's costs and limits on a day: its reference bid's, else its Day-Ahead bid's."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from shadowbook.model.arrays import Array, Flags
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, clock, midnight
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import BIDS, STEPS
from shadowbook.model.words import listed
from shadowbook.planning.hourly import day_title, is_bid, named_hours, on_hours, onto_day

STEP_COLUMNS = tuple(f"{part}_{n}" for n in range(1, STEPS + 1) for part in ("mw", "price"))
_SERVICE_PRICES = (
    "regulation_price",
    "movement_price",
    "spin_price",
    "nonsync_price",
    "reserve30_price",
)
_TERMS = ("normal_rate", "emergency_rate", "regulation_rate", "regulation_mw", *_SERVICE_PRICES)
_NEARBY_DAYS = 31


@dataclass(frozen=True)
class Costs:
    #: One row for each hour, in the bids layout.
    bids: Rows
    source: str
    notes: list[str]


def _filled(values: Array) -> Flags:
    return np.asarray(values != None if values.dtype == object else values == values)  # noqa: E711


def _has_curve(bids: Rows) -> Flags:
    return np.asarray(np.any([_filled(bids[f"price_{n}"]) for n in range(1, STEPS + 1)], axis=0))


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


class CostHistory:
    """One resource's reference and Day-Ahead bids over some days, read once."""

    def __init__(self, records: Records, resource: Resource, span: Span) -> None:
        rows = records.rows("bids", span, resource.name)
        self._reference, self._offered = rows.where(market="reference"), rows.where(market="DA")
        self.times = np.union1d(self._reference.times, self._offered.times)

    def on(self, day: date) -> Costs | None:
        hours = Span.of_day(day).hours()
        reference, offered = on_hours(self._reference, hours), on_hours(self._offered, hours)
        referenced, bid = is_bid(reference), is_bid(offered)
        if not referenced.any():
            return Costs(offered, "the Day-Ahead bid", []) if bid.any() else None
        rest = ", and the Day-Ahead bid in the other hours" if (bid & ~referenced).any() else ""
        return Costs(with_costs_of(reference, offered), f"the reference curve{rest}", [])


def _nearest(records: Records, resource: Resource, day: date) -> Costs | None:
    """From the latest earlier day that has bids; failing that, from the first later one."""
    start = midnight(day)
    for span in (
        Span(midnight(day - timedelta(days=_NEARBY_DAYS)), start),
        Span(0, start),
        Span(start, 2**32 - 1),
    ):
        history = CostHistory(records, resource, span)
        if len(history.times):
            other = clock(history.times[-1 if span.end == start else 0]).date()
            found = history.on(other)
            assert found is not None
            note = f"The book has no bid for this day, so that of {day_title(other)} stands in."
            return Costs(onto_day(found.bids, day), f"{found.source} of {other}", [note])
    return None


def _with_earlier_offer(records: Records, resource: Resource, day: date, costs: Costs) -> Costs:
    """A reference bid seldom has rates or services. The latest Day-Ahead bid fills its blanks."""
    span = Span(midnight(day - timedelta(days=_NEARBY_DAYS)), midnight(day))
    earlier = records.rows("bids", span, resource.name).where(market="DA")
    if not len(earlier):
        return costs
    other, bids = clock(earlier.times[-1]).date(), costs.bids
    offered = onto_day(on_hours(earlier, Span.of_day(other).hours()), day)
    blanks = {name: is_bid(bids) & ~_filled(bids[name]) & _filled(offered[name]) for name in _TERMS}
    filled = {c: np.where(blank, offered[c], bids[c]) for c, blank in blanks.items() if blank.any()}
    if not filled:
        return costs
    note = f"The Day-Ahead bid of {day_title(other)} gives {listed(filled)}."
    return Costs(bids.with_columns(**filled), costs.source, [*costs.notes, note])


def _from_limits(resource: Resource, day: date) -> Costs:
    """Storage, wind and sun burn no fuel, so the resources table is enough to plan from."""
    row, hours = resource.row, Span.of_day(day).hours()
    if resource.type not in ("storage", "wind", "solar") or not row.get("uol_mw"):
        raise ShadowbookError(
            f"The book has no reference or Day-Ahead bid for {resource.name}, so its costs are not "
            "known. Import one, or write a draft on the Bids page and plan from that."
        )
    values = {"uol_normal_mw": row["uol_mw"], "mw_1": row["uol_mw"], "price_1": 0}
    columns = {name: np.full(len(hours), float(value)) for name, value in values.items()}
    bids = Rows(BIDS, {**columns, "hour_beginning": hours, "row": hours * 0})
    return Costs(bids, "no bid", ["The book has no bid for it, so running is assumed to be free."])


def costs_for(records: Records, resource: Resource, day: date) -> Costs:
    costs = CostHistory(records, resource, Span.of_day(day)).on(day)
    costs = costs or _nearest(records, resource, day) or _from_limits(resource, day)
    if not len(records.rows("bids", Span.of_day(day), resource.name).where(market="DA")):
        costs = _with_earlier_offer(records, resource, day, costs)
    if len(absent := costs.bids.times[~is_bid(costs.bids)]):
        costs.notes.append(f"There is no bid for {named_hours(absent)}: the unit is left off then.")
    return costs
