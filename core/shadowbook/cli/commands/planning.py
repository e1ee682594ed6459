"""Commands for tomorrow's bids: validate, plan, drafts and backtest."""

import math
import time
from datetime import date, datetime
from pathlib import Path
from typing import Any

import click
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.cli.group import PATH, book_argument, csv_option, finish, shadowbook
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.reservoirs import StorageChoices
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import NEW_YORK, Grain, Span, iso
from shadowbook.model.money import money
from shadowbook.model.words import figure
from shadowbook.planning.backtest.results import MEASURES
from shadowbook.planning.backtest.trial import TrialOptions
from shadowbook.planning.plan import PlanRequest, hours_named
from shadowbook.planning.validation.bid_files import validate_files
from shadowbook.reports.bid_files import save_backtest, save_draft, save_plan
from shadowbook.reports.bid_tables import backtest_table, plan_table, validation_table

_MOST_MESSAGES = 200

_SOURCES = ("auto", "actual", "forecast", "similar")

_out_option = click.option("--out", type=PATH, help="Also write a .xlsx or .csv file.")


def _day(text: str) -> date:

    span = Span.parse(text)
    if span.grain != Grain.DAY:
        raise ShadowbookError(f"'{text}' is not a day. Write one as 2024-11-03.")
    return span.first_day


def _moment(text: str | None) -> int | None:

    if text is None or text.lower() == "now":
        return None if text is None else int(time.time())
    try:
        moment = datetime.fromisoformat(text)
        return int(moment.replace(tzinfo=moment.tzinfo or NEW_YORK).timestamp())
    except (ValueError, OverflowError):
        raise ShadowbookError(f"'{text}' is not a time. Write 2024-11-03T04:30, or now.") from None


@shadowbook.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option("--book", type=PATH, help="Take resources, awards and capacity sales from this book.")
@click.option("--at", metavar="TIME", help="Check deadlines for bids sent then, or 'now'.")
@csv_option
def validate(paths: tuple[Path, ...], book: Path | None, at: str | None, as_csv: bool) -> None:
    """Check bid files against NYISO's rules. Nothing is imported."""

    if book is None:
        found, remarks = validate_files(paths, sent_at=_moment(at))
    else:
        with Book.open(book) as opened:
            found, remarks = opened.bids.validate_files(paths, _moment(at))
    table = validation_table(found)
    if as_csv:
        print_csv(table)
    else:
        listed = table.iloc[: min(len(found.messages), _MOST_MESSAGES), :6]
        if len(listed):
            headings = ("Resource", "Market", "Hour beginning", "Severity", "Rule", "Message")
            print_table(headings, listed.itertuples(index=False))
        if more := len(found.messages) - len(listed):
            click.echo(f"And {more:,} more: --csv lists them all.")
        for message in found.unchecked:
            click.echo(message.text)
    for problem in remarks:
        remark(problem)
    click.echo(found.summary, err=as_csv)
    finish(found.messages)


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
    storage = (given[name] for name in ("storage_mwh", "efficiency", "begin_mwh", "end_mwh"))
    days = [_day(text) for texts in like for text in texts.split(",")]
    return PlanRequest(given["prices"], days, conditions, StorageChoices(*storage))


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
    """The most profitable schedule for a day, with what it assumes."""

    if more_days and not like:
        raise ShadowbookError(f"A plan is for one day. Put --like before {more_days[0]}.")
    request = _request(_day(day), (*like, *more_days), given)
    with Book.open(book) as opened:
        desk = opened.bids
        costs = desk.draft(resource, given["costs"]) if given["costs"] else None
        found = desk.plan(resource, _day(day), request, costs)
        if out:
            save_plan(out, found, opened.title)
        draft = given["save"] and desk.draft_plan(found, given["save"], locked=given["locked"])
        verdict = desk.validate(draft) if draft else None
    table = plan_table(found)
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
    for note in found.notes:
        remark(note)
    if verdict:
        remark(f"Saved the draft '{draft.name}'. {verdict.summary}")
        for text in dict.fromkeys(message.text for message in verdict.messages):
            remark(text)
    finish(verdict and verdict.messages)


@shadowbook.command()
@book_argument
@click.argument("resource", required=False)
@click.argument("name", required=False)
@click.option("--out", type=PATH, help="Write the named draft to a .xlsx or .csv file.")
@csv_option
def drafts(
    book: Path, resource: str | None, name: str | None, out: Path | None, as_csv: bool
) -> None:
    """List the draft bids, or export one."""

    if out and not name:
        raise ShadowbookError("Name the resource and the draft to write.")
    with Book.open(book) as opened:
        desk = opened.bids
        owner = resource and opened.resource(resource).name
        found = [desk.draft(owner, name)] if owner and name else desk.drafts(owner)
        verdicts = [desk.validate(draft) for draft in found]
    if out:
        save_draft(out, found[0])
    rows = [
        (d.resource, d.name, d.market, str(d.day), len(v.errors), len(v.messages) - len(v.errors))
        for d, v in zip(found, verdicts, strict=True)
    ]
    headings = ["resource", "draft", "market", "day", "errors", "warnings"]
    if as_csv:
        print_csv(pd.DataFrame(rows, columns=headings))
    else:
        print_table([heading.title() for heading in headings], rows, (4, 5))
    finish(any(verdict.messages for verdict in verdicts))


@shadowbook.command()
@book_argument
@click.argument("resource")
@click.argument("first")
@click.argument("last", required=False)
@click.option("--draft", "names", metavar="NAME", multiple=True, help="A draft to try.")
@click.option("--bid-of", metavar="DAY", multiple=True, help="Try that day's submitted bid.")
@click.option("--replan", is_flag=True, help="Try planning each day from similar earlier days.")
@click.option("--real-time", is_flag=True, help="Follow real-time prices along the curve.")
@click.option("--draft-costs", is_flag=True, help="Take each draft's own prices as its costs.")
@_out_option
@csv_option
def backtest(
    book: Path, resource: str, first: str, last: str | None, as_csv: bool, **given: Any
) -> None:
    """What bids would have earned from FIRST to LAST, each a day or a month."""

    days = Span.parse(first).first_day, Span.parse(last or first).days()[-1]
    options = TrialOptions(given["real_time"], not given["draft_costs"])
    with Book.open(book) as opened:
        desk = opened.bids
        bids = [desk.draft(resource, name) for name in given["names"]]
        bids += [desk.submitted(resource, _day(text)) for text in given["bid_of"]]
        if not bids and not given["replan"]:
            raise ShadowbookError("Say what to try: --draft, --bid-of or --replan.")
        found = desk.backtest(resource, bids, *days, replanned=given["replan"], options=options)
        if given["out"]:
            save_backtest(given["out"], found, opened.title)
    if as_csv:
        print_csv(backtest_table(found))
    else:
        summary = found.summary()
        rows = [["Days", *summary["days"]], ["Days at a loss", *summary["losing_days"]]]
        rows += [[title, *map(shown, summary[name])] for name, title in MEASURES.items()]
        print_table(("", *found.scenarios), rows, range(1, len(found.scenarios) + 1))
    for note in found.notes:
        remark(note)
    for reason, group in found.skipped.groupby("reason", sort=False)["day"]:
        more = f" and {len(group) - 1} more" if len(group) > 1 else ""
        remark(f"{iso(int(group.iloc[0]), Grain.DAY)}{more}: {reason}")
    finish(len(found.skipped))
