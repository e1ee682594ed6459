"""A resource's real costs and limits, day by day: its bids, repriced and derated."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from shadowbook.commitment.cost_curve import CostCurve, build_curve
from shadowbook.commitment.costs import STEP_COLUMNS, CostHistory, Costs, own_row
from shadowbook.commitment.derating import Outages
from shadowbook.commitment.fuel import Burn, Fuels
from shadowbook.commitment.hourly import is_bid, onto_day
from shadowbook.model.arrays import Floats
from shadowbook.model.clock_hours import named_hours
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import unit_price
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import BIDS
from shadowbook.model.tables.resources import STORES

_BURN_NOTHING = ("storage", "wind", "solar")


def _bare_bids(day: date, top: float) -> Rows:
    hours = Span.of_day(day).hours()
    values = {"uol_normal_mw": top, "mw_1": top, "price_1": 0}
    columns = {name: np.full(len(hours), float(value)) for name, value in values.items()}
    return Rows(BIDS, {**columns, "hour_beginning": hours, "row": hours * 0})


def _with_curve(bids: Rows, steps: list[tuple[Any, float]], **values: float) -> Rows:
    for n, (top, price) in enumerate(steps, 1):
        values |= {f"mw_{n}": top, f"price_{n}": price}
    kept = {name: column for name, column in bids.columns.items() if name not in STEP_COLUMNS}
    offered = is_bid(bids)
    return Rows(BIDS, kept | {c: np.where(offered, v, np.nan) for c, v in values.items()})


def with_wear(costs: Costs, wear_cost: float) -> Costs:
    """Charging is worth nothing by itself, so the wear on a discharge cannot cancel."""
    top = np.fmax(costs.bids["uol_normal_mw"], 1e-3)
    bids = _with_curve(costs.bids, [(0, 0), (top, wear_cost)] if wear_cost else [(top, 0)])
    source = f"a wear cost of {unit_price(wear_cost)} on each MWh discharged"
    return replace(costs, bids=bids, source=source)


def cooling_of(row: dict[str, Any], burn: Burn) -> Floats:
    """What a start costs beyond a hot one, by whole hours off line."""
    hot, hours = burn.inputs, row["cold_after_hours"]
    fuel, other = row["cold_start_fuel_mmbtu"], row["cold_start_cost"]
    if hours is None:
        if fuel is not None or other is not None:
            raise ShadowbookError(f"The cold start of {row['resource']} needs cold_after_hours.")
        return np.zeros(0)
    extra = 0.0 if fuel is None else (fuel - hot.start_fuel_mmbtu) * hot.heat_price
    extra += 0.0 if other is None else other - hot.start_other_cost
    return np.append(np.zeros(int(np.ceil(hours))), max(round(extra, 2), 0))


class UnitCosts:
    """Read once for a span, and asked for any day.

    With `later`, a day before the book's first bid borrows that bid. `lag_days` overrides how
    old a fuel price must be. Days after `bid_day` have only the prices known for its bid.
    """

    def __init__(
        self,
        records: Records,
        resource: Resource,
        settings: Settings,
        span: Span,
        *,
        later: bool = False,
        lag_days: float | None = None,
        bid_day: date = date.max,
    ) -> None:
        self.resource, self._settings, self._later = resource, settings, later
        self._bid_day = bid_day
        self.history = CostHistory(records, resource, span)
        self.outages = Outages(records, resource)
        stores = resource.type in STORES
        rates = {} if stores else own_row(records, "heat_rates", resource)
        self.fuels = Fuels(records, rates) if rates else None
        self._lag_days = rates.get("fuel_lag_days") if lag_days is None else lag_days
        self.wear_cost = None
        if resource.type == "storage":
            self.wear_cost = own_row(records, "storage_costs", resource).get("wear_cost")

    def burn(self, day: date) -> Burn | None:
        """The day's heat rates and prices, if the book has both."""
        lag = self._lag_days
        lag = self._settings.number("fuel_price_lag_days", day) if lag is None else lag
        return self.fuels.on(min(day, self._bid_day), lag) if self.fuels else None

    def _curve(self, burn: Burn) -> CostCurve:
        try:
            return build_curve(burn.inputs)
        except ShadowbookError as fault:
            name = self.resource.name
            raise ShadowbookError(f"Correct the heat rates of {name}. {fault}") from None

    def _repriced(self, costs: Costs | None, day: date, burn: Burn) -> Costs:
        assert self.fuels is not None
        curve = self._curve(burn)
        bids = _with_curve(
            costs.bids if costs else _bare_bids(day, curve.steps[-1][0]),
            [*curve.steps],
            min_gen_mw=curve.min_gen_mw,
            min_gen_cost=curve.min_gen_cost,
            startup_cost=curve.startup_cost,
        )
        price = unit_price(burn.inputs.fuel_price)
        source = f"its heat rates, with {burn.fuel} at {price} delivered, as of {burn.struck}"
        notes = [*(costs.notes if costs else ()), *burn.notes]
        return Costs(bids, source, notes, cooling_of(self.fuels.row, burn))

    def before_outages(self, day: date) -> Costs | None:
        costs, size = self.history.nearest(day, later=self._later), self.resource.row.get("uol_mw")
        if burn := self.burn(day):
            return self._repriced(costs, day, burn)
        if costs and self.fuels:
            note = "The book has heat rates but no fuel price early enough, so they are not used."
            return replace(costs, notes=[*costs.notes, note])
        if costs is None and size and self.resource.type in _BURN_NOTHING:
            free = ["The book has no bid for it, so running is assumed to be free."]
            costs = Costs(_bare_bids(day, size), "no bid", free * (self.wear_cost is None))
        return (
            costs if costs is None or self.wear_cost is None else with_wear(costs, self.wear_cost)
        )

    def on(self, day: date) -> Costs | None:
        """None where the book says nothing of its costs."""
        costs = self.before_outages(day)
        if costs and len(absent := costs.bids.times[~is_bid(costs.bids)]):
            note = f"There is no bid for {named_hours(absent)}: the unit is left off then."
            costs = replace(costs, notes=[*costs.notes, note])
        return costs and self.outages.derated(costs)

    def as_of(self, known: date, day: date) -> Costs:
        """A later day's, with nothing newer than the earlier day's bid and fuel price."""
        costs = self.before_outages(known)
        assert costs is not None
        return self.outages.derated(replace(costs, bids=onto_day(costs.bids, day)))

    def required(self, day: date) -> Costs:
        if costs := self.on(day):
            return costs
        name = self.resource.name
        if self.fuels:
            raise ShadowbookError(
                f"The book has heat rates for {name}, but no price of its fuel that was known "
                f"before {day}. Import fuel prices."
            )
        raise ShadowbookError(
            f"The book has no reference or Day-Ahead bid for {name}, so its costs are not known. "
            "Import one, or heat rates and fuel prices, or write a draft on the Bids page and "
            "plan from that."
        )
