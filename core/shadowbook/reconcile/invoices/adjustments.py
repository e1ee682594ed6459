"""Adds each adjustment to the lines that it corrects, whatever their grain and its own.

One that is wider than the lines goes to those whose differences it pays exactly. If it pays none
so, it and the lines that it may belong to are compared as one, since nothing says how to split it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.certainty import Certainty
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.money import money
from shadowbook.model.words import count
from shadowbook.reconcile.matching import Matched, with_shadow
from shadowbook.reconcile.statement import KEY, added_up

Line = dict[Any, Any]
#: Every combination is tried of up to this many differences.
_MOST_COMBINED = 12


def _combinations(least: Floats, most: Floats, labels: Ints, cents: float) -> list[Flags]:
    """Up to two sets of whole groups on which this amount may be what is owed."""
    codes, distinct = pd.factorize(labels)
    least, most = (np.bincount(codes, owed).astype(np.float64) for owed in (least, most))
    if len(distinct) > _MOST_COMBINED:
        return [codes == n for n in np.flatnonzero((least <= cents) & (cents <= most))[:2]]
    chosen = (np.arange(1, 2 ** len(distinct))[:, None] >> np.arange(len(distinct))) & 1
    fits = (chosen @ least <= cents) & (cents <= chosen @ most)
    return [each[codes] == 1 for each in chosen[fits][:2]]


class _Rows:
    """The compared rows as arrays, while adjustments are added to them."""

    def __init__(self, matched: Matched, lines: pd.DataFrame, tolerance: int) -> None:
        rows = self.frame = matched.rows
        self.tolerance, self.awaited = tolerance, matched.awaited
        self.billed, self.adjusted = (rows[n].to_numpy(copy=True) for n in ("billed", "adjusted"))
        self.by = rows["adjusted_by"].to_numpy(dtype=object, copy=True)
        self.shadow, self.start, self.end = (rows[n].to_numpy() for n in ("shadow", "start", "end"))
        self.owner, self.owners = pd.factorize(rows["resource"])
        self.charge, self.charges = pd.factorize(rows["charge"])
        unsure = lines["certainty"] != Certainty.EXACT
        self.unsure = np.bincount(matched.row_of_line, unsure, len(rows)) > 0
        self.low, self.high = (
            np.bincount(matched.row_of_line, lines[end], len(rows)) for end in ("low", "high")
        )
        self.open = ~rows["awaited"].to_numpy(dtype=bool)

    def owed(self, at: Ints) -> Floats:
        owed: Floats = self.shadow[at] - np.nan_to_num(self.billed[at])
        return owed

    def touched_by(self, line: Line) -> Ints:
        at = np.flatnonzero(self.open & (self.start < line["end"]) & (self.end > line["start"]))
        names = set(line["charge"].split("+"))
        charges = np.array([not names.isdisjoint(text.split("+")) for text in self.charges], bool)
        owners = np.array(
            [line["resource"] in ("", name) or not name for name in self.owners], bool
        )
        return np.compress(charges[self.charge[at]] & owners[self.owner[at]], at)

    def add(self, at: Ints, cents: Floats, invoices: str) -> None:
        self.billed[at] = np.nan_to_num(self.billed[at]) + cents
        self.adjusted[at] += cents
        self.by[at] = ["\n".join(filter(None, (before, invoices))) for before in self.by[at]]

    def _groupings(self, at: Ints) -> Iterator[Ints]:
        """Ways in which NYISO may have thought of these rows, the broadest first."""
        days, owner = floor_to(self.start[at], Grain.DAY), self.owner[at].astype(np.int64)
        yield from (owner * 0, owner, self.charge[at], days, owner << 32 | days, at)

    def lacks_its_invoice(self, line: Line) -> bool:
        return any(s.start < line["end"] and s.end > line["start"] for s in self.awaited)

    def place(self, line: Line) -> bool:
        """Adds it, if it can belong in only one place."""
        at, cents = self.touched_by(line), line["billed"]
        holding = at[(self.start[at] <= line["start"]) & (self.end[at] >= line["end"])]
        if len(at) == len(holding) == 1 and self._holds(int(at[0]), line):
            self.add(at, np.array([cents]), line["invoice"])
            return True
        off = at[np.abs(self.owed(at)) > self.tolerance]
        paid = self._paid_exactly(off, cents) or self._paid_within_range(off, cents)
        if paid:
            self.add(*paid, line["invoice"])
        return bool(paid)

    def _paid_exactly(self, off: Ints, cents: float) -> tuple[Ints, Floats] | None:
        owed = self.owed(off)
        for labels in self._groupings(off) if len(off) else ():
            if len(fits := _combinations(owed, owed, labels, cents)) == 1:
                return off[fits[0]], owed[fits[0]]
            if fits:
                break
        return None

    def _paid_within_range(self, off: Ints, cents: float) -> tuple[Ints, Floats] | None:
        """Of lines billed outside their ranges, the one set that it brings inside them."""
        billed = np.nan_to_num(self.billed[off])
        least, most = self.low[off] - billed, self.high[off] - billed
        outside = (least > self.tolerance) | (most < -self.tolerance)
        off, least, most = (
            off[outside],
            least[outside] - self.tolerance,
            most[outside] + self.tolerance,
        )
        if not len(off) or len(fits := _combinations(least, most, off, cents)) != 1:
            return None
        least, room = least[fits[0]], (most - least)[fits[0]]
        spread = np.round(np.cumsum(room) * (cents - least.sum()) / (room.sum() or 1))
        return off[fits[0]], least + np.diff(spread, prepend=0)

    def _holds(self, n: int, line: Line) -> bool:
        return self.owners[self.owner[n]] in ("", line["resource"]) and set(
            line["charge"].split("+")
        ) <= set(self.charges[self.charge[n]].split("+"))

    def candidates(self, line: Line) -> Ints:
        """The rows that it may belong to: any that does not agree, or is not exact."""
        at = self.touched_by(line)
        return at[~(np.abs(self.owed(at)) <= self.tolerance) | self.unsure[at]]


def _as_one(adjustments: list[Line], rows: pd.DataFrame, lacks_its_invoice: bool) -> Line:
    """Adjustments that could not be placed, with the rows that they may belong to."""
    parts = pd.concat([pd.DataFrame(adjustments), rows])
    span = Span(int(parts["start"].min()), int(parts["end"].max()))
    cents, owners = sum(line["billed"] for line in adjustments), parts["resource"].unique()
    invoices = [*rows["adjusted_by"], *(line["invoice"] for line in adjustments)]
    remark = "An adjustment to lines that already agreed." if adjustments[0]["is_ours"] else ""
    if len(rows):
        remark = f"An adjustment, with the {count(len(rows), 'line')} that it may belong to."
    doubt = next(filter(None, parts["doubt"]), "")
    return adjustments[0] | {
        "resource": owners[0] if len(owners) == 1 else "",
        "charge": "+".join(dict.fromkeys("+".join(parts["charge"].unique()).split("+"))),
        "grain": int(span.grain),
        "start": span.start,
        "end": span.end,
        "billed": cents + rows["billed"].sum(),
        "adjusted": cents + rows["adjusted"].sum(),
        "adjusted_by": "\n".join(dict.fromkeys(filter(None, invoices))),
        "mwh": np.nan,
        "price": np.nan,
        "is_remainder": False,
        "remark": "" if lacks_its_invoice else remark,
        "doubt": "It adjusts days whose invoice is not on file." if lacks_its_invoice else doubt,
    }


def _clusters(rows: _Rows, unplaced: list[Line]) -> list[tuple[list[Line], set[int]]]:
    """Adjustments that may belong to the same row go together."""
    clusters: list[tuple[list[Line], set[int]]] = []
    for line in unplaced:
        lines, at = [line], set(rows.candidates(line).tolist())
        for other in [cluster for cluster in clusters if at & cluster[1]]:
            clusters.remove(other)
            lines, at = [*other[0], *lines], at | other[1]
        clusters.append((lines, at))
    return clusters


def _is_part_payment(rows: _Rows, line: Line, at: Ints) -> bool:
    return (
        len(at) == 1
        and not rows.lacks_its_invoice(line)
        and 0 < line["billed"] * rows.owed(at)[0] <= rows.owed(at)[0] ** 2
    )


def with_adjustments(
    matched: Matched, adjustments: pd.DataFrame, lines: pd.DataFrame, tolerance: int
) -> Matched:
    if not len(adjustments):
        return matched
    rows, unplaced = _Rows(matched, lines, tolerance), list[Line]()
    keys = pd.MultiIndex.from_frame(rows.frame[KEY])
    own_row = dict(zip(keys[rows.open], np.flatnonzero(rows.open).tolist(), strict=True))
    each = added_up(adjustments, [*KEY, "turn"])
    each = each.assign(length=each["end"] - each["start"]).sort_values(["length", "turn"])
    for line in each.drop(columns="length").to_dict("records"):
        at = own_row.get(tuple(line[name] for name in KEY))
        if at is not None and not rows.frame["is_remainder"].iloc[at]:
            rows.add(np.array([at]), np.array([line["billed"]]), line["invoice"])
        elif not (line["is_ours"] and rows.place(line)):
            unplaced.append(line)
    netted = added_up(pd.DataFrame(unplaced)).to_dict("records") if unplaced else []
    unplaced = []
    for line in (line for line in netted if line["billed"]):
        if _is_part_payment(rows, line, candidates := rows.candidates(line)):
            rows.add(candidates, np.array([line["billed"]]), line["invoice"])
        elif not (line["is_ours"] and rows.place(line)):
            unplaced.append(line)
    frame = rows.frame.assign(
        billed=rows.billed, adjusted=rows.adjusted, adjusted_by=pd.array(rows.by, dtype="str")
    )
    changed = frame["adjusted"] != 0
    frame.loc[changed, "remark"] = [
        f"{remark} Adjustments have added {money(cents)}.".lstrip()
        for remark, cents in zip(frame["remark"][changed], frame["adjusted"][changed], strict=True)
    ]
    position, extra = np.arange(len(frame)), list[Line]()
    for together, merged in _clusters(rows, unplaced):
        position[list(merged)] = len(frame) + len(extra)
        lacking = any(map(rows.lacks_its_invoice, together))
        extra.append(_as_one(together, frame.iloc[sorted(merged)], lacking))
    kept = np.append(position < len(frame), np.ones(len(extra), dtype=bool))
    every = pd.concat([frame, pd.DataFrame(extra)]) if extra else frame
    row_of_line = (np.cumsum(kept, dtype=np.int64) - 1)[position[matched.row_of_line]]
    return replace(
        matched, rows=with_shadow(every[kept], row_of_line, lines), row_of_line=row_of_line
    )
