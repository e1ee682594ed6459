"""One telemetered signal, averaged over intervals. A gap is never a zero."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints, pick

SCAN_SECONDS = 6
#: A day is taken as stored on change if its usual step is longer than this, in seconds,
_LONGEST_PERIOD = 60
#: or if more than this share of its steps are longer than usual.
_MOST_LONG_STEPS = 0.1
#: Steps that are nearly all alike are a rate, up to this many seconds.
_LONGEST_STEADY = 300


def _sums(values: Floats, edges: Ints) -> Floats:
    """The sum between each pair of neighbouring positions."""
    sums, filled = np.zeros(len(edges) - 1), edges[1:] > edges[:-1]
    sums[filled] = np.add.reduceat(values[: edges[-1]], edges[:-1][filled])
    return sums


@dataclass(frozen=True)
class Signal:
    """Samples in time order. A NaN sample says that the value is unknown from then."""

    times: Ints
    values: Floats
    #: The edges of the days; each day's way of storing is judged apart.
    day_edges: Ints
    #: The longest that a sample stored on change is held, in seconds.
    hold: float = 3600
    #: "periodic" or "on_change", where the user has said.
    sampling: str | None = None
    _found: dict[bytes, tuple[Floats, Floats]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def periods(self) -> Floats:
        """For each day, the seconds between samples; infinite if it is stored on change."""
        periods = []
        for first, end in pairwise(np.searchsorted(self.times, self.day_edges, side="right")):
            steps = np.diff(self.times[first:end])
            usual = float(np.median(steps[:: len(steps) // 500 + 1])) if len(steps) else np.inf
            uneven = len(steps) > 0 and (steps > usual * 1.5).mean() > _MOST_LONG_STEPS
            steady = len(steps) >= 5 and usual <= _LONGEST_STEADY and (steps == usual).mean() > 0.9
            if self.sampling == "periodic" or (steady and not self.sampling):
                periods.append(usual if len(steps) else SCAN_SECONDS)
            elif self.sampling == "on_change" or uneven or usual > _LONGEST_PERIOD:
                periods.append(np.inf if end > first or self.sampling else SCAN_SECONDS)
            else:
                periods.append(usual)
        return np.array(periods, dtype=np.float64)

    def period_at(self, times: Ints) -> Floats:
        days = np.searchsorted(self.day_edges, times) - 1
        return self.periods[np.clip(days, 0, len(self.periods) - 1)]

    def latest(self, times: Ints, within: Floats | float) -> Floats:
        """The last sample at or before each time, if it is less than `within` seconds old."""
        at = np.searchsorted(self.times, times, side="right") - 1
        fresh = times - pick(self.times, at, 0) < within
        return pick(self.values, np.where(fresh, at, -1))

    def at(self, times: Ints) -> Floats:
        """The value that stood at each time."""
        return self.latest(times, np.minimum(self.period_at(times), self.hold + 1))

    def _areas(self, edges: Ints) -> tuple[Floats, Floats]:
        """For each interval, the area under the samples and the seconds that they cover."""
        if (key := edges.tobytes()) not in self._found:
            areas, on_change = self._periodic(edges), np.isinf(self.period_at(edges[1:]))
            if on_change.any():
                area, covered = np.where(on_change, self._held(edges), areas)
                areas = area, covered
            self._found[key] = areas
        return self._found[key]

    def lost_shares(self, edges: Ints) -> Floats:
        """The share of each interval that its samples leave out, if that is a sample or more."""
        lengths, periods = np.diff(edges), self.period_at(edges[1:])
        lost = lengths - self._areas(edges)[1]
        return np.where(lost >= np.where(np.isinf(periods), 1, periods), lost / lengths, 0)

    def means(self, edges: Ints, least_share: float) -> tuple[Floats, Flags]:
        """The time-weighted mean of each interval, and the intervals that have too few samples."""
        lengths, periods = np.diff(edges), self.period_at(edges[1:])
        (area, covered), on_change = self._areas(edges), np.isinf(periods)
        means = area / np.where(covered > 0, covered, np.nan)
        # An interval shorter than the period may fall between two samples.
        between = (lengths < periods) & ~on_change & (covered == 0)
        means[between] = self.at(edges[1:][between])
        too_few = (covered > 0) & (covered < lengths * least_share - 1e-9)
        too_few &= on_change | (lengths > 2 * periods)
        return np.where(too_few, np.nan, means), too_few

    def _periodic(self, edges: Ints) -> tuple[Floats, Floats]:
        """Each sample stands for the time since the one before, up to one period."""
        days = np.searchsorted(self.times, self.day_edges[1:-1], side="right")
        # In place, since a month has half a million samples.
        weights = np.repeat(self.periods, np.diff(days, prepend=0, append=len(self.times)))
        np.minimum(weights[1:], np.diff(self.times), out=weights[1:])
        weights[:1] = np.minimum(weights[:1], self.times[:1])
        weights[gaps := np.flatnonzero(np.isnan(self.values))] = 0
        positions = np.searchsorted(self.times, edges, side="right")
        covered = _sums(weights, positions)
        weights *= self.values
        weights[gaps] = 0
        return _sums(weights, positions), covered

    def _held(self, edges: Ints) -> tuple[Floats, Floats]:
        """Each sample stands until the next."""
        expiries = self.times + int(self.hold)
        cuts = np.unique(np.concatenate([edges, self.times, expiries]))
        values = self.latest(cuts[:-1], self.hold)
        weights = np.where(np.isnan(values), 0.0, np.diff(cuts))
        positions = np.searchsorted(cuts, edges)
        return _sums(weights * np.nan_to_num(values), positions), _sums(weights, positions)

    @property
    def scanned(self) -> "Signal":
        """With the days that are stored on change filled in at every scan."""
        # Were it to keep itself, it could be freed only by the collector.
        return self._filled if np.isinf(self.periods).any() else self

    @cached_property
    def _filled(self) -> "Signal":
        on_change = np.flatnonzero(np.isinf(self.periods))
        scans = [
            np.arange(self.day_edges[n], self.day_edges[n + 1], SCAN_SECONDS) for n in on_change
        ]
        times = np.union1d(self.times, np.concatenate(scans) + SCAN_SECONDS)
        return Signal(times, self.at(times), self.day_edges, self.hold, "periodic")
