"""One hour of reserves and regulation, cleared together at least cost (ASM 4.5.1, 6.5 to 6.8).

Every unit sells its energy at its region's LBMP, so what it holds back costs it that margin.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from shadowbook.market.reserves.linear import Linear
from shadowbook.market.reserves.requirements import REGULATION, Requirement
from shadowbook.market.reserves.suppliers import Supplier
from shadowbook.rules.reserve_prices import REQUIREMENTS, reserve_prices, under_scarcity

#: A shadow price is the cost of a little more, so each target is raised by this many MW.
_LITTLE_MW = 1e-4
#: Added to every offer, so that nothing is scheduled beyond a requirement merely for being free.
_TIE_BREAK = 1e-5
_TRIAL_MW = 0.01
_NOISE_MW = 1e-3


@dataclass(frozen=True)
class _Columns:
    on: int
    steps: list[int]
    #: By product, and by whether the unit is running.
    services: dict[tuple[str, bool], int]


def _met_by(region: str, product: str) -> tuple[int, ...]:
    return (REGULATION,) if product == "regulation" else REQUIREMENTS[region, product]


class Hour:
    """Units are committed by a relaxed clearing, rounded up. Prices come from a second."""

    def __init__(
        self,
        suppliers: Sequence[Supplier],
        requirements: Sequence[Requirement],
        lbmp: Mapping[str, float],
    ) -> None:
        self.suppliers, self.requirements, self._lbmp = suppliers, requirements, lbmp
        self._programme = programme = Linear()
        self._meeting: dict[int, dict[int, float]] = defaultdict(dict)
        self._columns = [self._add(supplier) for supplier in suppliers]
        self._rows = {r.number: self._require(r) for r in requirements}
        relaxed = programme.solve()
        assert relaxed is not None  # a shortage is always open to it
        for supplier, columns in zip(suppliers, self._columns, strict=True):
            used = sum(relaxed.values[c] for (_, on), c in columns.services.items() if on)
            idle = sum(relaxed.values[c] for (_, on), c in columns.services.items() if not on)
            runs = relaxed.values[columns.on] > 1e-6 and (used > _NOISE_MW or idle < _NOISE_MW)
            programme.fix(columns.on, float(runs or supplier.must_run))
        solution = programme.solve()
        assert solution is not None
        self._values = solution.values
        self.shadow_prices = {
            n: max(round(float(solution.shadow_prices[row]), 4), 0.0)
            for n, row in self._rows.items()
        }

    def _add(self, unit: Supplier) -> _Columns:
        programme, price = self._programme, self._lbmp[unit.region]
        on = programme.variable(unit.floor_cost - price * unit.floor_mw, 1, unit.must_run)
        # A step with no price is room that earns nothing: the unit offers no energy.
        steps = [programme.variable(bid - price if bid == bid else 0, mw) for mw, bid in unit.steps]
        for step, (mw, _) in zip(steps, unit.steps, strict=True):
            programme.row({step: 1, on: -mw}, upper=0)
        services = {}
        for product, offer in unit.services.items():
            for is_running, most in ((True, offer.running_mw), (False, offer.offline_mw)):
                if most > 0:
                    column = programme.variable(offer.price + _TIE_BREAK, most)
                    services[product, is_running] = column
                    for number in _met_by(unit.region, product):
                        self._meeting[number][column] = 1
                    if is_running:
                        programme.row({column: 1, on: -most}, upper=0)
        upward = [*steps, *(column for (_, running), column in services.items() if running)]
        programme.row(dict.fromkeys(upward, 1.0) | {on: unit.floor_mw - unit.top_mw}, upper=0)
        if ("regulation", True) in services:
            programme.row(dict.fromkeys(steps, 1.0) | {services["regulation", True]: -1}, lower=0)
        if offline := [column for (_, running), column in services.items() if not running]:
            programme.row(dict.fromkeys(offline, 1.0) | {on: unit.top_mw}, upper=unit.top_mw)
        return _Columns(on, steps, services)

    def _require(self, requirement: Requirement) -> int:
        """Going short costs what the demand curve would have paid."""
        steps = [step for step in requirement.steps if step[0]]
        short = [
            self._programme.variable(price, mw if n else np.inf)
            for n, (mw, price) in enumerate(steps)
        ]
        target = sum(mw for mw, _ in steps) + _LITTLE_MW if steps else 0
        return self._programme.row(
            self._meeting[requirement.number] | dict.fromkeys(short, 1), target
        )

    def scheduled_mw(self, number: int) -> float:
        return round(float(self._values[list(self._meeting[number])].sum()), 2)

    def award_mw(self, n: int, product: str) -> float:
        columns = [c for (name, _), c in self._columns[n].services.items() if name == product]
        return round(float(self._values[columns].sum()), 2)

    def is_running(self, n: int) -> bool:
        return bool(self._values[self._columns[n].on] > 0.5)

    def opportunity_cost(self, n: int, lbmp: Mapping[str, float] | None = None) -> float:
        """The margin on the best MW of energy that the unit is not making."""
        unit, made = self.suppliers[n], self._values[self._columns[n].steps]
        idle = [bid for (mw, bid), used in zip(unit.steps, made, strict=True) if used < mw - 1e-6]
        margins = ((lbmp or self._lbmp)[unit.region] - bid for bid in idle if bid == bid)
        return max([0.0, *margins]) if self.is_running(n) else 0.0

    def highest_offer(self, n: int, product: str) -> float:
        """Above this, none of it would be picked. NaN if it has no room for the product."""
        column = self._columns[n].services.get((product, self.is_running(n)))
        if column is None:
            return math.nan
        self._programme.fix(column, _TRIAL_MW)
        trial = self._programme.solve()
        self._programme.release(column)
        offer = self.suppliers[n].services[product].price
        return math.nan if trial is None else round(offer - float(trial.reduced_costs[column]), 4)

    def _dearest(self, product: str, lbmp: Mapping[str, float], region: str = "") -> list[float]:
        """The lost opportunity cost of each running provider, with its offer for regulation."""
        return [
            self.opportunity_cost(n, lbmp)
            + (product == "regulation") * unit.services[product].price
            for n, unit in enumerate(self.suppliers)
            if region in ("", unit.region) and self.is_running(n) and self.award_mw(n, product)
        ]

    def prices(
        self, scarcity: str | None = None, scarcity_lbmp: float = 0.0
    ) -> dict[tuple[str, str], float]:
        """By region and product. Regulation has one price, under each region.

        A scarcity rule raises the LBMP after the schedules are set: A everywhere, B in the East.
        """
        prices = reserve_prices({n: np.array(price) for n, price in self.shadow_prices.items()})
        regulation = self.shadow_prices.get(REGULATION, math.nan)
        if scarcity:
            raised = {
                region: price if (scarcity, region) == ("B", "west") else max(price, scarcity_lbmp)
                for region, price in self._lbmp.items()
            }
            costs = {
                (region, product): np.array(max(self._dearest(product, raised, region), default=0))
                for region in ("west", "east")
                for product in ("spin", "reserve30")
            }
            prices = under_scarcity(prices, scarcity, costs)
            regulation = max([regulation, *self._dearest("regulation", raised)])
        found = {key: float(price) for key, price in prices.items()}
        return found | {(region, "regulation"): regulation for region, _ in prices}
