"""The charges, resources and periods that have no line, so that their working can say why."""

from dataclasses import replace

import pandas as pd

from shadowbook.model.market_time import Span
from shadowbook.reconcile.drill import Place, grain_below
from shadowbook.rules.catalogue import all_charges

NO_LINE = "No line"


def _possible(span: Span, place: Place, types: dict[str, str]) -> dict[Place, str]:
    """Every place one step below that could have had a line, with its title."""
    charges = all_charges()
    if place.charge is None:
        return {
            Place(name): charge.title
            for name, charge in charges.items()
            if charge.grain <= span.grain and not set(types.values()).isdisjoint(charge.types)
        }
    if place.charge in charges and place.resource is None:
        applies = charges[place.charge].types
        return {replace(place, resource=n): n for n, kind in types.items() if kind in applies}
    if not place.has_working:
        return {}
    grain = grain_below(span, place)
    periods = (Span.around(hour, grain) for hour in (place.span or span).hours().tolist())
    return {replace(place, span=period): period.title for period in periods}


def with_zeros(rows: pd.DataFrame, span: Span, place: Place, types: dict[str, str]) -> pd.DataFrame:
    """A level of the drill, with a blank row for each of them. `types` is each resource's type.

    The amounts stay blank, since a period with no data has no line either, and is not a zero.
    """
    possible, shown = _possible(span, place, types), set(rows["place"])
    absent = [
        {"title": title, "place": each, "summary": NO_LINE}
        for each, title in possible.items()
        if each not in shown
    ]
    position = {each: n for n, each in enumerate(possible)}
    every = pd.DataFrame([*rows.to_dict("records"), *absent], columns=rows.columns)
    every["order"] = [position.get(each, len(position)) for each in every["place"]]
    return every.sort_values("order", kind="stable")
