"""An operator's log: a time and a message in each row, whatever the headings."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from shadowbook.files.containers.sheets import TEXT, Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.stamps import read_clock, split_stamp
from shadowbook.model.market_time import NEW_YORK

_MESSAGE = re.compile(
    r"NYISO (has (initiated|terminated|corrected)|is (reserving|releasing)|\w+ event reserve)"
    r"|Start of day .* state is|System (now|no longer) operating|Market are correct",
    re.IGNORECASE,
)
_NAMES = re.compile(r"RealTimeEvents|OperMessages", re.IGNORECASE)


class Message(NamedTuple):
    row: int
    stamp: str
    #: One line of it, since a message may span several.
    text: str


def _stamp_of(cells: list[str]) -> str:
    """The cell that is a date with a time of day, and nothing more."""
    for cell in cells:
        split = split_stamp(cell)
        if split and split[1] and read_clock(split[1]):
            return cell
    return ""


def is_log(sheet: Sheet) -> bool:
    if max(map(len, sheet.head), default=0) > 4:
        return False
    said = (any(map(_MESSAGE.search, row)) and _stamp_of(row) for row in sheet.head)
    return bool(_NAMES.search(sheet.name)) or any(said)


def messages(sheet: Sheet, faults: Faults) -> Iterator[Message]:
    width = max(map(len, sheet.head), default=0)
    rows = [(1, sheet.head[0])] if sheet.head else []
    for chunk in sheet.chunks(0, dict.fromkeys(range(width), TEXT), faults) if rows else ():
        rows += [(int(row), chunk.texts(n)) for n, row in enumerate(chunk.rows)]
    stamp = ""
    for row, cells in rows:
        stamp = _stamp_of(cells) or stamp  # a row with none goes on from the row above
        text = ", ".join(cell for cell in cells if cell and cell != stamp)
        yield from (Message(row, stamp, line) for line in text.splitlines())


def log_time(stamp: str, message: Message, faults: Faults) -> int:
    split = split_stamp(stamp)
    day, clock = (split[0].resolved(False), read_clock(split[1])) if split else (None, None)
    if day is None or clock is None:
        faults.at(np.array([message.row]), np.array([True]), None, "the message has no time.")
        return 0
    wall = datetime(day.year, day.month, day.day) + timedelta(seconds=clock.seconds)
    if clock.offset is not None:
        return int((wall - datetime(1970, 1, 1)).total_seconds()) - clock.offset
    first, second = (int(wall.replace(tzinfo=NEW_YORK, fold=n).timestamp()) for n in (0, 1))
    if first < second:
        cause = "the clocks go back in this hour. Add EDT or EST to the message's time."
        faults.at(np.array([message.row]), np.array([True]), None, cause)
    return first
