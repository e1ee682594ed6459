"""The worked November month, as a Supplier really holds it."""

from shadowbook import Book
from tests.support import SHARED

WHOLE = SHARED / "cases" / "2024-11" / "input"
_LEFT_OUT = {"hourly-only": ("dispatch.csv", "events.csv"), "no-events": ("events.csv",)}


def held_book(case, folder, statement=None):
    """`statement` stands in for the case's own."""
    own = (SHARED / "cases" / "as-held" / case / "input").glob("*.csv")
    files = {path.name: path for path in (*WHOLE.iterdir(), *own)}
    files["statement.csv"] = statement or files["statement.csv"]
    book = Book.open(folder / f"{case}.shadowbook", create=True)
    book.import_files([path for name, path in files.items() if name not in _LEFT_OUT.get(case, ())])
    return book
