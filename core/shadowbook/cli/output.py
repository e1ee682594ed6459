"""Printing: CSV for scripts, tables for people, and remarks on standard error."""

import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

import click

from shadowbook.model.cells import csv_cell
from shadowbook.model.money import money
from shadowbook.model.running import slow_libraries

if TYPE_CHECKING:
    import pandas as pd

#: Longer tables are printed plainly, since laying out thousands of rows takes seconds.
_MOST_STYLED_ROWS = 400


def remark(text: object) -> None:
    click.echo(str(text), err=True)


def print_csv(
    table: "pd.DataFrame | Mapping[str, Sequence[Any]]", plain: Collection[str] = ()
) -> None:
    """Each distinct value is written out once, which is what makes a long table quick.

    The `plain` columns are text already that needs no escaping, such as amounts.
    """
    cell = lru_cache(maxsize=None, typed=True)(csv_cell)
    columns = (
        [name, *(table[name] if name in plain else map(cell, list(table[name])))]
        for name in map(str, table)
    )
    lines = map(",".join, zip(*columns, strict=True))
    while batch := list(islice(lines, 20_000)):
        sys.stdout.write("\n".join(batch) + "\n")


def print_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], right: Sequence[int] = ()
) -> None:
    """`right` lists the columns that are aligned to the right."""
    cells = [[str(cell) for cell in row] for row in rows]
    if sys.stdout.isatty() and len(cells) <= _MOST_STYLED_ROWS:
        rich = slow_libraries.rich()
        table = rich.table.Table(box=rich.box.SIMPLE_HEAD)
        for n, heading in enumerate(headings):
            table.add_column(
                rich.text.Text(heading), justify="right" if n in right else "left", overflow="fold"
            )
        for row in cells:
            table.add_row(*map(rich.text.Text, row))
        rich.console.Console().print(table)
        return
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    lines = (
        "  ".join(
            c.rjust(w) if n in right else c.ljust(w)
            for n, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        for row in [headings, *cells]
    )
    click.echo("\n".join(line.rstrip() for line in lines))


def shown(cents: float) -> str:
    return money(cents, "") if cents == cents else ""
