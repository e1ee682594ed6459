"""The market command: one subcommand for each model of NYISO's side."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from shadowbook.book.book import Book
from shadowbook.book.desks.market_desk import MarketDesk
from shadowbook.cli.group import (
    book_argument,
    csv_option,
    finish,
    period_argument,
    reopen_option,
    shadowbook,
)
from shadowbook.cli.localities import by_locality
from shadowbook.cli.output import print_csv, print_table, remark
from shadowbook.market.reserves.picked import MARKETS
from shadowbook.market.study import Study
from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.model.tables.market import MITIGATED
from shadowbook.model.words import listed

_resource = click.option("--resource", help="Only this resource.")


def print_study(study: Study, table: str | None, as_csv: bool, working: bool) -> None:
    """People get the first table that has rows. Scripts get the first, whatever it has."""
    filled = (sheet for sheet in study.sheets if sheet.rows or as_csv)
    sheet = study[table] if table else next(filled, study.sheets[0])
    say, columns = remark if as_csv else click.echo, sheet.headings
    if as_csv:
        print_csv({h.key: [h.plain(row[h.key]) for row in sheet.rows] for h in columns})
    elif sheet.rows:
        cells = ([h.shown(row[h.key]) for h in columns] for row in sheet.rows)
        print_table(
            [h.title for h in columns], cells, [n for n, h in enumerate(columns) if h.is_number]
        )
    for row in sheet.rows if working else ():
        say("\n" + ", ".join(h.shown(row[h.key]) for h in columns[:2]))
        for line in sheet.working(row):
            say(f"  {line}")
    say(study.answer)
    for note in study.notes:
        remark(note)
    if others := [other.name for other in study.sheets if other is not sheet and not as_csv]:
        remark(f"For more, add --show {listed(others, 'or')}.")
    finish(study.needs_look)


def shows_study(ask: Callable[..., Study]) -> Callable[..., None]:
    """Makes a command of a function of the market desk, with the options that all share."""

    @book_argument
    @wraps(ask)
    def command(book: Path, table: str | None, as_csv: bool, working: bool, **options: Any) -> None:
        with Book.open(book) as opened:
            study = ask(opened.market, **options)
        print_study(study, table, as_csv, working)

    show = click.option("--show", "table", metavar="TABLE", help="Another of its tables.")
    explain = click.option("--working", is_flag=True, help="Show how each row is worked out.")
    return show(explain(csv_option(command)))


@shadowbook.group()
def market() -> None:
    """Model NYISO's side of the market."""


@market.command()
@shows_study
@period_argument
@_resource
@click.option("--offer", type=float, help="Offer all that is unsold at this $/kW-month.")
@by_locality("--supply", LOCALITIES, "All the UCAP there, with the localities inside.")
def spot(
    desk: MarketDesk,
    period: str,
    resource: str | None,
    offer: float | None,
    supply: dict[str, float],
) -> Study:
    """Clear a month's ICAP spot auction."""
    return desk.spot(period, resource, offer_price=offer, supply_mw=supply)


@market.command()
@shows_study
@period_argument
@by_locality("--withhold", MITIGATED, "Suppose that this much is not offered.")
def withholding(desk: MarketDesk, period: str, withhold: dict[str, float]) -> Study:
    """See what not offering UCAP, or exporting it, puts at risk."""
    return desk.withholding(period, withhold)


@market.command()
@shows_study
@click.argument("year", type=click.IntRange(2017, 2098))
@click.option("--save", is_flag=True, help="Put the result in the demand curves table.")
@reopen_option
def curves(desk: MarketDesk, year: int, save: bool, reopen: bool) -> Study:
    """Update the demand curves for the Capability Year from May of YEAR."""
    if save:
        remark(desk.save_curves(year, reopen=reopen))
    return desk.curves(year)


@market.command()
@shows_study
@period_argument
@_resource
def external(desk: MarketDesk, period: str, resource: str | None) -> Study:
    """Check the duties of External CRIS Rights, and prorate requests."""
    return desk.external(period, resource)


@market.command()
@shows_study
@period_argument
def load(desk: MarketDesk, period: str) -> Study:
    """Work out load's capacity fee and rebates, and NYISO's rates."""
    return desk.load(period)


@market.command()
@shows_study
@period_argument
@_resource
@click.option("--regulation", "regulation_mw", type=float, help="Try holding this many MW.")
@click.option("--rate", type=float, help="Try answering at this many MW a minute.")
@click.option("--lag", type=float, help="Try answering with a lag of this many seconds.")
def agc(desk: MarketDesk, period: str, resource: str | None, **change: Any) -> Study:
    """Run area-wide AGC on your fleet for a day, and settle it."""
    return desk.area_control(period, resource, **change)


@market.command()
@shows_study
@period_argument
@_resource
@click.option("--market", type=click.Choice(list(MARKETS)), default="da", show_default=True)
@click.option("--offer", "offer_price", type=float, help="Offer every service at this $/MWh.")
@click.option("--lbmp", type=float, help="The price of energy, in place of the book's.")
@click.option("--regulation", "regulation_mw", type=float, help="NYISO's target, in MW.")
def reserves(desk: MarketDesk, period: str, resource: str | None, **question: Any) -> Study:
    """Clear a day's reserves and regulation against NYISO's masked bids."""
    return desk.reserves(period, resource, **question)
