"""What could have been earned Day-Ahead by one who knew the prices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from shadowbook.commitment.optimiser.joining import joined, joined_prices
from shadowbook.commitment.optimiser.terms import SERVICES, Offer, Prices, Schedule, or_zero
from shadowbook.model.money import to_cents
from shadowbook.planning.backtest.awards import Award, Midnight, best_possible


def unconstrained(awarded: Award) -> Offer:
    """The real costs, with the wider of the two sets of limits: holding back shows as a gap."""
    truth, bid = awarded.truth, awarded.offer
    services, store = dict(truth.services), bid.reservoir
    for product in SERVICES:
        if ours := bid.services.get(product):
            real = services.get(product, ours)
            services[product] = replace(
                real,
                price=np.where(np.isnan(real.price), ours.price, real.price),
                running_mw=np.maximum(real.running_mw, ours.running_mw),
                offline_mw=np.maximum(real.offline_mw, ours.offline_mw),
            )
    if store and truth.reservoir:
        store = replace(store, end_mwh=None, daily_mwh=truth.reservoir.daily_mwh)
    return replace(
        truth,
        offered=truth.offered | bid.offered,
        uol_mw=np.maximum(truth.uol_mw, bid.uol_mw),
        floor_mw=np.minimum(truth.floor_mw, bid.floor_mw) if store else truth.floor_mw,
        ramp_mw=np.maximum(truth.ramp_mw, bid.ramp_mw),
        services=services,
        reservoir=store,
    )


def profit_cents(schedule: Schedule, real: Offer, prices: Prices) -> int:
    """Each product is rounded by itself, as its invoice line is."""
    sold = {"lbmp": schedule.energy_mw, **schedule.service_mw}
    lines = [or_zero(mw * prices.get(product, 0)) for product, mw in sold.items()]
    return int(to_cents(np.concatenate([*lines, -schedule.cost(real)])).sum())


def _unbroken(awards: Sequence[Award]) -> Iterator[list[Award]]:
    run = [awards[0]]
    for awarded in awards[1:]:
        if awarded.day != run[-1].day + timedelta(days=1):
            yield run
            run = []
        run.append(awarded)
    yield run


def _hindsight(awarded: Award, real: Offer, found: Schedule | None) -> Schedule:
    """From the scenario's own midnight to its own last level. `found` began at that midnight."""
    if (store := real.reservoir) and (levels := awarded.delivered.level_mwh) is not None:
        end = float(np.clip(levels[-1], store.lowest_mwh[-1], store.highest_mwh[-1]))
        cycled = max(store.daily_mwh, float(awarded.delivered.energy_mw.clip(0).sum()))
        real = replace(real, reservoir=replace(store, end_mwh=end, daily_mwh=cycled))
        reached = np.inf if found is None or found.level_mwh is None else found.level_mwh[-1]
        found = found if abs(reached - end) < 0.005 and cycled == store.daily_mwh else None
    return found or best_possible(real, awarded.prices, awarded.before)[0]


@dataclass
class Foresight:
    """A rival who knows each day's prices, and whose unit goes its own way from day to day."""

    #: Whether it plans past midnight, as the scenario does.
    sees_ahead: bool
    _midnight: Midnight = field(default_factory=Midnight)
    _next_day: date | None = None

    def _together(self, awards: list[Award]) -> Iterator[tuple[int, int]]:
        if awards[0].day != self._next_day:
            self._midnight = Midnight(level_mwh=self._midnight.level_mwh)
        offers, opening = [*map(unconstrained, awards)], self._midnight
        offer = opening.applied_to(joined(offers))
        best, state = best_possible(offer, joined_prices([a.prices for a in awards]), opening.state)
        self._midnight = Midnight(state).after(best)
        self._next_day = awards[-1].day + timedelta(days=1)
        levels = [o.reservoir.beginning_mwh for o in (offer, offers[0]) if o.reservoir] or [0]
        alike = len(awards) == 1 and state == awards[0].before and np.ptp(levels) < 1e-6
        for awarded, real, first in zip(awards, offers, (0, *offer.midnights), strict=True):
            own = best.part(slice(first, first + len(real)))
            hindsight = _hindsight(awarded, real, own if alike else None)
            yield (
                profit_cents(hindsight, real, awarded.prices),
                profit_cents(own, real, awarded.prices),
            )

    def profits(self, awards: Sequence[Award]) -> Iterator[tuple[int, int]]:
        """For each day in cents: the best in hindsight, and the rival's."""
        for run in _unbroken(awards) if self.sees_ahead else ([awarded] for awarded in awards):
            yield from self._together(run)
