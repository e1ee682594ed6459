"""The period's workbook: summary, findings, differences, and daily and hourly lines."""

from datetime import date
from pathlib import Path

import pandas as pd
from openpyxl.chart import BarChart, Reference

from shadowbook.model.market_time import Grain, clock
from shadowbook.model.progress import Progress, portion
from shadowbook.reconcile import statuses as status
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reconcile.statement import lifted
from shadowbook.reports.capacity_sheets import add_capacity_sheets
from shadowbook.reports.excel import (
    CLOCK,
    DAY,
    HOUR,
    MONEY,
    NUMBER,
    TEXT,
    WHOLE,
    Excel,
    Heading,
    Sheet,
    dollars,
    local,
    workbook,
)
from shadowbook.reports.workbooks.calculation import add_calculation
from shadowbook.reports.workbooks.check_sheets import (
    CHARGE,
    COMPARED,
    RESOURCE,
    add_differences,
    add_findings,
)
from shadowbook.reports.workbooks.live import LEGEND
from shadowbook.rules.catalogue import all_charges, title_of
from shadowbook.settlement.ledger import Ledger

_AMOUNT = Heading("Amount", MONEY, totalled=True)
_NOTE = Heading("Note", width=60)


def _by_charge(sheet: Sheet, check: Check) -> tuple[int, int]:
    """Returns the first and last row of the charges."""
    headings = (
        CHARGE,
        *COMPARED,
        Heading("Lines that differ", WHOLE),
        Heading("Lines incomplete", WHOLE),
    )
    sheet.header(headings)
    sums, first = check.summed(["charge"]), sheet.rows + 1
    for row in sums.to_dict("records"):
        amounts = (dollars(row[name]) for name in ("shadow", "billed", "difference"))
        sheet.record(
            headings, (title_of(row["charge"]), *amounts, row["differing"], row["incomplete"])
        )
    amounts = (dollars(sums[name].sum(min_count=1)) for name in ("shadow", "billed", "difference"))
    counts = (int(sums[name].sum()) for name in ("differing", "incomplete"))
    sheet.record(headings, ("Total", *amounts, *counts), "total")
    return first, sheet.rows - 1


def _chart(sheet: Sheet, first: int, last: int) -> None:
    chart = BarChart()
    chart.type, chart.title, chart.legend = "bar", "Revenue by charge ($)", None
    chart.add_data(Reference(sheet.sheet, 2, first, 2, last))
    chart.set_categories(Reference(sheet.sheet, 1, first, 1, last))
    chart.series[0].graphicalProperties.solidFill, chart.series[0].invertIfNegative = (
        "2F6FB5",
        False,
    )
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.scaling.orientation, chart.x_axis.tickLblPos = "maxMin", "low"
    chart.y_axis.number_format = "#,##0"
    chart.width, chart.height = 19, 4 + 0.55 * (last - first + 1)
    sheet.sheet.add_chart(chart, "H5")


def _summary(excel: Excel, check: Check, book: str, live: bool) -> None:
    sheet, totals = excel.sheet("Summary", (44, 17, 17, 17, 17, 17)), check.totals
    sheet.sheet.sheet_view.showGridLines = False
    sheet.say(
        f"{'Estimate' if check.version is None else 'Invoice check'}: {check.span.title}", "title"
    )
    sheet.say(
        book + ("" if check.version is None else f", statement version {check.version:.1f}"), "note"
    )
    sheet.say(check.verdict, "bold")
    sheet.say()
    figures = {
        "Shadow total": totals.shadow,
        "Billed total": totals.billed,
        "Difference (shadow less billed)": totals.difference,
        "Dollars checked": totals.checked,
        "Dollars taken as billed": totals.as_billed,
        "Dollars not computable": totals.not_computable,
    }
    for title, cents in list(figures.items())[: 1 if check.version is None else None]:
        sheet.add(sheet.cell(title, TEXT, "bold"), sheet.cell(dollars(cents), MONEY))
    sheet.say()
    first, last = _by_charge(sheet, check)
    sheet.say()
    sheet.say("A positive amount is paid to the Supplier. Times are New York's.", "note")
    sheet.say(
        "Here the shadow counts lines that cannot be computed at their billed amounts.", "note"
    )
    for text in [*(text for _, text in (check.gaps + check.caveats)[:30]), *[LEGEND] * live]:
        sheet.say(text, "note")
    if last >= first:
        _chart(sheet, first, last)


