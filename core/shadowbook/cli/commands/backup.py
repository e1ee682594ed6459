"""The backup and restore commands."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import PATH, book_argument, shadowbook
from shadowbook.model.errors import ShadowbookError


@shadowbook.command()
@book_argument
@click.argument("copy", type=PATH)
@click.option("--replace", is_flag=True, help="Overwrite COPY if it exists.")
def backup(book: Path, copy: Path, replace: bool) -> None:
    """Write a whole COPY of the book, even while it is open elsewhere."""

    if copy.exists() and not replace:
        raise ShadowbookError(f"{copy.name} exists. Choose another name, or pass --replace.")
    with Book.open(book) as opened:
        opened.back_up(copy)
    click.echo(f"Wrote {copy}.")


@shadowbook.command()
@book_argument
@click.argument("copy", type=PATH)
def restore(book: Path, copy: Path) -> None:
    """Replace the book, however damaged, by the backup COPY. The old one is kept beside it."""
    aside = Book.restore_file(book, copy)
    click.echo(f"Restored {book}." + (f" The replaced book is {aside.name}." if aside else ""))
