import numpy as np
import pytest

from shadowbook.model.market_time import Span
from shadowbook.rules.agc import performance
from shadowbook.rules.agc.ramps import ramped_base_points
from shadowbook.rules.agc.signal import Signal
from shadowbook.rules.agc.simulator import simulate
from shadowbook.rules.agc.units import Response

NAN = np.nan
EDGES = np.array([0, 300, 600])


def signal(times, values, **options):
    return Signal(np.array(times), np.array(values, dtype=float), np.array([0, 86_400]), **options)


def test_the_manuals_control_error_table():
    """Twenty-six scans of a unit that can move 1 MW in each."""
    sent = np.array([*range(15, 21), *range(25, 34), *[33] * 11], dtype=float)
    output = np.array([*range(10, 29), *[28] * 7], dtype=float)
    rate = np.full(26, 10.0)
    modified = performance.modified_signal(sent, output, rate, start=14)
    lowest, highest = performance.envelope(sent, modified)
    assert modified.tolist() == [*range(14, 34), *[33] * 6]
    assert highest[5:].tolist() == [19, 20, *range(25, 34), *[33] * 10]
    assert lowest[5:].tolist() == [*range(15, 34), 33, 33]
    assert performance.control_errors(sent, output, rate, 14)[5:].tolist() == [0] * 14 + [
        1,
        2,
        3,
        4,
        5,
        5,
        5,
    ]


def test_a_reversal_restarts_the_modified_signal_from_the_output():
    sent, output = np.array([30.0, 10, 10]), np.array([15.0, 16, 16])
    assert performance.modified_signal(sent, output, np.full(3, 10.0), 20).tolist() == [20, 21, 15]


def test_a_gap_is_left_out_of_the_mean_and_too_few_samples_are_marked():
    times = np.arange(6, 601, 6)
    values = np.where((times % 60 == 0) | (times > 360), NAN, 40)
    means, too_few = signal(times, values).means(EDGES, 0.5)
    assert means[0] == 40 and np.isnan(means[1])
    assert too_few.tolist() == [False, True]


def test_samples_stored_on_change_are_weighted_by_time():
    means, _ = signal([0, 240, 450], [100, 200, NAN]).means(EDGES, 0.5)
    assert means.tolist() == [120, 200]


def test_a_value_is_not_held_for_ever():
    means, _ = signal([0, 5000], [100, 100], hold=300).means(EDGES, 0.5)
    assert means[0] == 100 and np.isnan(means[1])


def test_a_burst_of_faster_samples_does_not_outweigh_the_rest():
    times = np.union1d(np.arange(6, 3001, 6), np.arange(1, 31))
    assert signal(times, np.where(times <= 30, 200, 100)).means(EDGES, 0.5)[0][0] == 110


def test_status_words_in_a_file_are_gaps(scene):
    unit = scene().run(9, 60, "").telemetry(9, lambda s: (60, "Bad Input" if s % 60 == 0 else 60))
    assert unit.lines("rt_energy") == {9: 2400}
    unit = scene().run(9, 60, "").telemetry(9, lambda s: (60, "No Data" if 300 < s < 590 else 60))
    assert unit.lines("rt_energy") == {9: None}
    assert "enough samples" in unit.explain("rt_energy", 9).note


@pytest.mark.parametrize("seed", range(3))
def test_an_output_that_follows_the_signal_has_an_index_of_one(scene, seed):
    walk = np.round(50 + np.random.default_rng(seed).normal(0, 2, 602).cumsum(), 2)
    unit = (
        scene().run(9, 50, regulation_mw=5).telemetry(9, lambda s: (walk[s // 6], walk[s // 6 - 1]))
    )
    index = unit.book.charts.traces("Unit", Span.parse(unit.day)).intervals["our_index"].dropna()
    assert index.tolist() == [1] * 12


@pytest.mark.parametrize(
    ("regulating", "output", "rate", "expected"),
    [
        (True, 56, NAN, [51, 65, 80]),
        (False, 56, NAN, [56.8, 68, 80]),
        (False, 20, NAN, [51, 65, 80]),
        (False, 50, 12, [52, 80, 80]),
    ],
)
def test_ramped_base_points(regulating, output, rate, expected):
    ramps = ramped_base_points(
        EDGES,
        np.array([50.0, 80]),
        np.full(2, regulating),
        np.array([NAN, output]),
        np.array([NAN, rate]),
    )
    assert ramps.at(np.array([310, 450, 600])).tolist() == pytest.approx(expected)


def test_a_simulated_unit_keeps_to_its_rate():
    each = np.ones(3000)
    sent, output = simulate(each * 50, each * 20, (each * 40, each * 100), Response(1, 6))
    assert sent.min() == 40 and 55 < sent.max() <= 70
    assert np.abs(np.diff(output)).max() == pytest.approx(0.1)


def test_a_slower_unit_earns_a_lower_index_and_less_money(scene):
    unit = scene().bid().run(range(6), 50, regulation_mw=20)
    quick, slow = (
        unit.book.charts.trial("Unit", Span.parse(unit.day), rate, 6) for rate in (10, 0.2)
    )
    assert quick.signal_is_simulated and quick.index[1] == 1 and slow.index[1] < 0.5
    assert slow.cents["regulation_performance"][1] < quick.cents["regulation_performance"][1] == 0
