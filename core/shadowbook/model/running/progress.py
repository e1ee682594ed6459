"""How long work reports on itself."""

from collections.abc import Callable

#: Called with the share done and what is being done. It raises `Cancelled` to stop the work.
Progress = Callable[[float, str], None]


def silent(share: float, doing: str) -> None:
    """Progress that nobody is watching."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """Progress for one stage, which fills the bar from `start` to `end`."""
    return lambda share, doing: progress(start + share * (end - start), doing)
