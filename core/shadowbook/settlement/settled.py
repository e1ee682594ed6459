"""One resource's lines for a period, in a form that the book can keep."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from shadowbook.model.arrays import Array, Flags, Floats
from shadowbook.model.certainty import Need, certainty_of
from shadowbook.model.market_time import Span
from shadowbook.model.running import slow_libraries
from shadowbook.rules.catalogue import all_charges

if TYPE_CHECKING:
    import pandas as pd

#: A line's numbers. Amounts are whole cents, held as floats so that NaN can mean missing.
FIELDS = ("charge", "start", "cents", "note", "mwh", "losses", "congestion", "low", "high")
ESTIMATED = "Estimated: "


class Remark(NamedTuple):
    note: str
    #: The inputs that would make the line exact.
    needs: tuple[Need, ...]


NO_REMARK = Remark("", ())


@dataclass
class Settled:
    """A line of zero is left out, unless it has a quantity or is not exact."""

    resource: str
    #: One row for each line, with `charge` and `note` as positions in the lists below.
    lines: Floats
    charges: list[str]
    remarks: list[Remark]
    #: The charges that cannot be recomputed for it, and why.
    as_billed: dict[str, str]
    #: For each kind of input, the share of each day that it covers.
    coverage: dict[str, list[float]]
    #: Hours with neither data nor prices, on days that have some data.
    blind_hours: list[int]
    #: The charges that, if it were billed for them, would show that a column is lacking.
    telling: list[str] = field(default_factory=list)
    #: What looks wrong in its inputs, in sentences.
    warnings: list[str] = field(default_factory=list)

    def to_bytes(self) -> bytes:
        header = [
            self.resource,
            self.charges,
            [(note, [(n.kind, n.what) for n in needs]) for note, needs in self.remarks],
            self.as_billed,
            self.coverage,
            self.blind_hours,
            self.telling,
            self.warnings,
        ]
        return json.dumps(header).encode() + b"\n" + self.lines.astype("<f8").tobytes(order="F")

    @classmethod
    def from_bytes(cls, data: bytes) -> "Settled":
        header, _, numbers = data.partition(b"\n")
        resource, charges, texts, *rest = json.loads(header)
        remarks = [Remark(note, tuple(Need(*need) for need in needs)) for note, needs in texts]
        lines = np.frombuffer(numbers, "<f8").reshape(len(FIELDS), -1).T
        return cls(resource, lines, charges, remarks, *rest)


def line_columns(results: Iterable[Settled], *, zeros: bool = False) -> dict[str, Array]:
    """resource, charge, grain, start, cents, note, mwh, losses, congestion, and how sure it is.

    `low` and `high` are cents: the amount itself where it is exact, and NaN where it has no range.
    `certainty` is a Certainty, and `needs` a tuple of the Needs that would make it exact.
    """
    settled = list(results)
    charges = all_charges()
    names, notes = list(charges), [NO_REMARK]
    blocks = [np.zeros((0, len(FIELDS)))]
    for one in settled:
        block = one.lines[zeros | (one.lines[:, 2] != 0)]
        block[:, 0] = np.array([*map(names.index, one.charges)], dtype=int)[block[:, 0].astype(int)]
        block[:, 3] += len(notes)
        notes += one.remarks
        blocks.append(block)
    fields = dict(zip(FIELDS, np.concatenate(blocks).T, strict=True))
    charge = fields["charge"].astype(int)
    remark = fields["note"].astype(int)
    owner = np.repeat(np.arange(len(settled)), [len(block) for block in blocks[1:]])
    return {
        "resource": np.array([one.resource for one in settled], dtype=object)[owner],
        "charge": np.array(names, dtype=object)[charge],
        "grain": np.array([int(c.grain) for c in charges.values()])[charge],
        "start": fields["start"].astype(np.int64),
        "cents": fields["cents"],
        "note": np.array([each.note for each in notes], dtype=object)[remark],
        **{name: fields[name] for name in ("mwh", "losses", "congestion", "low", "high")},
        "certainty": certainty_of(fields["cents"], fields["low"], fields["high"]),
        "needs": np.fromiter((each.needs for each in notes), object, len(notes))[remark],
    }


def lines_frame(results: Iterable[Settled], *, zeros: bool = False) -> "pd.DataFrame":
    pandas = slow_libraries.pandas()
    columns = line_columns(results, zeros=zeros)
    texts = {
        name: pandas.array(columns[name], dtype="str") for name in ("resource", "charge", "note")
    }
    frame: pd.DataFrame = pandas.DataFrame({**columns, **texts})
    return frame


def joined(frames: Iterable["pd.DataFrame"]) -> "pd.DataFrame":
    frame: pd.DataFrame = slow_libraries.pandas().concat(list(frames), ignore_index=True)
    return frame


def inside(lines: Any, span: Span) -> Flags:
    """Which lines lie wholly inside the period, which is within one month."""
    starts, grains = np.asarray(lines["start"]), np.asarray(lines["grain"])
    return np.asarray((starts >= span.start) & (starts < span.end) & (grains <= span.grain))
