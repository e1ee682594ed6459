"""AGC for a whole area: rank the units, and share the requirement out (ASM Attachment B)."""

import math
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.running.progress import Progress, silent
from shadowbook.rules.agc.control import Controller, Disturbance, State, Tuning
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.agc.units import Controlled, Unit

_SCANS_BETWEEN_REPORTS = 2000


@dataclass(frozen=True)
class Run:
    """The area's arrays have a value for each scan. The units' have a row for each unit."""

    error_mw: Floats
    filtered_mw: Floats
    requirement_mw: Floats
    #: The change of generation that was called for in each scan.
    called_mw: Floats
    states: Ints
    shares_mw: Floats
    signals_mw: Floats
    outputs_mw: Floats


def priorities(units: Sequence[Controlled], direction: float, tuning: Tuning) -> list[float]:
    """Each unit's Composite Priority Factor. `direction` is 1 to raise and -1 to lower."""
    # Dividing by a unit's share of all response rates comes to this, once normalised.
    deviations = [(u.base + u.bias - u.wanted) * direction / u.step for u in units]
    usages = [u.usage for u in units]
    lowest, most_used = min(deviations), max(usages)
    deviation, ramping, moving, usage = tuning.priority_weights
    deviation /= (max(deviations) - lowest) or math.inf
    usage /= (most_used - min(usages)) or math.inf
    return [
        (away - lowest) * deviation
        + (ramping if u.ramp * direction > 0 else ramping / 2)
        + (moving if abs(u.moved) > tuning.moving_mw else 0)
        + (most_used - u.usage) * usage
        for u, away in zip(units, deviations, strict=True)
    ]


def share_out(units: Sequence[Controlled], called_mw: float, tuning: Tuning) -> float:
    """Select units in order of rank until the call is met. Returns the MW that were found.

    The last one takes only what is left, or a large unit would overshoot a small call.
    """
    direction, left = math.copysign(1, called_mw), abs(called_mw)
    factors = priorities(units, direction, tuning)
    reversible = []
    for n in sorted(range(len(units)), key=factors.__getitem__, reverse=True):
        unit = units[n]
        first, further = unit.effective_steps(direction)
        taken = min(first, left)
        unit.share, left = taken * direction, left - taken
        if not left:
            return called_mw
        if further:
            reversible.append((unit, further))
    for unit, further in reversible:
        taken = min(further, left)
        unit.share, left = unit.share + taken * direction, left - taken
    return called_mw - left * direction


def run_area(
    units: Sequence[Unit],
    disturbance: Disturbance,
    tuning: Tuning,
    midnights: Collection[int] = (),
    progress: Progress = silent,
) -> Run:
    """What the units make beyond their base points flows out of the area, and closes the loop."""
    controller, fleet = Controller(tuning), [Controlled(unit) for unit in units]
    scans, forget = len(disturbance.inflow_mw), math.exp(-SCAN_SECONDS / tuning.usage_seconds)
    orders = np.full(scans, -1) if disturbance.orders is None else disturbance.orders
    area, each_unit = array("d"), array("d")
    inputs = (disturbance.inflow_mw.tolist(), disturbance.frequency_hz.tolist(), orders.tolist())
    for scan, (inflow, frequency, order) in enumerate(zip(*inputs, strict=True)):
        if not scan % _SCANS_BETWEEN_REPORTS:
            progress(scan / scans, "Running AGC")
        for unit in fleet:
            unit.begin()
            inflow -= unit.output - unit.base
        state_before, before = controller.state, controller.filtered
        controller.scan(inflow, frequency, order)
        state, called, found = controller.state, 0.0, 0.0
        if state is not state_before or scan in midnights:
            for unit in fleet:
                unit.water_mwh = 0.0
        if state is State.ACTIVE and (regulating := [u for u in fleet if u.capacity]):
            if before and before * controller.filtered <= 0:
                for unit in regulating:
                    unit.remove_windup()
            if called := -controller.requirement * SCAN_SECONDS / tuning.clearing_seconds:
                found = share_out(regulating, called, tuning)
        controller.asked(found)
        is_sent, is_tripped = state < State.OFF, state is State.TRIPPED
        for unit in fleet:
            if is_sent:
                unit.give_back(0.0 if is_tripped else unit.capacity, tuning.removal_share)
                unit.send()
            else:
                unit.hold()
            unit.usage = unit.usage * forget + (unit.share != 0)
            each_unit.extend((unit.share, unit.sent, unit.output))
        area.extend((controller.error, controller.filtered, controller.requirement, called, state))
    error, filtered, requirement, calls, states = np.array(area).reshape(scans, 5).T
    by_unit = np.array(each_unit, dtype=np.float64).reshape(scans, len(units), 3).T
    shares, signals, outputs = by_unit[0], by_unit[1], by_unit[2]
    limits = np.array([u.lowest_mw for u in units]), np.array([u.highest_mw for u in units])
    signals = np.clip(np.round(signals, 1), *limits)
    return Run(
        error, filtered, requirement, calls, states.astype(np.int64), shares, signals, outputs
    )
