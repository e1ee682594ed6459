"""Turns paths, folders and zips into a flat list of files to read."""

import io
import os
import threading
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from shadowbook.files import limits
from shadowbook.files.faults import refusal
from shadowbook.model.errors import Problem, Refused

TABLE_SUFFIXES = (".csv", ".txt", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".json")
Opener = Callable[[], AbstractContextManager[IO[bytes]]]
UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Source:
    name: str
    #: Where it came from, through any zips.
    path: str
    size: int
    opener: Opener

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self.explained(), self.opener() as stream:
            yield stream

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except UNREADABLE as error:
            cause = getattr(error, "strerror", None) or str(error).rstrip(".")
            raise refusal(self.name, f"it cannot be read ({cause}).") from error

    def whole(self) -> bytes:
        if self.size > limits.WHOLE_FILE_BYTES:
            raise refusal(self.name, limits.too_large("it", self.size, limits.WHOLE_FILE_BYTES))
        with self.open() as stream:
            return stream.read()


@dataclass
class Found:
    sources: list[Source] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    unzipped: int = 0


def _is_clutter(parts: Iterable[str]) -> bool:
    """Hidden files, Excel's lock files and the Mac's resource forks."""
    return any(part.startswith((".", "~$", "__MACOSX")) for part in parts)


def _open_file(path: Path) -> IO[bytes]:
    return path.open("rb")


class _Archive:
    """A zip whose directory is read once. Its file is open only while a member is being read."""

    def __init__(self, opener: Opener) -> None:
        self._opener, self._lock = opener, threading.Lock()
        self._stream: IO[bytes] | None = None
        self._readers, self._open = 0, ExitStack()
        with self._held():
            self.zipped = zipfile.ZipFile(cast(IO[bytes], self))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _held(self) -> Iterator[None]:
        with self._lock:
            if not self._readers:
                self._stream = self._open.enter_context(self._opener())
            self._readers += 1
        try:
            yield
        finally:
            with self._lock:
                self._readers -= 1
                if not self._readers:
                    self._open.close()

    @contextmanager
    def member(self, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        with self._held(), self.zipped.open(member) as opened:
            yield opened


def _unzip(source: Source, found: Found, depth: int) -> None:
    if depth >= limits.ZIP_DEPTH:
        raise refusal(source.name, f"zips are nested more than {limits.ZIP_DEPTH} deep. Unzip it.")
    if depth:
        source = Source(source.name, source.path, source.size, partial(io.BytesIO, source.whole()))
    else:
        found.unzipped = 0
    with source.explained():
        archive = _Archive(source.opener)
    members = [member for member in archive.zipped.infolist() if not member.is_dir()]
    found.unzipped += sum(member.file_size for member in members)
    if found.unzipped > limits.UNZIPPED_BYTES:
        cause = limits.too_large("unzipped it", found.unzipped, limits.UNZIPPED_BYTES)
        raise refusal(source.name, cause)
    for member in sorted(members, key=lambda member: member.filename):
        inner = PurePosixPath(member.filename.replace("\\", "/"))
        if not _is_clutter(part for part in inner.parts if part != ".."):
            opener = partial(archive.member, member)
            path = f"{source.path}/{inner}"
            _add(Source(inner.name, path, member.file_size, opener), found, depth + 1, named=False)


def _add(source: Source, found: Found, depth: int, *, named: bool) -> None:
    suffix = PurePosixPath(source.name).suffix.lower()
    if suffix == ".zip":
        _unzip(source, found, depth)
    elif not named and suffix not in TABLE_SUFFIXES:
        found.skipped.append(Problem(source.name, "skipped: it is not a table."))
    elif source.size > limits.TEXT_FILE_BYTES:
        raise refusal(source.name, limits.too_large("it", source.size, limits.TEXT_FILE_BYTES))
    else:
        found.sources.append(source)
    if len(found.sources) > limits.FILES:
        raise refusal(source.name, f"one import takes at most {limits.FILES:,} files.")


def files_in(folder: Path, into: Found | None = None) -> list[Path]:
    """At any depth. What is passed over is noted in `into`."""
    found = into or Found()

    def unreadable(error: OSError) -> None:
        cause = f"this folder cannot be read ({error.strerror})."
        found.problems.append(Problem(str(error.filename), cause))

    files = []
    for place, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = [name for name in folders if not _is_clutter([name])]
        for link in (name for name in folders if Path(place, name).is_symlink()):
            found.skipped.append(Problem(link, "skipped: it is a link to another folder."))
        files += [Path(place, name) for name in names if not _is_clutter([name])]
    return sorted(files)


def find_sources(paths: Iterable[str | Path]) -> Found:
    found = Found()
    seen: set[Path] = set()
    for path in map(Path, paths):
        try:
            if not path.exists():
                raise refusal(str(path), "there is no such file or folder.")
            for file in files_in(path, found) if path.is_dir() else [path]:
                if not file.is_file():
                    found.skipped.append(Problem(file.name, "skipped: it is not a file."))
                elif (real := file.resolve()) not in seen:
                    seen.add(real)
                    opener = partial(_open_file, file)
                    source = Source(file.name, str(file), file.stat().st_size, opener)
                    _add(source, found, 0, named=file == path)
        except Refused as refused:
            found.problems += refused.problems
        except OSError as error:
            found.problems.append(Problem(str(path), f"it cannot be read ({error.strerror})."))
        if len(found.sources) > limits.FILES:
            found.sources.clear()
            break
    return found
