"""Matching names as people type them, and small pieces of English."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """A name without the letter case, spaces and underscores that never tell two apart."""
    return re.sub(r"[\s_\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())


@lru_cache(maxsize=8192)
def slug(label: str) -> str:
    """A heading or a choice reduced to its letters and digits."""
    return re.sub(r"[\W_]+", "", fold(label))


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], joiner: str = "and", most: int = 100) -> str:
    """`a, b and c`, cut to `a, b and 3 more` past `most` items."""
    words = list(items)
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}"


def sentence(text: str) -> str:
    """The text with a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if not text or text[-1] in ".?" else ".")


def figure(value: float, decimals: int = 6) -> str:
    """A quantity with separators and no trailing zeros."""
    if value != value:
        return "missing"
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")
