"""Puts each statement line beside the lines of ours that it covers, at whatever grain it has.

A line that also covers finer lines of the same statement is a total. If they add up to it, it is
set aside. If not, what is left of it is compared with what is left of ours.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.market_time import Grain, floor_to
from shadowbook.reconcile.statement import LINE, lifted
from shadowbook.rules.catalogue import all_charges


@dataclass(frozen=True)
class Matched:
    #: The statement's columns, with `shadow`; `billed` is NaN for a line that it does not have.
    rows: pd.DataFrame
    #: For each of our lines, its position in `rows`.
    row_of_line: Ints
    #: Each total, with the sum of its `detail`.
    totals: pd.DataFrame


class _Items:
    """Lines as integer keys, for fast look-up."""

    def __init__(self, lines: pd.DataFrame, resources: "pd.Index[str]") -> None:
        self.owner = resources.get_indexer(pd.Index(lines["resource"])).astype(np.int64)
        self.start = lines["start"].to_numpy()
        self.grain = lines["grain"].to_numpy()
        self._codes, self._charges = pd.factorize(lines["charge"])

    def of_charges(self, joined: str) -> Flags:
        names = set(joined.split("+"))
        within = [charge == joined or set(charge.split("+")) <= names for charge in self._charges]
        return np.array(within, dtype=bool)[self._codes]

    def keys(self, which: Ints, grain: Grain, by_resource: bool) -> Ints:
        starts = floor_to(self.start[which], grain)
        return self.owner[which] << 32 | starts if by_resource else starts


def _covering(
    keys: "pd.Index[int]", items: _Items, open_: Flags, grain: Grain, own: bool
) -> tuple[Ints, Ints]:
    """The open items that these keys cover, and the position of each one's key."""
    candidates = np.flatnonzero(open_ & (items.grain <= grain))
    at = keys.get_indexer(pd.Index(items.keys(candidates, grain, own)))
    return candidates[at >= 0], at[at >= 0]


def _unbilled(lines: pd.DataFrame, classes: list[tuple[int, bool, str]]) -> pd.DataFrame:
    """Our lines that nothing covers, as the statement would have shown them."""
    parts = []
    for charge, own in lines.groupby("charge", sort=False):
        usual = (
            (classes[0][0], all(c[1] for c in classes), charge) if classes else (0, False, charge)
        )
        fits = (c for c in classes if charge in c[2].split("+"))
        grain, everyone, joined = next(fits, usual)
        part = lifted(own[LINE], grain).assign(charge=joined)
        parts.append(part.assign(resource="") if everyone else part)
    return pd.concat(parts).loc[lines.index] if parts else lines[LINE]


def match(lines: pd.DataFrame, billed: pd.DataFrame) -> Matched:
    lines, billed = lines.reset_index(drop=True), billed.reset_index(drop=True)
    resources = pd.Index(pd.concat([lines["resource"], billed["resource"]]).unique())
    ours, theirs = _Items(lines, resources), _Items(billed, resources)
    row_of_line = np.full(len(lines), -1)
    stated, amounts = billed["billed"].to_numpy(), billed["billed"].to_numpy(copy=True)
    details, seen = np.zeros(len(billed)), np.zeros(len(billed), dtype=bool)
    groups: dict[Any, Any] = billed.groupby(["grain", billed["resource"] == "", "charge"]).indices
    classes: list[tuple[int, bool, str]] = sorted(
        groups, key=lambda c: (c[0], c[1], c[2].count("+"))
    )
    for key in classes:
        members, grain, own, joined = np.asarray(groups[key]), Grain(key[0]), not key[1], key[2]
        keys = pd.Index(theirs.keys(members, grain, own))
        finer, at = _covering(keys, theirs, seen & theirs.of_charges(joined), grain, own)
        details[members] = np.bincount(at, minlength=len(members))
        amounts[members] -= np.bincount(at, amounts[finer], len(members))
        seen[members] = True
        covered, at = _covering(keys, ours, (row_of_line < 0) & ours.of_charges(joined), grain, own)
        ties_out = (details[members] > 0) & (amounts[members] == 0)
        row_of_line[covered[~ties_out[at]]] = members[at[~ties_out[at]]]
    totals = billed.assign(detail=stated - amounts, lines=details)[details > 0]
    kept = ~((details > 0) & (amounts == 0))
    row_of_line = np.append(np.cumsum(kept) - 1, -1)[row_of_line]
    rows = billed.assign(billed=amounts, is_remainder=details > 0)[kept]
    ours_only = [c for c in classes if c[2].split("+")[0] in all_charges()]
    unbilled = _unbilled(lines[row_of_line < 0], ours_only or classes)
    if len(unbilled):
        row_of_line[row_of_line < 0] = (
            len(rows) + unbilled.groupby(LINE, sort=False).ngroup().to_numpy()
        )
        extra = unbilled.drop_duplicates().assign(label="", is_ours=True, is_remainder=False)
        rows = pd.concat([rows, extra])
    shadow = np.bincount(row_of_line, lines["cents"], len(rows)).astype(np.float64)
    our_mwh = np.bincount(row_of_line, lines["mwh"], len(rows)).astype(np.float64)
    rows = rows.reset_index(drop=True).assign(shadow=shadow, our_mwh=our_mwh)
    return Matched(rows, row_of_line, totals)
