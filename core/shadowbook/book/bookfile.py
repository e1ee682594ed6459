"""An open book: its file, its history, and its figures as they now stand."""

from contextlib import closing, suppress
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from shadowbook.book import backups
from shadowbook.model.errors import BookError, MonthClosed, ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.settlement.ledger import Ledger
from shadowbook.store import history, results, schema
from shadowbook.store.documents import Documents
from shadowbook.store.history import FileRecord, ImportRecord
from shadowbook.store.view import View

#: `2024-11`, `2024-11-03`, `2024-11-03T01:00-05:00`, or a date.
Period = str | date | Span
D = TypeVar("D")


class BookFile:
    def __init__(self, path: Path, *, create: bool) -> None:
        self.path = path
        self.connection = backups.connect(path, create=create)
        try:
            schema.prepare(self.connection, create=create)
        except BaseException:
            self.connection.close()
            raise
        self._ledger: Ledger | None = None
        self._desks: dict[type, Any] = {}
        self.connection.before_change = self._before_change

    def desk(self, kind: type[D]) -> D:
        """The book has one of each, so that what a desk keeps serves all who ask."""
        if kind not in self._desks:
            self._desks[kind] = kind(self)  # type: ignore[call-arg]
        found: D = self._desks[kind]
        return found

    @property
    def is_sample(self) -> bool:
        return bool(self.documents("book").get("sample"))

    @property
    def title(self) -> str:
        made_up = " (made-up data, not NYISO's)" if self.is_sample else ""
        return self.path.stem + made_up

    @property
    def ledger(self) -> Ledger:
        """Made afresh whenever an import, here or in another program, has changed the book."""
        revision = history.revision(self.connection)
        if self._ledger is None or self._ledger.revision != revision:
            excluded = history.discounted_files(self.imports())
            self._ledger = Ledger(View(self.connection, excluded), revision)
        return self._ledger

    def ledger_through(self, import_id: int) -> Ledger:
        """The book as it would stand with no import after this one."""
        return Ledger(View(self.connection, history.discounted_files(self.imports(), import_id)))

    def imports(self) -> list[ImportRecord]:
        return history.imports(self.connection)

    def files_in_force(self) -> list[FileRecord]:
        return [file for record in self.imports() if not record.undone for file in record.files]

    def file_names(self) -> dict[int, str]:
        return dict(self.connection.fetch("SELECT id, name FROM files"))

    def documents(self, topic: str) -> Documents:
        return Documents(self.connection, topic)

    def topics(self, prefix: str) -> list[str]:
        found = self.connection.fetch("SELECT DISTINCT topic FROM documents ORDER BY topic")
        return [topic for (topic,) in found if topic.startswith(prefix)]

    def closed_months(self) -> list[Span]:
        saved = self.documents("months").all()
        return [Span.parse(month) for month, state in saved.items() if state.get("closed")]

    def set_undone(self, import_id: int, undone: bool, *, reopen: bool = False) -> None:
        """Undo an import, or bring it back. Its rows stay in the book either way."""
        record = next((record for record in self.imports() if record.id == import_id), None)
        if record is None:
            raise ShadowbookError(f"The book has no import number {import_id}.")
        closed = [
            str(month)
            for month in self.closed_months()
            for file in record.files
            if (file.first_time or 0) < month.end and (file.last_time or month.end) >= month.start
        ]
        if closed and not reopen:
            raise MonthClosed(list(dict.fromkeys(closed)))
        with self.connection.writing() as sql:
            sql.execute("UPDATE imports SET undone = ? WHERE id = ?", (undone, import_id))
            results.forget(sql)

    def _before_change(self) -> None:
        """Each day's first change is made after a backup. A book begun today has little to lose."""
        (first,) = self.connection.fetch("SELECT min(at) FROM imports")[0]
        if first is not None and date.fromtimestamp(first) < date.today():
            self.keep_dated_backup()

    def keep_dated_backup(self) -> None:
        with suppress(BookError):
            if history.revision(self.connection) and not (
                self.is_sample or self.connection.read_only
            ):
                backups.keep_dated_backup(self.connection, date.today())

    def back_up(self, target: Path) -> None:
        backups.back_up(self.connection, target)

    def restore(self, backup: Path) -> Path:
        """Replace the book by a backup. Returns where the replaced book was put aside."""
        with closing(backups.open_backup(backup, self.path)) as source:
            aside = backups.restore_over(self.connection, source)
        schema.prepare(self.connection, create=False)
        self._ledger = None
        self._desks.clear()
        return aside
