"""A meter that NYISO did not apply, seen through the noise of the Supplier's own readings.

A range allows every reading of an hour to be wrong in the worst way at once. In an hour of wild
prices that is wide enough to hide this error, which noise as it really falls could not imitate.
"""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.reconcile.certainty.jitter import over_rows
from shadowbook.rules.energy import settled_mw
from shadowbook.rules.facts import Facts
from shadowbook.rules.inputs.output import actual, telemetered
from shadowbook.rules.inputs.prices import hours_long, rt_lbmp
from shadowbook.rules.inputs.readings import step_mw

#: In standard deviations: how far out the line must lie with the meter, and without its scaling,
#: and how near it must come to the amount on telemetry alone.
FAR, _CLEAR, _NEAR = 4.5, 3, 2.5


def unmetered(facts: Facts, rows: pd.DataFrame, noise: float) -> tuple[Flags, Floats]:
    """Which hours of real-time energy were settled on telemetry, and each one's usual error."""
    axis = facts.intervals
    hour = axis.within(facts.hours)
    terms = (actual, telemetered, settled_mw, rt_lbmp, hours_long)
    output, read, paid, lbmp, lengths = (np.nan_to_num(term(facts).on(axis)) for term in terms)
    price, mwh = 100 * lbmp * np.isclose(output, paid), np.abs(output) * lengths
    mean = (np.bincount(hour, price * mwh) / np.maximum(np.bincount(hour, mwh), 1e-9))[hour]
    # Rounding adds an error of its own, evenly spread over the step.
    variance = (noise * mwh) ** 2 + (step_mw(facts) * lengths * (mwh > 0)) ** 2 / 12
    move, with_meter, without = (
        over_rows(values, axis, facts.span, rows)
        for values in (
            (read - output) * lengths * price,
            variance * (price - mean) ** 2,
            variance * price**2,
        )
    )
    with_meter, without = (np.sqrt(np.abs(each)) for each in (with_meter, without))
    off = (rows["shadow"] - rows["billed"]).to_numpy()
    is_hour = (rows["charge"] == "rt_energy") & (rows["end"] - rows["start"] == HOUR_SECONDS)
    is_far = np.abs(off) > np.maximum(FAR * with_meter, _CLEAR * without) + 2
    return is_hour.to_numpy() & is_far & (np.abs(off + move) < _NEAR * without), with_meter
