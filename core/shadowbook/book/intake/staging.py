"""Reads files ahead of the writer. Those that must look something up in the book come last."""

from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

from shadowbook.files.containers.delimited import BLOCK_BYTES
from shadowbook.files.containers.sources import Source
from shadowbook.files.mappings.mapping import Answers
from shadowbook.files.marketplace.reading import (
    is_marketplace,
    marketplace_readings,
    names_resources,
)
from shadowbook.files.reader import Reading, read_source
from shadowbook.model.errors import Refused
from shadowbook.model.rows import Records
from shadowbook.model.tables import table

_READ_AHEAD = 2
#: A reading, and the shares of the whole import that are done before and after it.
Staged = tuple[Reading, float, float]


class _NeedsBook(Exception):
    """The resources and prices that a file refers to may be later in the same import."""


def _not_yet() -> Records:
    raise _NeedsBook


def _read(source: Source, answers: Answers) -> list[Reading]:
    """A large series is left to be streamed. Anything else is read whole."""
    try:
        if not answers.correction(f"{source.path}|{source.name}").skip and is_marketplace(source):
            return marketplace_readings(source, answers, answers.records())
    except Refused as refused:
        return [Reading.refused(source, refused)]
    readings = read_source(source, answers)
    for reading in readings:
        if reading.kind and (source.size <= BLOCK_BYTES or not table(reading.kind).series):
            try:
                reading.parts = iter(list(reading.parts))
            except Refused as refused:
                reading.parts = Reading.refused(source, refused).parts
    return readings


def _gives_resources(source: Source) -> bool:
    return is_marketplace(source) and names_resources(source)


def staged_readings(
    sources: list[Source], answers: Answers, records: Callable[[], Records]
) -> Generator[Staged, None, None]:
    """`records` gives the book with all that has been written so far."""
    total, done = sum(source.size for source in sources) or 1, 0
    early, waiting = replace(answers, records=_not_yet), []
    with ThreadPoolExecutor(_READ_AHEAD) as pool:
        ahead: deque[Future[list[Reading]]] = deque()
        for n, source in enumerate(sources):
            for upcoming in sources[n + len(ahead) : n + _READ_AHEAD + 1]:
                ahead.append(pool.submit(_read, upcoming, early))
            try:
                readings = ahead.popleft().result()
            except _NeedsBook:
                waiting.append(source)
                continue
            yield from ((r, done / total, (done + source.size) / total) for r in readings)
            done += source.size
    for source in sorted(waiting, key=_gives_resources, reverse=True):
        book = records()
        readings = _read(source, replace(answers, records=lambda book=book: book))  # type: ignore[misc]
        yield from ((r, done / total, (done + source.size) / total) for r in readings)
        done += source.size
