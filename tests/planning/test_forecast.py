"""Shadowbook's own forecast, and the property that no bid or dispatch sees a later price."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from shadowbook.commitment.optimiser.terms import Reservoir, State
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span, hours_of_day, midnight
from shadowbook.model.rows import Rows
from shadowbook.model.tables.bids import BIDS
from shadowbook.planning.backtest.awards import Award, Midnight, clear
from shadowbook.planning.backtest.real_time import Day, following
from shadowbook.planning.backtest.strategies import Bidder, Scenario, TrialOptions
from shadowbook.planning.plan import PlanRequest
from shadowbook.planning.prices.learning import is_day_off
from shadowbook.sample.supplier import write_table
from shadowbook.settlement.overlay import Overlay
from tests.commitment.offers import offer_of, prices_of
from tests.support import CAPITL, book_of

FIRST, LAST, WEST = date(2025, 1, 20), date(2025, 3, 20), 61752


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """Two months over March's change of clocks, whose level wanders and is lower at weekends."""
    folder, random = tmp_path_factory.mktemp("history"), np.random.default_rng(1)
    span = Span(midnight(FIRST), Span.of_day(LAST).end)
    days, hours = span.days(), span.hours()
    level = 45 * np.exp(np.cumsum(random.normal(0, 0.08, len(days))))
    level *= [0.8 if day.weekday() > 4 else 1 for day in days]
    shape = 1 + 0.6 * np.exp(-(((hours_of_day(hours) - 18) / 3) ** 2))
    lbmp = np.repeat(level, [len(Span.of_day(day).hours()) for day in days]) * shape
    for ptid in (CAPITL, WEST):
        prices = {
            "hour_beginning": hours,
            "ptid": ptid,
            "lbmp": lbmp + random.normal(0, 1, len(hours)),
        }
        write_table(folder / f"{ptid} damlbmp.csv", pd.DataFrame(prices).round(2))
    gas = "".join(f"\n{day},{random.uniform(3, 5):.2f}" for day in days)
    made = book_of(
        folder,
        resources=f"resource,type,ptid,uol_mw,min_run_hours\nCell,storage,{CAPITL},100,\nUnit,generator,{CAPITL},100,4",
        rates="resource,min_gen_mw,min_gen_heat_rate,mw_1,heat_rate_1,start_cost\nUnit,50,11,100,9,900",
        gas=f"Date,Price{gas}",
    )
    made.import_files(list(folder.glob("*damlbmp.csv")))
    return made


def test_it_is_the_default_with_enough_history_and_shows_its_errors_and_a_band(book):
    plan = book.bids.plan("Cell", LAST + timedelta(days=1))
    assert plan.expected.kind == "learned" and len(plan.accuracy.days) == 28
    assert plan.accuracy.mean_error < np.abs(plan.accuracy.similar_errors).mean()
    assert (plan.table["lbmp_low"] < plan.table["lbmp_high"]).all()
    assert "missed by" in plan.notes[1] and "likely" in plan.verdict
    similar = book.bids.plan("Cell", LAST + timedelta(days=1), PlanRequest("similar"))
    assert similar.expected.source.startswith("the mean")


def test_it_needs_recent_history(book):
    for day in (FIRST + timedelta(days=10), LAST + timedelta(days=9)):
        with pytest.raises(ShadowbookError, match="needs 21 days"):
            book.bids.plan("Cell", day, PlanRequest("learned"))
    assert book.bids.plan("Cell", LAST + timedelta(days=9)).expected.kind == "similar"
    assert "would sharpen" in " ".join(book.bids.plan("Cell", LAST + timedelta(days=3)).notes)


def test_a_week_ahead_knows_its_weekend_and_its_short_day(book):
    table = book.bids.plan("Unit", date(2025, 3, 6), PlanRequest("learned", days=7)).table
    friday, saturday = table["lbmp"][24:48].mean(), table["lbmp"][48:72].mean()
    assert len(table) == 167 and 0.7 < saturday / friday < 0.9


def test_the_holidays():
    days = (date(2023, 1, 1) + timedelta(days=n) for n in range(365))
    found = [(day.month, day.day) for day in days if is_day_off(day) and day.weekday() < 5]
    assert found == [(1, 2), (5, 29), (7, 4), (9, 4), (11, 23), (12, 25)]


def scrambled(records, day, random, days_early=0):
    """Every price that came out after the day's bids closed is replaced."""

    def change(column, first):
        def changed(rows):
            later = rows.times >= midnight(first - timedelta(days=days_early))
            return rows.with_columns(
                **{column: np.where(later, random.uniform(1, 300, len(rows)), rows[column])}
            )

        return changed

    changes = {
        "da_lbmp": change("lbmp", day),
        "fuel_prices": change("price", day - timedelta(days=1)),
    }
    return Overlay(records, changed=changes)


@pytest.mark.parametrize("strategy", ["replan", "similar", "baseline", "at-cost"])
@pytest.mark.parametrize(("resource", "days"), [("Cell", 1), ("Cell", 3), ("Unit", 1), ("Unit", 7)])
def test_changing_any_later_price_leaves_a_day_s_bid_as_it_was(book, strategy, resource, days):
    ledger, random = book.file.ledger, np.random.default_rng([days, len(strategy)])
    day, span = (
        FIRST + timedelta(days=int(random.integers(25, 55))),
        Span(midnight(FIRST), midnight(LAST)),
    )

    def bid(records):
        unit, options = ledger.resource(resource), TrialOptions(days=days)
        bidder = Bidder.of(records, unit, ledger.settings, span, options)
        return list(bidder.bid(Scenario.of(strategy), day, Midnight())[0].records())

    assert bid(scrambled(ledger.records, day, random)) == bid(ledger.records)
    if (strategy, resource) != ("at-cost", "Cell"):
        assert bid(scrambled(ledger.records, day, random, days_early=8)) != bid(ledger.records)


@pytest.mark.parametrize("seed", range(6))
def test_real_time_never_sees_a_later_price_nor_leaves_its_limits(seed):
    random, hour = np.random.default_rng(seed), np.repeat(np.arange(24), 12)
    store = Reservoir(np.zeros(24), np.full(24, 200.0), 0.85, 50, None) if seed % 2 else None
    if store:
        offer = offer_of(24, -100, {0: 0, 100: 5}, reservoir=store)
    else:
        offer = offer_of(24, 40, {100: 70}, min_gen_cost=3000, start=500, min_down_hours=2)
    prices = prices_of(lbmp=random.uniform(20, 60, 24))
    bids = Rows(BIDS, {"row": np.arange(24), "mode": np.full(24, "iso_flexible", dtype=object)})
    schedule = clear(offer, prices, State(), False)[0]
    awarded = Award(FIRST, bids, offer, offer, prices, State(), schedule, schedule)

    def dispatch(lbmp):
        return following(awarded, Day(hour, np.full(288, 1 / 12), lbmp), 1 / 6).output

    lbmp, cut = random.lognormal(3.8, 0.7, 288), int(random.integers(100, 250))
    output, other = dispatch(lbmp), dispatch(np.append(lbmp[:cut], lbmp[cut:][::-1] * 3))
    assert output[:cut].any() and (output[:cut] == other[:cut]).all() and (output != other).any()
    if store:
        level = 50 - np.cumsum(output * np.where(output < 0, 0.85, 1)) / 12
        assert level.min() > -1e-4 and level.max() < 200.0001 and np.abs(output).max() <= 100
        assert level[-1] == pytest.approx(schedule.level_mwh[-1], abs=1e-3)
