"""What a statement shows the book to lack: a product's column, or a day's awards."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Evidence
from shadowbook.model.market_time import DAY_SECONDS, HOUR_SECONDS, Span
from shadowbook.reconcile.moves import by_hour
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import Settled

#: These are paid on an award and on nothing else.
AWARDS = {"da_energy", "da_regulation", "da_spin", "da_nonsync", "da_reserve30"}
#: A longer line looks as if it held a lost day when it is this share of a usual day beyond ours.
LEAST_OF_A_DAY = 0.1


def usual_day(settled: Settled, charge: str, month: Span) -> float:
    """The cents of a resource's usual day. If it never has an award, its energy stands in."""
    days = sum(map(bool, settled.coverage["schedules"]))
    if not days and "da_energy" in charge:
        charge, days = "rt_energy", len(month.days())
    return abs(float(np.nansum(by_hour(settled, charge, month)))) / max(days, 1) or np.inf


def _unscheduled(awards: pd.DataFrame, settled: Settled, month: Span) -> frozenset[date]:
    """The days with no schedule rows that lie under a line which is billed beyond ours."""
    days, empty = month.days(), np.array(settled.coverage["schedules"]) == 0
    if not empty.any():
        return frozenset()
    starts = np.array([Span.of_day(day).start for day in days])
    found: set[date] = set()
    first = np.searchsorted(starts, awards["start"], side="right") - 1
    stop = np.searchsorted(starts, awards["end"])
    gaps = np.append(0, np.cumsum(empty))
    own_day = cache(lambda charge: usual_day(settled, charge, month))
    for n in np.flatnonzero(gaps[stop] > gaps[first]).tolist():
        row, under = awards.iloc[n], np.arange(first[n], stop[n])
        a_day = abs(row["shadow"]) / max((~empty[under]).sum(), 1)
        if not row["resource"]:  # a small unit's day is little beside the fleet's
            a_day = min(a_day, own_day(row["charge"]))
        is_short = row["end"] - row["start"] <= DAY_SECONDS + HOUR_SECONDS and row["resource"]
        if is_short or abs(row["billed"]) - abs(row["shadow"]) > a_day * LEAST_OF_A_DAY:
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
            days = _unscheduled(own, settled, month)
        paid = frozenset(charges.get(name, set()) | charges.get("", set()))
        found[name] = Evidence(billed=paid, unscheduled=days)
    return found
