"""A 100 MW unit at $30 Day-Ahead and $40 in real time, with regulation at $10 and $12."""

from decimal import Decimal

from shadowbook.forgone.chances import all_chances
from shadowbook.rules.catalogue import all_charges
from shadowbook.sample.build import MONTH


def left(unit, period=None):
    table = unit.book.summary.forgone(period or unit.day[:7])
    return {r.chance: r.amount and float(r.amount) for r in table.itertuples()}


def committed(scene):
    """50 MW for three hours, bid at $45 with a $600 start."""
    unit = scene().bid(price_1=45, startup_cost=600).schedule([9, 10, 11], 50)
    return unit.schedule(9, 50, starts=1).run([9, 10, 11], 50)


def test_a_unit_that_did_all_it_could_left_nothing(scene):
    unit = committed(scene)
    assert left(unit) == {}
    assert "Nothing was found" in unit.book.summary.left_on_table(unit.day).verdict


def test_one_self_committed_hour_bars_the_days_guarantee(scene):
    unit = committed(scene).bid(11, mode="self_flexible")
    assert unit.paid("da_bpcg") == 0
    assert left(unit) == {"self_commitment": 3 * 50 * (45 - 30) + 600}


def test_a_unit_that_nyiso_never_committed_lost_no_guarantee(scene):
    assert left(committed(scene).bid([9, 10, 11], mode="self_flexible")) == {}


def test_a_raised_bid_forfeits_margin_assurance_two_hours_away(scene):
    unit = scene().bid().schedule([9, 10, 11], 80).run([9, 10], 80).run(11, 50, eop_mw=50)
    assert (unit.lines("damap"), left(unit)) == ({11: 30 * (40 - 25)}, {})
    unit.bid(9, "RT", price_1=28)
    assert (unit.lines("damap"), left(unit)) == ({}, {"raised_bid": 450})


def test_output_beyond_the_allowance_is_priced_at_the_lbmp(scene):
    unit = scene().bid().schedule(9, 50).run(9, 50, 60)
    assert left(unit) == {"unpaid_output": (60 - 53) * 40}


def test_output_at_a_negative_price_was_not_left_unpaid(scene):
    assert left(scene().bid().schedule(9, 50).run(9, 50, 60).rt(9, lbmp=-5)) == {}


def test_wind_above_its_limit_is_counted_once(scene):
    unit = scene("wind").bid().run(9, 50, 60).event("output_limit", 9, 10)
    assert left(unit) == {"deviation": 10 * 12}


def test_a_deviation_costs_its_charge_and_not_the_energy_that_was_never_made(scene):
    unit = scene().bid().run(range(24), 50).run(9, 50, 30)
    assert left(unit) == {"deviation": (50 - 30) * 12}


def test_a_charge_that_lacks_its_price_is_listed_with_no_amount(scene):
    unit = scene().bid().run(range(24), 50).run(9, 50, 30).drop("rtasp")
    (found,) = unit.book.summary.left_on_table(unit.day).ranked
    assert (found.cents, found.note) == (None, "1 line could not be computed.")


def test_a_low_index_costs_movement_and_a_performance_charge(scene):
    unit = scene().bid(regulation_mw=10).schedule(9, 50, regulation_mw=10)
    unit.run(9, 50, agc_mw=50, regulation_mw=10, movement_mw=5, performance_index=0.8)
    assert left(unit) == {"performance": round(0.2 * (60 * 0.2 + 1.1 * 10 * 12), 2)}


def seller(scene, sold, spot=4):
    """Qualified for 90 MW of UCAP."""
    unit, rating = scene(), {"dmnc_mw": 100, "derating_factor": 0.1, "accreditation_factor": 1}
    unit.add("ratings", resource="Unit", capability_period="Summer 2025", **rating)
    sale = {"auction": "strip", "ucap_mw": sold, "price": 3}
    unit.add("capacity_sales", resource="Unit", month="2025-06", **sale)
    if spot:
        unit.add("capacity_prices", month="2025-06", locality="NYCA", spot_price=spot)
    return unit


def test_unsold_ucap_is_sold_at_the_spot_price_in_whole_steps(scene):
    unit = seller(scene, 80.05)
    assert left(unit) == {"unsold_ucap": 9900 * 4}
    assert left(unit, "2025-06-01/2025-06-07") == {}


def test_unsold_ucap_with_no_spot_price_has_no_amount(scene):
    assert left(seller(scene, 80, spot=None)) == {"unsold_ucap": None}


def test_an_oversale_costs_what_the_charge_exceeds_the_sale_by(scene):
    assert left(seller(scene, 92)) == {"oversold_ucap": 2000 * 4 * (1.5 - 1)}


def test_hourly_data_alone_says_what_was_not_looked_at(scene):
    unit = scene().bid().schedule(9, 50).meter(9, 60).drop("dispatch")
    found = unit.book.summary.left_on_table("2025")
    assert found.ranked == [] and "no real-time dispatch for Unit" in found.notes[0]


def test_every_chance_names_real_charges():
    assert {name for c in all_chances().values() for name in c.charges} <= set(all_charges())


def test_the_sample_shows_every_chance_largest_first(sample):
    before, table = sample.settle(MONTH), sample.summary.forgone(MONTH)
    assert set(table["chance"]) == set(all_chances())
    assert table["amount"].tolist() == sorted(table["amount"], reverse=True)
    assert table["amount"].min() > Decimal(0)
    assert sample.settle(MONTH).equals(before)
