"""The import command."""

from pathlib import Path
from typing import Any

import click

from shadowbook.book.intake.first_import import in_book
from shadowbook.book.intake.preview import Preview
from shadowbook.cli.group import PATH, book_argument, reopen_option, shadowbook
from shadowbook.cli.output import remark
from shadowbook.model.errors import Refused
from shadowbook.model.words import count

_MOST_WARNINGS = 40


def _one_of(*choices: str) -> click.Choice[str]:
    return click.Choice(choices, case_sensitive=False)


def _show(preview: Preview) -> None:
    for sheet in preview.sheets:
        click.echo(f"{sheet.file.name}: {sheet.effect.lower()}")
        facts = [f"{name}: {fact.value} ({fact.how})" for name, fact in sheet.facts.items()]
        for line in (*facts, *sheet.remarks):
            click.echo(f"  {line}")
    for name in preview.strangers:
        click.echo(f"{name} is in no resources file.")
    click.echo(f"{preview.summary} This was a dry run.")
    if preview.every_problem:
        raise Refused(preview.every_problem)


@shadowbook.command("import")
@book_argument
@click.argument("paths", nargs=-1, required=True, type=PATH)
@click.option("--dry-run", is_flag=True, help="Say what each file would do, and change nothing.")
@click.option(
    "--source",
    type=_one_of("ours", "nyiso"),
    default="ours",
    help="Whose record the files are. NYISO's is kept beside yours.",
)
@click.option(
    "--market", type=_one_of("da", "rt"), help="For hourly prices whose file name does not say."
)
@click.option(
    "--dates", type=_one_of("day-first", "month-first"), help="For dates such as 03/04/2025."
)
@click.option("--decimal", type=_one_of("comma", "point"), help="For numbers such as 1,234.")
@click.option("--kind", help="For files that do not say what they hold, such as meter.")
@click.option("--mapping", help="The saved mapping to use, where several fit.")
@click.option("--resource", help="For files that name no resource.")
@click.option("--period", help="For invoices that name none, such as 2025-05.")
@click.option("--version", help="For invoices that give none, such as 2.")
@click.option("--unit", help="For values whose heading gives none, such as kWh.")
@click.option(
    "--zone", "time_zone", help="For times that carry none: eastern, EST, UTC or central."
)
@click.option("--hours", type=_one_of("beginning", "ending"), help="For stamps that may be either.")
@click.option(
    "--sign",
    type=_one_of("as-written", "reversed"),
    help="Whether positive is output, or paid to you.",
)
@click.option(
    "--second-sale",
    type=_one_of("add", "replace"),
    help="For a capacity sale whose month and auction already have one.",
)
@reopen_option
def import_(
    book: Path,
    paths: tuple[Path, ...],
    dry_run: bool,
    dates: str | None,
    decimal: str | None,
    reopen: bool,
    **said: str | None,
) -> None:
    """Import files, folders and zips. Creates the book if there is none."""
    answers: dict[str, Any] = {name: value for name, value in said.items() if value}
    answers["day_first"] = None if dates is None else dates == "day-first"
    answers["decimal_comma"] = None if decimal is None else decimal == "comma"
    if dry_run:
        _show(in_book(book, lambda opened: opened.imports.preview(paths, **answers), keep=False))
        return
    report = in_book(book, lambda opened: opened.import_files(paths, reopen=reopen, **answers))
    notes = [f"{f.name} replaced {count(f.changed, 'row')}." for f in report.files if f.changed]
    notes += map(str, report.warnings)
    for note in notes[:_MOST_WARNINGS]:
        remark(f"Note: {note}")
    if len(notes) > _MOST_WARNINGS:
        remark(f"Note: and {len(notes) - _MOST_WARNINGS:,} more.")
    click.echo(report.summary)
