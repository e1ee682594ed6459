"""The set command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import book_argument, reopen_option, shadowbook


@shadowbook.command("set")
@book_argument
@click.argument("setting")
@click.argument("value")
@click.option("--from", "from_day", default="", help="The first day on which it holds.")
@reopen_option
def set_(book: Path, setting: str, value: str, from_day: str, reopen: bool) -> None:
    """Give a SETTING this book's own VALUE."""

    with Book.open(book) as opened:
        opened.data.set_setting(setting, value, from_day, reopen=reopen)
    click.echo(f"{setting} is now {value}.")
