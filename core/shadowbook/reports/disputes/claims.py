"""What may be claimed for a finding: never more than the range of our own figure allows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span, clock
from shadowbook.model.resource import Resource
from shadowbook.model.words import count, listed
from shadowbook.reconcile.certainty.leaning import leaning_range
from shadowbook.reconcile.findings import Finding
from shadowbook.reconcile.statement import period_texts
from shadowbook.reconcile.statuses import LEANING
from shadowbook.rules.catalogue import Charge, all_charges, title_of

#: A finding in more parts than this is given by resource alone, and then as one.
_MOST_PARTS = 6
#: More scattered hours than this are counted, and not named.
_MOST_HOURS = 4


def charges_in(rows: pd.DataFrame) -> list[Charge]:
    names = {name for joined in rows["charge"].unique() for name in joined.split("+")}
    return [charge for name, charge in all_charges().items() if name in names]


def cited(charge: Charge) -> str:
    return charge.section.replace("Att. ", "MST Att. ")


@dataclass(frozen=True)
class Part:
    """A finding's lines of one resource and charge, in NYISO's terms. Amounts are cents."""

    resource: str
    ptids: str
    charges: str
    sections: str
    period: str
    billed: int
    #: None where we ask a question, and claim no amount.
    expected: int | None

    @property
    def difference(self) -> int | None:
        return None if self.expected is None else self.expected - self.billed


def _period(rows: pd.DataFrame) -> str:
    whole = Span(int(rows["start"].min()), int(rows["end"].max()))
    days, number = whole.padded(0, 0), rows["start"].nunique()
    if (rows["grain"] > Grain.HOUR).any():
        return period_texts(rows[:1], spoken=True)[0] if number == 1 else days.title
    is_run = number == len(whole.hours())
    if len(days.days()) > 1 or not (is_run or number <= _MOST_HOURS):
        return f"{days.title}\n{count(number, 'hour')}"
    *others, last = map(clock, np.unique(rows["start"]).tolist())
    named = [
        f"{hour:%H}" + f" {hour:%Z}" * (hour.tzname() != last.tzname())
        for hour in (*(others[:1] if is_run else others), last)
    ]
    return f"{days.title}\nHB {listed(named, 'to' if is_run else 'and')} {last:%Z}"


def _part(rows: pd.DataFrame, resources: dict[str, Resource]) -> Part:
    names = rows["resource"].unique()
    types = {kind for charge in charges_in(rows) for kind in charge.types}
    # A line that names no resource is the sum of all that have its charge.
    owners = (r for r in resources.values() if r.name in names or ("" in names and r.type in types))
    ptids = {str(owner.ptid): None for owner in owners}
    expected = rows["expected"].sum(skipna=False)
    return Part(
        listed((name or "All resources" for name in names), most=3),
        f"PTID {listed(ptids, most=3)}" * bool(ptids),
        listed(map(title_of, rows["charge"].unique()), most=3),
        "; ".join([*dict.fromkeys(map(cited, charges_in(rows)))][:4]),
        _period(rows),
        int(rows["billed"].sum()),
        None if np.isnan(expected) else int(expected),
    )


@dataclass(frozen=True, eq=False)
class Claim:
    finding: Finding
    resources: dict[str, Resource]

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The finding's, with `expected`: amounts that add up to the near end of its range.

        They are NaN if the billed total lies inside that range.
        """
        rows = self.finding.rows
        billed, shadow = rows["billed"].sum(), rows["shadow"].to_numpy()
        low, high = (rows[end].sum(skipna=False) for end in ("low", "high"))
        if self.finding.cause == LEANING:
            low, high = leaning_range(rows)
        if low == high:
            return rows.assign(expected=shadow)
        if not (billed < low or billed > high):
            return rows.assign(expected=np.nan)
        end, total = ("low", low) if billed < low else ("high", high)
        room = np.cumsum(np.abs(rows[end].to_numpy() - shadow))
        moved = np.rint(room * (total - shadow.sum()) / (room[-1] or 1))
        return rows.assign(expected=shadow + np.diff(moved, prepend=0))

    @property
    def is_question(self) -> bool:
        return bool(self.rows["expected"].isna().any())

    @property
    def is_ranged(self) -> bool:
        return bool((self.rows["low"] < self.rows["high"]).any())

    @property
    def cents(self) -> int:
        """What we ask to be paid; negative where we were paid too much."""
        return sum(part.difference or 0 for part in self.parts)

    @cached_property
    def parts(self) -> list[Part]:
        for keys in (["resource", "charge"], ["resource"]):
            if len(groups := self.rows.groupby(keys, sort=False)) <= _MOST_PARTS:
                return [_part(rows, self.resources) for _, rows in groups]
        return [_part(self.rows, self.resources)]
