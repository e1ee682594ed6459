"""The labels on the book's statements, and what each stands for."""

from collections.abc import Sequence

import pandas as pd

from shadowbook.model.market_time import Grain, floor_to
from shadowbook.model.rows import Records
from shadowbook.reconcile.statement import Labels
from shadowbook.rules.catalogue import AS_BILLED, all_charges, title_of


def charges_by_group() -> dict[str, dict[str, str]]:
    """For each group, the title of each of its charges by name."""
    groups: dict[str, dict[str, str]] = {}
    for name, charge in all_charges().items():
        groups.setdefault(charge.group, {})[name] = charge.title
    return groups


def _in_words(names: Sequence[str]) -> str:
    """With whole groups by their titles."""
    whole = {g: own for g, own in charges_by_group().items() if own.keys() <= set(names)}
    rest = [title_of(name) for name in names if not any(name in own for own in whole.values())]
    return " + ".join([*(f"All {group.lower()}" for group in whole), *rest]) or "Taken as billed"


def statement_labels(records: Records) -> pd.DataFrame:
    """label, lines, dollars, charges, words, reverse_sign, is_mapped and is_suggested.

    Lines and dollars count each month's latest version.
    """
    rows, labels = records.rows("statement", columns=["amount"]), Labels(records)
    versions = pd.Series(rows["version"])
    latest = versions == versions.groupby(floor_to(rows.times, Grain.MONTH)).transform("max")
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
        words=[_in_words(labels.charges(text)) for text in texts],
    )
    return sums.sort_values(
        ["is_mapped", "is_suggested", "label"], ascending=[True, False, True]
    ).reset_index(drop=True)
