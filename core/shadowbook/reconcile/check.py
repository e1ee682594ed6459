"""The invoice check: is it right, and if not, by how much, where and why?"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import cents_of, money
from shadowbook.model.progress import Progress, portion, silent
from shadowbook.model.words import count, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.causes import with_causes
from shadowbook.reconcile.matching import match
from shadowbook.reconcile.statement import Labels, billed_lines, versions_in
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.coverage import coverage_notes
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import ESTIMATED, inside, lines_frame


def _in_order(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sorted, with charges in the order of an invoice."""
    if "charge" not in by:
        return rows.sort_values(by)
    order = {name: n for n, name in enumerate(all_charges())}
    keys = [key for name in by for key in (["order", name] if name == "charge" else [name])]
    return rows.assign(order=rows["charge"].map(order)).sort_values(keys).drop(columns="order")


@dataclass(frozen=True)
class Totals:
    """Whole cents. The last three add each line's size, whatever its sign."""

    #: What we worked out, with the lines that are taken as billed or cannot be computed as billed.
    shadow: int
    billed: int
    difference: int
    underpaid: int
    overpaid: int
    checked: int
    as_billed: int
    not_computable: int


@dataclass(frozen=True)
class Check:
    span: Span
    #: None when there is no statement yet, and the figures are an estimate.
    version: float | None
    versions: list[float]
    tolerance: int
    #: One row for each line compared, matches included. Amounts are cents.
    rows: pd.DataFrame
    #: Our own lines.
    lines: pd.DataFrame
    #: The statement's totals, each beside the sum of its own detail.
    tie_outs: pd.DataFrame
    #: What is missing, each with the resource that it concerns, if one. It is never clean with any.
    gaps: list[tuple[str, str]]
    #: What a reader should know, although it stops nothing.
    caveats: list[tuple[str, str]]
    #: The statement's labels that have no map yet.
    unmapped: list[str]

    def of_resource(self, name: str) -> "Check":
        return replace(
            self,
            rows=self.rows[self.rows["resource"] == name],
            lines=self.lines[self.lines["resource"] == name],
            tie_outs=self.tie_outs[self.tie_outs["resource"] == name],
            gaps=[gap for gap in self.gaps if gap[0] in ("", name)],
            caveats=[caveat for caveat in self.caveats if caveat[0] in ("", name)],
        )

    def having(self, *statuses: str) -> pd.DataFrame:
        return self.rows[self.rows["status"].isin(statuses)]

    def summed(self, by: list[str], rows: pd.DataFrame | None = None) -> pd.DataFrame:
        """Shadow, billed and difference by these columns, with counts of the lines to look at.

        A line that we cannot compute counts in the shadow at its billed amount, so that the three
        columns tie. A sum of nothing is NaN.
        """
        rows = self.rows if rows is None else rows
        groups = rows.assign(
            shadow=rows["shadow"].fillna(rows["billed"]),
            differing=rows["status"].isin(status.DIFFERENCES),
            incomplete=rows["status"] == status.INCOMPLETE,
            as_billed=rows["status"] == status.AS_BILLED,
            lines=1,
        ).groupby(by, sort=False)
        counts = ["differing", "incomplete", "as_billed", "lines"]
        sums = groups[["shadow", "billed", "difference", *counts]].sum(min_count=1).reset_index()
        return _in_order(sums, by)

    @cached_property
    def totals(self) -> Totals:
        rows, wrong = self.rows, self.having(*status.DIFFERENCES)["difference"]

        def size(*statuses: str) -> int:
            return int(self.having(*statuses)["billed"].abs().sum())

        shadow = rows["shadow"].fillna(rows["billed"]).sum()
        if self.version is None:
            shadow = self.lines["cents"].sum()
        return Totals(
            int(shadow),
            int(rows["billed"].sum()),
            int(rows["difference"].sum()),
            int(wrong[wrong > 0].sum()),
            int(-wrong[wrong < 0].sum()),
            size(status.MATCH, *status.DIFFERENCES),
            size(status.AS_BILLED),
            size(status.INCOMPLETE),
        )

    @property
    def is_clean(self) -> bool:
        """Whether there is a statement, nothing differs and nothing is missing."""
        open_ = self.having(*status.DIFFERENCES, status.INCOMPLETE)
        return self.version is not None and not len(open_) and not self.gaps

    @property
    def verdict(self) -> str:
        """The answer, in a sentence or two."""
        totals, wrong = self.totals, len(self.having(*status.DIFFERENCES))
        incomplete = len(self.having(status.INCOMPLETE))
        lacking = f" {count(incomplete, 'line')} could not be computed." if incomplete else ""
        if self.version is None:
            if not len(self.lines):
                return "There is nothing to settle in this period yet."
            return f"No statement yet. Our estimate is {money(totals.shadow)}.{lacking}"
        if wrong:
            sides = [(totals.underpaid, "too little"), (totals.overpaid, "too much")]
            paid = listed(f"{money(cents)} {words}" for cents, words in sides if cents)
            absent = set(self.having(status.NOT_BILLED)["charge"]) - set(
                self.rows["charge"][self.rows["billed"].notna()]
            )
            if absent and self.unmapped:
                lacking += (
                    " Map its labels first: they may stand for the charges that seem not billed."
                )
            return f"The invoice differs on {count(wrong, 'line')}: it pays {paid}.{lacking}"
        if not self.is_clean:
            return f"Nothing differs so far, but the check is incomplete.{lacking}"
        if not totals.checked and totals.as_billed:
            return f"Nothing could be checked: all {money(totals.as_billed)} is taken as billed."
        rest = f" Another {money(totals.as_billed)} is taken as billed." if totals.as_billed else ""
        return f"The invoice matches on all {money(totals.checked)} that we can check.{rest}"


