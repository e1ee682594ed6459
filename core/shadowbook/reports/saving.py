"""Writing a file so that a failure leaves the old one as it was."""

import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from shadowbook.model.errors import ShadowbookError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _is_book(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


@contextmanager
def replacing(target: Path, *, may_be_book: bool = False) -> Iterator[Path]:
    """Yields a draft beside the target, which takes its place only when complete."""
    if not may_be_book and _is_book(target):
        raise ShadowbookError(
            f"{target.name} is a book, and was not replaced. Choose another name."
        )
    if not target.parent.is_dir() or target.is_dir():
        raise ShadowbookError(f"{target} cannot be written: choose a file in a folder that exists.")
    draft = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        yield draft
        os.replace(draft, target)
    except PermissionError:
        raise ShadowbookError(
            f"{target.name} could not be replaced. If it is open in Excel, close it and try again; "
            "otherwise check that you may write to its folder."
        ) from None
    except OSError as error:
        raise ShadowbookError(f"{target.name} could not be written ({error.strerror}).") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def as_text(value: str) -> str:
    """Text that Excel would run as a formula gets an apostrophe. The reader takes it off again."""
    if not value.startswith(_FORMULA_STARTS):
        return value
    try:
        float(value)
    except ValueError:
        return "'" + value
    return value


def write_csv(stream: IO[str], headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(headings)
    writer.writerows(
        [as_text(c) if isinstance(c, str) else c if c == c else "" for c in row] for row in rows
    )


def save_csv(target: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    # The byte-order mark tells Excel that it is UTF-8.
    with replacing(target) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        write_csv(stream, headings, rows)
