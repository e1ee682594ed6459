"""The prices command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import book_argument, csv_option, finish, period_argument, shadowbook
from shadowbook.cli.output import print_csv, print_table, remark


@shadowbook.command()
@book_argument
@period_argument
@click.option("--market", type=click.Choice(["da", "rt"], case_sensitive=False), required=True)
@csv_option
def prices(book: Path, period: str, market: str, as_csv: bool) -> None:
    """Hourly LBMPs. Real-time prices are time-weighted."""

    with Book.open(book) as opened:
        table, warnings = opened.working.price_table(period, market)
    texts = (f"{round(price, 6) + 0.0:.6f}" for price in table["lbmp"].tolist())
    table["lbmp"] = [text[:-4] + text[-4:].rstrip("0") for text in texts]
    if as_csv:
        print_csv(table)
    else:
        print_table(("PTID", "Hour beginning", "LBMP"), table.itertuples(index=False), (2,))
    for warning in warnings:
        remark(warning)
    finish(warnings)
