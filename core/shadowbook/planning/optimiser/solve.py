"""The one way in to the optimiser."""

from shadowbook.planning.optimiser.storage import storage_schedule
from shadowbook.planning.optimiser.terms import Conditions, Offer, Prices, Schedule
from shadowbook.planning.optimiser.thermal import thermal_schedule


def best_schedule(offer: Offer, prices: Prices, conditions: Conditions | None = None) -> Schedule:
    """Over any number of hours. Raises Infeasible, which names the limits at fault."""
    solve = storage_schedule if offer.reservoir else thermal_schedule
    return solve(offer, prices, conditions or Conditions())
