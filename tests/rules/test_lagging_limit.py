"""The deviation limits, against their recursion taken one interval at a time."""

import numpy as np
import pytest

from shadowbook.rules.deviation import lagging_limit


@pytest.mark.parametrize("is_floor", [True, False])
@pytest.mark.parametrize("size", [1, 2, 7, 3000])
def test_the_limit_follows_the_recursion(is_floor, size):
    random = np.random.default_rng(size)
    targets = np.repeat(random.uniform(-20, 200, size), random.integers(1, 9, size))[:size]
    seconds = random.choice([1, 40, 300, 300, 900], size)
    expected, limit = [], targets[0]
    for target, s in zip(targets, seconds, strict=True):
        lagged = (900 * limit + s * target) / (900 + s)
        limit = max(0, min(target, lagged)) if is_floor else max(target, lagged)
        expected.append(limit)
    found = lagging_limit(targets, seconds, np.full(size, 900.0), is_floor=is_floor)
    assert found == pytest.approx(expected, abs=1e-9)
