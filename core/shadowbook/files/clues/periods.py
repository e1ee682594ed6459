"""The month, or the run of days, that a title names."""

import re
from datetime import date, timedelta

from shadowbook.files.clues.wordings import UNCLEAR, the_one
from shadowbook.files.stamps import split_stamp

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_YEAR = r"(?:19|20)\d\d"
_STAMP = re.compile(
    rf"(?<![a-z\d])(?:{_YEAR}[-/.]\d\d?[-/.]\d\d?|\d\d?/\d\d?/(?:{_YEAR}|\d\d)|\d\d?-\d\d?-{_YEAR}"
    rf"|{_MONTH} \d\d?,? {_YEAR}|\d\d?[- ]{_MONTH}[- ]{_YEAR}|{_MONTH}[-, ]*{_YEAR}|{_MONTH}-\d\d"
    rf"|{_YEAR}[-/ ]?(?:0[1-9]|1[0-2])|\d\d?[-/]{_YEAR})(?!\d)"
)
_DAYS_OF_A_MONTH = re.compile(
    rf"({_MONTH}) (\d\d?) ?(?:[-–]|to|through|thru) ?({_MONTH} )?(\d\d?),? ({_YEAR})"
)
#: Part of a month, or more than one: "Week 2", "8 - 14 June", "April - June", "month to date".
_NOT_ONE_MONTH = re.compile(
    rf"\bweek(ly)?\b|\bto.date\b|\b[my]td\b|\b(\d\d?|{_MONTH}) ?(?:[-–]|to|through) ?"
    rf"(\d\d? )?{_MONTH} {_YEAR}"
)
_SHORT_DATE = re.compile(rf"\d\d?|{_MONTH}|\d\d?[- ]{_MONTH}|{_MONTH}[- ]\d\d?|\d\d?/\d\d?", re.I)
_LABEL = re.compile(r"\b(period|month)\b")
_OTHER_DATE = re.compile(r"(?<!from )(?<!start )(?<!end )\bdated?\b|\bdue\b|\b(no|number|id)\b|#")


def _bounds(text: str) -> tuple[date, date] | None:
    split = split_stamp(re.sub(rf"^({_YEAR}) ", r"\1-", text))
    first = split[0].resolved(False) if split else None
    if not split or not first:
        return None
    return first, first if split[0].day else _month_end(first)


def _month_end(day: date) -> date:
    return (day.replace(day=28) + timedelta(days=4)).replace(day=1) - timedelta(days=1)


def _period(line: str) -> str:
    line = _DAYS_OF_A_MONTH.sub(
        lambda m: f"{m[1]} {m[2]} {m[5]} {m[3] or m[1] + ' '}{m[4]} {m[5]}", line
    )
    found = [bounds for text in _STAMP.findall(line) if (bounds := _bounds(text))]
    if not found:
        return ""
    first, last = found[0][0], found[-1][1]
    if first.day == 1 and last == _month_end(first):
        if len(found) == 1 and _NOT_ONE_MONTH.search(line):
            return UNCLEAR
        return f"{first:%Y-%m}"
    if len(found) == 1 and first.day == 1 and re.search(r"\b(billing|service) month\b", line):
        return f"{first:%Y-%m}"
    # One date alone may be the day of a bill or the end of its week, and is not its period.
    is_run = len(found) == 2 and first < last and found[0][0] == found[0][1]
    return f"{first}/{last}" if is_run else UNCLEAR if len(found) > 1 or "week" in line else ""


def period_in(text: str) -> str:
    """`2024-04` or `2024-04-06/2024-04-12`. A line that says "period" outweighs the others."""
    text = re.sub(r"\n(?=(period )?end\b)", " ", text.lower().replace("_", " "))
    parts = (part for line in text.splitlines() for part in re.split(r"[;|]", line))
    parts = (re.sub(r"\binvoice (#|no\.?|number) ?\S+ for\b", "for", part) for part in parts)
    lines = [
        re.sub(r"\b(invoice|bill|due|issue) date\b.*?(?=\w+ period|$)", "", part) for part in parts
    ]
    labelled = {
        _period(line) or UNCLEAR for line in lines if _LABEL.search(line) and _STAMP.search(line)
    }
    found = labelled or {_period(line) for line in lines if not _OTHER_DATE.search(line)} - {""}
    period = the_one(found)
    is_weekly = "/" not in period and re.search(r"\bweekly (invoice|statement|bill)", text)
    return UNCLEAR if period and is_weekly else period


def year_in(text: str) -> str:
    return the_one(set(re.findall(rf"(?<!\d){_YEAR}(?!\d)", text)))


def is_month(text: str) -> bool:
    """A month's name alone."""
    return bool(re.fullmatch(_MONTH, text.lower()))


def is_short(text: str) -> bool:
    """A date that lacks its year, or its month too."""
    return bool(_SHORT_DATE.fullmatch(text))


def in_full(text: str, month: str) -> str:
    """`5`, `5-Jun`, `6/5` or `June`, with what `2024-06` or `2024` adds to it."""
    if text.isdecimal():
        return f"{month}-{text}"
    return f"{text}{'/' if '/' in text else ' '}{month[:4]}" if is_short(text) else text
