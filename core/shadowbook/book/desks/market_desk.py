"""NYISO's side of the market: auctions, demand curves, area control and reserve clearing."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from shadowbook.book.bookfile import Period
from shadowbook.book.desks.capacity_desk import CapacityDesk
from shadowbook.book.desks.data_desk import DataDesk
from shadowbook.book.desks.desk import Desk
from shadowbook.market.area.moved import Change, area_study, regulates
from shadowbook.market.capacity.external import external_study
from shadowbook.market.capacity.risk import withholding_study
from shadowbook.market.capacity.spot import spot_study
from shadowbook.market.capacity.stack import Stack
from shadowbook.market.capacity.withholding import Unoffered, unoffered
from shadowbook.market.curves.outlook import curve_rows, curve_study, updates
from shadowbook.market.curves.update import year_title
from shadowbook.market.net_revenue.plants import VALUED_TYPES, own_plant, peaking_plant
from shadowbook.market.net_revenue.valuation import net_revenue_study, operate
from shadowbook.market.rates import load_study
from shadowbook.market.reserves.picked import MARKETS, Question, reserve_study
from shadowbook.market.study import Study
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, add_months, clock
from shadowbook.model.running.progress import Progress, silent
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.model.words import fold, listed
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Market
from shadowbook.rules.facts import Facts


def _require(lowest: float, **figures: float | None) -> None:
    for name, number in figures.items():
        if number is not None and not lowest <= number < math.inf:
            words = name.replace("_", " ").replace("mw", "MW").replace("lbmp", "LBMP")
            least = f" of {lowest:g} or more" if lowest >= 0 else ""
            raise ShadowbookError(f"The {words} must be a number{least}, not {number:g}.")


class MarketDesk(Desk):
    """Each model gives a Study. One of a month takes the period's first."""

    def _market(self) -> Market:
        ledger = self._book.ledger
        return Market(ledger.records, ledger.settings)

    def _name(self, resource: str | None) -> str | None:
        return None if resource is None else self._book.ledger.resource(resource).name

    def _stack(self, period: Period, supply_mw: Mapping[str, float] | None = None) -> Stack:
        return Stack(self._market(), Span.parse(period).months()[0], supply_mw)

    @property
    def next_month(self) -> Span:
        """The month whose spot auction comes next."""
        return Span.of_month(add_months(self._desk(CapacityDesk).today, 1))

    def spot(
        self,
        period: Period,
        resource: str | None = None,
        *,
        offer_price: float | None = None,
        supply_mw: Mapping[str, float] | None = None,
    ) -> Study:
        """With `offer_price`, all that is unsold is offered at it, in place of what is on file."""
        _require(0, offer_price=offer_price)
        return spot_study(self._stack(period, supply_mw), self._name(resource), offer_price)

    def withholding(self, period: Period, withheld_mw: Mapping[str, float] | None = None) -> Study:
        """`withheld_mw` is by mitigated zone, in place of what the book shows as not offered."""
        return withholding_study(self._stack(period), withheld_mw or {})

    def unoffered(self) -> list[Unoffered]:
        """A warning for each mitigated zone in which next month's unsold UCAP has no offer."""
        return unoffered(self._stack(self.next_month))

    def external(self, period: Period, resource: str | None = None) -> Study:
        return external_study(self._stack(period), self._name(resource))

    def load(self, period: Period) -> Study:
        return load_study(self._market(), Span.parse(period).months()[0])

    def plants(self) -> list[str]:
        """What the net revenue model can value: the peaking plants, then the book's resources."""
        ledger = self._book.ledger
        own = [name for name, each in ledger.resources.items() if each.type in VALUED_TYPES]
        return [*ledger.records.rows("peaking_plants")["plant"].tolist(), *own]

    def priced_days(self) -> Span | None:
        """From the first Day-Ahead price in the book to the last."""
        files = [file for file in self._book.files_in_force() if file.kind == "da_lbmp"]
        times = [time for file in files for time in (file.first_time, file.last_time) if time]
        return Span.of_days(clock(min(times)).date(), clock(max(times)).date()) if times else None

    def net_revenue(
        self,
        name: str,
        period: Period,
        *,
        yearly_hours: float | None = None,
        ancillary_adder: float | None = None,
        at_excess: bool | None = None,
        progress: Progress = silent,
    ) -> Study:
        """Of a peaking plant or a resource. Only the first is at the level of excess by default."""
        _require(0, yearly_hours=yearly_hours, ancillary_adder=ancillary_adder)
        ledger, span = self._book.ledger, Span.parse(period).padded(0, 0)
        records = ledger.records
        peakers = {fold(row["plant"]): row for row in records.rows("peaking_plants").records()}
        if fold(name) in peakers:
            plant = peaking_plant(records, peakers[fold(name)])
        elif peakers and fold(name) not in map(fold, ledger.resources):
            names = listed(self.plants(), most=10)
            raise ShadowbookError(f"The book has no plant or resource '{name}'. It has: {names}.")
        else:
            plant = own_plant(records, ledger.settings, ledger.resource(name), span)
        plant = replace(
            plant,
            yearly_hours=plant.yearly_hours if yearly_hours is None else yearly_hours,
            ancillary_adder=plant.ancillary_adder if ancillary_adder is None else ancillary_adder,
            at_excess=plant.at_excess if at_excess is None else at_excess,
        )
        return net_revenue_study(operate(records, ledger.settings, plant, span, progress))

    def curve_years(self) -> list[int]:
        """The Capability Years that have inputs, latest first; with none, the next one."""
        filed = self._book.ledger.records.rows("curve_inputs")["capability_year"].tolist()
        coming = Season.at(self.next_month.start).capability_year + 1
        return sorted(set(map(int, filed)), reverse=True) or [coming]

    def curves(self, capability_year: int, progress: Progress = silent) -> Study:
        return curve_study(self._market(), capability_year, progress)

    def save_curves(self, capability_year: int, *, reopen: bool = False) -> str:
        """Put the year's curves in the demand curves table, as one edit that can be undone."""
        found, title = updates(self._market(), capability_year), year_title(capability_year)
        rows = [row for update in found for row in curve_rows(update)]
        if not rows or any("nan" in row.values() for row in rows):
            raise ShadowbookError(f"Nothing was saved. {self.curves(capability_year).answer}")
        self._desk(DataDesk).edit("demand_curves", rows, reopen=reopen)
        return f"Saved the {title} curves of {listed(update.locality for update in found)}."

    def area_control(
        self,
        period: Period,
        resource: str | None = None,
        *,
        regulation_mw: float | None = None,
        rate: float | None = None,
        lag: float | None = None,
        progress: Progress = silent,
    ) -> Study:
        """One day: the period's first with an imported control error, else with regulation."""
        _require(0, regulation_mw=regulation_mw, lag=lag)
        _require(0.01, response_rate=rate)
        ledger, span, name = self._book.ledger, Span.parse(period), self._name(resource)
        if name and ledger.resources[name].type not in PRODUCERS:
            raise ShadowbookError(f"{name} is not sent base points by AGC. Choose another.")
        days = self._regulation_days(span.padded(0, 0), name) or ([span.first_day] if name else [])
        recorded = set(self._days_of("control_error", span.padded(0, 0)))
        fleet = []
        for day in sorted(days, key=lambda day: day not in recorded)[:1]:
            for each in (r for r in ledger.resources.values() if r.type in PRODUCERS):
                facts = Facts(each, Span.of_day(day), ledger.records, ledger.settings)
                fleet += [facts] * (each.name == name or regulates(facts))
        if not fleet:
            raise ShadowbookError(
                f"No resource has regulation in {span.title}. Import schedules or dispatch that "
                "have some, or choose one resource and give it regulation MW to try."
            )
        return area_study(fleet, Change(name, regulation_mw, rate, lag), progress)

    def _days_of(self, kind: str, span: Span) -> list[date]:
        records = self._book.ledger.records
        return [day for day in span.days() if len(records.rows(kind, Span.of_day(day), None, ()))]

    def _regulation_days(self, span: Span, name: str | None) -> list[date]:
        ledger, days = self._book.ledger, set[date]()
        for each in ledger.resources.values():
            if name in (None, each.name) and each.type in PRODUCERS:
                for kind in ("schedules", "dispatch"):
                    rows = ledger.records.rows(kind, span, each.name, ["regulation_mw"])
                    times = rows.times[rows["regulation_mw"] > 0] - rows.table.ends_intervals
                    days |= {clock(hour * 3600).date() for hour in set((times // 3600).tolist())}
        return sorted(days)

    def reserves(
        self,
        period: Period,
        resource: str | None = None,
        *,
        market: str = "da",
        offer_price: float | None = None,
        lbmp: float | None = None,
        regulation_mw: float | None = None,
        progress: Progress = silent,
    ) -> Study:
        """One day: the period's first with masked bids. `market` is one of `MARKETS`."""
        _require(0, offer_price=offer_price, regulation_target=regulation_mw)
        _require(-1e6, lbmp=lbmp)
        if market not in MARKETS:
            raise ShadowbookError(f"The market must be {listed(MARKETS, 'or')}, not '{market}'.")
        ledger, span = self._book.ledger, Span.parse(period)
        question = Question(market, self._name(resource), offer_price, lbmp, regulation_mw)
        for day in span.days():
            if len(ledger.records.rows("market_bids", Span.of_day(day))):
                return reserve_study(ledger.records, ledger.settings, day, question, progress)
        raise ShadowbookError(
            f"The book has no masked bids for {span.title}. Import NYISO's biddata_genbids report, "
            "which it publishes three months late."
        )