def compare(
    ledger: Ledger, span: Span, version: float | None, progress: Progress = silent
) -> Check:
    """The check without its causes. `version` None is the latest."""
    month, records = span.months()[0], ledger.records
    versions = versions_in(records, span)
    if version is not None and version not in versions:
        held = listed(f"{v:.1f}" for v in versions) or "none"
        raise ShadowbookError(
            f"There is no statement version {version:.1f} for {span}. The book has: {held}."
        )
    version = versions[-1] if version is None and versions else version
    lines = ledger.lines(month, progress)
    tolerance = cents_of(ledger.settings.number("match_tolerance", span.first_day))
    billed = billed_lines(records, month, -1.0 if version is None else version)
    with_zeros = lines_frame(ledger.settled(month).values(), zeros=True)
    matched = match(with_zeros, billed)
    every = status.with_statuses(matched, with_zeros, ledger, month, tolerance, version is not None)
    rows = every[inside(every, span)]
    rows = rows[rows["billed"].notna() | (rows["shadow"] != 0)]  # neither side has an amount
    rows = _in_order(rows, ["resource", "charge", "start"])
    lines = lines[inside(lines, span)]
    metered = rows["charge"].isin([c.name for c in all_charges().values() if c.needs_data])
    gaps, caveats = coverage_notes(ledger, span, set(rows["resource"][metered].unique()))
    in_span = matched.row_of_line[(with_zeros["cents"] != 0).to_numpy()][lines.index]
    covering = every.iloc[np.unique(in_span)]
    if (covering["grain"] > span.grain).any():
        gaps.append(
            ("", "The statement bills some of this period in longer lines. Check the month.")
        )
    labels = Labels(records)
    if unmapped := [text for text in rows["label"].unique() if text and not labels.is_mapped(text)]:
        caveats.append(("", f"Labels with no map are taken as billed: {listed(unmapped, most=5)}."))
    if estimated := int(lines["note"].str.startswith(ESTIMATED).sum()):
        caveats.append(("", f"Estimates stand in for absent inputs on {count(estimated, 'line')}."))
    ties = matched.totals[inside(matched.totals, span)]
    return Check(span, version, versions, tolerance, rows, lines, ties, gaps, caveats, unmapped)


def check_invoice(
    ledger: Ledger, span: Span, version: float | None, progress: Progress = silent
) -> Check:
    check = compare(ledger, span, version, portion(progress, 0, 0.8))
    rows = with_causes(
        check.rows, ledger, span.months()[0], check.tolerance, portion(progress, 0.8, 1)
    )
    return replace(check, rows=rows)
