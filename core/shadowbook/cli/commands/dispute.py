"""The dispute command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import PATH, book_argument, period_argument, shadowbook, version_option
from shadowbook.cli.output import remark
from shadowbook.model.words import listed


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
    """Write a dispute's papers: by default, for every open or disputed finding.

    FILE.pdf is the letter, with its workbook beside it. FILE.xlsx is a workbook that holds both.
    """
    with Book.open(book) as opened:
        result = opened.check(period, version)
        findings = dict(enumerate(opened.review.findings(result), 1))
        if unknown := set(numbers) - set(findings):
            raise click.BadParameter(f"there is no finding {min(unknown)}", param_hint="--finding")
        live = [f for f in findings.values() if f.is_claim and f.state in ("open", "disputed")]
        letter = opened.papers.letter(result, [findings[n] for n in dict.fromkeys(numbers)] or live)
        written = opened.papers.write_letter(file, letter)
    for warning in filter(None, (*letter.warnings, letter.blanks)):
        remark(warning)
    click.echo(f"Wrote {listed(map(str, written))}.")
