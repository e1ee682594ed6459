"""A linear programme that gives its shadow prices, and can be changed and solved again."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

import highspy
import numpy as np

from shadowbook.model.arrays import Floats
from shadowbook.model.errors import ShadowbookError


@dataclass(frozen=True)
class Solution:
    values: Floats
    #: What one more unit of each variable would add to the cost, all else adjusting.
    reduced_costs: Floats
    #: What one more unit of each row's bound would add.
    shadow_prices: Floats


@dataclass
class Linear:
    """It minimises. Add every variable and row before the first `solve`."""

    _costs: list[float] = field(default_factory=list)
    _bounds: list[tuple[float, float]] = field(default_factory=list)
    _rows: list[tuple[Mapping[int, float], float, float]] = field(default_factory=list)

    def variable(self, cost: float, upper: float, lower: float = 0.0) -> int:
        self._costs.append(cost)
        self._bounds.append((lower, upper))
        return len(self._costs) - 1

    def row(
        self, factors: Mapping[int, float], lower: float = -np.inf, upper: float = np.inf
    ) -> int:
        self._rows.append((factors, lower, upper))
        return len(self._rows) - 1

    @cached_property
    def _solver(self) -> Any:
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        size, (lower, upper) = len(self._costs), np.array(self._bounds).T.copy()
        solver.addVars(size, lower, upper)
        solver.changeColsCost(size, np.arange(size, dtype=np.int32), np.array(self._costs))
        factors, least, most = zip(*self._rows, strict=True)
        starts = np.array([0, *accumulate(map(len, factors))], dtype=np.int32)
        columns = np.array([n for row in factors for n in row], dtype=np.int32)
        numbers = np.array([v for row in factors for v in row.values()], dtype=np.float64)
        bounds = np.array(least, dtype=np.float64), np.array(most, dtype=np.float64)
        solver.addRows(len(factors), *bounds, len(columns), starts[:-1], columns, numbers)
        return solver

    def fix(self, variable: int, value: float) -> None:
        self._solver.changeColBounds(variable, value, value)

    def release(self, variable: int) -> None:
        self._solver.changeColBounds(variable, *self._bounds[variable])

    def solve(self) -> Solution | None:
        """None if nothing meets every row."""
        self._solver.run()
        status = self._solver.getModelStatus()
        if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):
            return None
        if status.name != "kOptimal":
            reason = self._solver.modelStatusToString(status).lower()
            raise ShadowbookError(f"The solver did not clear the hour ({reason}).")
        found = self._solver.getSolution()
        return Solution(*map(np.array, (found.col_value, found.col_dual, found.row_dual)))
