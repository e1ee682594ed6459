"""How far a unit strayed from its AGC signal (ASM Attachment C, "Regulation Performance")."""

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.rules.agc.signal import SCAN_SECONDS, Signal

CHECK_SECONDS = 30
_SCANS_PER_MINUTE = 60 / SCAN_SECONDS


def outside(values: Floats, lowest: Floats, highest: Floats) -> Floats:
    return np.maximum(np.maximum(lowest - values, values - highest), 0)


def signal_range(signal: Signal, checks: Ints) -> tuple[Floats, Floats]:
    """The lowest and highest signal sent in the 30 seconds before each check; NaN if none was."""
    sent = signal.scanned
    edges = np.searchsorted(sent.times, np.append(checks - CHECK_SECONDS, checks[-1]))
    padded = np.append(sent.values, np.nan)
    none = edges[1:] == edges[:-1]
    lowest, highest = (f.reduceat(padded, edges)[:-1] for f in (np.fmin, np.fmax))
    return np.where(none, np.nan, lowest), np.where(none, np.nan, highest)


def summed_errors(signal: Signal, output: Signal, edges: Ints, least_share: float) -> Floats:
    """For each interval, the errors at its clock half-minutes. NaN with too little telemetry."""
    checks = np.arange(edges[0] + CHECK_SECONDS, edges[-1] + 1, CHECK_SECONDS)
    lowest, highest = signal_range(signal, checks)
    actual = output.at(checks)
    errors = outside(actual, lowest, highest)
    interval = np.repeat(np.arange(len(edges) - 1), np.diff((edges - edges[0]) // CHECK_SECONDS))
    made, due, sums = (
        np.bincount(interval, weights, minlength=len(edges) - 1)
        for weights in (~np.isnan(errors), None, np.nan_to_num(errors))
    )
    seen = np.where(
        due > 0, made >= np.maximum(due * least_share, 1), ~np.isnan(output.at(edges[1:]))
    )
    return np.where(seen, sums, np.nan)


def movement(times: Ints, regulating_part: Floats, edges: Ints) -> Floats:
    """The summed absolute change of a signal in each interval. NaN where it has no samples."""
    known = ~np.isnan(regulating_part)
    times, steps = times[known], np.abs(np.diff(regulating_part[known], prepend=np.nan))
    interval = np.searchsorted(edges, times) - 1
    # A step across a long gap was not seen, so it is not counted.
    steps[np.diff(times, prepend=0) > 10 * CHECK_SECONDS] = 0
    sums = np.bincount(interval, np.nan_to_num(steps), minlength=len(edges) - 1)
    return np.where(np.bincount(interval, minlength=len(edges) - 1) > 0, sums, np.nan)


def modified_signal(
    signal: Floats, output: Floats, rate: Floats, start: float | None = None
) -> Floats:
    """The signal as a unit could follow it at `rate` MW a minute, scan by scan.

    When the signal turns back past a unit that was lagging, it restarts from the unit's output.
    """
    sent, actual, steps = signal.tolist(), output.tolist(), (rate / _SCANS_PER_MINUTE).tolist()
    modified = [sent[0] if start is None else start]
    for t in range(len(sent) - 1):
        target, origin, step = sent[t], modified[t], steps[t]
        if t:
            was_rising, was_falling = sent[t - 1] > modified[t - 1], sent[t - 1] < modified[t - 1]
            mirror = 2 * target - origin
            if (was_rising and mirror < actual[t] < origin) or (
                was_falling and origin < actual[t] < mirror
            ):
                origin = actual[t]
        if origin != origin or step != step or target != target:
            modified.append(target)
        else:
            modified.append(min(max(target, origin - step), origin + step))
    return np.array(modified)


def envelope(signal: Floats, modified: Floats) -> tuple[Floats, Floats]:
    """The band of the last 30 seconds: five modified signals, and the five signals behind them."""

    def back(values: Floats, scans: int) -> Floats:
        return np.concatenate([np.full(scans, np.nan), values])[: len(values)]

    recent = [*(back(modified, n) for n in range(5)), *(back(signal, n) for n in range(1, 6))]
    return np.fmin.reduce(recent), np.fmax.reduce(recent)


def control_errors(
    signal: Floats, output: Floats, rate: Floats, start: float | None = None
) -> Floats:
    """At each scan, how far the output lies outside the envelope."""
    return outside(output, *envelope(signal, modified_signal(signal, output, rate, start)))
