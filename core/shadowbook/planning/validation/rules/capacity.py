"""The capacity obligation, tested by the same check as the Capacity page's."""

import numpy as np

from shadowbook.model.arrays import runs
from shadowbook.model.market_time import Span, midnight
from shadowbook.model.money import money
from shadowbook.model.parameters import Standing
from shadowbook.model.rows import Rows
from shadowbook.planning.validation.rule import DayBreach, Unchecked, Verdicts, bid_rule
from shadowbook.planning.validation.submission import Submission
from shadowbook.rules.capacity.availability.check import availability
from shadowbook.rules.capacity.availability.findings import DayFinding, findings_of
from shadowbook.settlement.overlay import Overlay


def _stake(finding: DayFinding) -> str:
    if np.isnan(finding.cents):
        return f"The dollars at risk are not known. {finding.missing}"
    return f"Up to {money(finding.cents)} is at risk for the day."


def _days_bid(bids: Submission, owner: int) -> list[Span]:
    """Each unbroken run of days for which the resource has a Day-Ahead bid here."""
    days = bids.span.days()
    own = {bids.dates[n] for n in np.unique(bids.day[bids.day_ahead & (bids.owner == owner)])}
    marked = np.array([day in own for day in days])
    return [Span(midnight(days[a]), Span.of_day(days[b - 1]).end) for a, b in runs(marked)]


def _of_resource(bids: Submission, owner: int) -> Verdicts:
    resource = bids.resources[owner]
    assert resource is not None
    offered = bids.day_ahead_bids(owner)
    filed = bids.records.rows("bids", bids.span.padded(1, 1), resource.name)
    rows = Rows.join(offered.table, [offered, filed.where(market="RT")])
    records = Overlay(bids.records, instead={"bids": rows}, owner=resource.name)
    own = bids.day_ahead & (bids.owner == owner)
    for span in _days_bid(bids, owner):
        for finding in findings_of(availability(records, bids.settings, resource, span)):
            for breach in finding.breaches:
                stake = _stake(finding) if breach.counts else "No daily sanction rests on this."
                text = f"{breach.what} {stake} {breach.cure}"
                yield DayBreach(bids.names[owner], breach.worst_hour, text)
            if finding.lacks and not finding.breaches:
                for lack in finding.lacks:
                    yield Unchecked(own & (bids.day == bids.dates.index(finding.day)), lack)


@bid_rule("Capacity obligation", "MST 5.12.7, 5.12.12.2", Standing.INTERPRETED)
def capacity_obligation(bids: Submission) -> Verdicts:
    """Capacity that was sold is bid, scheduled or declared out in every hour that is owed."""
    months = {day.replace(day=1) for day in bids.dates}
    on_file = {m for m in months if len(bids.records.rows("capacity_sales", Span.of_month(m)))}
    sold = np.array([day.replace(day=1) in on_file for day in bids.dates])[bids.day]
    never = bids.is_a("export", "virtual_supply", "virtual_load", "trading_hub", "load")
    checked = bids.day_ahead & sold & ~bids.untyped
    yield Unchecked(
        bids.day_ahead & ~checked & ~never, "the resource, and that month's capacity sales"
    )
    for owner in np.unique(bids.owner[checked]).tolist():
        yield from _of_resource(bids, owner)
