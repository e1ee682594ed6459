"""A month's statement beside our lines, read in the light of what it shows about our own data."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Evidence
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.money import cents_of
from shadowbook.model.running.progress import silent
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import UNEXPLAINED, with_causes
from shadowbook.reconcile.certainty.evidence import evidence_in
from shadowbook.reconcile.certainty.missing_data import MissingData
from shadowbook.reconcile.certainty.price_notices import price_notices, with_notices
from shadowbook.reconcile.certainty.ranges import nothings, with_ranges
from shadowbook.reconcile.certainty.readings import REACH, Readings, whose_readings
from shadowbook.reconcile.certainty.unmetered import FAR, unmetered
from shadowbook.reconcile.invoices.billing import Billing
from shadowbook.reconcile.matching import Matched
from shadowbook.reconcile.records.inputs import OUTPUT
from shadowbook.reconcile.records.waterfall import NYISO_INPUT
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import lines_frame

#: A cause is let miss by what the readings allow only on a difference this many times as large.
_CLEAR_OF_SLACK = 3
_FEW_LINES = 30
#: A part of a longer line shows whose the readings are only if luck would fit one this seldom.
_LUCK = 0.005
#: These reproduce nothing by a rule, so they do not show that the readings are NYISO's.
_NO_PROOF = ("", UNEXPLAINED, "quantity", "price")
_PLAIN: dict[str, Any] = {"cause": "", "detail": "", "slack": 0.0, "denied": False}


@dataclass(frozen=True)
class Judged:
    #: The book as the statement shows it to be.
    ledger: Ledger
    #: Its lines, with those of zero.
    lines: pd.DataFrame
    matched: Matched
    #: The matched rows, each with its range and status.
    rows: pd.DataFrame
    readings: list[Readings]
    evidence: dict[str, Evidence]
    tolerance: int


def _with_readings(rows: pd.DataFrame, readings: list[Readings], tolerance: int) -> pd.DataFrame:
    """Marks the lines that lean, and gives the other differences their slack."""
    for each in readings:
        own = rows.loc[rows.index.intersection(each.index)]
        if len(own) < len(each.index):
            continue
        if each.lean:
            compared = own["status"].isin((status.WITHIN_RANGE, status.DIFFERS)).to_numpy()
            leaning = own.index[each.lean.covers(own, tolerance) & compared]
            verdict = [status.DIFFERS, status.LEANING, each.lean.words]
            rows.loc[leaning, ["status", "cause", "detail"]] = verdict
        # Without the meter to scale them, an hour's twelve errors only partly cancel.
        unscaled = each.stray * np.abs(each.gross) / np.sqrt(12)
        slack = np.maximum((own["high"] - own["low"]) / 2, unscaled)
        rows.loc[own.index, "slack"] = slack.where(
            own["difference"].abs() > _CLEAR_OF_SLACK * slack, 0
        )
    return rows


def _with_unmetered(rows: pd.DataFrame, each: Readings, ledger: Ledger, month: Span) -> None:
    own = rows.loc[rows.index.intersection(each.index)]
    own = own[own["status"].isin((status.WITHIN_RANGE, status.DIFFERS)) & (own["cause"] == "")]
    for facts in ledger.facts(each.resource, month).unchanged_parts():
        found, spread = unmetered(facts, own, each.stray / REACH)
        lines, reach = own[found], np.ceil(FAR * spread[found])
        rows.loc[lines.index, ["status", "cause"]] = [status.DIFFERS, "meter_not_applied"]
        rows.loc[lines.index, "low"] = np.maximum(lines["low"], lines["shadow"] - reach)
        rows.loc[lines.index, "high"] = np.minimum(lines["high"], lines["shadow"] + reach)


def judged(ledger: Ledger, month: Span, version: float | None) -> Judged:
    """`version` None is as if there were no statement."""
    tolerance = cents_of(ledger.settings.number("match_tolerance", month.first_day))
    billing = Billing(ledger, month)

    def beside(book: Ledger, before: Judged | None = None) -> Judged:
        settled = book.settled(month)
        if before and all(one is before.ledger.settled(month)[n] for n, one in settled.items()):
            return replace(before, ledger=book)
        lines = lines_frame(settled.values(), zeros=True)
        matched = billing.matched(billing.turn_of(version), lines)
        rows = with_ranges(matched, lines).assign(**_PLAIN, events=nothings(len(matched.rows)))
        return Judged(book, lines, matched, rows, [], {}, tolerance)

    def has_a_cause(off: pd.DataFrame) -> bool:
        """Whether one explains most of the lines. Of many, only the day with most is tried."""
        if not len(off):
            return False
        days = floor_to(off["start"].to_numpy(), Grain.DAY)
        tried = off if len(off) <= _FEW_LINES else off[days == pd.Series(days).mode().iloc[0]]
        tried = tried.assign(status=status.DIFFERS, difference=tried["shadow"] - tried["billed"])
        tried = with_causes(tried, ledger, month, 1, silent, _LUCK)
        is_read = (tried["cause"] == NYISO_INPUT) & tried["detail"].str.contains(OUTPUT)
        return bool((tried["cause"].isin(_NO_PROOF) | is_read).mean() < 0.5)

    found = beside(ledger)
    evidence = evidence_in(found.rows, ledger, month)
    found = beside(ledger.knowing(evidence), found)
    first_rows = found.rows
    readings = whose_readings(first_rows, found.ledger, month, has_a_cause)
    for each in readings:
        for name in [each.resource] if each.resource else evidence:
            evidence[name] = replace(evidence[name], stray=max(evidence[name].stray, each.stray))
    if any(each.stray for each in readings):
        found = beside(ledger.knowing(evidence), found)
        readings = [_moved(each, first_rows, found.rows) for each in readings]
    missing_data = MissingData(found.ledger, month)
    rows = status.with_statuses(
        found.rows, missing_data, tolerance, has_statement=version is not None
    )
    rows = _with_readings(rows, readings, tolerance)
    for each in readings:
        # A lean may look like the meter's gap in any one hour.
        if each.stray and each.resource and each.gross.any() and not each.lean:
            _with_unmetered(rows, each, found.ledger, month)
    if notices := price_notices(ledger, month):
        rows = with_notices(rows, notices)
    return replace(found, rows=rows, readings=readings, evidence=evidence)


def _moved(readings: Readings, before: pd.DataFrame, after: pd.DataFrame) -> Readings:
    """The same rows, after the lines have been matched again."""
    key = ["resource", "charge", "start", "end"]
    places = pd.Series(after.index, pd.MultiIndex.from_frame(after[key]))
    places = places[~places.index.duplicated()]
    wanted = pd.MultiIndex.from_frame(before.loc[readings.index, key])
    return replace(readings, index=pd.Index(places.reindex(wanted, fill_value=-1)))
