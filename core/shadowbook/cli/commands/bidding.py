"""Commands for the bids themselves: validate, drafts and fleet."""

import time
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import click
import pandas as pd

from shadowbook.book.book import Book
from shadowbook.book.desks.bid_desk import table_of
from shadowbook.book.desks.draft_desk import messages_table, validate_without_a_book
from shadowbook.cli.group import PATH, book_argument, csv_option, finish, shadowbook
from shadowbook.cli.output import print_csv, print_table, remark, shown
from shadowbook.model.clock_hours import day_named
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import NEW_YORK
from shadowbook.planning.drafts import Draft

_MOST_MESSAGES = 200
_FORMATS = ("bids", "mis", "uc")
_format_option = click.option(
    "--format",
    "layout",
    type=click.Choice(_FORMATS, case_sensitive=False),
    default="bids",
    help="Our bids layout, NYISO's GEN_BID upload (mis) or its UC_DATA upload (uc).",
)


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
        found, remarks = validate_without_a_book(paths, _moment(at))
    else:
        with Book.open(book) as opened:
            found, remarks = opened.bids.validate_files(paths, _moment(at))
    table = messages_table(found)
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


def _to_send(opened: Book, day: date, resource: str | None) -> list[Draft]:
    slots = opened.bids.candidates(day, resource)
    if not slots:
        raise ShadowbookError(f"There is no draft for {day}.")
    for (draft, _), *others in slots:
        if others:
            remark(
                f"{draft.resource} has {len(others) + 1} drafts for {day}, and '{draft.name}' is "
                "the one taken. To change that: drafts BOOK RESOURCE NAME --choose."
            )
    return [slot[0][0] for slot in slots]


def _export(
    opened: Book, out: Path, layout: str, day: date, resource: str | None, found: list[Draft]
) -> None:
    if layout == "uc":
        notes = opened.bids.export_commitment(out, day, resource)
    else:
        notes = opened.bids.export(out, found, upload=layout == "mis")
        for draft in found:
            if errors := opened.bids.validate(draft).errors:
                remark(f"NYISO would reject '{draft.name}' of {draft.resource}. {errors[0].text}")
    for note in notes:
        remark(note)


@shadowbook.command()
@book_argument
@click.argument("resource", required=False)
@click.argument("name", required=False)
@click.option("--day", metavar="DAY", help="Only this day's. An export takes the latest day's.")
@click.option("--choose", is_flag=True, help="Make the named draft the one to send for its day.")
@click.option("--out", type=PATH, help="Write the named draft, or a day's, to a file.")
@_format_option
@csv_option
def drafts(book: Path, resource: str | None, name: str | None, as_csv: bool, **given: Any) -> None:
    """List the draft bids, or export one, a resource's or the whole fleet's."""
    out, layout, day = given["out"], given["layout"], given["day"] and day_named(given["day"])
    if given["choose"] and not name:
        raise ShadowbookError("Name the resource and the draft to choose.")
    if layout != "bids" and not out:
        raise ShadowbookError("Name the file to write with --out.")
    with Book.open(book) as opened:
        desk = opened.bids
        owner = resource and opened.resource(resource).name
        if owner and name:
            found = [desk.draft(owner, name)]
            if given["choose"]:
                desk.choose(found[0])
            found = [found[0].on(day or found[0].day)]
        else:
            found = [draft for draft in desk.drafts(owner) if day in (None, draft.day)]
        if out:
            day = day or max((d.day for d in found), default=desk.today + timedelta(days=1))
            found = found if name or layout == "uc" else _to_send(opened, day, owner)
            _export(opened, out, layout, day, owner, found)
        verdicts = [desk.validate(draft) for draft in found]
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
@click.argument("day", required=False)
@click.option("--fill", is_flag=True, help="First draft, at cost, each resource that has no draft.")
@click.option("--out", type=PATH, help="Write the day's drafts to one file.")
@_format_option
@csv_option
def fleet(
    book: Path, day: str | None, fill: bool, out: Path | None, layout: str, as_csv: bool
) -> None:
    """Each resource's draft for DAY, or tomorrow, with its likely profit and its risks."""
    with Book.open(book) as opened:
        desk = opened.bids
        when = day_named(day) if day else desk.today + timedelta(days=1)
        for reason in desk.draft_the_rest(when) if fill else ():
            remark(reason)
        found = desk.fleet(when)
        if out:
            _export(
                opened,
                out,
                layout,
                when,
                None,
                [] if layout == "uc" else _to_send(opened, when, None),
            )
    if as_csv:
        print_csv(table_of(found))
    else:
        titles = (
            "Expected profit",
            "Likely low",
            "Likely high",
            "Capacity risk",
            "Errors",
            "Warnings",
        )
        rows = (
            (
                *(row.resource, row.draft or "No draft"),
                *map(shown, (row.profit, row.low, row.high, row.capacity_risk)),
                *((row.errors, row.warnings) if row.draft else ("", "")),
            )
            for row in found.rows
        )
        print_table(("Resource", "Draft", *titles), rows, range(2, 8))
        for row in found.rows:
            remark(f"{row.resource}: {row.note}")
    finish(any(not r.draft or r.errors or r.warnings or r.capacity_risk > 0 for r in found.rows))
