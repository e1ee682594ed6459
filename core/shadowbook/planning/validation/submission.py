"""Bids to be checked, with whatever is known about their resources."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from shadowbook.model.arrays import Array, Flags, Floats, Ints
from shadowbook.model.market_time import HOUR_SECONDS, Grain, Span, clock, floor_to
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource, resources_in
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import STEPS
from shadowbook.model.tables.resources import PRODUCERS
from shadowbook.model.words import fold

RESERVES = {
    "spin": "spinning reserve",
    "nonsync": "non-synchronized reserve",
    "reserve30": "30-minute reserve",
}


@dataclass
class Submission:
    """Every array has one entry for each bid."""

    bids: Rows
    records: Records
    settings: Settings
    #: When the bids are to be sent. Without it, deadlines are not checked.
    sent_at: int | None = None
    #: The bids that have a step beyond the last that our table holds.
    surplus_steps: Flags | None = None
    #: For some columns, the bids whose own file has that column.
    layout: Mapping[str, Flags] = field(default_factory=dict)
    #: An hour that these bids leave out has no bid, whatever the book has for it.
    whole_days: bool = False
    _columns: dict[str, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.bids)

    def __getitem__(self, column: str) -> Array:
        if column not in self._columns:
            self._columns[column] = self.bids[column]
        return self._columns[column]

    def given(self, column: str) -> Flags:
        return np.asarray(pd.notna(self[column]))

    def asked_for(self, column: str) -> Flags:
        """Where a blank is an omission: the file has the column, so it could have been filled."""
        return self.layout.get(column, np.full(len(self), column in self.bids))

    @cached_property
    def _owners(self) -> tuple[Ints, list[str]]:
        codes, spelled = pd.factorize(self["resource"])
        merged, folded = pd.factorize(np.array([*map(fold, spelled)], dtype=object))
        first = [str(spelled[np.argmax(merged == n)]) for n in range(len(folded))]
        return merged[codes].astype(np.int64), first

    @property
    def owner(self) -> Ints:
        """Each bid's position in `names` and `resources`."""
        return self._owners[0]

    @property
    def names(self) -> list[str]:
        return self._owners[1]

    @cached_property
    def known(self) -> dict[str, Resource]:
        return {fold(name): resource for name, resource in resources_in(self.records).items()}

    @cached_property
    def resources(self) -> list[Resource | None]:
        return [self.known.get(fold(name)) for name in self.names]

    @cached_property
    def _standing(self) -> tuple[Ints, list[Resource | None]]:
        """The resources as they stand on each day bid, and each bid's position among those."""
        if not any(resource and len(resource.history) > 1 for resource in self.resources):
            return self.owner, self.resources
        dated = [r and r.on(day) for r in self.resources for day in self.dates]
        return self.owner * len(self.dates) + self.day, dated

    def _facts(self, column: str) -> list[object]:
        return [resource and resource.row.get(column) for resource in self._standing[1]]

    def fact(self, column: str) -> Floats:
        """A number from the resources table; NaN where it is not known."""
        return np.array(self._facts(column), dtype=np.float64)[self._standing[0]]

    def has_fact(self, column: str) -> Flags:
        return np.array([f is not None for f in self._facts(column)], dtype=bool)[self._standing[0]]

    def is_a(self, *types: str) -> Flags:
        return np.array([k in types for k in self._facts("type")], dtype=bool)[self._standing[0]]

    @cached_property
    def untyped(self) -> Flags:
        return ~self.has_fact("type")

    @cached_property
    def physical(self) -> Flags:
        """Known to be a machine, or bid as only a machine would be."""
        traits = ("min_gen_mw", "startup_cost", "normal_rate", "emergency_rate", "spin_price")
        looks_so = np.any([self.given(column) for column in traits], axis=0)
        return np.asarray(self.is_a(*PRODUCERS, "demand_ancillary") | (self.untyped & looks_so))

    @cached_property
    def day_ahead(self) -> Flags:
        return np.asarray(self["market"] == "DA")

    @cached_property
    def real_time(self) -> Flags:
        return np.asarray(self["market"] == "RT")

    @cached_property
    def submitted(self) -> Flags:
        """Reference and mitigated bids are NYISO's own, so only their shape is checked."""
        return self.day_ahead | self.real_time

    @cached_property
    def _modes(self) -> tuple[Array, Array]:
        codes, modes = pd.factorize(self["mode"])
        return np.asarray(codes), np.asarray(modes)

    def in_mode(self, *modes: str) -> Flags:
        codes, found = self._modes
        return np.isin(codes, [n for n, mode in enumerate(found) if mode in modes])

    @cached_property
    def flexible(self) -> Flags:
        return self.in_mode("iso_flexible", "self_flexible")

    @cached_property
    def self_committed_mw(self) -> Floats:
        """NaN for an ISO-committed bid."""
        level = np.where(self.given("self_commit_mw"), self["self_commit_mw"], self["min_gen_mw"])
        return np.where(self.in_mode("self_fixed", "self_flexible"), level, np.nan)

    @cached_property
    def tops(self) -> Floats:
        return np.column_stack([self.bids[f"mw_{n}"] for n in range(1, STEPS + 1)])

    @cached_property
    def prices(self) -> Floats:
        return np.column_stack([self.bids[f"price_{n}"] for n in range(1, STEPS + 1)])

    @cached_property
    def has_curve(self) -> Flags:
        return np.asarray(~np.isnan(self.prices).all(axis=1))

    @cached_property
    def highest_price(self) -> Floats:
        return np.asarray(np.fmax.reduce(self.prices, axis=1))

    @cached_property
    def lowest_price(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.prices, axis=1))

    @cached_property
    def lowest_mw(self) -> Floats:
        """The bottom of the operating range: a withdrawal limit, else minimum generation."""
        limit = np.where(
            self.given("lower_limit_mw"), self["lower_limit_mw"], self.fact("lower_limit_mw")
        )
        return np.where(limit < 0, limit, np.nan_to_num(self["min_gen_mw"]))

    @cached_property
    def offers_reserve(self) -> Flags:
        return np.asarray(np.any([self.given(f"{p}_price") for p in RESERVES], axis=0))

    @cached_property
    def span(self) -> Span:
        return Span(int(self.bids.times.min()), int(self.bids.times.max()) + HOUR_SECONDS)

    @cached_property
    def _days(self) -> tuple[Ints, list[date]]:
        codes, starts = pd.factorize(floor_to(self.bids.times, Grain.DAY))
        return codes.astype(np.int64), [clock(start).date() for start in starts.tolist()]

    @property
    def day(self) -> Ints:
        """Each bid's position in `dates`."""
        return self._days[0]

    @property
    def dates(self) -> list[date]:
        return self._days[1]

    def setting(self, name: str) -> Floats:
        return np.array([self.settings.number(name, day) for day in self.dates])[self.day]

    def chosen(self, name: str, choice: str) -> Flags:
        return np.array([self.settings.on(name, day) == choice for day in self.dates])[self.day]

    @cached_property
    def previous_hour(self) -> Ints:
        """The position of the same resource's bid for the hour before, or -1."""
        market = pd.factorize(self["market"])[0]
        order = np.lexsort((self.bids.times, market, self.owner))
        follows = (np.diff(self.owner[order]) == 0) & (np.diff(market[order]) == 0)
        follows &= np.diff(self.bids.times[order]) == HOUR_SECONDS
        previous = np.full(len(self), -1)
        previous[order[1:][follows]] = order[:-1][follows]
        return previous

    def day_ahead_bids(self, owner: int) -> Rows:
        """A resource's Day-Ahead bids in time order: these, and the book's for the other hours."""
        own = self.bids.take(self.day_ahead & (self.owner == owner))
        resource = self.resources[owner]
        name = resource.name if resource else self.names[owner]
        filed = self.records.rows("bids", self.span.padded(1, 1), name).where(market="DA")
        grain = Grain.DAY if self.whole_days else Grain.HOUR
        replaced = np.isin(floor_to(filed.times, grain), floor_to(own.times, grain))
        rows = Rows.join(own.table, [own, filed.take(~replaced)])
        rows = rows.with_columns(resource=np.full(len(rows), name, dtype=object))
        return rows.take(np.argsort(rows.times, kind="stable"))


def exceeds(first: Array | float, second: Array | float) -> Flags:
    """Greater, beyond float noise. A blank on either side exceeds nothing."""
    return np.asarray(np.subtract(first, second) > 5e-7)
