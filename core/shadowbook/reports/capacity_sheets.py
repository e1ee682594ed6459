"""The workbook's capacity sheets."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from shadowbook.capacity import tables
from shadowbook.capacity.review import CapacityReview, review_capacity
from shadowbook.model.market_time import Span, clock
from shadowbook.reports.excel import (
    CLOCK,
    DAY,
    HOUR,
    MONEY,
    MONTH,
    NUMBER,
    Excel,
    Heading,
    dollars,
    local,
)
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.capacity.working import working_of
from shadowbook.settlement.ledger import Ledger
from shadowbook.terms.term import Term


def _spaced(format: str) -> str:
    """With room on its right, for a column that text follows."""
    return ";".join(f"{part}_W_W" for part in format.split(";"))


_SHARE, _PRICE = "0.0000", "0.00"
_DAY, _MONEY, _NUMBER = _spaced(DAY), _spaced(MONEY), _spaced(NUMBER)
_RESOURCE, _MONTH = Heading("Resource", width=20), Heading("Month", _spaced(MONTH))
_NOTE = Heading("Note", width=64)
_RULE = {"section": Heading("Section", width=16), "standing": Heading("Standing")}
_SALES = {
    "resource": _RESOURCE,
    "month": _MONTH,
    "locality": Heading("Locality", width=11),
    "icap_mw": Heading("ICAP (MW)", NUMBER),
    "factor": Heading("Factor", _SHARE, 10),
    "derating": Heading("Derating factor", _SHARE, 11),
    "ucap_mw": Heading("UCAP qualified (MW)", NUMBER, 14),
    "sold_mw": Heading("UCAP sold (MW)", NUMBER, 13),
    "obligation_mw": Heading("ICE, rounded (MW)", NUMBER, 14),
    "shortfall_mw": Heading("Shortfall (MW)", NUMBER, 13),
    "spot_price": Heading("Spot price ($/kW-month)", _PRICE, 15),
    "revenue": Heading("Capacity", _MONEY, 18, totalled=True),
    "deficiency": Heading("Capacity deficiency", _MONEY, 17, totalled=True),
    "note": Heading("Note", width=30),
    "bought_mw": Heading("Bought as cover (MW)", NUMBER, 13),
}
_DAYS = {
    "resource": _RESOURCE,
    "day": Heading("Day", _DAY, 15),
    "duty": Heading("Duty", width=22),
    **_RULE,
    "short_mw": Heading("Short (MW)", NUMBER),
    "cents": Heading("Most NYISO may charge (not invoiced)", _MONEY, 18, totalled=True),
    "working": Heading("Working", width=32),
    "note": Heading("What failed, and what would have cured it", width=52),
}
_EXPOSURES = {
    "resource": _RESOURCE,
    "month": _MONTH,
    "risk": Heading("Exposure", width=30),
    **_RULE,
    "cents": _DAYS["cents"],
    "note": _NOTE,
}
_SCR = {
    "resource": _RESOURCE,
    "month": _MONTH,
    "basis": Heading("Basis"),
    "acl_mw": Heading("ACL (MW)", NUMBER),
    "net_acl_mw": Heading("Net ACL (MW)", NUMBER),
    "verified_acl_mw": Heading("Verified ACL (MW)", NUMBER),
    "note": _NOTE,
}
_HOURS = (
    _RESOURCE,
    Heading("Hour beginning", _spaced(HOUR), 21),
    CLOCK,
    Heading("Duty", width=28),
    *(Heading(f"{name} (MW)", NUMBER) for name in ("Owed", "Covered", "Short")),
    *(Heading(f"{name} (MW)", _NUMBER) for name in ("Bid's limit", "Bilateral", "Declared out")),
    Heading("Counts toward the daily sanction", width=20),
)
_WORKING = (
    _RESOURCE,
    Heading("Figure", width=30),
    Heading("Term", width=38),
    Heading("Value", _spaced("#,##0.0#####"), 18),
    Heading("Unit", width=13),
    Heading("How it is worked out", width=70),
)


def _add(excel: Excel, title: str, table: pd.DataFrame, headings: dict[str, Heading]) -> None:
    def cells(name: str, heading: Heading) -> list[Any]:
        values = table[name].tolist()
        if name in ("day", "month"):
            return [local(time) for time in values]
        return [dollars(cents) for cents in values] if heading.format == _MONEY else values

    if len(table):
        columns = (cells(name, heading) for name, heading in headings.items())
        excel.table(title, list(headings.values()), zip(*columns, strict=True))


def _failed_hours(review: CapacityReview) -> Iterator[Sequence[Any]]:
    for finding in review.findings:
        checked = review.checks[finding.resource]
        held = checked.position
        for breach in finding.breaches:
            test = checked.tests[breach.duty]
            for n in np.searchsorted(checked.hours, breach.hours).tolist():
                arrays = (test.owed_mw, test.covered_mw, test.short_mw, held.day_ahead.limit_mw)
                figures = (float(mw[n]) for mw in (*arrays, held.bilateral_mw, held.outage_mw))
                hour, counts = checked.hours[n], test.counts[n] and not checked.under_sre_charge[n]
                yield (
                    finding.resource,
                    local(hour),
                    f"{clock(hour):%Z}",
                    breach.duty.title,
                    *figures,
                    "yes" if counts else "no",
                )


def _workings(review: CapacityReview) -> Iterator[Sequence[Any]]:
    figures: list[tuple[str, str, Term]] = [
        *((month.resource, "UCAP", month.qualified.ucap) for month in review.months),
        *((e.who, e.risk.title, e.amount.named("Amount", "$")) for e in review.exposures),
    ]
    for who, title, figure in figures:
        working = working_of(figure)
        for step in working.steps:
            yield who, title, step.name, step.number, step.unit, step.how
        for text, section, standing in working.provisions:
            yield (
                who,
                title,
                f"Rule ({standing})",
                None,
                "",
                f"{text} ({section})" if section else text,
            )


def add_capacity_sheets(
    excel: Excel, ledger: Ledger, span: Span, today: date | None = None
) -> None:
    """Adds nothing if the period has no sales, and no sheet that would be empty."""
    review = review_capacity(Market(ledger.records, ledger.settings), span, today=today)
    if not review.months and not review.gaps:
        return
    sales = tables.month_table(review.months)
    known = set(sales["resource"])
    strangers = [
        {"resource": gap.resource, "month": gap.month.start, "note": str(gap)}
        for gap in review.gaps
        if gap.resource not in known
    ]
    if strangers:
        sales = pd.DataFrame([*sales.to_dict("records"), *strangers], columns=sales.columns)
    _add(excel, "Capacity sales", sales, _SALES)
    _add(excel, "Capacity sanctions", tables.finding_table(review), _DAYS)
    if any(finding.breaches for finding in review.findings):
        excel.table("Capacity hours short", _HOURS, _failed_hours(review))
    _add(excel, "Capacity exposure", tables.exposure_table(review), _EXPOSURES)
    _add(excel, "Capacity SCR loads", tables.scr_table(review), _SCR)
    excel.table("Capacity working", _WORKING, _workings(review))
