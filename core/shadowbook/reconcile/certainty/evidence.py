"""What a statement shows the book to lack: a product's column, or a day's awards."""

from datetime import date

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Evidence
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Span
from shadowbook.settlement.ledger import Ledger

#: These are paid on an award and on nothing else.
AWARDS = {"da_energy", "da_regulation", "da_spin", "da_nonsync", "da_reserve30"}
#: A longer line looks as if it held a lost day when it is this share of a usual day beyond ours.
_LEAST_OF_A_DAY = 0.1


def _unscheduled(awards: pd.DataFrame, scheduled: list[float], month: Span) -> frozenset[date]:
    """The days with no schedule rows that lie under a line which is billed beyond ours."""
    days, empty = month.days(), np.array(scheduled) == 0
    if not empty.any():
        return frozenset()
    starts = np.array([Span.of_day(day).start for day in days])
    found: set[date] = set()
    first = np.searchsorted(starts, awards["start"], side="right") - 1
    stop = np.searchsorted(starts, awards["end"])
    gaps = np.append(0, np.cumsum(empty))
    for n in np.flatnonzero(gaps[stop] > gaps[first]).tolist():
        row, under = awards.iloc[n], np.arange(first[n], stop[n])
        a_day = abs(row["shadow"]) / max((~empty[under]).sum(), 1)
        is_short = row["end"] - row["start"] <= DAY_SECONDS + HOUR_SECONDS and row["resource"]
        if is_short or abs(row["billed"]) - abs(row["shadow"]) > a_day * _LEAST_OF_A_DAY:
            found.update(days[day] for day in under[empty[under]])
    return frozenset(found)


def evidence_in(rows: pd.DataFrame, ledger: Ledger, month: Span) -> dict[str, Evidence]:
    """By resource. A line for all resources is evidence about each."""
    amounts = rows[["resource", "charge", "start", "end", "shadow", "billed"]]
    billed = amounts[rows["is_ours"].astype(bool) & (rows["billed"].abs() > 0)]
    charges: dict[str, set[str]] = {}
    for name, joined in billed[["resource", "charge"]].drop_duplicates().itertuples(index=False):
        charges.setdefault(name, set()).update(joined.split("+"))
    awarded = [joined for joined in billed["charge"].unique() if AWARDS & {*joined.split("+")}]
    awards = billed[billed["charge"].isin(awarded)]
    awards = awards[(awards["billed"] - awards["shadow"]).abs() > 1]
    disputed = set(awards["resource"])
    found = {}
    for name, settled in ledger.settled(month).items():
        days: frozenset[date] = frozenset()
        if name in disputed or "" in disputed:
            own = awards[awards["resource"].isin([name, ""])]
            days = _unscheduled(own, settled.coverage["schedules"], month)
        paid = frozenset(charges.get(name, set()) | charges.get("", set()))
        found[name] = Evidence(billed=paid, unscheduled=days)
    return found
