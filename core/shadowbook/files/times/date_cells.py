"""Excel keeps a month, its first day and that day's first hour as one and the same cell."""

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import KnownCharges
from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import Grain
from shadowbook.model.rows import Rows

#: So many lines at midnight, and none at any other hour, are no hourly statement.
_LEAST_MIDNIGHTS = 10


def statement_grains(rows: Rows, charges: KnownCharges, faults: Faults) -> Floats:
    if np.isnan(rows["grain"]).any():
        return _of_date_cells(rows, charges, faults)
    grains, hourly = rows["grain"].copy(), rows["grain"] == Grain.HOUR
    at_midnight = (rows["period:seconds"] == 0) & np.isnan(rows["period:offset"])
    if hourly.sum() >= _LEAST_MIDNIGHTS and at_midnight[hourly].all():
        faults.remark(
            "every time is 0:00, as Excel writes a date, so each was read as a whole day."
        )
        grains[hourly] = Grain.DAY
    if len(rows) > 1 and ((grains == Grain.DAY) & _are_firsts(rows)).all():
        faults.remark(
            "every period is the first of a month, and was read as that day alone. "
            "Write a whole month as 2025-05."
        )
    return np.asarray(grains)


def _are_firsts(rows: Rows) -> Flags:
    firsts = rows.times.astype("datetime64[s]").astype("datetime64[M]").astype("datetime64[s]")
    return np.asarray(firsts.astype(np.int64) == rows.times)


def _of_date_cells(rows: Rows, charges: KnownCharges, faults: Faults) -> Floats:
    """A statement's grains, with each NaN decided from the rest of the sheet."""
    grains, labels = rows["grain"].copy(), rows.key_codes(["charge"])
    bare, hourly = np.isnan(grains), grains == Grain.HOUR
    if _are_firsts(rows)[bare].all() and not hourly.any():
        faults.remark("every date cell is the first of a month, so each was read as that month.")
        return np.where(bare, Grain.MONTH, grains)
    by_hour = np.isin(labels, labels[hourly])
    if hourly.any():
        faults.remark("a date cell with no time was read as hour 0 if its charge is hourly.")
        by_hour[bare] |= [charges.grain_of(label) == Grain.HOUR for label in rows["charge"][bare]]
    twice = pd.Index(rows.key_codes(["version", "resource", "charge", "period"])[bare]).duplicated()
    cause = "this date is here twice, and may be hour 0 or the whole day. Write the period as text."
    faults.at(rows["row"][bare], twice & by_hour[bare], "period", cause)
    return np.where(bare, np.where(by_hour, Grain.HOUR, Grain.DAY), grains)
