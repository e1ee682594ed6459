"""A day at $30 Day-Ahead, and a 100 MW plant that costs $50 a MWh and $1,000 to start."""

import itertools

import numpy as np
import pytest

from shadowbook.model.errors import ShadowbookError
from tests.command_line import invoke
from tests.support import Scene


class Peaker(Scene):
    def __init__(self, folder, day="2025-06-02", days=1, **plant):
        super().__init__(folder, day=day, days=days)
        usual = {"output_mw": 100, "heat_rate": 10, "variable_cost": 5, "start_cost": 1000}
        self.add("plants", plant="GT", zone="F", fuel="gas", fuel_adder=0.5, **usual | plant)
        self.add("fuel", day=day, fuel="gas", price=4).drop("dispatch")

    def year(self, **terms):
        (row,) = self.book.market.net_revenue("GT", self.day[:4], **terms)["years"].rows
        return row["mwh"], row["starts"], row["net_revenue"] / 100


def test_a_run_must_recover_its_start_and_rides_through_a_small_loss(tmp_path):
    plant = Peaker(tmp_path).da(3, lbmp=59).da([10, 12], lbmp=70).da(11, lbmp=45)
    assert plant.year() == (300, 1, 2000 - 500 + 2000 - 1000)


def test_a_run_crosses_midnight_and_the_optimisers_week(tmp_path):
    plant = Peaker(tmp_path, days=9).drop("realtime").drop("rtasp")
    assert plant.da([7 * 24 - 1, 7 * 24], lbmp=58).year() == (200, 1, 600)


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        ([61], (100, 1, 100)),
        ([56, 56, 51], (300, 1, 300)),
        # Worth $200 in all, but the start is not paid back until the third hour.
        ([54, 54, 54], (0, 0, 0)),
    ],
)
def test_a_real_time_start_must_pay_back_within_two_hours(tmp_path, prices, expected):
    plant = Peaker(tmp_path)
    for hour, price in enumerate(prices, 14):
        plant.rt(hour, lbmp=price)
    assert plant.year() == expected


def test_real_time_fuel_costs_more_and_a_running_unit_needs_no_start(tmp_path):
    """Fuel at a fifth more makes it $59. Its Day-Ahead hour earns nothing more in real time."""
    plant = Peaker(tmp_path, real_time_premium=0.2).da(9, lbmp=70).rt(9, lbmp=500).rt(10, lbmp=60)
    assert plant.rt(20, lbmp=68).year() == (200, 1, 1000 + 100)


def test_excess_factors_emissions_schedule_1_and_the_cheaper_fuel(tmp_path):
    """Oil at $4 beats gas at $4.50. 10 × ($4 + 100 lb × $20 / 2,000) + $5 + $1 = $56 a MWh."""
    plant = Peaker(tmp_path, co2_rate=100, second_fuel="oil").da([3, 12], lbmp=100)
    plant.add("fuel", day=plant.day, fuel="oil", price=4).setting("schedule_1_injection_rate", 1)
    plant.add("allowances", day="2025-01-01", pollutant="co2", price=20)
    plant.add(
        "factors", zone="F", excess_factor=1.1, first_hour=7, last_hour=22, weekdays_only="yes"
    )
    plant.add("factors", zone="F", excess_factor=0.9).add("factors", zone="J", excess_factor=2)
    plant.add("factors", zone="F", excess_factor=3, month_number=7)
    assert plant.year() == (200, 2, (90 - 56) * 100 + (110 - 56) * 100 - 2000)
    assert plant.year(at_excess=False)[2] == 2 * 4400 - 2000


def test_the_limit_on_hours_keeps_the_best_and_the_adder_is_prorated(tmp_path):
    """A day's share of 1,095 hours is three. $3.65 a kW-year is $1,000 a day."""
    plant = (
        Peaker(tmp_path).da(2, lbmp=200).da(6, lbmp=65).da([10, 13], lbmp=70).da([11, 12], lbmp=90)
    )
    assert plant.year() == (600, 3, 14_000 + 500 + 11_000)
    assert plant.year(yearly_hours=1095) == (300, 2, 14_000 + 7000)
    assert plant.year(yearly_hours=0, ancillary_adder=3.65) == (0, 0, 1000)


@pytest.mark.parametrize("seed", range(3))
def test_the_commitment_is_the_best_that_there_is(tmp_path, seed):
    prices = np.random.default_rng(seed).integers(35, 68, 10)
    plant = Peaker(tmp_path, min_run_hours=2).drop("realtime").drop("rtasp")
    margins = np.concatenate([[-2000], (prices - 50) * 100, [-2000]])
    for hour, price in enumerate(prices, 5):
        plant.da(hour, lbmp=price)
    best = max(
        margins @ on - 1000 * ("0" + "".join(map(str, on))).count("01")
        for on in itertools.product((0, 1), repeat=12)
        if "010" not in "".join(map(str, (0, *on, 0)))
    )
    assert plant.year()[2] == best


def test_a_resource_with_no_cost_data_is_valued_on_its_bid_across_new_year(scene):
    """One day's bid stands for both: 40 MW for $1,600, then $45 up to 100 MW."""
    unit = scene(day="2024-12-31", days=2).drop("realtime").drop("rtasp").drop("dispatch")
    unit.bid(range(24), min_gen_mw=40, min_gen_cost=1600, startup_cost=500, price_1=45)
    unit.da([8, 9], lbmp=60).da(32, lbmp=44).da(33, lbmp=50).book.close()
    result = invoke("net-revenue", unit.book.file.path, "unit", "2024-12-31", "2025-01-01", "--csv")
    assert [line.split(",")[:5] for line in result.stdout.splitlines()] == [
        ["period", "mwh", "starts", "net_revenue", "per_kw_year"],
        ["2024", "200", "1", "2900.00", "10.61"],
        ["2025", "140", "1", "360.00", "1.31"],
    ]
    assert result.exit_code == 0


def test_storage_earns_the_spread_less_its_losses(scene):
    unit = scene("storage", lower_limit_mw=-100, storage_mwh=80, efficiency=0.8)
    (row,) = (
        unit.da(2, lbmp=10).da(18, lbmp=90).book.market.net_revenue("Unit", unit.day)["years"].rows
    )
    assert (row["mwh"], row["net_revenue"]) == (80, (7200 - 1000) * 100)


def test_days_with_no_prices_are_never_zero(tmp_path):
    plant = Peaker(tmp_path)
    study = plant.book.market.net_revenue("gt", "2024-12-30/2025-06-02")
    assert np.isnan(study["years"].rows[0]["net_revenue"]) and study.needs_look
    assert "152 days of 153 lack" in study["years"].rows[1]["note"]
    with pytest.raises(ShadowbookError, match="no whole day of Day-Ahead prices"):
        plant.book.market.net_revenue("GT", "2023")
    with pytest.raises(ShadowbookError, match="It has: GT and Unit"):
        plant.book.market.net_revenue("Other", "2025")
    with pytest.raises(ShadowbookError, match="no price of gas for 2025-06-02"):
        plant.drop("fuel").year()
