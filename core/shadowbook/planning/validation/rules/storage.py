"""Storage: its limits, and whether it has the energy for what it bids."""

import numpy as np

from shadowbook.model.arrays import Flags, Floats, pick
from shadowbook.model.parameters import Standing
from shadowbook.model.words import figure
from shadowbook.planning.validation.rule import (
    NEEDS_TYPE,
    Unchecked,
    Verdicts,
    bid_rule,
    error,
    mw,
    warning,
)
from shadowbook.planning.validation.submission import Submission, exceeds


def _or_resource(bids: Submission, column: str, fact: str) -> Floats:
    return np.where(bids.given(column), bids[column], bids.fact(fact))


@bid_rule("Storage's lower limit", "MST 4.2.1.3.3", Standing.TARIFF)
def withdrawal_limit(bids: Submission) -> Verdicts:
    """Storage states its Lower Operating Limit for each hour."""
    lower, stores = bids["lower_limit_mw"], bids.is_a("storage") & bids.has_curve
    blank, asked = stores & np.isnan(lower), bids.asked_for("lower_limit_mw")
    yield error(
        blank & (asked | ~bids.has_fact("lower_limit_mw")),
        "lower_limit_mw",
        "Storage must state its lower limit. Enter the most that it can withdraw, as negative MW.",
    )
    yield warning(
        stores & (lower > 0),
        "lower_limit_mw",
        "The lower limit is above zero, so the unit cannot charge. A withdrawal is negative MW.",
    )
    most = bids.fact("lower_limit_mw")
    yield warning(
        stores & exceeds(most, lower),
        "lower_limit_mw",
        lambda n: (
            f"The lower limit of {mw(lower[n])} is beyond the {mw(most[n])} in the resources "
            "table. Correct whichever is wrong."
        ),
    )
    yield Unchecked(bids.untyped, NEEDS_TYPE)
    yield Unchecked(blank & ~asked & bids.has_fact("lower_limit_mw"), "the column lower_limit_mw")


@bid_rule("Storage limits", "MST 4.2.1.3.4", Standing.INTERPRETED)
def storage_limits(bids: Submission) -> Verdicts:
    """The storage limits are in order, and the Beginning Energy Level lies between them."""
    lower, upper = bids["lower_storage_mwh"], _or_resource(bids, "upper_storage_mwh", "storage_mwh")
    beginning, size = bids["beginning_mwh"], bids.fact("storage_mwh")
    yield error(
        exceeds(lower, upper) | (lower < 0) | (upper < 0),
        "lower_storage_mwh",
        "The storage limits are out of order. Put the lower between zero and the upper.",
    )
    yield error(
        exceeds(beginning, upper) | exceeds(np.nan_to_num(lower), beginning),
        "beginning_mwh",
        lambda n: (
            f"The Beginning Energy Level of {figure(beginning[n])} MWh is outside the storage "
            "limits. Put it between them."
        ),
    )
    yield warning(
        exceeds(upper, size),
        "upper_storage_mwh",
        lambda n: (
            f"The Upper Storage Limit is above the {figure(size[n])} MWh in the resources table. "
            "Correct whichever is wrong."
        ),
    )
    yield Unchecked(
        bids.is_a("storage") & np.isnan(upper), "upper_storage_mwh, or the resource's storage_mwh"
    )


@bid_rule("One manager of the energy level", "MST 4.2.1.3.1", Standing.TARIFF)
def energy_management(bids: Submission) -> Verdicts:
    """Storage is ISO-managed or self-managed for the whole day. A blank is self-managed."""
    by_iso = np.asarray(bids["energy_management"] == "iso_managed", dtype=np.float64)
    if by_iso.any():
        before = np.where(
            pick(bids.day, bids.previous_hour, -1) == bids.day, bids.previous_hour, -1
        )
        yield error(
            bids.day_ahead & (np.abs(pick(by_iso, before) - by_iso) > 0),
            "energy_management",
            "Who manages the energy level changes within the day. Make every hour the same.",
        )


