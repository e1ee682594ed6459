"""From a day's bids and the resources table to the optimiser's terms, with what was assumed."""

import math
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np

from shadowbook.commitment.costs import Costs, own_row
from shadowbook.commitment.hourly import is_bid
from shadowbook.commitment.optimiser.terms import SERVICES, Offer, Service, either, or_zero
from shadowbook.commitment.reservoirs import ReservoirMaker, StorageChoices
from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.clock_hours import named_hours
from shadowbook.model.curves import Curves
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import clock
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.bids import START_POINTS
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity.sites import site_limit_mw
from shadowbook.rules.inputs.prices import PRODUCTS

PLANNED_TYPES = ("generator", *STORES, "wind", "solar", "run_of_river", "landfill_gas", "import")
#: ASM 6.2.2: off-line, a unit supplies the product within whose time it can start.
_FAST_START_MINUTES, _SLOW_START_MINUTES = 10, 30


def require_plannable(resource: Resource) -> None:
    if resource.type not in PLANNED_TYPES:
        kinds = listed(kind.replace("_", " ") for kind in PLANNED_TYPES)
        raise ShadowbookError(
            f"{resource.name} is of type {resource.type}. Plans and back-tests cover {kinds}."
        )


@dataclass
class OfferMaker:
    records: Records
    resource: Resource
    settings: Settings
    storage: StorageChoices = field(default_factory=StorageChoices)
    #: The site's limits are left to a programme that has its neighbours in it.
    shares_site: bool = False
    #: Each assumption once, however many days it was made for.
    notes: dict[str, None] = field(default_factory=dict)

    def _note(self, text: str) -> None:
        self.notes[text] = None

    @cached_property
    def commitment(self) -> dict[str, Any]:
        return own_row(self.records, "commitment", self.resource)

    @cached_property
    def stores(self) -> ReservoirMaker:
        return ReservoirMaker(self.records, self.resource, self.settings, self.storage, self._note)

    def fast_start_hours(self, bids: Rows) -> float | None:
        """How long a start takes, if it is quick enough to be made in real time."""
        minutes, notice = (
            self.resource.row.get("startup_minutes"),
            self.commitment.get("notification_hours"),
        )
        if minutes is None and notice is not None:
            minutes = notice * 60
        if minutes is None and not np.isnan(bids["nonsync_price"]).all():
            minutes = _FAST_START_MINUTES
        if minutes is None and self.resource.type == "generator":
            self._note("It has no startup_minutes, so it is never started in real time.")
        return None if minutes is None or minutes > _SLOW_START_MINUTES else minutes / 60

    def at_cost(self, costs: Costs) -> Offer:
        offer = self.offer(costs.bids)
        return replace(offer, cooling=costs.cooling) if len(costs.cooling) else offer

    def offer(self, bids: Rows, *, as_bid: bool = False) -> Offer:
        """With `as_bid`, the modes bind. Without, the unit is free to do whatever pays best."""
        if self.resource.type == "storage" and not as_bid:
            bids = self.stores.released(bids)
        row, day = self.resource.row, clock(bids.times[0]).date()
        stores, offered = self.resource.type in STORES, is_bid(bids)
        top = np.fmin(bids["uol_normal_mw"], self._site_limit(bids, "injection"))
        top = np.where(offered, top, 0)
        curves = Curves.of(bids)
        if as_bid:
            # NYISO takes the end of a short curve as the limit (User's Guide 7.4.1).
            end = np.fmax(curves.tops[:, -1], bids["min_gen_mw"])
            top = np.where(curves.exists, np.minimum(top, end), top)
        if stores:
            floor, floor_cost = self._lower_limit(bids, top), np.zeros(len(top))
        else:
            floor, floor_cost = self._minimum(bids, curves)
        if (impossible := offered & (floor > top)).any():
            hours = named_hours(bids.times[impossible])
            self._note(f"Its lowest output is above its UOL at {hours}: it is left off then.")
            offered = offered & ~impossible
        if (offered & ~curves.exists & (top > floor)).any():
            if not stores:
                self._note("Where the bid has no curve, it offers only its minimum generation.")
            elif self.resource.type == "storage":
                self._note("Where the bid has no curve, it neither charges nor discharges.")
        reservoir = self.stores.reservoir(bids, day, top, as_bid) if stores else None
        if reservoir and not as_bid:
            curves = self._net_of_losses(curves, reservoir.efficiency)
        least, most = self._self_commitment(bids, floor, top, offered & as_bid)
        fixed = ((bids["mode"] == "iso_fixed") | (bids["mode"] == "self_fixed")) & as_bid
        startup_cost, cooling = (top * 0, np.zeros(0)) if stores else self._starts(bids)
        stops = None if stores else self.commitment.get("max_stops")
        return Offer(
            offered,
            top,
            floor,
            floor_cost,
            startup_cost,
            curves,
            self._ramp(bids, offered),
            least,
            most,
            self._services(bids, day, top, floor, offered & ~fixed),
            self._whole_hours("min_run_hours", "run"),
            self._whole_hours("min_down_hours", "down"),
            bool(row.get("fixed_block")),
            reservoir,
            cooling,
            None if stops is None else int(stops),
        )

    def _starts(self, bids: Rows) -> tuple[Floats, Floats]:
        """The bid's own cost, else the commitment data's curve (User's Guide 7.3.1)."""
        cost, row = bids["startup_cost"], self.commitment
        pairs = [(row.get(f"start_offline_{n}"), row.get(f"start_cost_{n}")) for n in START_POINTS]
        points = sorted((h, c) for h, c in pairs if h is not None and c is not None)
        if points and np.isnan(cost).all():
            hours, costs = np.array(points).T
            curve = np.maximum.accumulate(np.interp(np.arange(hours[-1] + 1), hours, costs))
            return np.full(len(cost), curve[0]), curve - curve[0]
        # A self-committed hour names no start-up cost, but starting then is not free.
        own = (bids["mode"] == "self_fixed") | (bids["mode"] == "self_flexible")
        return or_zero(np.where(own, either(cost, np.fmin.reduce(cost)), cost)), np.zeros(0)

    def _minimum(self, bids: Rows, curves: Curves) -> tuple[Floats, Floats]:
        """The least output while running, and what an hour of it costs."""
        minimum, cost = or_zero(bids["min_gen_mw"]), bids["min_gen_cost"]
        if np.isnan(cost[minimum > 0]).any():
            self._note("The bid has no min_gen_cost, so minimum generation is assumed to be free.")
        limit = either(bids["lower_limit_mw"], self.resource.row.get("lower_limit_mw"))
        if not (binds := limit > np.maximum(minimum, 0)).any():
            return minimum, or_zero(cost)
        floor = np.where(binds, limit, minimum)
        return floor, or_zero(cost) + or_zero(curves.integral(minimum, floor))

    def _net_of_losses(self, curves: Curves, efficiency: float) -> Curves:
        """A MWh drawn is worth only what it gives back, or wasting it would look like profit."""
        size = len(curves.tops)
        most = efficiency * curves.price_at(np.full(size, 1e-9))
        if not (curves.price_at(np.zeros(size)) > most + 1e-9).any():
            return curves
        self._note(
            f"Charging is valued at no more than {figure(efficiency * 100)}% of the first "
            "price for discharging, since the rest is lost. So it cancels itself: for wear, "
            "give a wear_cost under storage costs."
        )
        tops = np.sort(np.column_stack([curves.tops, np.where(curves.exists, 0, np.nan)]), axis=1)
        prices = curves.price_at(tops)
        return Curves(tops, np.where(tops <= 0, np.minimum(prices, most[:, None]), prices))

    def _site_limit(self, bids: Rows, way: str) -> Floats:
        if self.shares_site:
            return np.full(len(bids), np.nan)
        limit = site_limit_mw(self.records, self.resource, bids.times, way)
        if not np.isnan(limit).all():
            self._note("It is given the whole of its site's limits: its neighbours are left out.")
        return limit

    def _lower_limit(self, bids: Rows, top: Floats) -> Floats:
        limit = either(bids["lower_limit_mw"], self.resource.row.get("lower_limit_mw"))
        if np.isnan(limit[is_bid(bids)]).any():
            self._note(
                "It has no lower limit, so it is assumed to charge as fast as it discharges."
            )
        return np.fmax(either(limit, -top), -self._site_limit(bids, "withdrawal"))

    def _whole_hours(self, column: str, word: str) -> int:
        hours = self.commitment.get(column)
        hours = self.resource.row.get(column) if hours is None else hours
        if hours is None and self.resource.type == "generator":
            self._note(f"It has no {column}, so its minimum {word} time is assumed to be one hour.")
        return max(math.ceil(hours or 1), 1)

    def _ramp(self, bids: Rows, offered: Flags) -> Floats:
        rate = bids["normal_rate"]
        if np.isnan(rate[offered]).any() and self.resource.type == "generator":
            self._note("The bid has no normal_rate, so it may move any amount from hour to hour.")
        return either(rate * 60, np.inf)

    def _self_commitment(
        self, bids: Rows, floor: Floats, top: Floats, binding: Flags
    ) -> tuple[Floats, Floats]:
        fixed, flexible = (binding & (bids["mode"] == m) for m in ("self_fixed", "self_flexible"))
        level = np.minimum(either(bids["self_commit_mw"], or_zero(bids["min_gen_mw"])), top)
        if self.resource.type in STORES:
            level = np.maximum(level, floor)
            least = np.where(flexible, np.clip(bids["self_commit_mw"], floor, top), np.nan)
            return np.where(fixed, level, least), np.where(fixed, level, np.nan)
        return np.where(fixed | flexible, level, np.nan), np.where(fixed, level, np.nan)

    def _emergency_rate(self, bids: Rows, day: date, top: Floats, needed: Flags) -> Floats:
        """The stand-ins are the least that the tariff lets the rate be (MST 4.2.1.3.3)."""
        rate, share = bids["emergency_rate"], self.settings.number("least_response_rate", day)
        known = either(rate, bids["normal_rate"])
        if np.isnan(known[needed]).any():
            self._note(
                "The bid has no response rate, so reserves are limited by the least that the "
                f"tariff allows: {figure(share * 100)}% of the UOL a minute."
            )
        elif np.isnan(rate[needed]).any():
            self._note("The bid has no emergency_rate, so reserves are limited by its normal_rate.")
        return either(known, top * share)

    def _regulation_reach(self, bids: Rows, day: date) -> Floats:
        minutes, rate = self.settings.number("regulation_minutes", day), bids["regulation_rate"]
        fastest = np.fmax(bids["normal_rate"], bids["emergency_rate"])
        if (np.isnan(rate) & (bids["regulation_mw"] > fastest * minutes + 1e-6)).any():
            self._note(
                "The bid has no regulation_rate, so regulation_mw is taken as offered, although "
                f"its other rates cannot deliver that in {figure(minutes)} minutes."
            )
        return rate * minutes

    def _services(
        self, bids: Rows, day: date, top: Floats, floor: Floats, able: Flags
    ) -> dict[str, Service]:
        row, kind = self.resource.row, self.resource.type
        if kind == "import":
            return {}
        prices = {p: np.where(able, bids[f"{p}_price"], np.nan) for p in SERVICES}
        synchronized = ~np.isnan(prices["reserve30"])
        off_line = np.where(able, bids["reserve30_nonsync_price"], np.nan)
        prices["reserve30"] = either(prices["reserve30"], off_line)
        offers_regulation = able & (bids["regulation_mw"] > 0)
        prices["regulation"] = np.where(offers_regulation, either(prices["regulation"], 0), np.nan)
        for product in SERVICES[1:]:
            if row.get(f"{product}_eligible") == 0 or kind == "limited_storage":
                prices[product] = np.full(len(top), np.nan)
        offers = {product: ~np.isnan(price) for product, price in prices.items()}
        minutes = row.get("startup_minutes")
        slow = minutes is not None and minutes > _FAST_START_MINUTES
        if slow and offers["nonsync"].any():
            self._note(f"It starts too slowly for {PRODUCTS['nonsync']}, which is left out.")
        rate = self._emergency_rate(
            bids, day, top, offers["spin"] | (offers["reserve30"] & synchronized)
        )
        room, none = np.maximum(top - floor, 0), np.zeros(len(top))
        reach = self._regulation_reach(bids, day)
        running = {
            "regulation": or_zero(np.fmin(bids["regulation_mw"], reach)),
            "spin": rate * self.settings.number("spin_minutes", day),
            "reserve30": rate * self.settings.number("reserve30_minutes", day) * synchronized,
        }
        offline = {} if kind in STORES or slow else {"nonsync": top}
        if kind not in STORES and minutes is not None and minutes <= _SLOW_START_MINUTES:
            offline["reserve30"] = np.where(offers["nonsync"] & (not slow), 0, top)
        services = {
            p: Service(prices[p], np.clip(running.get(p, none), 0, room), offline.get(p, none))
            for p in SERVICES
            if offers[p].any()
        }
        if regulation := services.get("regulation"):
            services["regulation"] = replace(
                regulation,
                movement=self.settings.number("expected_movement", day),
                movement_price=or_zero(bids["movement_price"]),
            )
        return services
