"""The prices that a plan expects: the day's own, other days', or the user's forecast."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from shadowbook.commitment.hourly import day_title, like_hours
from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.model.arrays import Floats, locate, pick
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, clock, floor_to, midnight, spoken
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records
from shadowbook.model.words import listed
from shadowbook.model.zones import ZONES

SOURCES = {
    "auto": "The best that the book has",
    "actual": "The day's own prices",
    "forecast": "The imported forecast",
    "similar": "Similar past days",
    "chosen": "Chosen past days",
}
#: Similar days are first sought this far back, and only then in the whole book.
LOOK_BACK_DAYS = 60
_SATURDAY = 5


@dataclass(frozen=True)
class ExpectedPrices:
    #: "lbmp" and each service, by hour. NaN is no price.
    prices: dict[str, Floats]
    source: str
    notes: list[str] = field(default_factory=list)


class PriceHistory:
    """One resource's Day-Ahead prices over some whole days, read once."""

    def __init__(self, records: Records, resource: Resource, span: Span) -> None:
        self._energy = records.rows("da_lbmp", span, resource.ptid)
        # Regulation has one price for all of New York. Reserves need the resource's zone.
        self._services = SERVICES if resource.zone else ("regulation",)
        self._ancillary = records.rows("da_ancillary", span, (resource.zone or ZONES[0]).ptid)
        priced = self._energy.times[~np.isnan(self._energy["lbmp"])]
        starts, hours = np.unique(floor_to(priced, Grain.DAY), return_counts=True)
        days = (clock(start).date() for start in starts)
        #: The days that have an LBMP in every hour, in order.
        self.days = [
            d for d, n in zip(days, hours, strict=True) if n == len(Span.of_day(d).hours())
        ]

    def on(self, day: date) -> dict[str, Floats]:
        hours = Span.of_day(day).hours()
        at = locate(self._ancillary.times, hours)
        prices = {product: pick(self._ancillary[product], at) for product in self._services}
        return {"lbmp": pick(self._energy["lbmp"], locate(self._energy.times, hours)), **prices}

    def similar_to(self, day: date, most: int) -> list[date]:
        """The latest days before it: weekdays for a weekday, and weekends for a weekend."""
        past = [other for other in self.days if other < day]
        past = [other for other in past if (day - other).days <= LOOK_BACK_DAYS] or past
        weekend = day.weekday() >= _SATURDAY
        alike = [other for other in past if (other.weekday() >= _SATURDAY) == weekend]
        return (alike or past)[-most:]

    def mean_of(self, days: Sequence[date], day: date) -> dict[str, Floats]:
        """By clock hour. Each price is the mean over the days that have it."""
        if late := [other for other in days if other >= day]:
            raise ShadowbookError(
                f"{late[0]} is not before {day}. A forecast must not see the day that it "
                "predicts, or any later one: choose earlier days."
            )
        found = [(self.on(other), like_hours(other, day)) for other in days]
        means = {}
        for product in found[0][0]:
            prices = np.array([one[product][hours] for one, hours in found])
            counts = (~np.isnan(prices)).sum(axis=0)
            means[product] = np.nansum(prices, axis=0) / np.where(counts, counts, np.nan)
        return means


def _lacking(resource: Resource, when: str) -> str:
    return f"The book has no complete Day-Ahead LBMPs at PTID {resource.ptid} {when}."


def _actual(records: Records, resource: Resource, day: date) -> ExpectedPrices:
    history = PriceHistory(records, resource, Span.of_day(day))
    if not history.days:
        raise ShadowbookError(f"{_lacking(resource, f'for {day}')} Import its damlbmp file.")
    return ExpectedPrices(history.on(day), "the day's own Day-Ahead prices, so this is hindsight")


