"""A month of made-up AGC signals, from a few days of the simulator."""

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.agc.simulator import follow, simulate
from shadowbook.rules.agc.units import Response

#: Not a whole day, so that no two days look alike. Simulating the month would take seconds.
_SIMULATED_SCANS = 11_000
#: Its base point ramps too, so only this share of its regulation is called on.
_CALLED_SHARE = 0.7


def regulated(
    ramped: Floats,
    regulation_mw: Floats,
    limits: tuple[Floats, Floats],
    response: Response,
    seed: int,
) -> tuple[Floats, Floats]:
    """The signal and the output at each scan."""
    most = float(regulation_mw.max())
    band = np.full(_SIMULATED_SCANS, most * _CALLED_SHARE)
    swing, _ = simulate(band * 0, band, (-band, band), response, seed=seed)
    # Played forwards and then backwards, it repeats with no jump.
    repeated = np.resize(np.append(swing, swing[::-1]), len(ramped))
    signal = np.clip(ramped + repeated * regulation_mw / most, *limits)
    return signal, follow(signal, response, np.random.default_rng(seed))
