"""Clears a bid as NYISO would for a price taker, and finds what the unit could then deliver."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.storage import regulation_loss
from shadowbook.commitment.optimiser.terms import (
    SERVICES,
    Conditions,
    Offer,
    Prices,
    Schedule,
    State,
)
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows

#: A schedule is written to a thousandth of a MW, so a day's rounding can add up to these.
_ROUNDING_MWH = (0.001, 0.02)
_BOTTOMLESS_MWH = 1e6


@dataclass(frozen=True)
class Midnight:
    """How a day finds the unit. Storage with no level yet begins at its bid's."""

    state: State = field(default_factory=State)
    level_mwh: float | None = None

    def applied_to(self, offer: Offer) -> Offer:
        if (store := offer.reservoir) is None or self.level_mwh is None:
            return offer
        level = min(max(self.level_mwh, 0), float(store.highest_mwh[0]))
        if level > store.lowest_mwh[0] - _ROUNDING_MWH[-1]:
            level = max(level, float(store.lowest_mwh[0]))
        else:
            store = replace(store, lowest_mwh=np.minimum(store.lowest_mwh, level))
        return replace(offer, reservoir=replace(store, beginning_mwh=level))

    def after(self, schedule: Schedule) -> "Midnight":
        if schedule.level_mwh is not None:
            return Midnight(level_mwh=float(schedule.level_mwh[-1]))
        return Midnight(schedule.state_after(self.state))


@dataclass(frozen=True)
class Award:
    day: date
    #: The bid, one row an hour, and the same as the optimiser reads it.
    bids: Rows
    offer: Offer
    #: The unit's real costs.
    truth: Offer
    prices: Prices
    before: State
    schedule: Schedule
    #: As much of the schedule as storage has the energy for.
    delivered: Schedule


def _attempts(offer: Offer, before: State) -> Iterator[tuple[Offer, State]]:
    """The bid as it stands; then without what a day-long bid cannot be blamed for."""
    yield offer, before
    if store := offer.reservoir:
        for slack in _ROUNDING_MWH:
            yield replace(offer, reservoir=replace(store, slack_mwh=slack)), before
        loose = replace(store, slack_mwh=_ROUNDING_MWH[-1], end_mwh=None)
        yield replace(offer, reservoir=loose), before
    elif before != State():
        yield offer, State(before.running)


def best_possible(offer: Offer, prices: Prices, before: State) -> tuple[Schedule, State]:
    """The schedule that pays the offer best, with the state at midnight that allowed it."""
    failure: ShadowbookError | None = None
    for attempt, state in _attempts(offer, before):
        try:
            return best_schedule(attempt, prices, Conditions(state)), state
        except Infeasible as infeasible:
            failure = infeasible
    assert failure is not None
    raise failure


def _deliverable(schedule: Schedule, offer: Offer) -> Schedule:
    store, slack = offer.reservoir, _ROUNDING_MWH[-1]
    assert store is not None
    flows, levels = schedule.energy_mw.tolist(), [store.beginning_mwh]
    losses = (regulation_loss(offer) * schedule.service_mw["regulation"]).tolist()
    limits = zip(store.lowest_mwh.tolist(), store.highest_mwh.tolist(), strict=True)
    for n, (low, high) in enumerate(limits):
        level = levels[-1] - losses[n]
        end = level - flows[n] * (store.efficiency if flows[n] < 0 else 1)
        if end < low - slack and flows[n] > 0:
            flows[n] = max(level - low, 0)
            end = level - flows[n]
        elif end > high + slack and flows[n] < 0:
            flows[n] = min(level - high, 0) / store.efficiency
            end = max(level, high)
        levels.append(max(end, min(levels[-1], low - slack)))
    ends = np.array([levels[:-1], levels[1:]])
    spare = (ends.min(axis=0) - store.lowest_mwh, store.highest_mwh - ends.max(axis=0))
    sold = schedule.service_mw
    held = sum(store.held_hours(product) * mw for product, mw in sold.items())
    energy, room = (
        np.where(need <= has + 2 * slack, 1, has.clip(0) / np.maximum(need, slack))
        for has, need in zip(
            spare, (held, store.regulation_hours * sold["regulation"]), strict=True
        )
    )
    kept = {product: mw * energy for product, mw in sold.items()}
    kept["regulation"] = sold["regulation"] * np.minimum(energy, room)
    return replace(schedule, energy_mw=np.array(flows), service_mw=kept, level_mwh=ends[1])


def is_self_managed(resource: Resource, bids: Rows) -> bool:
    """The Supplier manages the level unless it elects otherwise (MST 4.2.1.3.4)."""
    by_iso = (bids["energy_management"] == "iso_managed")[is_bid(bids)]
    return resource.type == "storage" and not by_iso.any()


def clear(
    offer: Offer, prices: Prices, before: State, self_managed: bool
) -> tuple[Schedule, Schedule, State]:
    """The award, what can be delivered of it, and the state at midnight. Raises Infeasible.

    NYISO asks for no end level, and clears self-managed storage as if it had no limits at all.
    """
    cleared, size = offer, len(offer)
    if self_managed and not offer.services and (offer.least_mw == offer.most_mw).all():
        none = {product: np.zeros(size) for product in SERVICES}
        fixed = Schedule(
            offer.most_mw * offer.curves.exists, none, offer.offered, np.zeros(size, dtype=bool)
        )
        return fixed, _deliverable(fixed, offer), before
    if store := offer.reservoir:
        store, wide = replace(store, end_mwh=None), np.full(size, _BOTTOMLESS_MWH)
        store = replace(store, lowest_mwh=-wide, highest_mwh=wide) if self_managed else store
        cleared = replace(offer, reservoir=store)
    schedule, state = best_possible(cleared, prices, before)
    return schedule, _deliverable(schedule, offer) if self_managed else schedule, state
