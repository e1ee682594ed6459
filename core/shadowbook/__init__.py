"""Shadowbook keeps a Supplier's own book of what NYISO owes it."""

import importlib
from typing import TYPE_CHECKING, Any

from shadowbook.model.errors import BookError, MonthClosed, Problem, Refused, ShadowbookError

if TYPE_CHECKING:
    from shadowbook.book.book import Book

__version__ = "1.0.0"
__all__ = ["Book", "BookError", "MonthClosed", "Problem", "Refused", "ShadowbookError"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the window can appear before pandas has.
    if name == "Book":
        return importlib.import_module("shadowbook.book.book").Book
    raise AttributeError(f"module 'shadowbook' has no attribute '{name}'")
