"""Puts each statement line beside the lines of ours that it covers, at whatever grain it has.

A line that also covers finer lines of the same statement is a total. If they add up to it, it is
set aside. If not, what is left of it is compared with what is left of ours.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Ints
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Grain, Span, floor_to
from shadowbook.reconcile.statement import KEY, is_run, lifted, spans_of, with_ends, within
from shadowbook.rules.catalogue import all_charges

#: What a compared row has where its line says nothing else.
PLAIN_ROW: dict[str, Any] = {
    "label": "",
    "invoice": "",
    # Its days are not invoiced yet.
    "awaited": False,
    # The cents of `billed` that came as adjustments, and their invoices, one to a line of text.
    "adjusted": 0.0,
    "adjusted_by": "",
    "remark": "",
    # Why a mismatch would prove nothing.
    "doubt": "",
    # The statement's own period, for a line that was cut at a month's end.
    "whole": "",
    # Such a line does not agree, and its difference stands in another month.
    "elsewhere": False,
}
_SECONDS = {Grain.HOUR: HOUR_SECONDS, Grain.DAY: DAY_SECONDS, Grain.MONTH: 32 * DAY_SECONDS}


@dataclass(frozen=True)
class Matched:
    #: The statement's columns, with `shadow`; `billed` is NaN for a line that it does not have.
    rows: pd.DataFrame
    #: For each of our lines, its position in `rows`.
    row_of_line: Ints
    #: Each total, with the sum of its `detail`.
    totals: pd.DataFrame
    #: The days that no invoice on file covers.
    awaited: list[Span] = field(default_factory=list)
    #: What is missing from the statement itself, in sentences.
    gaps: list[str] = field(default_factory=list)
    #: What is odd about it, although it stops nothing.
    remarks: list[str] = field(default_factory=list)


class _Kind(NamedTuple):
    """Lines that cannot overlap one another. They sort from the narrowest to the widest."""

    seconds: int
    everyone: bool
    charges: int
    grain: Grain
    charge: str
    #: Their first second, if they are a run of days.
    run_start: int

    @property
    def run(self) -> Span | None:
        return Span(self.run_start, self.run_start + self.seconds) if self.run_start else None


class _Items:
    """Lines as integer keys, for fast look-up."""

    def __init__(self, lines: pd.DataFrame, resources: "pd.Index[str]") -> None:
        self.owner = resources.get_indexer(pd.Index(lines["resource"])).astype(np.int64)
        self.start, self.end = lines["start"].to_numpy(), lines["end"].to_numpy()
        self.grain = lines["grain"].to_numpy()
        self._codes, charges = pd.factorize(lines["charge"])
        self._charges, self._floors = charges.tolist(), dict[Grain, Ints]()

    def fitting(self, kind: _Kind) -> Flags:
        names = set(kind.charge.split("+"))
        among = [name == kind.charge or set(name.split("+")) <= names for name in self._charges]
        fits: Flags = np.array(among, dtype=bool)[self._codes]
        if run := kind.run:
            return fits & (self.start >= run.start) & (self.end <= run.end)
        return fits & (self.grain <= kind.grain)

    def keys(self, which: Ints, kind: _Kind) -> Ints:
        if kind.grain not in self._floors:
            self._floors[kind.grain] = floor_to(self.start, kind.grain)
        starts = self._floors[kind.grain][which] * (not kind.run)
        return starts if kind.everyone else self.owner[which] << 32 | starts

    def covered(self, keys: "pd.Index[int]", open_: Flags, kind: _Kind) -> tuple[Ints, Ints]:
        """The open items that these keys cover, and the position of each one's key."""
        candidates = np.flatnonzero(open_ & self.fitting(kind))
        at = keys.get_indexer(pd.Index(self.keys(candidates, kind)))
        return candidates[at >= 0], at[at >= 0]


def _kinds(billed: pd.DataFrame) -> dict[_Kind, Ints]:
    run = is_run(billed)
    by = [billed["grain"], billed["resource"] == "", billed["charge"]]
    groups: dict[Any, Any] = billed.groupby(
        [*by, billed["start"] * run, billed["end"] * run]
    ).indices
    kinds = {
        _Kind(
            int(end - start) or _SECONDS[Grain(grain)],
            bool(everyone),
            charge.count("+"),
            Grain(grain),
            charge,
            int(start),
        ): np.asarray(members)
        for (grain, everyone, charge, start, end), members in groups.items()
    }
    return dict(sorted(kinds.items(), key=lambda item: item[0]))


