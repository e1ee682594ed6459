"""From a plan to a bid that NYISO would take."""

from collections import defaultdict
from datetime import date

import numpy as np

from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.commitment.optimiser.thermal import hours_off
from shadowbook.model.arrays import Floats, runs
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import BIDS, QUARTERS, STEPS
from shadowbook.planning.locking import Hour, lock, put_steps
from shadowbook.planning.plan import Plan

_CENT = 0.01
_VALUES = frozenset(BIDS.values)


def bid_steps(
    tops: Floats, prices: Floats, uol_mw: float, floor: float, cap: float
) -> list[tuple[float, float]]:
    """The curve as (MW, price) steps that rise by whole cents, within the caps, up to the UOL.

    A step that is no dearer than the one before is merged into it.
    """
    steps: list[tuple[float, float]] = []
    for top, price in zip(tops.tolist(), prices.tolist(), strict=True):
        top, price = min(top, uol_mw), round(min(max(price, floor), cap), 2)
        if price != price or (steps and top <= steps[-1][0]):
            continue
        if steps and price < steps[-1][1] + _CENT / 2:
            price = steps.pop()[1]
        steps.append((top, price))
    return [*steps[:-1], (uol_mw, steps[-1][1])] if steps else []


def _curve(plan: Plan, n: int, hour: Hour, settings: Settings, day: date) -> None:
    cap = settings.number(
        "verified_bid_price_cap" if hour["verified_cost"] else "bid_price_cap", day
    )
    curves, floor = plan.offer.curves, settings.number("bid_price_floor", day)
    # A curve reaches the emergency limit, and a unit with no range has none (User's Guide 7.4.1).
    steps = bid_steps(curves.tops[n], curves.prices[n], hour["uol_emergency_mw"], floor, cap)
    no_range = (hour["min_gen_mw"] or 0) >= hour["uol_normal_mw"] > 0
    put_steps(hour, [] if no_range else steps[:STEPS])


def start_bids(plan: Plan) -> Floats:
    """Each hour's start: as cold as it would be, plus what its run would lose after midnight.

    That loss is minimum generation's cost, less its pay (User's Guide 7.3.1). With no forecast
    of the next day, this day's early hours stand in.
    """
    offer, size, before = plan.offer, len(plan.costs.bids), plan.conditions.before
    waits = hours_off(plan.schedule.running, before)
    for first, end in runs(plan.schedule.running):
        if plan.schedule.starts[first]:
            # A start within a planned run is that run's start put off, so it is colder still.
            waits[first:end] = waits[first] + np.arange(end - first)
    starts, cooled = offer.startup_cost[:size], offer.cooling_cost(waits[:size])
    if (lbmp := plan.expected.prices.get("lbmp")) is None:
        return starts + cooled
    earned = np.cumsum(lbmp[size:] if len(lbmp) > size else lbmp)
    owed = np.clip(np.arange(size) + offer.min_run_hours - size, 0, min(len(earned), 24))
    lost = owed * offer.min_gen_cost[:size] - offer.floor_mw[:size] * np.append(0, earned)[owed]
    # Costs that were read from a bid may hold such a loss already.
    plain = np.minimum(starts, starts[max(size - offer.min_run_hours, 0)])
    return np.asarray((np.where(lost > 0, plain + lost, starts) + cooled).round(2), np.float64)


