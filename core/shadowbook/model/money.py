"""Money is whole cents once it is a line."""

from decimal import Decimal

import numpy as np

from shadowbook.model.arrays import Floats, Ints


def to_cents(dollars: Floats) -> Ints:
    """Round to whole millionths, then as an integer to the cent, half away from zero.

    The first step removes float noise, so that a true tie such as 1289.215 is seen as one.
    """
    millionths = np.rint(np.abs(dollars) * 1e6).astype(np.int64)
    cents: Ints = np.sign(dollars).astype(np.int64) * ((millionths + 5_000) // 10_000)
    return cents


def rounded(dollars: Floats) -> Floats:
    """Whole cents, with NaN where the amount is missing."""
    if np.isfinite(dollars).all():
        return to_cents(dollars).astype(np.float64)
    return np.where(np.isnan(dollars), np.nan, to_cents(np.nan_to_num(dollars)))


def cents_of(dollars: float) -> int:
    return int(to_cents(np.array([dollars]))[0])


def to_decimal(cents: int) -> Decimal:
    return Decimal(int(cents)).scaleb(-2)


def money(cents: float, symbol: str = "$") -> str:
    """`−$1,234.50`, for people."""
    return f"{'−' if cents < 0 else ''}{symbol}{to_decimal(abs(int(cents))):,}"


def unit_price(dollars: float, most_decimals: int = 4) -> str:
    """`$21.30` or `−$0.1275`: a figure that is not rounded to the cent."""
    whole, _, part = f"{abs(dollars):,.{most_decimals}f}".partition(".")
    sign = "−" if round(dollars, most_decimals) < 0 else ""
    return f"{sign}${whole}.{part.rstrip('0'):0<2}"
