"""The capacity command."""

from datetime import datetime
from pathlib import Path

import click
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.capacity.review import CapacityReview
from shadowbook.cli.group import book_argument, csv_option, finish, period_argument, shadowbook
from shadowbook.cli.localities import by_locality
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.model.columns import Column
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.money import money, to_decimal
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.model.words import figure

_VIEWS = ("sanctions", "findings", "exposure", "ucap", "scr", "spot", "revenue", "deadlines")

_MONEY = ("sanction", "exposure", "revenue", "deficiency")


def _print(table: pd.DataFrame, as_csv: bool) -> None:
    table = table.drop(columns=["figure", "hour"], errors="ignore")
    numbers = [n for n, name in enumerate(table) if table[name].dtype.kind in "if"]
    for n in list(numbers):
        name = table.columns[n]
        values = table[name].tolist()
        if name in ("day", "month"):
            numbers.remove(n)
            table[name] = [iso(time, Grain[name.upper()]) for time in values]
        elif name in _MONEY:
            plain = [str(to_decimal(int(cents))) if cents == cents else "" for cents in values]
            table[name] = plain if as_csv else [*map(shown, values)]
        elif as_csv:
            table[name] = [f"{round(v, 6) + 0.0:.15g}" if v == v else "" for v in values]
        else:
            table[name] = [figure(v, 4) if v == v else "" for v in values]
    if as_csv:
        print_csv(table)
    elif len(table):
        print_table([Column(str(name)).title for name in table], table.to_numpy().tolist(), numbers)


def _summarise(review: CapacityReview, as_csv: bool) -> None:
    """What the table of daily sanctions leaves out."""

    say = remark if as_csv else click.echo
    for finding in review.findings:
        if not finding.is_at_risk:
            say(f"{finding.resource}, {finding.day}, no daily sanction. {finding.note}")
    for e in review.exposures:
        amount = f"up to {money(e.cents)}" if e.cents == e.cents else "no amount"
        say(f"{e.who}, {e.month}: {e.risk.title}, {amount} ({e.risk.section}). {e.note}")
    for month in review.months:
        for estimate in month.estimates:
            say(f"{month.resource}: its UCAP is estimated: {estimate}.")
    for line in (*review.enrollment_faults, *review.sale_faults, *review.gaps, review.verdict):
        say(str(line))


@shadowbook.command()
@book_argument
@period_argument
@click.option("--show", "view", type=click.Choice(_VIEWS), default=_VIEWS[0], show_default=True)
@click.option("--resource", help="Only this resource.")
@by_locality("--supply", LOCALITIES, "For spot and revenue.")
@click.option("--today", type=click.DateTime(["%Y-%m-%d"]), help="Check as of this day.")
@csv_option
def capacity(
    book: Path,
    period: str,
    view: str,
    resource: str | None,
    supply: dict[str, float],
    today: datetime | None,
    as_csv: bool,
) -> None:
    """Check that capacity sold was bid, scheduled or declared out in every hour.

    A sanction is the most that NYISO may charge. It is not an invoice line.
    """

    span = Span.parse(period)
    if supply and view not in ("spot", "revenue"):
        raise click.UsageError("--supply goes with --show spot or --show revenue.")
    with Book.open(book) as opened:
        desk = opened.icap
        day = today.date() if today else desk.today
        if view == "deadlines":
            _print(desk.deadline_table(day), as_csv)
            return
        if view in ("spot", "revenue"):
            estimate = desk.spot(span, supply, resource)
            table = desk.spot_tables(estimate)[view == "revenue"]
            _print(table.rename(columns={"cents": "revenue"}), as_csv)
            if len(span.months()) > 1:
                remark(f"This is for {estimate.month.title}, the period's last month.")
            for fault in estimate.faults:
                remark(fault)
            finish(estimate.faults or table["price"].isna().any())
        checked = desk.checked(span, resource, today=day)
    review = checked.review
    table = {
        "sanctions": checked.sanctions,
        "findings": checked.findings.rename(columns={"cents": "sanction"}),
        "exposure": checked.exposures.rename(columns={"cents": "exposure"}),
        "ucap": checked.months,
        "scr": checked.scr_loads,
    }[view]
    _print(table, as_csv)
    if view == "sanctions":
        _summarise(review, as_csv)
    else:
        remark(review.verdict)
    finish(not review.is_clean)
