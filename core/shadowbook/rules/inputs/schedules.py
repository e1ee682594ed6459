"""Day-Ahead awards and real-time schedules."""

import numpy as np

from shadowbook.model.arrays import Flags, Ints, locate, pick
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.rules.inputs.bids import rt_bid
from shadowbook.rules.inputs.events import in_pickup
from shadowbook.rules.inputs.likely import Likely, likely_dispatch
from shadowbook.rules.inputs.meter import meter_channels, wholly_metered
from shadowbook.rules.inputs.prices import PRODUCTS, interval_rows, rt_lbmp
from shadowbook.terms.ranges import guessed
from shadowbook.terms.term import ZERO, Label, Term, given, where, worked
from shadowbook.terms.tracing import carry

#: Between their scheduled hours these have nothing to report, so no row means no flow.
TRANSACTIONS = ("import", "export", "trading_hub")
NO_DISPATCH = "the dispatch row for an interval (dispatch file)"
NO_INTERVALS = "the base points and output of each interval (dispatch file)"
_MEANINGS = {"DAS": "Day-Ahead schedule"}
REBUILT = "an hour has no dispatch, so it is rebuilt from the bid and the meter"


@shared
def _schedule_rows(facts: Facts) -> Ints:
    return locate(facts.own("schedules").times, facts.hours.starts)


@shared
def _unscheduled(facts: Facts) -> Flags:
    days = np.array([day in facts.evidence.unscheduled for day in facts.timeline.dates])
    return days[facts.hours.within(facts.days)]


@shared
def scheduled(facts: Facts, column: str, name: str, units: str = "MW", blank: float = 0) -> Term:
    """No row means no award, unless the statement shows that the day's rows are lacking."""
    rows, label = (
        facts.own("schedules"),
        Label(name, units, _MEANINGS.get(name, ""), _column("schedules", column)),
    )
    award = from_rows(
        rows, column, _schedule_rows(facts), facts.hours, label, blank=blank, absent=0
    )
    why = "the day has no Day-Ahead schedule, although it is billed for one"
    return award.assuming(why, "the Day-Ahead awards (schedules file)", _unscheduled(facts))


def _column(kind: str, column: str) -> str:
    return f"{'Day-Ahead' if kind == 'schedules' else 'real-time'} {column} ({kind} file)"


@shared
def _days_without(facts: Facts, column: str) -> Flags:
    """The hours of days whose schedules have no such column, unless another file gave it."""
    rows = _schedule_rows(facts)
    lacking = pick(facts.lacks_column("schedules", column), rows, False).astype(bool)
    return np.asarray(facts.whole_days(lacking) & (lacking | (rows < 0)))


def _zero_if_absent(facts: Facts, award: Term, column: str) -> Term:
    why = f"the schedules have no {column} column, so it is taken as zero"
    return award.assuming(why, _column("schedules", column), _days_without(facts, column))


def das(facts: Facts) -> Term:
    return scheduled(facts, "energy_mw", "DAS", "MW", np.nan)


@shared
def da_bilateral(facts: Facts) -> Term:
    shown = (np.abs(facts.own("dispatch")["bilateral_mw"]) > 0).any()
    if "bilateral_mw" not in facts.own("schedules") and not (shown or facts.describing):
        return ZERO
    sold = scheduled(facts, "bilateral_mw", "DA bilateral")
    return _zero_if_absent(facts, sold, "bilateral_mw") if shown else sold


@shared
def da_mw(facts: Facts, product: str) -> Term:
    award = scheduled(facts, f"{product}_mw", f"DA {PRODUCTS[product]}")
    return _zero_if_absent(facts, award, f"{product}_mw") if provides(facts, product) else award


@shared
def dispatch_rows(facts: Facts) -> Ints:
    return interval_rows(facts.own("dispatch"), facts.timeline)


@shared
def dispatched(facts: Facts, column: str, name: str, units: str = "MW", lack: str = "") -> Term:
    """A column of the dispatch; missing where it is blank."""
    label = Label(name, units, lack=lack)
    return from_rows(facts.own("dispatch"), column, dispatch_rows(facts), facts.intervals, label)


@shared
def not_dispatched(facts: Facts, column: str) -> Flags:
    """The intervals that have no dispatch row, or one from a file with no such column."""
    return pick(facts.lacks_column("dispatch", column), dispatch_rows(facts), True).astype(bool)


def _hours_with(facts: Facts, column: str) -> Flags:
    known = ~np.isnan(pick(facts.own("dispatch")[column], dispatch_rows(facts)))
    return carry(known, facts.intervals, facts.hours)


@shared
def rebuilt(facts: Facts) -> Flags:
    """The intervals of hours that have no base point at all, but enough to estimate them from."""
    held = _hours_with(facts, "base_point_mw")
    if not (facts.hours_with_data & ~held).any():
        return np.zeros(len(facts.intervals), dtype=bool)
    if facts.resource.type in TRANSACTIONS:
        enough = wholly_metered(facts).holds(facts.hours)
    elif facts.resource.type in PRODUCERS:
        enough = wholly_metered(facts).holds(facts.hours) | _hours_with(facts, "actual_mw")
    else:
        return np.zeros(len(facts.intervals), dtype=bool)
    return (enough & ~held)[facts.intervals.within(facts.hours)]


