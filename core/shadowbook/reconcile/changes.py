"""What changed: between two versions of a statement, or in our own figures by an import."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.model.arrays import same
from shadowbook.model.market_time import Span
from shadowbook.model.rows import Rows
from shadowbook.model.running.progress import Progress, portion
from shadowbook.model.tables import table as table_of
from shadowbook.reconcile.invoices.billing import Billing
from shadowbook.reconcile.matching import in_runs
from shadowbook.reconcile.statement import KEY, is_run, lifted, spans_of, with_ends
from shadowbook.settlement.ledger import Ledger
from shadowbook.store.history import ImportRecord

MOST_INPUTS_LISTED = 20_000
_INPUT_COLUMNS = ["kind", "of", "time", "column", "before", "after", "file", "row"]


def _side_by_side(before: pd.DataFrame, after: pd.DataFrame, amount: str) -> pd.DataFrame:
    """KEY, before, after and change, for the lines that differ. An absent line is zero."""
    sides = [with_ends(lines).groupby(KEY)[amount].sum(skipna=False) for lines in (before, after)]
    every = sides[0].index.union(sides[1].index)
    old, new = (side.reindex(every, fill_value=0).to_numpy(dtype=float) for side in sides)
    both = pd.DataFrame({"before": old, "after": new, "change": new - old}, index=every)
    return both[~same(old, new)].reset_index()


def version_changes(ledger: Ledger, month: Span, first: float, second: float) -> pd.DataFrame:
    """Where one version is coarser than the other, they are compared at its grain."""
    billing = Billing(ledger, month)
    sides = [billing.net_lines(billing.turn_of(version)) for version in (first, second)]
    grains = (
        pd.concat([side.groupby("charge")["grain"].min() for side in sides]).groupby(level=0).max()
    )
    whole = any(len(side) and (side["resource"] == "").all() for side in sides)
    before, after = (lifted(side, side["charge"].map(grains).astype(int)) for side in sides)
    if whole:
        before, after = before.assign(resource=""), after.assign(resource="")
    runs = [spans_of(side[is_run(side)]) for side in (before, after)]
    if runs[0] != runs[1]:
        before, after = (in_runs(side, runs[0] + runs[1]) for side in (before, after))
    return _side_by_side(before, after, "billed")


@dataclass(frozen=True)
class ImportEffect:
    #: Our lines that moved.
    lines: pd.DataFrame
    #: The values that it superseded or withdrew.
    inputs: pd.DataFrame
    #: How many rows it added, by kind.
    added: dict[str, int]


def _input_changes(old: Rows, new: Rows, names: dict[int, str]) -> list[list[object]]:
    table = new.table
    codes = Rows.join(table, [old, new]).key_codes(table.identity)
    at = pd.Index(codes[len(old) :]).get_indexer(pd.Index(codes[: len(old)]))
    found: list[list[object]] = []

    def place(rows: Rows, n: int) -> list[object]:
        owner = next((rows[key][n] for key in table.key if not table[key].type.is_time), "")
        return [table.title, str(owner or ""), float(rows.times[n]) if table.time else np.nan]

    kept, now = old.take(at >= 0), new.take(at[at >= 0])
    for column in table.values:
        was, is_now = kept[column], now[column]
        for n in np.flatnonzero(~same(was, is_now))[:MOST_INPUTS_LISTED].tolist():
            source = [names[now["file_id"][n]], int(now["row"][n])]
            found.append([*place(now, n), column, was[n], is_now[n], *source])
    for n in np.flatnonzero(at < 0)[:MOST_INPUTS_LISTED].tolist():
        source = [names[old["file_id"][n]], int(old["row"][n])]
        found.append([*place(old, n), "the whole row", "in force", "withdrawn", *source])
    return found


def import_effect(
    record: ImportRecord,
    before: Ledger,
    after: Ledger,
    span: Span,
    names: dict[int, str],
    progress: Progress,
) -> ImportEffect:
    old, new = (
        ledger.lines(span, portion(progress, n / 2, n / 2 + 0.5))
        for n, ledger in enumerate((before, after))
    )
    inputs: list[list[object]] = []
    added = {}
    for kind in dict.fromkeys(file.kind for file in record.files):
        files = [file for file in record.files if file.kind == kind]
        added[kind] = sum(file.added for file in files)
        if any(file.changed or file.withdrawn for file in files):
            # A long series is compared a day at a time, to keep memory small.
            for part in map(Span.of_day, span.days()) if table_of(kind).series else [span]:
                was, now = (ledger.records.rows(kind, part) for ledger in (before, after))
                inputs += _input_changes(was, now, names)
    listed = pd.DataFrame(inputs[:MOST_INPUTS_LISTED], columns=_INPUT_COLUMNS)
    return ImportEffect(_side_by_side(old, new, "cents"), listed, added)
