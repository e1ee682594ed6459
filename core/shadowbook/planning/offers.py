"""From a day's bids and the resources table to the optimiser's terms, with what was assumed."""

import math
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.curves import Curves
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import clock
from shadowbook.model.parameters import Settings
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Records, Rows
from shadowbook.model.tables.resources import STORES
from shadowbook.model.words import figure, listed
from shadowbook.planning.hourly import is_bid, named_hours
from shadowbook.planning.optimiser.terms import SERVICES, Offer, Reservoir, Service, or_zero
from shadowbook.rules.capacity.sites import site_limit_mw
from shadowbook.rules.inputs.prices import PRODUCTS

PLANNED_TYPES = ("generator", *STORES, "wind", "solar", "run_of_river", "landfill_gas", "import")
#: ASM 6.2.2: off-line, a unit supplies the product within whose time it can start.
_FAST_START_MINUTES, _SLOW_START_MINUTES = 10, 30


@dataclass(frozen=True)
class StorageChoices:
    """What the user has said of storage. None leaves it to the book."""

    storage_mwh: float | None = None
    efficiency: float | None = None
    beginning_mwh: float | None = None
    end_mwh: float | None = None


def require_plannable(resource: Resource) -> None:
    if resource.type not in PLANNED_TYPES:
        kinds = listed(kind.replace("_", " ") for kind in PLANNED_TYPES)
        raise ShadowbookError(
            f"{resource.name} is of type {resource.type}. Plans and back-tests cover {kinds}."
        )


def _either(first: Floats, second: Floats | float | None) -> Floats:
    return np.where(np.isnan(first), np.nan if second is None else second, first)


