"""Writing workbooks that are fit to print, with real numbers and dates, filters and totals."""

from shadowbook.reports.excel.cells import (
    CLOCK,
    DAY,
    HOUR,
    MONEY,
    MONTH,
    NUMBER,
    SECOND,
    SHARE,
    TEXT,
    WHOLE,
    Formula,
    Heading,
    dollars,
    local,
)
from shadowbook.reports.excel.document import Excel, workbook
from shadowbook.reports.excel.sheet import Sheet

__all__ = [
    "CLOCK",
    "DAY",
    "HOUR",
    "MONEY",
    "MONTH",
    "NUMBER",
    "SECOND",
    "SHARE",
    "TEXT",
    "WHOLE",
    "Excel",
    "Formula",
    "Heading",
    "Sheet",
    "dollars",
    "local",
    "workbook",
]
