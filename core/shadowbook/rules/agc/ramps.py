"""Ramped base points: the path from one RTD base point to the next (ASM Attachment B)."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints

RAMP_SECONDS = 300


@dataclass(frozen=True)
class Ramps:
    """For each interval: where its ramp starts, where it is going, and its MW a second."""

    edges: Ints
    origins: Floats
    targets: Floats
    speeds: Floats

    def at(self, times: Ints) -> Floats:
        n = np.clip(np.searchsorted(self.edges, times) - 1, 0, len(self.targets) - 1)
        reach = self.speeds[n] * (times - self.edges[n])
        ramped: Floats = self.origins[n] + np.clip(self.targets[n] - self.origins[n], -reach, reach)
        return ramped


def ramped_base_points(
    edges: Ints, base_points: Floats, regulating: Flags, outputs: Floats, pickup_rates: Floats
) -> Ramps:
    """`outputs` are at each interval's start. `pickup_rates`, in MW a minute, are NaN outside one.

    A regulating unit ramps from its old base point. Any other ramps from its output, kept between
    the old base point and the new. A ramp takes five minutes, except in a pickup.
    """
    origins, speeds = [], []
    reached = np.nan
    each = (np.diff(edges), base_points, regulating, outputs, pickup_rates)
    for seconds, target, regulates, output, rate in zip(*(a.tolist() for a in each), strict=True):
        origin = reached if reached == reached else target
        if not regulates and output == output:
            origin = min(max(output, min(origin, target)), max(origin, target))
        speed = rate / 60 if rate == rate else abs(target - origin) / RAMP_SECONDS
        origins.append(origin)
        speeds.append(speed)
        reached = origin + min(max(target - origin, -speed * seconds), speed * seconds)
    return Ramps(edges, np.array(origins), base_points, np.array(speeds))
