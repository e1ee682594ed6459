"""The revenue meter."""

import numpy as np

from shadowbook.model.arrays import locate
from shadowbook.model.tables.resources import STORES
from shadowbook.rules.facts import YES_NO, Facts, from_rows, shared
from shadowbook.terms.term import Label, Term, where, worked

#: A meter value this many times the resource's size is in the wrong unit.
IMPOSSIBLE_MULTIPLE = 50
NO_METER = "the revenue meter values (meter file)"


@shared
def metered(facts: Facts, column: str) -> Term:
    rows = facts.own("meter")
    name = f"metered {column.removesuffix('_mwh')}"
    label = Label(name, "MWh", lack=f"the revenue meter value (meter file, column {column})")
    return from_rows(rows, column, locate(rows.times, facts.hours.starts), facts.hours, label)


def size_of(row: dict[str, float | None]) -> float:
    """A resource's largest flow in MW; infinite if its row does not say."""
    return max(abs(row.get(limit) or 0) for limit in ("uol_mw", "lower_limit_mw")) or np.inf


def believable(facts: Facts, meter: Term) -> Term:
    """The importer refuses such values, unless the meter file came before the resource's size."""
    impossible = np.abs(meter.values) > IMPOSSIBLE_MULTIPLE * size_of(facts.resource.row)
    if not impossible.any():
        return meter
    lack = "a meter value in MWh: this one is far above the resource's size (meter file)"
    sound = worked(
        Label("‹meter is possible›", YES_NO, lack=lack),
        facts.hours,
        np.where(impossible, np.nan, 1.0),
        meter,
    )
    return meter * sound


@shared
def meter_channels(facts: Facts) -> tuple[Term, Term]:
    """Injection and withdrawal. A load has one channel, which is what it consumed."""
    injection, withdrawal = (metered(facts, c) for c in ("injection_mwh", "withdrawal_mwh"))
    if facts.resource.type == "load":
        either = injection.known | withdrawal.known
        consumed = where(either, injection.blank_as(0) - withdrawal.blank_as(0), injection)
        injection = consumed.named("metered load", "MWh")
    return injection, withdrawal


@shared
def wholly_metered(facts: Facts) -> Term:
    injection, withdrawal = meter_channels(facts)
    return injection.known & (withdrawal.known | ~facts.is_a(*STORES))
