"""An outage lowers a plan's limits: a reference bid, or another day's, knows nothing of it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from shadowbook.commitment.costs import Costs
from shadowbook.commitment.hourly import is_bid
from shadowbook.model.clock_hours import named_hours
from shadowbook.model.market_time import HOUR_SECONDS
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import figure


class Outages:
    def __init__(self, records: Records, resource: Resource) -> None:
        self._records, self._resource = records, resource
        self._rows = records.rows("outages", None, resource.name)

    @cached_property
    def _ever_bid_mw(self) -> float:
        bids = self._records.rows("bids", None, self._resource.name, ["uol_normal_mw"])
        return float(np.fmax.reduce(bids["uol_normal_mw"], initial=0))

    def derated(self, costs: Costs) -> Costs:
        bids, outages, row = costs.bids, self._rows, self._resource.row
        hours, notes = bids.times, [*costs.notes]
        starts = hours[:, None]
        during = (outages["start"] < starts + HOUR_SECONDS) & (outages["end"] > starts)
        if not during.any():
            return costs
        out_mw, size = (during * outages["outage_mw"]).sum(axis=1), row.get("uol_mw")
        if size is None:
            size = np.fmax.reduce(bids["uol_normal_mw"], initial=self._ever_bid_mw)
            notes.append(
                f"It has no uol_mw, so outages come off its highest bid, {figure(size)} MW."
            )
        left = np.maximum(size - out_mw, 0)
        cut = (out_mw > 0) & (left < bids["uol_normal_mw"])
        limits = {c: np.where(cut, left, bids[c]) for c in ("uol_normal_mw", "uol_emergency_mw")}
        if self._resource.type in STORES:
            lowest = np.minimum((row.get("lower_limit_mw") or -size) + out_mw, 0)
            raised = (out_mw > 0) & ~(bids["lower_limit_mw"] >= lowest) & is_bid(bids)
            limits["lower_limit_mw"] = np.where(raised, lowest, bids["lower_limit_mw"])
            cut |= raised
        if cut.any():
            notes.append(f"An outage lowers its limits at {named_hours(hours[cut])}.")
        return replace(costs, bids=bids.with_columns(**limits), notes=notes)
