"""One import: every file in one transaction, or none of them."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from shadowbook.book.bookfile import BookFile
from shadowbook.book.intake.sizes import Sightings
from shadowbook.book.intake.staging import Staged, staged_readings
from shadowbook.book.second_sales import SecondSale, told_apart
from shadowbook.files.containers.sources import Source, find_sources
from shadowbook.files.mappings.mapping import Answers, KnownCharges
from shadowbook.files.reader import Reading
from shadowbook.model.errors import MonthClosed, Problem, Refused
from shadowbook.model.market_time import Span
from shadowbook.model.resource import resources_in
from shadowbook.model.rows import Rows
from shadowbook.model.running.progress import Progress
from shadowbook.model.words import count, listed
from shadowbook.rules.catalogue import charges_named, grain_of
from shadowbook.store.history import OURS, FileRecord
from shadowbook.store.view import View
from shadowbook.store.writer import Writer

CHARGES = KnownCharges(grain_of, charges_named)


@dataclass
class ImportReport:
    #: None when nothing was new, and the book is as it was.
    number: int | None = None
    files: list[FileRecord] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    #: The price file that names the most locations, if there is one.
    price_sources: list[Source] = field(default_factory=list, repr=False, compare=False)

    @property
    def summary(self) -> str:
        if self.number is None:
            return "Nothing was new. The book is unchanged."
        sums = {
            word: sum(getattr(file, name) for file in self.files)
            for name, word in (
                ("added", "added"),
                ("changed", "superseded"),
                ("withdrawn", "withdrawn"),
            )
        }
        parts = listed(f"{count(rows, 'row')} {word}" for word, rows in sums.items() if rows)
        return f"Imported {count(len(self.files), 'file')}: {parts}."

    @property
    def replaces(self) -> bool:
        return any(file.changed or file.withdrawn for file in self.files)


@dataclass
class Entry:
    """One sheet of an import, and what became of it."""

    reading: Reading
    file: FileRecord
    problems: list[Problem] = field(default_factory=list)
    resources: set[str] = field(default_factory=set)


class Intake:
    """Writes readings inside an open transaction. It goes on after a fault, to list every one."""

    def __init__(
        self, book: BookFile, sql: sqlite3.Connection, title: str, source: str, progress: Progress
    ) -> None:
        self._book, self._sql, self._progress = book, sql, progress
        self._earlier = book.files_in_force()
        self.writer = Writer(book.connection, sql, title, source)
        self.sightings = Sightings()
        self.entries: list[Entry] = []
        #: Those of no one sheet.
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self._second_sale: SecondSale = None
        self._sources: dict[str, Source] = {}

    def view(self) -> View:
        """The book with all that has been written so far."""
        return View(self._book.connection, self.writer.view.excluded)

    def add_paths(self, paths: list[str | Path], answers: Answers) -> None:
        found, self._second_sale = find_sources(paths), answers.second_sale
        self.problems += found.problems
        self.warnings += found.skipped
        self._sources = {source.path: source for source in found.sources}
        if not found.sources and not found.problems:
            where = listed(map(str, paths), most=3)
            self.problems.append(Problem(where, "there is no table to import."))
        with closing(staged_readings(found.sources, answers, self.view)) as staged:
            self.add(staged)

    def add(self, staged: Iterable[Staged], *, is_edit: bool = False) -> None:
        for reading, start, end in staged:
            file = FileRecord(reading.name, reading.kind, reading.path, issued=reading.issued)
            self.entries.append(entry := Entry(reading, file))
            try:
                if reading.skipped:
                    self.warnings.append(Problem(reading.name, f"skipped: {reading.skipped}"))
                elif not reading.kind:
                    reading.faults.refuse_if_any()
                else:
                    self.writer.add_file(file, self._watched(entry, start, end), is_edit=is_edit)
                    entry.problems += self._misfires(reading, file)
            except Refused as refused:
                entry.problems += refused.problems
        resources = resources_in(self.view())
        self.problems += [*self.writer.conflicts, *self.sightings.doubts(resources)]

    def _watched(self, entry: Entry, start: float, end: float) -> Iterator[Rows]:
        reading = entry.reading
        self._progress(start, f"Reading {reading.name}")
        for part in reading.parts:
            if part.table.kind == "capacity_sales" and len(part) and reading.path:
                names = self._book.file_names()
                part = told_apart(part, self.writer.view, reading.name, names, self._second_sale)
            entry.resources.update(self.sightings.note(reading, part))
            yield part
            self._progress(start + (end - start) * reading.share, f"Reading {reading.name}")
        entry.file.remarks += reading.faults.remarks

    def _misfires(self, reading: Reading, file: FileRecord) -> Iterator[Problem]:
        """What was typed into a mapping for one file never lets another take that file's place."""
        had_period = any(
            (f.kind, f.first_time) == (file.kind, file.first_time) for f in self._earlier
        )
        for name, typed in reading.assumed.items():
            if file.changed or file.withdrawn or (name == "period" and had_period and file.added):
                cause = (
                    f"it names no {name}, and would change what the book has for {typed}, for "
                    f"which its mapping was made. Say which {name} it is for (--{name})."
                )
                yield Problem(file.name, cause, question=name)

    @property
    def closed_months(self) -> list[Span]:
        """Those that it would change."""
        return [month for month in self._book.closed_months() if self.bears_on(month)]

    def bears_on(self, month: Span) -> bool:
        return self.writer.effects.touches(month)

    def finish(self, *, reopen: bool) -> ImportReport:
        if faults := [*(p for entry in self.entries for p in entry.problems), *self.problems]:
            raise Refused(faults)
        files = self.writer.files
        report = ImportReport(None, files, [*self.warnings, *(r for f in files for r in f.remarks)])
        report.warnings += [Problem(f.name, "it has no rows.") for f in files if not f.rows]
        report.warnings += self.sightings.unknown_names(resources_in(self.view()))
        if not any(file.is_news for file in files):
            self._sql.execute("ROLLBACK")
            return report
        if not reopen and (closed := self.closed_months):
            raise MonthClosed([str(month) for month in closed])
        self._progress(1.0, "Saving")
        prices = [
            file for file in files if file.kind.endswith("lbmp") and file.path in self._sources
        ]
        fullest = sorted(prices, key=lambda file: (file.kind == "da_lbmp", file.rows))[-1:]
        report.price_sources = [self._sources[file.path] for file in fullest]
        report.number = self.writer.import_id
        return report


def title_of(paths: list[str | Path]) -> str:
    return listed((Path(path).resolve().name for path in paths), most=3)


def import_paths(
    book: BookFile,
    paths: Iterable[str | Path],
    answers: Answers,
    reopen: bool,
    progress: Progress,
    source: str = OURS,
) -> ImportReport:
    paths = list(paths)
    with book.connection.writing() as sql:
        intake = Intake(book, sql, title_of(paths), source, progress)
        intake.add_paths(paths, answers)
        return intake.finish(reopen=reopen)


def store(
    book: BookFile,
    title: str,
    staged: Iterable[Staged],
    problems: list[Problem],
    *,
    reopen: bool,
    progress: Progress,
    is_edit: bool = False,
    source: str = OURS,
) -> ImportReport:
    """Import readings that come from no file."""
    with book.connection.writing() as sql:
        intake = Intake(book, sql, title, source, progress)
        intake.problems += problems
        intake.add(staged, is_edit=is_edit)
        return intake.finish(reopen=reopen)
