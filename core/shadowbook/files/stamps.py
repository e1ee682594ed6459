"""The spellings of a date and of a time of day."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from shadowbook.model.market_time import DAY_SECONDS, FIRST_YEAR, HOUR_SECONDS, LAST_YEAR

#: An invisible mark after the text of a workbook's date cell.
DATE_CELL = "\u2063"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?P<m>{'|'.join(_MONTHS)})[a-z]*\.?"
_YEAR = r"(?P<y>\d{4}|\d\d)"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_DATES = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?{form}(?=$|[ T_:,])", re.I)
    for form in (
        r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)",
        rf"(?P<m>\d\d?)(?P<either>[-/.])(?P<d>\d\d?)[-/.]{_YEAR}",
        r"(?P<m>0[1-9]|1[0-2])(?P<d>\d\d)(?P<y>20\d\d)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        rf"{_DAY}[-/. ]*{_NAME}[-/, ]*{_YEAR}",
        rf"(?P<y>\d{{4}})[-/ ]{_NAME}[-/ ]{_DAY}",
        rf"{_NAME}[-/ ]+{_DAY}[-/, ]+{_YEAR}",
        r"(?P<y>(?:19|20)\d\d)[-/]?(?P<m>\d\d?)$(?<=.{6})",
        r"(?P<m>\d\d?)[-/.](?P<y>\d{4})$",
        rf"{_NAME}[-/, ]*{_YEAR}$",
    )
]
_CLOCK = re.compile(
    r"(?:(?:h[be]?|hr|hour(?: end(?:ing)?)?)[ _-]*)?"
    r"(?P<h>\d\d?)(?:[:.]?(?P<m>\d\d)(?:[:.]?(?P<s>\d\d(?:[.,]\d+)?))?)?"
    r" *(?:(?P<half>[ap])\.?m\.?)? *(?P<zone>.*)",
    re.IGNORECASE,
)
_RUN_TOGETHER = re.compile(r"^(20\d{6})((?:\d\d){1,3})$")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "edt": -4, "est": -5, "cdt": -5, "cst": -6}
_ZONES |= {"daylight": -4, "standard": -5}
_LOCAL = ("", "et", "ept", "eastern", "america/new_york", "us/eastern")
#: 1999 to 2036.
_LIKELY_SERIALS = range(36161, 50041)
_EXCEL_EPOCH = datetime(1899, 12, 30)


class Day(NamedTuple):
    year: int
    month: int
    #: 0 for a whole month.
    day: int
    #: The separator of a date whose day and month could be either way round.
    either: str = ""
    #: It was a workbook's date cell, which cannot show whether its midnight was meant.
    is_cell: bool = False
    #: The digits of a date that had no separators, and was read as a serial or as MMDDYY.
    digits: str = ""
    has_short_year: bool = False

    def resolved(self, day_first: bool) -> date | None:
        month, day = (self.day, self.month) if self.either and day_first else self[1:3]
        try:
            found = date(self.year, month, day or 1)
        except ValueError:
            return None
        return found if FIRST_YEAR <= self.year <= LAST_YEAR else None


class Clock(NamedTuple):
    #: Since midnight. It passes a day for `24:00` and for NYISO's `25:00`.
    seconds: int
    offset: int | None = None
    #: How many of hours, minutes, seconds and a fraction were written.
    parts: int = 0


def read_offset(text: str) -> int | None:
    """Seconds ahead of UTC; None for New York clock time. Raises ValueError."""
    text = text.strip("() ").lower()
    if text in _LOCAL:
        return None
    if text in _ZONES:
        return _ZONES[text] * HOUR_SECONDS
    if text in ("-240", "-300", "0", "-4.0", "-5.0"):  # minutes, or a number from a workbook
        return round(float(text) * (HOUR_SECONDS if "." in text else 60))
    found = re.fullmatch(r"(?:utc|gmt)? *([-+−])(0?\d|1[0-4])(?::?([0-5]\d))?", text)
    if not found:
        raise ValueError(text)
    return (int(found[2]) * HOUR_SECONDS + int(found[3] or 0) * 60) * (1 if found[1] == "+" else -1)


@lru_cache(maxsize=200_000)
def read_clock(text: str) -> Clock | None:
    if not text:
        return Clock(0)
    if re.fullmatch(r"0\.\d{3,}|0\.\d", text):  # Excel's fraction of a day
        return Clock(round(float(text) * DAY_SECONDS), None, 3)
    text = text.zfill(4) if len(text) == 3 and text.isdecimal() else text  # 0100, saved by Excel
    found = _CLOCK.fullmatch(text.removesuffix(".0") if len(text) < 5 else text)
    if not found:
        return None
    hour, minute = int(found["h"]), int(found["m"] or 0)
    second = float((found["s"] or "0").replace(",", "."))
    if found["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    if minute > 59 or second >= 60 or hour > 25 or (hour > 23 and minute + second):
        return None
    try:
        # `2*` and `2X` mark the second of November's two hours.
        extra = found["zone"].lower() in ("*", "x") and hour in (1, 2)
        offset = read_offset("est" if extra else found["zone"])
    except ValueError:
        return None
    parts = 3 + bool(second % 1) if found["s"] else 2 if found["m"] or found["half"] else 1
    return Clock(hour * HOUR_SECONDS + minute * 60 + round(second), offset, parts)


def start_of_range(text: str) -> str | None:
    """`13:00`, for `13:00-14:00`, `13:00 to 13:15` or `13:00-13:59`."""
    sides = re.split(r" ?[-–] ?| to ", text)
    clocks = [read_clock(side) for side in sides if side]
    if len(sides) != 2 or len(clocks) != 2 or not clocks[0] or not clocks[1]:
        return None
    return (
        sides[0]
        if 0 < (clocks[1].seconds - clocks[0].seconds) % DAY_SECONDS <= HOUR_SECONDS
        else None
    )


def _from_number(text: str) -> tuple[Day, str] | None:
    """Excel's serial date, MMDDYY with or without its first zero, or Unix time."""
    if text.isdecimal() and len(text) in (5, 6) and int(text) not in _LIKELY_SERIALS:
        return Day(2000 + int(text[-2:]), int(text[:-4]), int(text[-4:-2]) or 99, digits=text), ""
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        seconds = round(float(text.replace(",", ".")) * DAY_SECONDS)
        # A serial cut to a few decimals misses its minute by a little.
        if len(text) < len("45000.00000") and abs(seconds - round(seconds / 60) * 60) <= 5:
            seconds = round(seconds / 60) * 60
        moment = _EXCEL_EPOCH + timedelta(seconds=seconds)
        if len(text) == 5:
            return Day(moment.year, moment.month, moment.day, is_cell=True, digits=text), ""
        clock = f"{moment:%H:%M:%S}"
    elif re.fullmatch(r"\d{10}(\d{3})?", text) and not text.startswith("20"):
        moment = datetime.fromtimestamp(int(text[:10]), UTC)
        clock = f"{moment:%H:%M:%S}.{text[10:] or 0}Z"
    else:
        return None
    return Day(moment.year, moment.month, moment.day), clock


