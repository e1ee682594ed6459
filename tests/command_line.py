"""The `shadowbook` command, run in this process."""

from click.testing import CliRunner

from shadowbook.cli.group import shadowbook
from shadowbook.model.running.discovery import modules_of

modules_of("shadowbook.cli.commands")


def invoke(*arguments):
    return CliRunner().invoke(shadowbook, list(map(str, arguments)), catch_exceptions=False)
