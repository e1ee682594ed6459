"""A statement's lines, with each label turned into our charges."""

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.money import to_cents
from shadowbook.model.rows import Records
from shadowbook.model.words import fold
from shadowbook.rules.catalogue import all_charges, charges_named, find_charge

LINE = ["resource", "charge", "grain", "start"]


class Labels:
    """The user's map, which comes before our own names and titles."""

    def __init__(self, records: Records) -> None:
        self._map = {self._key(row["label"]): row for row in records.rows("labels").records()}

    @staticmethod
    def _key(label: str) -> str:
        return fold(label).removesuffix(".0")

    def is_mapped(self, label: str) -> bool:
        return self._key(label) in self._map or find_charge(label) is not None

    def charges(self, label: str) -> tuple[str, ...]:
        """None, for a label that is taken as billed."""
        if row := self._map.get(self._key(label)):
            return charges_named(row["charges"])
        own = find_charge(label)
        return (own.name,) if own else ()

    def sign(self, label: str) -> int:
        return -1 if self._map.get(self._key(label), {}).get("reverse_sign") else 1


def versions_in(records: Records, span: Span) -> list[float]:
    """The versions that have lines for this period, or for a coarser one that holds it."""
    rows = records.rows("statement", span.months()[0])
    holds = np.zeros(len(rows), dtype=bool)
    for grain in (Grain.DAY, Grain.MONTH):
        holds |= (rows["grain"] == grain) & (rows.times == Span.around(span.start, grain).start)
    inside = (rows.times >= span.start) & (rows.times < span.end)
    return sorted(set(rows["version"][inside | holds].tolist()))


def lifted(lines: pd.DataFrame, grains: "pd.Series[int] | int") -> pd.DataFrame:
    """The lines, each moved up to at least this grain."""
    grain = np.maximum(lines["grain"].to_numpy(), grains)
    start = lines["start"].to_numpy(copy=True)
    for coarser in np.unique(grain[grain > lines["grain"].to_numpy()]).tolist():
        start[grain == coarser] = floor_to(start[grain == coarser], Grain(coarser))
    return lines.assign(grain=grain, start=start)


def billed_lines(records: Records, month: Span, version: float) -> pd.DataFrame:
    """One row for each line: LINE, label, is_ours, billed, mwh, price, file_id and row.

    `charge` is our names joined by +, or else the label. Rows that are finer than their charge,
    such as the hours of a daily guarantee, are added up.
    """
    rows, labels = records.rows("statement", month).where(version=version), Labels(records)
    codes, texts = pd.factorize(rows["charge"])
    names = [labels.charges(text) for text in texts]
    finest = [max((all_charges()[n].grain for n in charges), default=0) for charges in names]
    joined = ["+".join(charges) or text for charges, text in zip(names, texts, strict=True)]
    signs = np.array([labels.sign(text) for text in texts], dtype=np.int64)[codes]
    lines = pd.DataFrame(
        {
            "resource": pd.Series(rows["resource"], dtype="str").fillna(""),
            "charge": pd.array(joined, dtype="str").take(codes),
            "grain": rows["grain"].astype(np.int64),
            "start": rows.times,
            "label": pd.Series(rows["charge"], dtype="str"),
            "is_ours": np.array([*map(bool, names)], dtype=bool)[codes],
            "billed": (to_cents(rows["amount"]) * signs).astype(np.float64),
            **{name: rows[name] for name in ("mwh", "price", "file_id", "row")},
        }
    )
    lines = lifted(lines, pd.Series(np.array(finest, dtype=np.int64)[codes]))
    repeated = lines.duplicated(LINE, keep=False)
    if repeated.any():
        groups = lines[repeated].groupby(LINE, as_index=False, sort=False)
        merged = groups.first().assign(
            billed=groups["billed"].sum()["billed"],
            mwh=groups["mwh"].sum(skipna=False)["mwh"],
            price=np.nan,
        )
        lines = pd.concat([lines[~repeated], merged], ignore_index=True)
    return lines
