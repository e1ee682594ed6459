"""One hour of a bid that holds a plan, whatever prices turn out to be."""

from typing import Any

from shadowbook.commitment.costs import STEP_COLUMNS
from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.planning.plan import Plan

Hour = dict[str, Any]


def put_steps(hour: Hour, steps: list[tuple[float, float]]) -> None:
    hour.update(dict.fromkeys(STEP_COLUMNS))
    for number, (top, price) in enumerate(steps, 1):
        hour[f"mw_{number}"], hour[f"price_{number}"] = top, price


def _hold_storage(plan: Plan, hour: Hour, sold: dict[str, float], floor: float, cap: float) -> None:
    """Only a flexible bid sells services, and NYISO does not watch self-managed energy.

    So the curve leaves it no reason to move, and the limits no room for more reserve than the
    energy can back (MST 4.2.1.3.4).
    """
    level, top = hour["self_commit_mw"], hour["uol_emergency_mw"]
    below = [(level, floor)] if level > hour["lower_limit_mw"] else []
    put_steps(hour, below + [(top, cap)] * (top > level) or [(top, cap)])
    hour["verified_cost"] = None
    for product in SERVICES[1:]:
        if not sold[product]:
            owed = plan.resource.row.get(f"{product}_eligible")
            hour[f"{product}_price"] = cap if owed else None
    hour["regulation_mw"] = sold["regulation"] or None
    if not sold["regulation"]:
        hour["regulation_price"] = hour["movement_price"] = None
    if any(sold[product] for product in SERVICES[1:]):
        hour["uol_normal_mw"] = min(round(level + sum(sold.values()), 3), hour["uol_normal_mw"])


def lock(plan: Plan, n: int, hour: Hour, price_floor: float, price_cap: float) -> None:
    output = round(float(plan.schedule.energy_mw[n]), 3)
    hour["self_commit_mw"] = min(max(output, plan.offer.floor_mw[n]), plan.offer.uol_mw[n])
    sold = {product: round(float(mw[n]), 3) for product, mw in plan.schedule.service_mw.items()}
    if any(sold.values()):
        hour["mode"] = "self_flexible"
        if plan.offer.reservoir:
            _hold_storage(plan, hour, sold, price_floor, price_cap)
    else:
        hour["mode"] = "self_fixed"
        hour.update(dict.fromkeys(["regulation_mw", "movement_price", "reserve30_nonsync_price"]))
        hour.update(dict.fromkeys(f"{product}_price" for product in SERVICES))
