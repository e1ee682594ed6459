"""An import into a book that may not exist yet."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from shadowbook.book.book import Book

T = TypeVar("T")


def _publish(draft: Path, path: Path) -> bool:
    """Give the draft its real name, unless another importer has taken that meanwhile."""
    with suppress(OSError):  # some drives have no links
        os.link(draft, path)
        return True
    if path.exists():
        return False
    draft.rename(path)
    return True


def in_book(path: Path, work: Callable[[Book], T], *, keep: bool = True) -> T:
    """A new book is made aside, and takes its name only if the work succeeds and it is to be kept.

    So a refusal leaves nothing behind, and never deletes a book that another importer has open.
    """
    if not path.exists() and (not keep or os.access(path.parent, os.W_OK)):
        with TemporaryDirectory(prefix=".importing-", dir=path.parent if keep else None) as folder:
            with Book.open(draft := Path(folder, path.name), create=True) as book:
                result = work(book)
            if not keep or _publish(draft, path):
                return result
    with Book.open(path, create=True) as book:
        return work(book)
