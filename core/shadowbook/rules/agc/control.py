"""The area's side of AGC: its control error, state and requirement (ASM Attachment B).

Signs are the manual's: flow into New York is positive, and a positive error is too much generation.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

from shadowbook.model.arrays import Floats, Ints
from shadowbook.rules.agc.signal import SCAN_SECONDS

FREQUENCY_BIAS_MW_PER_HZ = -2880.0
SCHEDULED_HZ = 60.0
#: The weight of each new reading in the digital filter.
_NEW_READING = 0.6


class State(IntEnum):
    ACTIVE = 0
    SUSPENDED = 1
    TRIPPED = 2
    OFF = 3
    TEST = 4


@dataclass(frozen=True)
class Tuning:
    """What the manual leaves for NYISO to adjust. These figures are ours."""

    #: tie_line_bias, constant_interchange or constant_frequency.
    mode: str = "tie_line_bias"
    #: What is added to the filtered error: integral, bias or nothing.
    addition: str = "integral"
    spike_mw: float = 150.0
    spike_hz: float = 0.05
    #: K of the interchange filter: a change this large passes unfiltered.
    filter_mw: float = 60.0
    deadband_mw: float = 10.0
    #: The integral adds this share of a steady error each minute.
    integral_gain: float = 0.25
    #: It is reset when the error moves this much in a scan, or is larger than `large_mw`.
    steady_mw: float = 15.0
    large_mw: float = 200.0
    #: An error above `bias_from_mw` for `patience_seconds` grows a bias by `bias_mw` a scan.
    bias_from_mw: float = 40.0
    bias_mw: float = 1.0
    most_bias_mw: float = 30.0
    excessive_mw: float = 1500.0
    patience_seconds: float = 30.0
    trip_seconds: float = 300.0
    #: The lag of all the regulating units, lumped as one, for feedforward.
    lumped_lag_seconds: float = 18.0
    #: The required response rate is that which would clear the requirement in this time.
    clearing_seconds: float = 60.0
    #: K of a trip: the share of its rate at which a unit gives its regulation back.
    removal_share: float = 0.5
    #: Of deviation, ramp direction, movement and usage.
    priority_weights: tuple[float, float, float, float] = (1.0, 0.3, 0.1, 0.3)
    usage_seconds: float = 300.0
    moving_mw: float = 0.05


@dataclass(frozen=True)
class Disturbance:
    """The area at each scan, as it would be if no unit regulated. NaN is invalid telemetry."""

    #: Actual net interchange, less the desired.
    inflow_mw: Floats
    #: Actual frequency, less the scheduled.
    frequency_hz: Floats
    #: The dispatcher's order at each scan, as a State, or -1 for none.
    orders: Ints | None = None


def area_control_error(
    desired_mw: Floats,
    actual_mw: Floats,
    frequency_hz: Floats,
    scheduled_hz: Floats | float = SCHEDULED_HZ,
    payback_mw: Floats | float = 0.0,
    offset_mw: Floats | float = 0.0,
) -> Floats:
    interchange = (desired_mw - payback_mw) - (actual_mw + offset_mw)
    return interchange - FREQUENCY_BIAS_MW_PER_HZ * (frequency_hz - scheduled_hz)


class InputFilter:
    """A large step waits one scan, and is dropped unless it lasts. Then all is smoothed."""

    def __init__(self, significant: float) -> None:
        self._significant, self._accepted, self._is_waiting = significant, math.nan, False
        self.value = math.nan

    def take(self, reading: float) -> float:
        if reading != reading:
            return self.value
        is_step = abs(reading - self._accepted) > self._significant
        self._is_waiting = is_step and not self._is_waiting
        if not self._is_waiting:
            self._accepted = reading
        before = self.value if self.value == self.value else reading
        self.value = _NEW_READING * self._accepted + (1 - _NEW_READING) * before
        return self.value


def filtered_interchange(reading: float, before: float, filter_mw: float) -> float:
    """The further a reading lies from the last filtered value, the more of it passes."""
    share = abs(reading - before) / filter_mw
    return before + share * (reading - before) if share <= 1 else reading


class Controller:
    """Call `scan` every six seconds, then `asked` with what the units were told to do."""

    def __init__(self, tuning: Tuning) -> None:
        self._tuning, self.state = tuning, State.ACTIVE
        self._inflow, self._frequency = InputFilter(tuning.spike_mw), InputFilter(tuning.spike_hz)
        self._uses_inflow = tuning.mode != "constant_frequency"
        self._uses_frequency = tuning.mode != "constant_interchange"
        self._keep = math.exp(-SCAN_SECONDS / tuning.lumped_lag_seconds)
        self._filtered_inflow = math.nan
        self._faulty_for = self._suspended_for = self._outside_for = self._inside_for = 0
        self._added = self._pending = 0.0
        self._is_held = False
        self.error = self.filtered = self.requirement = 0.0

    def scan(self, inflow_mw: float, frequency_hz: float, order: int = -1) -> None:
        tuning, state_before, filtered_before = self._tuning, self.state, self.filtered
        inflow_mw = inflow_mw if self._uses_inflow else 0.0
        frequency_hz = frequency_hz if self._uses_frequency else 0.0
        inflow = self._inflow.take(inflow_mw)
        support = -FREQUENCY_BIAS_MW_PER_HZ * self._frequency.take(frequency_hz)
        self._filtered_inflow = filtered_interchange(
            inflow, self._filtered_inflow, tuning.filter_mw
        )
        is_valid = not math.isnan(inflow_mw + frequency_hz)
        self.error = support - inflow if is_valid else math.nan
        is_heeded = abs(self.error) > tuning.deadband_mw
        self.filtered = support - self._filtered_inflow if is_heeded else 0.0
        # A large swing in frequency is no reason to suspend, so only the interchange is judged.
        self._change_state(not is_valid or abs(inflow) > tuning.excessive_mw, order)
        if self.state is not state_before or self.state not in (State.ACTIVE, State.TEST):
            self._added = 0.0
        elif tuning.addition == "integral":
            self._integrate(filtered_before)
        elif tuning.addition == "bias":
            self._bias()
        wanted = self.filtered + self._added + self._pending
        # Feedforward may cancel the requirement, but never turns it round.
        self.requirement = wanted if wanted * self.filtered > 0 else 0.0

    def asked(self, mw: float) -> None:
        self._pending = self._pending * self._keep + mw

    def _change_state(self, is_faulty: bool, order: int) -> None:
        self._faulty_for = (self._faulty_for + SCAN_SECONDS) * is_faulty
        if order >= 0:
            self.state, self._suspended_for = State(order), 0
            self._is_held = self.state is State.SUSPENDED
        elif self.state is State.ACTIVE and self._faulty_for > self._tuning.patience_seconds:
            self.state, self._suspended_for = State.SUSPENDED, 0
        elif self.state is State.SUSPENDED:
            self._suspended_for += SCAN_SECONDS
            if not (is_faulty or self._is_held):
                self.state = State.ACTIVE
            elif self._suspended_for > self._tuning.trip_seconds:
                self.state = State.TRIPPED

    def _integrate(self, before: float) -> None:
        tuning, error = self._tuning, self.filtered
        is_steady = error * before > 0 and abs(error - before) <= tuning.steady_mw
        if is_steady and abs(error) <= tuning.large_mw:
            self._added += error * tuning.integral_gain * SCAN_SECONDS / 60
        else:
            self._added = 0.0

    def _bias(self) -> None:
        tuning = self._tuning
        is_outside = abs(self.filtered) > tuning.bias_from_mw
        self._outside_for = (self._outside_for + SCAN_SECONDS) * is_outside
        self._inside_for = (self._inside_for + SCAN_SECONDS) * (not is_outside)
        size = abs(self._added)
        if self._outside_for > tuning.patience_seconds:
            size = min(size + tuning.bias_mw, tuning.most_bias_mw)
        elif self._inside_for > tuning.patience_seconds:
            size = max(size - tuning.bias_mw, 0.0)
        self._added = math.copysign(size, self.filtered)
