"""What the optimiser is given, and what it gives back. Every array has one entry an hour."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.curves import Curves

SERVICES = ("regulation", "spin", "nonsync", "reserve30")
#: Dollars a MWh by product: "lbmp" and any of SERVICES, and "movement" by the MW. NaN is no price.
Prices = Mapping[str, Floats]


def or_zero(values: Floats) -> Floats:
    """Zero for each NaN. A back-test does this so often that `nan_to_num` is too slow."""
    return np.where(values == values, values, 0.0)


def either(first: Floats, second: Floats | float | None) -> Floats:
    return np.where(np.isnan(first), np.nan if second is None else second, first)


@dataclass(frozen=True)
class Service:
    #: The availability bid; NaN where the service is not offered.
    price: Floats
    #: The most MW while the unit is running, and while it is off.
    running_mw: Floats
    offline_mw: Floats
    #: For regulation: the MW of movement in an hour for each MW, and the bid for movement.
    movement: float = 0.0
    movement_price: Floats | None = None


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
    #: The energy, and the room for it, held behind each MW of regulation.
    regulation_hours: float = 0.0
    #: The MWh lost in an hour of regulating one MW.
    regulation_loss: float = 0.0
    #: The most that may be discharged in one day.
    daily_mwh: float = np.inf

    def held_hours(self, product: str) -> float:
        return self.regulation_hours if product == "regulation" else self.sustain_hours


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
    #: What a start costs beyond `startup_cost`, by whole hours off line. The last holds on.
    cooling: Floats = field(default_factory=lambda: np.zeros(0))
    #: In one day.
    most_stops: int | None = None
    #: The position of each midnight after the first.
    midnights: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.offered)

    def by_day(self, hourly: Ints) -> list[Ints]:
        return np.split(hourly, self.midnights)

    def cooling_cost(self, hours_off: Floats) -> Floats:
        if not len(self.cooling):
            return np.zeros(len(hours_off))
        return self.cooling[np.minimum(hours_off, len(self.cooling) - 1).astype(np.int64)]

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
    #: For how long a unit has been off as each hour begins.
    hours_off: Floats | None = None
    #: The regulation movement expected, where it has a price.
    movement_mw: Floats | None = None

    def part(self, hours: slice) -> "Schedule":
        arrays = {name: v[hours] for name, v in vars(self).items() if isinstance(v, np.ndarray)}
        services = {product: mw[hours] for product, mw in self.service_mw.items()}
        return replace(self, **arrays, service_mw=services)

    def revenue(self, prices: Prices) -> Floats:
        sold = {"lbmp": self.energy_mw, **self.service_mw}
        if self.movement_mw is not None:
            sold["movement"] = self.movement_mw
        paid = (np.where(mw != 0, mw * prices.get(p, np.nan), 0) for p, mw in sold.items())
        return np.asarray(np.sum(list(paid), axis=0))

    def cost(self, offer: Offer) -> Floats:
        """An availability bid counts as the cost of its service."""
        energy = offer.curves.integral(offer.base_mw, self.energy_mw)
        cost = np.where(self.running, offer.min_gen_cost + energy, 0)
        cooled = 0 if self.hours_off is None else offer.cooling_cost(self.hours_off)
        cost += np.where(self.starts, offer.startup_cost + cooled, 0)
        for product, service in offer.services.items():
            cost += self.service_mw[product] * or_zero(service.price)
            if self.movement_mw is not None and service.movement_price is not None:
                cost += self.movement_mw * service.movement_price
        return cost

    def state_after(self, before: State) -> State:
        running = bool(self.running[-1])
        changes = np.flatnonzero(self.running != running)
        if len(changes):
            hours = float(len(self.running) - 1 - changes[-1])
        else:
            hours = len(self.running) + (before.hours if before.running == running else 0)
        return State(running, hours, float(self.energy_mw[-1]) if running else None)
