"""The chances of a period, largest first."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shadowbook.forgone.chances import Chance, all_chances
from shadowbook.forgone.pricing import Effect
from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.parameters import Standing
from shadowbook.model.words import count, listed
from shadowbook.rules.catalogue import all_charges, title_of


@dataclass(frozen=True)
class Forgone:
    """What one resource left on the table in one way."""

    resource: str
    chance: Chance
    effects: list[Effect]

    @property
    def cents(self) -> int | None:
        """None if no line of it could be priced."""
        gains = [e.otherwise - e.settled for e in self.effects if e.otherwise != e.settled]
        return sum(gains) if gains else None

    @property
    def periods(self) -> list[Span]:
        return sorted({effect.period for effect in self.effects})

    @property
    def when(self) -> str:
        first, *more = self.periods
        several = count(len(more) + 1, first.grain.name.lower())
        return f"{several} from {first.title}" if more else first.title

    @property
    def standing(self) -> Standing:
        return max(all_charges()[effect.charge].standing for effect in self.effects)

    @property
    def note(self) -> str:
        unpriced = sum(effect.unpriced for effect in self.effects)
        doubts = {
            f"{count(unpriced, 'line')} could not be computed.": unpriced,
            "It rests on an estimate.": any(effect.is_estimate for effect in self.effects),
            "It rests on a reconstructed rule.": self.standing == Standing.RECONSTRUCTED,
        }
        return " ".join(text for text, holds in doubts.items() if holds)

    def working(self) -> pd.DataFrame:
        """The effects, with `period` and `title` in words and the `cents` between the two sums."""
        table = pd.DataFrame(self.effects)
        sums = table[["settled", "otherwise"]].where(table["settled"] != table["otherwise"], axis=0)
        return table.assign(
            period=[effect.period.title for effect in self.effects],
            title=[title_of(effect.charge) for effect in self.effects],
            settled=sums["settled"],
            otherwise=sums["otherwise"],
            cents=sums["otherwise"] - sums["settled"],
        )


@dataclass(frozen=True)
class LeftOnTable:
    span: Span
    ranked: list[Forgone]
    #: For each resource, the months in which it has data but no base points.
    undispatched: Mapping[str, int]

    @property
    def notes(self) -> list[str]:
        """What could not be looked at."""
        each = (f"{name} ({count(n, 'month')})" for name, n in self.undispatched.items())
        text = (
            f"There is no real-time dispatch for {listed(each, most=4)}, so unpaid output, "
            "deviations and regulation performance were not looked at."
        )
        return [text] * bool(self.undispatched)

    @property
    def cents(self) -> int:
        return sum(forgone.cents or 0 for forgone in self.ranked)

    @property
    def verdict(self) -> str:
        if self.cents:
            return (
                f"Acting otherwise could have earned about {money(self.cents)} more in "
                f"{self.span.title}. None of it is NYISO's error."
            )
        if self.ranked or self.notes:
            return f"Nothing that could be priced was left on the table in {self.span.title}."
        return f"Nothing was found left on the table in {self.span.title}."

    def table(self, amounts: Callable[[Floats], Sequence[object]]) -> pd.DataFrame:
        """As scripts get it. `amounts` writes a column of cents."""
        cents = np.array([forgone.cents for forgone in self.ranked], dtype=float)
        rows = [
            (
                f.resource,
                f.chance.name,
                amount,
                " ".join(map(str, f.periods)),
                f.chance.cure,
                f.note,
            )
            for f, amount in zip(self.ranked, amounts(cents), strict=True)
        ]
        columns = ["resource", "chance", "amount", "periods", "cure", "note"]
        return pd.DataFrame(rows, columns=columns, dtype=object)


def ranked(effects: Iterable[Effect]) -> list[Forgone]:
    """A day or a month on which the change would have lost money is no chance, and is left out."""
    periods: dict[tuple[str, str, int], list[Effect]] = defaultdict(list)
    for effect in effects:
        periods[effect.resource, effect.chance, effect.start].append(effect)
    kept: dict[tuple[str, str], list[Effect]] = defaultdict(list)
    for (resource, name, _), own in sorted(periods.items()):
        gain = sum(effect.otherwise - effect.settled for effect in own)
        if gain > 0 or (gain == 0 and any(effect.unpriced for effect in own)):
            kept[resource, name] += own
    found = (Forgone(resource, all_chances()[name], own) for (resource, name), own in kept.items())
    return sorted(found, key=lambda forgone: -(forgone.cents or 0))
