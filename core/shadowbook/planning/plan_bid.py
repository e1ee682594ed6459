"""From a plan to a bid that NYISO would take."""

from datetime import date
from typing import Any

import numpy as np

from shadowbook.commitment.costs import STEP_COLUMNS
from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.model.arrays import Floats
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import BIDS, STEPS
from shadowbook.planning.plan import Plan

Hour = dict[str, Any]
_CENT = 0.01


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
    steps = bid_steps(curves.tops[n], curves.prices[n], hour["uol_normal_mw"], floor, cap)
    hour.update(dict.fromkeys(STEP_COLUMNS))
    for number, (top, price) in enumerate(steps[:STEPS], 1):
        hour[f"mw_{number}"], hour[f"price_{number}"] = top, price


def _limits(plan: Plan, n: int, hour: Hour) -> None:
    offer, kind = plan.offer, plan.resource.type
    if not offer.offered[n] and not offer.reservoir:
        hour["min_gen_mw"] = hour["uol_normal_mw"] = hour["uol_emergency_mw"] = 0.0
    hour["uol_emergency_mw"] = max(hour["uol_emergency_mw"] or 0, hour["uol_normal_mw"])
    if store := offer.reservoir:
        if hour["lower_limit_mw"] is None:
            hour["lower_limit_mw"] = offer.floor_mw[n]
        if kind == "storage":
            hour["lower_storage_mwh"] = store.lowest_mwh[n]
            hour["upper_storage_mwh"] = store.highest_mwh[n]
            hour["beginning_mwh"] = store.beginning_mwh if n == 0 else None
    elif kind != "import":
        for column in ("min_gen_mw", "min_gen_cost", "startup_cost"):
            hour[column] = 0.0 if kind in ("wind", "solar") else hour[column] or 0.0
    rates = [hour[c] for c in ("normal_rate", "emergency_rate") if hour[c] is not None]
    if rates:
        hour["normal_rate"], hour["emergency_rate"] = rates[0], max(rates)


def _services(plan: Plan, n: int, hour: Hour) -> None:
    for product in SERVICES:
        service = plan.offer.services.get(product)
        price = service.price[n] if service else np.nan
        # An eligible resource must name a price, even for a reserve that the plan left out.
        owed = 0.0 if plan.resource.row.get(f"{product}_eligible") else None
        hour[f"{product}_price"] = owed if np.isnan(price) else price
    if hour["regulation_price"] is None:
        hour["regulation_mw"] = hour["movement_price"] = None
    else:
        hour["regulation_mw"] = plan.offer.services["regulation"].running_mw[n]


def _mode(plan: Plan, n: int, hour: Hour, locked: bool) -> None:
    schedule, kind = plan.schedule, plan.resource.type
    hour["mode"], hour["self_commit_mw"] = "iso_flexible", None
    if kind == "storage":
        hour["energy_management"] = "self_managed" if locked else "iso_managed"
    if kind in ("wind", "solar", "limited_storage") or not schedule.running[n]:
        return
    if not locked:
        if n in plan.conditions.must_run:
            hour["mode"], hour["self_commit_mw"] = "self_flexible", plan.offer.floor_mw[n]
        return
    hour["self_commit_mw"] = round(float(schedule.energy_mw[n]), 3)
    hour["self_commit_mw"] = min(
        max(hour["self_commit_mw"], plan.offer.floor_mw[n]), plan.offer.uol_mw[n]
    )
    if any(mw[n] for mw in schedule.service_mw.values()):
        hour["mode"] = "self_flexible"
    else:
        hour["mode"] = "self_fixed"
        hour.update(dict.fromkeys(["regulation_mw", "movement_price"]))
        hour.update(dict.fromkeys(f"{product}_price" for product in SERVICES))


def bid_for(plan: Plan, settings: Settings, *, locked: bool = False) -> Rows:
    """One row an hour. At cost, NYISO finds the plan if prices turn out as it expects.

    `locked` commits the unit itself to the plan's output, whatever prices turn out to be.
    """
    hours = list(plan.costs.bids.records())
    for n, hour in enumerate(hours):
        if hour["uol_normal_mw"] is None or n in plan.conditions.must_stop:
            hour.update(dict.fromkeys(BIDS.values))
            continue
        _limits(plan, n, hour)
        _curve(plan, n, hour, settings, plan.day)
        _services(plan, n, hour)
        _mode(plan, n, hour, locked)
    columns = {
        name: np.array([hour[name] for hour in hours], dtype=BIDS[name].dtype)
        for name in BIDS.values
        if BIDS[name].required or any(hour[name] is not None for hour in hours)
    }
    return Rows(
        BIDS, {**columns, "hour_beginning": plan.costs.bids.times, "row": np.arange(len(hours))}
    )
