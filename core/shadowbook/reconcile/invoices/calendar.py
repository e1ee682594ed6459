"""When invoices come, by OATT 2.7.3.2. That a week ends on Friday is reconstructed."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from shadowbook.model.market_time import FIRST_YEAR, LAST_YEAR, Span, add_months

_WEDNESDAY, _FRIDAY = 2, 4
_BUSINESS_DAYS_TO_INVOICE = 5
#: The true-up comes about 120 days after the monthly invoice, on another monthly invoice.
_MONTHS_TO_TRUE_UP = 4
_DATES = (
    re.compile(r"(?<!\d)(?P<year>\d{4})([-/._]?)(?P<month>\d\d)\2(?P<day>\d\d)(?!\d)"),
    re.compile(r"(?<!\d)(?P<month>\d\d?)/(?P<day>\d\d?)/(?P<year>\d{4})(?!\d)"),
)


@dataclass(frozen=True)
class Expected:
    """An invoice that the calendar promises for some of a month."""

    title: str
    span: Span
    on: date


def date_in(name: str) -> date | None:
    """The date in an invoice's name, if it has one."""
    for found in filter(None, (pattern.search(name) for pattern in _DATES)):
        year, month, day = (int(found[part]) for part in ("year", "month", "day"))
        if FIRST_YEAR <= year <= LAST_YEAR:
            try:
                return date(year, month, day)
            except ValueError:
                continue
    return None


def monthly_invoice_date(day: date) -> date:
    """The monthly invoice for this day's month. Holidays are not known."""
    after = np.busday_offset(add_months(day, 1), _BUSINESS_DAYS_TO_INVOICE - 1, roll="forward")
    return date.fromisoformat(str(after))


def true_up_date(day: date) -> date:
    return monthly_invoice_date(add_months(day, _MONTHS_TO_TRUE_UP))


def _next(weekday: int, day: date) -> date:
    return day + timedelta(days=(weekday - day.weekday()) % 7)


def usual_invoice_date(day: date) -> date:
    """When a day is first invoiced. The stub week that closes a month waits for its invoice."""
    friday = _next(_FRIDAY, day)
    return _next(_WEDNESDAY, friday) if friday.month == day.month else monthly_invoice_date(day)


def expected_invoices(month: Span) -> list[Expected]:
    """Its weeks, its monthly invoice and its true-up."""
    days_by_date: dict[date, list[date]] = {}
    for day in month.days():
        if _next(_FRIDAY, day).month == day.month:
            days_by_date.setdefault(usual_invoice_date(day), []).append(day)
    return [
        *(Expected("Weekly", Span.of_days(d[0], d[-1]), on) for on, d in days_by_date.items()),
        Expected("Monthly", month, monthly_invoice_date(month.first_day)),
        Expected("True-up", month, true_up_date(month.first_day)),
    ]
