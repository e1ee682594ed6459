"""The demo command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.commands.check import print_check
from shadowbook.cli.group import PATH, shadowbook
from shadowbook.sample.build import MONTH, build_sample


@shadowbook.command()
@click.argument("folder", type=PATH, default="shadowbook-sample")
def demo(folder: Path) -> None:
    """Make the sample book in FOLDER, check its month and write the workbook. It is all made up."""

    path, workbook = build_sample(folder), folder / f"Sample Supplier {MONTH}.xlsx"
    with Book.open(path) as book:
        print_check(book, book.export(MONTH, workbook))
    click.echo(f"\nThe book is {path}\nThe workbook is {workbook}")
