"""What needs attention now, most pressing first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from shadowbook.model.market_time import Span
from shadowbook.model.money import money
from shadowbook.model.words import count, listed
from shadowbook.reconcile.deadlines import MonthState
from shadowbook.reports.year.digest import Digest

#: A challenge window is about to close when it has no more days than this left.
SOON_DAYS = 30
Matter = Literal["capacity", "challenge", "offer", "invoice", "findings", "data"]


@dataclass(frozen=True)
class Attention:
    matter: Matter
    text: str
    #: The period to look at.
    span: Span

    @property
    def is_urgent(self) -> bool:
        return self.matter in ("capacity", "challenge")


def _closing(digest: Digest, state: MonthState, today: date) -> Attention | None:
    figures, days = digest.whole, (state.challenge_by - today).days
    at_stake = (
        f"{count(figures.undecided, 'finding')} not yet disputed" * bool(figures.undecided),
        "data missing" * bool(figures.incomplete or digest.gaps),
        "no statement on file" * (digest.version is None and figures.computed > 0),
    )
    if days > SOON_DAYS or not any(at_stake):
        return None
    when = f"in {count(days, 'day')}" if days else "today"
    unsure = "" if state.is_stated else " (a reconstructed date)"
    text = f"The window to challenge {digest.span.title} closes {when}{unsure}"
    return Attention("challenge", f"{text}, with {listed(filter(None, at_stake))}.", digest.span)


def _months(digests: list[Digest]) -> str:
    return listed((digest.span.title for digest in digests), most=2)


def month_matters(months: list[tuple[Digest, MonthState]], today: date) -> Iterator[Attention]:
    """Of the months that can still be challenged, latest first."""
    others = []
    for digest, state in months:
        if closing := _closing(digest, state, today):
            yield closing
        else:
            others.append(digest)
    if undecided := [digest for digest in others if digest.whole.undecided]:
        number = sum(digest.whole.undecided for digest in undecided)
        owed = sum(digest.whole.underpaid for digest in undecided)
        text = f"{count(number, 'finding')} to decide on in {_months(undecided)}"
        yield Attention(
            "findings",
            text + f", with {money(owed)} still owed" * bool(owed) + ".",
            undecided[0].span,
        )
    if lacking := [digest for digest in others if digest.whole.incomplete or digest.gaps]:
        first = lacking[0]
        lines = f"{count(first.whole.incomplete, 'line')} could not be computed."
        what = first.gaps[0][1] if first.gaps else lines
        yield Attention("data", f"Data is missing in {_months(lacking)}. {what}", first.span)


def in_order(matters: list[Attention]) -> list[Attention]:
    return sorted(matters, key=lambda attention: get_args(Matter).index(attention.matter))