def _reach(bids: Submission) -> tuple[Floats, Floats]:
    """The least and the most that NYISO could schedule, at any price within the floor and cap."""
    held, upper = bids.self_committed_mw, bids["uol_normal_mw"]
    lower = np.where(np.isnan(held), bids.lowest_mw, held)
    tops = np.where(np.isnan(bids.tops), upper[:, None], bids.tops)

    def top_of(steps: Flags) -> Floats:
        top: Floats = np.where(steps, tops, -np.inf).max(axis=1)
        return np.fmax(np.minimum(top, upper), lower)

    least = top_of(bids.prices <= bids.setting("bid_price_floor")[:, None])
    most = top_of(bids.prices < bids.setting("bid_price_cap")[:, None])
    still = bids.in_mode("self_fixed") | ~bids.has_curve
    return np.where(still, np.nan_to_num(held), least), np.where(still, np.nan_to_num(held), most)


def _levels(bids: Submission, these: Flags, gain: Floats, unstated: Floats) -> Floats:
    """After each hour. A day that states no beginning is given the kindest one."""
    level, last = np.full(len(bids), np.nan), dict[tuple[int, int], float]()
    beginning = np.where(bids.given("beginning_mwh"), bids["beginning_mwh"], unstated)
    for n in sorted(np.flatnonzero(these).tolist(), key=bids.bids.times.__getitem__):
        key = bids.owner[n], bids.day[n]
        level[n] = last[key] = last.get(key, beginning[n]) + gain[n]
    return level


@bid_rule("A deliverable schedule", "MST 4.2.1.3.4; User's Guide 7.4.1", Standing.INTERPRETED)
def energy_level(bids: Submission) -> Verdicts:
    """Self-managed storage cannot clear more than it holds, or than it has room for."""
    by_iso = np.asarray(bids["energy_management"] == "iso_managed")
    these = bids.is_a("storage") & bids.day_ahead & (~by_iso | bids.in_mode("self_fixed"))
    if not these.any():
        return
    # One hour left to NYISO lets it mend the level of an ISO-managed day.
    days = bids.owner * len(bids.dates) + bids.day
    these &= ~np.isin(days, days[bids.day_ahead & by_iso & ~these])
    lower, upper = (
        np.nan_to_num(bids["lower_storage_mwh"]),
        _or_resource(bids, "upper_storage_mwh", "storage_mwh"),
    )
    stated, (least, most) = bids.fact("efficiency"), _reach(bids)
    efficiency = np.where(stated > 0, stated, bids.setting("assumed_storage_efficiency"))
    cycled = np.nan_to_num(bids["regulation_mw"]) * bids.setting("regulation_energy_share")
    emptiest = _levels(bids, these, -most * np.where(most < 0, efficiency, 1), upper)
    gain = -least * np.where(least < 0, efficiency, 1) - cycled * (1 - efficiency)
    fullest = _levels(bids, these, gain, lower)
    # A schedule is written to a thousandth of a MW, so a day's rounding can add up to this.
    slack = 0.02
    outside = (emptiest < lower - slack) | (fullest > upper + slack)
    level, fixed = np.where(emptiest < lower - slack, emptiest, fullest), bids.in_mode("self_fixed")
    first = outside & ~pick(outside, bids.previous_hour, False)
    yield warning(
        first & fixed,
        "self_commit_mw",
        lambda n: (
            f"The schedule takes the energy level to {figure(level[n], 3)} MWh, outside the "
            "storage limits, and NYISO will not stop it. Reduce this hour or an earlier one."
        ),
    )
    yield warning(
        first & ~fixed,
        "energy_management",
        lambda n: (
            f"NYISO clears a self-managed bid hour by hour, and by this hour could take the "
            f"energy level to {figure(level[n], 3)} MWh, outside the storage limits. Make it ISO "
            "managed, or lock a plan."
        ),
    )
    yield Unchecked(these & np.isnan(emptiest), "beginning_mwh, or the storage's size")
