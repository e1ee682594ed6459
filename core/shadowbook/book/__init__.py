"""The public face: open, import, settle, check, plan."""

from shadowbook.book.book import Book

__all__ = ["Book"]
