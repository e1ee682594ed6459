"""What a period's data lacks."""

import numpy as np

from shadowbook.model.market_time import Span
from shadowbook.model.tables.resources import ALWAYS_REPORTING
from shadowbook.model.words import count, listed
from shadowbook.settlement.ledger import Ledger


def warnings_of(ledger: Ledger, month: Span) -> list[tuple[str, str]]:
    return [(name, text) for name, one in ledger.settled(month).items() for text in one.warnings]


def coverage_notes(
    ledger: Ledger, span: Span, billed: set[str]
) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """The gaps and the caveats. The `billed` resources must have data."""
    month = span.months()[0]
    days = np.isin(np.array(month.days()), np.array(span.days()))
    gaps = [
        (name, f"{name} has data, but is in no resources file.") for name in ledger.strangers(span)
    ]
    caveats = warnings_of(ledger, month)
    for name, settled in ledger.settled(month).items():
        resource = ledger.resources[name]
        if resource.on(span.first_day).type not in ALWAYS_REPORTING:
            continue
        serving = np.array([*map(resource.in_service, month.days())])
        active = np.array(settled.coverage["any"]) > 0
        absent = [str(day) for day in np.array(month.days())[days & serving & ~active]]
        if absent and (active.any() or name in billed):
            gaps.append(
                (
                    name,
                    f"{name} has no data on {count(len(absent), 'day')}: {listed(absent, most=3)}.",
                )
            )
        if blind := sum(span.start <= hour < span.end for hour in settled.blind_hours):
            gaps.append((name, f"{name} has neither data nor prices in {count(blind, 'hour')}."))
        unmetered = int((days & active & (np.array(settled.coverage["meter"]) < 1)).sum())
        if unmetered:
            text = f"{name} lacks meter values on {count(unmetered, 'day')}; telemetry is used."
            caveats.append((name, text))
    return gaps, caveats
