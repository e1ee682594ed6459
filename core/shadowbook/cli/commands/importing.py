"""The import command."""

from pathlib import Path
from typing import Literal

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import PATH, book_argument, reopen_option, shadowbook
from shadowbook.cli.output import remark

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
@click.option(
    "--source",
    type=click.Choice(["ours", "nyiso"], case_sensitive=False),
    default="ours",
    help="Whose record the files are. NYISO's is kept beside yours.",
)
@reopen_option
def import_(
    book: Path,
    paths: tuple[Path, ...],
    market: Literal["da", "rt"] | None,
    dates: str | None,
    decimal: str | None,
    source: str,
    reopen: bool,
) -> None:
    """Import files, folders and zips. Creates the book if there is none."""

    is_new = not book.exists()
    opened = Book.open(book, create=True)
    try:
        report = opened.import_files(
            paths,
            market=market,
            day_first=None if dates is None else dates == "day-first",
            decimal_comma=None if decimal is None else decimal == "comma",
            source=source,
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
