"""Commands that weigh bids: plan and backtest."""

import math
from datetime import date
from pathlib import Path
from typing import Any

import click

from shadowbook.book.book import Book
from shadowbook.book.desks.bid_desk import table_of
from shadowbook.cli.group import PATH, book_argument, csv_option, finish, shadowbook
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.clock_hours import day_named, hours_named
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, iso
from shadowbook.model.money import money
from shadowbook.model.words import figure
from shadowbook.planning.backtest.results import MEASURES, Backtest
from shadowbook.planning.backtest.strategies import STRATEGIES, TrialOptions
from shadowbook.planning.plan import PlanRequest
from shadowbook.planning.prices.expected import KNOWN

_SOURCES = ("auto", "actual", "forecast", "learned", "similar")

_out_option = click.option("--out", type=PATH, help="Also write a .xlsx or .csv file.")
_days_option = click.option(
    "--days", type=int, default=1, help="Plan up to 7 days as one. The first is bid."
)


def _request(day: date, like: tuple[str, ...], given: dict[str, Any]) -> PlanRequest:
    running = given["on_for"] is not None or given["initial_mw"] is not None
    if running and given["off_for"] is not None:
        raise ShadowbookError("The unit cannot be both on and off at midnight.")
    if like and given["prices"] != "auto":
        raise ShadowbookError("Give either --like or --prices.")
    hours = given["on_for" if running else "off_for"]
    conditions = Conditions(
        State(running, math.inf if hours is None else hours, given["initial_mw"]),
        given["finish_runs"],
        hours_named(given["must_run"] or "", day),
        hours_named(given["must_stop"] or "", day),
        *(given[name] for name in ("max_starts", "min_mwh", "max_mwh")),
    )
    storage = (
        given[name]
        for name in ("storage_mwh", "efficiency", "begin_mwh", "end_mwh", "wear_cost", "cycles")
    )
    days = [day_named(text) for texts in like for text in texts.split(",")]
    return PlanRequest(
        given["prices"], days, conditions, StorageChoices(*storage), days=given["days"]
    )


@shadowbook.command()
@book_argument
@click.argument("resource")
@click.argument("day")
@click.argument("more_days", metavar="", nargs=-1)
@click.option("--like", metavar="DAY...", multiple=True, help="Use these past days' mean prices.")
@click.option("--prices", type=click.Choice(_SOURCES), default="auto", help="Where else from.")
@click.option("--costs", metavar="DRAFT", help="Take costs and limits from this draft.")
@click.option("--on-for", type=float, metavar="HOURS", help="It has been on so long at midnight.")
@click.option("--off-for", type=float, metavar="HOURS", help="It has been off so long.")
@click.option("--initial-mw", type=float, help="Its output at midnight.")
@click.option("--finish-runs", is_flag=True, help="End each minimum run within the day.")
@click.option("--must-run", metavar="HOURS", help="Hours beginning, as 7-10,17.")
@click.option("--must-stop", metavar="HOURS", help="Hours in which it must be off.")
@click.option("--max-starts", type=int, help="The most starts.")
@click.option("--min-mwh", type=float, help="The least energy to inject.")
@click.option("--max-mwh", type=float, help="The most energy to inject.")
@click.option("--storage-mwh", type=float, help="The energy that storage can hold.")
@click.option("--efficiency", type=float, help="Storage's round-trip efficiency, up to 1.")
@click.option("--begin-mwh", type=float, help="Storage's level as the day begins.")
@click.option("--end-mwh", type=float, help="Its level as the day ends.")
@click.option("--wear-cost", type=float, help="Storage's cost for each MWh discharged.")
@click.option("--cycles", type=float, help="The most full discharges in a day.")
@_days_option
@click.option("--save", metavar="NAME", help="Save the plan as a draft bid.")
@click.option("--locked", is_flag=True, help="With --save: self-commit the plan's output.")
@_out_option
@csv_option
def plan(
    book: Path,
    resource: str,
    day: str,
    more_days: tuple[str, ...],
    like: tuple[str, ...],
    out: Path | None,
    as_csv: bool,
    **given: Any,
) -> None:
    """The most profitable schedule from a day on, with what it assumes."""
    if more_days and not like:
        raise ShadowbookError(
            f"A plan begins on one day. Put --like before {more_days[0]}, or use --days."
        )
    request = _request(day_named(day), (*like, *more_days), given)
    with Book.open(book) as opened:
        desk = opened.bids
        costs = desk.draft(resource, given["costs"]) if given["costs"] else None
        found = desk.plan(resource, day_named(day), request, costs)
        if out:
            desk.save_plan(out, found)
        draft = given["save"] and desk.draft_plan(found, given["save"], locked=given["locked"])
        verdict = desk.validate(draft) if draft else None
    table = table_of(found)
    if as_csv:
        print_csv(table)
    else:
        quantities = ("energy_mw", "regulation_mw", "spin_mw", "nonsync_mw", "reserve30_mw")
        cells = (
            table["hour_beginning"],
            (f"{price:,.2f}" for price in table["lbmp"]),
            *([figure(mw, 3) for mw in table[name]] for name in quantities),
            map(shown, found.table["profit_cents"]),
        )
        titles = ("LBMP", "Energy MW", "Regulation", "Spinning", "Non-sync", "30-minute", "Profit")
        print_table(("Hour beginning", *titles), zip(*cells, strict=True), range(1, 8))
        click.echo(f"Profit: {money(found.profit_cents)}.")
        if found.accuracy or found.days > 1:
            click.echo(found.verdict)
    for note in found.notes:
        remark(note)
    if verdict:
        remark(f"Saved the draft '{draft.name}'. {verdict.summary}")
        for text in dict.fromkeys(message.text for message in verdict.messages):
            remark(text)
    finish(verdict and verdict.messages)


