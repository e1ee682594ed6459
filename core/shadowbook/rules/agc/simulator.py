"""A small model of NYISO's AGC (ASM Attachment B), and of a unit that follows it.

The disturbances are random, so its traces are made up. They are never NYISO's.
"""

import math
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.agc.signal import SCAN_SECONDS

FREQUENCY_BIAS_MW_PER_HZ = -2880.0
SCHEDULED_HZ = 60.0


@dataclass(frozen=True)
class Area:
    """The control area around the unit. These figures are ours, not the manual's."""

    regulation_mw: float = 250.0
    interchange_swing_mw: float = 90.0
    frequency_swing_hz: float = 0.012
    swing_seconds: float = 240.0
    filter_seconds: float = 30.0
    deadband_mw: float = 10.0


@dataclass(frozen=True)
class Response:
    """How the unit answers its signal."""

    rate_mw_per_minute: float
    lag_seconds: float = 12.0
    noise_mw: float = 0.0


def area_control_error(desired_mw: Floats, actual_mw: Floats, frequency_hz: Floats) -> Floats:
    """From desired and actual net interchange, and the frequency."""
    return desired_mw - actual_mw - FREQUENCY_BIAS_MW_PER_HZ * (frequency_hz - SCHEDULED_HZ)


def _smoothed(values: Floats, seconds: float) -> Floats:
    """A first-order filter, as a convolution with its decay."""
    keep = math.exp(-SCAN_SECONDS / seconds)
    kernel = (1 - keep) * keep ** np.arange(int(8 * seconds / SCAN_SECONDS))
    return np.convolve(values, kernel)[: len(values)]


def area_requirement(scans: int, area: Area, random: np.random.Generator) -> Floats:
    """The MW that the area wants from its regulating units: the filtered error, reversed."""

    def swing(size: float) -> Floats:
        wander = _smoothed(random.normal(size=scans), area.swing_seconds)
        return wander * size / (float(wander.std()) or 1.0)

    error = area_control_error(
        np.zeros(scans),
        swing(area.interchange_swing_mw),
        SCHEDULED_HZ + swing(area.frequency_swing_hz),
    )
    filtered = _smoothed(error, area.filter_seconds)
    return np.where(np.abs(filtered) < area.deadband_mw, 0.0, -filtered)


def desired_generation(
    ramped: Floats, regulation_mw: Floats, lowest: Floats, highest: Floats, share_mw: Floats
) -> Floats:
    """The AGC signal: the ramped base point plus the unit's share of the area's requirement.

    The share moves at the regulation rate, a fifth of the regulation MW a minute, less whatever
    the base point's own ramp is using in the same direction.
    """
    signal, offset, before = [], 0.0, float(ramped[0])
    each = (ramped, regulation_mw, lowest, highest, share_mw)
    for base, capacity, low, high, share in zip(*(a.tolist() for a in each), strict=True):
        step, ramp = capacity / 5 * SCAN_SECONDS / 60, base - before
        move = min(max(share - offset, min(-step - ramp, 0)), max(step - ramp, 0))
        desired = min(max(base + min(max(offset + move, -capacity), capacity), low), high)
        # The offset is taken after the limits, so that it cannot wind up beyond them.
        offset, before = desired - base, base
        signal.append(desired)
    return np.array(signal)


def follow(signal: Floats, response: Response, random: np.random.Generator) -> Floats:
    """The output of a unit that sees each signal one scan late, with a lag and a rate limit."""
    step = response.rate_mw_per_minute * SCAN_SECONDS / 60
    pull = 1 - math.exp(-SCAN_SECONDS / response.lag_seconds) if response.lag_seconds > 0 else 1.0
    outputs = [float(signal[0])]
    for sent in signal[:-1].tolist():
        outputs.append(outputs[-1] + min(max((sent - outputs[-1]) * pull, -step), step))
    return np.asarray(outputs + random.normal(0, response.noise_mw, len(signal)))


def simulate(
    ramped: Floats,
    regulation_mw: Floats,
    limits: tuple[Floats, Floats],
    response: Response,
    area: Area = Area(),
    seed: int = 0,
) -> tuple[Floats, Floats]:
    """The AGC signal and the output, at each scan of the ramped base point."""
    random = np.random.default_rng(seed)
    share = area_requirement(len(ramped), area, random) * regulation_mw / area.regulation_mw
    signal = desired_generation(ramped, regulation_mw, *limits, share)
    return signal, follow(signal, response, random)
