"""The explain command."""

from pathlib import Path

import click

from shadowbook.book.book import Book
from shadowbook.cli.group import book_argument, finish, period_argument, shadowbook
from shadowbook.cli.output import print_table
from shadowbook.model.market_time import Grain, iso
from shadowbook.model.words import sentence
from shadowbook.settlement.explanation import Explanation


def _section(title: str, lines: list[str]) -> None:
    if lines:
        click.echo(f"\n{title}\n" + "\n".join(f"  {line}" for line in lines))


def _breakdown(found: Explanation) -> None:
    table, grain = found.breakdown, found.breakdown_grain
    by_interval = grain == Grain.INTERVAL
    columns = list(table.columns[2:])
    rows = (
        [
            iso(row["end" if by_interval else "start"], grain),
            *(found.cell(c, row[c]) for c in columns),
        ]
        for row in table.to_dict("records")
    )
    click.echo()
    print_table(
        ["Interval ending" if by_interval else "Period", *columns], rows, range(1, len(columns) + 1)
    )


@shadowbook.command()
@book_argument
@click.argument("resource")
@click.argument("charge")
@period_argument
def explain(book: Path, resource: str, charge: str, period: str) -> None:
    """Show a line's formula with its numbers. PERIOD may be an hour: 2024-11-03T01:00-05:00."""

    with Book.open(book) as opened:
        found = opened.explain(resource, charge, period)
        rule = found.charge
        click.echo(
            f"{rule.title} ({rule.name}) for {found.resource}, {found.period}: {found.amount}"
        )
        click.echo(
            f"{rule.about}\n{rule.section}. Standing: {rule.standing}. "
            f"{rule.standing.meaning} {found.caution}".strip()
        )
        _section("Why", [*map(sentence, found.reasons), *filter(None, [found.note])])
        _section("How sure", found.how_sure)
        _section("Working", [*map(str, found.steps)] or [f"Each line = {found.formula}"])
        cases = [
            f"{text} ({', '.join(filter(None, source))})" for text, *source in found.provisions
        ]
        _section("Cases of the rule that applied", cases)
        if len(found.breakdown):
            _breakdown(found)
        if part := found.largest_part:
            inner = opened.explain(resource, charge, part, interval=found.breakdown_grain == 0)
            steps = [str(step) for step in inner.steps if step not in found.steps]
            _section(f"Working of the largest part: {inner.period}", steps)
        _section("Terms", [f"{name}: {meaning}" for name, meaning in found.glossary.items()])
        _section(
            "Source rows", [f"{s.file}, {s.ranges}: {', '.join(s.columns)}" for s in found.sources]
        )
    finish(found.cents is None)
