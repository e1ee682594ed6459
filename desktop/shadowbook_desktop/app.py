"""The `shadowbook-desktop` command."""

import argparse
import sys
from pathlib import Path

from shadowbook_desktop.system_libraries import why_no_window


def main() -> None:
    parser = argparse.ArgumentParser(
        "shadowbook-desktop", description="Open the Shadowbook window."
    )
    parser.add_argument(
        "book", nargs="?", type=Path, metavar="BOOK", help="by default, the last one"
    )
    parser.add_argument("--page", default="Home", help="the page to open at")
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="save the page as drawn, and quit"
    )
    arguments = parser.parse_args()
    if reason := why_no_window():
        print(reason, file=sys.stderr)
        sys.exit(2)
    from shadowbook_desktop.startup import run

    sys.exit(run(arguments.book, arguments.page, arguments.screenshot))
