"""An outage lowers a plan's limits: a reference bid, or another day's, knows nothing of it."""

import numpy as np

from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import figure
from shadowbook.planning.costs import Costs
from shadowbook.planning.hourly import named_hours


def derated(records: Records, resource: Resource, costs: Costs) -> Costs:
    bids, hours, notes = costs.bids, costs.bids.times, [*costs.notes]
    day = Span(int(hours[0]), int(hours[-1]) + HOUR_SECONDS)
    outages = records.rows("outages", day, resource.name)
    during = (outages["start"] < hours[:, None] + HOUR_SECONDS) & (outages["end"] > hours[:, None])
    if not during.any():
        return costs
    out_mw, size = (during * outages["outage_mw"]).sum(axis=1), resource.row.get("uol_mw")
    if size is None:
        ever_bid = records.rows("bids", None, resource.name)["uol_normal_mw"]
        size = np.fmax.reduce([*ever_bid, *bids["uol_normal_mw"]])
        notes.append(f"It has no uol_mw, so outages come off its highest bid, {figure(size)} MW.")
    left = np.maximum(size - out_mw, 0)
    cut = (out_mw > 0) & (left < bids["uol_normal_mw"])
    limits = {c: np.where(cut, left, bids[c]) for c in ("uol_normal_mw", "uol_emergency_mw")}
    if resource.type in STORES:
        lowest = np.minimum((resource.row.get("lower_limit_mw") or -size) + out_mw, 0)
        raised = (
            (out_mw > 0) & ~(bids["lower_limit_mw"] >= lowest) & ~np.isnan(bids["uol_normal_mw"])
        )
        limits["lower_limit_mw"] = np.where(raised, lowest, bids["lower_limit_mw"])
        cut |= raised
    if cut.any():
        notes.append(f"An outage lowers its limits at {named_hours(hours[cut])}.")
    return Costs(bids.with_columns(**limits), costs.source, notes)
