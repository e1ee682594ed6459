"""Commands that read a book: prices, settle, check and dispute."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import click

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

if TYPE_CHECKING:
    from shadowbook.book.book import Book
    from shadowbook.reconcile.check import Check

_MOST_FINDINGS = 25


@shadowbook.command()
@book_argument
@period_argument
@click.option("--market", type=click.Choice(["da", "rt"], case_sensitive=False), required=True)
@csv_option
def prices(book: Path, period: str, market: str, as_csv: bool) -> None:
    """Hourly LBMPs. Real-time prices are time-weighted."""
    from shadowbook.book.book import Book

    with Book.open(book) as opened:
        table, warnings = opened.working.price_table(period, market)
    texts = (f"{round(price, 6) + 0.0:.6f}" for price in table["lbmp"].tolist())
    table["lbmp"] = [text[:-4] + text[-4:].rstrip("0") for text in texts]
    if as_csv:
        print_csv(table)
    else:
        print_table(("PTID", "Hour beginning", "LBMP"), table.itertuples(index=False), (2,))
    for warning in warnings:
        remark(warning)
    finish(warnings)


@shadowbook.command()
@book_argument
@period_argument
@csv_option
def settle(book: Path, period: str, as_csv: bool) -> None:
    """Work out every line. Lines of zero are left out."""
    import numpy as np

    from shadowbook.model.market_time import Span
    from shadowbook.model.money import money
    from shadowbook.model.words import count
    from shadowbook.reports.lines import line_table, plain_amounts
    from shadowbook.rules.catalogue import title_of

    span = Span.parse(period)
    with Book.open(book) as opened:
        lines, gaps = opened.lines.columns(span), opened.lines.gaps(span)
    cents = lines["cents"]
    missing = int(np.isnan(cents).sum())
    if as_csv:
        print_csv(line_table(lines, plain_amounts))
    else:
        table = line_table(lines, lambda cents: [*map(shown, cents)])
        table["charge"] = [*map(cache(title_of), lines["charge"])]
        print_table([name.title() for name in table], zip(*table.values(), strict=True), (3,))
        click.echo(f"Total: {money(np.nansum(cents))} in {count(len(cents) - missing, 'line')}.")
    for gap in gaps:
        remark(gap)
    if missing:
        remark(f"{count(missing, 'line')} could not be computed.")
    elif not len(cents):
        remark(f"{span} has no lines.")
    finish(missing or gaps or not len(cents))


def print_check(book: "Book", check: "Check") -> None:
    from shadowbook.model.money import money
    from shadowbook.rules.catalogue import title_of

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
    from shadowbook.book.book import Book
    from shadowbook.reports.lines import plain_amounts
    from shadowbook.reports.tables import check_table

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
    from shadowbook.book.book import Book

    with Book.open(book) as opened:
        result = opened.check(period, version)
        findings = dict(enumerate(opened.review.findings(result), 1))
        if unknown := set(numbers) - set(findings):
            raise click.BadParameter(f"there is no finding {min(unknown)}", param_hint="--finding")
        live = [finding for finding in findings.values() if finding.state in ("open", "disputed")]
        opened.write_dispute_pack(file, result, [findings[n] for n in numbers] or live)
    click.echo(f"Wrote {file}.")
