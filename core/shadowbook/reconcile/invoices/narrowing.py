"""Names the one day, resource or hour that explains the difference in a longer line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Grain, Span, floor_to
from shadowbook.reconcile.moves import Cause, Moves, Row, by_hour, hours_of, leeway, owners
from shadowbook.reconcile.records.waterfall import NYISO_INPUT
from shadowbook.reconcile.scenarios import reading_in_words
from shadowbook.rules.catalogue import all_charges
from shadowbook.settlement.ledger import Ledger

#: Among thousands of hours, one may have the right amount by luck. This is the most luck allowed.
LUCK = 0.05
#: The luck is judged from how many parts come within this share of the difference.
_NEAR = 0.2
#: Or within so many cents, if that is more.
_NEAR_CENTS = 50


@dataclass(frozen=True)
class Part:
    #: Blank for all of the line's resources.
    resource: str
    #: None for the line's whole period.
    span: Span | None
    #: What seems to have happened to it.
    fate: str
    cause: Cause | None

    @property
    def sentence(self) -> str:
        where = ", ".join(filter(None, (self.resource, self.span.title if self.span else "")))
        return f"It narrows down to {where}, as if that were {self.fate}."


@dataclass(frozen=True)
class _Way:
    fate: str
    cause: Cause | None
    #: How it would move each resource's hours.
    cents: dict[str, Floats]


def _ways(row: Row, ledger: Ledger, month: Span, moves: Moves, by_input: Moves) -> Iterator[_Way]:
    settled, hours = ledger.settled(month), hours_of(row, month)
    ours = {o: by_hour(settled[o], row["charge"], month)[hours] for o in owners(row, ledger)}
    for fate, cause, times in (
        ("left out", None, -1),
        ("billed twice", None, 1),
        ("billed with its sign reversed", ("sign", ""), -2),
    ):
        yield _Way(fate, cause, {owner: cents * times for owner, cents in ours.items()})
    for (name, detail), cents in moves.of(row).items():
        basis = "telemetry, not the meter" if name == "meter_not_applied" else detail
        yield _Way(f"settled on {reading_in_words(basis)}", (name, detail), cents)
    for (_, name), cents in by_input.of(row).items():
        detail = f"the billed amount follows from NYISO's record of the {name}"
        yield _Way(f"settled on NYISO's record of the {name}", (NYISO_INPUT, detail), cents)


def _parts(way: _Way, line: Span, finest: Grain) -> Iterator[tuple[str, Grain | None, Floats]]:
    """For all resources and for each: the move of the whole period, each day and each hour."""
    days = np.unique(floor_to(line.hours(), Grain.DAY), return_inverse=True)[1]
    everyone = {"": np.sum(list(way.cents.values()), axis=0)} if len(way.cents) > 1 else {}
    # A reading of a rule does not change from one hour to the next.
    is_steady = way.cause is not None and way.cause[0] == "other_reading"
    for owner, cents in (way.cents | everyone).items():
        if finest <= Grain.HOUR and len(cents) > 1 and not is_steady:
            yield owner, Grain.HOUR, cents
        if finest <= Grain.DAY and days[-1] and not is_steady:
            yield owner, Grain.DAY, np.bincount(days, cents).astype(np.float64)
        yield owner, None, cents.sum(keepdims=True)


def _period(line: Span, grain: Grain | None, n: int) -> Span | None:
    if grain is None:
        return None
    return (
        Span.around(line.hours()[n], grain) if grain == Grain.HOUR else Span.of_day(line.days()[n])
    )


def _is_inside(part: Part, wider: Part) -> bool:
    in_time = wider.span is None or (
        part.span is not None
        and wider.span.start <= part.span.start < part.span.end <= wider.span.end
    )
    return in_time and part.fate == wider.fate and wider.resource in ("", part.resource)


def narrow_down(
    row: Row,
    ledger: Ledger,
    month: Span,
    moves: Moves,
    by_input: Moves,
    tolerance: int,
    luck: float,
) -> Part | None:
    """None unless exactly one part explains it, and could hardly do so by luck."""
    line, gap, most = Span(row["start"], row["end"]), row["difference"], leeway(row, tolerance)
    finest = max(all_charges()[name].grain for name in row["charge"].split("+"))
    if row["is_remainder"] or (row["resource"] and line.is_single and line.grain <= finest):
        return None
    fits, near, window = [], 0, max(_NEAR * abs(gap), _NEAR_CENTS)
    for way in _ways(row, ledger, month, moves, by_input):
        for owner, grain, cents in _parts(way, line, finest):
            off = np.abs(cents + gap)
            near += int(((off > most) & (off < window) & (cents != 0)).sum())
            for n in np.flatnonzero((off <= most) & (cents != 0))[:2].tolist():
                fits.append(Part(owner, _period(line, grain, n), way.fate, way.cause))
    # A day that has only one hour, or only one resource, is that same part again.
    best = [part for part in fits if all(_is_inside(part, other) for other in fits)]
    if not best or near * (2 * most + 1) / (2 * window) > luck:
        return None
    part = replace(best[0], resource="") if row["resource"] else best[0]
    return part if part.span or part.resource else None
