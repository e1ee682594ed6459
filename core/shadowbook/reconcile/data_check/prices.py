"""Checks NYISO's posted ancillary prices against the rules that make them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Flags, Floats, Ints, locate, pick, runs
from shadowbook.model.market_time import Span, clock
from shadowbook.model.money import unit_price
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables import table
from shadowbook.model.zones import ZONES, Zone
from shadowbook.reconcile.data_check import Anomaly
from shadowbook.rules.inputs.events import PICKUPS
from shadowbook.rules.inputs.prices import PRODUCTS
from shadowbook.rules.reserve_prices import REQUIREMENTS, Prices, reserve_prices, under_scarcity
from shadowbook.rules.reserves import RESERVES

_ROUNDING = 0.0151
_REGIONS = {"west": ZONES[0], "east": ZONES[5]}


class _Report:
    """One market's posted prices, on the stamps of its zones together."""

    def __init__(self, records: Records, kind: str, span: Span) -> None:
        self.title, self.is_real_time = table(kind).title, table(kind).ends_intervals
        self._rows = {zone: records.rows(kind, span, zone.ptid) for zone in ZONES}
        self.times: Ints = np.unique(np.concatenate([rows.times for rows in self._rows.values()]))

    def price(self, zone: Zone, product: str) -> Floats:
        rows = self._rows[zone]
        return pick(rows[product], locate(rows.times, self.times))

    def above(self, kind: str, words: str, price: Floats, limit: Floats) -> Iterator[Anomaly]:
        yield from self.at(price - limit > _ROUNDING, kind, words, price, limit)

    def at(self, flags: Flags, kind: str, words: str, *prices: Floats) -> Iterator[Anomaly]:
        for first, end in runs(flags):
            text = words.format(*(unit_price(price[first], 2) for price in prices))
            yield Anomaly(self.title, kind, int(self.times[first]), end - first, text)


def _cascades(report: _Report) -> Iterator[Anomaly]:
    """A better product, or one further east, is never the cheaper (ASM 6.6.1)."""
    for zone in ZONES:
        for better, worse in pairwise(RESERVES):
            words = (
                f"In {zone.name}, {PRODUCTS[worse]} at {{}} is above {PRODUCTS[better]} at {{}}."
            )
            yield from report.above(
                "Quality", words, report.price(zone, worse), report.price(zone, better)
            )
        for product in RESERVES if zone.is_east else ():
            words = f"Western {PRODUCTS[product]} at {{}} is above {zone.name}'s at {{}}."
            yield from report.above(
                "Location", words, report.price(ZONES[0], product), report.price(zone, product)
            )


def _pickups(report: _Report, events: Rows) -> Iterator[Anomaly]:
    inside = np.zeros(len(report.times), dtype=bool)
    statewide = (
        np.isin(events["event"], PICKUPS) & pd.isna(events["resource"]) & pd.isna(events["zone"])
    )
    for start, end in zip(events["start"][statewide], events["end"][statewide], strict=True):
        inside |= (report.times > start) & (report.times <= end)
    for product, title in (("regulation", "Regulation"), ("movement", "Movement")):
        price = np.fmax.reduce([report.price(zone, product) for zone in ZONES])
        words = f"{title} is {{}} in a pickup, when it should be zero (ASM 4.10)."
        yield from report.at(inside & (np.abs(price) > 0), "Pickup", words, price)


def _demand_curves(report: _Report, settings: Settings) -> Iterator[Anomaly]:
    codes, days = pd.factorize(
        np.array([clock(t - report.is_real_time).date() for t in report.times])
    )

    def top(name: str) -> Floats:
        return np.array([settings.number(name, day) for day in days], dtype=float)[codes]

    ceilings = reserve_prices({n: top(f"reserve_curve_top_{n}") for n in range(1, 10)})
    limits = {
        (_REGIONS[r], product): ceilings[r, product] for r, product in REQUIREMENTS if r in _REGIONS
    }
    limits[ZONES[0], "regulation"] = top("regulation_curve_top")
    for (zone, product), limit in limits.items():
        words = (
            f"In {zone.name}, {PRODUCTS[product]} at {{}} is above its demand curve's top of {{}}."
        )
        yield from report.above("Demand curve", words, report.price(zone, product), limit)
    if any(np.isnan(limit).any() for limit in limits.values()):
        text = "The demand curves for these dates are not held. Enter their tops on the Rules page."
        yield Anomaly(report.title, "Not checked", int(report.times[0]), len(report.times), text)


def worked_reserve_prices(rows: Rows) -> Prices:
    """The nine prices for each row of shadow prices, after any scarcity rule."""
    prices = reserve_prices({n: rows[f"sp_{n}"] for n in range(1, 10)})
    costs = {(r, p): rows[f"{r}_{p}_cost"] for r in _REGIONS for p in ("spin", "reserve30")}
    for rule in "AB":
        raised = under_scarcity(prices, rule, costs)
        prices = {
            key: np.where(rows["scarcity_rule"] == rule, raised[key], p)
            for key, p in prices.items()
        }
    return prices


def _from_shadow_prices(report: _Report, rows: Rows) -> Iterator[Anomaly]:
    at = locate(rows.times, report.times)
    worked = worked_reserve_prices(rows)
    unknown = pick(np.isnan(list(worked.values())).any(axis=0).astype(float), at) == 1
    yield from report.at(unknown, "Not checked", "A shadow price or an opportunity cost is blank.")
    for (region, product), price in worked.items():
        if region in _REGIONS:
            ours, posted = pick(price, at), report.price(_REGIONS[region], product)
            words = f"{region.title()}ern {PRODUCTS[product]} is {{}}; shadow prices give {{}}."
            yield from report.at(
                np.abs(posted - ours) > _ROUNDING, "Shadow prices", words, posted, ours
            )


def price_anomalies(records: Records, settings: Settings, span: Span) -> Iterator[Anomaly]:
    shadow_prices = records.rows("shadow_prices", Span(span.start, span.end + 1))
    for kind, market in (("da_ancillary", "DA"), ("rt_ancillary", "RT")):
        report = _Report(records, kind, span)
        if not len(report.times):
            yield Anomaly(
                report.title, "Not checked", span.start, 0, "The book has none for this period."
            )
            continue
        yield from _cascades(report)
        if report.is_real_time:
            yield from _pickups(report, records.rows("events", span))
        yield from _demand_curves(report, settings)
        yield from _from_shadow_prices(report, shadow_prices.where(market=market))
