"""Costs that move: fuel, allowances, cooling starts and wear. The scene's LBMP is $30."""

from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pytest

from shadowbook.commitment.optimiser.solve import best_schedule
from shadowbook.commitment.optimiser.terms import Conditions, State
from shadowbook.commitment.unit_costs import UnitCosts
from shadowbook.model.errors import ShadowbookError
from shadowbook.model.market_time import Span
from tests.commitment.offers import offer_of, prices_of, profit_of
from tests.support import CAPITL, book_of

MONDAY = date(2025, 6, 2)
RESOURCES = f"resource,type,ptid\nUnit,generator,{CAPITL}"
RATES = "resource,min_gen_mw,min_gen_heat_rate,mw_1,heat_rate_1,variable_cost,start_cost,"
RATES += "start_fuel_mmbtu,fuel_adder{}\nUnit,50,11.5,100,9.5,4,1500,100,1.5{}"


def costs(tmp_path, day=MONDAY, more=("", ""), **files):
    tmp_path.mkdir(exist_ok=True)
    ledger = book_of(tmp_path, resources=RESOURCES, rates=RATES.format(*more), **files).file.ledger
    unit = UnitCosts(ledger.records, ledger.resource("Unit"), ledger.settings, Span.of_day(day))
    return unit.required(day)


def figures(found):
    return [found.bids[name][0] for name in ("min_gen_cost", "price_1", "startup_cost")]


@pytest.mark.parametrize(
    "heading", ["Date,Price", "observation_date,DHHNGSP", "Day,Henry Hub Natural Gas Spot Price"]
)
def test_a_published_gas_price_reprices_the_unit_two_days_later(tmp_path, heading):
    gas = f"{heading}\n2025-05-29,9\n2025-05-30,2.5\n2025-05-31,\n2025-06-01,50"
    # Friday's $2.50 and $1.50: 50 × (11.5 × 4 + 4); 9.5 × 4 + 4; 1,500 + 100 × 4.
    assert figures(costs(tmp_path, gas=gas)) == [2500, 42, 1900]


def test_the_cheaper_fuel_is_burnt_once_its_allowances_are_counted(tmp_path):
    more = ",fuel,co2_rate,second_fuel,second_co2_rate", ",Gas,100,Oil,200"
    fuel = "date,fuel,price\n2025-05-30,gas,2.5\n2025-05-30,oil,3.5"
    allowances = "date,pollutant,price\n2025-01-01,CO2,20"
    # Gas is $4 + $1, and oil $3.50 + $2.
    found = costs(tmp_path / "a", more=more, fuel=fuel, allowances=allowances)
    assert figures(found)[1] == 9.5 * 5 + 4 and "Gas" in found.source
    found = costs(tmp_path / "b", more=more, fuel=fuel)
    assert figures(found)[1] == 9.5 * 3.5 + 4 and "no allowance price for co2" in found.notes[0]


def test_a_missing_or_stale_fuel_price_is_said(tmp_path):
    with pytest.raises(ShadowbookError, match="Import fuel prices"):
        costs(tmp_path / "a", gas="Date,Price\n2025-06-01,3")
    assert "stale" in costs(tmp_path / "b", gas="Date,Price\n2025-01-02,3").notes[0]


def test_a_cold_start_burns_more(tmp_path):
    more = ",cold_after_hours,cold_start_fuel_mmbtu,cold_start_cost", ",3,300,2000"
    found = costs(tmp_path, more=more, gas="Date,Price\n2025-05-30,2.5")
    assert found.cooling.tolist() == [0, 0, 0, 200 * 4 + 500]


@pytest.mark.parametrize("seed", range(12))
def test_cooling_starts_match_every_schedule_tried_in_turn(seed):
    random, hours = np.random.default_rng(seed), 8
    cooling = np.append(0, np.cumsum(random.choice([0, 150, 400], 4))).astype(float)
    before = State(bool(seed % 3 == 0), float(random.integers(1, 6)))
    lbmp = random.uniform(0, 70, hours).round()
    offer = replace(offer_of(hours, 20, {20: 0}, min_gen_cost=600, start=50), cooling=cooling)

    def profit(pattern):
        total, off = 0, 0 if before.running else int(before.hours)
        for on, price in zip(pattern, lbmp, strict=True):
            total += on * (20 * price - 600 - (50 + cooling[min(off, 4)]) * (off > 0))
            off = 0 if on else off + 1
        return total

    prices = prices_of(lbmp=lbmp)
    found = profit_of(best_schedule(offer, prices, Conditions(before)), offer, prices)
    assert found == pytest.approx(max(map(profit, product((0, 1), repeat=hours))))
