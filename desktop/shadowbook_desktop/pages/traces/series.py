"""Long series, thinned to the pixels in view. A spike stays visible, and a gap stays a gap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Array, Floats

#: Far out, the extremes of this many points at a time are kept, and stand for the points.
_BUNDLE = 16


@dataclass(frozen=True)
class Series:
    """Points joined by straight lines. A NaN breaks the line."""

    times: Floats
    values: Floats

    @classmethod
    def of(cls, times: Array, values: Array) -> "Series":
        return cls(np.asarray(times, dtype=np.float64), np.asarray(values, dtype=np.float64))

    @classmethod
    def steps(
        cls, starts: Array, ends: Array, values: Array, ending_at: Array | None = None
    ) -> "Series":
        """A level for each period, or a ramp from `values` to `ending_at`."""
        last = values if ending_at is None else ending_at
        return cls.of(
            np.column_stack([starts, ends]).ravel(), np.column_stack([values, last]).ravel()
        )

    def at(self, times: Floats) -> Floats:
        if not len(self.times):
            return np.full(len(times), np.nan)
        after = np.clip(np.searchsorted(self.times, times), 1, len(self.times) - 1)
        t0, t1, v0, v1 = (
            self.times[after - 1],
            self.times[after],
            self.values[after - 1],
            self.values[after],
        )
        between = v0 + (v1 - v0) * (times - t0) / np.where(t1 > t0, t1 - t0, 1)
        return np.where(times == t1, v1, np.where((times < t0) | (times > t1), np.nan, between))

    def extremes(self, edges: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest that the line reaches between each pair of edges."""
        crossing = self.at(edges)
        low, high = np.fmin(crossing[:-1], crossing[1:]), np.fmax(crossing[:-1], crossing[1:])
        lows, highs, cuts = self.values, self.values, np.searchsorted(self.times, edges)
        if cuts[-1] - cuts[0] > 6 * _BUNDLE * len(edges):
            (lows, highs), cuts = self._bundled, -(-cuts // _BUNDLE)
        filled = np.flatnonzero(np.diff(cuts) > 0)
        if len(filled):
            inside, starts = slice(cuts[0], cuts[-1]), cuts[filled] - cuts[0]
            low[filled] = np.fmin(low[filled], np.fmin.reduceat(lows[inside], starts))
            high[filled] = np.fmax(high[filled], np.fmax.reduceat(highs[inside], starts))
        return low, high

    @cached_property
    def _bundled(self) -> tuple[Floats, Floats]:
        starts = np.arange(0, len(self.values), _BUNDLE)
        return np.fmin.reduceat(self.values, starts), np.fmax.reduceat(self.values, starts)

    def in_view(self, start: float, end: float) -> "Series":
        first, last = np.searchsorted(self.times, [start, end])
        view = slice(max(first - 1, 0), last + 1)
        return Series(self.times[view], self.values[view])


def upright_lines(edges: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Pairs of points: one upright line for each pixel column that has a value."""
    known = ~np.isnan(low + high)
    middles = ((edges[:-1] + edges[1:]) / 2)[known]
    return np.repeat(middles, 2), np.column_stack([low[known], high[known]]).ravel()
