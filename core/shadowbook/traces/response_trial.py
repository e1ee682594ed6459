"""A planner's question: what index and revenue would this unit earn at this rate and lag?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.rows import Rows
from shadowbook.rules import regulation
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.agc.simulator import Response, follow, simulate
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs import telemetry
from shadowbook.rules.inputs.bids import lol, uol
from shadowbook.rules.inputs.prices import hours_long
from shadowbook.rules.inputs.schedules import regulating, rt_mw
from shadowbook.settlement.engine import settle
from shadowbook.settlement.overlay import Overlay
from shadowbook.settlement.settled import lines_frame


@dataclass(frozen=True)
class Trial:
    """Each pair is as settled, then with the simulated response. NaN is not known."""

    index: tuple[float, float]
    cents: dict[str, tuple[float, float]]
    #: Whether the signal is simulated too, for want of telemetry.
    signal_is_simulated: bool
    samples: pd.DataFrame


def _mean_index(facts: Facts) -> float:
    index = regulation.given_index(facts).otherwise(regulation.computed_index(facts)).values
    counted = regulating(facts).holds(facts.intervals) & facts.intervals.inside(facts.span)
    counted &= ~np.isnan(index)
    weights = hours_long(facts).values[counted]
    return float(np.average(index[counted], weights=weights)) if counted.any() else np.nan


def _revenue(facts: Facts) -> dict[str, float]:
    names = [charge.name for charge in all_charges().values() if charge.group == "Regulation"]
    lines = lines_frame([settle(facts, names)])
    return {
        name: float(lines["cents"][lines["charge"] == name].sum(skipna=False)) for name in names
    }


def try_response(facts: Facts, response: Response) -> Trial:
    """Settle the unit's regulation again, with a simulated unit following the signal."""
    axis = facts.intervals
    if not (regulating(facts).holds(axis) & axis.inside(facts.span)).any():
        raise ShadowbookError(f"{facts.resource.name} has no real-time regulation in this period.")
    scans = np.arange(facts.span.start, facts.span.end, SCAN_SECONDS) + SCAN_SECONDS
    ramped = telemetry.ramps(facts).at(scans)
    scans, ramped = scans[~np.isnan(ramped)], ramped[~np.isnan(ramped)]
    at = axis.holding(scans - 1)
    real = telemetry.signal(facts, "agc_mw").at(scans)
    regulates = regulating(facts).holds(axis)[at]
    is_simulated = bool(np.isnan(real[regulates]).sum() > regulates.sum() / 2)
    if is_simulated:
        capacity = np.nan_to_num(rt_mw(facts, "regulation").values[at])
        low, high = lol(facts).otherwise(-np.inf), uol(facts).otherwise(np.inf)
        signal, output = simulate(ramped, capacity, (low.on(axis)[at], high.on(axis)[at]), response)
    else:
        signal = np.where(np.isnan(real), ramped, real)
        output = follow(signal, response, np.random.default_rng(0))
    nowhere = np.zeros(len(scans), dtype=np.int64)
    columns = {"time": scans, "agc_mw": signal, "actual_mw": output}
    replaced = {
        "performance_index",
        "actual_mw",
        *(("agc_mw", "movement_mw") if is_simulated else ()),
    }
    records = Overlay(
        facts.records,
        changed={
            "telemetry": lambda rows: Rows(
                rows.table, {**columns, "file_id": nowhere, "row": nowhere}
            ),
            "dispatch": lambda rows: Rows(
                rows.table, {n: v for n, v in rows.columns.items() if n not in replaced}
            ),
            "meter": lambda rows: Rows.empty(rows.table),
        },
    )
    tried = Facts(facts.resource, facts.span, records, facts.settings)
    before, after = _revenue(facts), _revenue(tried)
    cents = {name: (before[name], after[name]) for name in before}
    return Trial(
        (_mean_index(facts), _mean_index(tried)), cents, is_simulated, pd.DataFrame(columns)
    )
