"""The template command."""

from pathlib import Path

import click

from shadowbook.book.desks.data_desk import save_table
from shadowbook.cli.group import PATH, shadowbook


@shadowbook.command()
@click.argument("kind")
@click.argument("file", type=PATH)
def template(kind: str, file: Path) -> None:
    """Write a blank CSV or Excel FILE for a KIND of data, such as meter."""

    save_table(file, kind)
    click.echo(f"Wrote {file}.")
