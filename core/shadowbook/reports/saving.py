"""Writing a file so that a failure leaves the old one as it was."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path

from shadowbook.model.cells import csv_cell
from shadowbook.model.errors import ShadowbookError

_DRAFT = re.compile(r"\..+\.(\d+)\.shadowbook-part(\.[^.]*)?")


def _is_book(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"
    return False


def _is_running(process: int) -> bool:
    if os.name == "nt":
        return False  # Windows refuses to delete a file that is still open
    try:
        os.kill(process, 0)
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:
        pass
    return True


def sweep_drafts(folder: Path) -> None:
    """Remove the drafts that killed programs left."""
    with suppress(OSError):
        for path in folder.glob(".*.shadowbook-part*"):
            if (named := _DRAFT.fullmatch(path.name)) and not _is_running(int(named[1])):
                with suppress(OSError):
                    path.unlink()


@contextmanager
def replacing(target: Path, *, may_be_book: bool = False) -> Iterator[Path]:
    """Yields a draft beside the target, which takes its place only when complete."""
    if not may_be_book and _is_book(target):
        raise ShadowbookError(
            f"{target.name} is a book, and was not replaced. Choose another name."
        )
    if not target.parent.is_dir() or target.is_dir():
        raise ShadowbookError(f"{target} cannot be written: choose a file in a folder that exists.")
    sweep_drafts(target.parent)
    draft = target.with_name(f".{target.stem}.{os.getpid()}.shadowbook-part{target.suffix}")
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


def save_csv(target: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    # The byte-order mark tells Excel that it is UTF-8.
    with replacing(target) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        stream.writelines(",".join(map(csv_cell, row)) + "\n" for row in chain([headings], rows))
