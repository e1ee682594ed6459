"""The book's file: opening it safely, transactions, copies, and SQLite's errors in plain words."""

import os
import sqlite3
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from shadowbook.model.errors import BookError
from shadowbook.store.journal import set_foreign_journal_aside

#: How long to wait for another window or script before saying that the book is busy.
BUSY_SECONDS = 10.0


class Busy(BookError):
    """Another window or script holds the book. Nothing is wrong with it."""


def _code(error: sqlite3.Error) -> str:
    return "".join(getattr(error, "sqlite_errorname", "").split("_")[1:2])


def _explained(error: sqlite3.Error, path: Path) -> BookError | None:
    cause = {
        "BUSY": "is busy: another window or script is using it. Try again when that has finished",
        "READONLY": "is read-only, so nothing was changed. Copy it to a folder that you can write",
        "FULL": "could not be saved because the disk is full. It is as it was before",
        "IOERR": "could not be read or written: the disk may be full, or the network drive lost. "
        "It is as it was before",
        "CANTOPEN": "cannot be opened. Check that its folder exists and that you may write there",
        "CORRUPT": "is damaged, and was not touched. Restore it from a backup",
        "NOTADB": "is not a Shadowbook book, and was not touched",
    }.get(_code(error))
    kind = Busy if _code(error) == "BUSY" else BookError
    return kind(f"{path.name} {cause}.") if cause else None


def is_read_only(path: Path) -> bool:
    # The mode is checked too, since an administrator may write to anything.
    return not os.access(path, os.W_OK) or not path.stat().st_mode & 0o222


class Connection:
    """One open book file. It may pass between threads, but serves one at a time."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        self.read_only = path.exists() and is_read_only(path)
        self._found_sound = False
        #: Called before each change that the user asked for.
        self.before_change: Callable[[], object] = lambda: None
        set_foreign_journal_aside(path.resolve())
        mode = "ro" if self.read_only else "rwc" if create else "rw"
        address = path.resolve().as_uri().removeprefix("file://")
        # SQLite takes no host in a URI, so a Windows share is written file:////host/share.
        address = address if address.startswith("/") else "//" + address
        with self.guarded():
            self.sql = sqlite3.connect(
                f"file://{address}?mode={mode}",
                timeout=BUSY_SECONDS,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )

    @contextmanager
    def guarded(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            explained = _explained(error, self.path)
            if explained is None:
                raise
            raise explained from error

    def fetch(self, query: str, values: Sequence[Any] = ()) -> list[Any]:
        with self.guarded():
            return self.sql.execute(query, values).fetchall()

    def damaged(self) -> BookError:
        return BookError(f"{self.path.name} is damaged. Restore it from a backup.")

    def require_sound(self) -> None:
        if not self._found_sound and self.fetch("PRAGMA quick_check(1)") != [("ok",)]:
            raise self.damaged()
        self._found_sound = True

    def require_whole(self) -> None:
        """The slow, full test, for a copy that is about to be relied on."""
        if self.fetch("PRAGMA integrity_check(1)") != [("ok",)]:
            raise self.damaged()
        with self.guarded():
            blocks = self.sql.execute("SELECT data, checksum FROM blocks")
            if any(zlib.crc32(data) != checksum for data, checksum in blocks):
                raise self.damaged()

    @contextmanager
    def writing(self, *, wait: bool = True) -> Iterator[sqlite3.Connection]:
        """One transaction: all of it is kept, or none.

        The journal is SQLite's default rollback file. Its write-ahead log needs shared memory,
        which a network share cannot give.
        """
        if self.read_only:
            raise BookError(f"{self.path.name} is read-only, so nothing was changed.")
        self.require_sound()
        if wait:
            self.before_change()
        with self.guarded():
            self.sql.execute("PRAGMA synchronous = FULL")
            self.sql.execute(f"PRAGMA busy_timeout = {int(BUSY_SECONDS * 1000) if wait else 0}")
            try:
                self.sql.execute("BEGIN IMMEDIATE")
                yield self.sql
                if self.sql.in_transaction:
                    self.sql.execute("COMMIT")
            finally:
                if self.sql.in_transaction:
                    self.sql.execute("ROLLBACK")
                self.sql.execute(f"PRAGMA busy_timeout = {int(BUSY_SECONDS * 1000)}")

    def copy_to(self, target: Path) -> None:
        """A consistent copy, even while another program writes."""
        with self.guarded():
            try:
                with closing(sqlite3.connect(target)) as copy:
                    copy.execute("PRAGMA journal_mode = OFF")  # a failed copy is thrown away
                    self._back_up(self.sql, copy)
            except sqlite3.Error as error:
                if _code(error) not in ("FULL", "CANTOPEN", "READONLY", "IOERR") or (
                    getattr(error, "sqlite_errorname", "").endswith("READ")
                ):
                    raise
                raise BookError(
                    f"The copy could not be written in {target.parent}: that disk is full, or you "
                    f"may not write there. {self.path.name} itself is unharmed."
                ) from error

    @contextmanager
    def in_memory(self) -> Iterator[None]:
        """From now on read a copy, which may be changed meanwhile. The file stays as it is."""
        with self.guarded(), closing(self.sql) as file:
            self.sql = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
            self._back_up(file, self.sql)
        self.read_only = False
        try:
            yield
        finally:
            self.read_only = True

    def replace_from(self, source: "Connection") -> None:
        with self.guarded():
            self._back_up(source.sql, self.sql)

    def _back_up(self, source: sqlite3.Connection, target: sqlite3.Connection) -> None:
        def give_up_if_busy(status: int, remaining: int, pages: int) -> None:
            if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                raise Busy(f"{self.path.name} is busy: another window or script is using it.")

        source.backup(target, progress=give_up_if_busy)

    def close(self) -> None:
        self.sql.close()
