"""The price of heat on a day: fuel and allowances, as they were known when bids closed."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from shadowbook.commitment.cost_curve import CostInputs
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import clock, midnight
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.tables.costs import POLLUTANTS
from shadowbook.model.words import fold

#: A long weekend leaves a price this old at most.
_STALE_DAYS = 7


class DailyPrices:
    """Each price holds until the next."""

    def __init__(self, rows: Rows) -> None:
        rows = rows.take(~np.isnan(rows["price"]))
        order = np.argsort(rows.times, kind="stable")
        self._days, self._prices = rows.times[order], rows["price"][order]

    def __len__(self) -> int:
        return len(self._days)

    def latest(self, day: date) -> tuple[float, date] | None:
        """The last price struck on or before the day, and when."""
        at = int(np.searchsorted(self._days, midnight(day), side="right")) - 1
        return None if at < 0 else (float(self._prices[at]), clock(self._days[at]).date())


@dataclass(frozen=True)
class Burn:
    """One day's heat rates and prices, on one fuel."""

    inputs: CostInputs
    fuel: str
    struck: date
    notes: list[str]


class Fuels:
    """One row of the heat rates table, and the book's prices for it."""

    def __init__(self, records: Records, row: dict[str, Any]) -> None:
        self.row = row
        prices, allowances = records.rows("fuel_prices"), records.rows("allowance_prices")
        names = np.array([fold(name or "") for name in prices["fuel"]], dtype=object)
        first = fold(row["fuel"] or "")
        if first not in names:
            # A published file does not name its fuel, and a unit need not name the only one.
            first = "" if first or len(set(names)) != 1 else names[0]
        self._fuels = {"": DailyPrices(prices.take(names == first))}
        if row["second_fuel"]:
            self._fuels["second_"] = DailyPrices(prices.take(names == fold(row["second_fuel"])))
        self._allowances = {p: DailyPrices(allowances.where(pollutant=p)) for p in POLLUTANTS}

    def _heat_rates(self) -> tuple[tuple[float, float], ...]:
        row = self.row
        steps = [(row[f"mw_{n}"], row[f"heat_rate_{n}"]) for n in range(1, STEPS + 1)]
        for n, (top, rate) in enumerate(steps, 1):
            if (top is None) != (rate is None):
                raise ShadowbookError(
                    f"The heat rates of {row['resource']} need both mw_{n} and heat_rate_{n}."
                )
        points = [(row["min_gen_mw"], row["min_gen_heat_rate"]), *steps]
        return tuple(point for point in points if point[0] is not None)

    def _burn(self, which: str, known: date) -> Burn | None:
        row, found = self.row, self._fuels[which].latest(known)
        if found is None:
            return None
        (price, struck), fuel = found, row[f"{which}fuel"] or "fuel"
        notes, emissions = [], dict[str, Any]()
        if (known - struck).days > _STALE_DAYS:
            notes.append(f"The latest price of {fuel} is stale: it is that of {struck}.")
        for name, prices in self._allowances.items():
            rate = row[f"{which}{name}_rate"]
            if rate := row[f"{name}_rate"] if rate is None else rate:
                if allowance := prices.latest(known):
                    emissions |= {f"{name}_rate": rate, f"{name}_price": allowance[0]}
                else:
                    notes.append(f"There is no allowance price for {name}, so it is left out.")
        inputs = CostInputs(
            self._heat_rates(),
            fuel_price=price + (row[f"{which}fuel_adder"] or 0),
            variable_cost=row["variable_cost"] or 0,
            start_fuel_mmbtu=row["start_fuel_mmbtu"] or 0,
            start_other_cost=row["start_cost"] or 0,
            **emissions,
        )
        return Burn(inputs, fuel, struck, notes)

    def on(self, day: date, lag_days: float) -> Burn | None:
        """The cheaper fuel, allowances and all. None if no price is as old as the lag."""
        known = day - timedelta(days=int(lag_days))
        burns = [burn for which in self._fuels if (burn := self._burn(which, known))]
        return min(burns, key=lambda burn: burn.inputs.heat_price, default=None)
