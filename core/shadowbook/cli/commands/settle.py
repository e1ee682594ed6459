"""The settle command."""

from pathlib import Path

import click
import numpy as np

from shadowbook.book.book import Book
from shadowbook.book.desks.line_desk import LineDesk
from shadowbook.cli.group import (
    book_argument,
    csv_option,
    finish,
    period_argument,
    shadowbook,
)
from shadowbook.cli.output import print_csv, print_table, remark
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.words import count


@shadowbook.command()
@book_argument
@period_argument
@csv_option
def settle(book: Path, period: str, as_csv: bool) -> None:
    """Work out every line. Lines of zero are left out."""

    span = Span.parse(period)
    with Book.open(book) as opened, opened.lines.settling_ahead(span):
        lines, gaps = opened.lines.columns(span), opened.lines.gaps(span)
        warnings = opened.lines.warnings(span)
    cents = lines["cents"]
    missing = int(np.isnan(cents).sum())
    if as_csv:
        print_csv(LineDesk.for_scripts(lines), plain=("period", "amount", "low", "high"))
    else:
        table = LineDesk.for_people(lines)
        print_table([name.title() for name in table], zip(*table.values(), strict=True), (3, 5, 6))
        click.echo(f"Total: {money(np.nansum(cents))} in {count(len(cents) - missing, 'line')}.")
    for gap in (*gaps, *warnings):
        remark(gap)
    if missing:
        remark(f"{count(missing, 'line')} could not be computed.")
    elif not len(cents):
        remark(f"{span} has no lines.")
    finish(missing or gaps or not len(cents))
