"""One unit under AGC: its desired generation, and how it answers (ASM Attachment B)."""

import math
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.rules.agc.signal import SCAN_SECONDS

#: Regulation capacity is five minutes of the regulation response rate (ASM 4.3.2).
REGULATION_MINUTES = 5
_SCAN_MINUTES, _SCAN_HOURS = SCAN_SECONDS / 60, SCAN_SECONDS / 3600
_STEP_PER_MW = _SCAN_MINUTES / REGULATION_MINUTES


@dataclass(frozen=True)
class Response:
    """How the unit answers its signal: one scan late, with a lag and a rate limit."""

    rate_mw_per_minute: float
    lag_seconds: float = 12.0
    noise_mw: float = 0.0

    @property
    def step_mw(self) -> float:
        return self.rate_mw_per_minute * _SCAN_MINUTES

    @property
    def pull(self) -> float:
        """The share of the gap to its signal that it would close in one scan."""
        return 1 - math.exp(-SCAN_SECONDS / self.lag_seconds) if self.lag_seconds > 0 else 1.0


@dataclass(frozen=True)
class Unit:
    """Each array has a value for every scan. With no regulation MW, it is in BASE mode."""

    name: str
    ramped_mw: Floats
    regulation_mw: Floats
    lowest_mw: Floats
    highest_mw: Floats
    response: Response
    forbidden_mw: tuple[float, float] | None = None
    #: The least time between two crossings of the forbidden region.
    crossing_seconds: float = 0.0
    #: For hydro: the net regulation energy beyond which its base point is biased, and by what.
    water_limit_mwh: float = math.inf
    water_bias_mw: float = 0.0


class Controlled:
    """A unit as the scans go by. Plain floats, since each scan depends on the last.

    `wanted` is its desired generation as the manual works it out. `sent` is that, kept out of
    the forbidden region and within the unit's rate.
    """

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        ramped = np.clip(unit.ramped_mw, unit.lowest_mw, unit.highest_mw)
        each = (ramped, unit.regulation_mw, unit.lowest_mw, unit.highest_mw)
        self._scans = zip(*(values.tolist() for values in each), strict=True)
        self.base = self.wanted = self.sent = self.output = float(ramped[0])
        self._most_move, self._pull = unit.response.step_mw, unit.response.pull
        self.capacity = self.ramp = self.step = self.moved = self.usage = self.share = 0.0
        self.low = self.high = self.bias = self.water_mwh = 0.0
        self._is_above = self.base > sum(unit.forbidden_mw or (0, 0)) / 2
        self._since_crossing = math.inf

    def begin(self) -> None:
        """Answer the last signal, then take this scan's base point and limits."""
        move, most = (self.sent - self.output) * self._pull, self._most_move
        self.moved = most if move > most else -most if move < -most else move
        self.output += self.moved
        base, capacity, self.low, self.high = next(self._scans)
        if capacity:
            self.step = capacity * _STEP_PER_MW
        if not (capacity and self.capacity):
            self.water_mwh = 0.0
        self.ramp, self.base, self.capacity, self.share = base - self.base, base, capacity, 0.0
        self.wanted += self.ramp
        if self.unit.water_bias_mw:
            is_off_schedule = abs(self.water_mwh) > self.unit.water_limit_mwh
            bias = -math.copysign(self.unit.water_bias_mw, self.water_mwh) * is_off_schedule
            self.wanted, self.bias = self.wanted + bias - self.bias, bias

    def remove_windup(self) -> None:
        """Back to its output or its base point, whichever is nearer, if it is beyond both."""
        before = self.base - self.ramp + self.bias
        low, high = sorted((self.output, before))
        self.wanted = min(max(self.wanted - self.ramp, low), high) + self.ramp

    def effective_steps(self, direction: float) -> tuple[float, float]:
        """The MW that it can add in this scan, and the further MW if its ramp is reversed."""
        if direction > 0:
            room = min(self.high, self.base + self.capacity) - self.wanted
        else:
            room = self.wanted - max(self.low, self.base - self.capacity)
        along = self.ramp * direction
        if along < -1e-9:
            first = max(min(-along, room), 0.0)
            return first, max(min(self.step, room - first), 0.0)
        return max(min(self.step - along, room), 0.0), 0.0

    def give_back(self, allowed_mw: float, share_of_rate: float) -> None:
        """Gradually remove whatever regulation it carries beyond `allowed_mw`."""
        offset = self.wanted - self.base
        if (excess := abs(offset) - allowed_mw) > 0:
            most = share_of_rate * (self.step or self._most_move)
            self.wanted -= math.copysign(min(excess, most), offset)

    def send(self) -> None:
        low, high, wanted = self.low, self.high, self.wanted + self.share
        self.wanted = wanted = high if wanted > high else low if wanted < low else wanted
        most = abs(self.ramp)
        if most < self.step:
            most = self.step
        elif not self.step:
            most = max(most, self._most_move)
        if self.unit.forbidden_mw:
            wanted, most = self._clear_of_forbidden(wanted, most, *self.unit.forbidden_mw)
        sent = self.sent
        sent = sent + most if wanted > sent + most else max(wanted, sent - most)
        self.sent = high if sent > high else low if sent < low else sent
        self.water_mwh += (self.sent - self.base) * _SCAN_HOURS

    def hold(self) -> None:
        """With AGC off the signal stands, and control will start again from the output."""
        self.sent, self.wanted = min(max(self.sent, self.low), self.high), self.output

    def _clear_of_forbidden(
        self, wanted: float, most: float, bottom: float, top: float
    ) -> tuple[float, float]:
        """It waits at the near edge until wanted past halfway, then crosses at its fastest."""
        self._since_crossing += SCAN_SECONDS
        is_crossing = bottom < self.sent < top
        may_cross = not is_crossing and self._since_crossing >= self.unit.crossing_seconds
        if self.low > bottom or self.high < top:
            self._is_above = self.low > bottom  # its limits leave it only one side
        elif may_cross and (wanted > (bottom + top) / 2) != self._is_above:
            self._is_above, self._since_crossing, is_crossing = not self._is_above, 0.0, True
        wanted = max(wanted, top) if self._is_above else min(wanted, bottom)
        return wanted, max(most, self._most_move) if is_crossing else most
