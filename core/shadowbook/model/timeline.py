"""The intervals, hours, days and months over which one resource is settled."""

from dataclasses import dataclass, field

import numpy as np

from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.market_time import Grain, Span, midnight


@dataclass(frozen=True, eq=False)
class Axis:
    """Consecutive periods of one grain."""

    grain: Grain
    starts: Ints
    ends: Ints
    _positions: dict["Axis", Ints] = field(default_factory=dict, repr=False)

    @classmethod
    def between(cls, grain: Grain, edges: Ints) -> "Axis":
        return cls(grain, edges[:-1], edges[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def within(self, coarser: "Axis") -> Ints:
        """For each period, the position of the coarser one in which it begins."""
        if coarser not in self._positions:
            self._positions[coarser] = coarser.holding(self.starts)
        return self._positions[coarser]

    def holding(self, times: Ints) -> Ints:
        """The position of the period that holds each time."""
        return np.searchsorted(self.starts, times, side="right").astype(np.int64) - 1

    def inside(self, span: Span) -> Flags:
        return (self.starts >= span.start) & (self.ends <= span.end)

    def overlapping(self, span: Span) -> Flags:
        return (self.starts < span.end) & (self.ends > span.start)


class Timeline:
    """Whole days, cut at every hour and at every stamp of the real-time dispatch."""

    def __init__(self, span: Span, stamps: Ints) -> None:
        self.span = span
        self.dates = span.days()
        hour_edges = np.append(span.hours(), span.end)
        inner = stamps[(stamps > span.start) & (stamps < span.end)]
        months = span.months()
        edges = np.sort(np.concatenate([hour_edges, inner]), kind="stable")
        self.intervals = Axis.between(Grain.INTERVAL, edges[np.diff(edges, prepend=-1) > 0])
        self.hours = Axis.between(Grain.HOUR, hour_edges)
        self.days = Axis.between(Grain.DAY, np.array([*map(midnight, self.dates), span.end]))
        self.months = Axis.between(
            Grain.MONTH, np.array([*(month.start for month in months), months[-1].end])
        )

    def axis(self, grain: Grain) -> Axis:
        return (self.intervals, self.hours, self.days, self.months)[grain]
