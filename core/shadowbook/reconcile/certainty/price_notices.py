"""Hours whose prices NYISO has reserved for review or corrected: ours may not be its last word."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Need
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, spoken
from shadowbook.model.words import count
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.reconcile.statement import overlapping
from shadowbook.settlement.ledger import Ledger
from shadowbook.store import history

_MARKETS = {"DA": ("Day-Ahead", "da_lbmp"), "RT": ("real-time", "rt_lbmp")}
#: These read no price of the other market.
_REAL_TIME_ONLY = ("rt_energy", "rt_spin", "rt_nonsync", "rt_reserve30", "regulation_movement")


class Notice(NamedTuple):
    market: str
    hour: int
    is_corrected: bool
    #: The book's prices were imported before the correction was announced.
    is_stale: bool

    @property
    def words(self) -> str:
        prices = f"the {_MARKETS[self.market][0]} prices of {spoken(self.hour, Grain.HOUR)}"
        if not self.is_corrected:
            return f"NYISO has reserved {prices} for review, so they may yet change."
        if self.is_stale:
            return f"NYISO corrected {prices} after the book's price file was imported."
        return (
            f"NYISO corrected {prices}. The book's price file may be the older one, "
            "if it was downloaded before then."
        )

    def bears_on(self, joined: str) -> bool:
        names = joined.split("+")
        if self.market == "RT":
            return not all(name.startswith("da_") for name in names)
        return not all(name in _REAL_TIME_ONLY for name in names)


def price_notices(ledger: Ledger, span: Span) -> list[Notice]:
    """A reservation that has been released is of no more interest."""
    said: dict[tuple[str, int], dict[str, int | None]] = {}
    for row in ledger.records.rows("price_notices", span).records():
        key = (row["market"], int(row["hour_beginning"]))
        said.setdefault(key, {})[row["notice"]] = row["announced"]
    imports = history.imports(ledger.records.connection) if said else []
    imported = {file.id: record.at for record in imports for file in record.files}
    found = []
    for (market, hour), notices in sorted(said.items()):
        if "corrected" in notices:
            prices = ledger.records.rows(_MARKETS[market][1], Span(hour, hour + HOUR_SECONDS))
            latest = max((imported.get(n, 0) for n in np.unique(prices["file_id"])), default=np.inf)
            found.append(Notice(market, hour, True, latest < (notices["corrected"] or 0)))
        elif "released" not in notices:
            found.append(Notice(market, hour, False, False))
    return found


def as_anomalies(notices: list[Notice]) -> list[Anomaly]:
    return [
        Anomaly("Price notices", "Corrected" if n.is_corrected else "Reserved", n.hour, 1, n.words)
        for n in notices
    ]


def in_a_sentence(notices: list[Notice]) -> str:
    hours = count(len(notices), "hour")
    return f"NYISO has reserved or corrected the prices of {hours}: see Price checks."


def with_notices(rows: pd.DataFrame, notices: list[Notice]) -> pd.DataFrame:
    """A difference in such an hour says so. On prices known to be old, it proves nothing."""
    is_wrong = rows["status"].isin(status.DIFFERENCES).to_numpy()
    charges, notes, needs = (rows[c].to_numpy(copy=True) for c in ("charge", "note", "needs"))
    told: dict[int, Notice] = {}
    for notice in sorted(notices, key=lambda notice: notice.is_stale):
        near = is_wrong & overlapping(rows, Span(notice.hour, notice.hour + HOUR_SECONDS))
        told |= {n: notice for n in np.flatnonzero(near).tolist() if notice.bears_on(charges[n])}
    for n, notice in told.items():
        notes[n] = f"{notes[n]} {notice.words}".strip()
        if notice.is_stale:
            needs[n] = (Need(_MARKETS[notice.market][1], notice.words),)
    rows = rows.assign(note=pd.array(notes, dtype="str"), needs=needs)
    stale = rows.index[[n for n, notice in told.items() if notice.is_stale]]
    rows.loc[stale, ["shadow", "low", "high", "difference"]] = np.nan
    rows.loc[stale, ["status", "cause", "detail"]] = [status.INCOMPLETE, "", ""]
    return rows
