"""Lines as scripts get them. The columns are a promise: add after them, never rename."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from shadowbook.model.arrays import factorize
from shadowbook.model.market_time import Grain, iso
from shadowbook.model.money import to_decimal

#: Turns a column of whole cents, with NaN for missing, into what the table shows.
Amounts = Callable[[Any], Sequence[object]]


def plain_amounts(cents: Any) -> list[str]:
    """`-1234.50`. A whole number of cents prints exactly."""
    return [f"{value:.2f}" if value == value else "" for value in (cents / 100 + 0.0).tolist()]


def periods(lines: Any, write: Callable[[int, Grain], str] = iso) -> list[str]:
    starts, grains = (np.asarray(lines[name], dtype=np.int64) for name in ("start", "grain"))
    codes, distinct = factorize(starts * 4 + grains)
    texts = [write(key // 4, Grain(key % 4)) for key in distinct]
    return [*map(texts.__getitem__, codes.tolist())]


def line_table(lines: Any, amounts: Amounts) -> dict[str, Sequence[object]]:
    """`lines` is a frame, or its columns by name."""
    resources, charges, notes = (lines[name].tolist() for name in ("resource", "charge", "note"))
    written = np.array(amounts(lines["cents"]), dtype=object)
    low, high = written.copy(), written.copy()
    inexact = np.asarray(lines["low"] != lines["high"])
    low[inexact], high[inexact] = (amounts(lines[end][inexact]) for end in ("low", "high"))
    return {
        "resource": resources,
        "charge": charges,
        "period": periods(lines),
        "amount": written.tolist(),
        "note": notes,
        "low": low.tolist(),
        "high": high.tolist(),
    }


def decimal_amounts(cents: Any) -> list[Decimal | None]:
    return [None if value != value else to_decimal(int(value)) for value in cents.tolist()]
