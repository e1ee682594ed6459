"""NYISO's public report of masked generator bids, biddata_genbids."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np

from shadowbook.files import limits
from shadowbook.files.cells import values
from shadowbook.files.checks import without_repeats
from shadowbook.files.containers.sheets import CODED, Chunk, Sheet, distinct
from shadowbook.files.faults import Faults, refusal
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.columns import Column, Type
from shadowbook.model.market_time import FIRST_YEAR, HOUR_SECONDS, LAST_YEAR
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.tables.planning import MARKET_BIDS
from shadowbook.model.words import listed, slug

_ID, _TIME, _MARKET, _TYPE = "Masked Gen ID", "Date Time", "Market", "Bid SCHD Type Id"
_DURATION, _NONSYNC_30 = "Duration", "30 Min Non-Synch Cost"
_NUMBERS = {
    "masked_id": _ID,
    "uol_normal_mw": "Upper Oper Limit",
    "uol_emergency_mw": "Emer Oper Limit",
    "min_gen_mw": "Fixed Min Gen MW",
    "min_gen_cost": "Fixed Min Gen Cost",
    "self_commit_mw": "Self Commit MW1",
    **{f"mw_{n}": f"Dispatch MW{n}" for n in range(1, STEPS + 1)},
    **{f"price_{n}": f"Dispatch $/MW{n}" for n in range(1, STEPS + 1)},
    "surplus_step_mw": f"Dispatch MW{STEPS + 1}",
    "regulation_mw": "Regulation MW",
    "regulation_price": "Regulation Cost",
    "movement_price": "Regulation Movement Cost",
    "spin_price": "10 Min Spin Cost",
    "nonsync_price": "10 Min Non-Synch Cost",
    "reserve30_price": "30 Min Spin Cost",
}
_REQUIRED = (_ID, _TIME, _MARKET, _TYPE, _NUMBERS["uol_normal_mw"])
#: Inferred from the data: NYISO publishes no key.
_MODES = {3: "iso_flexible", 4: "self_flexible", 5: "self_fixed", 6: "iso_fixed"}
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_STAMP = re.compile(r"(\d\d?)([A-Z]{3})(\d{4}):(\d\d):00:00")
_LONGEST_HOURS = 25


def claims(sheet: Sheet) -> str | None:
    first = sheet.head[0][:1] if sheet.head else []
    return MARKET_BIDS.kind if first and slug(first[0]) == slug(_ID) else None


def _spelling(heading: str) -> str:
    """Only the dollar sign tells a step's price from its MW."""
    return slug(heading.replace("$", "price"))


def _seconds(text: str) -> int:
    """`01DEC2019:05:00:00`, in UTC; -1 for anything else."""
    found = _STAMP.fullmatch(text.upper())
    if not found or not FIRST_YEAR <= int(found[3]) <= LAST_YEAR:
        return -1
    try:
        month = _MONTHS.index(found[2]) + 1
        moment = datetime(int(found[3]), month, int(found[1]), int(found[4]), tzinfo=UTC)
    except ValueError:
        return -1
    return int(moment.timestamp())


def _hours(chunk: Chunk, position: int, faults: Faults) -> Ints:
    codes, texts = distinct(chunk.cells[position])
    times: Ints = np.array([*map(_seconds, texts)], dtype=np.int64)[codes]
    faults.at(
        chunk.rows,
        times < 0,
        _TIME,
        lambda n: f"{values.quoted(texts[codes[n]])} is not an hour such as 01DEC2019:05:00:00.",
    )
    return times


def _convert(chunk: Chunk, at: dict[str, int], faults: Faults) -> Rows:
    def numbers(column: Column, heading: str) -> Floats:
        if heading not in at:
            return np.full(len(chunk), np.nan)
        cells = chunk.cells[at[heading]]
        return values.read_numbers(column, cells, chunk.rows, heading, False, faults)

    columns: dict[str, Any] = {
        name: numbers(MARKET_BIDS[name], heading)
        for name, heading in _NUMBERS.items()
        if heading in at
    }
    # We keep one 30-minute bid: the synchronized one, else the other.
    synchronized = columns.get("reserve30_price", np.full(len(chunk), np.nan))
    offline = numbers(MARKET_BIDS["reserve30_price"], _NONSYNC_30)
    columns["reserve30_price"] = np.where(np.isnan(synchronized), offline, synchronized)
    types = numbers(Column("type", Type.WHOLE), _TYPE)
    faults.at(chunk.rows, ~np.isin(types, list(_MODES)), _TYPE, "it must be 3, 4, 5 or 6.")
    columns["mode"] = np.full(len(chunk), None, dtype=object)
    for number, mode in _MODES.items():
        columns["mode"][types == number] = mode
    market = chunk.cells[at[_MARKET]]
    columns["market"] = values.read_words(
        MARKET_BIDS["market"], market, chunk.rows, _MARKET, faults
    )
    columns |= {"hour_beginning": _hours(chunk, at[_TIME], faults), "row": chunk.rows}
    hours = np.nan_to_num(numbers(Column("duration"), _DURATION), nan=1)
    odd = (hours < 1) | (hours > _LONGEST_HOURS) | (hours % 1 != 0)
    faults.at(chunk.rows, odd, _DURATION, f"it must be 1 to {_LONGEST_HOURS} whole hours.")
    return _hour_by_hour(Rows(MARKET_BIDS, columns), np.where(odd, 1, hours).astype(np.int64))


def _hour_by_hour(rows: Rows, hours: Ints) -> Rows:
    if (hours == 1).all():
        return rows
    source = np.repeat(np.arange(len(rows)), hours)
    later = np.arange(len(source)) - (np.cumsum(hours) - hours)[source]
    return rows.take(source).with_columns(hour_beginning=rows.times[source] + later * HOUR_SECONDS)


def read(sheet: Sheet, faults: Faults) -> Iterator[Rows]:
    positions = {_spelling(heading): n for n, heading in enumerate(sheet.head[0])}
    known = (*_REQUIRED, *_NUMBERS.values(), _DURATION, _NONSYNC_30)
    at = {name: positions[_spelling(name)] for name in known if _spelling(name) in positions}
    if lacking := [heading for heading in _REQUIRED if heading not in at]:
        raise refusal(sheet.name, f"it has no column {listed(lacking, 'or')}.")
    parts = []
    for chunk in sheet.chunks(0, dict.fromkeys(at.values(), CODED), faults):
        parts.append(_convert(chunk.without_blank_rows(), at, faults))
        if sum(map(len, parts)) > limits.TABLE_ROWS:
            raise refusal(sheet.name, f"it has more than {limits.TABLE_ROWS:,} rows. Split it.")
    faults.refuse_if_any()
    rows = Rows.join(MARKET_BIDS, parts)
    parts.clear()
    if len(rows):
        rows = without_repeats(rows, faults, has_seconds=True)
        faults.refuse_if_any()
        yield rows
