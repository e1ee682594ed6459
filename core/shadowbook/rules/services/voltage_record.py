"""A unit's voltage failures: what each forfeits, and when it is disqualified (ASM 3.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from shadowbook.model.market_time import clock

_STEADY = ("steady_state", "max_lagging", "max_leading")
_AT_MAXIMUM = ("max_lagging", "max_leading", "reactive_capability")
_STEADY_DAYS_TO_DISQUALIFY, _CONTINGENCIES_TO_DISQUALIFY = 3, 2


@dataclass(frozen=True)
class Forfeit:
    day: date
    #: How many monthly payments are lost.
    months: int
    #: None for a steady-state failure whose row does not say.
    replacement_cost: float | None
    #: It is a second contingency failure, but more than the count's days after the first.
    is_far_apart: bool = False


@dataclass
class VoltageRecord:
    forfeits: list[Forfeit] = field(default_factory=list)
    #: The first unpaid day of each disqualification, and the first paid again.
    barred: list[tuple[date, date]] = field(default_factory=list)
    #: Days with a test whose result is neither given nor can be worked out.
    undecided: list[date] = field(default_factory=list)
    #: Each annual capability test's day, and whether it was failed; None if that is not known.
    annual: list[tuple[date, bool | None]] = field(default_factory=list)

    def is_qualified(self, day: date) -> bool:
        return not any(first <= day < end for first, end in self.barred)


def has_failed(
    test: dict[str, Any], lagging: float, leading: float, tolerance: float
) -> bool | None:
    """A request must be met within 5%; a call for maximum, to 95% of the tested capability.

    Lagging is positive. A capability that is not known is NaN.
    """
    if test["result"]:
        return bool(test["result"] == "fail")
    kind, asked, done = test["test"], test["requested_mvar"], test["actual_mvar"]
    # A leading figure with no sign may be a magnitude, or the wrong direction.
    if done is None or (kind == "max_leading" and done > 0):
        return None
    leads = kind == "max_leading" or (kind != "max_lagging" and (asked or done) < 0)
    capability = abs(leading if leads else lagging)
    if kind in _AT_MAXIMUM or (kind == "steady_state" and abs(asked or 0) >= capability):
        most = asked if math.isnan(capability) else capability
        reached = -done if leads else done
        return None if most is None else bool(round(reached - (1 - tolerance) * abs(most), 6) < 0)
    if asked is None:
        return None
    # After a contingency, it fails only by giving too little.
    miss = (asked - done) * math.copysign(1, asked) if kind == "contingency" else abs(done - asked)
    return bool(round(miss - tolerance * abs(asked), 6) > 0)


def voltage_record(
    tests: list[dict[str, Any]], failed: Callable[[dict[str, Any]], bool | None], window_days: int
) -> VoltageRecord:
    """A disqualified unit is paid again after passing a capability test and 30 clean days."""
    record, window = VoltageRecord(), timedelta(days=window_days)
    failures: dict[bool, list[date]] = {True: [], False: []}
    for test in sorted(tests, key=lambda test: test["time"]):
        day, steady = clock(test["time"]).date(), test["test"] in _STEADY
        first, until = record.barred[-1] if record.barred else (date.min, date.min)
        is_annual = test["test"] == "reactive_capability"
        if is_annual:
            record.annual.append((day, failed(test)))
        if test["test"] == "black_start" or (is_annual and until != date.max):
            continue
        outcome = failed(test)
        if outcome is None:
            record.undecided.append(day)
        elif is_annual:
            if not outcome:
                record.barred[-1] = (first, day + window + timedelta(days=1))
        elif outcome and day < until:
            if until != date.max:
                record.barred[-1] = (first, day + window + timedelta(days=1))
        elif outcome:
            recent = [earlier for earlier in failures[steady] if day - earlier < window]
            again = steady and day in recent
            # ASM 3.4.2 counts 30 days only to disqualify, and charges no replacement cost.
            is_second = not steady and bool(failures[steady])
            failures[steady] = recent if again else [*recent, day]
            months = 0 if again else 3 if is_second else 1
            cost = test["replacement_cost"] if steady else 0.0
            record.forfeits.append(Forfeit(day, months, cost, is_second and not recent))
            most = _STEADY_DAYS_TO_DISQUALIFY if steady else _CONTINGENCIES_TO_DISQUALIFY
            if len(failures[steady]) >= most:
                record.barred.append((day + timedelta(days=1), date.max))
                failures = {True: [], False: []}
    return record
