"""The month, or the run of days, that a title names."""

import re
from datetime import date, timedelta

from shadowbook.files.clues.wordings import UNCLEAR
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
_DAYS_OF_A_MONTH = re.compile(rf"({_MONTH}) (\d\d?) ?(?:[-–]|to) ?({_MONTH} )?(\d\d?),? ({_YEAR})")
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
        return f"{first:%Y-%m}"
    # One date alone may be the day of a bill or the end of its week, and is not its period.
    is_run = len(found) == 2 and first < last and found[0][0] == found[0][1]
    return f"{first}/{last}" if is_run else UNCLEAR if len(found) > 1 or "week" in line else ""


def period_in(text: str) -> str:
    """`2024-04` or `2024-04-06/2024-04-12`. A line that says "period" outweighs the others."""
    parts = (
        part
        for line in text.lower().replace("_", " ").splitlines()
        for part in re.split(r"[;|]", line)
    )
    lines = [
        re.sub(r"\b(invoice|bill|due|issue) date\b.*?(?=\w+ period|$)", "", part) for part in parts
    ]
    labelled = {
        _period(line) or UNCLEAR for line in lines if _LABEL.search(line) and _STAMP.search(line)
    }
    found = labelled or {_period(line) for line in lines if not _OTHER_DATE.search(line)} - {""}
    return UNCLEAR if len(found) > 1 else next(iter(found), "")
