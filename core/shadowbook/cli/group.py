"""The command group, its exit statuses, and the arguments that its commands share."""

import importlib
from pathlib import Path
from typing import Any

import click

from shadowbook import __version__
from shadowbook.cli.commands import COMMANDS
from shadowbook.model.errors import MonthClosed, Refused, ShadowbookError
from shadowbook.model.words import count

CLEAN, LOOK, REFUSED = 0, 1, 2


class _Group(click.Group):
    """Loads a command when it is asked for, and turns a refusal into a message and a status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in COMMANDS:
            importlib.import_module(f"shadowbook.cli.commands.{COMMANDS[cmd_name][0]}")
        return self.commands.get(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, about) for name, (_, about) in COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except ShadowbookError as error:
            click.echo(str(error), err=True)
            if isinstance(error, Refused):
                click.echo(
                    f"Refused: {count(len(error.problems), 'problem')}. Nothing was changed.",
                    err=True,
                )
            elif isinstance(error, MonthClosed):
                click.echo("Nothing was changed. Add --reopen to go ahead.", err=True)
        except KeyboardInterrupt:
            click.echo("Stopped. Unfinished work was not saved.", err=True)
        raise click.exceptions.Exit(REFUSED)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def shadowbook() -> None:
    """Keep a Supplier's own book of what NYISO owes it.

    PERIOD is a year (2024), a month (2024-11), a day (2024-11-03) or a run of days
    (2024-11-02/2024-11-08). The exit status is 0 when all is clean, 1 when there is something to
    look at, and 2 when the request is refused.
    """


PATH = click.Path(path_type=Path)
book_argument = click.argument("book", type=PATH)
period_argument = click.argument("period")
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV, and nothing else.")
reopen_option = click.option(
    "--reopen", is_flag=True, help="Go ahead although a closed month changes."
)
version_option = click.option(
    "--version", type=float, help="The statement's version; by default the latest."
)


def finish(something_to_look_at: object) -> None:
    click.get_current_context().exit(LOOK if something_to_look_at else CLEAN)
