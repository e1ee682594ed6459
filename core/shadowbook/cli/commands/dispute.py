"""The dispute command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import PATH, book_argument, period_argument, shadowbook, version_option


@shadowbook.command()
@book_argument
@period_argument
@click.argument("file", type=PATH)
@click.option(
    "--finding", "numbers", type=int, multiple=True, help="A finding's number, as check lists it."
)
@version_option
def dispute(
    book: Path, period: str, file: Path, numbers: tuple[int, ...], version: float | None
) -> None:
    """Write a dispute pack to FILE: by default, for every open or disputed finding."""

    with Book.open(book) as opened:
        result = opened.check(period, version)
        findings = dict(enumerate(opened.review.findings(result), 1))
        if unknown := set(numbers) - set(findings):
            raise click.BadParameter(f"there is no finding {min(unknown)}", param_hint="--finding")
        live = [finding for finding in findings.values() if finding.state in ("open", "disputed")]
        opened.write_dispute_pack(file, result, [findings[n] for n in numbers] or live)
    click.echo(f"Wrote {file}.")
