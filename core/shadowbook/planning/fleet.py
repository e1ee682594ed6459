"""One day for the whole fleet: each resource's draft, what it may earn, and what is wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from shadowbook.commitment.optimiser.terms import Offer
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.money import cents_of
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import figure
from shadowbook.planning.backtest.awards import Midnight, clear, is_self_managed
from shadowbook.planning.backtest.strategies import Bidder, TrialOptions
from shadowbook.planning.drafts import Draft
from shadowbook.planning.prices.accuracy import likely_range
from shadowbook.planning.prices.expected import KNOWN, ExpectedPrices
from shadowbook.planning.validation.report import Validation
from shadowbook.rules.capacity.availability.check import availability
from shadowbook.rules.capacity.availability.findings import findings_of
from shadowbook.settlement.overlay import Overlay


@dataclass(frozen=True)
class FleetRow:
    """Amounts are in cents, and NaN where they are not known."""

    resource: str
    draft: str = ""
    #: How many drafts it has for the day.
    drafts: int = 0
    profit: float = np.nan
    low: float = np.nan
    high: float = np.nan
    errors: float = np.nan
    warnings: float = np.nan
    capacity_risk: float = np.nan
    note: str = ""
    #: Whether the profit rests on stale prices. The note says how old they are.
    is_stale: bool = False


@dataclass(frozen=True)
class FleetDay:
    day: date
    rows: list[FleetRow]

    @property
    def table(self) -> pd.DataFrame:
        columns = [name for name in FleetRow.__annotations__ if name != "is_stale"]
        return pd.DataFrame(map(vars, self.rows), columns=columns)


def _assumed(resource: Resource, offer: Offer) -> Iterator[str]:
    if resource.type in ("wind", "solar", "run_of_river"):
        yield "The whole of each hour's UOL is assumed to be available."
    elif resource.type == "generator":
        yield "It is assumed to begin the day off."
    elif (store := offer.reservoir) and (held := store.beginning_mwh - store.lowest_mwh[0]) > 0:
        yield f"It may sell the {figure(held)} MWh that it begins with, which are not paid for."
    if resource.row.get("site"):
        yield "It is given the whole of its site's limits."


def _profits(
    bidder: Bidder, day: date, bids: Rows, expected: ExpectedPrices
) -> tuple[list[float], str]:
    """At the prices expected, and the range were each recent day's forecast error to recur."""
    accuracy = bidder.forecaster.accuracy(day, expected.kind)
    bids, truth = bidder.given(bids, day)
    offer, own = bidder.maker.offer(bids, as_bid=True), is_self_managed(bidder.unit.resource, bids)
    profits = []
    for error in (0, *(accuracy.errors if accuracy else ())):
        prices = {**expected.prices, "lbmp": expected.prices["lbmp"] + error}
        delivered = clear(offer, prices, Midnight().state, own)[1]
        profits.append(float((delivered.revenue(prices) - delivered.cost(truth)).sum()))
    note = " ".join([f"Prices: {expected.source}.", *_assumed(bidder.unit.resource, offer)])
    if accuracy is None:
        return [
            cents_of(profits[0]),
            np.nan,
            np.nan,
        ], f"{note} It has too short a record for a range."
    return [*map(cents_of, (profits[0], *likely_range(np.array(profits[1:]))))], note


def _capacity_risk(
    records: Records, settings: Settings, resource: Resource, day: date, bids: Rows | None
) -> tuple[float, str]:
    """The day's sanction if this were its Day-Ahead bid."""
    span = Span.of_day(day)
    if not len(records.rows("capacity_sales", Span.of_month(day))):
        return np.nan, "The book has no capacity sales for the month."
    if bids is not None:
        filed = records.rows("bids", span.padded(1, 1), resource.name)
        replaced = (filed["market"] == "DA") & np.isin(filed.times, span.hours())
        rows = Rows.join(
            bids.table, [bids.take(~np.isnan(bids["uol_normal_mw"])), filed.take(~replaced)]
        )
        rows = rows.take(np.argsort(rows.times, kind="stable"))
        records = Overlay(records, instead={"bids": rows}, owner=resource.name)
    found = [
        f for f in findings_of(availability(records, settings, resource, span)) if f.is_at_risk
    ]
    return sum(finding.cents for finding in found), " ".join(finding.note for finding in found)


def fleet_row(
    records: Records,
    settings: Settings,
    resource: Resource,
    day: date,
    drafts: Sequence[tuple[Draft, Validation]],
) -> FleetRow:
    """The first of `drafts` is the one to be bid."""
    if not drafts:
        risk, why = _capacity_risk(records, settings, resource, day, None)
        return FleetRow(resource.name, capacity_risk=risk, note=f"It has no draft. {why}".strip())
    (draft, verdict), profits, risk = drafts[0], [np.nan] * 3, np.nan
    notes, stale = [message.text for message in verdict.errors[:1]], ""
    try:
        bids = draft.hourly_bids()
        risk, why = _capacity_risk(records, settings, resource, day, bids)
        notes.append(why)
        if not verdict.errors:
            bidder = Bidder.of(records, resource, settings, Span.of_day(day), TrialOptions())
            expected = bidder.forecaster.expected(day, KNOWN)
            profits, source = _profits(bidder, day, bids, expected)
            notes += [stale := expected.warning, source]
    except ShadowbookError as reason:
        notes.append(str(reason))
    errors, note = len(verdict.errors), " ".join(filter(None, notes))
    profit, low, high = profits
    warnings = len(verdict.messages) - errors
    figures = (profit, low, high, errors, warnings, risk)
    return FleetRow(resource.name, draft.name, len(drafts), *figures, note, bool(stale))
