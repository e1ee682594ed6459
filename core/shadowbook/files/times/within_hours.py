"""Meter data that is finer than an hour, added up to hours."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Grain, spoken, utc_offsets
from shadowbook.model.rows import Rows
from shadowbook.model.words import count

#: The column that holds each row's length in seconds, until the hours are added up.
STEP = "step"
_LEAST_SHARE_OFF_THE_HOUR = 0.4


def steps_of(seconds: Ints, owners: Ints) -> Ints:
    """The length of each row, judged by all the stamps of its resource."""
    steps = np.full(len(seconds), HOUR_SECONDS)
    within = seconds % HOUR_SECONDS
    for owner in np.unique(owners[within > 0]):
        own = owners == owner
        stamps = np.unique(seconds[own])
        if (within[own] > 0).mean() >= _LEAST_SHARE_OFF_THE_HOUR and len(stamps) > 1:
            lengths, times = np.unique(np.diff(stamps), return_counts=True)
            usual = int(lengths[times.argmax()])
            steps[own] = usual if usual >= 60 and HOUR_SECONDS % usual == 0 else HOUR_SECONDS
    return steps


def numbered(parts: Floats) -> Floats:
    """The parts of an hour from 1, where they are counted from 0 or named by their minutes."""
    labels = np.unique(parts)
    step = 60 / len(labels) if len(labels) > 1 and labels[-1] > 12 else 1
    is_even = len(labels) > 1 and labels[0] in (0, step) and (np.diff(labels) == step).all()
    return (parts - labels[0]) / step + 1 if is_even else parts


def in_their_days(
    parts: Floats, starts: Ints, zone: ZoneInfo, rows: Ints, faults: Faults
) -> tuple[Ints, Ints]:
    """The beginning and the length of each numbered interval of the day that begins at `starts`."""
    numbers = np.nan_to_num(parts, nan=-1).astype(np.int64) + (np.nanmin(parts, initial=1) == 0)
    days, day = np.unique(starts, return_inverse=True)
    lengths = DAY_SECONDS + utc_offsets(days, zone) - utc_offsets(days + DAY_SECONDS, zone)
    last = np.zeros(len(days), dtype=np.int64)
    np.maximum.at(last, day, numbers)
    fits = [step for step in (300, 900, 1800, HOUR_SECONDS) if (last * step == lengths).any()]
    step = min(fits, default=HOUR_SECONDS)
    if not fits:
        cause = "no day's intervals run to 24, 48, 96 or 288, so their length is unknown."
        faults.first(rows, rows > 0, None, cause)
        return starts, np.full(len(starts), step)
    odd = (numbers < 1) | (parts % 1 != 0)
    faults.at(rows, odd | (numbers * step > lengths[day]), None, "its day has no such interval.")
    cause = "the clocks change on this day, and its intervals do not number its 25 hours."
    faults.first(rows, ((lengths > DAY_SECONDS) & (last * step < lengths))[day], None, cause)
    return starts + (numbers - 1) * step, np.full(len(starts), step)


def in_hours(rows: Rows, is_power: bool, faults: Faults) -> Rows:
    """The rows come in key order, with no repeats. Readings in MW are averaged."""
    hours, share = rows.times // HOUR_SECONDS * HOUR_SECONDS, rows[STEP] / HOUR_SECONDS
    groups = pd.factorize(rows.key_codes(["resource"]) << 32 | hours)[0]
    first = np.unique(groups, return_index=True)[1]
    whole = np.isclose(np.bincount(groups, share), 1)
    sums = {
        name: np.round(np.bincount(groups, rows[name] * (share if is_power else 1)), 9) + 0.0
        for name in rows.table.values
        if name in rows
    }
    whole &= ~np.isnan(list(sums.values())).all(axis=0)
    summed = rows.take(first).with_columns(hour_beginning=hours[first], **sums)
    verb = "averaged, as MW," if is_power else "added up"
    faults.remark(f"its {rows[STEP].min() // 60}-minute readings were {verb} to hours.")
    if not whole.all():
        hour = spoken(int(summed.times[~whole][0]), Grain.HOUR)
        cause = (
            f"{count(int((~whole).sum()), 'hour')} left out for lack of a reading, first {hour}."
        )
        faults.remark(cause, int(summed["row"][~whole][0]))
    del summed.columns[STEP]
    return summed.take(whole)