@dataclass
class OfferMaker:
    records: Records
    resource: Resource
    settings: Settings
    storage: StorageChoices = StorageChoices()
    #: Each assumption once, however many days it was made for.
    notes: dict[str, None] = field(default_factory=dict)

    def _note(self, text: str) -> None:
        self.notes[text] = None

    @cached_property
    def rated_hours(self) -> float | None:
        """The duration in the resource's latest capacity rating that has one."""
        ratings = self.records.rows("ratings", None, self.resource.name).records()
        rated = [rating for rating in ratings if rating["duration_hours"]]
        # "Summer 2025" comes before "Winter 2025-26".
        rated.sort(key=lambda r: (r["capability_period"][7:11], r["capability_period"]))
        return float(rated[-1]["duration_hours"]) if rated else None

    def offer(self, bids: Rows, *, as_bid: bool = False) -> Offer:
        """With `as_bid`, the modes bind. Without, the unit is free to do whatever pays best."""
        row, day = self.resource.row, clock(bids.times[0]).date()
        stores, offered = self.resource.type in STORES, is_bid(bids)
        top = np.fmin(bids["uol_normal_mw"], self._site_limit(bids, "injection"))
        top = np.where(offered, top, 0)
        curves = Curves.of(bids)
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
        reservoir = self._reservoir(bids, day, top) if stores else None
        if reservoir and not as_bid:
            curves = self._net_of_losses(curves, reservoir.efficiency)
        least, most = self._self_commitment(bids, floor, top, offered & as_bid)
        fixed = ((bids["mode"] == "iso_fixed") | (bids["mode"] == "self_fixed")) & as_bid
        return Offer(
            offered,
            top,
            floor,
            floor_cost,
            or_zero(bids["startup_cost"]) * (not stores),
            curves,
            self._ramp(bids, offered),
            least,
            most,
            self._services(bids, day, top, floor, offered & ~fixed),
            self._whole_hours("min_run_hours", "run"),
            self._whole_hours("min_down_hours", "down"),
            bool(row.get("fixed_block")),
            reservoir,
        )

    def _minimum(self, bids: Rows, curves: Curves) -> tuple[Floats, Floats]:
        """The least output while running, and what an hour of it costs."""
        minimum, cost = or_zero(bids["min_gen_mw"]), bids["min_gen_cost"]
        if np.isnan(cost[minimum > 0]).any():
            self._note("The bid has no min_gen_cost, so minimum generation is assumed to be free.")
        limit = _either(bids["lower_limit_mw"], self.resource.row.get("lower_limit_mw"))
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
            "price for discharging, since the rest is lost."
        )
        tops = np.sort(np.column_stack([curves.tops, np.where(curves.exists, 0, np.nan)]), axis=1)
        prices = curves.price_at(tops)
        return Curves(tops, np.where(tops <= 0, np.minimum(prices, most[:, None]), prices))

    def _site_limit(self, bids: Rows, way: str) -> Floats:
        limit = site_limit_mw(self.records, self.resource, bids.times, way)
        if not np.isnan(limit).all():
            self._note(
                "It is given the whole of its site's limits: its neighbours are not planned."
            )
        return limit

    def _lower_limit(self, bids: Rows, top: Floats) -> Floats:
        limit = _either(bids["lower_limit_mw"], self.resource.row.get("lower_limit_mw"))
        if np.isnan(limit[is_bid(bids)]).any():
            self._note(
                "It has no lower limit, so it is assumed to charge as fast as it discharges."
            )
        return np.fmax(_either(limit, -top), -self._site_limit(bids, "withdrawal"))

    def _whole_hours(self, column: str, word: str) -> int:
        hours = self.resource.row.get(column)
        if hours is None and self.resource.type == "generator":
            self._note(f"It has no {column}, so its minimum {word} time is assumed to be one hour.")
        return max(math.ceil(hours or 1), 1)

    def _ramp(self, bids: Rows, offered: Flags) -> Floats:
        rate = bids["normal_rate"]
        if np.isnan(rate[offered]).any() and self.resource.type == "generator":
            self._note("The bid has no normal_rate, so it may move any amount from hour to hour.")
        return _either(rate * 60, np.inf)

    def _self_commitment(
        self, bids: Rows, floor: Floats, top: Floats, binding: Flags
    ) -> tuple[Floats, Floats]:
        fixed, flexible = (binding & (bids["mode"] == m) for m in ("self_fixed", "self_flexible"))
        level = np.minimum(_either(bids["self_commit_mw"], or_zero(bids["min_gen_mw"])), top)
        if self.resource.type in STORES:
            least = np.where(flexible, bids["self_commit_mw"], np.nan)
            return np.where(fixed, level, least), np.where(fixed, level, np.nan)
        return np.where(fixed | flexible, level, np.nan), np.where(fixed, level, np.nan)

    def _emergency_rate(self, bids: Rows, day: date, top: Floats, needed: Flags) -> Floats:
        """The stand-ins are the least that the tariff lets the rate be (MST 4.2.1.3.3)."""
        rate, share = bids["emergency_rate"], self.settings.number("least_response_rate", day)
        known = _either(rate, bids["normal_rate"])
        if np.isnan(known[needed]).any():
            self._note(
                "The bid has no response rate, so reserves are limited by the least that the "
                f"tariff allows: {figure(share * 100)}% of the UOL a minute."
            )
        elif np.isnan(rate[needed]).any():
            self._note("The bid has no emergency_rate, so reserves are limited by its normal_rate.")
        return _either(known, top * share)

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
        offers_regulation = able & (bids["regulation_mw"] > 0)
        prices["regulation"] = np.where(offers_regulation, _either(prices["regulation"], 0), np.nan)
        for product in SERVICES[1:]:
            if row.get(f"{product}_eligible") == 0 or kind == "limited_storage":
                prices[product] = np.full(len(top), np.nan)
        offers = {product: ~np.isnan(price) for product, price in prices.items()}
        minutes = row.get("startup_minutes")
        slow = minutes is not None and minutes > _FAST_START_MINUTES
        if slow and offers["nonsync"].any():
            self._note(f"It starts too slowly for {PRODUCTS['nonsync']}, which is left out.")
        rate = self._emergency_rate(bids, day, top, offers["spin"] | offers["reserve30"])
        room, none = np.maximum(top - floor, 0), np.zeros(len(top))
        reach = self._regulation_reach(bids, day)
        running = {
            "regulation": or_zero(np.fmin(bids["regulation_mw"], reach)),
            "spin": rate * self.settings.number("spin_minutes", day),
            "reserve30": rate * self.settings.number("reserve30_minutes", day),
        }
        offline = {} if kind in STORES or slow else {"nonsync": top}
        if kind not in STORES and minutes is not None and minutes <= _SLOW_START_MINUTES:
            offline["reserve30"] = np.where(offers["nonsync"] & (not slow), 0, top)
        return {
            p: Service(prices[p], np.clip(running.get(p, none), 0, room), offline.get(p, none))
            for p in SERVICES
            if offers[p].any()
        }

    def _size_mwh(self, day: date, top: Floats) -> float:
        if (size := self.resource.row.get("storage_mwh")) is not None:
            return float(size)
        hours = self.rated_hours or self.settings.number("assumed_storage_hours", day)
        size = hours * (self.resource.row.get("uol_mw") or top.max())
        basis = "its rated" if self.rated_hours else "an assumed"
        if self.resource.type == "storage":
            self._note(
                f"It has no storage_mwh, so it is taken to hold {figure(size)} MWh: "
                f"{basis} {figure(hours)} hours at full output."
            )
        return float(size)

    def _reservoir(self, bids: Rows, day: date, top: Floats) -> Reservoir:
        chosen, speaks = self.storage, self.resource.type == "storage"
        highest = bids["upper_storage_mwh"]
        if chosen.storage_mwh is not None:
            highest = np.full(len(top), chosen.storage_mwh)
        elif np.isnan(highest).all():
            highest = np.full(len(top), self._size_mwh(day, top))
        highest = _either(highest, np.nanmax(highest))
        lowest = or_zero(bids["lower_storage_mwh"])
        efficiency = chosen.efficiency or self.resource.row.get("efficiency")
        if not efficiency:
            efficiency = self.settings.number("assumed_storage_efficiency", day)
            if speaks:
                self._note(f"It has no efficiency, so {figure(efficiency * 100)}% is assumed.")
        beginning = chosen.beginning_mwh
        if beginning is None:
            beginning = float(_either(bids["beginning_mwh"], lowest)[0])
        if not lowest[0] <= beginning <= highest[0]:
            raise ShadowbookError(
                f"The beginning level of {figure(beginning)} MWh is outside the storage limits of "
                f"{figure(lowest[0])} to {figure(highest[0])} MWh."
            )
        end = beginning if chosen.end_mwh is None else chosen.end_mwh
        if speaks:
            self._note(
                f"The day begins with {figure(beginning)} MWh stored, and ends with {figure(end)}."
            )
        sustain = self.settings.number("reserve_sustain_minutes", day) / 60
        return Reservoir(lowest, highest, efficiency, beginning, end, sustain)
