"""A historian's rows that share a second, or that each hold one signal."""

import numpy as np
import pandas as pd

from shadowbook.files.faults import Faults
from shadowbook.files.mappings.unfolding import merge_tags
from shadowbook.model.rows import Rows

_SIGNALS = ("agc_mw", "actual_mw")
#: With fewer rows than this holding both signals, each signal has stamps of its own.
_LEAST_SHARE_PAIRED = 0.1


def _is_one_signal_a_row(rows: Rows) -> bool:
    agc, actual = (np.isnan(rows[name][:1000]) for name in _SIGNALS)
    apart = (agc & ~actual).any() and (actual & ~agc).any()
    return bool(apart and (~agc & ~actual).mean() < _LEAST_SHARE_PAIRED)


def _by_second(rows: Rows, *, averaged: bool) -> Rows:
    """Unless they are averaged, samples that disagree stay apart, to be reported as conflicts."""
    groups = pd.factorize(rows.key_codes(["resource"]) << 32 | rows.times)[0]
    filled = {}
    for name in (name for name in _SIGNALS if name in rows):
        known = ~np.isnan(rows[name])
        with np.errstate(invalid="ignore"):
            means = np.bincount(groups, np.nan_to_num(rows[name])) / np.bincount(groups, known)
        filled[name] = np.where(known & (not averaged), rows[name], np.round(means, 9)[groups])
    rows = rows.with_columns(**filled)
    same = pd.DataFrame({"group": groups, **filled}).duplicated().to_numpy()
    return rows.take(~same)


def one_row_a_stamp(rows: Rows, faults: Faults, *, has_fractions: bool) -> Rows:
    if has_fractions and len(merged := _by_second(rows, averaged=True)) < len(rows):
        faults.remark("samples within one second were averaged.")
        rows = merged
    if not _is_one_signal_a_row(rows):
        return rows
    faults.remark("its rows hold one signal each, and were joined by their stamps.")
    rows = _by_second(rows, averaged=False)
    owners = rows.key_codes(["resource"])
    if not _is_one_signal_a_row(rows) or pd.Index(owners << 32 | rows.times).has_duplicates:
        return rows
    parts = []
    for owner in np.unique(owners):
        own = rows.take(owners == owner)
        own = own.take(np.argsort(own.times, kind="stable"))
        for name, other in (_SIGNALS, _SIGNALS[::-1]):
            # A row with neither signal is a gap in both.
            part = own.take(~np.isnan(own[name]) | np.isnan(own[other]))
            del part.columns[other]
            parts += [part] if len(part) else []
    return merge_tags(parts)
