"""The reserve pickups in NYISO's RealTimeEvents and OperMessages logs."""

import re
from collections.abc import Iterator

import numpy as np

from shadowbook.files.checks import without_repeats
from shadowbook.files.containers.sheets import Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.public.logs import is_log, log_time, messages
from shadowbook.model.derived.pickups import paired
from shadowbook.model.market_time import Grain, spoken
from shadowbook.model.rows import Rows
from shadowbook.model.tables.marketplace import PICKUP_LOG

_PICKUP = r"reserve pick-? ?up"
_EDGE = re.compile(rf"has (initiated|terminated) (?:an? )?(.*?){_PICKUP}(.*)", re.IGNORECASE)
_SIZE = re.compile(
    rf"(?:(\d\d?/\d\d?/\d{{4}} \d\d?:\d\d:\d\d)\s+)?NYISO (?:(small|large) event {_PICKUP}"
    r"|max(?:imum)? gen\w* pick-? ?up) executed(.*)",
    re.IGNORECASE,
)


def claims(sheet: Sheet) -> str | None:
    return PICKUP_LOG.kind if is_log(sheet) else None


def _entry(text: str) -> tuple[str, str] | None:
    """The entry, and the time that the message itself names, if it does."""
    if edge := _EDGE.search(text):
        if (edge[2] + edge[3]).strip(" .*"):
            # It names a place, and may not be our resources'.
            return ("zonal", "") if edge[1].lower() == "initiated" else None
        return edge[1].lower(), ""
    if size := _SIZE.search(text):
        return "zonal" if size[3].strip(" .*") else (size[2] or "max_gen").lower(), size[1] or ""
    return None


def read(sheet: Sheet, faults: Faults) -> Iterator[Rows]:
    found = []
    for message in messages(sheet, faults):
        if entry := _entry(message.text):
            time = log_time(entry[1] or message.stamp, message, faults)
            found.append((time, entry[0], message.row))
        elif re.search("pick-? ?up", message.text, re.IGNORECASE):
            faults.remark("a message about a pickup was not understood, and not used.", message.row)
    faults.refuse_if_any()
    if not found:
        return
    times, entries, numbers = zip(*found, strict=True)
    columns = {"logged": np.array(times), "pickup_entry": np.array(entries, dtype=object)}
    rows = without_repeats(
        Rows(PICKUP_LOG, {**columns, "row": np.array(numbers)}), faults, has_seconds=True
    )
    for pickup in paired(rows):
        if not (pickup.start and pickup.end):
            when = spoken(pickup.start or pickup.end or 0, Grain.INTERVAL)
            has, lacks = ("initiated", "end") if pickup.start else ("terminated", "start")
            faults.remark(
                f"the pickup {has} at {when} is unpaired: it has no {lacks} in this log, so its "
                "length is unknown.",
                int(rows["row"][pickup.at]),
            )
    yield rows
