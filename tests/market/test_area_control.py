"""AGC for the area, against the formulas of ASM Attachment B."""

from dataclasses import replace

import numpy as np
import pytest

from shadowbook.model.errors import ShadowbookError
from shadowbook.rules.agc.area import priorities, run_area, share_out
from shadowbook.rules.agc.control import (
    Controller,
    Disturbance,
    InputFilter,
    State,
    Tuning,
    area_control_error,
    filtered_interchange,
)
from shadowbook.rules.agc.simulator import Area, made_up_disturbance, run_with_rest, simulate
from shadowbook.rules.agc.units import Controlled, Response, Unit

PLAIN = Tuning(addition="nothing", filter_mw=1e-9, spike_mw=1e9)


def unit(scans, base=50.0, regulation=50.0, low=0.0, high=200.0, rate=60, **more):
    """50 MW of regulation is 10 MW a minute, or 1 MW a scan."""
    each = np.ones(scans)
    limits = each * low, each * high
    return Unit("Unit", each * base, each * regulation, *limits, Response(rate, 0), **more)


def short_by(mw, orders=None):
    """Power flows in when the area makes too little."""
    inflow = np.asarray(mw, dtype=float)
    if orders:
        orders = np.array([orders.get(n, -1) for n in range(len(inflow))])
    return Disturbance(inflow, np.zeros(len(inflow)), orders)


def at_scan(ramp=0.0, wanted=0.0, **more):
    """A unit whose base point has just moved by `ramp`, and that carries `wanted` MW above it."""
    made = Controlled(replace(unit(2, **more), ramped_mw=np.array([50 - ramp, 50.0])))
    made.begin()
    made.begin()
    made.wanted += wanted
    return made


def test_the_control_error():
    """(1000 − 5) − (980 + 2) + 2880 × (59.99 − 60.02)"""
    figures = (np.array([value]) for value in (1000.0, 980.0, 59.99))
    assert area_control_error(*figures, 60.02, 5, 2) == pytest.approx([13 - 86.4])


def test_a_spike_is_dropped_and_a_lasting_step_is_smoothed():
    def through(*readings):
        return list(map(InputFilter(50).take, readings))

    assert through(0, 100, 0, 10) == [0, 0, 0, 6]
    assert through(0, 100, 100, 100) == [0, 0, 60, 84]


def test_the_interchange_filter_passes_large_changes_whole():
    assert [filtered_interchange(mw, 0, 40) for mw in (10, 20, 40, -90)] == [2.5, 10, 40, -90]


@pytest.mark.parametrize(
    ("mode", "error"),
    [("tie_line_bias", -128.8), ("constant_interchange", -100), ("constant_frequency", -28.8)],
)
def test_the_three_modes(mode, error):
    controller = Controller(replace(PLAIN, mode=mode))
    controller.scan(100, -0.01)
    assert controller.requirement == pytest.approx(error)


def requirements(tuning, inflows):
    controller = Controller(tuning)
    return [controller.scan(mw, 0) or controller.requirement for mw in inflows]


def test_the_deadband_the_integral_and_the_bias():
    assert requirements(PLAIN, [9, 9]) == [0, 0]
    # A quarter of 40 MW a minute is 1 MW a scan.
    integral = replace(PLAIN, addition="integral")
    assert requirements(integral, [40] * 4) == pytest.approx([-40, -41, -42, -43])
    assert requirements(integral, [40, 40, 40, -160])[-1] == pytest.approx(0.6 * 160 - 0.4 * 40)
    assert requirements(integral, [300] * 3) == [-300] * 3
    biased = requirements(replace(PLAIN, addition="bias"), [50] * 40)
    assert (biased[4], biased[5], biased[6], biased[-1]) == (-50, -51, -52, -80)


def test_feedforward_counts_what_the_units_have_yet_to_do():
    controller = Controller(PLAIN)
    controller.asked(15)
    controller.scan(40, 0)
    assert controller.requirement == -25


def test_bad_telemetry_suspends_then_trips_and_only_the_dispatcher_ends_a_trip():
    inflow = [0] * 2 + [np.nan] * 8 + [0] * 2 + [np.nan] * 60 + [0] * 4
    states = run_area([unit(76)], short_by(inflow, {74: State.ACTIVE}), PLAIN).states.tolist()
    assert states[:12] == [0] * 7 + [State.SUSPENDED] * 3 + [0] * 2
    assert states[17:] == [State.SUSPENDED] * 51 + [State.TRIPPED] * 6 + [0] * 2


def test_excessive_interchange_suspends_but_a_frequency_swing_does_not():
    assert run_area([unit(9)], short_by([2000] * 9), PLAIN).states[-1] == State.SUSPENDED
    swing = Disturbance(np.zeros(9), np.full(9, -0.9))
    assert run_area([unit(9)], swing, PLAIN).states[-1] == State.ACTIVE


