"""The check command."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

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
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.words import count

if TYPE_CHECKING:
    from shadowbook.reconcile.check import Check

_MOST_FINDINGS, _MOST_WANTS = 25, 5


def _print_charges(check: Check) -> None:
    rows = (
        (
            row["title"],
            *(shown(row[name]) for name in ("shadow", "unchecked", "billed", "difference")),
            *(row[name] or "" for name in ("differing", "within_range", "incomplete", "as_billed")),
        )
        for row in check.summed(["charge"]).to_dict("records")
    )
    amounts = ("Shadow", "Not compared", "Billed", "Difference")
    counts = ("Differ", "In range", "Incomplete", "As billed")
    print_table(("Charge", *amounts, *counts), rows, range(1, 9))


def _print_doubts(book: Book, check: Check) -> None:
    for row in check.unchecked.to_dict("records"):
        billed = money(row["billed"]) if row["billed"] == row["billed"] else "nothing"
        lines = count(row["lines"], "line")
        click.echo(f"Not checked: {row['title']}, {lines}, {billed} billed. {row['note']}")
    for _, text in (*check.gaps, *check.caveats):
        click.echo(text)
    if wants := [want for want in book.review.wants(check) if want.cents][:_MOST_WANTS]:
        click.echo("\nWhat would make this surer")
        for want in wants:
            click.echo(f"  {want.title}: would settle {money(want.cents or 0)}. {want.where}.")


def print_check(book: Book, check: Check) -> None:
    version = "estimate" if check.version is None else f"statement version {check.version:.1f}"
    click.echo(f"{book.title}: {check.span.title}, {version}\n")
    _print_charges(check)
    findings, totals = book.review.findings(check), check.totals
    click.echo()
    for n, finding in enumerate(findings[:_MOST_FINDINGS], 1):
        click.echo(f"{n:2}. {finding.sentence}")
    if len(findings) > _MOST_FINDINGS:
        click.echo(f"    And {len(findings) - _MOST_FINDINGS:,} smaller findings.")
    _print_doubts(book, check)
    if check.version is not None:
        click.echo(
            f"\nChecked {money(totals.checked)}; taken as billed {money(totals.as_billed)}; "
            f"not computable {money(totals.not_computable)}."
        )
        click.echo(", ".join(f"{s.title} {s.percent:g}%" for s in totals.shares).capitalize() + ".")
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
    with Book.open(book) as opened, opened.lines.settling_ahead(Span.parse(period)):
        result = (
            opened.export(period, xlsx, version, live=live)
            if xlsx
            else opened.check(period, version)
        )
        if as_csv:
            print_csv(opened.review.table(result, plain=True))
            for text in (*(gap for _, gap in (*result.gaps, *result.caveats)), result.verdict):
                remark(text)
        else:
            print_check(opened, result)
    finish(not result.is_clean)
