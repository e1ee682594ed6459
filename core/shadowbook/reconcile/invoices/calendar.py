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
#: The version of a month's first true-up.
TRUE_UP = 2.0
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


def week_of(day: date) -> Span:
    friday = _next(_FRIDAY, day)
    return Span.of_days(friday - timedelta(days=6), friday)


def usual_invoice_date(day: date) -> date:
    """When a day is first invoiced. The stub week that closes a month waits for its invoice."""
    friday = _next(_FRIDAY, day)
    return _next(_WEDNESDAY, friday) if friday.month == day.month else monthly_invoice_date(day)


def expected_invoices(month: Span, held: list[tuple[float, list[Span]]]) -> list[Expected]:
    """The month's invoices still to come, given each version on file with the days it bills."""
    billed = {day for _, spans in held for span in spans for day in span.days()}
    days_on: dict[date, list[date]] = {}
    for day in month.days():
        if day not in billed:
            days_on.setdefault(usual_invoice_date(day), []).append(day)
    monthly = monthly_invoice_date(month.first_day)
    if month.last_day not in billed and monthly not in days_on:
        days_on[monthly] = month.days()
    found = [
        Expected("Monthly" if on == monthly else "Weekly", Span.of_days(days[0], days[-1]), on)
        for on, days in days_on.items()
    ]
    if all(version < TRUE_UP for version, _ in held):
        found.append(Expected("True-up", month, true_up_date(month.first_day)))
    return found
