"""Each value that both records hold, and where they disagree."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import same
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.rows import Rows
from shadowbook.model.tables import table as table_of
from shadowbook.model.words import count
from shadowbook.reconcile.records.inputs import INPUTS, input_of
from shadowbook.store.history import NYISO, OURS
from shadowbook.store.view import View

MOST_LISTED = 20_000
_COUNTS = ["compared", "differing", "filled"]
_TALLY = ["of", "input", "kind", "column", *_COUNTS, "largest"]
_VALUES = ["of", "input", "kind", "column", "time", "grain", "ours", "nyiso", "gap", "where"]


@dataclass(frozen=True)
class Comparison:
    #: For each resource or PTID and column: values compared, differing, and filled by NYISO's.
    tally: pd.DataFrame
    #: The values that differ, up to MOST_LISTED for each column.
    values: pd.DataFrame

    @property
    def sentence(self) -> str:
        compared, differing, filled = (int(self.tally[name].sum()) for name in _COUNTS)
        said = f"The records differ on {differing:,} of {count(compared, 'value')} that both hold."
        if not differing:
            said = f"The records agree on all {count(compared, 'value')} that both hold."
        if not compared:
            said = "No value of this period is in both records."
        return said + f" NYISO's fills {count(filled, 'gap')} in ours." * bool(filled)


def _places(rows: Rows, column: str, files: dict[int, str]) -> list[str]:
    each = zip(*(values.tolist() for values in rows.places(column)), strict=True)
    return [f"{files[number]}, row {row}" for number, row in each]


def _owners(rows: Rows) -> "pd.Series[str]":
    if "resource" in rows.table:
        return pd.Series(rows["resource"], dtype="str")
    return "PTID " + pd.Series(rows["ptid"]).astype(str)


def _compared(
    ours: Rows, theirs: Rows, files: dict[int, str]
) -> tuple[list[pd.DataFrame], list[pd.DataFrame]]:
    table = theirs.table
    codes = Rows.join(table, [ours, theirs]).key_codes(table.identity)
    at = pd.Index(codes[: len(ours)]).get_indexer(pd.Index(codes[len(ours) :]))
    beside = ours.take(np.maximum(at, 0)) if len(ours) else theirs
    owners, tallies, values = _owners(theirs), [], []
    for name in (name for name in table.values if name in theirs):
        given = pd.notna(theirs[name])
        # A blank reading is a gap, and any other blank is a value.
        is_reading = table[name].gaps or table[name].required
        held = (at >= 0) & (pd.notna(beside[name]) if is_reading else name in beside)
        both = held & (given | (not is_reading and pd.notna(beside[name])))
        sides = [rows[name] for rows in (beside, theirs)]
        is_text = table[name].type.is_text
        gap = np.full(len(at), np.nan) if is_text else np.subtract(*map(np.nan_to_num, sides))
        differs = both & (~same(*sides) if is_text else np.abs(gap) > 1e-9)
        about = {"input": input_of(table.kind, name), "kind": table.kind, "column": name}
        counts = {"compared": both, "differing": differs, "filled": given & ~held}
        groups = pd.DataFrame(counts | {"largest": np.abs(gap) * differs}).groupby(
            owners.rename("of")
        )
        tally = groups[list(counts)].sum().assign(largest=groups["largest"].max(), **about)
        tallies.append(tally[tally["compared"] + tally["filled"] > 0].reset_index())
        if len(shown := np.flatnonzero(differs)[:MOST_LISTED]):
            places = (_places(rows.take(shown), name, files) for rows in (beside, theirs))
            found = {
                "of": owners.to_numpy()[shown],
                "time": theirs.times[shown],
                "grain": int(Grain.INTERVAL if table.ends_intervals else Grain.HOUR),
                "ours": sides[0][shown],
                "nyiso": sides[1][shown],
                "gap": gap[shown],
                "where": [f"{own}; NYISO's {other}" for own, other in zip(*places, strict=True)],
            }
            values.append(pd.DataFrame(found | about))
    return tallies, values


def compare_records(
    records: View, span: Span, resource: str | None, files: dict[int, str]
) -> Comparison:
    tallies, values = list[pd.DataFrame](), list[pd.DataFrame]()
    for kind in sorted(records.nyiso_kinds):
        # One resource at a time, since a fleet's telemetry is too much to hold twice.
        names = [resource] if resource else records.names.all()
        for of in names if "resource" in table_of(kind) else [None]:
            if len(theirs := records.only(NYISO).rows(kind, span, of)):
                found = _compared(records.only(OURS).rows(kind, span, of), theirs, files)
                tallies, values = tallies + found[0], values + found[1]
    tally, listed = (
        pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
        for parts, columns in ((tallies, _TALLY), (values, _VALUES))
    )
    order = tally.assign(agrees=tally["differing"] == 0, turn=tally["input"].map(INPUTS.index))
    tally = order.sort_values(["agrees", "of", "turn"], kind="stable")[_TALLY]
    return Comparison(tally, listed.sort_values(["of", "time"], kind="stable"))
