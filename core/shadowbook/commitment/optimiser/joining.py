"""Days that follow one another, as one offer and one set of prices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shadowbook.commitment.optimiser.terms import Offer, Prices, Service
from shadowbook.model.arrays import Floats
from shadowbook.model.curves import Curves


def _side_by_side(steps: Sequence[Floats]) -> Floats:
    """A short curve repeats its last step."""
    width = max(part.shape[1] for part in steps)
    return np.vstack([p[:, np.minimum(np.arange(width), p.shape[1] - 1)] for p in steps])


def _service(product: str, offers: Sequence[Offer]) -> Service:
    def hourly(name: str, absent: float) -> Floats:
        found = (getattr(offer.services.get(product), name, None) for offer in offers)
        pairs = zip(found, offers, strict=True)
        return np.concatenate([np.full(len(o), absent) if v is None else v for v, o in pairs])

    first = next(offer.services[product] for offer in offers if product in offer.services)
    movement_price = None if first.movement_price is None else hourly("movement_price", 0)
    amounts = hourly("price", np.nan), hourly("running_mw", 0), hourly("offline_mw", 0)
    return Service(*amounts, first.movement, movement_price)


def joined(offers: Sequence[Offer]) -> Offer:
    """What is not hourly, such as storage's levels at either end, is the first day's."""
    first = offers[0]
    if len(offers) == 1:
        return first
    hourly = {
        name: np.concatenate([getattr(offer, name) for offer in offers])
        for name, value in vars(first).items()
        if isinstance(value, np.ndarray) and name != "cooling"
    }
    stores = [offer.reservoir for offer in offers if offer.reservoir]
    reservoir = first.reservoir and replace(
        first.reservoir,
        lowest_mwh=np.concatenate([store.lowest_mwh for store in stores]),
        highest_mwh=np.concatenate([store.highest_mwh for store in stores]),
    )
    curves = [offer.curves for offer in offers]
    products = dict.fromkeys(product for offer in offers for product in offer.services)
    return replace(
        first,
        **hourly,  # type: ignore[arg-type]
        curves=Curves(
            _side_by_side([c.tops for c in curves]), _side_by_side([c.prices for c in curves])
        ),
        services={product: _service(product, offers) for product in products},
        reservoir=reservoir,
        midnights=tuple(np.cumsum([len(offer) for offer in offers[:-1]]).tolist()),
    )


def joined_prices(days: Sequence[Prices]) -> dict[str, Floats]:
    return {
        product: np.concatenate([day.get(product, day["lbmp"] * np.nan) for day in days])
        for product in dict.fromkeys(product for day in days for product in day)
    }
