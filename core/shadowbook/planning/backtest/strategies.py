"""Ways of bidding, day after day. Each knows only what was known when that day's bids closed."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from shadowbook.commitment.costs import Costs, with_costs_of
from shadowbook.commitment.hourly import is_bid, on_hours, onto_day
from shadowbook.commitment.offers import OfferMaker
from shadowbook.commitment.optimiser.joining import joined
from shadowbook.commitment.optimiser.terms import Conditions, Offer
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.planning.backtest.awards import Midnight, best_possible
from shadowbook.planning.plan import Plan
from shadowbook.planning.plan_bid import bid_for
from shadowbook.planning.prices.expected import (
    KNOWN,
    YESTERDAY,
    ExpectedPrices,
    Forecaster,
    NoPrices,
)

REPLANNED = "Planned daily"
#: Each strategy's name as a scenario, and what it does.
STRATEGIES = {
    "at-cost": ("At cost", "offers each day's real costs, and lets NYISO schedule it"),
    "replan": (REPLANNED, "plans each day on the best forecast then at hand, and locks the plan"),
    "learned": ("Locked: Shadowbook's forecast", "locks each day's plan on that forecast"),
    "similar": ("Locked: similar days", "locks each day's plan on the mean of similar days"),
    "forecast": ("Locked: your forecast", "locks each day's plan on the imported forecast"),
    "submitted": ("As submitted", "is each day's own Day-Ahead bid"),
    "baseline": ("Yesterday's best hours", "repeats what would have paid best the day before"),
}
_KINDS = {
    "forecast": "the imported forecast",
    "learned": "Shadowbook's forecast",
    "similar": "similar days",
}
_PRICES = {"at-cost": KNOWN, "baseline": YESTERDAY}


@dataclass(frozen=True)
class Scenario:
    name: str
    #: One day's hourly bids, to be made every day. With none, the strategy makes each day's.
    bids: Rows | None = None
    strategy: str = "replan"
    #: The first and last days whose real prices its author is known to have seen.
    saw: tuple[date, date] | None = None

    @classmethod
    def of(cls, strategy: str) -> "Scenario":
        if strategy not in STRATEGIES:
            raise ShadowbookError(f"The strategies are {', '.join(STRATEGIES)}, not '{strategy}'.")
        return cls(STRATEGIES[strategy][0], strategy=strategy)


@dataclass(frozen=True)
class TrialOptions:
    #: Whether the unit follows real-time prices, or keeps to its schedule.
    real_time: bool = False
    #: Whether real costs are each day's in the book, or the draft's own prices.
    book_costs: bool = True
    #: How many days each plan looks over.
    days: int = 1
    #: The prices of the strategy "replan".
    prices: str = KNOWN


class Skipped(Exception):
    """This day cannot be tried. It says why."""


@dataclass
class Bidder:
    forecaster: Forecaster
    unit: UnitCosts
    maker: OfferMaker
    options: TrialOptions
    #: The days on which something was assumed, by what it was.
    assumed: dict[str, set[date]] = field(default_factory=dict)
    _costs: dict[date, tuple[Costs, Offer] | None] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        records: Records,
        resource: Resource,
        settings: Settings,
        span: Span,
        options: TrialOptions,
    ) -> "Bidder":
        unit = UnitCosts(records, resource, settings, span)
        maker = OfferMaker(records, resource, settings)
        return cls(Forecaster(records, resource, settings, span), unit, maker, options)

    def carry_on_as(self, resource: Resource, span: Span) -> None:
        """From a day on which another of the resource's rows takes effect."""
        records, settings, notes = self.maker.records, self.maker.settings, self.maker.notes
        fresh = self.of(records, resource, settings, span, self.options)
        self.forecaster, self.unit, self.maker = fresh.forecaster, fresh.unit, fresh.maker
        self.maker.notes = notes

    def assume(self, what: str, day: date) -> None:
        self.assumed.setdefault(what, set()).add(day)

    def _real(self, day: date) -> tuple[Costs, Offer] | None:
        if day not in self._costs:
            costs = self.unit.on(day)
            self._costs[day] = (costs, self.maker.at_cost(costs)) if costs else None
            for note in costs.notes if costs else ():
                if "stands in" in note:
                    self.assume("the book has no bid, so the last one is carried forward", day)
                elif "An outage" in note:
                    self.assume("an outage lowers its limits, and is taken as foreseen", day)
                elif "fuel" in note or "price" in note:
                    self.assume(note[0].lower() + note[1:-1], day)
        return self._costs[day]

    def _expected(self, strategy: str, day: date, days: int) -> ExpectedPrices:
        source = self.options.prices if strategy == "replan" else _PRICES.get(strategy, strategy)
        try:
            found = self.forecaster.expected(day, source, days=days)
        except ShadowbookError as reason:
            if strategy == "at-cost":
                return ExpectedPrices({}, "")
            if source == "learned" and isinstance(reason, NoPrices):
                self.assume("there is too little history, so similar days stand in", day)
                return self._expected("similar", day, days)
            plain = source != "forecast" and isinstance(reason, NoPrices)
            raise Skipped(
                "There are no earlier prices to plan from." if plain else reason
            ) from None
        if strategy == "replan":
            self.assume(f"'{REPLANNED}' is planned on {_KINDS[found.kind]}", day)
        if found.kind == "forecast" and any("on trust" in note for note in found.notes):
            self.assume("the forecast does not say when it was issued, and is taken on trust", day)
        elif any("after the bids closed" in note for note in found.notes):
            self.assume("the imported forecast was issued after the bids closed", day)
        return found

    def _planned(self, strategy: str, day: date, opening: Midnight) -> tuple[Rows, Offer]:
        if (real := self._real(day)) is None:
            raise Skipped("The book has no costs to plan from: no earlier bid, and no heat rates.")
        (costs, truth), locked = real, strategy != "at-cost"
        days = self.options.days if strategy != "baseline" else 1
        expected = self._expected(strategy, day, days)
        # Later days' fuel prices and bids are not known yet. Their outages are.
        later = (self.unit.as_of(day, day + timedelta(days=n)) for n in range(1, days * locked))
        offer = opening.applied_to(joined([truth, *map(self.maker.at_cost, later)]))
        # A bid at cost rests on no schedule but the unit's state, which an idle day carries on.
        prices = expected.prices if locked else {"lbmp": offer.uol_mw * 0}
        schedule, state = best_possible(offer, prices, opening.state)
        plan = Plan(
            self.unit.resource, day, expected, costs, offer, Conditions(state), schedule, []
        )
        return bid_for(plan, self.maker.settings, locked=locked), truth

    def _submitted(self, day: date) -> Rows:
        span, name = Span.of_day(day), self.unit.resource.name
        rows = self.maker.records.rows("bids", span, name).where(market="DA")
        if not len(rows):
            raise Skipped("The book has no Day-Ahead bid for it.")
        return on_hours(rows, span.hours())

    def given(self, bids: Rows, day: date) -> tuple[Rows, Offer]:
        """A bid written beforehand, less any outage; and the real costs behind it."""
        bids = self.unit.outages.derated(Costs(bids, "", [])).bids
        real = self._real(day) if self.options.book_costs else None
        # With no bid on file, "free" is a guess, and the draft knows better.
        if real is None or real[0].source == "no bid":
            if self.options.book_costs:
                what = "the book has no costs, so the draft's own prices are taken as its costs"
                self.assume(what, day)
            return bids, self.maker.offer(bids)
        costs, truth = real
        unpriced = is_bid(bids) & ~truth.curves.exists
        if not is_bid(costs.bids).all() or unpriced.any():
            truth = self.maker.at_cost(replace(costs, bids=with_costs_of(costs.bids, bids)))
        return bids, truth

    def bid(self, scenario: Scenario, day: date, opening: Midnight) -> tuple[Rows, Offer]:
        """The day's hourly bids, and the unit's real costs. Raises Skipped."""
        if scenario.bids is not None:
            return self.given(onto_day(scenario.bids, day), day)
        if scenario.strategy == "submitted":
            return self.given(self._submitted(day), day)
        return self._planned(scenario.strategy, day, opening)
