"""Day-Ahead awards and real-time schedules."""

import numpy as np

from shadowbook.model.arrays import Ints, locate
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.rules.inputs.prices import PRODUCTS, interval_rows
from shadowbook.rules.unit import YES_NO, Unit, from_rows, shared
from shadowbook.terms.term import ZERO, Label, Term, where
from shadowbook.terms.tracing import carry

#: Between their scheduled hours these have nothing to report, so no row means no flow.
TRANSACTIONS = ("import", "export", "trading_hub")
NO_DISPATCH = "the dispatch row for an interval (dispatch file)"


@shared
def _schedule_rows(unit: Unit) -> Ints:
    return locate(unit.own("schedules").times, unit.hours.starts)


@shared
def scheduled(unit: Unit, column: str, name: str, units: str = "MW") -> Term:
    """No row means no award."""
    rows, label = unit.own("schedules"), Label(name, units)
    return from_rows(rows, column, _schedule_rows(unit), unit.hours, label, blank=0, absent=0)


def das(unit: Unit) -> Term:
    return scheduled(unit, "energy_mw", "DAS")


def da_bilateral(unit: Unit) -> Term:
    if "bilateral_mw" not in unit.own("schedules") and not unit.describing:
        return ZERO
    return scheduled(unit, "bilateral_mw", "DA bilateral")


def da_mw(unit: Unit, product: str) -> Term:
    return scheduled(unit, f"{product}_mw", f"DA {PRODUCTS[product]}")


@shared
def dispatch_rows(unit: Unit) -> Ints:
    return interval_rows(unit.own("dispatch"), unit.timeline)


@shared
def dispatched(unit: Unit, column: str, name: str, units: str = "MW", lack: str = "") -> Term:
    """A column of the dispatch; missing where it is blank."""
    label = Label(name, units, lack=lack)
    return from_rows(unit.own("dispatch"), column, dispatch_rows(unit), unit.intervals, label)


@shared
def base_point(unit: Unit) -> Term:
    idle = ~unit.hours_with_data[unit.intervals.within(unit.hours)]
    absent = np.where(idle & (unit.resource.type in TRANSACTIONS), 0.0, np.nan)
    label = Label("BP", "MW", "RTD base point", NO_DISPATCH)
    rows, at = unit.own("dispatch"), dispatch_rows(unit)
    return from_rows(rows, "base_point_mw", at, unit.intervals, label, absent=absent)


@shared
def provides(unit: Unit, product: str) -> bool:
    """Whether it has any schedule for this service, in either market."""
    kinds = ("schedules", "dispatch")
    return unit.describing or any((unit.own(kind)[f"{product}_mw"] > 0).any() for kind in kinds)


@shared
def rt_mw(unit: Unit, product: str) -> Term:
    """A blank is zero. So is an absent row, on a day when the service is not in use."""
    rows, at, column = unit.own("dispatch"), dispatch_rows(unit), f"{product}_mw"
    in_use = carry(da_mw(unit, product).values > 0, unit.hours, unit.days)
    in_use[unit.days.holding(rows.times[rows[column] > 0] - 1)] = True
    absent = np.where(in_use[unit.intervals.within(unit.days)], np.nan, 0.0)
    label = Label(f"RT {PRODUCTS[product]}", "MW", lack=NO_DISPATCH)
    mw = from_rows(rows, column, at, unit.intervals, label, blank=0, absent=absent)
    return where(in_pickup(unit), 0, mw) if product == "regulation" else mw


@shared
def regulating(unit: Unit) -> Term:
    if not provides(unit, "regulation"):
        return unit.fact("‹regulating›", False)
    return (rt_mw(unit, "regulation") > 0).named("‹regulating›", YES_NO)


@shared
def bilateral_change(unit: Unit) -> Term:
    if "bilateral_mw" not in unit.own("dispatch") and not unit.describing:
        return ZERO
    day_ahead = da_bilateral(unit)
    real_time = dispatched(unit, "bilateral_mw", "RT bilateral").otherwise(day_ahead)
    return (real_time - day_ahead).named("bilateral change", "MW")
