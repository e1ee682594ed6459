"""Lines that cut the same money in two ways, so that neither lies inside the other."""

import pandas as pd

from shadowbook.model.market_time import Grain, Span
from shadowbook.reconcile.invoices.awaited import joined
from shadowbook.reconcile.statement import added_up, is_run, overlapping, spans_of, within


def _stretched(lines: pd.DataFrame, which: "pd.Series[bool]", span: Span, why: str) -> pd.DataFrame:
    lines = lines.copy()
    lines.loc[which, ["grain", "start", "end"]] = [int(span.grain), span.start, span.end]
    lines.loc[which, "remark"] = why
    return lines


def _crossed(runs: list[Span]) -> Span | None:
    pairs = ((a, b) for a in runs for b in runs if a.start < b.start < a.end < b.end)
    return next((Span(a.start, b.end) for a, b in pairs), None)


def _overlapping_runs(lines: pd.DataFrame) -> pd.DataFrame:
    runs = lines[is_run(lines)]
    if not _crossed(spans_of(runs)):
        return lines
    for _, own in runs.groupby(["resource", "charge"]):
        while both := _crossed(spans_of(lines.loc[own.index])):
            at_an_end = (lines["start"] == both.start) | (lines["end"] == both.end)
            which = at_an_end & within(lines, both) & lines.index.isin(own.index)
            lines = _stretched(lines, which, both, "Lines whose days overlap are added up.")
    return lines


def _totals_by_other_periods(lines: pd.DataFrame) -> pd.DataFrame:
    """Weekly totals for all resources, say, beside monthly lines for each."""
    everyone = lines["resource"] == ""
    own = lines[~everyone & (lines["grain"] > Grain.HOUR)]
    for charge in lines["charge"][everyone].unique() if len(own) else ():
        parts = [c for c in own["charge"].unique() if set(c.split("+")) <= set(charge.split("+"))]
        for span in spans_of(own[own["charge"].isin(parts)]):
            totals = (lines["resource"] == "") & (lines["charge"] == charge)
            holds = (lines["start"] <= span.start) & (lines["end"] >= span.end)
            cutting = totals & overlapping(lines, span) & ~holds
            if not cutting.any():
                continue
            (wide,) = joined([span, *spans_of(lines[cutting])])
            finer = lines[(lines["resource"] == "") & within(lines, wide) & ~holds]
            is_whole = joined(s.padded(0, 0) for s in spans_of(finer)) == [wide]
            # Totals for only some of the days cannot be tied to anything.
            if is_whole and not (totals & holds).any():
                lines = _stretched(lines, cutting, wide, "Totals for shorter periods, added up.")
            else:
                lines = lines[~cutting]
    return lines


def untangled(lines: pd.DataFrame) -> pd.DataFrame:
    """The same money, in lines that each lie inside another or apart from it."""
    return added_up(_totals_by_other_periods(_overlapping_runs(lines)))
