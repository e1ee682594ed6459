"""The capacity check as data frames, shared by the window, the workbook and the command line.

Money is in whole cents, and NaN is a figure that is not known.
"""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import pandas as pd

from shadowbook.capacity.deadlines import Deadline
from shadowbook.capacity.months import SellerMonth, SpotEstimate, capability_year
from shadowbook.capacity.review import CapacityReview
from shadowbook.model.market_time import Span, midnight
from shadowbook.model.words import sentence
from shadowbook.rules.capacity.demand_curve import PARENTS, Clearing
from shadowbook.rules.capacity.working import estimates_in, lacking, missing_note, value


def _frame(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=columns.split())


def sanction_table(review: CapacityReview) -> pd.DataFrame:
    """The columns of `shadowbook capacity --csv`, with the sanction in cents.

    A gap that no day's row names gets a row of its own, so that it never reads as compliant.
    """
    at_risk = [finding for finding in review.findings if finding.is_at_risk]
    rows = [(f.resource, str(f.day), f.short_mw, f.cents, f.note) for f in at_risk]
    named = {lack for finding in at_risk for lack in finding.lacks}
    for gap in review.gaps:
        if not named.issuperset(gap.lacks):
            day = max(gap.month.first_day, review.span.first_day)
            rows.append((gap.resource, str(day), math.nan, math.nan, missing_note(gap.lacks)))
    rows.sort(key=lambda row: (row[0].casefold(), row[1]))
    return _frame("resource day short_mw sanction note", rows)


def finding_table(review: CapacityReview) -> pd.DataFrame:
    """One row for each resource and day, with the hour to open first."""
    return _frame(
        "resource day hour duty section standing short_mw cents working note",
        (
            (
                finding.resource,
                midnight(finding.day),
                first.worst_hour if first else midnight(finding.day),
                first.duty.title if first else "Cannot be checked",
                first.duty.section if first else "",
                str(first.duty.standing) if first else "",
                finding.short_mw or (first.short_mw if first else math.nan),
                finding.cents,
                finding.working,
                finding.note,
            )
            for finding in review.findings
            for first in [next(iter(finding.breaches), None)]
        ),
    )


def exposure_table(review: CapacityReview) -> pd.DataFrame:
    return _frame(
        "resource month risk section standing cents note figure",
        (
            (
                e.who,
                e.month.start,
                e.risk.title,
                e.risk.section,
                str(e.risk.standing),
                e.cents,
                e.note,
                e.amount,
            )
            for e in review.exposures
        ),
    )


def month_table(months: Iterable[SellerMonth]) -> pd.DataFrame:
    return _frame(
        "resource month locality icap_mw factor derating ucap_mw sold_mw obligation_mw "
        "shortfall_mw spot_price revenue deficiency note bought_mw fuel_short_mw figure",
        (
            (
                m.resource,
                m.month.start,
                m.locality,
                value(m.qualified.icap),
                value(m.qualified.factor),
                value(m.qualified.derating),
                m.ucap_mw,
                m.sold_mw,
                m.obligation_mw,
                m.shortfall_mw,
                m.spot_price,
                m.revenue_cents,
                m.deficiency_cents,
                m.note,
                m.bought_mw,
                m.fuel_short_mw,
                m.qualified.ucap,
            )
            for m in months
        ),
    )


def year_totals(months: pd.DataFrame, month: Span) -> pd.DataFrame:
    """From `month_table`: UCAP qualified and sold in each month of a Capability Year.

    A total is NaN if any of its parts is not known.
    """
    inside = months[months["month"].isin([each.start for each in capability_year(month)])]
    sums = inside.groupby("month")[["ucap_mw", "sold_mw"]].sum(skipna=False)
    return sums.reset_index()


def scr_table(review: CapacityReview) -> pd.DataFrame:
    rows = []
    for scr in review.scr:
        loads = [scr.net_acl, *([] if scr.verified_acl is None else [scr.verified_acl])]
        estimates = (sentence(text) for load in loads for text in estimates_in(load))
        note = " ".join(filter(None, (missing_note(lacking(*loads)), *scr.faults, *estimates)))
        verified = math.nan if scr.verified_acl is None else value(scr.verified_acl)
        figures = (value(scr.acl), value(scr.net_acl), verified)
        rows.append((scr.resource, scr.month.start, scr.basis, *figures, note))
    return _frame("resource month basis acl_mw net_acl_mw verified_acl_mw note", rows)


def clearing_table(estimate: SpotEstimate) -> pd.DataFrame:
    return _frame(
        "locality requirement_mw zero_mw reference_price supply_mw price posted_price note figure",
        (
            (
                name,
                value(c.curve.requirement_mw),
                value(c.curve.zero_mw),
                value(c.curve.reference_price),
                c.supply_mw,
                value(c.price),
                estimate.posted.get(name, math.nan),
                _clearing_note(name, c),
                c.price,
            )
            for name, c in estimate.cleared.items()
        ),
    )


def _clearing_note(name: str, clearing: Clearing) -> str:
    if clearing.set_by_parent:
        return f"It clears at the {PARENTS[name]} price, which is above its own curve's."
    lacks, own = lacking(clearing.price), value(clearing.own_price)
    return f"{f'At least ${own:.2f}. ' if lacks and own == own else ''}{missing_note(lacks)}"


def offer_table(estimate: SpotEstimate) -> pd.DataFrame:
    return _frame(
        "resource locality mw price cents note",
        (
            (o.resource, o.locality, o.mw, o.price, o.cents, missing_note(o.lacks))
            for o in estimate.offers
        ),
    )


def deadline_table(deadlines: Iterable[Deadline], today: date) -> pd.DataFrame:
    return _frame(
        "day days_left what who source standing",
        (
            (midnight(d.day), (d.day - today).days, d.what, d.who, d.source, str(d.standing))
            for d in deadlines
        ),
    )
