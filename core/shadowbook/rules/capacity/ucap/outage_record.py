"""What a resource's outages count for in its derating factor (MST 5.12.6.2 to 5.12.6.4)."""

from dataclasses import dataclass

import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.market_time import Span, add_months, clock
from shadowbook.model.words import listed, slug
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.terms.term import Provision, Term

FORCED, SCHEDULED, INELIGIBLE, EXCUSED = "forced", "scheduled", "ineligible", "excused"
_FORCED_TYPES = ("forced", "unplanned", "u1", "u2", "u3", "sf", "d1", "d2", "d3")
_SCHEDULED_TYPES = ("planned", "maintenance", "scheduled")
_SCHEDULED_CODES = ("po", "mo", "pe", "me", "se", "pd", "dp", "dm", "de", "d4")
_INELIGIBLE_TYPES = ("ineligible", "icapineligible", "iifo", "mothball", "inactive", "retired")
#: GADS events that take nothing away: reserve shutdown, and non-curtailing.
_NO_OUTAGE_CODES = ("rs", "nc")
_INELIGIBLE_CODES = ("mb", "ir", "ru")


@dataclass(frozen=True)
class Outage:
    start: int
    end: int
    mw: float
    kind: str
    #: Its type was blank or unknown, so it is taken as forced.
    is_assumed: bool


@once
def outages_of(seller: Seller) -> list[Outage]:
    found = []
    for row in seller.own("outages"):
        word = slug(row["outage_type"] or "")
        code = seller.settings.number("step_up_cause_code", clock(row["start"]).date())
        if word.startswith(_INELIGIBLE_TYPES) or word in _INELIGIBLE_CODES:
            kind = INELIGIBLE
        elif word.startswith(_SCHEDULED_TYPES) or word in _SCHEDULED_CODES:
            kind = SCHEDULED
        elif word in _NO_OUTAGE_CODES:
            continue
        elif row["beyond_step_up"] or (row["cause_code"] or "").removesuffix(".0") == f"{code:g}":
            kind = EXCUSED
        else:
            kind = FORCED
        is_assumed = kind == FORCED and not word.startswith(_FORCED_TYPES)
        found.append(Outage(row["start"], row["end"], row["outage_mw"], kind, is_assumed))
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


def edges_of(outages: list[Outage], span: Span) -> Floats:
    """The span, cut wherever an outage starts or ends."""
    times = [span.start, span.end, *(t for o in outages for t in (o.start, o.end))]
    return np.unique(np.clip(times, span.start, span.end)).astype(np.float64)


def with_assumptions(figure: Term, seller: Seller, months: list[Span], absent: list[Span]) -> Term:
    """Marks a derating factor as estimated where the book's record has holes."""
    if absent:
        names = listed((str(month) for month in sorted(set(absent))), most=6)
        text = f"with no operating data for {names}, it counts as wholly forced out then"
        figure = figure.citing(Provision(text, "MST 5.12.6.3", estimate=True))
    if any(o.is_assumed for month in months for o in outages_in(seller, month, FORCED)):
        text = "outages of no known type count as forced"
        figure = figure.citing(Provision(text, "MST 5.12.6.2", estimate=True))
    return figure
