"""What a cell may hold, and how it looks."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from openpyxl.styles import Border, Font, PatternFill, Side

from shadowbook.model.market_time import clock

# Each ends in the width of a bracket, which keeps it clear of the next column's text.
MONEY, NUMBER, WHOLE, TEXT = "#,##0.00_);[Red]-#,##0.00_)", "#,##0.000_)", "0_)", "General"
DAY, HOUR, SECOND = "yyyy-mm-dd_)", "yyyy-mm-dd hh:mm_)", "yyyy-mm-dd hh:mm:ss_)"
MONTH, SHARE = "mmm yyyy_)", "0.0%_)"
_WIDTHS = {MONEY: 15, NUMBER: 13, WHOLE: 9, SHARE: 10, DAY: 12, HOUR: 18, SECOND: 21, MONTH: 11}
_INK = "1F3A5F"
_font = partial(Font, name="Calibri", size=11)
STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "wrap": {},
    "title": {"font": _font(size=15, bold=True, color=_INK)},
    "section": {"font": _font(size=12, bold=True, color=_INK)},
    "bold": {"font": _font(bold=True)},
    "note": {"font": _font(italic=True, color="5B6573")},
    "input": {"font": _font(color="0B5CAD")},
    "total": {"font": _font(bold=True), "border": Border(top=Side(style="thin"))},
    "ruled": {"border": Border(top=Side(style="thin", color="B8C0CC"))},
    "header": {
        "font": _font(bold=True, color="FFFFFF"),
        "fill": PatternFill("solid", fgColor=_INK),
    },
}
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_MOST_CHARACTERS = 32_000


@dataclass(frozen=True)
class Formula:
    """The only thing that is written as a formula. Text stays text, even after `=`."""

    text: str
    #: What a mail preview and Protected View show, since they calculate nothing.
    result: float


@dataclass(frozen=True)
class Heading:
    title: str
    format: str = TEXT
    width: float = 0
    #: Whether the last row adds this column up.
    totalled: bool = False
    style: str = ""

    @property
    def room(self) -> float:
        """Its column's width, in characters."""
        fitted = max(_WIDTHS.get(self.format, 14), min(len(self.title) + 4, 18))
        return self.width or fitted


#: EST or EDT. In NYISO a zone is a place.
CLOCK = Heading("Clock", width=8)


def legal(text: str) -> str:
    """Without the characters that would make the file unreadable."""
    return _NOT_XML.sub("", text)[:_MOST_CHARACTERS]


def local(time: float) -> datetime:
    """New York clock time, as Excel holds it."""
    return clock(time).replace(tzinfo=None)


def dollars(cents: float) -> float | None:
    return cents / 100 + 0.0 if cents == cents else None
