"""Excel keeps a month, its first day and that day's first hour as one and the same cell."""

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.files.mappings.mapping import KnownCharges
from shadowbook.files.stamps import Day
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.market_time import Grain, hours_of_day
from shadowbook.model.rows import Rows

#: So many lines at midnight, and none at any other hour, are no hourly statement.
_LEAST_MIDNIGHTS = 10


def are_all_midnights(times: Ints) -> bool:
    return len(times) >= _LEAST_MIDNIGHTS and not hours_of_day(times).any()


def check_bare_digits(days: list[Day], rows: Ints, faults: Faults) -> None:
    """`40524` is 5 April 2024 with its first zero lost, or Excel's serial for a day in 2010."""
    if any(not day.is_cell for day in days):
        faults.remark(f"dates such as {days[0].digits} were read as month, day and year.")
    serials = [day.digits for day in days if day.is_cell]
    years = {int(digits[3:]) for digits in serials}
    if len(years) == 1 and 15 <= years.pop() <= 36 and all("01" <= d[1:3] <= "30" for d in serials):
        cause = (
            f"{serials[0]} may be Excel's serial date, or month, day and year. Write it in full."
        )
        faults.first(rows, rows > 0, None, cause)


def statement_grains(rows: Rows, charges: KnownCharges, faults: Faults) -> Floats:
    if np.isnan(rows["grain"]).any():
        return _of_date_cells(rows, charges, faults)
    grains, hourly = rows["grain"].copy(), rows["grain"] == Grain.HOUR
    if hourly.any() and (lost := _lost_midnights(rows, hourly)).any():
        cause = "a date with no time, among that day's hours, was read as its hour 0."
        faults.remark(cause, int(rows["row"][lost][0]))
        grains[lost] = Grain.HOUR
    at_midnight = (rows["period:seconds"] == 0) & np.isnan(rows["period:offset"])
    if hourly.sum() >= _LEAST_MIDNIGHTS and at_midnight[hourly].all():
        faults.remark(
            "every time is 0:00, as Excel writes a date, so each was read as a whole day."
        )
        grains[hourly] = Grain.DAY
    if len(rows) > 1 and ((grains == Grain.DAY) & _are_firsts(rows) & ~_are_runs(rows)).all():
        faults.remark(
            "every period is the first of a month, and was read as that day alone. "
            "Write a whole month as 2025-05."
        )
    return np.asarray(grains)


def _are_runs(rows: Rows) -> Flags:
    """Lines that give their last day too."""
    return np.asarray(rows.columns.get("period_end", np.zeros(len(rows))) > 0)


def _lost_midnights(rows: Rows, hourly: Flags) -> Flags:
    """Bare dates that stand where a day of hourly lines lacks its first."""
    days = pd.factorize(rows.key_codes(["version", "resource", "charge", "period"]))[0]
    hours = np.bincount(days, hourly)
    midnights = np.bincount(days, hourly & (rows["period:seconds"] == 0))
    firsts = np.bincount(days, hourly & np.isin(rows["period:seconds"], (3600, 7200)))
    lacking = ((hours >= _LEAST_MIDNIGHTS) | (firsts >= 2)) & (midnights == 0)
    adjusts = rows.columns.get("adjustment", np.zeros(len(rows))) == 1
    return np.asarray((rows["grain"] == Grain.DAY) & lacking[days] & ~_are_runs(rows) & ~adjusts)


def _are_firsts(rows: Rows) -> Flags:
    firsts = rows.times.astype("datetime64[s]").astype("datetime64[M]").astype("datetime64[s]")
    return np.asarray(firsts.astype(np.int64) == rows.times)


def _of_date_cells(rows: Rows, charges: KnownCharges, faults: Faults) -> Floats:
    """A statement's grains, with each NaN decided from the rest of the sheet."""
    grains, labels = rows["grain"].copy(), rows.key_codes(["charge"])
    grains[np.isnan(grains) & _are_runs(rows)] = Grain.DAY
    bare, hourly = np.isnan(grains), grains == Grain.HOUR
    if not bare.any():
        return np.asarray(grains)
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
