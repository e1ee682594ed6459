"""Capacity auction prices: a row a month, with a column for each locality and auction."""

import re
from collections.abc import Iterator

import numpy as np

from shadowbook.files.cells import values
from shadowbook.files.checks import without_repeats
from shadowbook.files.containers.sheets import TEXT, Sheet
from shadowbook.files.faults import Faults
from shadowbook.files.stamps import split_stamp
from shadowbook.model.market_time import midnight
from shadowbook.model.rows import Rows
from shadowbook.model.tables.capacity import CAPACITY_PRICES
from shadowbook.model.words import slug

_LOCALITIES = {"nyca": "NYCA", "ros": "NYCA", "ghij": "G-J", "gj": "G-J", "nyc": "NYC", "li": "LI"}
_PLACE, _AUCTION = "|".join(_LOCALITIES), "strip|monthly|spot"
_HEADING = re.compile(rf"(?:({_PLACE})({_AUCTION})|({_AUCTION})({_PLACE}))(?:price)?(?:kwmonth)?")


def _header(sheet: Sheet) -> tuple[int, dict[tuple[str, str], int]]:
    """The header's row, and the position of each locality's and auction's column."""
    for at, row in enumerate(sheet.head[:20]):
        found = {n: m for n, text in enumerate(row[1:], 1) if (m := _HEADING.fullmatch(slug(text)))}
        if found:
            return at, {(_LOCALITIES[m[1] or m[4]], m[2] or m[3]): n for n, m in found.items()}
    return 0, {}


def claims(sheet: Sheet) -> str | None:
    return (
        CAPACITY_PRICES.kind if any(auction == "spot" for _, auction in _header(sheet)[1]) else None
    )


def _month(text: str) -> int:
    split = split_stamp(text)
    day = split and split[0].resolved(False)
    return midnight(day) if day and day.day == 1 else -1


def read(sheet: Sheet, faults: Faults) -> Iterator[Rows]:
    header, places = _header(sheet)
    parts = []
    for chunk in sheet.chunks(header, dict.fromkeys([0, *places.values()], TEXT), faults):
        chunk = chunk.without_blank_rows()
        months = np.array([_month(text or "") for text in chunk.cells[0].to_pylist()], np.int64)
        faults.at(chunk.rows, months < 0, "month", "it is not a month such as 2025-05.")
        for locality in dict.fromkeys(place for place, _ in places):
            columns = {
                "month": months,
                "row": chunk.rows,
                "locality": np.full(len(chunk), locality, object),
            }
            for (place, auction), n in places.items():
                if place == locality and (name := f"{auction}_price") in CAPACITY_PRICES:
                    column, heading = CAPACITY_PRICES[name], sheet.head[header][n]
                    prices = values.read_numbers(
                        column, chunk.cells[n], chunk.rows, heading, False, faults
                    )
                    values.check_limits(column, prices, chunk.rows, heading, faults)
                    columns[name] = prices
            parts.append(Rows(CAPACITY_PRICES, columns))
    faults.refuse_if_any()
    if parts:
        rows = without_repeats(Rows.join(CAPACITY_PRICES, parts), faults, has_seconds=True)
        faults.refuse_if_any()
        yield rows
