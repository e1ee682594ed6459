"""What has been billed for a month, by every invoice so far, beside our own lines."""

from dataclasses import replace
from functools import cache, cached_property, lru_cache

import numpy as np
import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.model.money import cents_of
from shadowbook.reconcile.invoices.adjustments import with_adjustments
from shadowbook.reconcile.invoices.awaited import awaited_days, is_awaited
from shadowbook.reconcile.invoices.crossing import cut_to_month
from shadowbook.reconcile.invoices.overlaps import untangled
from shadowbook.reconcile.invoices.standing import Issue, in_order, repeats, standing
from shadowbook.reconcile.matching import PLAIN_ROW, Matched, match
from shadowbook.reconcile.statement import KEY, added_up, lifted, statement_lines, within
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import lines_frame

_IN_PARTS = "This monthly charge is billed in parts, and the month is not all invoiced yet."


class Billing:
    """A month's invoices. A `turn` is a place in `issues`: the month as it stood after that one."""

    def __init__(self, ledger: Ledger, month: Span) -> None:
        self._ledger, self.month = ledger, month
        self._tolerance = cents_of(ledger.settings.number("match_tolerance", month.first_day))
        self.lines, self.issues = in_order(statement_lines(ledger.records, month))
        self._billed = lru_cache(maxsize=1)(self._work_out)

    def turn_of(self, version: float | None) -> int:
        """The last of this version. None is before any."""
        return sum(version is not None and i.version <= version for i in self.issues) - 1

    @cached_property
    def repeats(self) -> dict[Issue, str]:
        """For each invoice that bills another's lines again, a sentence that says so."""
        return repeats(self.lines)

    def _standing(self, turn: int) -> pd.DataFrame:
        lines = standing(self.lines[self.lines["turn"] <= turn])
        return lines.assign(**{k: v for k, v in PLAIN_ROW.items() if k not in lines})

    def _uncut(self, turn: int) -> pd.DataFrame:
        lines = self._standing(turn)
        return added_up(lines[within(lines, self.month)], [*KEY, "is_adjustment"])

    def _work_out(self, turn: int) -> tuple[pd.DataFrame, pd.DataFrame, list[Span]]:
        """The lines, the adjustments to them, and the days that are awaited."""
        lines = self._standing(turn)
        awaited = awaited_days(lines, self.month)

        @cache
        def uncut_lines_of(month: Span) -> pd.DataFrame:
            other = self if month == self.month else Billing(self._ledger, month)
            return other._uncut(turn if other is self else len(other.issues))

        lines = cut_to_month(lines, self._ledger, self.month, uncut_lines_of, self._tolerance)
        if awaited:
            in_parts = (lines["finest"] == Grain.MONTH) & (lines["grain"] < Grain.MONTH)
            lines = lines.assign(doubt=lines["doubt"].mask(in_parts, _IN_PARTS))
        lines = lifted(lines, lines["finest"])
        stated = added_up(lines[~lines["is_adjustment"]]).reset_index(drop=True)
        adjustments = lines[lines["is_adjustment"]]
        return _net_of(untangled(stated).reset_index(drop=True), adjustments), adjustments, awaited

    def matched(self, turn: int, ours: pd.DataFrame) -> Matched:
        stated, adjustments, awaited = self._billed(turn)
        matched = match(ours, stated, awaited)
        rows = matched.rows.assign(awaited=is_awaited(matched.rows, awaited))
        gaps = [
            f"No invoice on file covers {span.title}."
            for span in awaited
            if span.end < self.month.end and (within(rows, span) & (rows["shadow"] != 0)).any()
        ]
        matched = replace(matched, rows=rows, awaited=awaited, gaps=gaps)
        if remarks := [self.repeats[i] for i in self.issues[: turn + 1] if i in self.repeats]:
            matched = replace(matched, remarks=remarks)
        return with_adjustments(matched, adjustments, ours, self._tolerance)

    def net_lines(self, turn: int) -> pd.DataFrame:
        """KEY and `billed`, in which each dollar stands once: a total is less its own detail."""
        stated, adjustments, _ = self._billed(turn)
        parts = [match(lines_frame([]), stated).rows, adjustments]
        return pd.concat([part[[*KEY, "billed"]] for part in parts], ignore_index=True)

    @cached_property
    def added_by_each(self) -> dict[Issue, pd.DataFrame]:
        """resource, charge and `billed`: what each issue added to the month."""
        added, before = {}, None
        for turn, issue in enumerate(self.issues):
            after = self.net_lines(turn).groupby(["resource", "charge"])["billed"].sum()
            change = after if before is None else after.sub(before, fill_value=0)
            added[issue], before = change[change != 0].reset_index(), after
        return added


def _net_of(stated: pd.DataFrame, adjustments: pd.DataFrame) -> pd.DataFrame:
    """A total may count the adjustments under it. They are then taken out, to be added once."""
    if not len(adjustments):
        return stated
    billed = stated["billed"].to_numpy(copy=True)
    names = set("+".join(adjustments["charge"].unique()).split("+"))
    joint = [text for text in stated["charge"].unique() if "+" in text]
    near = stated[stated["charge"].isin([*names, *joint, *"+".join(joint).split("+")])]
    totals = match(lines_frame([]), near).totals
    for n, total in totals[totals["billed"] != totals["detail"]].iterrows():
        under = adjustments[
            within(adjustments, Span(total["start"], total["end"]))
            & ((adjustments["resource"] == total["resource"]) | (not total["resource"]))
            & adjustments["charge"].isin([total["charge"], *total["charge"].split("+")])
        ]
        if total["billed"] - total["detail"] in np.cumsum(
            under.sort_values("turn")["billed"].to_numpy()
        ):
            billed[near.index[n]] = total["detail"]  # type: ignore[call-overload]
    return stated.assign(billed=billed)
