"""The penalty for UCAP that is not offered in a Mitigated Capacity Zone (MST 23.4.5.4)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from shadowbook.market.capacity.auction import SpotOffer, lies_in
from shadowbook.market.capacity.stack import Position, Stack
from shadowbook.market.study import Row
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.market import MITIGATED
from shadowbook.model.words import figure, listed, slug
from shadowbook.rules.capacity.sales import KW_PER_MW, PER_KW_MONTH
from shadowbook.rules.capacity.working import added, cents, setting, stated, under, value
from shadowbook.terms.term import Term

SECTION = "MST 23.4.5.4.2"


def pivotal(stack: Stack, zone: str) -> str | None:
    """yes, no, or None where the user has not said."""
    said = stack.market.settings.on(f"pivotal_supplier_{slug(zone)}", stack.month.first_day)
    return None if said is None else str(said)


def in_zone(stack: Stack, zone: str) -> list[Position]:
    return [one for one in stack.positions if one.locality == zone]


def controlled(stack: Stack, zone: str) -> Term:
    """The MW withheld and all others under common Control: together, all that we have there."""
    settings, day = stack.market.settings, stack.month.first_day
    parts = [
        one.ucap.named(f"{one.resource} UCAP", "MW")
        for one in stack.positions
        if lies_in(one.locality, zone)
    ]
    for inner in (inner for inner in MITIGATED if lies_in(inner, zone)):
        if settings.on(name := f"affiliated_ucap_{slug(inner)}", day) is not None:
            parts.append(setting(settings, name, day))
    return added(parts).named("UCAP under common Control", "MW")


def offered(stack: Stack) -> list[SpotOffer]:
    """The offers on file, and a spot sale beyond them as an offer at no price."""
    return [
        offer
        for one in stack.positions
        for offer in (*one.offers, *one.at_price(0, one.spot_mw - one.offered_mw))
    ]


def prices_with_and_without(
    stack: Stack, zone: str, mw: Term, taken_mw: float = 0.0, case: str = ""
) -> tuple[Term, Term]:
    """The zone's price with these MW offered at no price, and with them left out.

    `taken_mw` of them are on offer, or already sold, and are imagined away.
    """
    if math.isnan(value(mw)):
        return mw.named("price with", PER_KW_MONTH), mw.named("price without", PER_KW_MONTH)
    ours = offered(stack)
    for one in stack.positions:
        if one.locality not in MITIGATED:
            ours += one.at_price(0, value(one.unoffered))
    ours.append(SpotOffer("", zone, -taken_mw, 0))
    back = SpotOffer("", zone, value(mw), 0)
    return (
        stack.clear([*ours, back], f" with it{case}")[1][zone].price,
        stack.clear(ours, f" without it{case}")[1][zone].price,
    )


def penalty(stack: Stack, zone: str, rise: Term) -> Term:
    multiple = setting(stack.market.settings, "withholding_multiple", stack.month.first_day)
    amount = multiple * rise * KW_PER_MW * controlled(stack, zone)
    text = "The penalty is on the MW withheld and on all other UCAP under common Control"
    return under(amount, text, SECTION)


def withheld(stack: Stack, zone: str) -> Term:
    """A sale to a host load is withholding unless NYISO has cleared it (MST 23.4.5.4.1)."""
    parts = [one.unoffered for one in in_zone(stack, zone)]
    for one in in_zone(stack, zone):
        if one.export and one.export["host_load"] and not one.export["cleared_by_nyiso"]:
            parts.append(stated(f"{one.resource} sold to its host load", one.exported_mw, "MW"))
    return added(parts).named("UCAP withheld", "MW")


def penalty_rows(stack: Stack, tried_mw: Mapping[str, float]) -> Iterator[Row]:
    """`tried_mw` is the total to imagine withheld in a zone, in place of what is on file."""
    for zone in MITIGATED:
        if not in_zone(stack, zone) and zone not in tried_mw:
            continue
        mw, taken, held = withheld(stack, zone), 0.0, controlled(stack, zone)
        if zone in tried_mw:
            if tried_mw[zone] > value(held) + 1e-6:
                raise ShadowbookError(
                    f"You control {figure(value(held))} MW of UCAP in {zone}, so you cannot "
                    f"withhold {figure(tried_mw[zone])}."
                )
            taken = tried_mw[zone] - (0 if math.isnan(value(mw)) else value(mw))
            mw = stated("UCAP withheld", tried_mw[zone], "MW", "As you asked")
        row: Row = {"locality": zone, "withheld_mw": mw, "controlled_mw": held}
        if pivotal(stack, zone) == "no" or value(mw) == 0:
            why = "You are not a Pivotal Supplier." if value(mw) else "All is sold or offered."
            yield row | {"penalty": 0, "note": why, "working": (mw,)}
            continue
        low, high = prices_with_and_without(stack, zone, mw, taken)
        text = "The MW withheld are put back at no price, in the innermost zone that holds them"
        rise = under(high - low, text, SECTION, Standing.INTERPRETED)
        amount = penalty(stack, zone, rise.named("rise in price", PER_KW_MONTH))
        amount = amount.named("penalty", "$")
        yield row | {
            "price_with": low,
            "price_without": high,
            "penalty": amount,
            "note": "" if pivotal(stack, zone) else "If you are a Pivotal Supplier.",
            "working": (amount, mw),
        }


@dataclass(frozen=True)
class Unoffered:
    """Unsold UCAP in a mitigated zone, with no offer on file. NaN is not known."""

    month: Span
    zone: str
    mw: float
    cents: float
    text: str


def unoffered(stack: Stack) -> list[Unoffered]:
    found = []
    for zone in (zone for zone in MITIGATED if pivotal(stack, zone) != "no"):
        bare = [one for one in in_zone(stack, zone) if value(one.unoffered) > 0]
        if unsure := [p.resource for p in in_zone(stack, zone) if math.isnan(value(p.unoffered))]:
            text = (
                f"The UCAP of {listed(unsure, most=3)} for {stack.month.title} is not known, so "
                f"some may be unoffered in {zone}."
            )
            found.append(Unoffered(stack.month, zone, math.nan, math.nan, text))
        if not bare:
            continue
        mw = added([one.unoffered for one in bare])
        try:
            low, high = prices_with_and_without(stack, zone, mw)
            at_risk = cents(penalty(stack, zone, high - low))
        except ShadowbookError:
            at_risk = math.nan  # the warning matters even where the auction's inputs are at fault
        duty = "You must" if pivotal(stack, zone) else "A Pivotal Supplier must"
        text = (
            f"{figure(value(mw), 1)} MW of unsold UCAP in {zone} "
            f"({listed((one.resource for one in bare), most=3)}) has no spot offer for "
            f"{stack.month.title}. {duty} offer it."
        )
        found.append(Unoffered(stack.month, zone, value(mw), at_risk, text))
    return found
