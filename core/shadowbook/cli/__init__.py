"""The `shadowbook` command. Each module in `commands` adds its own to the group."""

import os
import sys

from shadowbook.cli.group import REFUSED, shadowbook
from shadowbook.crash_log import log_unexpected


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        shadowbook(prog_name="shadowbook")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        print(log_unexpected(error), file=sys.stderr)
        sys.exit(REFUSED)
