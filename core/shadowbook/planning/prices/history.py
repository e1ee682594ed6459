"""One resource's Day-Ahead prices over some whole days, read once."""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from shadowbook.commitment.optimiser.terms import SERVICES
from shadowbook.model.arrays import Floats, Ints, locate, pick
from shadowbook.model.clock_hours import like_hours
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Grain, Span, clock, floor_to, midnight
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.zones import ZONES
from shadowbook.planning.prices.learning import Learner

#: Similar days are first sought this far back, and only then in the whole book.
LOOK_BACK_DAYS = 60
#: Any day with 24 hours.
PLAIN_DAY = date(2001, 1, 1)
_SATURDAY, _MOVEMENT_DAYS = 5, 7


def mean_of_known(values: Floats) -> Floats:
    """Down the first axis. NaN where nothing is known."""
    counts = (~np.isnan(values)).sum(axis=0)
    return np.asarray(np.nansum(values, axis=0) / np.where(counts, counts, np.nan))


class PriceHistory:
    def __init__(self, records: Records, resource: Resource, span: Span) -> None:
        self._records, self._span = records, span
        self._energy = records.rows("da_lbmp", span, resource.ptid)
        # Regulation has one price for all of New York. Reserves need the resource's zone.
        self._services = SERVICES if resource.zone else ("regulation",)
        self._zone = (resource.zone or ZONES[0]).ptid
        self._ancillary = records.rows("da_ancillary", span, self._zone)
        self._read: dict[date, dict[str, Floats]] = {}
        priced = self._energy.times[~np.isnan(self._energy["lbmp"])]
        starts, hours = np.unique(floor_to(priced, Grain.DAY), return_counts=True)
        days = (clock(start).date() for start in starts)
        #: The days that have an LBMP in every hour, in order.
        self.days = [
            d for d, n in zip(days, hours, strict=True) if n == len(Span.of_day(d).hours())
        ]

    def has(self, day: date) -> bool:
        at = bisect_left(self.days, day)
        return self.days[at : at + 1] == [day]

    def before(self, day: date) -> list[date]:
        return self.days[: bisect_left(self.days, day)]

    def on(self, day: date) -> dict[str, Floats]:
        if day not in self._read:
            hours = Span.of_day(day).hours()
            at = locate(self._ancillary.times, hours)
            self._read[day] = {
                "lbmp": pick(self._energy["lbmp"], locate(self._energy.times, hours)),
                **{product: pick(self._ancillary[product], at) for product in self._services},
            }
        return self._read[day]

    def similar_to(self, day: date, most: int, ahead: int = 0) -> list[date]:
        """The latest days before it: weekdays for a weekday, and weekends for a weekend."""
        past = self.before(day)
        past = [d for d in past[-LOOK_BACK_DAYS:] if (day - d).days <= LOOK_BACK_DAYS] or past
        weekend = (day.weekday() + ahead) % 7 >= _SATURDAY
        alike = [other for other in past if (other.weekday() >= _SATURDAY) == weekend]
        return (alike or past)[-most:]

    def mean_of(self, days: Sequence[date], day: date, ahead: int = 0) -> dict[str, Floats]:
        """By clock hour. Each price is the mean over the days that have it."""
        if late := [other for other in days if other >= day]:
            raise ShadowbookError(
                f"{late[0]} is not before {day}. A forecast must not see the day that it "
                "predicts, or any later one: choose earlier days."
            )
        found = [(self.on(d), like_hours(d, day + timedelta(days=ahead))) for d in days]
        return {
            product: mean_of_known(np.array([one[product][hours] for one, hours in found]))
            for product in found[0][0]
        }

    @cached_property
    def _real_time_services(self) -> Rows:
        return self._records.rows("rt_ancillary", self._span, self._zone, ["movement"])

    def movement_price(self, day: date) -> float | None:
        """The mean over the last week that was over when the day's bids closed."""
        rows, end = self._real_time_services, day - timedelta(days=1)
        ends = [midnight(end - timedelta(days=_MOVEMENT_DAYS)), midnight(end)]
        prices = rows["movement"][slice(*np.searchsorted(rows.times, ends, side="right"))]
        return None if np.isnan(prices).all() else float(np.nanmean(prices))

    @cached_property
    def learner(self) -> Learner:
        days = self._span.days()
        hours: Ints = np.array([Span.of_day(d).hours()[like_hours(d, PLAIN_DAY)] for d in days])

        def whole_days(rows: Rows) -> Floats:
            prices = pick(rows["lbmp"], locate(rows.times, hours.ravel())).reshape(hours.shape)
            return np.where(np.isnan(prices).any(axis=1, keepdims=True), np.nan, prices)

        zones = [whole_days(self._records.rows("da_lbmp", self._span, z.ptid)) for z in ZONES]
        return Learner(days[0], whole_days(self._energy), mean_of_known(np.array(zones)))
