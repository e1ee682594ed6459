"""Storage, and resources that share a site with it."""

import numpy as np

from shadowbook.model.arrays import Floats, pick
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
from shadowbook.rules.capacity.sites import site_limit_mw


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


@bid_rule("A deliverable schedule", "MST 4.2.1.3.4", Standing.INTERPRETED)
def energy_level(bids: Submission) -> Verdicts:
    """Storage's fixed schedule neither empties nor overfills it."""
    fixed = bids.is_a("storage") & bids.day_ahead & bids.in_mode("self_fixed")
    if not fixed.any():
        return
    flow, efficiency = bids.self_committed_mw, bids.fact("efficiency")
    gain = np.where(flow < 0, -flow * efficiency, -flow)
    level = np.full(len(bids), np.nan)
    for n in sorted(np.flatnonzero(fixed).tolist(), key=bids.bids.times.__getitem__):
        before = bids.previous_hour[n]
        carried = before >= 0 and bids.day[before] == bids.day[n]
        level[n] = (level[before] if carried else bids["beginning_mwh"][n]) + gain[n]
    upper = _or_resource(bids, "upper_storage_mwh", "storage_mwh")
    # A schedule is written to a thousandth of a MW, so a day's rounding can add up to this.
    slack = 0.02
    outside = (level > upper + slack) | (level < np.nan_to_num(bids["lower_storage_mwh"]) - slack)
    yield warning(
        outside & ~pick(outside, bids.previous_hour, False),
        "self_commit_mw",
        lambda n: (
            f"The schedule takes the energy level to {figure(level[n], 3)} MWh, outside the "
            "storage limits, and NYISO will not stop it. Reduce this hour or an earlier one."
        ),
    )
    yield Unchecked(
        fixed & np.isnan(level),
        "beginning_mwh, efficiency and a fixed output in every earlier hour",
    )


@bid_rule("Co-located limits", "MST 4.2.1.3.2", Standing.TARIFF)
def co_located(bids: Submission) -> Verdicts:
    """A co-located resource has both site limits, and storage does not commit itself past them."""
    yield Unchecked(bids.untyped & bids.day_ahead, NEEDS_TYPE)
    limits = {way: np.full(len(bids), np.nan) for way in ("injection", "withdrawal")}
    for way, limit in limits.items():
        for owner, resource in enumerate(bids.resources):
            if resource is not None:
                own = bids.owner == owner
                limit[own] = site_limit_mw(bids.records, resource, bids.bids.times[own], way)
        yield error(
            bids.has_fact("site") & bids.day_ahead & np.isnan(limit),
            "",
            f"A co-located resource must state its site's {way} limit. Enter site_{way}_mw in the "
            "resources table, or the hour's own under co-located limits.",
        )
    flow = np.where(bids.is_a("storage"), bids.self_committed_mw, np.nan)
    most = np.where(flow < 0, limits["withdrawal"], limits["injection"])
    yield error(
        bids.day_ahead & exceeds(np.abs(flow), most),
        "self_commit_mw",
        lambda n: (
            f"Storage commits itself to {'withdraw' if flow[n] < 0 else 'inject'} "
            f"{mw(abs(flow[n]))}, past the site's limit. Reduce it to {mw(most[n])} or less."
        ),
    )
