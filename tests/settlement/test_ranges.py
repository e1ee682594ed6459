"""A line that rests on a reading or an estimate has a range, and says where it comes from."""

import pytest

from shadowbook.model.certainty import Certainty, Evidence
from shadowbook.model.market_time import Span
from tests.command_line import invoke

DEAR = [5, 10, 15, 20, 25, 30]


def dollars(found):
    return found.low / 100, found.cents / 100, found.high / 100


def test_nyisos_own_inputs_give_an_exact_line(scene):
    found = scene().run(9, 50).meter(9, 50).explain("rt_energy", 9)
    assert (dollars(found), found.certainty, found.how_sure) == ((2000,) * 3, Certainty.EXACT, [])
    assert found.caption == "Shadow amount"


def test_with_no_meter_the_output_may_be_a_twentieth_out_but_is_still_capped(scene):
    found = scene().run(9, 80).explain("rt_energy", 9)
    assert dollars(found) == (76 * 40, 80 * 40, 83 * 40)
    assert "Supply the revenue meter values" in found.how_sure[1]


def test_own_readings_matter_only_as_far_as_prices_differ_within_the_hour(scene):
    unit = scene(stray_percent=1).run([9, 10], 50).meter([9, 10], 50).rt(10, DEAR, lbmp=60)
    assert dollars(unit.explain("rt_energy", 9)) == (2000,) * 3
    # Half the hour 1% high and half 1% low, scaled to the meter, moves 0.25 MWh by $20.
    low, amount, high = dollars(unit.explain("rt_energy", 10))
    assert amount == 2500 and 5 <= high - amount <= 11 and 5 <= amount - low <= 11
    text = invoke("explain", unit.book.path, "Unit", "rt_energy", unit.at(10)[:16]).stdout
    assert "stray from NYISO's by up to 1%" in text and "AE: Actual energy" in text


def test_the_users_word_outweighs_the_statement(scene):
    unit = scene(readings="nyiso").bid().run(10, 50).meter(10, 50).rt(10, DEAR, lbmp=60)
    ledger = unit.book.file.ledger.knowing({"Unit": Evidence(stray=0.02)})
    assert set(ledger.lines(Span.parse("2025-06"))["certainty"]) == {Certainty.EXACT}


def test_a_line_of_zero_has_a_range_where_a_reading_might_cross_the_limit(scene):
    unit = scene(stray_percent=1).run(range(24), 50, 47.2).meter(range(24), 47.2)
    low, amount, high = dollars(unit.explain("undergeneration", 9))
    assert (amount, high) == (0, 0) and low <= -(50 - 47) * 12


def hourly(unit):
    return unit.drop("dispatch")


def test_a_flexible_unit_is_taken_to_follow_prices_along_its_bid(scene):
    unit = hourly(scene()).bid(min_gen_mw=20, price_1=50, normal_rate=100).schedule(9, 20)
    found = unit.rt(9, DEAR, lbmp=90).meter(9, 60).explain("rt_energy", 9)
    # 100 MW at $90 for half the hour, and 20 MW at $40. An even 60 MW would give $2,600.
    assert found.cents == 80 * 90 / 2 * 100
    assert found.low < found.cents < found.high
    assert found.note.startswith("Estimated") and found.caption == "Shadow estimate"


def test_a_slow_unit_cannot_jump_to_a_price(scene):
    unit = hourly(scene()).bid(min_gen_mw=20, price_1=50, normal_rate=2).schedule(range(24), 20)
    unit.meter(range(24), 20).rt(9, [60], lbmp=640).meter(9, 20 + 10 / 12)
    assert unit.lines("rt_energy")[9] == pytest.approx(10 * 640 / 12, abs=0.01)


def test_a_start_is_put_at_the_end_of_its_hour(scene):
    unit = hourly(scene()).bid(min_gen_mw=60).schedule(10, 60).meter(8, 0).meter(9, 10)
    unit.meter(10, 60).rt(9, [55, 60], lbmp=100)
    low, amount, _ = dollars(unit.explain("rt_energy", 9))
    assert amount == 10 * 100 and low <= 3 * 100 / 6


def test_storage_charges_cheap_and_discharges_dear_within_an_hour(scene):
    unit = hourly(scene("storage", lower_limit_mw=-100)).rt(9, DEAR, lbmp=90)
    assert unit.meter(9, 50, withdrawal_mwh=-25).lines("rt_energy")[9] == 50 * 90 - 25 * 40


@pytest.mark.parametrize(
    ("kind", "amount"),
    [
        *((kind, 400) for kind in ("wind", "solar", "run_of_river", "landfill_gas", "import")),
        *((kind, 400) for kind in ("generator", "storage", "limited_storage", "der_aggregation")),
        *((kind, -400) for kind in ("load", "export", "trading_hub")),
    ],
)
def test_a_schedule_and_a_meter_are_enough_for_every_type(scene, kind, amount):
    unit = hourly(scene(kind, lower_limit_mw=-100)).schedule(9, 50).meter(9, 60, withdrawal_mwh=0)
    low, ours, high = dollars(unit.explain("rt_energy", 9))
    assert low <= ours == amount <= high


def test_an_hour_with_nothing_metered_or_scheduled_is_surely_zero(scene):
    found = hourly(scene()).bid().meter(range(24), 0).explain("rt_energy", 9)
    assert dollars(found) == (0, 0, 0)


def test_what_turns_on_the_base_point_is_only_assumed(scene):
    found = hourly(scene()).bid().schedule(9, 50).meter(9, 40).explain("undergeneration", 9)
    assert (found.cents, found.certainty) == (0, Certainty.ASSUMED)
    assert "dispatch file" in found.how_sure[1]


def test_wind_allows_for_output_limits_until_the_book_has_its_events(scene):
    unit = hourly(scene("wind")).meter([8, 9, 10], 50)
    assert dollars(unit.explain("rt_energy", 9)) == (35 * 40, 2000, 2000)
    unit.event("output_limit", 8, 9)
    assert dollars(unit.explain("rt_energy", 9)) == (2000,) * 3
    assert unit.explain("rt_energy", 8).low <= 3 * 40 * 100


def test_a_transaction_with_no_dispatch_is_assumed_to_flow_as_scheduled(scene):
    found = hourly(scene("import")).schedule(9, 50).explain("rt_energy", 9)
    assert (found.cents, found.certainty) == (0, Certainty.ASSUMED)


def test_an_hourly_price_stands_in_for_a_day_of_interval_prices(scene):
    unit = hourly(scene("wind")).drop("realtime").meter(9, 50)
    unit.add("rtlbmp", hour_beginning=unit.at(9), ptid=61757, lbmp=44)
    found = unit.explain("rt_energy", 9)
    assert (found.cents, found.certainty) == (50 * 44 * 100, Certainty.ASSUMED)


def test_lost_samples_give_a_range_in_proportion(scene):
    unit = scene().run(9, 50, "").rt(9, [5], lbmp=100).meter(9, 50)
    unit.telemetry(9, lambda second: (50, 50), [s for s in range(6, 3601, 6) if s != 60])
    low, amount, high = dollars(unit.explain("rt_energy", 9))
    # One sample in fifty, 15 MW out, moves 0.025 MWh to or from an interval that is $60 dearer.
    assert amount == 2250 and 1 < high - amount < 2 and 1 < amount - low < 2
    assert "lacks some of its samples" in unit.explain("rt_energy", 9).how_sure[1]
