"""The net-revenue command."""

from typing import Any

import click

from shadowbook.book.desks.market_desk import MarketDesk
from shadowbook.cli.commands.market import shows_study
from shadowbook.cli.group import shadowbook
from shadowbook.market.study import Study


@shadowbook.command("net-revenue")
@shows_study
@click.argument("resource")
@click.argument("first")
@click.argument("last")
@click.option("--hours", "yearly_hours", type=float, help="The most that it may run in a year.")
@click.option("--adder", "ancillary_adder", type=float, help="Ancillary revenue, in $/kW-year.")
@click.option(
    "--excess/--no-excess",
    "at_excess",
    default=None,
    help="Apply the level-of-excess factors. By default, only a peaking plant does.",
)
def net_revenue(desk: MarketDesk, resource: str, first: str, last: str, **terms: Any) -> Study:
    """Find what a resource or a peaking plant would have netted from energy, year by year.

    FIRST and LAST are days, months or years, and both are included.
    """
    return desk.net_revenue(resource, f"{first}/{last}", **terms)
