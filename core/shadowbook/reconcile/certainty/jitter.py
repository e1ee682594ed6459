"""Settles a resource again with noise added to its readings, to learn what noise can do."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.model.timeline import Axis
from shadowbook.reconcile.certainty.ranges import READINGS
from shadowbook.rules.catalogue import AsBilled, all_charges
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.readings import step_mw
from shadowbook.settlement.engine import amount_of

#: The noise of a trial: the standard deviation of a reading's error, as a share of the reading.
NOISE = 0.002
_DRAWS = 3


def over_rows(values: Floats, axis: Axis, span: Span, rows: pd.DataFrame) -> Floats:
    """The sum of the values that lie in the span, for each row's period."""
    running = np.append(0, np.cumsum(np.nan_to_num(values) * axis.inside(span)))
    first, stop = (np.searchsorted(axis.starts, rows[edge]) for edge in ("start", "end"))
    return np.asarray(running[stop] - running[first])


def _jittered(facts: Facts, seed: int) -> Facts:
    """Each interval's readings share one error, so that samples do not average it away.

    Each sample has one of its own too, which the performance index feels. Coarse readings have
    the error of their rounding.
    """
    random = np.random.default_rng(seed)
    factors = 1 + NOISE * random.standard_normal(len(facts.intervals))

    def moved(rows: Rows) -> Rows:
        at = facts.intervals.holding(rows.times - 1)
        mw, is_sampled = rows["actual_mw"], rows.table.kind == "telemetry"
        own = NOISE * random.standard_normal(len(rows)) if is_sampled else 0
        step = 0 if is_sampled else step_mw(facts)
        rounding = step * random.uniform(-0.5, 0.5, len(rows)) * (mw != 0) if step else 0
        return rows.with_columns(actual_mw=mw * (factors[at] + own) + rounding)

    other = facts.variant(facts.records, facts.settings)
    other.measurements = {}
    for kind in READINGS:
        if "actual_mw" in facts.own(kind):
            other.memo["rows", kind] = moved(facts.own(kind))
    return other


def effect_of_noise(
    facts: Facts, rows: pd.DataFrame, charges: Collection[str]
) -> tuple[Floats, Floats]:
    """For each row, in cents: the variance that NOISE gives its amount, and the mean shift."""
    variance, shift = np.zeros((2, len(rows)))
    for seed in range(_DRAWS):
        other = _jittered(facts, seed)
        for name in charges:
            if facts.resource.type not in all_charges()[name].types:
                continue
            try:
                before, after = amount_of(facts, name), amount_of(other, name)
            except AsBilled:
                continue
            axis = facts.timeline.axis(all_charges()[name].grain)
            moves = 100 * (after.on(axis) - before.on(axis))
            holding = [joined for joined in rows["charge"].unique() if name in joined.split("+")]
            under = rows["charge"].isin(holding).to_numpy() / _DRAWS
            variance += under * over_rows(moves**2, axis, facts.span, rows)
            shift += under * over_rows(moves, axis, facts.span, rows)
        other.memo.clear()
    return np.maximum(variance, 0), shift