def test_the_signal_in_each_state():
    """Suspended it holds, tripped it returns at half its rate, and off it ignores a new ramp."""
    orders = {3: State.SUSPENDED, 5: State.TRIPPED, 12: State.OFF, 14: State.TEST}
    ramping = replace(unit(16), ramped_mw=np.array([50.0] * 12 + [51, 52, 53, 54]))
    signal = run_area([ramping], short_by([500] * 16, orders), PLAIN).signals_mw[0].tolist()
    assert signal == [51, 52, 53, 53, 53, 52.5, 52, 51.5, 51, 50.5, 50, 50, 50, 50, 50, 50]


@pytest.mark.parametrize(
    ("ramp", "high", "steps"),
    [
        (0, 200, (1, 0)),
        (0.25, 200, (0.75, 0)),
        (1.5, 200, (0, 0)),
        (-0.25, 200, (0.25, 1)),
        (0, 50, (0, 0)),
        (-0.25, 50.25, (0.25, 0)),
    ],
)
def test_the_manuals_effective_response_rates(ramp, high, steps):
    assert at_scan(ramp, high=high).effective_steps(1) == steps


def test_the_priority_factors():
    """Raising: deviation 1, 0.5, 0; ramp 0.5, 1, 0.5; only the second moves; usage 0, 1, 0.5."""
    units = [at_scan(wanted=-4), at_scan(0.2), at_scan(wanted=8, regulation=100)]
    units[1].moved = 1
    units[0].usage, units[2].usage = 10, 5
    tuning = Tuning(priority_weights=(1, 10, 100, 1000))
    assert priorities(units, 1, tuning) == pytest.approx([6, 1110.5, 505])


def test_units_are_taken_in_rank_and_a_ramp_is_reversed_only_as_a_last_resort():
    def shares(called):
        units = [at_scan(wanted=5), at_scan(-0.5, wanted=-5), at_scan()]
        return share_out(units, called, Tuning()), [each.share for each in units]

    assert shares(1.25) == (1.25, [0, 0.5, 0.75])
    assert shares(3) == (3, [1, 1, 1])
    assert shares(9) == (3.5, [1, 1.5, 1])


@pytest.mark.parametrize(("output", "wanted"), [(53, 53), (47, 50), (60, 58)])
def test_windup_is_removed_to_the_nearer_of_output_and_base_point(output, wanted):
    wound = at_scan(wanted=8)
    wound.output = output
    wound.remove_windup()
    assert wound.wanted == wanted


def test_a_forbidden_region_is_crossed_only_from_halfway_and_not_too_often():
    def signal(**more):
        rough = unit(40, rate=30, forbidden_mw=(52, 58), **more)
        return run_area([rough], short_by([900] * 10 + [-900] * 30), PLAIN).signals_mw[0].tolist()

    assert signal()[:9] == [51, 52, 52, 52, 52, 55, 58, 58, 59]
    assert signal()[-1] < 52 and signal(crossing_seconds=600)[-1] == 58


def test_hydro_is_biased_back_toward_its_water_schedule_until_midnight():
    """Held 10 MW up, it has used 1 MWh too much after some 65 scans."""
    hydro = unit(120, water_limit_mwh=1, water_bias_mw=4)
    held = replace(PLAIN, trip_seconds=1e6)
    disturbance = short_by([900] * 120, {10: State.SUSPENDED})
    signal = run_area([hydro], disturbance, held, midnights=[100]).signals_mw[0]
    assert signal[[60, 90, 119]].tolist() == [60, 56, 60]


@pytest.mark.parametrize("seed", range(6))
def test_every_unit_keeps_to_its_limits_and_rates_and_the_shares_add_up(seed):
    random, scans, units = np.random.default_rng(seed), 1200, []
    for n in range(5):
        base = np.clip(60 + np.repeat(random.normal(0, 0.2, 24), 50).cumsum(), 30, 100)
        held = np.repeat(random.choice([0, 5, 20], 6), 200) if n else np.full(scans, 10)
        rough = {"forbidden_mw": (55, 59)} if n == 1 and not 55 < base[0] < 59 else {}
        hydro = {"water_limit_mwh": 0.5, "water_bias_mw": 3} if n == 2 else {}
        made = unit(scans, base, held, 30, 100, **rough, **hydro)
        units.append(replace(made, response=Response(random.uniform(1, 8), random.uniform(0, 30))))
    area = Area(regulation_mw=120)
    disturbance = made_up_disturbance(scans, area, random)
    disturbance.inflow_mw[500:580] = np.nan
    orders = np.where(np.arange(scans) == 700, State.ACTIVE, -1)
    run = run_with_rest(units, replace(disturbance, orders=orders), area)
    assert set(run.states) == {State.ACTIVE, State.SUSPENDED, State.TRIPPED}
    for each, signal, output in zip(units, run.signals_mw, run.outputs_mw, strict=False):
        assert min(signal.min(), output.min()) >= 30 and max(signal.max(), output.max()) <= 100
        assert np.abs(np.diff(output)).max() <= each.response.step_mw + 1e-9
        fastest = max(each.regulation_mw.max() / 50, each.response.step_mw)
        allowed = np.maximum(np.abs(np.diff(each.ramped_mw)), fastest)
        assert (np.abs(np.diff(signal)) <= allowed + 0.1 + 1e-9).all()
    found = run.shares_mw.sum(axis=0)
    assert (run.shares_mw * run.called_mw >= 0).all()
    assert (np.abs(found) <= np.abs(run.called_mw) + 1e-9).all()
    # Where the call is not met, the rest of the area has given all that it can.
    unmet, rest = np.abs(found - run.called_mw) > 1e-9, 120 - sum(u.regulation_mw for u in units)
    at_limit = np.abs(run.signals_mw[-1]) >= rest - 10
    assert (np.isclose(np.abs(run.shares_mw[-1]), rest / 50) | at_limit)[unmet].all()
    assert 0 < unmet.mean() < 0.9 and np.nanstd(run.error_mw) < np.nanstd(disturbance.inflow_mw)


