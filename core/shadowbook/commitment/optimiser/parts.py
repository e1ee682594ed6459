"""What thermal units and storage have in common: the curve, the services and the user's limits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shadowbook.commitment.optimiser.programme import Product, Programme
from shadowbook.commitment.optimiser.terms import (
    SERVICES,
    Conditions,
    Offer,
    Prices,
    Schedule,
    or_zero,
)
from shadowbook.model.arrays import Floats, Ints
from shadowbook.model.words import figure

RAMP = "the response rate"
SELF_COMMITMENT = "the self-committed output"
_DECIMALS = 6
#: A step of the curve: its width, and the MW taken from it.
Step = tuple[Floats, Ints]


def tidy(values: Floats) -> Floats:
    return np.round(values, _DECIMALS) + 0.0


def curve_steps(programme: Programme, offer: Offer, low: Floats, high: Floats) -> list[Step]:
    """The MW taken from each step between two outputs, each charged at its price."""
    curves, size = offer.curves, len(offer)
    high = np.where(curves.exists, np.maximum(high, low), low)
    inner = np.clip(or_zero(curves.tops[:, :-1]), low[:, None], high[:, None])
    widths = np.diff(np.maximum.accumulate(np.column_stack([low, inner, high]), axis=1), axis=1)
    prices = or_zero(curves.prices)
    steps = [programme.variables(size, w, -p) for w, p in zip(widths.T, prices.T, strict=True)]
    if (np.diff(prices, axis=1) < 0).any():
        # Where a cost curve dips, a cheap step must wait for the dearer one below it.
        full = [programme.binaries(size) for _ in steps[1:]]
        for n, filled in enumerate(full):
            programme.require([(1, steps[n]), (-widths[:, n], filled)], lower=0)
            programme.require([(1, steps[n + 1]), (-widths[:, n + 1], filled)], upper=0)
            if n:
                programme.require([(1, filled), (-1, full[n - 1])], upper=0)
    return [(width, step) for width, step in zip(widths.T, steps, strict=True)]


@dataclass(frozen=True)
class Services:
    """The variables of each service that has any margin in it, while running and while off."""

    running: dict[str, Ints]
    offline: dict[str, Ints]
    #: The most MW of each, by hour, while running.
    most: dict[str, Floats]

    @classmethod
    def of(cls, programme: Programme, offer: Offer, prices: Prices) -> "Services":
        found = cls({}, {}, {})
        for product, service in offer.services.items():
            margin = or_zero(prices.get(product, np.nan) - service.price)
            if service.movement_price is not None and {product, "movement"} <= set(prices):
                pay = service.movement * (prices["movement"] - service.movement_price)
                margin += np.where(np.isnan(prices[product] + service.price), 0, or_zero(pay))
            for kept, mw in (
                (found.running, service.running_mw),
                (found.offline, service.offline_mw),
            ):
                most = np.where((margin > 0) & offer.offered, mw, 0)
                if most.any():
                    kept[product] = programme.variables(len(offer), most, margin)
                    if kept is found.running:
                        found.most[product] = most
        return found

    @property
    def upward(self) -> list[Product]:
        """All that needs room above the output (ASM 6.3.1)."""
        return [(1, variables) for variables in self.running.values()]

    @property
    def downward(self) -> list[Product]:
        """Regulation needs as much room below it (ASM 4.2)."""
        return [(-1, v) for product, v in self.running.items() if product == "regulation"]

    def scheduled(self, values: Floats, size: int) -> dict[str, Floats]:
        totals = {product: np.zeros(size) for product in SERVICES}
        for product, variables in (*self.running.items(), *self.offline.items()):
            totals[product] += values[variables]
        return {product: tidy(mw) for product, mw in totals.items()}


@dataclass(frozen=True)
class Member:
    """One resource's place in a programme, and how to read its schedule from the solution."""

    output: Ints
    services: Services
    read: Callable[[Floats], Schedule]


def expected_movement(offer: Offer, prices: Prices, regulation_mw: Floats) -> Floats | None:
    if "regulation" not in offer.services or "movement" not in prices:
        return None
    moved = offer.services["regulation"].movement * regulation_mw
    return np.where(np.isnan(prices["movement"]), 0, moved)


def self_commitment(programme: Programme, offer: Offer, output: Ints) -> None:
    if not np.isnan(offer.least_mw).all():
        least = np.where(np.isnan(offer.least_mw), -np.inf, offer.least_mw)
        most = np.where(np.isnan(offer.most_mw), np.inf, offer.most_mw)
        programme.require([(1, output)], least, most, SELF_COMMITMENT)


def ramp_limits(offer: Offer, first_known: bool) -> Floats:
    """A fixed schedule's own ramps are the Supplier's to keep (MST 4.2.1.4)."""
    fixed = ~np.isnan(offer.most_mw)
    limits = np.where(fixed | np.append(False, fixed[:-1]), np.inf, offer.ramp_mw)
    limits[0] = limits[0] if first_known else np.inf
    return limits


def energy_limits(programme: Programme, conditions: Conditions, injection: Ints) -> None:
    if (least := conditions.least_mwh) is not None:
        limit = f"the least energy of {figure(least)} MWh"
        programme.require_total(injection, lower=least, limit=limit)
    if (most := conditions.most_mwh) is not None:
        limit = f"the most energy of {figure(most)} MWh"
        programme.require_total(injection, upper=most, limit=limit)
