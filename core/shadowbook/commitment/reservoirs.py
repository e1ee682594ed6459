"""Storage's energy in the optimiser's terms: its size, its losses, its levels and its budget."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from shadowbook.commitment.costs import STEP_COLUMNS, own_row
from shadowbook.commitment.optimiser.terms import Reservoir, either, or_zero
from shadowbook.model.arrays import Floats
from shadowbook.model.curves import Curves
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import clock
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import figure


@dataclass(frozen=True)
class StorageChoices:
    """What the user has said of storage. None leaves it to the book."""

    storage_mwh: float | None = None
    efficiency: float | None = None
    beginning_mwh: float | None = None
    end_mwh: float | None = None
    wear_cost: float | None = None
    daily_cycles: float | None = None


@dataclass
class ReservoirMaker:
    records: Records
    resource: Resource
    settings: Settings
    storage: StorageChoices
    note: Callable[[str], None]

    @cached_property
    def daily_cycles(self) -> float | None:
        if self.storage.daily_cycles is not None:
            return self.storage.daily_cycles
        return own_row(self.records, "storage_costs", self.resource).get("daily_cycles")

    @cached_property
    def rated_hours(self) -> float | None:
        """The duration in the resource's latest capacity rating that has one."""
        ratings = self.records.rows("ratings", None, self.resource.name).records()
        rated = [rating for rating in ratings if rating["duration_hours"]]
        # "Summer 2025" comes before "Winter 2025-26".
        rated.sort(key=lambda r: (r["capability_period"][7:11], r["capability_period"]))
        return float(rated[-1]["duration_hours"]) if rated else None

    def released(self, bids: Rows) -> Rows:
        """A locked bid holds an hour with prices at the floor and the cap. Those are no costs."""
        if not (held := np.asarray(bids["mode"] == "self_flexible")).any():
            return bids
        day = clock(bids.times[0]).date()
        ends = [self.settings.number(name, day) for name in ("bid_price_floor", "bid_price_cap")]
        held &= np.isin(Curves.of(bids).prices, ends).all(axis=1)
        if not held.any():
            return bids
        self.note("Hours that are locked at the price cap take the day's other costs and limits.")
        others = np.flatnonzero(~held & ~np.isnan(bids["price_1"]))
        top = np.fmax.reduce(bids["uol_normal_mw"])
        curve = {c: bids[c][others[0]] if len(others) else np.nan for c in STEP_COLUMNS}
        if not len(others):
            top = self.resource.row.get("uol_mw") or top
            curve |= {"mw_1": top, "price_1": 0}
        free = curve | {
            "uol_normal_mw": top,
            "regulation_mw": np.fmax.reduce(bids["regulation_mw"]),
        }
        return bids.with_columns(**{c: np.where(held, v, bids[c]) for c, v in free.items()})

    def _size_mwh(self, day: date, top: Floats) -> float:
        if (size := self.resource.row.get("storage_mwh")) is not None:
            return float(size)
        hours = self.rated_hours or self.settings.number("assumed_storage_hours", day)
        size = hours * (self.resource.row.get("uol_mw") or top.max())
        basis = "its rated" if self.rated_hours else "an assumed"
        if self.resource.type == "storage":
            self.note(
                f"It has no storage_mwh, so it is taken to hold {figure(size)} MWh: "
                f"{basis} {figure(hours)} hours at full output."
            )
        return float(size)

    def reservoir(self, bids: Rows, day: date, top: Floats, as_bid: bool) -> Reservoir:
        chosen, speaks = self.storage, self.resource.type == "storage"
        highest = bids["upper_storage_mwh"]
        if chosen.storage_mwh is not None:
            highest = np.full(len(top), chosen.storage_mwh)
        elif np.isnan(highest).all():
            highest = np.full(len(top), self._size_mwh(day, top))
        highest = either(highest, np.nanmax(highest))
        lowest = or_zero(bids["lower_storage_mwh"])
        efficiency = chosen.efficiency or self.resource.row.get("efficiency")
        if not efficiency:
            efficiency = self.settings.number("assumed_storage_efficiency", day)
            if speaks:
                self.note(f"It has no efficiency, so {figure(efficiency * 100)}% is assumed.")
        beginning = chosen.beginning_mwh
        if beginning is None:
            beginning = float(either(bids["beginning_mwh"], lowest)[0])
        if not lowest[0] <= beginning <= highest[0]:
            raise ShadowbookError(
                f"The beginning level of {figure(beginning)} MWh is outside the storage limits of "
                f"{figure(lowest[0])} to {figure(highest[0])} MWh."
            )
        end = beginning if chosen.end_mwh is None else chosen.end_mwh
        sustain, regulating = (
            self.settings.number(f"{product}_sustain_minutes", day) / 60
            for product in ("reserve", "regulation")
        )
        # NYISO manages the energy of limited storage itself, and knows of no cycle budget.
        cycled = self.settings.number("regulation_energy_share", day) * speaks
        cycles = None if as_bid else self.daily_cycles
        return Reservoir(
            lowest,
            highest,
            efficiency,
            beginning,
            end,
            sustain,
            regulation_hours=regulating * speaks,
            regulation_loss=cycled * (1 - efficiency),
            daily_mwh=np.inf if cycles is None else cycles * float((highest - lowest).max()),
        )
