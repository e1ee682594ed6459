"""Prices each chance by settling the month again with that one thing changed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shadowbook.forgone.chances import Chance, Change, all_chances
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.model.money import rounded
from shadowbook.rules.catalogue import AsBilled, all_charges
from shadowbook.rules.facts import Facts
from shadowbook.settlement.engine import amount_of, periods_with_lines, sureness_of
from shadowbook.settlement.overlay import Overlay


class Effect(NamedTuple):
    """What a chance does to one charge on one day, or to a monthly charge in its month."""

    resource: str
    chance: str
    charge: str
    start: int
    grain: int
    #: The lines that move, in cents: as they were settled, and as they would have been.
    settled: int
    otherwise: int
    #: Lines that it may bear on, but that cannot be computed.
    unpriced: int
    is_estimate: bool

    @property
    def period(self) -> Span:
        return Span.around(self.start, Grain(self.grain))

    def lies_in(self, span: Span) -> bool:
        return span.start <= self.start and self.period.end <= span.end


def _effects(
    facts: Facts, other: Facts, chance: Chance, change: Change, name: str
) -> Iterator[Effect]:
    charge = all_charges()[name]
    axis, lines = facts.timeline.axis(charge.grain), periods_with_lines(facts, charge)
    amounts = amount_of(facts, name), amount_of(other, name)
    before, after = (rounded(amount.values) for amount in amounts)
    unknown = np.isnan(before + after)
    moved = lines & ~unknown & (before != after)
    unpriced = lines & unknown & np.isin(axis.starts, floor_to(change.times, charge.grain))
    unsure = np.zeros(len(axis), dtype=bool)
    for each, amount in zip((facts, other), amounts, strict=True) if moved.any() else ():
        sure = sureness_of(each, amount, moved)
        unsure[moved] |= sure.low != sure.high
    grain = max(charge.grain, Grain.DAY)
    periods = floor_to(axis.starts, grain)
    for start in np.unique(periods[moved | unpriced]).tolist():
        own = periods == start
        sums = (int(cents[own & moved].sum()) for cents in (before, after))
        counts = int(unpriced[own].sum()), bool(unsure[own].any())
        yield Effect(
            facts.resource.name,
            chance.name,
            name,
            start,
            int(grain),
            next(sums),
            next(sums),
            *counts,
        )


def _priced(facts: Facts, chance: Chance) -> Iterator[Effect]:
    change = chance.find(facts) if facts.resource.type in chance.types else None
    if change is None or not len(change.times):
        return
    records = Overlay(facts.records, changed={change.kind: change.rewrite})
    other = Facts(facts.resource, facts.span, records, facts.settings)
    other.timeline = facts.timeline
    for name in chance.charges:
        try:
            if facts.resource.type in all_charges()[name].types:
                yield from _effects(facts, other, chance, change, name)
        except AsBilled:
            continue
    other.memo.clear()


def effects_of(facts: Facts) -> Iterator[Effect]:
    """Of every chance that one resource had in one month."""
    for chance in all_chances().values():
        is_monthly = all_charges()[chance.charges[0]].grain == Grain.MONTH
        for part in [facts] if is_monthly else facts.unchanged_parts():
            yield from _priced(part, chance)
