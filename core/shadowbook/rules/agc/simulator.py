"""Area-wide AGC around some units of ours, with the rest of the area as one more unit.

A made-up disturbance is random. Traces that come from one are never NYISO's.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.running.progress import Progress, silent
from shadowbook.rules.agc.area import Run, run_area
from shadowbook.rules.agc.control import Disturbance, Tuning
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.agc.units import REGULATION_MINUTES, Response, Unit

REST = "Rest of the area"


@dataclass(frozen=True)
class Area:
    """The control area around our units. These figures are ours, not the manual's."""

    regulation_mw: float = 250.0
    interchange_swing_mw: float = 70.0
    frequency_swing_hz: float = 0.012
    swing_seconds: float = 600.0
    tuning: Tuning = field(default_factory=Tuning)


def made_up_disturbance(scans: int, area: Area, random: np.random.Generator) -> Disturbance:
    keep = math.exp(-SCAN_SECONDS / area.swing_seconds)
    memory = keep ** np.arange(int(6 * area.swing_seconds / SCAN_SECONDS))
    memory /= np.linalg.norm(memory)

    def swing(size: float) -> Floats:
        return size * np.convolve(random.normal(size=scans + len(memory) - 1), memory, "valid")

    return Disturbance(swing(area.interchange_swing_mw), swing(area.frequency_swing_hz))


def run_with_rest(
    units: Sequence[Unit],
    disturbance: Disturbance,
    area: Area,
    midnights: Collection[int] = (),
    progress: Progress = silent,
) -> Run:
    """The last unit of the run is the rest: it holds the regulation that ours do not."""
    held = np.maximum(area.regulation_mw - np.sum([u.regulation_mw for u in units], axis=0), 0)
    edge = np.full(len(held), area.regulation_mw)
    rest = Unit(REST, held * 0, held, -edge, edge, Response(edge[0] / REGULATION_MINUTES))
    return run_area([*units, rest], disturbance, area.tuning, midnights, progress)


def follow(signal: Floats, response: Response, random: np.random.Generator) -> Floats:
    """The output of a unit whose signal is already known."""
    step, pull, outputs = response.step_mw, response.pull, [output := float(signal[0])]
    for sent in signal[:-1].tolist():
        move = (sent - output) * pull
        output += step if move > step else -step if move < -step else move
        outputs.append(output)
    return np.asarray(outputs + random.normal(0, response.noise_mw, len(signal)))


def simulate(
    ramped: Floats,
    regulation_mw: Floats,
    limits: tuple[Floats, Floats],
    response: Response,
    area: Area = Area(),
    seed: int = 0,
    progress: Progress = silent,
) -> tuple[Floats, Floats]:
    """The case of one unit: its AGC signal and its output, at each scan."""
    random = np.random.default_rng(seed)
    unit = Unit("", ramped, regulation_mw, *limits, response)
    disturbance = made_up_disturbance(len(ramped), area, random)
    run = run_with_rest([unit], disturbance, area, progress=progress)
    return run.signals_mw[0], run.outputs_mw[0] + random.normal(0, response.noise_mw, len(ramped))
