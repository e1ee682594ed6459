"""The history and undo commands."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import book_argument, reopen_option, shadowbook
from shadowbook.cli.output import print_table
from shadowbook.model.market_time import clock


@shadowbook.command()
@book_argument
def history(book: Path) -> None:
    """List the book's imports and edits."""

    with Book.open(book) as opened:
        rows = [
            (
                record.id,
                f"{clock(record.at):%Y-%m-%d %H:%M %Z}",
                record.title,
                len(record.files),
                *(
                    f"{sum(getattr(f, name) for f in record.files):,}"
                    for name in ("added", "changed")
                ),
                "undone" * record.undone,
            )
            for record in opened.history()
        ]
    print_table(("No.", "When", "What", "Files", "Added", "Superseded", ""), rows, (0, 3, 4, 5))


@shadowbook.command()
@book_argument
@click.argument("number", type=int)
@click.option("--redo", is_flag=True, help="Bring an undone import back.")
@reopen_option
def undo(book: Path, number: int, redo: bool, reopen: bool) -> None:
    """Undo the import with this NUMBER."""

    with Book.open(book) as opened:
        opened.set_undone(number, not redo, reopen=reopen)
    click.echo(f"Import {number} is {'back in force' if redo else 'undone'}.")
