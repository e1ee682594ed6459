"""What the rules share for inputs that the book may not hold: a neighbouring day, a yes or no."""

from collections.abc import Callable

import numpy as np

from shadowbook.model.arrays import Flags
from shadowbook.model.rows import Rows
from shadowbook.rules.facts import Facts, shared
from shadowbook.rules.inputs.events import NO_ZONE, applying_to
from shadowbook.terms.ranges import between
from shadowbook.terms.term import Bounds, Label, Provision, Term, given

NEXT_DAY = "the next day's schedules and bids (schedules file)"
DAY_BEFORE = "the day before's schedules and dispatch (dispatch file)"


@shared
def off_file(facts: Facts) -> Flags:
    """The hours of days on which the resource has no schedule, dispatch or readings."""
    return ~facts.whole_days(facts.hours_with_data)


def either_way(flag: Term, unsure: Flags, why: str, supply: str) -> Term:
    """A condition, or a count of one, that in these periods might as well be 0 as 1."""

    def limits(read: Callable[[Term], Bounds]) -> Bounds:
        low, high = read(flag)
        return np.where(unsure, low * 0, low), np.where(unsure, np.maximum(high, 1), high)

    doubt = Provision(why, when=unsure, estimate=True, supply=supply, ranged=True)
    return between(flag, limits, doubt)


def hours_touched(facts: Facts, rows: Rows, label: Label) -> Term:
    """The hours that these events or calls touch. A zone's are unknown to a resource with none."""

    def touched(found: Rows) -> Flags:
        hours = facts.hours
        within = (hours.ends[:, None] > found["start"]) & (hours.starts[:, None] < found["end"])
        return np.asarray(within.any(axis=1))

    values = touched(applying_to(facts.resource, rows)).astype(np.float64)
    if facts.resource.zone is None and facts.resource.type not in ("import", "export"):
        values[touched(rows.where(resource=None)) & (values == 0)] = np.nan
    return given(Label(label.name, label.unit, label.about, NO_ZONE), facts.hours, values)
