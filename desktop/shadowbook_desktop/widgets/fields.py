"""How a table shows, sorts and copies each kind of value."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from shadowbook.model.market_time import Grain, clock, spoken
from shadowbook.model.money import money as money_text
from shadowbook.model.words import figure


@dataclass(frozen=True)
class Field:
    """A column of a table, over the data frame's column `key`. A missing value shows as a dash."""

    title: str
    key: str
    shown: Callable[[Any], str] = str
    #: The text for the clipboard, if it is not the text shown.
    copied: Callable[[Any], str] | None = None
    right: bool = False
    #: The theme's tone for a value, if it has one.
    tone: Callable[[Any], str] | None = None
    #: Another column to sort by.
    sort_key: str = ""
    blank: str = ""
    #: The table scrolls rather than shorten it. A right-aligned number is never cut anyway.
    is_never_cut: bool = False


def money(title: str, key: str, *, alarming: bool = False) -> Field:
    """Over whole cents. An alarming amount is coloured when it is not zero."""
    return Field(
        title,
        key,
        lambda cents: money_text(cents, ""),
        lambda cents: f"{cents / 100:.2f}",
        right=True,
        tone=(lambda cents: "bad" if cents else "muted") if alarming else None,
        blank="–",
    )


def number(title: str, key: str, decimals: int = 3) -> Field:
    return Field(
        title, key, lambda v: figure(v, decimals), lambda v: f"{v:.15g}", right=True, blank="–"
    )


def tally(title: str, key: str) -> Field:
    """A count that is blank when it is zero."""
    return Field(
        title, key, lambda n: f"{int(n):,}" if n else "", lambda n: str(int(n)), right=True
    )


def time(title: str, key: str, grain: Grain) -> Field:
    return Field(
        title, key, lambda t: spoken(int(t), grain), lambda t: f"{clock(t):%Y-%m-%d %H:%M:%S}"
    )


def titled(
    title: str,
    key: str,
    titles: Callable[[str], str] | dict[str, str],
    tones: dict[str, str] | None = None,
) -> Field:
    """Identifiers shown as words."""

    def shown(name: str) -> str:
        return titles(name) if callable(titles) else titles.get(name, name)

    return Field(title, key, shown, tone=(lambda name: tones.get(name, "")) if tones else None)


STANDING = titled(
    "Standing", "standing", str.capitalize, {"interpreted": "warn", "reconstructed": "bad"}
)
#: A line that names no resource is the sum of them all.
WHOSE = Field("Resource", "resource", lambda name: name or "All resources")