def in_runs(lines: pd.DataFrame, runs: Sequence[Span]) -> pd.DataFrame:
    """Each line stretched to the first of these runs that holds it."""
    start, end = lines["start"].to_numpy(copy=True), lines["end"].to_numpy(copy=True)
    grain = lines["grain"].to_numpy(copy=True)
    for run in reversed(runs):
        held = within(lines, run)
        start[held], end[held], grain[held] = run.start, run.end, run.grain
    return lines.assign(grain=grain, start=start, end=end)


def _unbilled(
    lines: pd.DataFrame, kinds: list[_Kind], runs: list[Span], awaited: Sequence[Span]
) -> pd.DataFrame:
    """Our lines that nothing covers, as the statement would have shown them."""
    parts = []
    for charge, own in lines.groupby("charge", sort=False):
        alike = [kind for kind in kinds if charge in kind.charge.split("+")]
        like = alike or kinds
        part = lifted(own[KEY], like[0].grain if like else 0)
        # A stub week of one day is no sign that the statement goes by days.
        if any(kind.run for kind in like) and like[0].grain == Grain.DAY:
            part = in_runs(part, [*awaited, *runs])
        everyone = alike[0].everyone if alike else bool(kinds) and all(k.everyone for k in kinds)
        part = part.assign(charge=alike[0].charge if alike else charge)
        parts.append(part.assign(resource="") if everyone else part)
    return pd.concat(parts).loc[lines.index] if parts else lines[KEY]


def with_shadow(rows: pd.DataFrame, row_of_line: Ints, lines: pd.DataFrame) -> pd.DataFrame:
    return rows.reset_index(drop=True).assign(
        shadow=np.bincount(row_of_line, lines["cents"], len(rows)).astype(np.float64),
        our_mwh=np.bincount(row_of_line, lines["mwh"], len(rows)).astype(np.float64),
    )


def match(lines: pd.DataFrame, billed: pd.DataFrame, awaited: Sequence[Span] = ()) -> Matched:
    lines = with_ends(lines.reset_index(drop=True))
    billed = billed.reset_index(drop=True)
    billed = billed.assign(**{k: v for k, v in PLAIN_ROW.items() if k not in billed})
    resources = pd.Index(pd.concat([lines["resource"], billed["resource"]]).unique())
    ours, theirs = _Items(lines, resources), _Items(billed, resources)
    row_of_line = np.full(len(lines), -1)
    stated, amounts = billed["billed"].to_numpy(), billed["billed"].to_numpy(copy=True)
    details, seen = np.zeros(len(billed)), np.zeros(len(billed), dtype=bool)
    kinds = _kinds(billed)
    for kind, members in kinds.items():
        keys = pd.Index(theirs.keys(members, kind))
        finer, at = theirs.covered(keys, seen, kind)
        details[members] = np.bincount(at, minlength=len(members))
        amounts[members] -= np.bincount(at, amounts[finer], len(members))
        seen[members] = True
        covered, at = ours.covered(keys, row_of_line < 0, kind)
        ties_out = (details[members] > 0) & (amounts[members] == 0)
        row_of_line[covered[~ties_out[at]]] = members[at[~ties_out[at]]]
    totals = billed.assign(detail=stated - amounts, lines=details)[details > 0]
    kept = ~((details > 0) & (amounts == 0))
    row_of_line = np.append(np.cumsum(kept) - 1, -1)[row_of_line]
    rows = billed.assign(billed=amounts, is_remainder=details > 0)[kept]
    ours_only = [kind for kind in kinds if kind.charge.split("+")[0] in all_charges()]
    runs = sorted(spans_of(billed[is_run(billed)]), key=lambda run: run.end - run.start)
    unbilled = _unbilled(lines[row_of_line < 0], ours_only or list(kinds), runs, awaited)
    if len(unbilled):
        row_of_line[row_of_line < 0] = (
            len(rows) + unbilled.groupby(KEY, sort=False).ngroup().to_numpy()
        )
        extra = unbilled.drop_duplicates().assign(**PLAIN_ROW, is_ours=True, is_remainder=False)
        rows = pd.concat([rows, extra])
    return Matched(with_shadow(rows, row_of_line, lines), row_of_line, totals)
