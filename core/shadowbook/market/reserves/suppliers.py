"""Who offers what in one hour: our own bids, and NYISO's masked bids as the rest (ASM 6.2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from shadowbook.commitment.optimiser.terms import Offer, or_zero
from shadowbook.model.curves import Curves
from shadowbook.model.parameters import Settings
from shadowbook.model.rows import Rows
from shadowbook.model.zones import Zone


@dataclass(frozen=True)
class Availability:
    price: float
    #: The most MW while the unit is running, and while it is off.
    running_mw: float
    offline_mw: float = 0.0


@dataclass(frozen=True)
class Supplier:
    #: Blank for a masked bid.
    name: str
    #: west, east or island.
    region: str
    floor_mw: float
    top_mw: float
    #: What an hour at the floor costs.
    floor_cost: float
    #: The MW and the price of each step of energy above the floor.
    steps: tuple[tuple[float, float], ...]
    services: dict[str, Availability] = field(default_factory=dict)
    #: Self-committed, or storage.
    must_run: bool = False

    def share(self, region: str, share: float) -> "Supplier":
        """A part of a unit whose place is not known."""
        services = {
            product: Availability(a.price, a.running_mw * share, a.offline_mw * share)
            for product, a in self.services.items()
        }
        sizes = (self.floor_mw * share, self.top_mw * share, self.floor_cost * share)
        steps = tuple((mw * share, price) for mw, price in self.steps)
        return Supplier(self.name, region, *sizes, steps, services, self.must_run)

    def in_real_time(self) -> "Supplier":
        """Real-time reserve is offered at no price (ASM 6.4.1)."""
        free = {
            p: a if p == "regulation" else replace(a, price=0) for p, a in self.services.items()
        }
        return replace(self, services=free)


def region_of(zone: Zone) -> str:
    return "island" if zone.letter == "K" else "east" if zone.is_east else "west"


def _steps(curves: Curves, n: int, floor: float, top: float) -> tuple[tuple[float, float], ...]:
    if np.isnan(curves.prices[n, 0]):
        return ()
    edges = np.clip([floor, *curves.tops[n, :-1], top], floor, top)
    widths = np.diff(np.maximum.accumulate(edges)).tolist()
    return tuple(step for step in zip(widths, curves.prices[n].tolist(), strict=True) if step[0])


def own_supplier(name: str, zone: Zone, offer: Offer, hour: int) -> Supplier | None:
    """None in an hour in which it offers no service."""
    services = {
        product: Availability(*(float(v[hour]) for v in (s.price, s.running_mw, s.offline_mw)))
        for product, s in offer.services.items()
        if not np.isnan(s.price[hour]) and s.running_mw[hour] + s.offline_mw[hour] > 0
    }
    if not (services and offer.offered[hour]):
        return None
    top, least = float(offer.uol_mw[hour]), offer.least_mw[hour]
    floor = top if offer.fixed_block else float(np.fmax(offer.floor_mw[hour], least))
    cost = offer.min_gen_cost + or_zero(
        offer.curves.integral(offer.base_mw, offer.base_mw * 0 + floor)
    )
    must_run = offer.reservoir is not None or not np.isnan(least)
    steps = _steps(offer.curves, hour, floor, top)
    if offer.reservoir and not steps:
        steps = ((top - floor, np.nan),)
    return Supplier(name, region_of(zone), floor, top, float(cost[hour]), steps, services, must_run)


def without_ours(masked: Rows, own: Rows) -> Rows:
    """Our own bids are among the masked ones. One that matches in size and price is dropped."""
    keep = np.ones(len(masked), dtype=bool)
    for n in range(len(own)):
        same = keep & (masked.times == own.times[n])
        for name in ("uol_normal_mw", "min_gen_mw", "mw_1", "price_1"):
            same &= np.isclose(or_zero(masked[name]), or_zero(own[name])[n], atol=0.051, rtol=0)
        keep[np.flatnonzero(same)[:1]] = False
    return masked.take(keep)


def masked_suppliers(bids: Rows, settings: Settings, day: date) -> Iterator[Supplier]:
    """NYISO publishes neither their place nor their rates, so the settings stand in."""
    east, island = (settings.number(f"masked_{n}_share", day) for n in ("eastern", "island"))
    shares = {"west": 1 - east - island, "east": east, "island": island}
    rate, curves = settings.number("masked_response_rate", day), Curves.of(bids)
    minutes = {p: settings.number(f"{p}_minutes", day) for p in ("spin", "reserve30")}
    for n, bid in enumerate(bids.records()):
        top, must_run = bid["uol_normal_mw"] or 0, bid["mode"] == "self_flexible"
        if top <= 0 or not (must_run or bid["mode"] == "iso_flexible"):
            continue
        floor = min(max(bid["min_gen_mw"] or 0, must_run * (bid["self_commit_mw"] or 0)), top)
        spins = bid["spin_price"] is not None
        most = {
            "regulation": (bid["regulation_mw"] or 0, 0),
            "spin": (top * rate * minutes["spin"], 0),
            "nonsync": (0, top),
            # The report's two 30-minute bids are kept as one. With no spinning bid, it is off line.
            "reserve30": (top * rate * minutes["reserve30"], 0) if spins else (0, top),
        }
        services = {
            product: Availability(bid[f"{product}_price"], *mw)
            for product, mw in most.items()
            if bid[f"{product}_price"] is not None and any(mw)
        }
        if services:
            steps = _steps(curves, n, floor, top)
            whole = Supplier(
                "", "", floor, top, bid["min_gen_cost"] or 0, steps, services, must_run
            )
            yield from (whole.share(region, share) for region, share in shares.items() if share > 0)
