"""The commands invoices, records, disputes and journal."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import (
    PATH,
    book_argument,
    csv_option,
    finish,
    period_argument,
    shadowbook,
)
from shadowbook.cli.output import print_csv, print_table, remark
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.money import money
from shadowbook.model.words import count, sentence
from shadowbook.reconcile.findings import STATES
from shadowbook.reconcile.invoices.approval import YES
from shadowbook.reconcile.invoices.listing import APPROVED, HELD

_DAY = click.DateTime(["%Y-%m-%d"])
_AMOUNTS = ("amount", "difference", "claimed", "recovered", "outstanding", "debit", "credit")


def _show(table: Mapping[str, Sequence[Any]], as_csv: bool, *left_out: str) -> None:
    if as_csv:
        print_csv(table)
        return
    names = [name for name in table if name not in left_out]
    rows = zip(*([cell or "" for cell in table[name]] for name in names), strict=True)
    headings = [sentence(name.replace("_", " "))[:-1] for name in names]
    print_table(headings, rows, [n for n, name in enumerate(names) if name in _AMOUNTS])


@shadowbook.command()
@book_argument
@click.argument("period", required=False)
@click.option("--invoice", "name", help="Check this invoice alone.")
@click.option("--approve", "decision", flag_value=APPROVED, help="Record that it is approved.")
@click.option("--hold", "decision", flag_value=HELD, help="Record that it is held.")
@csv_option
def invoices(
    book: Path, period: str | None, name: str | None, decision: str | None, as_csv: bool
) -> None:
    """List the invoices that bill PERIOD, or all of them, and say which may be approved."""
    if decision and not name:
        raise ShadowbookError("Say which invoice, with --invoice.")
    with Book.open(book) as opened:
        desk = opened.invoices
        if name and decision:
            desk.decide(desk.find(name), decision)
        approvals = desk.approvals([desk.find(name)] if name else desk.listing(period))
        _show(desk.invoice_table(approvals), as_csv, "note")
    if not approvals:
        remark("No invoice is on file.")
    for approval in () if as_csv else approvals:
        if name or approval.answer != YES:
            click.echo(f"\n{approval.invoice.name}. {approval.sentence}")
    finish(not approvals or any(approval.answer != YES for approval in approvals))


@shadowbook.command()
@book_argument
@period_argument
@click.option("--resource", help="Only this resource.")
@click.option("--split", is_flag=True, help="Split each difference by input, in place of values.")
@csv_option
def records(book: Path, period: str, resource: str | None, split: bool, as_csv: bool) -> None:
    """List the values on which our record and NYISO's disagree."""
    with Book.open(book) as opened:
        desk = opened.invoices
        if not desk.has_two_records:
            raise ShadowbookError(
                "The book has none of NYISO's record: import with --source nyiso."
            )
        comparison = desk.records(period, resource)
        if split:
            table = desk.split_table(desk.waterfalls(period, resource))
        else:
            table = desk.value_table(comparison)
    _show(table, as_csv)
    remark(comparison.sentence)
    finish(len(comparison.values))


@shadowbook.command()
@book_argument
@click.argument("number", type=int, required=False)
@click.option("--state", type=click.Choice(STATES), help="Give it this state.")
@click.option("--ticket", help="NYISO's ticket number.")
@click.option("--sent", "sent_on", type=_DAY, help="The day on which it was sent.")
@click.option("--answered", "answered_on", type=_DAY, help="The day on which NYISO answered.")
@click.option("--remark", "remark", help="Add this to its history.")
@csv_option
def disputes(book: Path, number: int | None, as_csv: bool, **said: str | datetime | None) -> None:
    """List the register of disputes. With NUMBER, show that one's history, or update it."""
    changes: dict[str, Any] = {
        name: value.date() if isinstance(value, datetime) else value
        for name, value in said.items()
        if value is not None
    }
    if changes and number is None:
        raise ShadowbookError("Say which dispute, by its number in the list.")
    with Book.open(book) as opened:
        desk = opened.invoices
        register = dict(enumerate(desk.disputes(), 1))
        if number is not None:
            if number not in register:
                raise ShadowbookError(
                    f"There is no dispute {number}: the register has {len(register)}."
                )
            if changes:
                desk.file_dispute(register[number], **changes)
                key = next(iter(register[number].claims))
                register[number] = next(d for d in desk.disputes() if key in d.claims)
            register = {number: register[number]}
        _show(desk.dispute_table(register), as_csv, "month", "answered_on", "note")
    for day, text in register[number].history if number and not as_csv else ():
        click.echo(f"{day or ''!s:10}  {text}")
    outstanding = [dispute.outstanding for dispute in register.values() if dispute.outstanding]
    remark(f"{money(sum(outstanding))} is outstanding, in {count(len(outstanding), 'dispute')}.")


@shadowbook.command()
@book_argument
@click.argument("month")
@click.argument("file", type=PATH, required=False)
@click.option(
    "--closing-day",
    type=click.IntRange(0, 28),
    help="Count invoices dated up to this day of the next month; 0 is the month's last day.",
)
@csv_option
def journal(
    book: Path, month: str, file: Path | None, closing_day: int | None, as_csv: bool
) -> None:
    """Post MONTH's accrual and prior-period adjustments, to a .csv or .xlsx FILE if given."""
    with Book.open(book) as opened:
        posted = opened.invoices.journal(month, closing_day)
        if file:
            opened.invoices.write_journal(posted, file)
            remark(f"Wrote {file}.")
        if as_csv or not file:
            _show(opened.invoices.journal_table(posted), as_csv, "date", "reverses_on")
    for text in (posted.end.sentence, *posted.notes):
        remark(text)
