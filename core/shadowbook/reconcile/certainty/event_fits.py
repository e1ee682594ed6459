"""The stretch of time over which an event reproduces a billed amount."""

from typing import NamedTuple

import numpy as np

from shadowbook.model.arrays import runs
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Span
from shadowbook.reconcile.certainty.event_effects import Effect
from shadowbook.reconcile.certainty.event_kinds import Kind

#: A fit that luck would give more often than this proves little.
_LUCK = 0.01


class Fit(NamedTuple):
    span: Span
    #: No other run fits. If one does, the span holds them all.
    is_only: bool
    #: Luck might have found it.
    is_luck: bool


def fitting_run(effect: Effect, least: float, most: float, kind: Kind) -> Fit | None:
    """An unbroken run of cells that adds this many cents."""
    if effect.ends[-1] - effect.starts[0] > DAY_SECONDS + HOUR_SECONDS:
        return None
    for begin, end in runs(effect.possible):
        lows, highs, felt = (
            np.append(0, np.cumsum(np.where(np.abs(cells) < 1e14, cells, 0)[begin:end]))
            for cells in (effect.least, effect.most, effect.felt)
        )
        first, stop = np.triu_indices(end - begin + 1, 1)
        seconds = effect.ends[begin + stop - 1] - effect.starts[begin + first]
        low, high = lows[stop] - lows[first], highs[stop] - highs[first]
        allowed = (seconds <= kind.longest) | (not effect.is_separable)
        fits = np.flatnonzero(allowed & (low <= most) & (high >= least))
        if not len(fits):
            continue
        n = fits[seconds[fits].argmax() if kind.lasting else seconds[fits].argmin()]
        # All of the effect is one guess, or none if the data points to it.
        # A part of it is the best of many.
        is_whole = felt[stop[n]] - felt[first[n]] == felt[-1]
        guesses = int(not kind.evident) if is_whole else felt[-1] * (felt[-1] + 1) / 2
        window = most - least + high[n] - low[n]
        ways = set(zip(felt[first[fits]], felt[stop[fits]], strict=True))
        is_only = len(ways) == 1 or (is_whole and kind.evident)
        a, b = (first[n], stop[n]) if is_only else (first[fits].min(), stop[fits].max())
        span = Span(int(effect.starts[begin + a]), int(effect.ends[begin + b - 1]))
        return Fit(span, bool(is_only), bool(guesses * window > _LUCK * abs(most + least) / 2))
    return None
