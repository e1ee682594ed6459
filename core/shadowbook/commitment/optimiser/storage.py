"""Storage: its energy limits, its losses and its end level. It is always on (MST 4.2.3)."""

import numpy as np

from shadowbook.commitment.optimiser import parts
from shadowbook.commitment.optimiser.programme import Programme, earlier
from shadowbook.commitment.optimiser.terms import Conditions, Offer, Prices, Schedule
from shadowbook.model.arrays import Flags, Floats, Ints
from shadowbook.model.words import figure


def regulation_loss(offer: Offer) -> Floats:
    """With no curve the bid is for regulation alone, and NYISO makes its losses good."""
    assert offer.reservoir is not None
    return np.where(offer.curves.exists, offer.reservoir.regulation_loss, 0.0)


def _levels(
    programme: Programme, offer: Offer, charge: Ints, discharge: Ints, services: parts.Services
) -> Ints:
    store = offer.reservoir
    assert store is not None
    size, slack = len(charge), store.slack_mwh
    level = programme.variables(size, np.inf, lower=-np.inf)
    carried = (np.arange(size) == 0) * store.beginning_mwh
    regulation = [v for product, v in services.running.items() if product == "regulation"]
    lost = [(regulation_loss(offer), v) for v in regulation]
    balance = [(1, level), (-1, earlier(level)), (-store.efficiency, charge), (1, discharge)]
    programme.require([*balance, *lost], carried, carried)
    lowest = f"the Lower Storage Limit of {figure(store.lowest_mwh.max())} MWh"
    highest = f"the Upper Storage Limit of {figure(store.highest_mwh.min())} MWh"
    held = [(-store.held_hours(product), v) for product, v in services.running.items()]
    room = [(store.regulation_hours, v) for v in regulation]
    programme.require([(1, level), *held], lower=store.lowest_mwh - slack, limit=lowest)
    programme.require([(1, level), *room], upper=store.highest_mwh + slack, limit=highest)
    # A service may be called at either end of the hour.
    if held:
        floor = np.minimum(store.lowest_mwh, np.append(store.beginning_mwh, store.lowest_mwh[:-1]))
        programme.require([(1, earlier(level)), *held], lower=floor - carried - slack, limit=lowest)
    if room:
        top = np.maximum(store.highest_mwh, np.append(store.beginning_mwh, store.highest_mwh[:-1]))
        programme.require([(1, earlier(level)), *room], upper=top - carried + slack, limit=highest)
    if np.isfinite(store.daily_mwh):
        for hours in offer.by_day(discharge):
            limit = f"the cycle budget of {figure(store.daily_mwh)} MWh a day"
            programme.require_total(hours, upper=store.daily_mwh + slack, limit=limit)
    if (end := store.end_mwh) is not None:
        limit = f"the end level of {figure(end)} MWh"
        programme.require([(1, level[-1:])], end - slack, end + slack, limit)
    return level


def add_storage(
    programme: Programme, offer: Offer, prices: Prices, conditions: Conditions
) -> parts.Member:
    size = len(offer)
    active = offer.offered.copy()
    active[list(conditions.must_stop)] = False
    low, high = (np.where(active, limit, 0) for limit in (offer.floor_mw, offer.uol_mw))
    # With no curve there is no energy: the bid is for regulation alone.
    flow_low, flow_high = (np.where(offer.curves.exists, limit, 0) for limit in (low, high))
    most_in, most_out = np.maximum(-flow_low, 0), np.maximum(flow_high, 0)
    power = f"the power limits of {figure(flow_low.min())} to {figure(flow_high.max())} MW"
    output = programme.variables(size, np.inf, prices["lbmp"], lower=-np.inf)
    charge, discharge = programme.variables(size, np.inf), programme.variables(size, np.inf)
    programme.require([(1, output), (1, charge), (-1, discharge)], 0, 0)
    programme.never_both(charge, most_in, discharge, most_out, power)
    steps = parts.curve_steps(programme, offer, flow_low, flow_high)
    curve = [(1, output), *((-1, step) for _, step in steps)]
    programme.require(curve, flow_low, flow_low, power)

    services = parts.Services.of(programme, offer, prices)
    programme.require([(1, output), *services.upward], upper=high, limit=power)
    programme.require([(1, output), *services.downward], lower=low, limit=power)
    level = _levels(programme, offer, charge, discharge, services)
    ramp = parts.ramp_limits(offer, first_known=False)
    if (ramp < high.max() - low.min()).any():
        programme.require([(1, output), (-1, earlier(output))], -ramp, ramp, parts.RAMP)
    parts.self_commitment(programme, offer, output)
    parts.energy_limits(programme, conditions, discharge)

    def read(values: Floats) -> Schedule:
        never: Flags = np.zeros(size, dtype=bool)
        sold = services.scheduled(values, size)
        moved = parts.expected_movement(offer, prices, sold["regulation"])
        energy, stored = parts.tidy(values[output]), parts.tidy(values[level])
        return Schedule(energy, sold, active, never, stored, movement_mw=moved)

    return parts.Member(output, services, read)
