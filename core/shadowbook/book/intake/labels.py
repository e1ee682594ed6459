"""The labels on the book's statements, and what each stands for."""

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags
from shadowbook.model.market_time import Grain, floor_to
from shadowbook.model.rows import Records, Rows
from shadowbook.reconcile.statement import Labels
from shadowbook.rules.catalogue import AS_BILLED, all_charges, title_of


def charges_by_group() -> dict[str, dict[str, str]]:
    """For each group, the title of each of its charges by name."""
    groups: dict[str, dict[str, str]] = {}
    for name, charge in all_charges().items():
        groups.setdefault(charge.group, {})[name] = charge.title
    return groups


def counted(rows: Rows) -> Flags:
    """A statement's lines that no later whole version of their month has replaced."""
    versions = pd.Series(rows["version"])
    whole = versions.where(pd.isna(rows["invoice"]) & (rows["adjustment"] != 1))
    months = floor_to(rows.times, Grain.MONTH)
    return np.asarray(~(versions < whole.groupby(months).transform("max")))


def statement_labels(records: Records) -> pd.DataFrame:
    """label, lines, dollars, charges, words, reverse_sign, is_mapped and is_suggested.

    Lines and dollars count each month's latest version.
    """
    rows, labels = records.rows("statement", columns=["amount"]), Labels(records)
    latest = counted(rows)
    found = pd.DataFrame(
        {"label": rows["charge"], "lines": latest, "dollars": rows["amount"] * latest}
    )
    sums = found.groupby("label").sum().reset_index()
    unused = [label for label in records.rows("labels")["label"] if label not in set(sums["label"])]
    sums = pd.concat([sums, pd.DataFrame({"label": unused, "lines": 0, "dollars": 0.0})])
    texts = sums["label"].tolist()
    sums = sums.assign(
        charges=["+".join(labels.charges(text)) or AS_BILLED for text in texts],
        reverse_sign=[labels.sign(text) < 0 for text in texts],
        is_mapped=[labels.is_mapped(text) for text in texts],
        is_suggested=[labels.is_suggested(text) for text in texts],
        words=[title_of("+".join(labels.charges(text))) or "Taken as billed" for text in texts],
    )
    return sums.sort_values(
        ["is_mapped", "is_suggested", "label"], ascending=[True, False, True]
    ).reset_index(drop=True)
