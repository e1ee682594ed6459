"""Reserve pickups as events, from NYISO's two logs.

RealTimeEvents says when each began and ended. OperMessages gives its size, in a message stamped at
the start of each of its intervals. What neither log says stays unknown.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Ints
from shadowbook.model.rows import Rows
from shadowbook.model.tables.events import EVENT_LOG

#: A reserve pickup that may have been large or small; and time that may have been in a pickup.
UNSIZED, POSSIBLE = "unsized_pickup", "possible_pickup"
SIZES = {"small": "small_pickup", "large": "large_pickup", "max_gen": "max_gen_pickup"}
#: A start and an end further apart than this are two pickups, each with a message lost.
LONGEST_SECONDS = 1800
#: How far an unpaired pickup may reach. Ten minutes is the reserves' deadline.
_DOUBT_SECONDS = 900
#: A log's stamp may be this much later than the price file's.
_SLACK_SECONDS = 2
_INTERVAL_SECONDS = 300


@dataclass
class Logged:
    #: None where the log lacks the message.
    start: int | None
    end: int | None
    #: The position in the log of its first message.
    at: int


def paired(log: Rows) -> list[Logged]:
    found: list[Logged] = []
    for at in np.argsort(log.times, kind="stable").tolist():
        time, entry = int(log.times[at]), log["pickup_entry"][at]
        last = found[-1] if found else None
        if entry == "initiated":
            found.append(Logged(time, None, at))
        elif entry == "terminated":
            if last and last.end is None and last.start and time - last.start <= LONGEST_SECONDS:
                last.end = time
            else:
                found.append(Logged(None, time, at))
    return found


def _interval_from(time: int, ends: Ints) -> int | None:
    """The end of the interval that begins at this time, if the book has prices for it."""
    at = np.searchsorted(ends, time, side="right")
    return int(ends[at]) if at < len(ends) and ends[at] - time <= _DOUBT_SECONDS else None


def _spans(log: Rows, ends: Ints) -> Iterator[tuple[str, int, int, int]]:
    """Each event's name, start and end, and its position in the log."""
    sizes = np.flatnonzero(np.isin(log["pickup_entry"], list(SIZES)))
    unused = set(sizes.tolist())
    for pickup in paired(log):
        start, end = pickup.start, pickup.end
        first = start if start else (end or 0) - _DOUBT_SECONDS
        last = end if end else first + _DOUBT_SECONDS
        own = [n for n in sorted(unused) if first - _SLACK_SECONDS <= log.times[n] < last]
        if start and end:
            unused -= set(own)
            names = {SIZES[log["pickup_entry"][n]] for n in own}
            if len(names) > 1:
                unused |= set(own)
            yield names.pop() if len(names) == 1 else UNSIZED, start, end, pickup.at
        elif not own:
            sure = (
                (start, _interval_from(start, ends)) if start else (last - _SLACK_SECONDS - 1, last)
            )
            if sure[1]:
                yield UNSIZED, sure[0], sure[1], pickup.at
            yield POSSIBLE, first, last, pickup.at
    for n in sorted(unused):
        time = int(log.times[n])
        if end := _interval_from(time, ends):
            yield SIZES[log["pickup_entry"][n]], time, end, n
        else:
            yield POSSIBLE, time, time + _INTERVAL_SECONDS, n
    for n in np.flatnonzero(log["pickup_entry"] == "zonal").tolist():
        yield POSSIBLE, int(log.times[n]), int(log.times[n]) + _DOUBT_SECONDS, n


def with_logged_pickups(events: Rows, log: Rows, interval_ends: Ints) -> Rows:
    """A pickup that the user has recorded for all of New York stands in place of the log's."""
    typed = [
        (row["start"], row["end"])
        for row in events.records()
        if row["event"] in SIZES.values() and not row["resource"] and not row["zone"]
    ]
    spans = [
        span
        for span in _spans(log, interval_ends)
        if not any(
            start < span[2] - _SLACK_SECONDS and span[1] + _SLACK_SECONDS < end
            for start, end in typed
        )
    ]
    if not spans:
        return events
    names, starts, ends, at = zip(*spans, strict=True)
    places = {name: log[name][list(at)] for name in ("file_id", "row")}
    columns = {
        "event": np.array(names, dtype=object),
        "start": np.array(starts),
        "end": np.array(ends),
    }
    rows = Rows.join(EVENT_LOG, [events, Rows(EVENT_LOG, columns | places)])
    return rows.take(np.argsort(rows.times, kind="stable"))