def test_the_one_unit_simulator_is_the_area_with_one_unit_of_ours():
    one = unit(300, regulation=20, rate=5)
    disturbance = made_up_disturbance(300, Area(), np.random.default_rng(3))
    limits = (one.lowest_mw, one.highest_mw)
    signal, _ = simulate(one.ramped_mw, one.regulation_mw, limits, one.response, seed=3)
    assert signal.tolist() == run_with_rest([one], disturbance, Area()).signals_mw[0].tolist()
    assert np.ptp(signal) > 1


def test_an_imported_error_is_followed_and_settled(scene):
    """An hour 900 MW short takes the unit to the top of its 10 MW, and it comes back after.

    $12 × 10 MW, and $0.20 on each of the 10 MW moved.
    """
    plant = scene().bid(normal_rate=10).run([8, 9, 10], 50).dispatch(9, regulation_mw=10)
    for minute in range(0, 24 * 60, 5):
        ace = -900 if 9 * 60 <= minute < 10 * 60 else 0
        plant.add("control_error", time=plant.at(0, minute, 6), ace_mw=ace)
    study = plant.book.market.area_control(plant.day)
    (row,) = study["units"].rows
    assert (row["regulation_mwh"], row["movement_mw"]) == pytest.approx((10, 10))
    assert (row["index"], row["revenue"]) == (1, 12200)
    assert row["adjustment"] == pytest.approx((25 - 40) * row["net_mwh"] * 100, rel=0.01)
    assert "imported" in study.notes[1] and study["area"].rows[0]["active"] == 1440


def test_a_gap_in_the_error_trips_agc_until_it_ends(scene):
    plant = scene().bid().run(9, 50, regulation_mw=10)
    for minute in (*range(0, 60, 5), *range(120, 24 * 60, 5)):
        readings = {"actual_interchange_mw": 1020, "desired_interchange_mw": 1000}
        plant.add("control_error", time=plant.at(0, minute), frequency_hz=59.99, **readings)
    (area,) = plant.book.market.area_control(plant.day)["area"].rows
    assert area["before_mw"] == pytest.approx(20 + 28.8)
    assert (area["suspended"], area["tripped"]) == pytest.approx((5.1, 54.3))


def test_offering_more_earns_more_and_answering_slowly_earns_less(scene):
    plant = scene().bid(min_gen_mw=20).run(range(6), 50, regulation_mw=10)

    def cases(**change):
        return plant.book.market.area_control(plant.day, "Unit", **change)["units"].rows

    offered, more = cases(regulation_mw=45, rate=20)
    assert (offered["regulation_mwh"], more["regulation_mwh"]) == pytest.approx((60, 180))
    assert "room for only 30 MW" in more["note"]
    assert more["movement_mw"] > offered["movement_mw"] and more["revenue"] > offered["revenue"]
    slow = cases(rate=0.2)[1]
    assert slow["index"] < offered["index"] and slow["revenue"] < offered["revenue"]


def test_a_unit_with_hourly_data_only_follows_its_schedule(scene):
    plant = scene().drop("dispatch").bid().schedule(range(8, 12), 50, regulation_mw=10)
    (row,) = plant.book.market.area_control("2025")["units"].rows
    assert row["regulation_mwh"] == pytest.approx(40) and row["revenue"] > 40000 * 0.9


def test_what_cannot_be_run_is_refused_in_words(scene):
    plant = scene().bid().run(9, 50)
    with pytest.raises(ShadowbookError, match="No resource has regulation"):
        plant.book.market.area_control(plant.day)
    with pytest.raises(ShadowbookError, match="response rate must be a number"):
        plant.book.market.area_control(plant.day, rate=0)
    assert plant.book.market.area_control(plant.day, "Unit", regulation_mw=5)["units"].rows[1][
        "regulation_mwh"
    ] == pytest.approx(5)
    plant.add("agc_units", resource="Unit", lag_seconds=6, forbidden_low_mw=40)
    with pytest.raises(ShadowbookError, match="needs forbidden_low_mw and a higher"):
        plant.book.market.area_control(plant.day, "Unit", regulation_mw=5)
