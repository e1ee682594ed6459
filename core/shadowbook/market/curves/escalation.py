"""Escalating the peaking plant's gross cost by its four indices (MST 5.14.1.2.2.1)."""

import math
from datetime import date

from shadowbook.model.market_time import add_months, clock
from shadowbook.model.rows import Records
from shadowbook.rules.capacity.working import Record, added, cell, stated, under
from shadowbook.terms.term import Label, Term

SECTION = "MST 5.14.1.2.2.1"
_MONTHS_LONG = {"monthly": 1, "quarterly": 3, "annual": 12}
_FIRST_REVIEW, _REVIEW_YEARS = 2017, 4


def review_year(capability_year: int) -> int:
    """The first Capability Year of the periodic review that covers this one."""
    return capability_year - (capability_year - _FIRST_REVIEW) % _REVIEW_YEARS


def _final_values(rows: list[Record], as_of: date) -> dict[date, Record]:
    """By the first day of the period that each measures."""
    found = {}
    for row in rows:
        first, length = clock(row["month"]).date(), _MONTHS_LONG[row["frequency"]]
        first = add_months(first, -((first.month - 1) % length))
        final = clock(row["final_on"]).date() if row["final_on"] else add_months(first, length)
        if not row["preliminary"] and final <= as_of:
            found[first] = row
    return found


def index_change(records: Records, component: str, capability_year: int) -> Term:
    """From the baseline period to the latest values that were final on the October before."""
    rows = list(records.rows("cost_indices").where(component=component).records())
    filed_in, name = review_year(capability_year) - 1, f"change in the {component} index"
    at_filing = _final_values(rows, date(filed_in, 10, 1))
    final = _final_values(rows, date(capability_year - 1, 10, 1))
    # An index that stops short of the year before, or in its baseline year, is
    # out of date, not unchanged.
    for values, year in ((at_filing, filed_in), (final, capability_year - 1)):
        length = _MONTHS_LONG[values[max(values)]["frequency"]] if values else 0
        is_stale = not values or add_months(max(values), length) < date(year - 1, 10, 2)
        if is_stale or (year > filed_in and max(values).year == max(at_filing).year):
            lack = f"the {component} index as of October {year} (cost_indices file)"
            return stated(name, math.nan, lack=lack)
    latest = sorted(final)[-3 if length == 1 else -1 :]
    if length == 1 and len(latest) < 3:
        lack = f"three months of the {component} index (cost_indices file)"
        return stated(name, math.nan, lack=lack)
    years_back = latest[-1].year - max(at_filing).year

    def average(periods: list[date], title: str) -> Term:
        parts = []
        for first in periods:
            what = f"{component} index for {first:%Y-%m}"
            label = Label(what, lack=f"the {what} (cost_indices file)")
            parts.append(cell("cost_indices", final.get(first), "index_value", label))
        return (added(parts) / len(parts)).named(f"{component}, {title}") if parts[1:] else parts[0]

    baseline = average([add_months(first, -12 * years_back) for first in latest], "baseline")
    text = "Only final values count: the latest year, quarter or three months"
    return under(average(latest, "latest") / baseline - 1, text, SECTION).named(name)
