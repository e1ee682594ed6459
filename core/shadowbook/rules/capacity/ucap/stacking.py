"""What an aggregation can sustain by running its members one after another (MST 5.12.13.2)."""

import math
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from shadowbook.model.running import slow_libraries

#: A bound on the search, counted in nodes so that the answer never depends on the PC's speed.
_MOST_NODES = 2000


def sustained_mw(
    members: Iterable[tuple[float, float]], duration_hours: float
) -> tuple[float, bool]:
    """The most MW held in every hour, and whether that is proved to be the most.

    Each member is (MW, hours). It runs once, for its hours rounded down, in whole-hour blocks.
    """
    needed = math.ceil(duration_hours)
    blocks = Counter((mw, min(int(hours), needed)) for mw, hours in members if hours >= 1 and mw)
    return _best_stack(tuple(sorted(blocks.items())), needed)


@lru_cache(maxsize=64)
def _best_stack(
    blocks: tuple[tuple[tuple[float, int], int], ...], needed: int
) -> tuple[float, bool]:
    if all(hours == needed for (_, hours), _ in blocks):
        return sum(mw * number for (mw, _), number in blocks), True
    highspy = slow_libraries.highspy()
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_max_nodes", _MOST_NODES)
    level = solver.addVariable(lb=0)
    placed = []
    for (mw, hours), number in blocks:
        starting = [solver.addIntegral(lb=0, ub=number) for _ in range(needed - hours + 1)]
        solver.addConstr(solver.qsum(starting) == number)
        placed += [(range(n, n + hours), mw, how_many) for n, how_many in enumerate(starting)]
    for hour in range(needed):
        solver.addConstr(solver.qsum([mw * n for run, mw, n in placed if hour in run]) >= level)
    solver.maximize(level)
    levels = (
        sum(mw * round(solver.val(n)) for run, mw, n in placed if hour in run)
        for hour in range(needed)
    )
    return float(min(levels)), solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
