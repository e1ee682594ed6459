"""Commands that change a book or copy it: import, history, undo, backup and template."""

from pathlib import Path
from typing import Literal

import click

from shadowbook.cli.group import PATH, book_argument, reopen_option, shadowbook
from shadowbook.cli.output import print_table, remark

_MOST_WARNINGS = 40


@shadowbook.command("import")
@book_argument
@click.argument("paths", nargs=-1, required=True, type=PATH)
@click.option(
    "--market",
    type=click.Choice(["da", "rt"], case_sensitive=False),
    help="For hourly prices whose file name does not say.",
)
@click.option(
    "--dates", type=click.Choice(["day-first", "month-first"]), help="For dates such as 03/04/2025."
)
@click.option("--decimal", type=click.Choice(["comma", "point"]), help="For numbers such as 1,234.")
@reopen_option
def import_(
    book: Path,
    paths: tuple[Path, ...],
    market: Literal["da", "rt"] | None,
    dates: str | None,
    decimal: str | None,
    reopen: bool,
) -> None:
    """Import files, folders and zips. Creates the book if there is none."""
    from shadowbook.book.book import Book

    is_new = not book.exists()
    opened = Book.open(book, create=True)
    try:
        report = opened.import_files(
            paths,
            market=market,
            day_first=None if dates is None else dates == "day-first",
            decimal_comma=None if decimal is None else decimal == "comma",
            reopen=reopen,
        )
    except BaseException:
        unused = is_new and not opened.history()
        opened.close()
        if unused:
            book.unlink()
        raise
    opened.close()
    for warning in report.warnings[:_MOST_WARNINGS]:
        remark(f"Note: {warning}")
    if len(report.warnings) > _MOST_WARNINGS:
        remark(f"Note: and {len(report.warnings) - _MOST_WARNINGS:,} more.")
    click.echo(report.summary)


@shadowbook.command()
@book_argument
def history(book: Path) -> None:
    """List the book's imports and edits."""
    from shadowbook.book.book import Book
    from shadowbook.model.market_time import clock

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
    from shadowbook.book.book import Book

    with Book.open(book) as opened:
        opened.set_undone(number, not redo, reopen=reopen)
    click.echo(f"Import {number} is {'back in force' if redo else 'undone'}.")


@shadowbook.command("set")
@book_argument
@click.argument("setting")
@click.argument("value")
@click.option("--from", "from_day", default="", help="The first day on which it holds.")
@reopen_option
def set_(book: Path, setting: str, value: str, from_day: str, reopen: bool) -> None:
    """Give a SETTING this book's own VALUE."""
    from shadowbook.book.book import Book

    with Book.open(book) as opened:
        opened.data.set_setting(setting, value, from_day, reopen=reopen)
    click.echo(f"{setting} is now {value}.")


@shadowbook.command()
@book_argument
@click.argument("copy", type=PATH)
@click.option("--replace", is_flag=True, help="Overwrite COPY if it exists.")
def backup(book: Path, copy: Path, replace: bool) -> None:
    """Write a whole COPY of the book, even while it is open elsewhere."""
    from shadowbook.book.book import Book
    from shadowbook.model.errors import ShadowbookError

    if copy.exists() and not replace:
        raise ShadowbookError(f"{copy.name} exists. Choose another name, or pass --replace.")
    with Book.open(book) as opened:
        opened.back_up(copy)
    click.echo(f"Wrote {copy}.")


@shadowbook.command()
@click.argument("kind")
@click.argument("file", type=PATH)
def template(kind: str, file: Path) -> None:
    """Write a blank CSV or Excel FILE for a KIND of data, such as meter."""
    from shadowbook.model.tables import table
    from shadowbook.reports.data_files import save_rows

    save_rows(file, table(kind))
    click.echo(f"Wrote {file}.")