def _forecast(records: Records, resource: Resource, day: date) -> ExpectedPrices:
    span, notes = Span.of_day(day), []
    filed = records.rows("price_forecast", span)
    own, zone = filed.where(ptid=resource.ptid), resource.zone
    zonal = filed.where(ptid=zone.ptid) if zone else own
    if zone and len(zonal) and not len(own):
        own = zonal
        notes.append(f"The forecast is for zone {zone.name}, not for the resource's own bus.")

    def column(product: str) -> Floats:
        values = (
            pick(r[f"forecast_{product}"], locate(r.times, span.hours())) for r in (own, zonal)
        )
        first, second = values
        return first if product == "lbmp" else np.where(np.isnan(first), second, first)

    prices = {product: column(product) for product in ("lbmp", *SERVICES)}
    if np.isnan(prices["lbmp"]).any():
        raise ShadowbookError(
            f"The book has no complete price forecast at PTID {resource.ptid} for {day}."
        )
    issued = np.concatenate([own["issued"], zonal["issued"]])
    if (issued >= span.start).any():
        raise ShadowbookError(
            f"The forecast was issued on {spoken(int(np.nanmax(issued)), Grain.HOUR)}, "
            "so it saw the day that it predicts."
        )
    return ExpectedPrices(prices, "the imported forecast", notes)


def _chosen(
    records: Records, resource: Resource, day: date, like: Sequence[date]
) -> ExpectedPrices:
    if not like:
        raise ShadowbookError("Name at least one past day to take the prices from.")
    days = sorted(set(like))
    history = PriceHistory(records, resource, Span(midnight(days[0]), Span.of_day(days[-1]).end))
    prices = history.mean_of(days, day)
    if absent := [str(other) for other in days if other not in history.days]:
        raise ShadowbookError(_lacking(resource, f"for {listed(absent, most=5)}"))
    return ExpectedPrices(prices, _mean_title(days))


def _mean_title(days: Sequence[date]) -> str:
    mean = "the mean, hour by hour, of " if len(days) > 1 else ""
    return f"{mean}the Day-Ahead prices of {listed(map(day_title, days), most=7)}"


def _similar(records: Records, resource: Resource, settings: Settings, day: date) -> ExpectedPrices:
    recent = midnight(day - timedelta(days=LOOK_BACK_DAYS))
    for start in (recent, 0):
        history = PriceHistory(records, resource, Span(start, midnight(day)))
        if days := history.similar_to(day, int(settings.number("similar_days", day))):
            stale = f"The latest prices before this day are {(day - days[-1]).days} days old."
            return ExpectedPrices(
                history.mean_of(days, day), _mean_title(days), [stale] * (not start)
            )
    raise ShadowbookError(
        f"{_lacking(resource, f'before {day}')} Import damlbmp files, or a price forecast."
    )


def prices_expected(
    records: Records,
    resource: Resource,
    settings: Settings,
    day: date,
    source: str = "auto",
    like: Sequence[date] = (),
) -> ExpectedPrices:
    if like or source == "chosen":
        return _chosen(records, resource, day, like)
    finders = {
        "actual": lambda: _actual(records, resource, day),
        "forecast": lambda: _forecast(records, resource, day),
        "similar": lambda: _similar(records, resource, settings, day),
    }
    if source in finders:
        return finders[source]()
    if source != "auto":
        raise ShadowbookError(f"Prices come from {listed(SOURCES, 'or')}, not '{source}'.")
    passed_over: list[str] = []
    span = Span.of_day(day)
    for name, kind in (("actual", "da_lbmp"), ("forecast", "price_forecast")):
        places = (resource.ptid, resource.zone.ptid if resource.zone else resource.ptid)
        rows = records.rows(kind, span, resource.ptid if name == "actual" else None)
        if np.isin(rows["ptid"], places).any():
            try:
                found = finders[name]()
                return ExpectedPrices(found.prices, found.source, [*passed_over, *found.notes])
            except ShadowbookError as reason:
                passed_over.append(str(reason))
    found = finders["similar"]()
    return ExpectedPrices(found.prices, found.source, [*passed_over, *found.notes])
