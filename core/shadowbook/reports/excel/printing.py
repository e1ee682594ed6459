"""How a sheet lies on US Letter paper, and how tall its text is."""

import math
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from openpyxl.worksheet.page import PageMargins

from shadowbook.reports.excel.cells import legal

LINE_POINTS = 15
#: Inside the margins at full size: the characters across a page, and the points down it.
_PORTRAIT, _LANDSCAPE = (100, 680), (134, 500)
#: A sheet that would have to shrink further is turned, or goes on over more pages across.
_LEAST_PORTRAIT_SCALE, _LEAST_SCALE = 0.75, 0.62
_LETTER_PAPER, _TALLEST_ROW = 1, 409


@lru_cache(maxsize=4096)
def lines_of(text: str, width: float) -> int:
    """A column's width counts digits, which are a little wider than the average letter."""
    return sum(len(textwrap.wrap(part, max(int(width), 1))) or 1 for part in text.split("\n"))


def height_of(lines: int) -> float:
    return min(lines * LINE_POINTS + 3, _TALLEST_ROW)


def _margin_text(text: str) -> str:
    """`&` begins a code there, and a whole header may have only 255 characters."""
    return " ".join(legal(text).split())[:100].replace("&", "&&")


def set_up_page(sheet: Any, widths: Sequence[float], title: str, source: str) -> float:
    """Returns how many points of rows a page holds."""
    width = max(sum(widths), 1)
    is_upright = width * _LEAST_PORTRAIT_SCALE <= _PORTRAIT[0]
    across, down = _PORTRAIT if is_upright else _LANDSCAPE
    setup = sheet.page_setup
    setup.orientation, setup.paperSize = "portrait" if is_upright else "landscape", _LETTER_PAPER
    sheet.sheet_properties.pageSetUpPr.fitToPage, setup.fitToHeight = True, 0
    if width * _LEAST_SCALE > across:
        repeated = sum(widths[:2])
        setup.fitToWidth = math.ceil((width - repeated) / max(across / _LEAST_SCALE - repeated, 50))
        setup.pageOrder, sheet.print_title_cols = "overThenDown", "A:B"
    sheet.page_margins = PageMargins(0.5, 0.5, 0.8, 0.7, header=0.4, footer=0.35)
    sheet.HeaderFooter.scaleWithDoc = False
    for part, text in (
        (sheet.oddHeader.left, _margin_text(title)),
        (sheet.oddHeader.right, "&A"),
        (sheet.oddFooter.left, _margin_text(source)),
        (sheet.oddFooter.right, "Page &P of &N"),
    ):
        part.text, part.font, part.size = text, "Calibri,Regular", 8
    return down * max(min(width / across, 1 / _LEAST_SCALE), 1)
