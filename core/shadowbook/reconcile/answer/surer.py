"""What would make this surer: the inputs that the book lacks, ranked by the dollars at stake."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from shadowbook.model.arrays import factorize
from shadowbook.model.certainty import Need
from shadowbook.model.tables import all_tables
from shadowbook.model.words import count, listed, sentence
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.needs import in_words, with_titles
from shadowbook.reconcile.answer.sums import titles_in
from shadowbook.reconcile.check import Check

_PUBLIC = "NYISO's public price reports"
_MARKETPLACE = "NYISO's Marketplace downloads"
_WHERE = {
    "statement": "NYISO's invoice, or a Decision Support System report",
    "dispatch": f"{_MARKETPLACE}, or a Decision Support System report",
    "telemetry": "Your plant's historian",
    "meter": "Your meter authority, or NYISO's metering data",
    "schedules": _MARKETPLACE,
    "bids": _MARKETPLACE,
    "events": "Your control room's log, and NYISO's RealTimeEvents and OperMessages",
    "da_lbmp": f"{_PUBLIC}: damlbmp",
    "rt_lbmp": f"{_PUBLIC}: realtime",
    "da_ancillary": f"{_PUBLIC}: damasp",
    "rt_ancillary": f"{_PUBLIC}: rtasp",
    "capacity_prices": "NYISO's capacity auction results",
    "labels": "The Labels tab of the Invoice check page",
    "settings": "The Settings tab of the Rules page",
}
#: These are a few cells to type. The rest are files.
_IMPORTED = set(_WHERE) - {"labels", "settings", "events"}


@dataclass(frozen=True)
class Want:
    """One input. `cents` is what it would settle; None where that is not known."""

    #: The table that holds it; blank if there is none.
    kind: str
    title: str
    cents: int | None
    #: What exactly is lacking, and what turns on it.
    about: str
    #: import, enter, map, set, review or list.
    action: str

    @property
    def where(self) -> str:
        return _WHERE.get(self.kind, "Your own records, entered on the Data page")

    @property
    def brief(self) -> str:
        """What is lacking, and where to get it."""
        return f"{self.about.partition('. ')[0].removesuffix('.')}. Where: {self.where}."


@dataclass
class _Tally:
    cents: float = 0
    lines: int = 0
    needs: set[Need] = field(default_factory=set)
    charges: set[str] = field(default_factory=set)
    resources: set[str] = field(default_factory=set)

    def want(self, kind: str, titles: dict[str, str]) -> Want:
        lacking = " ".join(map(sentence, in_words(self.needs)[:2]))
        whose = listed(sorted(filter(None, self.resources)), most=2)
        charges = listed(sorted({titles[charge] for charge in self.charges}), most=2)
        about = f"{lacking} For {count(self.lines, 'line')} of {charges}"
        title = all_tables()[kind].title if kind in all_tables() else "Other inputs"
        action = "import" if kind in _IMPORTED else "set" if kind == "settings" else "enter"
        about = f"{whose}: {about}." if whose and whose not in lacking else f"{about}."
        return Want(kind, title, round(self.cents) or None, about, action)


def _from_needs(rows: pd.DataFrame, titles: dict[str, str]) -> list[Want]:
    """In doubt are all the dollars of a line that is not checked, and half of each range."""
    rows = rows[~rows["status"].isin((status.MATCH, status.AS_BILLED))]
    unknown = rows["billed"].abs().where(rows["status"] == status.INCOMPLETE)
    doubt = unknown.fillna((rows["high"] - rows["low"]) / 2).fillna(0)
    codes, distinct = factorize(rows["needs"].to_numpy())
    tallies: dict[str, _Tally] = defaultdict(_Tally)
    for code, needs in enumerate(distinct):
        own = np.flatnonzero(codes == code)
        wanted: tuple[Need, ...] = needs
        for kind in {need.kind for need in wanted}:
            tally = tallies[kind]
            tally.cents += doubt.iloc[own].sum()
            tally.lines += len(own)
            tally.needs.update(need for need in wanted if need.kind == kind)
            tally.charges.update(rows["charge"].iloc[own].unique())
            tally.resources.update(rows["resource"].iloc[own].unique())
    return [tally.want(kind, titles) for kind, tally in tallies.items()]


def _others(check: Check, titles: dict[str, str]) -> list[Want]:
    rows, found = check.rows, []
    if check.totals.awaited or (check.version is None and len(check.lines)):
        cents = int(check.having(status.ESTIMATE)["shadow"].abs().sum())
        about = "There is nothing to compare our estimate with."
        found.append(Want("statement", "NYISO's statement", cents, about, "import"))
    if len(waiting := rows[rows["cause"] == status.MISSING_EVENT]):
        about = f"Events that are not on file would explain {count(len(waiting), 'line')}."
        cents = int(waiting["difference"].abs().sum())
        found.append(Want("events", "Events not on file", cents, about, "review"))
    if check.unmapped:
        cents = int(rows["billed"][rows["label"].isin(check.unmapped)].abs().sum())
        about = f"Taken as billed until mapped: {listed(check.unmapped, most=3)}."
        found.append(Want("labels", "A map for each label", cents, about, "map"))
    guessed = rows[rows["is_suggested"] & rows["status"].isin(status.DIFFERENCES)]
    if len(guessed):
        about = f"Their charges are our guess: {listed(guessed['label'].unique(), most=3)}."
        cents = int(guessed["difference"].abs().sum())
        found.append(Want("labels", "Labels to confirm", cents, about, "map"))
    taken = rows[(rows["status"] == status.AS_BILLED) & rows["is_ours"].astype(bool)]
    for (note, charge), own in taken.groupby(["note", "charge"]):
        if kind := Need.of(str(note)).kind:
            title, cents = f"{titles[str(charge)]} set-up", int(own["billed"].abs().sum())
            action = "set" if kind == "settings" else "enter"
            found.append(Want(kind, title, cents, with_titles(str(note)), action))
    return found


def wants(check: Check) -> list[Want]:
    """The most dollars first. A line that lacks two inputs counts under each."""
    titles = titles_in(check.rows)
    found = _from_needs(check.rows, titles) + _others(check, titles)
    if check.gaps:
        about = " ".join(text for _, text in check.gaps[:3])
        more = f" And {len(check.gaps) - 3:,} more." * (len(check.gaps) > 3)
        found.append(Want("meter", "The rest of the period", None, about + more, "list"))
    return sorted(found, key=lambda want: (-(want.cents or 0), want.title, want.kind))
