"""An import into a book that may not exist yet."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from shutil import rmtree
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import TypeVar

from shadowbook.book.book import Book
from shadowbook.reports.saving import sweep_drafts

T = TypeVar("T")
_ROOM = ".importing-"


def _publish(draft: Path, path: Path) -> bool:
    """Give the draft its real name, unless another importer has taken that meanwhile."""
    with suppress(OSError):  # some drives have no links
        os.link(draft, path)
        return True
    if path.exists():
        return False
    draft.rename(path)
    return True


@contextmanager
def _workroom(parent: Path) -> Iterator[str]:
    """A hidden folder. An empty draft beside it is swept away if its importer dies."""
    sweep_drafts(parent)
    for left in parent.glob(f"{_ROOM}*"):
        if left.is_dir() and not any(parent.glob(f"{left.name}.*")):
            rmtree(left, ignore_errors=True)
    ending = f".{os.getpid()}.shadowbook-part"
    with NamedTemporaryFile(prefix=_ROOM, suffix=ending, dir=parent) as mark:
        os.mkdir(room := mark.name.removesuffix(ending))
        try:
            yield room
        finally:
            rmtree(room, ignore_errors=True)


def in_book(path: Path, work: Callable[[Book], T], *, keep: bool = True) -> T:
    """A new book is made aside, and takes its name only if the work succeeds and it is to be kept.

    So a refusal leaves nothing behind, and never deletes a book that another importer has open.
    """
    if not path.exists() and (not keep or os.access(path.parent, os.W_OK)):
        with _workroom(path.parent) if keep else TemporaryDirectory() as folder:
            with Book.open(draft := Path(folder, path.name), create=True) as book:
                result = work(book)
            if not keep or _publish(draft, path):
                return result
    with Book.open(path, create=True) as book:
        return work(book)
