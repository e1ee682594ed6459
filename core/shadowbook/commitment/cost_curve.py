"""A bid curve from heat rates, the fuel price, variable cost and emission allowances."""

import math
from dataclasses import dataclass, fields
from itertools import pairwise

from shadowbook.commitment.costs import STEP_COLUMNS
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.money import cents_of
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.words import figure

POUNDS_PER_TON = 2000
#: No engine is more than perfectly efficient, and none this wasteful: outside, the unit is wrong.
_LEAST_HEAT_RATE, _MOST_HEAT_RATE = 3.412, 100


@dataclass(frozen=True)
class CostInputs:
    #: (MW, MMBtu/MWh). The first is minimum generation, with its average heat rate.
    heat_rates: tuple[tuple[float, float], ...] = ()
    #: Whether the later heat rates are averages too, and not those of each step alone.
    averages: bool = False
    fuel_price: float = 0.0
    variable_cost: float = 0.0
    #: Pounds a MMBtu, and dollars a short ton.
    co2_rate: float = 0.0
    co2_price: float = 0.0
    nox_rate: float = 0.0
    nox_price: float = 0.0
    so2_rate: float = 0.0
    so2_price: float = 0.0
    start_fuel_mmbtu: float = 0.0
    start_other_cost: float = 0.0

    @property
    def allowance_cost(self) -> float:
        """Dollars a MMBtu."""
        co2, nox = self.co2_rate * self.co2_price, self.nox_rate * self.nox_price
        return (co2 + nox + self.so2_rate * self.so2_price) / POUNDS_PER_TON

    @property
    def heat_price(self) -> float:
        return self.fuel_price + self.allowance_cost

    def curve(self) -> "CostCurve":
        return build_curve(self)


@dataclass(frozen=True)
class CostCurve:
    min_gen_mw: float
    min_gen_cost: float
    startup_cost: float
    #: (MW, $/MWh)
    steps: list[tuple[float, float]]
    #: Each figure's sum, in words.
    working: list[str]

    def applied_to(self, hour: dict[str, str]) -> dict[str, str]:
        """An hour of a draft with this curve in it. An empty hour gets a mode and limits too."""
        top = f"{self.steps[-1][0]:.10g}"
        cells = {"mode": "ISO flexible", "uol_normal_mw": top, "uol_emergency_mw": top, **hour}
        cells |= dict.fromkeys(STEP_COLUMNS, "")
        for n, (output, price) in enumerate(self.steps, 1):
            cells |= {f"mw_{n}": f"{output:.10g}", f"price_{n}": f"{price:.2f}"}
        return cells | {
            "min_gen_mw": f"{self.min_gen_mw:.10g}",
            "min_gen_cost": f"{self.min_gen_cost:.2f}",
            "startup_cost": f"{self.startup_cost:.2f}",
        }


def _check(inputs: CostInputs) -> None:
    points = inputs.heat_rates
    numbers = [getattr(inputs, f.name) for f in fields(inputs) if f.name != "heat_rates"]
    if not all(math.isfinite(n) for n in (*numbers, *(n for point in points for n in point))):
        raise ShadowbookError("Every figure must be a number.")
    if not 1 <= len(points) <= STEPS + 1:
        raise ShadowbookError("Give minimum generation, then at most eleven higher outputs.")
    if points[0][0] < 0 or points[-1][0] <= 0 or any(a >= b for (a, _), (b, _) in pairwise(points)):
        raise ShadowbookError("The outputs must rise, from zero or more.")
    for output, rate in points:
        if output and not _LEAST_HEAT_RATE <= rate <= _MOST_HEAT_RATE:
            raise ShadowbookError(
                f"The heat rate at {figure(output)} MW is {figure(rate)}. Give it in MMBtu/MWh: "
                "7,500 Btu/kWh is 7.5."
            )


def _rising(inputs: CostInputs) -> list[tuple[float, float, float]]:
    """Each step's bottom, top and heat rate. A dip is pooled with what it follows."""
    steps: list[tuple[float, float, float]] = []
    for (low, before), (top, rate) in pairwise(inputs.heat_rates):
        if inputs.averages:
            rate = (top * rate - low * before) / (top - low)
        if rate <= 0:
            raise ShadowbookError(
                f"The unit would burn no more fuel at {figure(top)} MW. Check it."
            )
        while steps and rate <= steps[-1][2] + 1e-9:
            bottom, _, earlier = steps.pop()
            rate, low = ((low - bottom) * earlier + (top - low) * rate) / (top - bottom), bottom
        steps.append((low, top, rate))
    return steps


def build_curve(inputs: CostInputs) -> CostCurve:
    _check(inputs)
    heat = inputs.heat_price
    working = [
        f"Heat: ${figure(inputs.fuel_price)} fuel + ${figure(inputs.allowance_cost)} allowances "
        f"= ${figure(heat)} a MMBtu"
    ]

    def priced(title: str, sum_text: str, dollars: float) -> float:
        amount = cents_of(dollars) / 100
        working.append(f"{title}: {sum_text} = ${amount:,.2f}")
        return amount

    def each_mwh(rate: float) -> tuple[str, float]:
        text = f"{figure(rate)} × ${figure(heat)} + ${figure(inputs.variable_cost)}"
        return text, rate * heat + inputs.variable_cost

    level, average = inputs.heat_rates[0]
    text, cost = each_mwh(average)
    min_gen_cost = priced("Minimum generation", f"{figure(level)} MW × ({text})", level * cost)
    rising = _rising(inputs)
    steps: list[tuple[float, float]] = []
    # A block-loaded unit has no range, but a bid still needs one step.
    for low, top, rate in rising or [(0, level, average)]:
        price = priced(f"{figure(low)} to {figure(top)} MW", *each_mwh(rate))
        if steps and price <= steps[-1][1]:
            price = steps.pop()[1]
        steps.append((top, price))
    if len(steps) < len(inputs.heat_rates) - 1:
        working.append("Steps whose cost does not rise are merged, since a bid's prices must.")
    fuel, other = inputs.start_fuel_mmbtu, inputs.start_other_cost
    text = f"{figure(fuel)} MMBtu × ${figure(heat)} + ${figure(other)}"
    return CostCurve(
        level, min_gen_cost, priced("Start-up", text, fuel * heat + other), steps, working
    )
