"""The annual reactive capability test, worked from its 5-minute readings (ASM 3.5)."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS, clock
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.words import figure

READING_SECONDS = 300
LEAST_READINGS = 13
LEAST_SHARE_OF_DMNC = 0.9
#: As a share of DMNC. The manual names the low limit, and no tolerance.
_NEAR_LOW_LIMIT = 0.1
BUSINESS_DAYS_TO_REPORT = 5
MEASURES = ("gross_mw", "gross_mvar", "net_mw", "net_mvar", "hydrogen_psia", "terminal_kv")


@dataclass(frozen=True)
class ReactiveTest:
    resource: str
    is_lagging: bool
    readings: Rows
    averages: dict[str, float]
    #: The manual's conditions that it does not meet, or that could not be checked.
    faults: list[str]

    @property
    def report_by(self) -> date:
        """Business days are counted without holidays."""
        day = clock(self.readings.times[-1]).date()
        return date.fromisoformat(
            str(np.busday_offset(day, BUSINESS_DAYS_TO_REPORT, roll="backward"))
        )


def _faults(readings: Rows, is_lagging: bool, resource: Resource, dmnc_mw: float) -> list[str]:
    times, faults = readings.times, []
    if len(times) < LEAST_READINGS or times[-1] - times[0] < HOUR_SECONDS:
        faults.append(
            f"It needs {LEAST_READINGS} readings over at least an hour, and has {len(times)}."
        )
    if (np.diff(times) > READING_SECONDS).any():
        faults.append("Some readings are more than five minutes apart.")
    output = float(
        np.where(np.isnan(readings["net_mw"]), readings["gross_mw"], readings["net_mw"]).min()
    )
    if resource.type == "condenser":
        return faults
    lowest = resource.row.get("lower_limit_mw")
    if not is_lagging and lowest is not None and output > lowest + _NEAR_LOW_LIMIT * dmnc_mw:
        faults.append(f"Its output stayed well above its low limit of {figure(lowest)} MW.")
    if is_lagging and np.isnan(dmnc_mw):
        faults.append("Its output was not checked: the book has no DMNC or upper limit.")
    elif is_lagging and output < LEAST_SHARE_OF_DMNC * dmnc_mw:
        faults.append(f"Its output fell to {figure(output)} MW, below 90% of {figure(dmnc_mw)} MW.")
    return faults


def reactive_tests(
    resource: Resource, readings: Rows, dmnc_at: Callable[[int], float]
) -> list[ReactiveTest]:
    """A test is a run of readings in one direction, with no pause of over half an hour."""
    lagging = readings["gross_mvar"] > 0
    breaks = (np.diff(readings.times) > HOUR_SECONDS / 2) | (lagging[1:] != lagging[:-1])
    tests = []
    for run in (
        np.split(np.arange(len(readings)), np.flatnonzero(breaks) + 1) if len(readings) else ()
    ):
        own, is_lagging = readings.take(run), bool(lagging[run[0]])
        averages = {name: float(own[name].mean()) for name in MEASURES}
        faults = _faults(own, is_lagging, resource, dmnc_at(int(own.times[0])))
        tests.append(ReactiveTest(resource.name, is_lagging, own, averages, faults))
    return tests
