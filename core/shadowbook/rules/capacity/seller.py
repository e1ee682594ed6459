"""One resource as a seller of capacity: its rows, each read once."""

import copy
import math
from bisect import bisect_right
from collections.abc import Callable, Hashable
from datetime import date
from functools import cached_property
from typing import Any, ParamSpec, TypeVar

import numpy as np

from shadowbook.model.arrays import Floats, Ints, locate, pick
from shadowbook.model.market_time import HOUR_SECONDS, Span
from shadowbook.model.parameters import Settings, all_parameters
from shadowbook.model.resource import Resource, continuing, resources_in
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.resources import STORES
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.working import Record, cell, setting
from shadowbook.rules.facts import Shared, remembering
from shadowbook.rules.inputs.events import applying_to
from shadowbook.terms.term import Label, Term

P = ParamSpec("P")
R = TypeVar("R")
_LOCALITY_OF_ZONE = {"G": "G-J", "H": "G-J", "I": "G-J", "J": "NYC", "K": "LI"}


class Market:
    """What all of a book's sellers share."""

    def __init__(self, records: Records, settings: Settings) -> None:
        self.records, self.settings = records, settings
        self.memo: dict[Hashable, Any] = {}
        self._sellers: dict[str, Seller] = {}

    def seller(self, resource: Resource) -> "Seller":
        if resource.name not in self._sellers:
            self._sellers[resource.name] = Seller(resource, self)
        return self._sellers[resource.name]

    @cached_property
    def sellers(self) -> list["Seller"]:
        return [self.seller(resource) for resource in resources_in(self.records).values()]

    @cached_property
    def _setting_changes(self) -> list[date]:
        held = (first for known in all_parameters().values() for first, _ in known.values)
        return sorted({date.min, *held, *(first for _, first, _ in self.settings.overrides)})

    def unchanged_since(self, day: date) -> date:
        """The first day with this one's Capability Period and settings, so that work is shared."""
        changes = self._setting_changes
        return max(Season.of(day).first_day, changes[bisect_right(changes, day) - 1])

    @cached_property
    def spot_prices(self) -> dict[tuple[int, str], Record]:
        rows = self.records.rows("capacity_prices").records()
        return {(row["month"], row["locality"]): row for row in rows}


def _rough_ucap(rating: Record) -> float:
    """Enough to tell which of two ratings is the lower."""
    cris, factor = rating["cris_mw"], rating["accreditation_factor"]
    size = rating["dmnc_mw"] if cris is None else min(rating["dmnc_mw"], cris)
    return float(size * (1 if factor is None else factor) * (1 - (rating["derating_factor"] or 0)))


