"""The commands that look at a whole period: its months, and the money left on the table."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import book_argument, csv_option, finish, period_argument, shadowbook
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.model.money import money

_resource_option = click.option("--resource", help="Only this resource.")
_SHOWN = ("shadow", "billed", "difference", "recovered", "open")


def _percent(share: float) -> str:
    return f"{share:.1%}" if share == share else ""


@shadowbook.command()
@book_argument
@period_argument
@_resource_option
@csv_option
def summary(book: Path, period: str, resource: str | None, as_csv: bool) -> None:
    """Give a row for each month, against its latest statement."""
    with Book.open(book) as opened:
        found, title = opened.summary.of(period, resource), opened.title
    if as_csv:
        print_csv(opened.summary.table(found, plain=True))
        remark(found.verdict)
    else:
        rows = [
            (
                m["span"].title,
                *(shown(m[n]) for n in _SHOWN),
                _percent(m["checked_share"]),
                m["note"],
            )
            for m in found.months.to_dict("records")
        ]
        totals = (shown(found.months[name].sum(min_count=1)) for name in _SHOWN)
        rows.append(("Total", *totals, _percent(found.checked_share), ""))
        click.echo(f"{title}: {found.span.title}\n")
        print_table(("Month", *map(str.title, _SHOWN), "Checked", "Note"), rows, range(1, 7))
        click.echo(f"\n{found.verdict}")
    finish(not found.is_clean)


@shadowbook.command()
@book_argument
@period_argument
@_resource_option
@csv_option
def forgone(book: Path, period: str, resource: str | None, as_csv: bool) -> None:
    """Rank what the Supplier could have had by acting otherwise, each with its cure."""
    with Book.open(book) as opened:
        left = opened.summary.left_on_table(period, resource)
    if as_csv:
        print_csv(opened.summary.table(left, plain=True))
    for n, each in enumerate([] if as_csv else left.ranked, 1):
        amount = "not priced" if each.cents is None else money(each.cents)
        what = f"{each.resource}, {each.chance.title}: {amount} ({each.when}). {each.note}"
        click.echo(f"{n:2}. {what.strip()}\n    {each.chance.cure}")
    for text in (*left.notes, left.verdict):
        (remark if as_csv else click.echo)(text)
    finish(left.ranked)
