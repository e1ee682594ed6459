"""The `shadowbook` command. Each module in `commands` adds its own to the group."""

import gc
import os
import signal
import sys

from shadowbook.cli import terminal
from shadowbook.cli.group import REFUSED, shadowbook
from shadowbook.crash_log import log_unexpected
from shadowbook.model.running.process import tune_for_arrays


def main() -> None:
    tune_for_arrays()
    terminal.set_encodings()
    # Being asked to stop then tidies up, as Ctrl+C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    arguments = terminal.with_wildcards(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    try:
        try:
            shadowbook(arguments, prog_name="shadowbook", windows_expand_args=False)
        finally:
            gc.freeze()  # Python would otherwise spend 0.2 s collecting on its way out
            sys.stdout.flush()
    except Exception as error:
        if not terminal.is_closed_pipe(error):
            print(log_unexpected(error), file=sys.stderr)
            sys.exit(REFUSED)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
