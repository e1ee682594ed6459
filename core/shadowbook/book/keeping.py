"""What is worked out about a month, kept in the book until something that bears on it changes."""

import hashlib
import json
from collections.abc import Callable

from shadowbook.book.bookfile import BookFile
from shadowbook.model.market_time import DAY_SECONDS, Span
from shadowbook.settlement.ledger import release
from shadowbook.store import results

#: A rule looks a day ahead, and a weekly line up to a week.
_REACH_SECONDS = 8 * DAY_SECONDS


class Keeper:
    """Make one for each question, since it reads the book's history once."""

    def __init__(self, book: BookFile) -> None:
        self._book, self._revision = book, book.ledger.revision or ()
        self._files = book.files_in_force()

    def kept(self, name: str, month: Span, work: Callable[[], str], *depends_on: object) -> str:
        """An import for a later month leaves it standing."""
        end = month.end + _REACH_SECONDS
        files = [file.id for file in self._files if (file.first_time or 0) < end]
        state = json.dumps([release(), name, files, depends_on], sort_keys=True)
        stamp = hashlib.sha256(state.encode()).hexdigest()
        key = f" {name}"  # no resource's name begins with a space
        if found := results.load(self._book.connection, month, stamp).get(key):
            return found.decode()
        text = work()
        results.save(self._book.connection, month, stamp, {key: text.encode()}, self._revision)
        return text
