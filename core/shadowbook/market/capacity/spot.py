"""What price should I offer in the spot auction, and what would I clear?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from shadowbook.market.capacity.auction import SpotOffer, lies_in
from shadowbook.market.capacity.stack import Position, Stack
from shadowbook.market.study import (
    LOCALITY,
    NOTE,
    RESOURCE,
    Chart,
    Form,
    Heading,
    Line,
    Row,
    Sheet,
    Study,
    headings,
    lacks_of,
    total_of,
)
from shadowbook.model.money import cents_of, money
from shadowbook.model.parameters import Standing
from shadowbook.model.words import figure, listed
from shadowbook.rules.capacity.demand_curve import PARENTS, Clearing, nesting_faults
from shadowbook.rules.capacity.sales import KW_PER_MW, PER_KW_MONTH
from shadowbook.rules.capacity.working import derived, stated, under, value

_REVENUE = Heading("revenue", "Revenue", Form.MONEY)
_PRICES = [
    LOCALITY,
    *headings(
        Form.NUMBER, requirement_mw="Requirement (MW)", supply_mw="Supply", cleared_mw="Cleared"
    ),
    *headings(Form.PRICE, price="Price", posted_price="Price on file"),
    NOTE,
]
_AWARDS = [
    RESOURCE,
    LOCALITY,
    *headings(Form.NUMBER, unsold_mw="Unsold (MW)", offered_mw="Offered", cleared_mw="Cleared"),
    Heading("price", "Price", Form.PRICE),
    _REVENUE,
    NOTE,
]
_LADDER = [
    LOCALITY,
    Heading("offer_price", "If offered at", Form.PRICE),
    Heading("cleared_mw", "You clear (MW)"),
    Heading("price", "Price", Form.PRICE),
    _REVENUE,
    NOTE,
]
_RUNGS = 6
#: Each offer, with the MW of it that clear.
Awarded = Sequence[tuple[SpotOffer, float]]


def _as_stacked(awards: Awarded, clearing: Clearing) -> Iterator[SpotOffer]:
    """What an inner curve has bought at a higher price is, to this one, there at any price."""
    for offer, mw in awards:
        if not lies_in(offer.locality, clearing.curve.locality):
            continue
        if mw > 0 and offer.price > value(clearing.price) + 0.005:
            yield replace(offer, mw=mw, price=0)
            offer = replace(offer, mw=offer.mw - mw)
        if offer.mw > 1e-6:
            yield offer


def _chart(stack: Stack, awards: Awarded, clearing: Clearing) -> Chart | None:
    name, corners = clearing.curve.locality, clearing.curve.corners()
    if not corners:
        return None
    lines, focus = [Line.through("Demand curve", corners)], None
    if not math.isnan(edge := stack.certain_mw[name]):
        points, ours = [(0.0, 0.0), (edge, 0.0)], []
        for offer in sorted(_as_stacked(awards, clearing), key=lambda offer: offer.price):
            points += [(edge, offer.price), (edge + offer.mw, offer.price)]
            ours += [(edge + offer.mw / 2, offer.price)] * bool(offer.resource)
            edge += offer.mw
        points.append((edge, max(corners[0][1], points[-1][1])))
        lines.append(Line.through("Offers", points))
        if ours:
            lines.append(Line.through("Yours", ours, is_points=True))
        lines.append(Line("Cleared", [clearing.supply_mw], [value(clearing.price)], True))
        margin = (value(clearing.curve.zero_mw) - value(clearing.curve.requirement_mw)) / 4
        focus = (stack.certain_mw[name] - margin, edge + margin)
    return Chart(PER_KW_MONTH, f"{name} UCAP (MW)", lines, focus)


def _prices(stack: Stack, awards: Awarded, cleared: dict[str, Clearing]) -> Iterator[Row]:
    for name, clearing in cleared.items():
        posted = stack.market.spot_prices.get((stack.month.start, name), {}).get("spot_price")
        yield {
            "locality": name,
            "requirement_mw": clearing.curve.requirement_mw,
            "supply_mw": stack.supply_mw(name),
            "cleared_mw": clearing.supply_mw,
            "price": clearing.price,
            "posted_price": math.nan if posted is None else posted,
            "note": f"Set by {PARENTS[name]}." if clearing.set_by_parent else "",
            "working": (clearing.price,),
            "chart": _chart(stack, awards, clearing),
        }


def _award(one: Position, awards: Awarded, cleared: dict[str, Clearing]) -> Row:
    own = [(offer, mw) for offer, mw in awards if offer.resource == one.resource]
    offered = sum(offer.mw for offer, _ in own)
    unplaced = stated("price", math.nan, lack="its zone (resources file)")
    price = cleared[one.locality].price if one.locality else unplaced
    about = "; ".join(f"{figure(mw)} of {figure(o.mw)} MW at ${o.price:.2f}" for o, mw in own)
    sold = sum(mw for _, mw in own) if own else value(one.unsold) * 0
    award = derived("cleared", sold, "MW", about, price if own else one.unsold)
    text = "Offers below the price clear, and those at it share what the curve still buys"
    award = under(award, text, "MST 5.14.1.1", Standing.RECONSTRUCTED)
    revenue = (award * KW_PER_MW * price).named("revenue", "$")
    note = "More is offered than is unsold." if offered > value(one.unsold) + 1e-6 else ""
    return {
        "resource": one.resource,
        "locality": one.locality,
        "unsold_mw": one.unsold,
        "offered_mw": offered,
        "cleared_mw": award,
        "price": price,
        "revenue": revenue,
        "note": note or ("" if one.offers or not own else "No offer is on file."),
        "working": (revenue,),
    }


def _offers(stack: Stack, tried: Sequence[Position], price: float | None) -> list[SpotOffer]:
    """All that `tried` have unsold at one price, if one is given, and the others as offered."""
    names = {one.resource for one in tried if price is not None}
    return [
        offer
        for one in stack.positions
        for offer in (
            one.at_price(price or 0, value(one.unsold)) if one.resource in names else one.as_offered
        )
    ]


def _ladder(stack: Stack, chosen: Sequence[Position]) -> Iterator[Row]:
    """From the highest offer that clears in full to the lowest that clears nothing."""
    for name in stack.curves:
        here = [one for one in chosen if one.locality == name and value(one.unsold) > 0]
        names = {one.resource for one in here}
        if not here:
            continue
        free = _offers(stack, here, 0)
        low = value(stack.clear(free)[1][name].price)
        high = value(stack.clear([o for o in free if o.resource not in names])[1][name].price)
        if math.isnan(low + high):
            continue
        steps = {round(low + (high - low) * n / _RUNGS, 2) for n in range(_RUNGS + 1)}
        for price in sorted({0, max(round(low - 0.01, 2), 0), *steps, round(high + 0.01, 2)}):
            ours = _offers(stack, here, price)
            awards, cleared = stack.clear(ours)
            pairs = zip(ours, awards.offers_mw, strict=False)
            mw, paid = sum(mw for o, mw in pairs if o.resource in names), cleared[name].price
            is_whole = mw > sum(value(one.unsold) for one in here) - 1e-6
            yield {
                "locality": name,
                "offer_price": price,
                "cleared_mw": mw,
                "price": paid,
                "revenue": cents_of(mw * KW_PER_MW * value(paid)),
                "note": "All clears." if is_whole else "" if mw > 1e-6 else "None clears.",
                "working": (paid,),
            }


def spot_study(stack: Stack, resource: str | None, offer_price: float | None) -> Study:
    chosen = [one for one in stack.positions if resource in (None, one.resource)]
    ours = _offers(stack, chosen, offer_price)
    awards, cleared = stack.clear(ours)
    pairs = list(zip([*ours, *stack.others], awards.offers_mw, strict=True))
    prices = Sheet.of("prices", "Prices", _PRICES, _prices(stack, pairs, cleared))
    rows = [_award(one, pairs, cleared) for one in chosen]
    unrated = "Import ratings to see what each resource would clear."
    own = Sheet.of("awards", "Your awards", _AWARDS, rows, unrated)
    ladder = Sheet.of("ladder", "At each offer price", _LADDER, _ladder(stack, chosen), unrated)
    revenue, faults = total_of(own, "revenue"), nesting_faults(cleared)
    if faults or math.isnan(revenue) or not rows:
        lacks = lacks_of(own if rows else prices)
        answer = " ".join(faults) or (
            f"The auction cannot be cleared. {lacks}" if lacks else unrated
        )
    else:
        way = "As offered" if offer_price is None else f"Offered at ${offer_price:.2f}"
        answer = (
            f"{way}, {figure(total_of(own, 'cleared_mw'), 1)} of "
            f"{figure(total_of(own, 'unsold_mw'), 1)} unsold MW would clear in "
            f"{stack.month.title}, and earn {money(revenue)}."
        )
    notes = ["MST 5.14.1.1. The way in which the nested curves clear together is reconstructed."]
    notes.append("Supply that no offer covers is taken to sell at any price.")
    bare = [one.resource for one in stack.positions if one.as_offered and not one.offers]
    if bare and offer_price is None:
        notes.append(f"With no offer on file, $0 is assumed for {listed(bare, most=3)}.")
    notes.append(
        "A Pivotal Supplier's offers in NYC and G-J are capped by rules that we do not hold."
    )
    is_unsure = bool(faults) or math.isnan(revenue if rows else total_of(prices, "price"))
    return Study(answer, [prices, own, ladder], notes, needs_look=is_unsure)
