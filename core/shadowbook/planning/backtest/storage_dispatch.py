"""Storage in real time: it trades when the price beats what the day's later hours are worth.

Later hours are valued at their Day-Ahead prices, which are known. No later real-time price is read.
"""

from dataclasses import dataclass

import numpy as np

from shadowbook.commitment.optimiser.storage import regulation_loss
from shadowbook.model.arrays import Floats, Ints
from shadowbook.planning.backtest.awards import Award

#: Dearer than any price, so that the day ends at its scheduled level.
_PRICELESS, _NOISE = 1e6, 1e-6


@dataclass(frozen=True)
class _Worth:
    """What each further MWh is worth, as (dollars, MWh) steps down from the lowest level."""

    lowest: float
    steps: list[tuple[float, float]]

    def before(self, charge: tuple[float, float], discharge: tuple[float, float]) -> "_Worth":
        """Ahead of a period in which these two trades can be made."""
        steps = sorted([*self.steps, charge, discharge], reverse=True)
        return _Worth(self.lowest - charge[1], steps)

    def within(self, low: float, high: float) -> "_Worth":
        steps, edge = [], self.lowest
        for dollars, width in self.steps:
            if (kept := min(edge + width, high) - max(edge, low)) > 0:
                steps.append((dollars, kept))
            edge += width
        return _Worth(min(max(self.lowest, low), high), steps)

    def level_at(self, dollars: float) -> float:
        """The level up to which energy is worth more than this."""
        return self.lowest + sum(width for worth, width in self.steps if worth > dollars)


class _Day:
    def __init__(self, awarded: Award) -> None:
        real, sold, store = awarded.truth, awarded.delivered.service_mw, awarded.offer.reservoir
        assert store is not None and awarded.delivered.level_mwh is not None
        size, free = len(real), awarded.offer.offered & real.curves.exists
        self.efficiency, self._prices = store.efficiency, awarded.prices["lbmp"].tolist()
        self.most_out = np.where(free, real.uol_mw - sum(sold.values()), 0).tolist()
        self.most_in = np.where(free, -real.floor_mw - sold["regulation"], 0).tolist()
        held = sum(store.held_hours(product) * mw for product, mw in sold.items())
        self.low = (store.lowest_mwh + held).tolist()
        self.high = (store.highest_mwh - store.regulation_hours * sold["regulation"]).tolist()
        self._charge_worth, self._wear = (
            np.nan_to_num(real.curves.price_at(np.full(size, mw))).tolist() for mw in (0, _NOISE)
        )
        end, top = float(awarded.delivered.level_mwh[-1]), float(store.highest_mwh[-1])
        worth = _Worth(0, [(_PRICELESS, max(end, 0)), (-_PRICELESS, max(top - end, 0))])
        #: At the end of each hour.
        self._ends: list[_Worth] = []
        for hour in reversed(range(size)):
            self._ends.insert(0, worth.within(self.low[hour], self.high[hour]))
            worth = self._ahead_of(self._ends[0], hour, 1)

    def thresholds(self, hour: int, price: float) -> tuple[float, float]:
        """What a stored MWh costs to buy, and what it fetches."""
        return (price - self._charge_worth[hour]) / self.efficiency, price - self._wear[hour]

    def _ahead_of(self, worth: _Worth, hour: int, length: float) -> _Worth:
        cost, pay = self.thresholds(hour, self._prices[hour])
        charge = cost, max(self.most_in[hour], 0) * self.efficiency * length
        discharge = pay, max(self.most_out[hour], 0) * length
        return worth.before(charge, discharge).within(self.low[hour], self.high[hour])

    def worth(self, hour: int, left: float) -> _Worth:
        """With this share of the hour left."""
        return self._ahead_of(self._ends[hour], hour, max(left, 0))


def storage_following(
    awarded: Award, hour: Ints, lengths: Floats, lbmp: Floats
) -> tuple[Floats, float]:
    """Its output in each interval, and its level at the end of the day."""
    day, store, real = _Day(awarded), awarded.offer.reservoir, awarded.truth
    assert store is not None and real.reservoir is not None
    level, budget, efficiency = store.beginning_mwh, real.reservoir.daily_mwh, store.efficiency
    losses = regulation_loss(awarded.offer) * awarded.delivered.service_mw["regulation"]
    planned, left = awarded.delivered.energy_mw.tolist(), hour + 1 - np.cumsum(lengths)
    output: list[float] = []
    for h, length, price, rest in zip(
        *(a.tolist() for a in (hour, lengths, lbmp, left)), strict=True
    ):
        level -= losses[h] * length
        worth, (cost, pay) = day.worth(h, rest), day.thresholds(h, price)
        # Any level between these two pays the same, and the schedule decides among them.
        least = max(worth.level_at(cost + _NOISE), min(level, worth.level_at(pay + _NOISE)))
        most = min(worth.level_at(pay - _NOISE), max(level, worth.level_at(cost - _NOISE)))
        scheduled = level - planned[h] * length * (efficiency if planned[h] < 0 else 1)
        drop = level - max(least, min(scheduled, most))
        mw = drop / length / (efficiency if drop < 0 else 1)
        if output:
            reach = real.ramp_mw[h] * length
            mw = min(max(mw, output[-1] - reach), output[-1] + reach)
        stored = max(min(level - day.low[h], budget), 0) / length
        room = max(day.high[h] - level, 0) / efficiency / length
        mw = round(max(min(mw, day.most_out[h], stored), -day.most_in[h], -room), 6)
        level -= mw * length * (efficiency if mw < 0 else 1)
        budget -= max(mw, 0) * length
        output.append(mw)
    return np.array(output), float(level)
