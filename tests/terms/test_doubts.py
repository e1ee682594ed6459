"""The term tree's reading of ranges and assumptions."""

import numpy as np
import pytest

from shadowbook.model.market_time import Span
from shadowbook.model.timeline import Timeline
from shadowbook.terms.doubts import doubts
from shadowbook.terms.ranges import Ranges, between
from shadowbook.terms.term import (
    Label,
    Provision,
    any_in,
    given,
    greatest,
    least,
    total,
    where,
    worked,
)

TIMELINE = Timeline(Span.parse("2025-06-02"), np.zeros(0, dtype=np.int64))
HOURS, ALL = TIMELINE.hours, np.ones(24, dtype=bool)
GAP = np.arange(24) == 5
SOME = given(Label("x", lack="the reading (meter file)"), HOURS, np.where(GAP, np.nan, 1))


def marked(term):
    return {(d.need.kind, *np.flatnonzero(hours)) for d, hours in doubts(term, ALL).items()}


def test_a_number_in_place_of_a_missing_input_is_an_assumption():
    assert marked(SOME.otherwise(0)) == {("meter", 5)}
    assert marked(SOME.blank_as(0)) == set()


def test_a_function_that_ignores_a_gap_is_an_assumption():
    yes = (SOME > 0).holds()
    assert marked(worked(Label("y"), HOURS, yes, SOME > 0)) == {("meter", 5)}
    assert marked(worked(Label("y"), HOURS, yes, SOME > 0, minds_gaps=True)) == set()


def test_an_assumption_that_decides_nothing_marks_nothing():
    never = given(Label("never"), HOURS, np.zeros(24))
    assert marked(never & (SOME.otherwise(0) < 1)) == marked(never * SOME.otherwise(2)) == set()


FORMULAS = [
    lambda a, b: a * b - abs(a) / (abs(b) + 1),
    lambda a, b: where((a > b) & ~(b >= 1), least(a, -b), greatest(a, 0) * 3),
    lambda a, b: where(a.differs(0) | (b <= 0), a, b).otherwise(b),
    lambda a, b: total(a * b, TIMELINE.days) * any_in(a > 4, TIMELINE.days),
]


@pytest.mark.parametrize("formula", FORMULAS)
def test_any_inputs_within_their_limits_give_a_value_within_the_bounds(formula):
    random = np.random.default_rng(7)
    centres, widths = random.integers(-4, 5, (2, 24)), random.integers(0, 3, (2, 24))

    def ranged(centre, width):
        limits = (1.0 * (centre - width), 1.0 * (centre + width))
        reason = Provision("it strays", ranged=True)
        return between(given(Label("x"), HOURS, centre), lambda _: limits, reason)

    low, high = Ranges()(formula(*map(ranged, centres, widths)))
    for _ in range(100):
        moved = centres + widths * random.choice([-1, -0.5, 0, 0.3, 1], (2, 24))
        values = formula(*(given(Label("x"), HOURS, each) for each in moved)).values
        assert (low - 1e-9 <= values).all() and (values <= high + 1e-9).all()
