"""Day-Ahead awards and real-time schedules."""

import numpy as np

from shadowbook.model.arrays import Ints, locate
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.rules.inputs.prices import PRODUCTS, interval_rows
from shadowbook.terms.term import ZERO, Label, Term, where
from shadowbook.terms.tracing import carry

#: Between their scheduled hours these have nothing to report, so no row means no flow.
TRANSACTIONS = ("import", "export", "trading_hub")
NO_DISPATCH = "the dispatch row for an interval (dispatch file)"


@shared
def _schedule_rows(facts: Facts) -> Ints:
    return locate(facts.own("schedules").times, facts.hours.starts)


@shared
def scheduled(facts: Facts, column: str, name: str, units: str = "MW") -> Term:
    """No row means no award."""
    rows, label = facts.own("schedules"), Label(name, units)
    return from_rows(rows, column, _schedule_rows(facts), facts.hours, label, blank=0, absent=0)


def das(facts: Facts) -> Term:
    return scheduled(facts, "energy_mw", "DAS")


def da_bilateral(facts: Facts) -> Term:
    if "bilateral_mw" not in facts.own("schedules") and not facts.describing:
        return ZERO
    return scheduled(facts, "bilateral_mw", "DA bilateral")


def da_mw(facts: Facts, product: str) -> Term:
    return scheduled(facts, f"{product}_mw", f"DA {PRODUCTS[product]}")


@shared
def dispatch_rows(facts: Facts) -> Ints:
    return interval_rows(facts.own("dispatch"), facts.timeline)


@shared
def dispatched(facts: Facts, column: str, name: str, units: str = "MW", lack: str = "") -> Term:
    """A column of the dispatch; missing where it is blank."""
    label = Label(name, units, lack=lack)
    return from_rows(facts.own("dispatch"), column, dispatch_rows(facts), facts.intervals, label)


@shared
def base_point(facts: Facts) -> Term:
    idle = ~facts.hours_with_data[facts.intervals.within(facts.hours)]
    absent = np.where(idle & (facts.resource.type in TRANSACTIONS), 0.0, np.nan)
    label = Label("BP", "MW", "RTD base point", NO_DISPATCH)
    rows, at = facts.own("dispatch"), dispatch_rows(facts)
    return from_rows(rows, "base_point_mw", at, facts.intervals, label, absent=absent)


@shared
def provides(facts: Facts, product: str) -> bool:
    """Whether it has any schedule for this service, in either market."""
    kinds = ("schedules", "dispatch")
    return facts.describing or any((facts.own(kind)[f"{product}_mw"] > 0).any() for kind in kinds)


@shared
def rt_mw(facts: Facts, product: str) -> Term:
    """A blank is zero. So is an absent row, on a day when the service is not in use."""
    rows, at, column = facts.own("dispatch"), dispatch_rows(facts), f"{product}_mw"
    in_use = carry(da_mw(facts, product).values > 0, facts.hours, facts.days)
    in_use[facts.days.holding(rows.times[rows[column] > 0] - 1)] = True
    absent = np.where(in_use[facts.intervals.within(facts.days)], np.nan, 0.0)
    label = Label(f"RT {PRODUCTS[product]}", "MW", lack=NO_DISPATCH)
    mw = from_rows(rows, column, at, facts.intervals, label, blank=0, absent=absent)
    return where(in_pickup(facts), 0, mw) if product == "regulation" else mw


@shared
def regulating(facts: Facts) -> Term:
    if not provides(facts, "regulation"):
        return facts.fact("‹regulating›", False)
    return (rt_mw(facts, "regulation") > 0).named("‹regulating›", YES_NO)


@shared
def bilateral_change(facts: Facts) -> Term:
    if "bilateral_mw" not in facts.own("dispatch") and not facts.describing:
        return ZERO
    day_ahead = da_bilateral(facts)
    real_time = dispatched(facts, "bilateral_mw", "RT bilateral").otherwise(day_ahead)
    return (real_time - day_ahead).named("bilateral change", "MW")