def likely_of(facts: Facts) -> Likely:
    return likely_dispatch(facts, das(facts), da_mw(facts, "regulation"))


@shared
def likely_flows(facts: Facts) -> tuple[Term, Term]:
    """Injection and withdrawal in the rebuilt intervals, and zero in the others."""
    likely, about = likely_of(facts), "Its bid, followed at these prices"
    about += " within its response rate, and scaled to the meter"
    inputs = (das(facts), rt_lbmp(facts), rt_bid(facts).curve)
    up, down = (
        worked(
            Label(name, "MW", about),
            facts.intervals,
            mw * rebuilt(facts),
            meter,
            *inputs,
            minds_gaps=True,
        )
        for name, mw, meter in zip(
            ("likely injection", "likely withdrawal"),
            (likely.injection, likely.withdrawal),
            meter_channels(facts),
            strict=True,
        )
    )
    return up, down


def _as_scheduled(facts: Facts, asked: Term) -> Term:
    """A transaction flows as it was scheduled in an hour that has no dispatch."""
    hour, held = facts.intervals.within(facts.hours), _hours_with(facts, "base_point_mw")
    unseen = (~held & (facts.has_rows("schedules") | ~facts.whole_days(held)))[hour]
    unseen &= ~rebuilt(facts)
    if not (unseen & facts.whole_days(facts.hours_with_data)[hour]).any():
        return asked
    why = "an hour has no real-time schedule, so the Day-Ahead one is used"
    absent = given(Label("‹no dispatch›", YES_NO), facts.intervals, unseen)
    return where(absent, das(facts).assuming(why, NO_INTERVALS), asked).named(
        "BP", "MW", "RTD base point"
    )


@shared
def base_point(facts: Facts) -> Term:
    flows = facts.resource.type in TRANSACTIONS
    idle = ~facts.hours_with_data[facts.intervals.within(facts.hours)]
    label = Label("BP", "MW", "RTD base point", NO_DISPATCH)
    rows, at, absent = (
        facts.own("dispatch"),
        dispatch_rows(facts),
        np.where(idle & flows, 0, np.nan),
    )
    asked = from_rows(rows, "base_point_mw", at, facts.intervals, label, absent=absent)
    if flows:
        asked = _as_scheduled(facts, asked)
    if not rebuilt(facts).any():
        return asked
    up, down = likely_flows(facts)
    followed = dispatched(facts, "actual_mw", "actual MW").otherwise(up + down)
    absent_hour = given(Label("‹no base point›", YES_NO), facts.intervals, rebuilt(facts))
    followed = guessed(followed, REBUILT, NO_INTERVALS, rebuilt(facts))
    return where(absent_hour, followed, asked).named("BP", "MW", "RTD base point")


@shared
def provides(facts: Facts, product: str) -> bool:
    """Whether it has any schedule for this service, or may have one that the book lacks."""
    column, kinds = f"{product}_mw", ("schedules", "dispatch")
    if facts.describing or any((facts.own(kind)[column] > 0).any() for kind in kinds):
        return True
    active = facts.hours_with_data[facts.intervals.within(facts.hours)]
    unseen = (not_dispatched(facts, column) & active).any()
    if not (unseen or _days_without(facts, column).any() or facts.evidence.unscheduled):
        return False
    charges = [f"da_{product}", f"rt_{product}"]
    if product != "regulation":
        return facts.is_billed(*charges)
    charges += [f"regulation_{part}" for part in ("movement", "performance", "adjustment")]
    return bool((facts.own("bids")[column] > 0).any()) or facts.is_billed(*charges)


@shared
def rt_mw(facts: Facts, product: str) -> Term:
    """A blank is zero. With no such column, or no dispatch for the hour, it is as Day-Ahead."""
    rows, at, column = facts.own("dispatch"), dispatch_rows(facts), f"{product}_mw"
    name, hour = f"RT {PRODUCTS[product]}", facts.intervals.within(facts.hours)
    label, in_use = Label(name, "MW", lack=NO_DISPATCH), provides(facts, product)
    idle = ~facts.hours_with_data[hour] & (facts.resource.type not in PRODUCERS)
    absent = np.where(idle | (not in_use), 0, np.nan)
    mw = from_rows(rows, column, at, facts.intervals, label, blank=0, absent=absent)
    # One lost row among others stays missing.
    unseen = not_dispatched(facts, column) & ((at >= 0) | ~facts.has_rows("dispatch")[hour])
    if in_use and (unseen := unseen & facts.hours_with_data[hour]).any():
        ahead = da_mw(facts, product)
        lacking = given(Label(f"‹no {name}›", YES_NO), facts.intervals, unseen)
        why = f"the dispatch has no {column}, so the Day-Ahead award is used"
        mw = where(lacking, ahead, mw)
        mw = mw.assuming(why, _column("dispatch", column), unseen & ~rebuilt(facts))
        mw = guessed(mw, REBUILT, NO_INTERVALS, unseen & rebuilt(facts)).named(name, "MW")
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