def _print_summary(found: Backtest) -> None:
    summary = found.summary()
    rows = [["Days", *summary["days"]], ["Days at a loss", *summary["losing_days"]]]
    rows += [[title, *map(shown, summary[name])] for name, title in MEASURES.items()]
    rows.append(["Share of foresight", *(f"{s:.1%}" if s == s else "" for s in summary["share"])])
    print_table(("", *found.scenarios), rows, range(1, len(found.scenarios) + 1))


@shadowbook.command()
@book_argument
@click.argument("resource")
@click.argument("first")
@click.argument("last", required=False)
@click.option("--draft", "names", metavar="NAME", multiple=True, help="A draft to try.")
@click.option("--bid-of", metavar="DAY", multiple=True, help="Try that day's submitted bid.")
@click.option("--replan", is_flag=True, help="Try planning each day on a forecast, locked.")
@click.option(
    "--prices", type=click.Choice(("auto", *_SOURCES[2:])), default="auto", help="Which forecast."
)
@click.option("--strategy", type=click.Choice(list(STRATEGIES)), multiple=True, help="Try it.")
@click.option("--compare", is_flag=True, help="Try every strategy that the book has data for.")
@_days_option
@click.option("--real-time", is_flag=True, help="Follow real-time prices.")
@click.option("--draft-costs", is_flag=True, help="Take each draft's own prices as its costs.")
@_out_option
@csv_option
def backtest(
    book: Path, resource: str, first: str, last: str | None, as_csv: bool, **given: Any
) -> None:
    """What bids would have earned from FIRST to LAST, each a day or a month."""
    days = Span.parse(first).first_day, Span.parse(last or first).days()[-1]
    prices = KNOWN if given["prices"] == "auto" else given["prices"]
    options = TrialOptions(given["real_time"], not given["draft_costs"], given["days"], prices)
    with Book.open(book) as opened:
        desk = opened.bids
        bids = [desk.draft(resource, name) for name in given["names"]]
        bids += [desk.submitted(resource, day_named(text)) for text in given["bid_of"]]
        ways = [*["replan"] * given["replan"], *given["strategy"]]
        ways += desk.strategies(resource, *days) if given["compare"] else []
        if not bids and not ways:
            raise ShadowbookError(
                "Say what to try: --draft, --bid-of, --replan, --strategy or --compare."
            )
        found = desk.backtest(resource, bids, *days, strategies=ways, options=options)
        if given["out"]:
            desk.save_backtest(given["out"], found)
    if as_csv:
        print_csv(table_of(found))
    else:
        _print_summary(found)
    for note in found.notes:
        remark(note)
    for reason, group in found.skipped.groupby("reason", sort=False)["day"]:
        more = f" and {len(group) - 1} more" if len(group) > 1 else ""
        remark(f"{iso(int(group.iloc[0]), Grain.DAY)}{more}: {reason}")
    finish(len(found.skipped))
