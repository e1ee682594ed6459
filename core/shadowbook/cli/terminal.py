"""What differs between terminals: code pages, wildcards and closed pipes."""

import codecs
import ctypes
import errno
import glob
import io
import os
import sys
import unicodedata
from typing import TextIO

_PLAIN = dict(
    zip(
        "−–—×’‘“”›‹…Σ≤≥≠∫",
        [*"---x''\"\"><", "...", "sum", "<=", ">=", "<>", "integral"],
        strict=True,
    )
)


def _plainly(error: UnicodeError) -> tuple[str, int]:
    """A sign that the code page lacks is spelt in ASCII, so that a minus never becomes a `?`."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _PLAIN.get(letter) or bare or "?", error.start + 1


codecs.register_error("plainly", _plainly)


def encoding_for(stream: TextIO) -> str:
    """UTF-8, unless the user names another, or Windows' shell will decode a pipe by its own."""
    if named := os.environ.get("PYTHONIOENCODING", "").partition(":")[0]:
        return named
    if sys.platform == "win32" and not stream.isatty():
        if stream.seekable():
            return "utf-8-sig"  # a file: the mark tells Excel and Notepad
        if page := ctypes.windll.kernel32.GetConsoleOutputCP():
            return f"cp{page}"
    return "utf-8"


def set_encodings() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding_for(stream), errors="plainly")


def with_wildcards(arguments: list[str]) -> list[str]:
    """Windows' shells leave `*.csv` to the program. Brackets there are only part of a name."""
    expanded = []
    for argument in arguments:
        is_pattern = "*" in argument or "?" in argument
        expanded += sorted(glob.glob(argument.replace("[", "[[]")) if is_pattern else ()) or [
            argument
        ]
    return expanded


def is_closed_pipe(error: BaseException) -> bool:
    """Windows says EINVAL, with no file named, where other systems say EPIPE."""
    return isinstance(error, OSError) and (
        error.errno == errno.EPIPE
        or (error.errno == errno.EINVAL and error.filename is None and not sys.stdout.isatty())
    )
