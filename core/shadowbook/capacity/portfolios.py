"""What an aggregator may owe for its resources taken together (MST 5.14.2.1, 5.14.2.3.4)."""

import math
from collections import defaultdict
from collections.abc import Iterator

from shadowbook.capacity.exposure import Exposure, Risk, at_spot
from shadowbook.capacity.scr_shortfalls import own_shortfalls
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.words import listed
from shadowbook.rules.capacity.sales import in_shortfall_steps, oversold, shortfall, sold_mw
from shadowbook.rules.capacity.seasons import Season
from shadowbook.rules.capacity.seller import Seller, once
from shadowbook.rules.capacity.ucap.qualified import qualification
from shadowbook.rules.capacity.ucap.scr_loads import calls_on, reported_late, site_loads
from shadowbook.rules.capacity.working import added, assumed, stated, value
from shadowbook.rules.demand import verified_reduction
from shadowbook.rules.facts import Facts
from shadowbook.terms.term import greatest

AGGREGATED = ("scr", "der_aggregation")
_MULTIPLE = "capacity_deficiency_multiple"


@once
def _reductions(seller: Seller, season: Season) -> dict[int, float]:
    """Its verified reduction in each called hour: NaN if that is not on file, 0 if it was late."""
    called = {hour for call in calls_on(seller, season.span) for hour in call}
    found: dict[int, float] = {}
    for day in {Span.around(hour, Grain.DAY) for hour in called}:
        facts = Facts(seller.resource, day, seller.records, seller.settings)
        reduced = verified_reduction(facts).on(facts.hours).tolist()
        hourly = zip(facts.hours.starts.tolist(), reduced, strict=True)
        found |= {hour: mw for hour, mw in hourly if hour in called}
    for hour, row in site_loads(seller).items():
        if row["called_reduction_mw"] is not None and season.span.start <= hour < season.span.end:
            found[hour] = row["called_reduction_mw"]
    return {hour: 0 if reported_late(seller, hour) else mw for hour, mw in found.items()}


def _portfolio(letter: str, members: list[Seller], selling: list[Seller], month: Span) -> Exposure:
    season = Season.at(month.start)
    totals: dict[int, float] = defaultdict(float)
    silent = []
    for seller in members:
        for hour, mw in _reductions(seller, season).items():
            if not math.isnan(mw):
                totals[hour] += mw
            elif seller in selling:
                silent.append(seller.name)
    lack = f"a verified reduction in an event or test of {season} (site_loads or meter file)"
    about = f"The zone's greatest reduction in one hour of an event or test in {season}"
    best = stated("best hour", max(totals.values(), default=math.nan), "MW", about, lack)
    if silent:
        names = listed(dict.fromkeys(silent), most=3)
        best = assumed(
            best, f"called hours of {names} have no reduction on file, and count as zero"
        )
    sold = added([stated(f"sold by {s.name}", sold_mw(s, month), "MW") for s in selling])
    short = in_shortfall_steps(
        selling[0], month, greatest(sold - best, 0).named("sold beyond it", "MW")
    )
    amount = at_spot(selling[0], month, _MULTIPLE, short)
    what = "The zone's SCR sales are tested against its best hour of an event or test."
    return Exposure(f"SCRs in zone {letter}", month, Risk.SCR_PORTFOLIO, amount, what)


def portfolio_shortfalls(sellers: list[Seller], month: Span) -> Iterator[Exposure]:
    """In each zone, all the UCAP that its SCRs sold against their best single hour."""
    zones: dict[str, list[Seller]] = defaultdict(list)
    for seller in (seller.during(month) for seller in sellers):
        if seller.resource.type == "scr" and seller.resource.zone:
            zones[seller.resource.zone.letter].append(seller)
    for letter, members in sorted(zones.items()):
        if selling := [seller for seller in members if sold_mw(seller, month)]:
            yield _portfolio(letter, members, selling, month)


def _each_short_mw(seller: Seller, month: Span) -> Iterator[tuple[float, float]]:
    """Each of its shortfalls as it is, and as it is charged on its own."""
    exact = oversold(seller, month, qualification(seller, month.first_day).unrounded)
    yield value(exact), value(shortfall(seller, month))
    yield from (e.short_mw for e in own_shortfalls(seller, month) if not e.set_aside)


def small_shortfalls(sellers: list[Seller], month: Span) -> Iterator[Exposure]:
    """The shortfall is the aggregator's, so what each resource's step drops is added up first."""
    season = Season.at(month.start)
    localities: dict[str, list[Seller]] = defaultdict(list)
    for seller in sellers:
        then = seller.during(month)
        if then.resource.type in AGGREGATED and sold_mw(seller, month):
            localities[then.locality(season) or ""].append(seller)
    for locality, members in sorted(localities.items()):
        found = [(s.name, *mw) for s in members for mw in _each_short_mw(s, month) if mw[0] > 0]
        if not locality or len(found) < 2:
            continue
        about = f"The shortfalls of {listed(dict.fromkeys(name for name, *_ in found), most=5)}"
        exact = stated("all shortfalls", sum(mw for _, mw, _ in found), "MW", about)
        apart = stated("charged one by one", sum(mw for *_, mw in found), "MW")
        rest = greatest(in_shortfall_steps(members[0], month, exact) - apart, 0)
        amount = at_spot(members[0], month, _MULTIPLE, rest.named("not yet charged", "MW"))
        what = "Shortfalls too small to charge one by one are added up before they are rounded."
        yield Exposure(f"SCRs and DER in {locality}", month, Risk.SMALL_SHORTFALLS, amount, what)
