"""Bid curves, many at a time: one row for each period."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Array, Flags, Floats, Ints
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS


@dataclass(frozen=True)
class Curves:
    """`prices[i, k]` holds up to `tops[i, k]` MW. The first price extends down, the last up.

    A short curve repeats its last step, and a period with no curve is all NaN.
    """

    tops: Floats
    prices: Floats

    @classmethod
    def of(cls, bids: Rows) -> "Curves":
        steps = [n for n in range(1, STEPS + 1) if f"price_{n}" in bids] or [1]
        tops = np.column_stack([bids[f"mw_{n}"] for n in steps])
        prices = np.column_stack([bids[f"price_{n}"] for n in steps])
        # A lone price with no MW, as an import's decremental bid may be, holds at any output.
        tops[:, 0] = np.where(np.isnan(tops[:, 0]), bids["uol_normal_mw"], tops[:, 0])
        usable = ~np.isnan(tops + prices)
        first = usable.argmax(axis=1)[:, None]
        source = np.maximum.accumulate(np.where(usable, np.arange(len(steps)), first), axis=1)
        width = int(source.max(initial=0)) + 1
        tops, prices = (np.take_along_axis(a, source[:, :width], 1) for a in (tops, prices))
        return cls(np.where(np.isnan(prices), np.nan, tops), prices)

    def take(self, positions: Ints) -> "Curves":
        """One curve for each position; -1 gives none."""
        blank = np.full((1, self.tops.shape[1]), np.nan)
        # Step by step in memory, since there are many periods and few steps.
        stacked = (np.vstack([a, blank]).T for a in (self.tops, self.prices))
        return Curves(*(a.take(positions, axis=1).T for a in stacked))

    @property
    def exists(self) -> Flags:
        return ~np.isnan(self.prices[:, 0])

    def price_at(self, mw: Array) -> Floats:
        """The price of the step that holds each output. `mw` may have several columns."""
        points = mw.reshape(len(self.tops), -1)
        step = (points[:, :, None] > self.tops[:, None, :-1]).sum(axis=2)
        return np.take_along_axis(self.prices, step, 1).reshape(mw.shape)

    def integral(self, start: Floats, end: Floats) -> Floats:
        """The signed area under the curve, in $/h. An empty range needs no curve."""
        area = (end - start) * self.prices[:, 0]
        for n in range(1, self.tops.shape[1]):
            above = np.maximum(end, self.tops[:, n - 1]) - np.maximum(start, self.tops[:, n - 1])
            area = area + above * (self.prices[:, n] - self.prices[:, n - 1])
        return np.where(np.abs(end - start) < 1e-9, 0.0, area)

    def on_common_steps(self, other: "Curves") -> tuple[Floats, Floats, Floats]:
        """Steps at which neither curve changes: their tops, this curve's prices, the other's."""
        tops = np.sort(np.column_stack([self.tops, other.tops]), axis=1)
        tops = np.fmax.accumulate(tops, axis=1)
        return tops, self.price_at(tops), other.price_at(tops)

    def above(self, other: "Curves", start: Floats, end: Floats) -> Flags:
        """Whether this curve is dearer than the other anywhere in start < p <= end."""
        points = np.column_stack([self.tops, other.tops, end])
        inside = (points > start[:, None]) & (points <= end[:, None])
        dearer = np.round(self.price_at(points) - other.price_at(points), 6) > 0
        return np.asarray((inside & dearer).any(axis=1))

    def economic_point(self, price: Floats, near: Floats, floor: Floats) -> Floats:
        """The top of the highest step priced below `price`, or `floor` if none is that cheap.

        Where the price equals a step's, the point of that step nearest to `near`.
        """
        gap = np.round(self.prices - price[:, None], 6)
        cheaper = np.maximum(np.where(gap < 0, self.tops, -np.inf).max(axis=1), floor)
        equal_top = np.where(gap == 0, self.tops, -np.inf).max(axis=1)
        point = np.where(equal_top > cheaper, np.clip(near, cheaper, equal_top), cheaper)
        return np.where(np.isnan(gap[:, 0]), np.nan, point)
