"""What a plan assumed and left out, in words."""

import math

import numpy as np

from shadowbook.commitment.optimiser.terms import SERVICES, Conditions, Offer, Prices
from shadowbook.model.arrays import Ints
from shadowbook.model.clock_hours import named_hours
from shadowbook.model.money import unit_price
from shadowbook.model.resource import Resource
from shadowbook.model.rows import Rows
from shadowbook.model.words import figure, listed
from shadowbook.rules.inputs.prices import PRODUCTS

PRICE_TAKER = "The bid is assumed not to move prices."


def _regulation_notes(resource: Resource, offer: Offer, prices: Prices) -> list[str]:
    notes = ["Movement pay is not counted: the book has no movement prices for the week before."]
    if "movement" in prices:
        moved = figure(offer.services["regulation"].movement)
        notes = [
            f"Each MW of regulation is expected to move {moved} MW an hour, at the week "
            f"before's mean price of {unit_price(prices['movement'][0])}."
        ]
    if (store := offer.reservoir) and resource.type == "storage":
        notes.append(
            f"Each MW of regulation needs {figure(store.regulation_hours)} MWh stored and as much "
            f"room, and loses {figure(store.regulation_loss)} MWh an hour."
        )
    return notes


def service_notes(resource: Resource, offer: Offer, prices: Prices, hours: Ints) -> list[str]:
    unpriced, notes = [], []
    for product in SERVICES:
        missing = np.isnan(prices.get(product, np.full(len(hours), np.nan)))
        if missing.all():
            unpriced.append(product)
        elif product in offer.services and missing.any():
            notes.append(
                f"There is no price for {PRODUCTS[product]} at {named_hours(hours[missing])}, "
                "so it is left out then."
            )
    if unpriced:
        zone = "" if resource.zone else " (the resource has no zone)"
        products = listed(PRODUCTS[product] for product in unpriced)
        notes.append(f"Left out, for want of prices{zone}: {products}.")
    if unoffered := [p for p in SERVICES if p not in offer.services and p not in unpriced]:
        notes.append(
            f"Left out, since it is not offered: {listed(map(PRODUCTS.__getitem__, unoffered))}."
        )
    if "regulation" in offer.services and "regulation" not in unpriced:
        notes += _regulation_notes(resource, offer, prices)
    return notes


def standing_notes(resource: Resource, offer: Offer, asked: Conditions, bids: Rows) -> list[str]:
    notes, before, span = [], asked.before, "plan" if offer.midnights else "day"
    if resource.type == "generator":
        held = "" if math.isinf(before.hours) else f" for {figure(before.hours)} hours"
        state = f"has been {'on' if before.running else 'off'}{held} at midnight"
        cut = "" if asked.finish_runs else f", and the end of the {span} may cut a run short"
        notes.append(
            f"The unit {state if before.running or held else 'begins off and free to start'}{cut}."
        )
    if offer.cooling.any():
        notes.append(
            f"A start costs {unit_price(offer.cooling[-1], 2)} more than a hot one after "
            f"{len(offer.cooling) - 1} hours off line."
        )
    if resource.type in ("wind", "solar", "run_of_river"):
        notes.append("The whole of each hour's UOL is assumed to be available.")
    if resource.type == "storage" and (store := offer.reservoir):
        begins, ends = figure(store.beginning_mwh), figure(store.end_mwh or 0)
        notes.append(f"The {span} begins with {begins} MWh stored, and ends with {ends}.")
        if np.isfinite(store.daily_mwh):
            notes.append(f"Its cycle budget is {figure(store.daily_mwh)} MWh a day.")
        if np.nan_to_num(bids["price_1"]).any():
            notes.append("Its curve is taken as the cost of discharging and the worth of charging.")
    if np.isin(bids["mode"], ("self_fixed", "self_flexible", "iso_fixed")).any():
        notes.append("The bid's own mode does not bind the plan.")
    return [*notes, PRICE_TAKER]