def _limits(plan: Plan, n: int, hour: Hour, start: float) -> None:
    offer, kind = plan.offer, plan.resource.type
    if not offer.offered[n] and not offer.reservoir:
        hour["min_gen_mw"] = hour["uol_normal_mw"] = hour["uol_emergency_mw"] = 0.0
    hour["uol_normal_mw"] = max(
        hour["uol_normal_mw"], offer.uol_mw[n] if offer.reservoir else -np.inf
    )
    hour["uol_emergency_mw"] = max(hour["uol_emergency_mw"] or 0, hour["uol_normal_mw"])
    if store := offer.reservoir:
        hour["min_gen_cost"] = hour["startup_cost"] = None
        if hour["lower_limit_mw"] is None:
            hour["lower_limit_mw"] = offer.floor_mw[n]
        if kind == "storage":
            hour["lower_storage_mwh"] = store.lowest_mwh[n]
            hour["upper_storage_mwh"] = store.highest_mwh[n]
            hour["beginning_mwh"] = store.beginning_mwh if n == 0 else None
    elif kind != "import":
        hour["startup_cost"] = start
        for column in ("min_gen_mw", "min_gen_cost", "startup_cost"):
            hour[column] = 0.0 if kind in ("wind", "solar") else hour[column] or 0.0
    rates = [hour[c] for c in ("normal_rate", "emergency_rate") if hour[c] is not None]
    if rates:
        hour["normal_rate"], hour["emergency_rate"] = rates[0], max(rates)


def _services(plan: Plan, n: int, hour: Hour) -> None:
    for product in SERVICES:
        service = plan.offer.services.get(product)
        price = service.price[n] if service else np.nan
        if product == "reserve30" and hour["reserve30_nonsync_price"] is not None:
            continue
        # An eligible resource must name a price, even for a reserve that the plan left out.
        owed = 0.0 if plan.resource.row.get(f"{product}_eligible") else None
        hour[f"{product}_price"] = owed if np.isnan(price) else price
    if hour["regulation_price"] is None:
        hour["regulation_mw"] = hour["movement_price"] = None
    else:
        hour["regulation_mw"] = plan.offer.services["regulation"].running_mw[n]
        hour["movement_price"] = hour["movement_price"] or 0.0


def _mode(plan: Plan, n: int, hour: Hour, settings: Settings, locked: bool) -> None:
    schedule, kind = plan.schedule, plan.resource.type
    hour.update(dict.fromkeys([*QUARTERS, "expiration"]), mode="iso_flexible")
    if kind == "storage":
        hour["energy_management"] = "self_managed" if locked else "iso_managed"
    if kind in ("wind", "solar", "limited_storage") or not schedule.running[n]:
        return
    if locked:
        ends = (settings.number(name, plan.day) for name in ("bid_price_floor", "bid_price_cap"))
        lock(plan, n, hour, *ends)
    elif n in plan.conditions.must_run:
        hour["mode"], hour["self_commit_mw"] = "self_flexible", plan.offer.floor_mw[n]
    if hour["mode"] != "iso_flexible":
        hour["startup_cost"] = None  # User's Guide 8.2.1


def bid_for(plan: Plan, settings: Settings, *, locked: bool = False) -> Rows:
    """One row an hour. At cost, NYISO finds the plan if prices turn out as it expects.

    `locked` commits the unit itself to the plan's output, whatever prices turn out to be.
    """
    bids, starts = plan.costs.bids, start_bids(plan)
    # Most of the table's columns are blank, and a back-test does this every day.
    given = {name: bids[name].tolist() for name in bids.columns if name in _VALUES}
    hours: list[Hour] = [
        defaultdict(lambda: None, {name: v[n] for name, v in given.items() if v[n] == v[n]})
        for n in range(len(bids))
    ]
    for n, hour in enumerate(hours):
        if hour["uol_normal_mw"] is None or n in plan.conditions.must_stop:
            hour.clear()
            continue
        _limits(plan, n, hour, starts[n])
        _curve(plan, n, hour, settings, plan.day)
        _services(plan, n, hour)
        _mode(plan, n, hour, settings, locked)
    filled = {name for hour in hours for name, value in hour.items() if value is not None}
    columns = {
        name: np.array([hour[name] for hour in hours], dtype=BIDS[name].dtype)
        for name in BIDS.values
        if BIDS[name].required or name in filled
    }
    return Rows(
        BIDS, {**columns, "hour_beginning": plan.costs.bids.times, "row": np.arange(len(hours))}
    )
