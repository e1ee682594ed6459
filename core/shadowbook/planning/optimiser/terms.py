"""What the optimiser is given, and what it gives back. Every array has one entry an hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.curves import Curves

SERVICES = ("regulation", "spin", "nonsync", "reserve30")
#: Dollars a MWh by product: "lbmp" and any of SERVICES. NaN is no price.
Prices = Mapping[str, Floats]


def or_zero(values: Floats) -> Floats:
    """Zero for each NaN. A back-test does this so often that `nan_to_num` is too slow."""
    return np.where(values == values, values, 0.0)


@dataclass(frozen=True)
class Service:
    #: The availability bid; NaN where the service is not offered.
    price: Floats
    #: The most MW while the unit is running, and while it is off.
    running_mw: Floats
    offline_mw: Floats


@dataclass(frozen=True)
class Reservoir:
    lowest_mwh: Floats
    highest_mwh: Floats
    #: The round trip's loss is all taken on charging.
    efficiency: float
    beginning_mwh: float
    #: None leaves the end free.
    end_mwh: float | None
    #: The energy held behind each MW of reserve.
    sustain_hours: float = 0.0
    #: How far the level may miss its limits.
    slack_mwh: float = 0.0


@dataclass(frozen=True)
class Offer:
    """What a unit can do, and at what cost."""

    offered: Flags
    uol_mw: Floats
    #: Minimum generation; for storage, the lower limit.
    floor_mw: Floats
    min_gen_cost: Floats
    startup_cost: Floats
    curves: Curves
    #: The most that the output may change from the hour before.
    ramp_mw: Floats
    #: The least and the most that a self-committed bid allows; NaN where NYISO commits.
    least_mw: Floats
    most_mw: Floats
    services: Mapping[str, Service] = field(default_factory=dict)
    min_run_hours: int = 1
    min_down_hours: int = 1
    fixed_block: bool = False
    reservoir: Reservoir | None = None

    def __len__(self) -> int:
        return len(self.offered)

    @property
    def base_mw(self) -> Floats:
        """The output from which the curve's cost is counted."""
        return np.zeros(len(self)) if self.reservoir else self.floor_mw


@dataclass(frozen=True)
class State:
    """How the unit stands at midnight. By default it is off and free to start."""

    running: bool = False
    #: For how long it has been so.
    hours: float = np.inf
    output_mw: float | None = None


@dataclass(frozen=True)
class Conditions:
    """What the user asks of a plan, beyond the unit's own limits."""

    before: State = State()
    #: No start so late that the end of the day would cut its minimum run short.
    finish_runs: bool = False
    #: Positions among the hours.
    must_run: tuple[int, ...] = ()
    must_stop: tuple[int, ...] = ()
    most_starts: int | None = None
    least_mwh: float | None = None
    most_mwh: float | None = None


@dataclass(frozen=True)
class Schedule:
    energy_mw: Floats
    service_mw: Mapping[str, Floats]
    running: Flags
    starts: Flags
    #: Storage's level at the end of each hour.
    level_mwh: Floats | None = None

    def revenue(self, prices: Prices) -> Floats:
        sold = {"lbmp": self.energy_mw, **self.service_mw}
        paid = (np.where(mw != 0, mw * prices.get(p, np.nan), 0) for p, mw in sold.items())
        return np.asarray(np.sum(list(paid), axis=0))

    def cost(self, offer: Offer) -> Floats:
        """An availability bid counts as the cost of its service."""
        energy = offer.curves.integral(offer.base_mw, self.energy_mw)
        cost = np.where(self.running, offer.min_gen_cost + energy, 0)
        cost += np.where(self.starts, offer.startup_cost, 0)
        for product, service in offer.services.items():
            cost += self.service_mw[product] * or_zero(service.price)
        return cost

    def state_after(self, before: State) -> State:
        running = bool(self.running[-1])
        changes = np.flatnonzero(self.running != running)
        if len(changes):
            hours = float(len(self.running) - 1 - changes[-1])
        else:
            hours = len(self.running) + (before.hours if before.running == running else 0)
        return State(running, hours, float(self.energy_mw[-1]) if running else None)
