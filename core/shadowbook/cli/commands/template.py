"""The template command."""

from pathlib import Path

import click

from shadowbook.cli.group import PATH, shadowbook
from shadowbook.model.tables import table
from shadowbook.reports.data_files import save_rows


@shadowbook.command()
@click.argument("kind")
@click.argument("file", type=PATH)
def template(kind: str, file: Path) -> None:
    """Write a blank CSV or Excel FILE for a KIND of data, such as meter."""

    save_rows(file, table(kind))
    click.echo(f"Wrote {file}.")
