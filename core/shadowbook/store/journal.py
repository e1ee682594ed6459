"""Tells a book's own rollback journal from one that a replaced book left behind.

SQLite plays back any journal that it finds beside a file. If a backup was copied over a book whose
import had been killed, that would write the old book's pages into the backup.
"""

import struct
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

_MAGIC = bytes.fromhex("d9d505f920a163d7")
_HEADER = struct.Struct(">8s5I")
_CHANGE_COUNTER, _PAGE_COUNT = slice(24, 28), slice(28, 32)


def journal_of(book: Path) -> Path:
    return book.with_name(book.name + "-journal")


def _first_page(journal: BinaryIO, sector: int, page_size: int) -> bytes | None:
    """The book's first page as it was before the import, if the journal has it."""
    at = 0
    while True:
        journal.seek(at)
        header = journal.read(_HEADER.size)
        if len(header) < _HEADER.size:
            return None
        journal.seek(at + sector)
        # The last stretch is not yet marked or counted, and runs to the end of the file.
        records = range(_HEADER.unpack(header)[1]) if header.startswith(_MAGIC) else count()
        for _ in records:
            record = journal.read(page_size + 8)
            if len(record) < page_size + 8:
                return None
            if record.startswith(b"\0\0\0\1SQLite format 3"):
                return record[4:-4]
        at = -(-journal.tell() // sector) * sector


def _is_foreign(book: Path) -> bytes:
    """The journal's header if it was written for another file; otherwise nothing."""
    with journal_of(book).open("rb") as journal:
        header = journal.read(_HEADER.size)
        if len(header) < _HEADER.size or not header.startswith(_MAGIC):
            return b""  # SQLite will not play it back
        *_, pages, sector, page_size = _HEADER.unpack(header)
        if not sector or not page_size:
            return b""
        before = _first_page(journal, sector, page_size)
    with book.open("rb") as file:
        now = file.read(page_size)
    if before is None:
        return header * bool(pages and int.from_bytes(now[_PAGE_COUNT]) != pages)
    # The first page is written only as the import commits, with its counter one higher.
    counted = int.from_bytes(now[_CHANGE_COUNTER]) - int.from_bytes(before[_CHANGE_COUNTER])
    return header * (now != before and counted != 1)


def set_foreign_journal_aside(book: Path) -> None:
    with suppress(OSError):
        # Asked twice, since a program that is writing now moves on to another journal.
        if (header := _is_foreign(book)) and header == _is_foreign(book):
            journal_of(book).replace(book.with_name(f"{book.name}-journal-of-replaced-book"))
