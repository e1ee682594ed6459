"""A part of the book. Each is loaded when first asked for, which is what keeps start-up quick."""

import importlib
from typing import Any, Generic, TypeVar

from shadowbook.book.bookfile import BookFile

D = TypeVar("D")


class Desk:
    def __init__(self, book: BookFile) -> None:
        self._book = book

    def _desk(self, kind: type[D]) -> D:
        """Another desk of the same book."""
        return self._book.desk(kind)


class Lazy(Generic[D]):
    """An attribute of `Book` that gives a desk: `BidDesk` is found in `bid_desk`."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._module = f"shadowbook.book.desks.{name.removesuffix('Desk').lower()}_desk"

    def __get__(self, book: Any, owner: type | None = None) -> D:
        if book is None:
            return self  # type: ignore[return-value]
        desk: D = book.file.desk(getattr(importlib.import_module(self._module), self._name))
        return desk
