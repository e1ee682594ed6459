"""What a back-test assumed, and each way in which it might flatter a bid."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

import pandas as pd

from shadowbook.model.market_time import clock, midnight
from shadowbook.model.words import count, figure
from shadowbook.planning.backtest.strategies import STRATEGIES, Bidder, Scenario
from shadowbook.planning.plan_notes import PRICE_TAKER

#: A gap this small a share of the best is no gap.
_NEGLIGIBLE = 0.005


def _seen(scenario: Scenario, days: pd.DataFrame) -> Iterator[str]:
    if scenario.saw:
        first, last = map(midnight, scenario.saw)
        if seen := int(days["day"].between(first, last).sum()):
            yield (
                f"'{scenario.name}' was planned on the prices of {seen} of the days that test it, "
                "so its result flatters it."
            )
    elif scenario.bids is not None:
        written = clock(scenario.bids.times[0]).date()
        if seen := int((days["day"] <= midnight(written - timedelta(days=1))).sum()):
            yield (
                f"'{scenario.name}' is a bid for {written}, so it may have been written with "
                f"hindsight of {seen} of the days that test it."
            )


def warnings(scenario: Scenario, every_day: pd.DataFrame) -> Iterator[str]:
    name, days = scenario.name, every_day[every_day["scenario"] == scenario.name]
    yield from _seen(scenario, days)
    if (short := days["undelivered_mwh"].sum()) > 0.5:
        yield (
            f"'{name}' cleared {figure(short, 0)} MWh beyond its energy. That is bought back in "
            "real time, and NYISO may treat it as a breach (MST 4.2.1.3.4)."
        )
    if over := int(days["over_budget"].sum()):
        yield f"'{name}' went over the cycle budget on {count(over, 'day')}: no bid can state one."
    best = days["hindsight"].sum()
    if days["left_to_nyiso"].all() and best > 0 and days["gap"].sum() <= _NEGLIGIBLE * best:
        yield (
            f"'{name}' matches hindsight only because NYISO optimises it at the very prices that "
            "score it. That shows no skill, and NYISO's real schedule would earn less."
        )


def assumptions(bidder: Bidder, scenarios: Sequence[Scenario], left_out: int) -> list[str]:
    options, kind = bidder.options, bidder.unit.resource.type
    notes = [
        PRICE_TAKER,
        "Each day is cleared at its Day-Ahead prices, from where the last left off.",
    ]
    if left_out:
        notes.append(f"Left out of every scenario: {count(left_out, 'day')}.")
    if kind == "storage":
        notes.append(
            "Self-managed storage is cleared hour by hour, with no regard to its energy. The "
            "first day begins at the bid's level, which is not paid for."
        )
    if not options.real_time:
        notes.append("The unit keeps to its Day-Ahead schedule, as far as its energy allows.")
    elif kind == "storage":
        notes.append(
            "In real time it bids flexibly whatever its Day-Ahead mode, and trades when the price "
            "beats the Day-Ahead prices of later hours. It earns no real-time guarantee."
        )
    else:
        notes.append(
            "In real time a running flexible unit follows the price along its curve. One that "
            "starts within 30 minutes does so when the last three prices would repay the start."
        )
    if options.real_time:
        notes.append("Regulation is perfect, and moves as much as the setting expected_movement.")
    notes += [
        "Costs are each day's heat rates and fuel, or wear; else its reference or Day-Ahead bid."
        if options.book_costs
        else "Each draft's own prices are taken as its costs.",
        "The gap to hindsight compares Day-Ahead profit before guarantees with the best schedule "
        "at those costs, from the same state at midnight.",
        "Perfect foresight is the Day-Ahead profit of one who knew the prices and planned "
        f"{'each month' if options.days > 1 else 'a day'} at a time. Guarantees and real time "
        "can take a share above 100%.",
    ]
    notes += [f"'{s.name}' {STRATEGIES[s.strategy][1]}." for s in scenarios if s.bids is None]
    if options.days > 1:
        notes.append(f"Each plan looks over {options.days} days, and the first is bid.")
    if kind in ("wind", "solar", "run_of_river"):
        notes.append("The whole of each hour's UOL is assumed to have been available.")
    notes += [f"On {count(len(days), 'day')} {what}." for what, days in bidder.assumed.items()]
    return [*notes, *bidder.maker.notes]