class Seller:
    """Capacity is sold by the month, so a rule for one month first takes `during(month)`."""

    def __init__(self, resource: Resource, market: Market) -> None:
        self.resource, self.market, self.name = resource, market, resource.name
        self.records, self.settings = market.records, market.settings
        self.memo: dict[Hashable, Any] = {}
        #: These three are shared with the seller of each month.
        self._rows: dict[str, list[Record]] = {}
        self._months: dict[Span, Seller] = {}
        self._versions: dict[Hashable, Seller] = {}
        self._chosen: dict[Season, Record | None] = {}

    def during(self, month: Span) -> "Seller":
        """The seller with the resource's row and the rating that hold for this month."""
        if month not in self._months:
            resource, season = self.resource.on(month.first_day), Season.at(month.start)
            rating = self._rating_during(month)
            is_usual = rating is next(iter(self.ratings.get(season, ())), None)
            key = (id(resource.row), None if is_usual else (season, id(rating)))
            if key not in self._versions:
                version = self._versions[key] = copy.copy(self)
                version.resource, version.memo = resource, {}
                version._chosen = {} if is_usual else {season: rating}
            self._months[month] = self._versions[key]
        return self._months[month]

    def ratings_during(self, month: Span) -> list[Record]:
        """The rating in force as the month begins, and any that follow within it."""
        rows = self.ratings.get(Season.at(month.start), [])
        before = [row for row in rows if (row["from"] or 0) <= month.start]
        return before[-1:] + [row for row in rows if month.start < (row["from"] or 0) < month.end]

    def _rating_during(self, month: Span) -> Record | None:
        """A derate counts for its own month, and an increase from the next (MST 5.12.8)."""
        return min(self.ratings_during(month), key=_rough_ucap, default=None)

    def kind(self, season: Season) -> str:
        """Its type or, for an aggregation of one kind of resource, its members'."""
        is_aggregation = self.resource.type == "der_aggregation"
        return str((is_aggregation and self.rated(season, "aggregation_of")) or self.resource.type)

    @property
    def is_external(self) -> bool:
        return self.resource.type == "import"

    @property
    def is_storage(self) -> bool:
        return self.resource.type in STORES

    def own(self, kind: str) -> list[Record]:
        """All its rows of a small table."""
        if kind not in self._rows:
            self._rows[kind] = list(self.records.rows(kind, None, self.name).records())
        return self._rows[kind]

    def in_month(self, kind: str, month: Span) -> list[Record]:
        return [row for row in self.own(kind) if row["month"] == month.start]

    @cached_property
    def ratings(self) -> dict[Season, list[Record]]:
        """Each period's rows, in the order in which they take effect."""
        found: dict[Season, list[Record]] = {}
        for row in sorted(self.own("ratings"), key=lambda row: row["from"] or 0):
            rows = found.setdefault(Season.named(row["capability_period"]), [])
            rows.append(continuing(self.records, rows[-1], row) if rows else row)
        return found

    def rating(self, season: Season) -> Record | None:
        """That of the seller's own month; of any other period, the first."""
        return self._chosen.get(season, next(iter(self.ratings.get(season, ())), None))

    def rated(self, season: Season, column: str) -> Any:
        """A cell of its rating, or None."""
        return (self.rating(season) or {}).get(column)

    def rating_term(self, season: Season, column: str, name: str, unit: str = "") -> Term:
        row = self.rating(season)
        what = f"the {name} for {season} (ratings file, column {column})"
        lack = what if row else f"the rating for {season} (ratings file)"
        return cell("ratings", row, column, Label(name, unit, lack=lack))

    def setting(self, name: str, day: date) -> Term:
        key = ("setting", name, self.market.unchanged_since(day))
        if key not in self.market.memo:
            self.market.memo[key] = setting(self.settings, name, day)
        found: Term = self.market.memo[key]
        return found

    def locality(self, season: Season) -> str | None:
        if stated := self.rated(season, "locality"):
            return str(stated)
        if self.is_external:
            return "NYCA"
        zone = self.resource.zone
        return _LOCALITY_OF_ZONE.get(zone.letter, "NYCA") if zone else None

    def duration_hours(self, season: Season) -> float | None:
        """Its Energy Duration Limitation, if it has one."""
        if self.resource.type == "scr":
            return self.settings.number("scr_duration", season.first_day)
        return self.rated(season, "duration_hours") or None

    def days_out_of_service(self, month: Span) -> list[Span]:
        """Those before it starts, and from the day that it retires."""
        rows = self.resource.history or (self.resource.row,)
        if not any(row.get("from") or row.get("retired") for row in rows):
            return []
        return [Span.of_day(day) for day in month.days() if not self.resource.in_service(day)]

    def declared(self, kind: str, span: Span, **equal: str) -> Rows:
        """The events or calls that name it, its zone, or no one."""
        rows = self.records.rows(kind, span).where(**equal)
        return applying_to(self.resource.on(span.first_day), rows)


def once(function: Shared[Seller, P, R]) -> Shared[Seller, P, R]:
    """Work a figure out once for each seller, however many rules use it."""
    return remembering(function, "memo")


def by_hour(rows: Rows, column: str, hours: Ints, absent: float = math.nan) -> Floats:
    """A column in each of these hours. A blank reads as `absent` too."""
    rows = rows.take(np.argsort(rows["hour_beginning"], kind="stable"))
    values = pick(rows[column], locate(rows["hour_beginning"], hours))
    return np.where(np.isnan(values), absent, values)


def own_by_hour(resource: Resource, hours: Ints, read: Callable[[Resource], Any]) -> Floats:
    """A figure of the resource's row, as that stands in each of these hours. None is NaN."""
    span = Span(int(hours.min()), int(hours.max()) + HOUR_SECONDS)
    parts = resource.unchanged_parts(span)
    figures = np.array([read(resource.on(part.first_day)) for part in parts], dtype=np.float64)
    return figures[np.searchsorted([part.start for part in parts], hours, side="right") - 1]


def overlapped(hours: Ints, start: int, end: int) -> slice:
    """The consecutive hours that a stretch of time touches."""
    first = max(int(np.searchsorted(hours, start, side="right")) - 1, 0)
    is_after = bool(len(hours)) and start >= hours[-1] + HOUR_SECONDS
    return slice(0, 0) if is_after else slice(first, int(np.searchsorted(hours, end)))
