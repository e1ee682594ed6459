"""A Marketplace file's header lines, and the rows below them.

An upload holds the user's password. So no header line leaves this module, not even in a message.
"""

import csv
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from shadowbook.files.containers.delimited import narrow_text, wide_encoding
from shadowbook.files.containers.sources import Source
from shadowbook.files.faults import refusal
from shadowbook.model.market_time import NEW_YORK
from shadowbook.model.words import count

_KEYS = r"(?:TIME_STAMP|BID_TYPE|QUERY_TYPE|USERID|PASSWORD|DATA[_ ]ROWS)"
_HEADER = re.compile(rf"""(?:^|&)[\s"']*{_KEYS}\s*=""", re.IGNORECASE | re.MULTILINE)
_PASSWORD = re.compile(r"PASSWORD\s*=", re.IGNORECASE)
_ROW_COUNT = re.compile(r"""DATA[_ ]ROWS\s*=\s*"?(\d{1,9})"?\s*&?""", re.IGNORECASE)
_TEMPLATE = re.compile(r"""BID_TYPE\s*=\s*"?([A-Z_]{3,20})\b""", re.IGNORECASE)
_STAMP = re.compile(r"TIME_STAMP\s*=\s*(\d\d?/\d\d?/\d{4} \d\d?:\d\d)", re.IGNORECASE)
#: A bid upload whose log-in lines were taken off.
_BARE_BID = re.compile(r"""[^,\n]+,"?\d\d?/\d\d?/\d{4} \d\d?:00"?,\d+,"?[DH]AM"?,""")
_ERROR = re.compile(r"\s*(Upload/Download Error|[A-Z]{3}-\d{5,6} ERROR)")
_QUOTES = str.maketrans("“”", '""')


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass
class Envelope:
    template: str = ""
    #: When NYISO answered; None for an upload.
    issued: int | None = None
    #: What DATA_ROWS says; None if there is no such line.
    promised: int | None = None
    lines: list[Line] = field(default_factory=list)


def _text(data: bytes) -> str:
    wide = wide_encoding(data)
    text = data.decode(wide, errors="replace") if wide else narrow_text(data)[0]
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def looks_like_marketplace(start: bytes) -> bool:
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return False
    text = _text(start[:4096]).lstrip()
    return bool(_HEADER.search(text) or _BARE_BID.match(text) or _ERROR.match(text))


def _take_header(line: str, envelope: Envelope, name: str) -> str:
    """Note what a header line says. Returns the first row, if that follows on the same line."""
    secret = _PASSWORD.search(line)
    # A password may hold anything, so only what stands before it, or a count after it, is read.
    public = line[: secret.start()] if secret else line
    if template := _TEMPLATE.search(public):
        envelope.template = template[1].upper()
    if stamp := _STAMP.search(public):
        try:
            made = datetime.strptime(stamp[1], "%m/%d/%Y %H:%M").replace(tzinfo=NEW_YORK)
        except ValueError:
            raise refusal(name, "its TIME_STAMP is not a time.") from None
        envelope.issued = int(made.timestamp())
    counts = [c for c in _ROW_COUNT.finditer(line) if not secret or line[c.start() - 1] == "&"]
    if not counts:
        return ""
    envelope.promised = int(counts[-1][1])
    is_last = not secret or secret.start() < counts[-1].start()
    rest = line[counts[-1].end() :]
    return rest if is_last and not _HEADER.search(rest) else ""


def envelopes(source: Source) -> list[Envelope]:
    """One for each download, since a day's are often pasted one after another."""
    text = _text(source.whole())
    if _ERROR.match(text):
        raise refusal(source.name, "it is an error message from NYISO, and holds no data.")
    found = [Envelope("GEN_BID" * bool(_BARE_BID.match(text.lstrip())))]
    for number, line in enumerate(text.split("\n"), 1):
        if _HEADER.search(line) or _PASSWORD.search(line):
            if re.search("QUERY_TYPE", line, re.IGNORECASE):
                raise refusal(source.name, "it is a query. Import NYISO's response to it.")
            if found[-1].lines or (found[-1].promised == 0 and _STAMP.search(line)):
                found.append(Envelope())
            line = _take_header(line, found[-1], source.name)
        if line.strip(' \t,&"\x1a'):
            try:
                cells = next(csv.reader([line.translate(_QUOTES)], skipinitialspace=True))
            except csv.Error:
                raise refusal(source.name, f"row {number} is not a row of a table.") from None
            found[-1].lines.append(Line(number, [cell.strip() for cell in cells]))
    for envelope in found:
        _require_whole(envelope, source.name)
    return found


def _require_whole(envelope: Envelope, name: str) -> None:
    if not envelope.template:
        raise refusal(name, "it has no BID_TYPE line to say what its rows are.")
    held = len(envelope.lines)
    if envelope.promised is None and envelope.issued is not None:
        raise refusal(name, "it has no DATA_ROWS line, so it may be cut off. Download it again.")
    if envelope.promised not in (None, held):
        said = count(envelope.promised or 0, "row")
        raise refusal(
            name,
            f"its DATA_ROWS line says {said}, and it has {held:,}. It is cut off, or was edited.",
        )