def _by_resource(excel: Excel, check: Check) -> None:
    headings = (RESOURCE, CHARGE, *COMPARED, Heading("Section", width=24), Heading("Standing"))
    rows = []
    for row in check.summed(["resource", "charge"]).to_dict("records"):
        charge = all_charges().get(row["charge"])
        amounts = (dollars(row[name]) for name in ("shadow", "billed", "difference"))
        source = (charge.section, str(charge.standing)) if charge else ("", "")
        rows.append(
            (row["resource"] or "All resources", title_of(row["charge"]), *amounts, *source)
        )
    excel.table("By resource", headings, rows)


def _daily(excel: Excel, lines: pd.DataFrame) -> None:
    days = lifted(lines, int(Grain.DAY)).assign(missing=lines["cents"].isna())
    sums = days.groupby(["resource", "charge", "start", "grain"], sort=False).agg(
        cents=("cents", "sum"), missing=("missing", "sum"), lines=("missing", "size")
    )
    rows = (
        (
            row["resource"],
            title_of(row["charge"]),
            local(row["start"]),
            dollars(row["cents"]) if row["missing"] < row["lines"] else None,
            f"Lines with no amount: {row['missing']}."
            if row["missing"]
            else "The whole month's line."
            if row["grain"] == Grain.MONTH
            else "",
        )
        for row in sums.reset_index().to_dict("records")
    )
    excel.table("Daily", (RESOURCE, CHARGE, Heading("Day", DAY), _AMOUNT, _NOTE), rows)


def _hourly(excel: Excel, lines: pd.DataFrame, progress: Progress) -> None:
    parts = [
        Heading(f"{part} part", MONEY, totalled=True) for part in ("Energy", "Losses", "Congestion")
    ]
    headings = (
        RESOURCE,
        CHARGE,
        Heading("Hour beginning", HOUR),
        CLOCK,
        _AMOUNT,
        Heading("MWh", NUMBER),
        *parts,
        _NOTE,
    )
    hourly = lines[lines["grain"] == Grain.HOUR]
    titles = {name: charge.title for name, charge in all_charges().items()}

    def row(n: int, line: tuple) -> tuple[object, ...]:  # type: ignore[type-arg]
        name, charge, _, start, cents, note, mwh, losses, congestion = line
        if n % 2000 == 0:
            progress(n / len(hourly), "Writing the hourly lines")
        split = map(dollars, (cents - losses - congestion, losses, congestion))
        return (
            name,
            titles[charge],
            local(start),
            clock(start).tzname(),
            dollars(cents),
            mwh,
            *split,
            note,
        )

    excel.table(
        "Hourly", headings, (row(*each) for each in enumerate(hourly.itertuples(False, None)))
    )


def write_month_workbook(
    target: Path,
    check: Check,
    findings: list[Finding],
    ledger: Ledger,
    book: str,
    today: date,
    live: bool,
    progress: Progress,
) -> None:
    with workbook(target) as excel:
        _summary(excel, check, book, live)
        if check.version is not None:
            add_findings(excel, findings)
            add_differences(excel, "Differences", check.having(*status.DIFFERENCES))
        add_differences(excel, "Not checked", check.having(status.INCOMPLETE, status.AS_BILLED))
        _by_resource(excel, check)
        _daily(excel, check.lines)
        _hourly(excel, check.lines, portion(progress, 0, 0.1 if live else 1))
        add_capacity_sheets(excel, ledger, check.span, today)
        if live:
            add_calculation(
                excel, check.lines, ledger, check.span.months()[0], portion(progress, 0.1, 1)
            )
