"""The invoice check: is it right, and if not, by how much, where and why?"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.model.certainty import Evidence
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import cents_of
from shadowbook.model.running.progress import Progress, portion, silent
from shadowbook.model.words import count, listed
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.grouping import Followed, grouped
from shadowbook.reconcile.answer.sums import in_order, summed, unchecked
from shadowbook.reconcile.answer.totals import Totals, totals_of
from shadowbook.reconcile.answer.verdict import estimate_in_words, verdict_in_words
from shadowbook.reconcile.causes import with_causes
from shadowbook.reconcile.certainty.missing_events import Denial, with_missing_events
from shadowbook.reconcile.certainty.price_notices import in_a_sentence, price_notices
from shadowbook.reconcile.judging import Judged, judged
from shadowbook.reconcile.statement import Labels, overlapping, versions_in, within
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.coverage import coverage_notes
from shadowbook.settlement.ledger import Ledger
from shadowbook.settlement.settled import ESTIMATED, inside

#: The resource that it concerns, or blank, and a sentence.
Note = tuple[str, str]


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
    #: What is missing. It is never clean with any.
    gaps: list[Note]
    #: What a reader should know of its data, although it stops nothing.
    remarks: list[Note]
    #: The statement's labels that have no map yet.
    unmapped: list[str]
    #: Findings under this many cents are folded into one.
    threshold: int = 0
    #: The resources that have neither dispatch nor telemetry.
    hourly_only: frozenset[str] = frozenset()
    #: What the statement shows about each resource's own records.
    evidence: Mapping[str, Evidence] = field(default_factory=dict, repr=False)
    followed: frozenset[Followed] = frozenset()
    #: For a period of several months, the check of each.
    parts: tuple["Check", ...] = field(default=(), repr=False)

    def of_resource(self, name: str) -> "Check":
        rows = self.rows[self.rows["resource"] == name]
        return replace(
            self,
            rows=rows,
            lines=self.lines[self.lines["resource"] == name],
            tie_outs=self.tie_outs[self.tie_outs["resource"] == name],
            gaps=[gap for gap in self.gaps if gap[0] in ("", name)],
            remarks=[remark for remark in self.remarks if remark[0] in ("", name)],
            unmapped=[label for label in self.unmapped if (rows["label"] == label).any()],
            parts=tuple(part.of_resource(name) for part in self.parts),
        )

    def having(self, *statuses: str) -> pd.DataFrame:
        return self.rows[self.rows["status"].isin(statuses)]

    def summed(self, by: list[str], rows: pd.DataFrame | None = None) -> pd.DataFrame:
        """By these columns: shadow + unchecked − billed = difference, with counts of lines."""
        return summed(self.rows if rows is None else rows, by)

    @cached_property
    def unchecked(self) -> pd.DataFrame:
        """What could not be computed, once for each charge: lines, billed and note."""
        return unchecked(self.having(status.INCOMPLETE), ["charge"])

    @cached_property
    def differing(self) -> pd.DataFrame:
        """The rows that differ, each with the number of its `finding`."""
        if not self.parts:
            return grouped(self.rows, self.threshold, self.followed)
        each = [part.differing for part in self.parts]
        return pd.concat(d.assign(finding=d["finding"] * len(each) + n) for n, d in enumerate(each))

    @cached_property
    def totals(self) -> Totals:
        estimate = int(self.lines["cents"].sum()) if self.version is None else None
        return totals_of(self.rows, self.differing, estimate)

    @property
    def caveats(self) -> list[Note]:
        """What a reader should know, although it stops nothing."""
        caveats = list(self.remarks)
        if self.unmapped:
            labels = listed(self.unmapped, most=5)
            caveats.append(("", f"Labels with no map are taken as billed: {labels}."))
        if estimated := int(self.lines["note"].str.startswith(ESTIMATED).sum()):
            lines = count(estimated, "line")
            caveats.append(("", f"Estimates stand in for absent inputs on {lines}."))
        return caveats

    @cached_property
    def is_clean(self) -> bool:
        """Whether there is a statement, nothing differs and nothing is missing."""
        open_ = self.having(*status.DIFFERENCES, status.INCOMPLETE)
        is_invoiced = self.version is not None and (self.rows["status"] != status.ESTIMATE).any()
        is_empty = self.version is not None and not len(self.rows)
        return bool(is_invoiced or is_empty) and not len(open_) and not self.gaps

    @cached_property
    def verdict(self) -> str:
        """The answer, in a sentence or two."""
        if self.version is not None:
            return verdict_in_words(
                self.rows, self.totals, clean=self.is_clean, unmapped=bool(self.unmapped)
            )
        if not len(self.lines):
            return "There is nothing to settle in this period yet."
        return estimate_in_words(self.rows, self.totals)


def _version(ledger: Ledger, span: Span, version: float | None) -> tuple[float | None, list[float]]:
    versions = versions_in(ledger.records, span)
    if version is not None and version not in versions:
        held = listed(f"{v:.1f}" for v in versions) or "none"
        raise ShadowbookError(
            f"There is no statement version {version:.1f} for {span}. The book has: {held}."
        )
    return (versions[-1] if version is None and versions else version), versions


def _cut(month: Judged, span: Span, version: float | None, versions: list[float]) -> Check:
    """The part of a judged month that lies in this span."""
    ledger, every = month.ledger, month.rows
    has_amount = every["billed"].notna() | (every["shadow"] != 0)
    rows = in_order(every[has_amount & within(every, span)], ["resource", "charge", "start"])
    lines = month.lines[(month.lines["cents"] != 0).to_numpy() & inside(month.lines, span)]
    metered = rows["charge"].isin([c.name for c in all_charges().values() if c.needs_data])
    gaps, remarks = coverage_notes(ledger, span, set(rows["resource"][metered].unique()))
    is_covering = np.bincount(month.matched.row_of_line[lines.index], minlength=len(every)) > 0
    covering = every[["start", "end", "awaited"]][is_covering]
    if (overlapping(covering, span) & ~within(covering, span) & ~covering["awaited"]).any():
        gaps.append(
            ("", "The statement bills some of this period in longer lines. Check the month.")
        )
    gaps += [("", gap) for gap in month.matched.gaps if span.grain == span.months()[0].grain]
    remarks += [(each.resource, each.words) for each in month.readings if each.stray]
    remarks += [("", remark) for remark in month.matched.remarks]
    if notices := price_notices(ledger, span):
        remarks.append(("", in_a_sentence(notices)))
    labels, settled = Labels(ledger.records), ledger.settled(span.months()[0])
    named = [text for text in rows["label"].unique() if text]
    rows = rows.assign(is_suggested=rows["label"].isin([*filter(labels.is_suggested, named)]))
    return Check(
        span,
        version,
        versions,
        month.tolerance,
        rows,
        lines,
        month.matched.totals[within(month.matched.totals, span)],
        gaps,
        remarks,
        [text for text in named if not labels.is_mapped(text)],
        cents_of(ledger.settings.number("finding_threshold", span.first_day)),
        frozenset(
            name
            for name, one in settled.items()
            if not any(one.coverage["dispatch"]) and not any(one.coverage["telemetry"])
        ),
        month.evidence,
    )


def _compared(
    ledger: Ledger, span: Span, version: float | None, progress: Progress
) -> tuple[Check, Judged]:
    version, versions = _version(ledger, span, version)
    ledger.settled(month := span.months()[0], progress)
    whole = judged(ledger, month, version)
    return _cut(whole, span, version, versions), whole


def compare(
    ledger: Ledger, span: Span, version: float | None, progress: Progress = silent
) -> Check:
    """The check of a month or a part of one, without its causes. `version` None is the latest."""
    return _compared(ledger, span, version, progress)[0]


def check_invoice(
    ledger: Ledger,
    span: Span,
    version: float | None,
    progress: Progress = silent,
    denied: Collection[Denial] = (),
    keep_compared: Callable[[Check], object] = lambda _: None,
) -> Check:
    """`keep_compared` is given what `compare` would return, which is worked out on the way."""
    check, whole = _compared(ledger, span, version, portion(progress, 0, 0.7))
    keep_compared(check)
    known = (whole.ledger, span.months()[0], check.tolerance)
    rows = with_causes(check.rows, *known, portion(progress, 0.7, 0.85))
    rows = with_missing_events(rows, *known, denied, portion(progress, 0.85, 1))
    return replace(check, rows=rows)


def joined(span: Span, parts: list[Check]) -> Check:
    """One check of several months, each against its own statement."""
    stated = [part.version for part in parts if part.version is not None]

    def frames(name: str) -> pd.DataFrame:
        each: list[pd.DataFrame] = [getattr(part, name) for part in parts]
        return pd.concat(each, ignore_index=True)

    def dated(notes: list[Note], part: Check) -> list[Note]:
        return [(whose, f"{part.span.title}: {text}") for whose, text in notes]

    unbilled = [p.span.title for p in parts if stated and p.version is None and len(p.lines)]
    return replace(
        parts[-1],
        span=span,
        version=max(stated, default=None),
        versions=sorted({version for part in parts for version in part.versions}),
        rows=in_order(frames("rows"), ["resource", "charge", "start"]),
        lines=frames("lines"),
        tie_outs=frames("tie_outs"),
        gaps=[gap for part in parts for gap in dated(part.gaps, part)]
        + [("", f"No statement yet for {title}.") for title in unbilled],
        remarks=[remark for part in parts for remark in dated(part.remarks, part)],
        unmapped=list(dict.fromkeys(label for part in parts for label in part.unmapped)),
        hourly_only=frozenset.intersection(*(part.hourly_only for part in parts)),
        parts=tuple(parts),
    )
