"""The check command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import (
    PATH,
    book_argument,
    csv_option,
    finish,
    period_argument,
    shadowbook,
    version_option,
)
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.model.money import money
from shadowbook.reconcile.check import Check
from shadowbook.reports.lines import plain_amounts
from shadowbook.reports.tables import check_table
from shadowbook.rules.catalogue import title_of

_MOST_FINDINGS = 25


def print_check(book: Book, check: Check) -> None:

    version = "estimate" if check.version is None else f"statement version {check.version:.1f}"
    click.echo(f"{book.title}: {check.span.title}, {version}\n")
    rows = (
        (
            title_of(row["charge"]),
            *(shown(row[name]) for name in ("shadow", "billed", "difference")),
            row["differing"] or "",
            row["incomplete"] or "",
            row["as_billed"] or "",
        )
        for row in check.summed(["charge"]).to_dict("records")
    )
    headings = ("Charge", "Shadow", "Billed", "Difference", "Differ", "Incomplete", "As billed")
    print_table(headings, rows, range(1, 7))
    findings, totals = book.review.findings(check), check.totals
    click.echo()
    for n, finding in enumerate(findings[:_MOST_FINDINGS], 1):
        click.echo(f"{n:2}. {finding.sentence}")
    if len(findings) > _MOST_FINDINGS:
        click.echo(f"    And {len(findings) - _MOST_FINDINGS:,} smaller findings.")
    for note in check.having("incomplete")["note"].unique()[:10]:
        click.echo(note)
    for _, text in (*check.gaps, *check.caveats):
        click.echo(text)
    if check.version is not None:
        click.echo(
            f"\nChecked {money(totals.checked)}; taken as billed {money(totals.as_billed)}; "
            f"not computable {money(totals.not_computable)}."
        )
    click.echo(check.verdict)


@shadowbook.command()
@book_argument
@period_argument
@version_option
@click.option("--xlsx", type=PATH, help="Also write the workbook to this file.")
@click.option("--live", is_flag=True, help="Add the calculations to it as Excel formulas.")
@csv_option
def check(
    book: Path, period: str, version: float | None, xlsx: Path | None, live: bool, as_csv: bool
) -> None:
    """Compare our figures with the statement. The difference is shadow less billed."""

    with Book.open(book) as opened:
        result = (
            opened.export(period, xlsx, version, live=live)
            if xlsx
            else opened.check(period, version)
        )
        if as_csv:
            print_csv(check_table(result, plain_amounts))
            for text in (*(gap for _, gap in (*result.gaps, *result.caveats)), result.verdict):
                remark(text)
        else:
            print_check(opened, result)
    finish(not result.is_clean)
