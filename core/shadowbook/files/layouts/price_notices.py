"""The hours whose prices NYISO's OperMessages log reserves, corrects or releases."""

import re
from collections.abc import Iterator

import numpy as np

from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.public.logs import is_log, log_time, messages
from shadowbook.files.stamps import split_stamp
from shadowbook.model.market_time import Span, clock
from shadowbook.model.rows import Rows
from shadowbook.model.tables.marketplace import PRICE_NOTICES

_NOTICES = {"reserving": "reserved", "corrected": "corrected", "releasing": "released"}
_ABOUT_PRICES = re.compile(r"NYISO (?:is|has) (reserving|corrected|releasing)\b(.*)", re.IGNORECASE)
_HOURS = re.compile(
    r"HB *(?P<hours>\d(?:[\d ,&-]|and|through|HB)*) in the (?P<day>\w+ \d\d?, ?\d{4}) "
    r"(?P<market>Real|Day)",
    re.IGNORECASE,
)


def claims(sheet: Sheet) -> str | None:
    """Only OperMessages has them, and its first rows may show none."""
    if not is_log(sheet):
        return None
    said = any(_ABOUT_PRICES.search(cell) for row in sheet.head for cell in row)
    return PRICE_NOTICES.kind if said or len(sheet.head) >= 100 else None


def _hours(text: str) -> set[int]:
    """`6,7,8`, or `6-8`."""
    ranges = re.findall(r"(\d+)(?: *(?:-|through) *(?:HB *)?(\d+))?", text, re.IGNORECASE)
    return {
        hour
        for first, last in ranges
        for hour in range(int(first), min(int(last or first), 24) + 1)
    }


def read(sheet: Sheet, faults: Faults) -> Iterator[Rows]:
    found: dict[tuple[str, int, str], tuple[int, int]] = {}
    for message in messages(sheet, faults):
        if not (about := _ABOUT_PRICES.search(message.text)):
            continue
        before = len(found)
        for named in _HOURS.finditer(about[2]):
            split = split_stamp(named["day"])
            if not (day := split and split[0].resolved(False)):
                continue
            market = "RT" if named["market"].lower() == "real" else "DA"
            announced = log_time(message.stamp, message, faults)
            for hour in Span.of_day(day).hours().tolist():
                if clock(hour).hour in _hours(named["hours"]):
                    found[market, hour, _NOTICES[about[1].lower()]] = announced, message.row
            before = -1
        if len(found) == before:
            faults.remark("a message about prices names no hours that could be read.", message.row)
    faults.refuse_if_any()
    if found:
        markets, hours, notices = zip(*found, strict=True)
        times, rows = zip(*found.values(), strict=True)
        yield Rows(
            PRICE_NOTICES,
            {
                "market": np.array(markets, dtype=object),
                "hour_beginning": np.array(hours),
                "notice": np.array(notices, dtype=object),
                "announced": np.array(times, dtype=np.float64),
                "row": np.array(rows),
            },
        )
