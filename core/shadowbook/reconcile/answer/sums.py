"""Compared lines added up by charge, resource or period."""

import pandas as pd

from shadowbook.reconcile import statuses as status
from shadowbook.rules.catalogue import all_charges, title_of

_COUNTED = {
    "differing": status.DIFFERENCES,
    "within_range": (status.WITHIN_RANGE,),
    "incomplete": (status.INCOMPLETE,),
    "as_billed": (status.AS_BILLED,),
}


def in_order(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sorted, with charges in the order of an invoice."""
    if "charge" not in by:
        return rows.sort_values(by)
    order = {name: n for n, name in enumerate(all_charges())}
    keys = [key for name in by for key in (["order", name] if name == "charge" else [name])]
    # The keys alone are sorted, so that a wide table is copied once.
    ranked = rows[by].assign(order=rows["charge"].map(order)).reset_index(drop=True)
    return rows.take(ranked.sort_values(keys).index.to_numpy())


def titles_in(rows: pd.DataFrame) -> dict[str, str]:
    """Each charge's title. A sum of several goes by the statement's own label, if it has one."""
    titles = {charge: title_of(charge) for charge in rows["charge"].unique()}
    for charge in titles if "label" in rows else ():
        labels = rows["label"][rows["charge"] == charge].unique() if "+" in charge else ()
        titles[charge] = next(filter(None, labels), titles[charge])
    return titles


def _titled(sums: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    return sums.assign(title=sums["charge"].map(titles_in(rows))) if "charge" in sums else sums


def summed(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """`shadow` is only what we worked out, and `unchecked` what is billed on the other lines.

    Beside a statement, days that are not invoiced yet are `awaited`. A sum of nothing is NaN.
    """
    awaited = (rows["status"] == status.ESTIMATE) & bool(rows["billed"].notna().any())
    amounts = {
        "shadow": rows["shadow"].mask(awaited),
        "billed": rows["billed"],
        "difference": rows["difference"],
        "unchecked": rows["billed"].where(rows["shadow"].isna()),
        "awaited": rows["shadow"].where(awaited),
    }
    counts = {name: rows["status"].isin(statuses) for name, statuses in _COUNTED.items()}
    groups = rows[by].assign(**amounts, **counts, lines=1).groupby(by, sort=False)
    return _titled(in_order(groups.sum(min_count=1).reset_index(), by), rows)


def unchecked(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """These lines by these columns: how many, what is billed, and their commonest note."""
    groups = rows.groupby(by, sort=False)
    sums = pd.DataFrame(
        {
            "lines": groups.size(),
            "billed": groups["billed"].sum(min_count=1),
            "note": groups["note"].agg(lambda notes: notes.mode().iloc[0]),
        }
    )
    return _titled(in_order(sums.reset_index(), by), rows)
