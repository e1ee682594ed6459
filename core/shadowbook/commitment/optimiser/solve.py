"""The one way in to the optimiser."""

from collections.abc import Sequence

import numpy as np

from shadowbook.commitment.optimiser.parts import Member
from shadowbook.commitment.optimiser.programme import Programme
from shadowbook.commitment.optimiser.storage import add_storage
from shadowbook.commitment.optimiser.terms import Conditions, Offer, Prices, Schedule
from shadowbook.commitment.optimiser.thermal import add_thermal, left_off
from shadowbook.model.arrays import Floats


def _add(programme: Programme, offer: Offer, prices: Prices, conditions: Conditions) -> Member:
    return (add_storage if offer.reservoir else add_thermal)(programme, offer, prices, conditions)


def best_schedule(offer: Offer, prices: Prices, conditions: Conditions | None = None) -> Schedule:
    """Over any number of hours. Raises Infeasible, which names the limits at fault."""
    programme, conditions = Programme(), conditions or Conditions()
    if not offer.reservoir and (idle := left_off(offer, prices, conditions)):
        return idle
    return _add(programme, offer, prices, conditions).read(programme.solve())


def best_at_site(
    units: Sequence[tuple[Offer, Prices, Conditions]], injection_mw: Floats, withdrawal_mw: Floats
) -> list[Schedule]:
    """Co-located resources together, services and all, within their site's limits. NaN is none."""
    programme = Programme()
    members = [_add(programme, *unit) for unit in units]
    outputs = [(1, member.output) for member in members]
    upward = [product for member in members for product in member.services.upward]
    offline = [(1, v) for member in members for v in member.services.offline.values()]
    downward = [product for member in members for product in member.services.downward]
    most, least = (np.where(np.isnan(mw), np.inf, mw) for mw in (injection_mw, withdrawal_mw))
    programme.require([*outputs, *upward, *offline], upper=most, limit="the site's injection limit")
    programme.require([*outputs, *downward], lower=-least, limit="the site's withdrawal limit")
    values = programme.solve()
    return [member.read(values) for member in members]