@lru_cache(maxsize=20_000)
def split_stamp(text: str) -> tuple[Day, str] | None:
    """The date, and the text that follows it."""
    is_cell = text.endswith(DATE_CELL)
    text = " ".join(text[:80].removesuffix(DATE_CELL).split())
    text = _RUN_TOGETHER.sub(r"\1 \2", text) if text.isdecimal() else text
    for form in _DATES:
        if found := form.match(text):
            parts = found.groupdict()
            month, year = parts["m"].lower(), int(parts["y"])
            day = Day(
                year if year > 99 else 1999 if year == 99 else 2000 + year,
                _MONTHS.index(month) + 1 if month in _MONTHS else int(month),
                int(parts["d"]) or 99 if "d" in parts else 0,
                parts.get("either", ""),
                is_cell,
                has_short_year=year <= 99,
            )
            return day, text[found.end() :].lstrip(" Tt_:,")
    digits, _, clock = text.partition(" ")
    split = _from_number(digits if ":" in clock else text)
    return (
        (split[0], clock) if split and ":" in clock and not split[1] else None if clock else split
    )


def shows_minutes(text: str) -> bool:
    """Whether a stamp, or a time of day, falls between hours."""
    split = split_stamp(text)
    clock = read_clock(split[1] if split else text)
    return bool(clock and clock.seconds % HOUR_SECONDS)
