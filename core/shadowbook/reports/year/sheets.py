"""The home page on paper."""

from shadowbook.forgone.ranking import LeftOnTable
from shadowbook.model.money import money
from shadowbook.reports.excel import MONEY, SHARE, WHOLE, Excel, Heading, dollars
from shadowbook.reports.excel.charts import add_bars
from shadowbook.reports.year.summary import Summary

_AMOUNTS = {
    "shadow": Heading("Shadow", MONEY, 16),
    "billed": Heading("Billed", MONEY, 16),
    "difference": Heading("Difference", MONEY, 13),
    "open": Heading("Open", MONEY, 13),
    "recovered": Heading("Recovered", MONEY, 13),
}
_MONTHS = (
    Heading("Month", width=11),
    *_AMOUNTS.values(),
    Heading("Checked", SHARE, 11),
    Heading("Note", width=28),
)
_RATES = (
    Heading("Revenue", MONEY, 17),
    Heading("MWh sold", "#,##0_)", 12),
    Heading("Per MWh", MONEY, 12),
    Heading("Per kW-month", MONEY, 12),
    Heading("Lines missing", WHOLE, 11),
)
_FORGONE = (
    Heading("Resource", width=20),
    Heading("How", width=42),
    Heading("When", width=32),
    Heading("Left", MONEY),
)


def add_months(excel: Excel, summary: Summary, book: str) -> None:
    sheet, months = excel.sheet("By month", [heading.room for heading in _MONTHS]), summary.months
    sheet.say(summary.title, "title")
    sheet.say(book, "note")
    sheet.say(summary.verdict, "bold")
    sheet.say()
    sheet.header(_MONTHS)
    first = sheet.rows + 1
    for month in months.to_dict("records"):
        amounts = (dollars(month[name]) for name in _AMOUNTS)
        title = f"{month['span'].first_day:%b %Y}"
        sheet.record(_MONTHS, (title, *amounts, month["checked_share"], month["note"]))
    rows, totals = range(first, sheet.rows + 1), months[[*_AMOUNTS]].sum(min_count=1)
    sheet.record(_MONTHS, ("Total", *map(dollars, totals), summary.checked_share, None), "total")
    sheet.say()
    sheet.say(
        "Shadow holds only our own amounts. Difference is shadow less billed, on the lines that "
        "have both. Open is what is still open or disputed. Checked is the share of the billed "
        "dollars that we could compare.",
        "note",
    )
    least = months[["shadow", "billed"]].min().min()
    add_bars(sheet, "Shadow and billed ($)", {"Shadow": 2, "Billed": 3}, rows, least)


def add_revenue(excel: Excel, summary: Summary) -> None:
    sheet = excel.sheet("Revenue", [36, *(heading.room for heading in _RATES)])
    sheet.say(f"Revenue: {summary.span.title}", "title")
    sheet.say("By our own figures. A rate is over the resources that produce.", "note")
    if apart := int(summary.earnings["cents"].sum() - summary.total.shadow):
        sheet.say(
            f"It differs from Shadow, on the sheet By month, by {money(apart)}: our amounts on "
            "lines that could not be compared with a statement.",
            "note",
        )
    for by in ("resource", "month", "charge"):
        revenue, headings = summary.revenue(by), (Heading(by.title()), *_RATES)
        sheet.section(f"By {by}", len(revenue) + 2)
        sheet.header(headings)
        for row in revenue.to_dict("records"):
            rates = (row["mwh"] if by != "charge" else None, row["per_mwh"], row["per_kw_month"])
            cells = (row["title"], dollars(row["cents"]), *rates, row["missing"] or None)
            sheet.record(headings, cells)
        total = dollars(revenue["cents"].sum(min_count=1))
        sheet.record(headings, ("Total", total, *[None] * 4), "total")


def add_forgone(excel: Excel, left: LeftOnTable) -> None:
    sheet = excel.sheet("Left on the table", [heading.room for heading in _FORGONE])
    sheet.say("Money left on the table", "title")
    sheet.say(left.verdict, "bold")
    for note in left.notes:
        sheet.say(note, "note")
    if not left.ranked:
        return
    sheet.say()
    sheet.header(_FORGONE)
    for each in left.ranked:
        amount = None if each.cents is None else each.cents / 100
        how = f"{each.chance.title}\n{each.note}".strip()
        sheet.record(_FORGONE, (each.resource, how, each.when, amount))
    sheet.record(_FORGONE, ("Total", None, None, left.cents / 100 or None), "total")
    for chance in {each.chance.name: each.chance for each in left.ranked}.values():
        sheet.section(chance.title, 4)
        sheet.say(chance.cure)
        sheet.say(f"How it is priced: {chance.method}", "note")
