"""One import: every file in one transaction, or none of them."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from shadowbook.book.bookfile import BookFile
from shadowbook.book.sizes import Sightings
from shadowbook.files.containers.delimited import BLOCK_BYTES
from shadowbook.files.containers.sources import Source, find_sources
from shadowbook.files.mappings.mapping import Answers, KnownCharges
from shadowbook.files.reader import Reading, read_source
from shadowbook.model.errors import MonthClosed, Problem, Refused
from shadowbook.model.progress import Progress
from shadowbook.model.resource import resources_in
from shadowbook.model.rows import Rows
from shadowbook.model.words import count, listed
from shadowbook.rules.catalogue import charges_named, grain_of
from shadowbook.store.history import OURS, FileRecord
from shadowbook.store.view import View
from shadowbook.store.writer import Writer

_READ_AHEAD = 2
#: A reading, and the shares of the whole import that are done before and after it.
Staged = tuple[Reading, float, float]

CHARGES = KnownCharges(grain_of, charges_named)


@dataclass
class ImportReport:
    #: None when nothing was new, and the book is as it was.
    number: int | None = None
    files: list[FileRecord] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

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


def _read(source: Source, answers: Answers) -> tuple[list[Reading], list[Problem]]:
    """A file of one block is read whole, on a thread. A larger one is left to be streamed."""
    readings, skipped = read_source(source, answers)
    if source.size <= BLOCK_BYTES and len(readings) == 1:
        readings[0].parts = iter(list(readings[0].parts))
    return readings, skipped


def _staged(
    sources: list[Source], answers: Answers, problems: list[Problem], warnings: list[Problem]
) -> Iterator[Staged]:
    total, done = sum(source.size for source in sources) or 1, 0
    with ThreadPoolExecutor(_READ_AHEAD) as pool:
        ahead: deque[Future[tuple[list[Reading], list[Problem]]]] = deque()
        for n, source in enumerate(sources):
            for upcoming in sources[n + len(ahead) : n + _READ_AHEAD + 1]:
                ahead.append(pool.submit(_read, upcoming, answers))
            try:
                readings, skipped = ahead.popleft().result()
            except Refused as refused:
                readings, skipped = [], []
                problems += refused.problems
            warnings += skipped
            yield from (
                (reading, done / total, (done + source.size) / total) for reading in readings
            )
            done += source.size


def import_paths(
    book: BookFile,
    paths: Iterable[str | Path],
    answers: Answers,
    reopen: bool,
    progress: Progress,
    source: str = OURS,
) -> ImportReport:
    paths = list(paths)
    found = find_sources(paths)
    if not found.sources and not found.problems:
        found.problems.append(
            Problem(listed(map(str, paths), most=3), "there is no table to import.")
        )
    title = listed((Path(path).resolve().name for path in paths), most=3)
    with closing(_staged(found.sources, answers, found.problems, found.skipped)) as staged:  # type: ignore[type-var]
        report = store(
            book, title, staged, found.problems, reopen=reopen, progress=progress, source=source
        )
    report.warnings[:0] = found.skipped
    return report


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
    """Reading goes on after a fault, so that the refusal lists every one."""
    sightings = Sightings()

    def watched(reading: Reading, start: float, end: float, file: FileRecord) -> Iterator[Rows]:
        progress(start, f"Reading {reading.name}")
        if reading.assumed_resource:
            sightings.assumed[reading.name] = reading.assumed_resource
        for part in reading.parts:
            sightings.note(reading.name, part)
            yield part
            progress(start + (end - start) * reading.share, f"Reading {reading.name}")
        file.remarks += reading.faults.remarks

    with book.connection.writing() as sql:
        writer = Writer(book.connection, sql, title, source)
        for reading, start, end in staged:
            file = FileRecord(reading.name, reading.kind, reading.path, issued=reading.issued)
            try:
                writer.add_file(file, watched(reading, start, end, file), is_edit=is_edit)
            except Refused as refused:
                problems += refused.problems
        resources = resources_in(View(book.connection, writer.view.excluded))
        doubts = [*sightings.misfiled(resources), *sightings.wrong_units(resources)]
        if faults := [*problems, *writer.conflicts, *doubts]:
            raise Refused(faults)
        report = ImportReport(
            None, writer.files, [r for file in writer.files for r in file.remarks]
        )
        report.warnings += [Problem(f.name, "it has no rows.") for f in writer.files if not f.rows]
        report.warnings += sightings.unknown_names(resources)
        if not any(file.is_news for file in writer.files):
            sql.execute("ROLLBACK")
            return report
        effects = writer.effects
        closed = [
            m for m in book.closed_months() if effects.every_month or m.start in effects.months
        ]
        if closed and not reopen:
            raise MonthClosed([str(month) for month in closed])
        progress(1.0, "Saving")
        report.number = writer.import_id
    return report
