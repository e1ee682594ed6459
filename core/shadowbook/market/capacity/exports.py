"""Whether a sale outside a Mitigated Capacity Zone is withholding (MST 23.4.5.4.1 to .3)."""

import math
from collections.abc import Iterator, Sequence

from shadowbook.market.capacity.stack import Position, Stack
from shadowbook.market.capacity.withholding import (
    SECTION,
    in_zone,
    penalty,
    pivotal,
    prices_with_and_without,
)
from shadowbook.market.study import Row
from shadowbook.model.market_time import Grain, Span
from shadowbook.model.parameters import Standing
from shadowbook.model.tables.market import MITIGATED
from shadowbook.model.words import listed
from shadowbook.rules.capacity.sales import PER_KW_MONTH
from shadowbook.rules.capacity.working import added, setting, stated, under, value
from shadowbook.rules.facts import YES_NO
from shadowbook.terms.term import Term, where


def _mean(figures: Sequence[Term], name: str) -> Term:
    return (added(figures) / len(figures) if figures[1:] else figures[0]).named(name, PER_KW_MONTH)


def _exceeds(stack: Stack, high: Term, low: Term) -> Term:
    """By both 15% and $2."""
    settings, day = stack.market.settings, stack.month.first_day
    share, least = (setting(settings, f"export_test_{n}", day) for n in ("share", "price"))
    return (high >= low * (1 + share)) & (high - low >= least)


def _exporters(stack: Stack, zone: str, label: str | None) -> list[Position]:
    return [
        one
        for one in in_zone(stack, zone)
        if one.export
        and one.exported_mw
        and not one.export["host_load"]
        and one.export["comparison_period"] == label
    ]


def _monthly(stack: Stack, zone: str, label: str | None) -> dict[str, Term]:
    """One month of a Comparison Period. Its sales are taken together, weighted by their MW."""
    rows, when = [one.export or {} for one in _exporters(stack, zone, label)], f" in {stack.month}"
    sold = sum(row["exported_mw"] for row in rows)

    def weighted(column: str, name: str) -> Term:
        parts = (math.nan if r[column] is None else r[column] * r["exported_mw"] for r in rows)
        lack = f"the {column} for {stack.month} (capacity_exports file)"
        return stated(name + when, sum(parts) / sold, PER_KW_MONTH, lack=lack)

    # Where the buy-out is not known, the whole sale is at risk.
    free = sum(
        min(math.inf if r["buyout_mw"] is None else r["buyout_mw"], r["exported_mw"]) for r in rows
    )
    mw = stated(f"could have been bought back{when}", free, "MW")
    low, high = prices_with_and_without(stack, zone, mw, case=when)
    return {
        "mw": mw,
        "low": low,
        "high": high,
        "external": weighted("external_price", "external price"),
        "projected": weighted("projected_price", "NYISO's projection"),
    }


def _tested(stack: Stack, zone: str, label: str | None, period: Sequence[Stack]) -> Row:
    """This month's penalty, from the tests over its whole Comparison Period."""
    months = [_monthly(each, zone, label) for each in period]
    low, high, external, projected = (
        _mean([month[key] for month in months], name)
        for key, name in (
            ("low", "average price with the export"),
            ("high", "average price without the export"),
            ("external", "average external price"),
            ("projected", "average projection"),
        )
    )
    is_projected = not math.isnan(value(projected))
    tests = {
        "It could not have been bought back.": added([month["mw"] for month in months]) > 0,
        "You are not a Pivotal Supplier.": stated(
            "‹Pivotal Supplier›", pivotal(stack, zone) != "no", YES_NO
        ),
        "It earns more than NYISO projected for the zone.": (
            external <= projected if is_projected else ~stated("‹NYISO was asked›", 0, YES_NO)
        ),
        "The zone would not have paid enough more.": _exceeds(stack, low, external),
        "It is withholding, but raised the price too little for a penalty.": _exceeds(
            stack, high, low
        ),
    }
    fails, *rest = tests.values()
    for test in rest:
        fails &= test
    text = "An export is penalised only where it also raises the price by 15% and by $2"
    fails = under(fails, text, SECTION, Standing.INTERPRETED).named("‹every test is met›", YES_NO)
    rise = (high - low).named("rise in price", PER_KW_MONTH)
    amount = where(fails, penalty(stack, zone, rise), 0).named("penalty", "$")
    here = _exporters(stack, zone, label)
    doubts = ["you are a Pivotal Supplier"] * (pivotal(stack, zone) is None)
    doubts += ["it could be bought back"] * any((p.export or {})["buyout_mw"] is None for p in here)
    verdict = "Withholding" + (f", if {listed(doubts)}." if doubts else ".")
    cleared_by = next((reason for reason, test in tests.items() if value(test) == 0), "")
    return {
        "resource": listed(one.resource for one in here),
        "locality": zone,
        "months": len(period),
        "exported_mw": sum(one.exported_mw for one in here),
        "external_price": value(external),
        "price_with": value(low),
        "price_without": value(high),
        "penalty": amount,
        "note": cleared_by or (verdict if value(fails) == 1 else ""),
        "working": (amount,),
    }


def export_rows(stack: Stack) -> Iterator[Row]:
    filed = stack.market.records.rows("capacity_exports")
    for zone in MITIGATED:
        labels = (one.export["comparison_period"] for one in in_zone(stack, zone) if one.export)
        for label in (label for label in dict.fromkeys(labels) if _exporters(stack, zone, label)):
            starts = set(filed.where(comparison_period=label)["month"].tolist() if label else ())
            months = (Span.around(start, Grain.MONTH) for start in starts - {stack.month.start})
            period = [stack, *(Stack(stack.market, month) for month in sorted(months))]
            yield _tested(stack, zone, label, [s for s in period if _exporters(s, zone, label)])
