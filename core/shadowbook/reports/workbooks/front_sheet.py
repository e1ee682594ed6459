"""A workbook's first sheet: the answer, the findings, and the sums of each charge."""

from shadowbook.model.words import count
from shadowbook.reconcile.check import Check
from shadowbook.reconcile.findings import Finding
from shadowbook.reports.excel import MONEY, SHARE, WHOLE, Excel, Heading, Sheet, dollars
from shadowbook.reports.excel.charts import add_bars
from shadowbook.reports.workbooks.check_sheets import CHARGE, sum_headings
from shadowbook.reports.workbooks.live import LEGEND
from shadowbook.rules.catalogue import title_of

_MOST_FINDINGS, _MOST_NOTES = 15, 30
_FIGURE = (CHARGE, Heading("", MONEY), Heading("", SHARE))
_COUNTS = {
    "differing": Heading("Lines that differ", WHOLE, 11),
    "incomplete": Heading("Lines incomplete", WHOLE, 13),
}


def title_of_check(check: Check) -> str:
    return f"{'Estimate' if check.version is None else 'Invoice check'}: {check.span.title}"


def _figures(sheet: Sheet, check: Check) -> None:
    totals, is_compared = check.totals, check.rows["difference"].notna().any()
    figures = {"Shadow total": totals.shadow if check.lines["cents"].notna().any() else None}
    if check.version is not None:
        figures = {
            "Shadow total": totals.shadow_compared if is_compared else None,
            "Billed total": totals.billed,
            **({"Of which not checked": totals.not_compared} if totals.not_compared else {}),
            "Difference (shadow less billed)": totals.difference if is_compared else None,
            **({"Not invoiced yet": totals.awaited} if totals.awaited else {}),
        }
    for title, cents in figures.items():
        sheet.record(_FIGURE[:2], (title, None if cents is None else cents / 100), "bold")
    if shares := [share for share in totals.shares if share.cents]:
        sheet.section("The dollars billed, payments plus charges", len(shares))
        for share in shares:
            sheet.record(_FIGURE, (share.title, share.cents / 100, share.percent / 100))


def _findings(sheet: Sheet, findings: list[Finding]) -> None:
    headings = (Heading("Largest first"), Heading("State"), Heading("Amount", MONEY))
    spans = (sheet.columns - 2, 1, 1)
    sheet.section("Findings", 4)
    sheet.header(headings, spans)
    for number, finding in enumerate(findings[:_MOST_FINDINGS], 1):
        cells = (f"{number}. {finding.sentence}", finding.state_title, finding.cents / 100)
        sheet.record(headings, cells, "ruled", spans)
    if more := len(findings[_MOST_FINDINGS:]):
        sheet.say(f"The sheet Findings has {count(more, 'more', 'more')}.", "note")


def _notes(sheet: Sheet, check: Check, live: bool) -> None:
    notes = [text for _, text in check.gaps + check.caveats]
    sheet.section("Notes", 3)
    sheet.say(
        "A positive amount is paid to the Supplier. Times are New York's. Shadow holds only our "
        "own amounts, and a blank is an amount that was not worked out.",
        "note",
    )
    more = [f"And {len(notes) - _MOST_NOTES:,} more."] * (len(notes) > _MOST_NOTES)
    for text in (*notes[:_MOST_NOTES], *more, *[LEGEND] * live):
        sheet.say(text, "note")


def add_front_sheet(
    excel: Excel, check: Check, findings: list[Finding], book: str, *, live: bool
) -> None:
    sums = check.summed(["charge"])
    shown = sum_headings(sums)
    headings = (CHARGE, *shown.values(), *_COUNTS.values())
    # The last column also holds the findings' amounts.
    widths = [*(heading.room for heading in headings[:-1]), 15]
    sheet = excel.sheet("Summary", widths)
    version = f", statement version {check.version:.1f}" if check.version is not None else ""
    sheet.say(title_of_check(check), "title")
    sheet.say(book + ("" if len(check.parts) > 1 else version), "note")
    sheet.say(check.verdict, "bold")
    sheet.say()
    _figures(sheet, check)
    if findings:
        _findings(sheet, findings)
    _notes(sheet, check, live)
    sheet.section("By charge", len(sums) + 2)
    sheet.header(headings)
    first = sheet.rows + 1
    for row in sums.to_dict("records"):
        amounts, counts = (dollars(row[n]) for n in shown), (row[n] or None for n in _COUNTS)
        sheet.record(headings, (title_of(row["charge"]), *amounts, *counts))
    charges = range(first, sheet.rows + 1)
    amounts = (dollars(sums[name].sum(min_count=1)) for name in shown)
    counts = (int(sums[name].sum()) or None for name in _COUNTS)
    sheet.record(headings, ("Total", *amounts, *counts), "total")
    add_bars(
        sheet, "Shadow by charge ($)", {"Shadow": 2}, charges, sums["shadow"].min(), lying=True
    )
