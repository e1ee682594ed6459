"""A unit's regulation, settled again on simulated telemetry."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Array, Floats, Ints
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.rules import regulation
from shadowbook.rules.agc.ramps import RAMP_SECONDS
from shadowbook.rules.agc.signal import SCAN_SECONDS
from shadowbook.rules.catalogue import all_charges
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.prices import LONGEST_INTERVAL_SECONDS, hours_long
from shadowbook.rules.inputs.schedules import base_point, da_mw, das, regulating, rt_mw
from shadowbook.settlement.engine import settle
from shadowbook.settlement.overlay import Overlay
from shadowbook.settlement.settled import line_columns


def scans_of(span: Span) -> Ints:
    return np.arange(span.start, span.end, SCAN_SECONDS) + SCAN_SECONDS


def mean_index(facts: Facts) -> float:
    index = regulation.given_index(facts).otherwise(regulation.computed_index(facts)).values
    counted = regulating(facts).holds(facts.intervals) & facts.intervals.inside(facts.span)
    counted &= ~np.isnan(index)
    weights = hours_long(facts).values[counted]
    return float(np.average(index[counted], weights=weights)) if counted.any() else np.nan


def regulation_cents(facts: Facts) -> dict[str, float]:
    """By charge. NaN is not known."""
    names = [charge.name for charge in all_charges().values() if charge.group == "Regulation"]
    lines = line_columns([settle(facts, names)])
    return {name: float(lines["cents"][lines["charge"] == name].sum()) for name in names}


def _made(**columns: Array) -> Callable[[Rows], Rows]:
    nowhere = np.zeros(len(next(iter(columns.values()))), dtype=np.int64)
    return lambda rows: Rows(rows.table, {**columns, "file_id": nowhere, "row": nowhere})


def _changed(facts: Facts, **tables: Callable[[Rows], Rows]) -> Facts:
    return Facts(facts.resource, facts.span, Overlay(facts.records, changed=tables), facts.settings)


def schedule_of(facts: Facts) -> tuple[Floats, Floats]:
    """Each interval's base point and regulation MW: its dispatch, else its Day-Ahead schedule."""
    asked = base_point(facts).otherwise(das(facts))
    held = rt_mw(facts, "regulation").otherwise(da_mw(facts, "regulation"))
    return np.nan_to_num(asked.on(facts.intervals)), np.nan_to_num(held.on(facts.intervals))


def dispatched_to(facts: Facts, base_point_mw: Floats, regulation_mw: Floats) -> Facts:
    """With this dispatch, and no record of what the unit then did."""
    axis = facts.intervals
    # With no real-time prices an interval is a whole hour, which no dispatch row could cover.
    fives = np.arange(facts.reach.start, facts.reach.end, RAMP_SECONDS)
    is_long = (axis.ends - axis.starts > LONGEST_INTERVAL_SECONDS)[axis.holding(fives)]
    ends = np.union1d(axis.ends, fives[is_long & (fives > facts.reach.start)])
    at = axis.holding(ends - 1)
    dispatch = _made(
        interval_ending=ends, base_point_mw=base_point_mw[at], regulation_mw=regulation_mw[at]
    )
    return _changed(facts, dispatch=dispatch, telemetry=lambda rows: Rows.empty(rows.table))


def having_made(facts: Facts, times: Ints, signal: Floats, output: Floats) -> Facts:
    """With this telemetry in place of its own, its meter, and any index that NYISO gave it."""
    replaced = ("performance_index", "actual_mw")
    return _changed(
        facts,
        telemetry=_made(time=times, agc_mw=signal, actual_mw=output),
        dispatch=lambda rows: Rows(
            rows.table, {name: v for name, v in rows.columns.items() if name not in replaced}
        ),
        meter=lambda rows: Rows.empty(rows.table),
    )
