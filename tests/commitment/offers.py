"""Offers for the optimiser, written as plainly as on paper."""

import numpy as np

from shadowbook.commitment.optimiser.terms import Offer, Service
from shadowbook.model.curves import Curves


def offer_of(hours, floor, steps, *, min_gen_cost=0, start=0, ramp=np.inf, services=None, **more):
    """`steps` is {top: price}, and `services` is {product: (price, running MW, off-line MW)}."""

    def each(value):
        return np.full(hours, value, dtype=float)

    curves = Curves(*(np.tile(np.array([*v], float), (hours, 1)) for v in (steps, steps.values())))
    return Offer(
        np.ones(hours, dtype=bool),
        *map(each, (max(steps), floor, min_gen_cost, start)),
        curves,
        *map(each, (ramp, np.nan, np.nan)),
        {name: Service(*map(each, terms)) for name, terms in (services or {}).items()},
        **more,
    )


def prices_of(**products):
    return {name: np.array(values, dtype=float) for name, values in products.items()}


def profit_of(schedule, offer, prices):
    return float((schedule.revenue(prices) - schedule.cost(offer)).sum())
