"""The prices that a plan expects: the day's own, a forecast, or other days'."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from shadowbook.commitment.optimiser.joining import joined_prices
from shadowbook.commitment.optimiser.terms import SERVICES, either
from shadowbook.model.arrays import Floats, locate, pick
from shadowbook.model.clock_hours import day_title, like_hours
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, midnight, spoken
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.words import count, listed
from shadowbook.planning.deadlines import closing_time
from shadowbook.planning.prices.accuracy import ERROR_DAYS, LEAST_ERROR_DAYS, Accuracy
from shadowbook.planning.prices.history import PLAIN_DAY, PriceHistory
from shadowbook.planning.prices.learning import FEATURE_DAYS, TRAINING_DAYS

SOURCES = {
    "auto": "The best that the book has",
    "actual": "The day's own prices",
    "forecast": "The imported forecast",
    "learned": "Shadowbook's forecast",
    "similar": "Similar past days",
    "chosen": "Chosen past days",
}
MOST_DAYS = 7
#: The best prices that could have been known when bids closed; and the latest day's, unchanged.
KNOWN, YESTERDAY = "known", "yesterday"
_IN_ORDER = {
    "auto": ("actual", "forecast", "learned", "similar"),
    KNOWN: ("forecast", "learned", "similar"),
}
#: With fewer days the regression is little more than its first guess.
_FEWEST_LESSONS = 5
#: Older prices than this say little about the day that is bid.
_FRESH_DAYS = 14


@dataclass(frozen=True)
class ExpectedPrices:
    #: "lbmp" and each service, by hour. NaN is no price.
    prices: dict[str, Floats]
    source: str
    notes: list[str] = field(default_factory=list)
    #: Which of SOURCES it is.
    kind: str = ""
    #: The first and last days whose real prices went into it.
    saw: tuple[date, date] | None = None
    #: Says how old they are, if they are stale.
    warning: str = ""


class NoPrices(ShadowbookError):
    """The book has none of this kind, which needs no remark when another kind will do."""


def _mean_title(days: Sequence[date]) -> str:
    mean = "the mean, hour by hour, of " if len(days) > 1 else ""
    return f"{mean}the Day-Ahead prices of {listed(map(day_title, days), most=7)}"


def _staleness(day: date, found: list[ExpectedPrices]) -> str:
    for ahead, prices in enumerate(found):
        if prices.saw and (age := (day - prices.saw[1]).days) > _FRESH_DAYS:
            whose = "The prices of the later days" if ahead else "The prices"
            return (
                f"{whose} are stale: the latest, of {day_title(prices.saw[1])}, are "
                f"{count(age, 'day')} older than the day bid. Do not rely on the profit without "
                "recent Day-Ahead prices or a forecast."
            )
    return ""


class Forecaster:
    """For bids on the days of `span`. Each method prices the day `ahead` days after the bid's."""

    def __init__(
        self, records: Records, resource: Resource, settings: Settings, span: Span
    ) -> None:
        self._records, self._resource, self._settings = records, resource, settings
        self._reach = span.padded(TRAINING_DAYS + FEATURE_DAYS + ERROR_DAYS, MOST_DAYS)
        self.history = PriceHistory(records, resource, self._reach)

    @cached_property
    def _all_history(self) -> PriceHistory:
        return PriceHistory(self._records, self._resource, Span(0, self._reach.end))

    @cached_property
    def _imported(self) -> tuple[Rows, Rows]:
        """At the resource's own location, and at its zone."""
        filed, zone = self._records.rows("price_forecast", self._reach), self._resource.zone
        own = filed.where(ptid=self._resource.ptid)
        return own, filed.where(ptid=zone.ptid) if zone else own

    def _lacking(self, when: str) -> str:
        return f"The book has no complete Day-Ahead LBMPs at PTID {self._resource.ptid} {when}."

    def _actual(self, day: date, ahead: int) -> ExpectedPrices:
        day += timedelta(days=ahead)
        if not self.history.has(day):
            refusal = NoPrices if np.isnan(self.history.on(day)["lbmp"]).all() else ShadowbookError
            raise refusal(f"{self._lacking(f'for {day}')} Import its damlbmp file.")
        source = "the day's own Day-Ahead prices, so this is hindsight"
        return ExpectedPrices(self.history.on(day), source, saw=(day, day))

    def _forecast(self, day: date, ahead: int) -> ExpectedPrices:
        span, notes, zone = Span.of_day(day + timedelta(days=ahead)), [], self._resource.zone
        own, zonal = (
            r.take((r.times >= span.start) & (r.times < span.end)) for r in self._imported
        )
        if zone and len(zonal) and not len(own):
            own = zonal
            notes.append(f"The forecast is for zone {zone.name}, not for the resource's own bus.")

        def column(rows: Rows, product: str) -> Floats:
            return pick(rows[f"forecast_{product}"], locate(rows.times, span.hours()))

        prices = {p: either(column(own, p), column(zonal, p)) for p in SERVICES}
        prices = {"lbmp": column(own, "lbmp"), **prices}
        if np.isnan(prices["lbmp"]).any():
            place = f"at PTID {self._resource.ptid} for {span.first_day}"
            refusal = ShadowbookError if len(own) else NoPrices
            raise refusal(f"The book has no complete price forecast {place}.")
        issued = np.concatenate([own["issued"], zonal["issued"]])
        closed = closing_time(self._settings, day)
        if (issued > closed).any():
            saw = ", so it saw the day that it predicts" * bool((issued >= span.start).any())
            raise ShadowbookError(
                f"The forecast was issued on {spoken(int(np.nanmax(issued)), Grain.HOUR)}, after "
                f"the bids closed on {spoken(closed, Grain.HOUR)}{saw}."
            )
        if np.isnan(issued).any():
            notes.append("The forecast does not say when it was issued, so it is taken on trust.")
        return ExpectedPrices(prices, "the imported forecast", notes)

    def _similar(self, day: date, ahead: int) -> ExpectedPrices:
        history = self.history if self.history.before(day) else self._all_history
        days = history.similar_to(day, int(self._settings.number("similar_days", day)), ahead)
        if not days:
            lacking = self._lacking(f"before {day}")
            raise NoPrices(f"{lacking} Import damlbmp files, or a price forecast.")
        prices = history.mean_of(days, day, ahead)
        return ExpectedPrices(prices, _mean_title(days), saw=(days[0], days[-1]))

    def _yesterday(self, day: date, ahead: int) -> ExpectedPrices:
        return self._chosen(day, ahead, self.history.before(day)[-1:] or [day - timedelta(days=1)])

    def _chosen(self, day: date, ahead: int, like: Sequence[date]) -> ExpectedPrices:
        if not like:
            raise ShadowbookError("Name at least one past day to take the prices from.")
        days = sorted(set(like))
        history = self.history if midnight(days[0]) >= self._reach.start else self._all_history
        prices = history.mean_of(days, day, ahead)
        if absent := [str(other) for other in days if not history.has(other)]:
            raise NoPrices(self._lacking(f"for {listed(absent, most=5)}"))
        return ExpectedPrices(prices, _mean_title(days), saw=(days[0], days[-1]))

    def _learned(self, day: date, ahead: int, fewest: float | None = None) -> ExpectedPrices:
        fewest = fewest or self._settings.number("least_history_days", day)
        past = self.history.before(day)
        lessons = self.history.learner.history_days(day, MOST_DAYS) if len(past) > fewest else 0
        if lessons < fewest:
            raise NoPrices(
                f"Shadowbook's forecast needs {count(int(fewest) + 1, 'day')} of Day-Ahead LBMPs "
                f"at PTID {self._resource.ptid}, the latest within a week before {day}."
            )
        hours = like_hours(PLAIN_DAY, day + timedelta(days=ahead))
        lbmp = np.round(self.history.learner.forecast(day, ahead)[hours], 2)
        source = (
            f"Shadowbook's forecast, learned from {count(lessons, 'day')} to {day_title(past[-1])}"
        )
        stale = "The prices of the day before are not in the book. They would sharpen the forecast."
        notes = [stale] * ((day - past[-1]).days > 1)
        prices = {**self._similar(day, ahead).prices, "lbmp": lbmp}
        return ExpectedPrices(prices, source, notes, saw=(past[-lessons], past[-1]))

    def _one_day(self, day: date, ahead: int, source: str, like: Sequence[date]) -> ExpectedPrices:
        if source == "chosen":
            return replace(self._chosen(day, ahead, like), kind=source)
        finders = {
            "actual": self._actual,
            "forecast": self._forecast,
            "learned": self._learned,
            "similar": self._similar,
            YESTERDAY: self._yesterday,
        }
        if source not in (*finders, *_IN_ORDER):
            raise ShadowbookError(f"Prices come from {listed(SOURCES, 'or')}, not '{source}'.")
        *preferred, last = _IN_ORDER.get(source, (source,))
        passed_over = []
        for kind in preferred:
            try:
                found = finders[kind](day, ahead)
                break
            except NoPrices:
                continue
            except ShadowbookError as reason:
                passed_over.append(str(reason))
        else:
            kind, found = last, finders[last](day, ahead)
        return replace(found, kind=kind, notes=[*passed_over, *found.notes])

    def expected(
        self, day: date, source: str = "auto", like: Sequence[date] = (), days: int = 1
    ) -> ExpectedPrices:
        """For `days` days from `day`, end to end."""
        source = "chosen" if like else source
        first = self._one_day(day, 0, source, like)
        if source == "forecast" or (source == "auto" and first.kind != "actual"):
            source = KNOWN
        found = [first, *(self._one_day(day, ahead, source, like) for ahead in range(1, days))]
        notes = [note for each in found for note in each.notes]
        if others := [each.source for each in found if each.kind != first.kind]:
            notes.append(f"On {count(len(others), 'later day')} the prices are {others[0]}.")
        prices = joined_prices([each.prices for each in found])
        if (movement := self.history.movement_price(day)) is not None:
            prices["movement"] = np.full(len(prices["lbmp"]), movement)
        seen = [end for each in found for end in each.saw or ()]
        saw = (min(seen), max(seen)) if seen else None
        notes, warning = [*dict.fromkeys(notes)], _staleness(day, found)
        return replace(first, prices=prices, notes=notes, saw=saw, warning=warning)

    def accuracy(self, day: date, kind: str) -> Accuracy | None:
        """Each of the last days forecast again, from what was known before it."""
        if kind not in ("forecast", "learned", "similar"):
            return None
        days, errors = [], []
        for past in self.history.before(day)[-ERROR_DAYS:]:
            with suppress(ShadowbookError):
                if (day - past).days > ERROR_DAYS:
                    continue
                if kind == "learned":
                    ours = self._learned(past, 0, _FEWEST_LESSONS)
                else:
                    ours = self._one_day(past, 0, kind, ())
                both = np.array([ours.prices["lbmp"], self._similar(past, 0).prices["lbmp"]])
                errors.append((self.history.on(past)["lbmp"] - both)[:, like_hours(past, day)])
                days.append(past)
        if len(days) < LEAST_ERROR_DAYS:
            return None
        return Accuracy(days, np.array(errors)[:, 0], np.array(errors)[:, 1])
