"""Clearing a stack of offers against the nested demand curves (MST 5.14.1.1)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from shadowbook.model.tables.capacity import LOCALITIES
from shadowbook.rules.capacity.demand_curve import PARENTS, Curve


@dataclass(frozen=True)
class SpotOffer:
    #: Blank for another seller's.
    resource: str
    #: The innermost locality that holds it.
    locality: str
    mw: float
    price: float


def lies_in(locality: str, outer: str) -> bool:
    return locality == outer or (locality in PARENTS and lies_in(PARENTS[locality], outer))


@dataclass(frozen=True)
class Awards:
    #: For each offer. NaN where a curve or a supply that bears on it is not known.
    offers_mw: list[float]
    #: For each locality, with those inside it.
    cleared_mw: dict[str, float]


def award(
    curves: Mapping[str, Curve], certain_mw: Mapping[str, float], offers: Sequence[SpotOffer]
) -> Awards:
    """`certain_mw` sells at any price, and includes that of the localities inside.

    Each curve buys in turn, from the inside out. What an inner one has bought counts toward the
    outer one, which may then buy offers that the inner one found too dear. Equal prices share.
    """
    taken = [0.0] * len(offers)

    def inside(locality: str) -> list[int]:
        return [n for n, offer in enumerate(offers) if lies_in(offer.locality, locality)]

    def cleared(locality: str) -> float:
        return certain_mw[locality] + sum(taken[n] for n in inside(locality))

    # At no price an offer always sells, whatever is known of the curves.
    for n, offer in enumerate(offers):
        taken[n] = 0.0 if offer.price else offer.mw
    for locality in reversed(LOCALITIES):
        bought = cleared(locality)
        waiting = sorted((offers[n].price, n) for n in inside(locality) if taken[n] != offers[n].mw)
        for price, pairs in groupby(waiting, key=lambda pair: pair[0]):
            left = {n: offers[n].mw - taken[n] for _, n in pairs}
            offered, wanted = sum(left.values()), curves[locality].demand_at(price) - bought
            share = math.nan if math.isnan(wanted + offered) else min(max(wanted / offered, 0), 1)
            for n, mw in left.items():
                taken[n] = offers[n].mw if share == 1 else taken[n] + mw * share
            bought += offered * share
    return Awards(taken, {locality: cleared(locality) for locality in LOCALITIES})
