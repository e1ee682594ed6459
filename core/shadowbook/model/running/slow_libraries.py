"""Libraries that are slow to load, and that most commands never need. Each loads on first call."""

from typing import Any


def highspy() -> Any:
    import highspy

    return highspy


def pandas() -> Any:
    import pandas

    return pandas


def rich() -> Any:
    import rich.box
    import rich.console
    import rich.table
    import rich.text

    return rich
