"""The nine reserve prices, from shadow prices (ASM 6.6.1) and under scarcity (6.7.2)."""

from collections.abc import Mapping

import numpy as np

from shadowbook.model.arrays import Floats

#: For each region and product, the requirements that its reserve helps to meet.
REQUIREMENTS = {
    ("west", "reserve30"): (1,),
    ("west", "nonsync"): (1, 2),
    ("west", "spin"): (1, 2, 3),
    ("east", "reserve30"): (1, 4),
    ("east", "nonsync"): (1, 2, 4, 5),
    ("east", "spin"): (1, 2, 3, 4, 5, 6),
    ("island", "reserve30"): (1, 4, 7),
    ("island", "nonsync"): (1, 2, 4, 5, 7, 8),
    ("island", "spin"): (1, 2, 3, 4, 5, 6, 7, 8, 9),
}
Prices = dict[tuple[str, str], Floats]


def reserve_prices(shadow_prices: Mapping[int, Floats]) -> Prices:
    return {
        key: np.sum([shadow_prices[n] for n in met], axis=0) for key, met in REQUIREMENTS.items()
    }


def under_scarcity(prices: Prices, rule: str, costs: Prices) -> Prices:
    """Each price rises to the highest lost opportunity cost among the reserves that could set it.

    `costs` holds that cost for spinning and 30-minute reserve in the West and in the East. Rule A
    bears on both regions, and the East counts Western providers too. Rule B is the East's alone.
    """
    setters = {"west": ["west"], "east": ["west", "east"]} if rule == "A" else {"east": ["east"]}
    raised = dict(prices)
    for (region, product), price in prices.items():
        products = ("spin", "reserve30") if product == "spin" else ("reserve30",)
        rivals = [costs[setter, p] for setter in setters.get(region, []) for p in products]
        if rivals:  # one blank is a product with no provider, but all blank is not known
            raised[region, product] = np.maximum(price, np.fmax.reduce(rivals))
    return raised
