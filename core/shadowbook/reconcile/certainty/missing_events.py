"""Differences that an event which is not on file would explain. They accuse nobody."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.certainty.event_kinds import KINDS, merged
from shadowbook.reconcile.certainty.event_log import EventLog
from shadowbook.reconcile.certainty.event_search import EventSearch, period_of
from shadowbook.reconcile.certainty.evidence import AWARDS
from shadowbook.reconcile.certainty.leaning import without_lapsed
from shadowbook.settlement.ledger import Ledger

#: resource, charge, start and end of a line for which the user has said that there was no event.
Denial = tuple[str, str, int, int]


def with_missing_events(
    rows: pd.DataFrame,
    ledger: Ledger,
    month: Span,
    tolerance: int,
    denied: Collection[Denial],
    progress: Progress,
) -> pd.DataFrame:
    """Gives the rows that it explains the cause `missing_event`, and their `events`."""
    is_open = rows["status"].isin(status.DIFFERENCES) & ~rows["charge"].isin(AWARDS)
    leans = rows["cause"] == status.LEANING
    is_open &= ~rows["is_remainder"] & ~(leans & (rows["end"] - rows["start"] <= HOUR_SECONDS))
    if not is_open.any():
        return rows
    # An event of every day, such as a start-up period, makes daily lines lean too.
    log, at = EventLog(ledger, month), np.flatnonzero(is_open)
    wrong = {
        n: row
        for n, row in zip(at.tolist(), rows.iloc[at].to_dict("records"), strict=True)
        if row["cause"] != status.LEANING or log.is_silent(period_of(row))
    }
    causes, details, events, is_denied = (
        rows[name].to_numpy(dtype=object, copy=True)
        for name in ("cause", "detail", "events", "denied")
    )
    for n, row in list(wrong.items()):
        if (row["resource"], row["charge"], row["start"], row["end"]) in denied:
            is_denied[n] = bool(wrong.pop(n))
    search = EventSearch(wrong, ledger, month, log, tolerance)
    for done, kind in enumerate(KINDS):
        progress(done / len(KINDS), "Looking for events that are not on file")
        search.reproduce(kind)
        search.follow(kind)
    search.arising()
    search.bound()
    search.close()
    for n, found in search.found.items():
        events[n] = tuple(merged(found))
        words = listed((suspect.words for suspect in events[n]), most=3)
        causes[n], details[n] = status.MISSING_EVENT, f"{words} would explain it"
    reach = np.zeros(len(rows))
    for n, (found, cents) in search.in_part.items():
        if n not in search.found and causes[n] != status.LEANING:
            events[n], reach[n] = tuple(merged(found)), cents
    rows = rows.assign(
        low=rows["low"] + np.minimum(reach, 0),
        high=rows["high"] + np.maximum(reach, 0),
        cause=pd.array(causes, dtype="str"),
        detail=pd.array(details, dtype="str"),
        narrowed=rows["narrowed"].mask(causes == status.MISSING_EVENT, ""),
        events=events,
        denied=is_denied.astype(bool),
    )
    return without_lapsed(rows, leans, tolerance) if leans.any() else rows
