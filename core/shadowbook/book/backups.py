"""Backups that are known to be whole, and restoring a book from one, however damaged it is."""

import glob
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from shadowbook.model.errors import BookError, ShadowbookError
from shadowbook.reports.saving import replacing
from shadowbook.store import schema
from shadowbook.store.connection import Busy, Connection
from shadowbook.store.journal import journal_of

KEPT_BACKUPS = 5


def connect(path: Path, *, create: bool = False) -> Connection:
    if path.is_dir():
        raise BookError(f"{path} is a folder, not a book.")
    if not create and not path.exists():
        raise BookError(f"There is no book at {path}. Importing files creates one.")
    return Connection(path, create=create)


def back_up(book: Connection, target: Path) -> None:
    """The copy is tested before it takes the place of anything."""
    if target.resolve() == book.path.resolve():
        raise BookError("That is the open book itself. Choose another name for its backup.")
    with replacing(target, may_be_book=True) as draft:
        book.copy_to(draft)
        try:
            with closing(Connection(draft)) as copy:
                copy.require_whole()
        except BookError:
            kept = f"{target.name} was left as it was" if target.exists() else "no copy was made"
            raise BookError(f"{book.path.name} is damaged, so {kept}.") from None
        journal_of(target).unlink(missing_ok=True)


def _folder(book: Path) -> Path:
    return book.with_name(f"{book.stem} backups")


def dated_backups(book: Path) -> list[Path]:
    """Those that were kept without being asked for, newest first."""
    day = "[0-9]" * 4 + "-[0-9][0-9]" * 2
    pattern = f"{glob.escape(book.stem)} {day}{glob.escape(book.suffix)}"
    return sorted(_folder(book).glob(pattern), reverse=True)


def keep_dated_backup(book: Connection, today: date) -> None:
    """At most one a day. Work goes on even where none can be written."""
    target = _folder(book.path) / f"{book.path.stem} {today}{book.path.suffix}"
    with suppress(OSError, ShadowbookError):
        if not target.exists():
            target.parent.mkdir(exist_ok=True)
            back_up(book, target)
            for old in dated_backups(book.path)[KEPT_BACKUPS:]:
                old.unlink()


def may_need_restoring(book: Path, error: ShadowbookError) -> bool:
    """Of a book that would not open."""
    return not isinstance(error, Busy) and (book.is_file() or bool(dated_backups(book)))


def open_backup(backup: Path, book: Path) -> Connection:
    if backup.resolve() == book.resolve():
        raise BookError("That is the book itself. Choose a backup of it.")
    source = connect(backup)
    try:
        schema.format_of(source)
        source.require_whole()
    except BaseException:
        source.close()
        raise
    return source


def restore_over(book: Connection, source: Connection) -> Path:
    """In place, so that others who have the book open see it. Returns the replaced book's copy."""
    aside = schema.backup_path(book.path, "before restore")
    with replacing(aside) as draft:
        book.copy_to(draft)
    book.replace_from(source)
    return aside


def restore(path: Path, backup: Path) -> Path | None:
    """Returns where the replaced book was put aside, if there was one."""
    if path.is_dir():
        raise BookError(f"{path} is a folder, not a book.")
    with closing(open_backup(backup, path)) as source:
        try:
            with closing(connect(path)) as book:
                schema.format_of(book)
                book.require_sound()
                return restore_over(book, source)
        except Busy:
            raise
        except BookError:
            pass  # it cannot be read, so it is moved aside just as it is
        aside = schema.backup_path(path, "before restore") if path.exists() else None
        with replacing(path, may_be_book=True) as draft:
            source.copy_to(draft)
            if aside:
                path.rename(aside)
            if journal_of(path).exists():
                journal_of(path).replace(journal_of(aside or schema.backup_path(path, "lost")))
        return aside
