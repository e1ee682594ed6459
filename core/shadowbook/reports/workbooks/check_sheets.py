"""The sheets of a check: its findings, its differences, what was not checked, and its sums."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from shadowbook.model.market_time import Span, clock
from shadowbook.model.words import count
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.answer.sums import unchecked
from shadowbook.reconcile.causes import CAUSE_TITLES
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.excel import CLOCK, HOUR, MONEY, WHOLE, Excel, Heading, dollars, local
from shadowbook.reports.tables import full_notes
from shadowbook.rules.catalogue import all_charges, title_of

RESOURCE, CHARGE = Heading("Resource", width=20), Heading("Charge", width=35)
RANGE = (Heading("Low", MONEY, 13), Heading("High", MONEY, 13))
_SUMS = {
    "shadow": Heading("Shadow", MONEY, 16, totalled=True),
    "billed": Heading("Billed", MONEY, 16, totalled=True),
    "difference": Heading("Difference", MONEY, 14, totalled=True),
    "unchecked": Heading("Billed, not checked", MONEY, 15, totalled=True),
    "awaited": Heading("Not invoiced yet", MONEY, 16, totalled=True),
}
FINDINGS = (
    Heading("Finding", width=70),
    Heading("Amount", MONEY, 14),
    Heading("Lines", WHOLE),
    Heading("Cause", width=18),
    Heading("State", width=11),
    Heading("Note", width=28),
)
_COMPARED = ("shadow", "billed", "difference")


def bounds(low: float, high: float) -> tuple[float | None, float | None]:
    """The cells of RANGE, which are blank for an exact amount."""
    return (dollars(low), dollars(high)) if low < high else (None, None)


def sum_headings(sums: pd.DataFrame) -> dict[str, Heading]:
    """Those of `Check.summed` that hold anything."""
    return {n: heading for n, heading in _SUMS.items() if n == "shadow" or sums[n].notna().any()}


def _findings(excel: Excel, findings: list[Finding]) -> None:
    rows = (
        (f.sentence, dollars(f.cents), len(f.rows), CAUSE_TITLES[f.cause], f.state_title, f.note)
        for f in findings
    )
    excel.table("Findings", FINDINGS, rows)


def add_lines(
    excel: Excel, title: str, rows: pd.DataFrame, more: Mapping[Heading, Sequence[object]] = {}
) -> None:
    """`more` has further columns, each with a value for every row."""
    is_ranged = bool((rows["low"] < rows["high"]).any())
    headings = (
        RESOURCE,
        Heading("Charge", width=26),
        Heading("Period beginning", HOUR),
        CLOCK,
        Heading("Length", width=9),
        *(Heading(name.title(), MONEY, 14, totalled=True) for name in _COMPARED),
        Heading("Status", width=13),
        Heading("Cause", width=17),
        Heading("Note", width=34),
        *RANGE * is_ranged,
        *more,
    )

    def cells() -> Iterator[tuple[object, ...]]:
        for n, row in enumerate(rows.assign(note=full_notes(rows)).to_dict("records")):
            span = Span(row["start"], row["end"])
            yield (
                row["resource"] or "All resources",
                title_of(row["charge"]),
                local(span.start),
                clock(span.start).tzname(),
                span.grain.name.lower() if span.is_single else count(len(span.days()), "day"),
                *(dollars(row[name]) for name in _COMPARED),
                status.STATUS_TITLES[row["status"]],
                CAUSE_TITLES[row["cause"]],
                row["note"],
                *bounds(row["low"], row["high"]) * is_ranged,
                *(values[n] for values in more.values()),
            )

    excel.table(title, headings, cells())


def _not_checked(excel: Excel, rows: pd.DataFrame) -> None:
    headings = (
        RESOURCE,
        CHARGE,
        Heading("Status", width=16),
        Heading("Lines", WHOLE, totalled=True),
        _SUMS["billed"],
        Heading("Why", width=60),
    )
    keys = ["resource", "charge", "status"]
    sums = unchecked(rows, keys)[[*keys, "lines", "billed", "note"]].itertuples(False, None)
    cells = (
        (name or "All resources", title_of(charge), status.STATUS_TITLES[state], n, dollars(c), why)
        for name, charge, state, n, c, why in sums
    )
    excel.table("Why not checked", headings, cells)


def _by_resource(excel: Excel, check: Check) -> None:
    sums, rows = check.summed(["resource", "charge"]), []
    more = {name: heading for name, heading in sum_headings(sums).items() if name not in _COMPARED}
    for row in sums.to_dict("records"):
        charge = all_charges().get(row["charge"])
        source = (charge.section, str(charge.standing)) if charge else ("", "")
        names = (row["resource"] or "All resources", title_of(row["charge"]))
        compared, rest = ([dollars(row[name]) for name in part] for part in (_COMPARED, more))
        rows.append((*names, *compared, *source, *rest))
    rule = (Heading("Section", width=22), Heading("Standing"))
    headings = (RESOURCE, CHARGE, *map(_SUMS.__getitem__, _COMPARED), *rule, *more.values())
    excel.table("By resource", headings, rows)


def add_check_sheets(excel: Excel, check: Check, findings: list[Finding]) -> None:
    if check.version is not None:
        _findings(excel, findings)
        add_lines(excel, "Differences", check.having(*status.DIFFERENCES))
    if len(ranged := check.having(status.WITHIN_RANGE)):
        add_lines(excel, "Within range", ranged)
    add_lines(excel, "Not checked", left := check.having(status.INCOMPLETE, status.AS_BILLED))
    _not_checked(excel, left)
    _by_resource(excel, check)
