"""Awards a bid as a price taker, day after day, and finds each day's best in hindsight."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from shadowbook.commitment.optimiser.programme import Infeasible
from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import (
    SERVICES,
    Conditions,
    Offer,
    Prices,
    Schedule,
    State,
)
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.rows import Rows

#: A schedule is written to a thousandth of a MW, so a day's rounding can add up to these.
_ROUNDING_MWH = (0.001, 0.02)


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


def state_on(day: date, last: Award | None) -> State:
    """The unit carries on from the day before, where that day was awarded too."""
    if last is None or last.day + timedelta(days=1) != day or last.offer.reservoir:
        return State()
    return last.schedule.state_after(last.before)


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


def award(offer: Offer, prices: Prices, before: State) -> tuple[Schedule, Offer, State]:
    """The schedule that pays the bid best, with the offer and state that gave it."""
    failure: ShadowbookError | None = None
    for attempt, state in _attempts(offer, before):
        try:
            return best_schedule(attempt, prices, Conditions(state)), attempt, state
        except Infeasible as infeasible:
            failure = infeasible
    assert failure is not None
    raise failure


def _unconstrained(awarded: Award) -> Offer:
    """The real costs, with the wider of the two sets of limits: holding back shows as a gap."""
    truth, bid = awarded.truth, awarded.offer
    services = dict(truth.services)
    for product in SERVICES:
        if ours := bid.services.get(product):
            real = services.get(product, ours)
            services[product] = replace(
                real,
                price=np.where(np.isnan(real.price), ours.price, real.price),
                running_mw=np.maximum(real.running_mw, ours.running_mw),
                offline_mw=np.maximum(real.offline_mw, ours.offline_mw),
            )
    return replace(
        truth,
        offered=truth.offered | bid.offered,
        uol_mw=np.maximum(truth.uol_mw, bid.uol_mw),
        floor_mw=np.minimum(truth.floor_mw, bid.floor_mw) if bid.reservoir else truth.floor_mw,
        ramp_mw=np.maximum(truth.ramp_mw, bid.ramp_mw),
        services=services,
        reservoir=bid.reservoir,
    )


def hindsight(awarded: Award) -> tuple[Offer, Schedule]:
    """The best Day-Ahead schedule at the unit's real costs, from the same state at midnight."""
    free = _unconstrained(awarded)
    return free, award(free, awarded.prices, awarded.before)[0]
