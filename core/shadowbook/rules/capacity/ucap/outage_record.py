"""What a resource's outages count for in its derating factor (MST 5.12.6.2 to 5.12.6.4)."""

import math
import re
from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Flags, Floats
from shadowbook.model.market_time import Span, add_months, clock
from shadowbook.model.words import listed, slug
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.working import assumed, stated
from shadowbook.terms.term import COMPARED_DECIMALS, Term

FORCED, SCHEDULED, INELIGIBLE, EXCUSED = "forced", "scheduled", "ineligible", "excused"
#: Each GADS event type's kind, and whether it takes the whole unit. "se" may extend either.
_GADS: dict[str, tuple[str, bool | None]] = {
    **dict.fromkeys(("u1", "u2", "u3", "sf"), (FORCED, True)),
    **dict.fromkeys(("d1", "d2", "d3"), (FORCED, False)),
    **dict.fromkeys(("po", "mo", "pe", "me"), (SCHEDULED, True)),
    **dict.fromkeys(("pd", "dp", "dm", "de", "d4"), (SCHEDULED, False)),
    **dict.fromkeys(("mb", "ir", "ru"), (INELIGIBLE, True)),
    "se": (SCHEDULED, None),
}
_WORDS = {
    INELIGIBLE: ("ineligible", "iifo", "mothball", "inactive", "retire"),
    SCHEDULED: ("planned", "maintenance", "scheduled"),
    FORCED: ("forced", "unplanned"),
}
NYISOS_FACTOR = "NYISO's derating factor (ratings file, column derating_factor)"
OUTAGE_TYPES = "each outage's GADS event type (outages file, column outage_type)"
#: A month's hours may be out by this much, through rounding or the change of clocks.
SLACK_HOURS = 1
#: Events that take nothing away.
_NO_OUTAGE = ("rs", "nc", "reserveshutdown", "noncurtailing")


@dataclass(frozen=True)
class Outage:
    start: int
    end: int
    mw: float
    kind: str
    #: Whether its type makes it a full outage or a derate; None if the type does not say.
    is_full: bool | None
    #: Its type was blank or unknown, so it is taken as forced.
    is_assumed: bool


def _typed(text: str) -> tuple[str | None, bool | None] | None:
    """The kind and extent that a type states, as `U1`, `D1 - derate` or `forced derate` do."""
    word = slug(text)
    code = next(iter(re.findall(r"[a-z0-9]+", text.lower())), "")
    if code in _NO_OUTAGE or word.startswith(_NO_OUTAGE[2:]):
        return None
    if code in _GADS:
        return _GADS[code]
    is_full = False if "derat" in word or "partial" in word else True if "full" in word else None
    if any(state in word for state in _WORDS[INELIGIBLE]):
        return INELIGIBLE, True
    word = word.removeprefix("full").removeprefix("partial")
    kind = next((kind for kind, words in _WORDS.items() if word.startswith(words)), None)
    return kind, is_full


def takes_capability(outage_type: str | None) -> bool:
    """A reserve shutdown, or an event that curtails nothing, does not."""
    return _typed(outage_type or "") is not None


@once
def outages_of(seller: Seller) -> list[Outage]:
    found = []
    for row in seller.own("outages"):
        if (typed := _typed(row["outage_type"] or "")) is None:
            continue
        kind, is_full = typed
        code = seller.settings.number("step_up_cause_code", clock(row["start"]).date())
        is_beyond = (row["cause_code"] or "").removesuffix(".0") == f"{code:g}"
        if kind in (FORCED, None) and (row["beyond_step_up"] or is_beyond):
            kind = EXCUSED
        span = (row["start"], row["end"])
        found.append(Outage(*span, row["outage_mw"], kind or FORCED, is_full, kind is None))
    return found


def outages_in(seller: Seller, span: Span, *kinds: str) -> list[Outage]:
    touching = (o for o in outages_of(seller) if o.start < span.end and o.end > span.start)
    return [outage for outage in touching if outage.kind in kinds]


def eligible_like_month(seller: Seller, month: Span) -> Span:
    """The month or, if an outage barred it from the market, the latest like month before it."""
    while outages_in(seller, month, INELIGIBLE):
        month = Span.of_month(add_months(month.first_day, -12))
    return month


def mw_out(outages: list[Outage], starts: Floats) -> Floats:
    """The MW that are out at each of these times."""
    out = np.zeros(len(starts))
    for outage in outages:
        out += outage.mw * ((starts >= outage.start) & (starts < outage.end))
    return out


def wholly_out(outages: list[Outage], starts: Floats, full_mw: float) -> Flags:
    """Whether the unit is in a full outage at each time. MW decide only where no type does."""
    whole = mw_out([o for o in outages if o.is_full is None], starts)
    out: Flags = (whole > 0) & (np.round(whole - full_mw, COMPARED_DECIMALS) >= 0)
    for outage in outages:
        if outage.is_full:
            out |= (starts >= outage.start) & (starts < outage.end)
    return out


def past_rating(seller: Seller, month: Span, season: Season, column: str) -> float | None:
    """A past month is measured against its own rating, or today's where that is not on file."""
    rating = seller.during(month).rating(Season.at(month.start)) or seller.rating(season) or {}
    return rating.get(column)


def edges_of(outages: list[Outage], span: Span) -> Floats:
    """The span, cut wherever an outage starts or ends."""
    times = [span.start, span.end, *(t for o in outages for t in (o.start, o.end))]
    return np.unique(np.clip(times, span.start, span.end)).astype(np.float64)


def too_short_a_record(
    seller: Seller, season: Season, periods: dict[str, list[Span]], absent: list[Span], what: str
) -> Term | None:
    """A missing factor, if a whole period has no data or the unit is newer than the periods.

    Only a month that is absent from a unit's record counts as forced out (MST 5.12.6.3).
    """
    first = min(month for months in periods.values() for month in months)
    changes = [row["from"] for row in seller.resource.history]
    started = next(iter(changes), None) or 0
    # A rating is for a whole period, so it does not show that the unit ran from its start.
    earlier = [
        *(row["month"] for row in seller.own("operating_hours")),
        *(outage.start for outage in outages_of(seller)),
        *filter(None, changes),
        *(max(s.span.start, rows[0]["from"] or 0, started) for s, rows in seller.ratings.items()),
    ]
    is_new = first in absent and not any(time < first.end for time in earlier)
    short = [
        title
        for title, months in periods.items()
        if all(month in absent for month in months) or (is_new and first in months)
    ]
    if not short:
        return None
    lack = (
        f"the derating factor for {season} (ratings file), which NYISO gives a new unit, or "
        f"{what} all of {listed(short)}"
    )
    return stated("derating factor", math.nan, lack=lack)


def named_months(months: list[Span]) -> str:
    return listed((str(month) for month in sorted(set(months))), most=6)


def with_assumptions(figure: Term, seller: Seller, months: list[Span], absent: list[Span]) -> Term:
    """Marks a derating factor as estimated where the book's record has holes."""
    if absent:
        names = named_months(absent)
        text = f"with no operating data for {names}, it counts as wholly forced out then"
        figure = assumed(figure, text, "MST 5.12.6.3", NYISOS_FACTOR)
    if any(o.is_assumed for month in months for o in outages_in(seller, month, FORCED)):
        figure = assumed(
            figure, "outages of no known type count as forced", "MST 5.12.6.2", OUTAGE_TYPES
        )
    return figure
